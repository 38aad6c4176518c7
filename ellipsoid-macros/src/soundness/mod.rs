//! Whatever the checker and the audit accept is convex: tests on randomly composed functions.

mod audit;
mod expressions;

use fastrand::Rng;

use self::expressions::{Expression, compose};
use crate::source::Errors;
use crate::tree::{Function, Kind};
use crate::{check, parse};

/// The function with this body, if the checker accepts it.
fn accepted(kind: Kind, body: &str) -> Option<Function> {
    let item = format!("fn f(x: &[f64], P: f64, Q: f64) -> f64 {{ {body} }}");
    let mut errors = Errors::default();
    let function = parse::function(kind, Default::default(), item.parse().unwrap(), &mut errors)?;
    check::function(&function, &mut errors);
    errors.is_empty().then_some(function)
}

/// Looks for a chord between two points of the domain that passes below `sign` times the function.
fn find_dent(
    rng: &mut Rng,
    expression: &Expression,
    [p, q]: [f64; 2],
    sign: f64,
) -> Option<[[f64; 2]; 2]> {
    (0..300).find_map(|_| {
        let ends = [(); 2].map(|()| [(); 2].map(|()| 6.0 * rng.f64() - 2.5));
        let middle = [0, 1].map(|i| (ends[0][i] + ends[1][i]) / 2.0);
        let [a, b, between] =
            [ends[0], ends[1], middle].map(|x| sign * (expression.value)([x[0], x[1], p, q]));
        let is_moderate = a.abs() < 1e12 && b.abs() < 1e12;
        let is_below = between <= (a + b) / 2.0 + 1e-7 * (1.0 + a.abs() + b.abs());
        (is_moderate && !is_below).then_some(ends)
    })
}

#[test]
fn accepted_expressions_have_their_curvature() {
    let (mut rng, mut passed, mut dented) = (Rng::with_seed(1), 0, 0);
    for case in 0..3000 {
        let expression = compose(&mut rng, 1 + case % 4, false);
        for (kind, sign) in [(Kind::Convex, 1.0), (Kind::Concave, -1.0)] {
            let is_accepted = accepted(kind, &expression.text).is_some();
            let dent = find_dent(&mut rng, &expression, [0.0; 2], sign);
            assert!(
                !is_accepted || dent.is_none(),
                "{} with sign {sign} is dented between {dent:?}",
                expression.text
            );
            passed += usize::from(is_accepted);
            dented += usize::from(dent.is_some());
        }
    }
    assert!(
        passed > 1000 && dented > 2000,
        "{passed} accepted, {dented} dented"
    );
}

#[test]
fn data_that_passes_the_audit_keeps_the_curvature() {
    let (mut rng, mut passed, mut dented) = (Rng::with_seed(3), 0, 0);
    for case in 0..2000 {
        let expression = compose(&mut rng, 1 + case % 4, true);
        for (kind, sign) in [(Kind::Convex, 1.0), (Kind::Concave, -1.0)] {
            let Some(function) = accepted(kind, &expression.text) else {
                continue;
            };
            for _ in 0..8 {
                let data = [(); 2].map(|()| [-2.0, -0.5, 0.0, 0.5, 1.0, 3.0][rng.usize(..6)]);
                let (passes, dent) = (
                    audit::passes(&function, data),
                    find_dent(&mut rng, &expression, data, sign),
                );
                assert!(
                    !passes || dent.is_none(),
                    "{} with sign {sign} and data {data:?} is dented between {dent:?}",
                    expression.text
                );
                passed += usize::from(passes);
                dented += usize::from(dent.is_some());
            }
        }
    }
    assert!(
        passed > 2500 && dented > 1500,
        "{passed} accepted, {dented} dented"
    );
}

/// Checks a file of the language's tests, where its oracles are compiled and checked.
/// `COMPOSED=overwrite` records it anew.
fn assert_recorded(file: &str, expected: &str) {
    let path = format!("{}/../tests/language/{file}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("COMPOSED").is_some_and(|value| value == "overwrite") {
        std::fs::write(&path, expected).unwrap();
    }
    assert_eq!(
        std::fs::read_to_string(path).unwrap().replace('\r', ""),
        expected
    );
}

#[test]
fn the_compiled_sample_is_the_seeded_one() {
    let mut rng = Rng::with_seed(2);
    let is_tame = |expression: &Expression| {
        let points = [
            [1.0, 1.0],
            [3.0, -3.0],
            [-3.0, 3.0],
            [3.0, 3.0],
            [-3.0, -3.0],
        ];
        let values = points.map(|x| (expression.value)([x[0], x[1], 0.0, 0.0]));
        values[0].is_finite()
            && values
                .iter()
                .all(|value| !value.is_finite() || value.abs() < 1e4)
    };
    let sample = std::iter::repeat_with(|| compose(&mut rng, 4, false))
        .filter(|Expression { text, .. }| {
            text.len() < 95 && text.contains("x[0]") && text.contains("x[1]")
        })
        .filter(|expression| {
            is_tame(expression) && accepted(Kind::Convex, &expression.text).is_some()
        });
    let lines: String = sample
        .take(30)
        .map(|expression| format!("    {};\n", expression.text))
        .collect();
    assert_recorded(
        "composed.in",
        &format!("{{ cases! {{ convex, assert_convex, x, 2,\n{lines}}} }}\n"),
    );
}

/// Bodies around an expression `E` whose data changes, each with what stands for that data.
const MUTATIONS: &[(&str, &str)] = &[
    ("let mut w = p; let t = E; w = q - w; t + E", "w"),
    (
        "let (mut v, mut s) = ([p, q], 0.0); for w in &mut v { let t = E; *w -= 1.0; s += t; } s + v[0]",
        "*w",
    ),
    ("let mut w = p; let f = move || E; w -= 2.0; f() + w", "w"),
    (
        "let mut v = [p, q, 2.0].into_iter().cycle(); max((0..2).map(|_| E)) + v.next().unwrap()",
        "v.next().unwrap()",
    ),
    (
        "let mut v = vec![p, q]; let t = max((0..2).map(|k| E)); v.remove(0); t + v[0]",
        "v[k]",
    ),
    (
        "let c = Cell::new(p); let t = max((0..2).map(|_| E)); c.set(3.0); t + c.get()",
        "c.replace(c.get() + q)",
    ),
    (
        "let (mut w, mut s) = (p, -9.0); for t in (0..2).map(move |_| E) { w -= 1.0; s = max([s, t]); } s + w",
        "w",
    ),
];

#[test]
fn the_compiled_sample_with_data_is_the_seeded_one() {
    let (mut rng, mut lines) = (Rng::with_seed(4), String::new());
    for (body, data) in MUTATIONS.iter().cycle().take(4 * MUTATIONS.len()) {
        let expressions = std::iter::repeat_with(|| compose(&mut rng, 3, true).text);
        let mut bodies = expressions
            .filter(|text| text.len() < 80 && text.matches('P').count() == 1 && text.contains('Q'))
            .map(|text| body.replace('E', &text.replace('P', data).replace('Q', "q")));
        let names = |body: &String| format!("let (p, q) = (P, Q); {body}");
        lines += &format!(
            "    {{ {} }};\n",
            bodies
                .find(|body| accepted(Kind::Convex, &names(body)).is_some())
                .unwrap()
        );
    }
    assert_recorded(
        "composed_with_data.in",
        &format!("{{ cases_with_data! {{ x, p, q,\n{lines}}} }}\n"),
    );
}
