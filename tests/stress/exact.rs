//! Exact and extended arithmetic, which shares nothing with the solver.

pub type Matrix = Vec<Vec<f64>>;

pub fn matrix(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    (0..rows)
        .map(|i| (0..columns).map(|j| entry(i, j)).collect())
        .collect()
}

pub fn identity(n: usize) -> Matrix {
    matrix(n, n, |i, j| f64::from(i == j))
}

pub fn column(rows: &[Vec<f64>], j: usize) -> Vec<f64> {
    rows.iter().map(|row| row[j]).collect()
}

/// AᵀA.
pub fn gram(rows: &[Vec<f64>]) -> Matrix {
    let n = rows[0].len();
    matrix(n, n, |i, j| {
        Sum::of(0.0).dot(&column(rows, i), &column(rows, j)).exact()
    })
}

pub fn times(factor: f64, v: &[f64]) -> Vec<f64> {
    v.iter()
        .map(|v| Sum::of(0.0).product(factor, *v).exact())
        .collect()
}

/// a + factor · b.
pub fn combine(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter()
        .zip(b)
        .map(|(a, b)| Sum::of(*a).product(factor, *b).exact())
        .collect()
}

/// |a|ᵀ|b|.
pub fn absolute_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a * b).abs()).sum()
}

pub fn largest(v: &[f64]) -> f64 {
    v.iter().fold(0.0, |most, v| v.abs().max(most))
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .fold(0.0, |length, (a, b)| (a - b).hypot(length))
}

/// A compensated sum, as accurate as one in twice the precision (Ogita, Rump and Oishi).
#[derive(Clone, Copy)]
pub struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    pub fn of(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    pub fn plus(self, term: f64) -> Self {
        let high = self.high + term;
        let part = high - self.high;
        let low = self.low + ((self.high - (high - part)) + (term - part));
        Self { high, low }
    }

    pub fn product(self, a: f64, b: f64) -> Self {
        let mut sum = self.plus(a * b);
        sum.low += a.mul_add(b, -(a * b));
        sum
    }

    pub fn scaled(self, factor: f64, other: Self) -> Self {
        self.product(factor, other.high).product(factor, other.low)
    }

    pub fn dot(self, a: &[f64], b: &[f64]) -> Self {
        a.iter()
            .zip(b)
            .fold(self, |sum, (a, b)| sum.product(*a, *b))
    }

    pub fn rounded(self) -> f64 {
        if self.high.is_finite() {
            self.high + self.low
        } else {
            self.high
        }
    }

    /// The sum, which must be a float: rounded data would not have the planted answer.
    #[track_caller]
    pub fn exact(self) -> f64 {
        let sum = Self::of(self.high).plus(self.low);
        assert!(sum.low == 0.0, "the data is not exact");
        sum.high
    }
}

/// Whether an integer matrix has full column rank modulo a prime, which proves that it has.
pub fn has_full_rank(rows: &[Vec<f64>]) -> bool {
    const PRIME: i64 = (1 << 31) - 1;
    let reduce = |row: &Vec<f64>| row.iter().map(|v| integer(*v) as i64 % PRIME).collect();
    let mut rest: Vec<Vec<i64>> = rows.iter().map(reduce).collect();
    (0..rows[0].len()).all(|j| {
        let Some(i) = rest.iter().position(|row| row[j] != 0) else {
            return false;
        };
        let pivot = rest.swap_remove(i);
        for row in &mut rest {
            let factor = row[j];
            for (v, p) in row.iter_mut().zip(&pivot) {
                *v = (*v * pivot[j] - factor * p) % PRIME;
            }
        }
        true
    })
}

fn integer(value: f64) -> i128 {
    assert!(value.fract() == 0.0, "{value} is not an integer");
    value as i128
}

/// A tableau of fractions over one denominator, for integer pivoting (Edmonds, Bareiss).
struct Tableau {
    entries: Vec<Vec<i128>>,
    denominator: i128,
}

