//! Reads a stepper of format 1, which is release 0.1's solver field by field.
//!
//! Postcard has no names and no lengths, so every field must be passed in order. Those that are not
//! kept stand here as tuples, in which a `Vec<f64>` is `Floats`.

use serde::Deserialize;

use super::stepper_progress::{BestPoint, Progress};
use crate::{Method, Status, Variant};

type Floats = Vec<f64>;
type Four = (f64, f64, f64, f64);
/// A vector or a matrix: lines of eight entries, and the length of the vector or of a row.
type Lines = (Vec<[f64; 8]>, usize);

#[derive(Deserialize)]
struct Plan {
    _goal: u32,
    method: Method,
    start: Floats,
    radius: Option<f64>,
    _guess: f64,
    shape: Option<Lines>,
    tolerance: Option<f64>,
    _rest: (f64, bool, bool, usize),
}

type RAlgorithm = (
    (Floats, Lines, f64, f64, usize, Floats, Lines, f64),
    (
        usize,
        usize,
        usize,
        f64,
        Floats,
        f64,
        f64,
        Floats,
        Lines,
        Lines,
    ),
);
type Localizer = (
    Floats,
    Lines,
    f64,
    Variant,
    [f64; 3],
    Floats,
    f64,
    usize,
    Lines,
    f64,
);
type Descent = (RAlgorithm, [usize; 5], f64, f64);
type Localization = (
    Localizer,
    Floats,
    f64,
    Floats,
    f64,
    [bool; 3],
    [f64; 3],
    u32,
    bool,
    Floats,
);

#[derive(Deserialize)]
enum Search {
    Descent(#[expect(dead_code)] Box<Descent>),
    Localization(#[expect(dead_code)] Box<Localization>),
}

#[derive(Deserialize)]
struct Incumbent {
    point: Floats,
    value: f64,
    _noise: f64,
    normal: Floats,
    _rest: (Floats, Four, usize, bool, f64, f64),
}

#[derive(Deserialize)]
enum Origin {
    Objective,
    Constraint(#[expect(dead_code)] usize),
    Domain,
}

type Bundle = (Vec<(Origin, Four, bool)>, Lines, Lines, usize, usize);
type Claim = (f64, Floats, Floats, Four);
type LeastSquares = (
    Lines,
    Vec<usize>,
    Floats,
    [Lines; 3],
    Floats,
    Floats,
    [Lines; 2],
);
type Prover = (Claim, Floats, Floats, LeastSquares, f64, [Floats; 3]);
type Certificate = (f64, f64, Floats, f64, f64, Vec<(Origin, f64)>, Floats);
type Proofs = (
    Bundle,
    Option<Prover>,
    Option<(u32, usize, f64)>,
    Option<Certificate>,
    f64,
);
type History = ((i32, [usize; 3], Option<f64>), Floats, bool);

#[derive(Deserialize)]
struct Engine {
    plan: Plan,
    _search: Search,
    best: Incumbent,
    _proofs: Proofs,
    _history: History,
    iterations: usize,
    _status: Option<Status>,
}

/// The bounds and the status are left behind, since that release could be wrong about them.
pub fn read(bytes: &[u8]) -> postcard::Result<Progress> {
    let (
        Engine {
            plan,
            best,
            iterations,
            ..
        },
        evaluations,
    ) = postcard::from_bytes(bytes)?;
    let by_rows = |(lines, columns): Lines| {
        let rows = lines.chunks(columns.div_ceil(8).max(1));
        rows.flat_map(|row| row.as_flattened().iter().take(columns))
            .copied()
            .collect()
    };
    Ok(Progress {
        method: plan.method,
        start: plan.start,
        radius: plan.radius,
        shape: plan.shape.map(by_rows),
        tolerance: plan.tolerance,
        best: best.value.is_finite().then_some(BestPoint {
            point: best.point,
            value: best.value,
            subgradient: best.normal,
        }),
        iterations,
        evaluations,
    })
}
