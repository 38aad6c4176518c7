//! The oracles that a careful person would write: one pass, no allocation, no branch on a sign,
//! one square root, and a derivative of the winning piece alone.

#[inline(never)]
pub fn reach<P: AsRef<[f64]>>(x: &[f64], points: &[P], slopes: &mut [f64]) -> f64 {
    let (mut best, mut winner) = (f64::NEG_INFINITY, 0);
    for (index, point) in points.iter().enumerate() {
        let squared: f64 = point
            .as_ref()
            .iter()
            .zip(x)
            .map(|(p, x)| (x - p) * (x - p))
            .sum();
        if squared > best {
            (best, winner) = (squared, index);
        }
    }
    let distance = best.sqrt();
    let inverse = if distance > 0.0 {
        distance.recip()
    } else {
        0.0
    };
    for (slope, (x, p)) in slopes.iter_mut().zip(x.iter().zip(points[winner].as_ref())) {
        *slope = (x - p) * inverse;
    }
    distance
}

#[inline(always)]
fn add_residual(x: &[f64], row: &[f64], y: f64, slopes: &mut [f64]) -> f64 {
    let residual = row.iter().zip(x).map(|(a, x)| a * x).sum::<f64>() - y;
    let sign = 1.0_f64.copysign(residual);
    slopes
        .iter_mut()
        .zip(row)
        .for_each(|(slope, a)| *slope += sign * a);
    residual.abs()
}

#[inline(never)]
pub fn deviations(x: &[f64], rows: &[Vec<f64>], y: &[f64], slopes: &mut [f64]) -> f64 {
    slopes.fill(0.0);
    rows.iter()
        .zip(y)
        .map(|(row, &y)| add_residual(x, row, y, slopes))
        .sum()
}

/// With the length known, the subgradient stays in registers.
#[inline(never)]
pub fn fixed_deviations<const N: usize>(
    x: &[f64],
    rows: &[[f64; N]],
    y: &[f64],
    slopes: &mut [f64],
) -> f64 {
    let (x, mut local) = (&x[..N], [0.0; N]);
    let value = rows
        .iter()
        .zip(y)
        .map(|(row, &y)| add_residual(x, row, y, &mut local))
        .sum();
    slopes.copy_from_slice(&local);
    value
}

/// Touches every cache line of the rows and computes next to nothing: the speed of memory.
#[inline(never)]
pub fn read(rows: &[Vec<f64>]) -> f64 {
    let mut bits = 0;
    for row in rows {
        let mut index = 0;
        while index < row.len() {
            bits ^= row[index].to_bits();
            index += 8;
        }
    }
    f64::from_bits(bits)
}