impl Tableau {
    fn new(rows: &[Vec<f64>]) -> Self {
        let entries = rows
            .iter()
            .map(|row| row.iter().map(|v| integer(*v)).collect())
            .collect();
        Self {
            entries,
            denominator: 1,
        }
    }

    fn exchange(&mut self, r: usize, c: usize) {
        let pivot = self.entries[r].clone();
        for (_, row) in self.entries.iter_mut().enumerate().filter(|(i, _)| *i != r) {
            let factor = row[c];
            for (v, p) in row.iter_mut().zip(&pivot) {
                *v = cross(*v, pivot[c], factor, *p) / self.denominator;
            }
            row[c] = -factor;
        }
        self.entries[r][c] = self.denominator;
        self.denominator = pivot[c];
    }

    fn at(&self, i: usize, j: usize) -> f64 {
        self.entries[i][j] as f64 / self.denominator as f64
    }
}

/// ab − cd.
fn cross(a: i128, b: i128, c: i128, d: i128) -> i128 {
    let products = a.checked_mul(b).zip(c.checked_mul(d));
    products
        .and_then(|(ab, cd)| ab.checked_sub(cd))
        .expect("the minors fit in 128 bits")
}

/// An exact solution, rounded.
pub struct Vertex {
    pub value: f64,
    pub x: Vec<f64>,
    pub multipliers: Vec<f64>,
}

/// Minimizes cᵀx + rest over Ax ≤ b and x ≥ 0 by Bland's rule, for integers with b ≥ 0. `None` if
/// that is unbounded. The multipliers are those of x ≥ 0 and then of the rows.
pub fn simplex(c: &[f64], rest: f64, a: &[Vec<f64>], b: &[f64]) -> Option<Vertex> {
    assert!(b.iter().all(|b| *b >= 0.0));
    let (m, n) = (a.len(), c.len());
    let mut rows: Matrix = a
        .iter()
        .zip(b)
        .map(|(a, b)| [a, &[*b][..]].concat())
        .collect();
    rows.push([c, &[-rest]].concat());
    let mut tableau = Tableau::new(&rows);
    let (mut free, mut basic): (Vec<_>, Vec<_>) = ((0..n).collect(), (n..n + m).collect());
    while let Some(j) = (0..n)
        .filter(|&j| tableau.entries[m][j] < 0)
        .min_by_key(|&j| free[j])
    {
        let t = &tableau.entries;
        let i = (0..m).filter(|&i| t[i][j] > 0).min_by(|&i, &k| {
            cross(t[i][n], t[k][j], t[k][n], t[i][j])
                .cmp(&0)
                .then(basic[i].cmp(&basic[k]))
        })?;
        tableau.exchange(i, j);
        std::mem::swap(&mut free[j], &mut basic[i]);
    }
    let place = |list: &[usize], k| list.iter().position(|&entry| entry == k);
    Some(Vertex {
        value: -tableau.at(m, n),
        x: (0..n)
            .map(|k| place(&basic, k).map_or(0.0, |i| tableau.at(i, n)))
            .collect(),
        multipliers: (0..n + m)
            .map(|k| place(&free, k).map_or(0.0, |j| tableau.at(m, j)))
            .collect(),
    })
}

/// The least ‖Ax − y‖² for integers, and a point that attains it.
pub fn least_squares(a: &[Vec<f64>], y: &[f64]) -> (f64, Vec<f64>) {
    let n = a[0].len();
    let joined: Matrix = a
        .iter()
        .zip(y)
        .map(|(a, y)| [a, &[*y][..]].concat())
        .collect();
    let mut tableau = Tableau::new(&gram(&joined));
    for k in 0..n {
        if tableau.entries[k][k] != 0 {
            tableau.exchange(k, k);
        }
    }
    (tableau.at(n, n), (0..n).map(|k| tableau.at(k, n)).collect())
}
