//! Random expressions, each with a closure that computes what the plain Rust would.

use std::rc::Rc;

use fastrand::Rng;

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    /// The value at `x[0]`, `x[1]`, and the data `P` and `Q`.
    pub value: Rc<dyn Fn([f64; 4]) -> f64>,
}

fn pos(e: f64) -> f64 {
    if e < 0.0 { 0.0 } else { e }
}

fn keeping_nan(a: f64, b: f64, value: f64) -> f64 {
    if a.is_nan() || b.is_nan() {
        f64::NAN
    } else {
        value
    }
}

type Unary = (&'static str, fn(f64) -> f64);
type Binary = (&'static str, fn(f64, f64) -> f64);

const UNARY: &[Unary] = &[
    ("(-A)", |a| -a),
    ("(-0.5 * A)", |a| -0.5 * a),
    ("(A / 2.0)", |a| a / 2.0),
    ("(A - 1.0)", |a| a - 1.0),
    ("(A + 1.0)", |a| a + 1.0),
    ("(1.0 / A)", |a| 1.0 / a),
    ("(A * A)", |a| a * a),
    ("A.abs()", f64::abs),
    ("A.sqrt()", f64::sqrt),
    ("A.exp()", f64::exp),
    ("A.ln()", f64::ln),
    ("A.recip()", f64::recip),
    ("A.powi(2)", |a| a.powi(2)),
    ("A.powi(3)", |a| a.powi(3)),
    ("A.powi(-2)", |a| a.powi(-2)),
    ("A.powf(0.3)", |a| a.powf(0.3)),
    ("A.powf(1.5)", |a| a.powf(1.5)),
    ("A.powf(-0.5)", |a| a.powf(-0.5)),
    ("A.max(0.5)", |a| a.max(0.5)),
    ("A.min(0.0)", |a| a.min(0.0)),
    ("pos(A)", pos),
    ("square(A)", |a| a * a),
    ("huber(A, 1.0)", |a| {
        if a.abs() <= 1.0 {
            a * a / 2.0
        } else {
            a.abs() - 0.5
        }
    }),
    ("softplus(A)", |a| pos(a) + (-a.abs()).exp().ln_1p()),
    (
        "inv_pos(A)",
        |a| if a <= 0.0 { f64::INFINITY } else { 1.0 / a },
    ),
    ("entropy(A)", |a| {
        if a < 0.0 {
            f64::NEG_INFINITY
        } else {
            -a * a.max(1e-300).ln()
        }
    }),
];

const BINARY: &[Binary] = &[
    ("(A + B)", |a, b| a + b),
    ("(A - B)", |a, b| a - b),
    ("(A * B)", |a, b| a * b),
    ("A.max(B)", f64::max),
    ("A.min(B)", f64::min),
    ("A.hypot(B)", f64::hypot),
    ("max([A, B])", |a, b| keeping_nan(a, b, a.max(b))),
    ("min([A, B])", |a, b| keeping_nan(a, b, a.min(b))),
    ("sum([A, B])", |a, b| a + b),
    ("norm([A, B])", f64::hypot),
    ("norm1([A, B])", |a, b| a.abs() + b.abs()),
    ("norm_inf([A, B])", |a, b| {
        keeping_nan(a, b, a.abs().max(b.abs()))
    }),
    ("norm_squared([A, B])", |a, b| a * a + b * b),
    ("dist([A, B], [1.0, 0.0])", |a, b| (a - 1.0).hypot(b)),
    ("log_sum_exp([A, B])", |a, b| {
        a.max(b) + (-(a - b).abs()).exp().ln_1p()
    }),
    ("sum_largest([A, B, 0.5], 2)", |a, b| {
        keeping_nan(a, b, a.max(b) + a.min(b).max(0.5))
    }),
    ("quad_over_lin([A], B)", |a, b| {
        if b <= 0.0 { f64::INFINITY } else { a * a / b }
    }),
    ("lambda_max([[A, B], [B, 0.0]])", |a, b| {
        a / 2.0 + (a / 2.0).hypot(b)
    }),
];

/// Operations with data, which stands for `D`.
const WITH_DATA: &[Binary] = &[
    ("(D * A)", |a, d| d * a),
    ("(-D * A)", |a, d| -d * a),
    ("(A / D)", |a, d| a / d),
    ("(A + D)", |a, d| a + d),
    ("(D - A)", |a, d| d - a),
    ("(D / A)", |a, d| d / a),
    ("A.max(D)", f64::max),
    ("A.powf(D)", f64::powf),
    ("(square(A) + D)", |a, d| a * a + d),
    ("(D * square(A) + 1.0)", |a, d| d * a * a + 1.0),
    ("(square(A) + D).max(0.0).sqrt()", |a, d| {
        (a * a + d).max(0.0).sqrt()
    }),
    ("(D * A.abs() + 1.0)", |a, d| d * a.abs() + 1.0),
    ("(A.sqrt() + D)", |a, d| a.sqrt() + d),
    ("(D * A * A.ln())", |a, d| d * a * a.ln()),
];

pub fn compose(rng: &mut Rng, depth: u32, has_data: bool) -> Expression {
    if depth == 0 {
        let index = rng.usize(..2);
        return Expression {
            text: format!("x[{index}]"),
            value: Rc::new(move |x| x[index]),
        };
    }
    let a = compose(rng, depth - 1, has_data);
    if has_data && rng.bool() {
        let ((text, operation), index) = (WITH_DATA[rng.usize(..WITH_DATA.len())], rng.usize(..2));
        return Expression {
            text: text.replace('A', &a.text).replace('D', ["P", "Q"][index]),
            value: Rc::new(move |x| operation((a.value)(x), x[2 + index])),
        };
    }
    if rng.u8(..3) > 0 {
        let (text, operation) = UNARY[rng.usize(..UNARY.len())];
        return Expression {
            text: text.replace('A', &a.text),
            value: Rc::new(move |x| operation((a.value)(x))),
        };
    }
    let ((text, operation), depth) = (BINARY[rng.usize(..BINARY.len())], rng.u32(..depth));
    let b = compose(rng, depth, has_data);
    let text = text.replace('A', &a.text).replace('B', &b.text);
    Expression {
        text,
        value: Rc::new(move |x| operation((a.value)(x), (b.value)(x))),
    }
}
