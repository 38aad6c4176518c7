//! Whatever the checker accepts is convex: a test on randomly composed expressions.
//!
//! Each expression is made together with a closure that computes what the plain Rust would.

use std::rc::Rc;

use fastrand::Rng;

use crate::source::Errors;
use crate::tree::Kind;
use crate::{check, parse};

#[derive(Clone)]
struct Expression {
    text: String,
    value: Rc<dyn Fn([f64; 2]) -> f64>,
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

fn compose(rng: &mut Rng, depth: u32) -> Expression {
    if depth == 0 {
        let index = rng.usize(..2);
        return Expression {
            text: format!("x[{index}]"),
            value: Rc::new(move |x| x[index]),
        };
    }
    let a = compose(rng, depth - 1);
    if rng.u8(..3) > 0 {
        let (text, operation) = UNARY[rng.usize(..UNARY.len())];
        return Expression {
            text: text.replace('A', &a.text),
            value: Rc::new(move |x| operation((a.value)(x))),
        };
    }
    let ((text, operation), depth) = (BINARY[rng.usize(..BINARY.len())], rng.u32(..depth));
    let b = compose(rng, depth);
    let text = text.replace('A', &a.text).replace('B', &b.text);
    Expression {
        text,
        value: Rc::new(move |x| operation((a.value)(x), (b.value)(x))),
    }
}

fn is_accepted(kind: Kind, expression: &Expression) -> bool {
    let item = format!("fn f(x: &[f64]) -> f64 {{ {} }}", expression.text)
        .parse()
        .unwrap();
    let mut errors = Errors::default();
    let function = parse::function(kind, Default::default(), item, &mut errors).unwrap();
    check::function(&function, &mut errors);
    errors.is_empty()
}

/// Looks for a chord between two points of the domain that passes below `sign` times the function.
fn find_dent(rng: &mut Rng, expression: &Expression, sign: f64) -> Option<[[f64; 2]; 2]> {
    (0..300).find_map(|_| {
        let ends = [(); 2].map(|()| [(); 2].map(|()| 6.0 * rng.f64() - 2.5));
        let middle = [0, 1].map(|i| (ends[0][i] + ends[1][i]) / 2.0);
        let [a, b, between] = [ends[0], ends[1], middle].map(|x| sign * (expression.value)(x));
        let is_moderate = a.abs() < 1e12 && b.abs() < 1e12;
        let is_below = between <= (a + b) / 2.0 + 1e-7 * (1.0 + a.abs() + b.abs());
        (is_moderate && !is_below).then_some(ends)
    })
}

#[test]
fn accepted_expressions_have_their_curvature() {
    let (mut rng, mut accepted, mut dented) = (Rng::with_seed(1), 0, 0);
    for case in 0..3000 {
        let expression = compose(&mut rng, 1 + case % 4);
        for (kind, sign) in [(Kind::Convex, 1.0), (Kind::Concave, -1.0)] {
            let (is_accepted, dent) = (
                is_accepted(kind, &expression),
                find_dent(&mut rng, &expression, sign),
            );
            assert!(
                !is_accepted || dent.is_none(),
                "{} with sign {sign} is dented between {dent:?}",
                expression.text
            );
            accepted += usize::from(is_accepted);
            dented += usize::from(dent.is_some());
        }
    }
    assert!(
        accepted > 1000 && dented > 2000,
        "{accepted} accepted, {dented} dented"
    );
}

/// The oracles of a sample are compiled and checked in the tests of the language.
/// `COMPOSED=overwrite` records the sample anew.
#[test]
fn the_compiled_sample_is_the_seeded_one() {
    let mut rng = Rng::with_seed(2);
    let is_tame = |expression: &Expression| {
        let values = [
            [1.0, 1.0],
            [3.0, -3.0],
            [-3.0, 3.0],
            [3.0, 3.0],
            [-3.0, -3.0],
        ]
        .map(|x| (expression.value)(x));
        values[0].is_finite()
            && values
                .iter()
                .all(|value| !value.is_finite() || value.abs() < 1e4)
    };
    let sample = std::iter::repeat_with(|| compose(&mut rng, 4))
        .filter(|expression| {
            expression.text.len() < 95
                && expression.text.contains("x[0]")
                && expression.text.contains("x[1]")
        })
        .filter(|expression| is_tame(expression) && is_accepted(Kind::Convex, expression));
    let lines: String = sample
        .take(30)
        .map(|expression| format!("    {};\n", expression.text))
        .collect();
    let expected = format!("{{ cases! {{ convex, assert_convex, x, 2,\n{lines}}} }}\n");
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/language/composed.in");
    if std::env::var_os("COMPOSED").is_some_and(|value| value == "overwrite") {
        std::fs::write(path, &expected).unwrap();
    }
    assert_eq!(
        std::fs::read_to_string(path).unwrap().replace('\r', ""),
        expected
    );
}
