//! Distances from one point to many, which is all the time that an enclosing ball takes.

use pulp::{Arch, Simd, WithSimd};

use super::aligned::LINE;

/// A point `x` in a frame where a row `a` has the coordinates `(a * shrink - origin) * grow`.
/// Two factors are needed because scaling must come before the difference if that could overflow,
/// and after it if the row itself could.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub shrink: f64,
    pub origin: &'a [f64],
    pub grow: f64,
    pub x: &'a [f64],
}

impl Probe<'_> {
    /// Overwrites `squares` with the squared distance to each of `rows`, and returns the greatest,
    /// or NaN if there is one. A row's result does not depend on its place among the others.
    pub fn squared_distances(self, rows: &[f64], squares: &mut [f64]) -> f64 {
        Arch::new().dispatch(Squares {
            probe: self,
            rows,
            squares,
        })
    }
}

/// Turns each squared distance into the distance plus `(radius - base) * scale`, and returns the
/// greatest.
pub fn add_radii(squares: &mut [f64], radii: &[f64], base: f64, scale: f64) -> f64 {
    Arch::new().dispatch(AddRadii {
        squares,
        radii,
        base,
        scale,
    })
}

struct Squares<'a> {
    probe: Probe<'a>,
    rows: &'a [f64],
    squares: &'a mut [f64],
}

impl Squares<'_> {
    /// Short rows go side by side, one in each lane.
    #[inline(always)]
    fn across<const N: usize>(&mut self) {
        let Probe { shrink, grow, .. } = self.probe;
        let origin: [f64; N] = std::array::from_fn(|i| self.probe.origin[i]);
        let x: [f64; N] = std::array::from_fn(|i| self.probe.x[i]);
        for (square, row) in self.squares.iter_mut().zip(self.rows.as_chunks::<N>().0) {
            let mut sum = 0.0;
            for i in 0..N {
                let offset = (row[i] * shrink - origin[i]) * grow - x[i];
                sum += offset * offset;
            }
            *square = sum;
        }
    }

    /// A long row fills the lanes by itself.
    #[inline(always)]
    fn along<S: Simd>(&mut self, simd: S) {
        let (shrink, grow) = (
            simd.splat_f64s(self.probe.shrink),
            simd.splat_f64s(self.probe.grow),
        );
        let (origin, origin_end) = S::as_simd_f64s(self.probe.origin);
        let (x, x_end) = S::as_simd_f64s(self.probe.x);
        let (origin_end, x_end) = (
            simd.partial_load_f64s(origin_end),
            simd.partial_load_f64s(x_end),
        );
        let n = self.probe.x.len();
        let whole = n - n % S::F64_LANES;
        let in_row = simd.partial_load_f64s(&[f64::from_bits(u64::MAX); LINE][..n - whole]);
        for (index, square) in self.squares.iter_mut().enumerate() {
            let (row, onward) = self.rows[index * n..].split_at(whole);
            // A partial load is a call, so it is faster to read into the next row and mask that.
            let end = match S::as_simd_f64s(onward).0.first() {
                Some(&lanes) => lanes,
                None => simd.partial_load_f64s(onward),
            };
            let row = S::as_simd_f64s(row).0;
            let last = offset(
                simd,
                simd.and_f64s(end, in_row),
                [shrink, origin_end, grow, x_end],
            );
            let mut sum = simd.mul_f64s(last, last);
            for ((&row, &origin), &x) in row.iter().zip(origin).zip(x) {
                let offset = offset(simd, row, [shrink, origin, grow, x]);
                sum = simd.mul_add_e_f64s(offset, offset, sum);
            }
            *square = simd.reduce_sum_f64s(sum);
        }
    }
}

#[inline(always)]
fn offset<S: Simd>(simd: S, row: S::f64s, [shrink, origin, grow, x]: [S::f64s; 4]) -> S::f64s {
    let reversed = simd.negate_mul_add_e_f64s(row, shrink, origin);
    simd.mul_add_e_f64s(reversed, grow, x)
}

impl WithSimd for Squares<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> f64 {
        match self.probe.x.len() {
            1 => self.across::<1>(),
            2 => self.across::<2>(),
            3 => self.across::<3>(),
            4 => self.across::<4>(),
            _ => self.along(simd),
        }
        // As integers, squares keep their order and every NaN is above them all.
        let mut greatest = 0;
        for square in self.squares {
            greatest = square.to_bits().max(greatest);
        }
        f64::from_bits(greatest)
    }
}

struct AddRadii<'a> {
    squares: &'a mut [f64],
    radii: &'a [f64],
    base: f64,
    scale: f64,
}

impl WithSimd for AddRadii<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        // Maps the bits of numbers to integers in the same order, and back. The compiler turns a
        // maximum of integers into vector code, and one of floats not.
        let ordered = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
        let mut greatest = i64::MIN;
        for (square, radius) in self.squares.iter_mut().zip(self.radii) {
            *square = square.sqrt() + (radius - self.base) * self.scale;
            greatest = greatest.max(ordered(square.to_bits() as i64));
        }
        f64::from_bits(ordered(greatest) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    // Small whole numbers make every order of summation exact.
    #[test]
    fn vector_code_agrees_with_the_plain_loop() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = |count| {
            (0..count)
                .map(|_| f64::from(rng.i8(..)))
                .collect::<Vec<_>>()
        };
        for n in 1..40 {
            let (origin, x, mut rows, radii) = (draw(n), draw(n), draw(37 * n), draw(37));
            let probe = Probe {
                shrink: 0.5,
                origin: &origin,
                grow: 4.0,
                x: &x,
            };
            let term = |row: &[f64], i: usize| ((row[i] * 0.5 - origin[i]) * 4.0 - x[i]).powi(2);
            let plain: Vec<f64> = rows
                .chunks(n)
                .map(|row| (0..n).map(|i| term(row, i)).sum())
                .collect();
            let greatest = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);

            let mut out = vec![0.0; 37];
            assert_eq!(probe.squared_distances(&rows, &mut out), greatest(&plain));
            assert_eq!(out, plain);
            let mut narrow = vec![0.0; 37];
            Squares {
                probe,
                rows: &rows,
                squares: &mut narrow,
            }
            .with_simd(pulp::Scalar::new());
            assert_eq!(narrow, plain);
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = pulp::x86::V3::try_new() {
                narrow.fill(0.0);
                Simd::vectorize(
                    avx2,
                    Squares {
                        probe,
                        rows: &rows,
                        squares: &mut narrow,
                    },
                );
                assert_eq!(narrow, plain);
            }
            let reaches: Vec<_> = plain
                .iter()
                .zip(&radii)
                .map(|(s, r)| s.sqrt() + (r - 1e4) * 2.0)
                .collect();
            assert_eq!(add_radii(&mut out, &radii, 1e4, 2.0), greatest(&reaches));

            rows[20 * n] = -f64::NAN;
            assert!(probe.squared_distances(&rows, &mut out).is_nan());
        }
    }
}
