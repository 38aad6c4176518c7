//! Whether an objective falls without end along a ray, or along a path that bends.

/// A fall is clear if it is this many times the rounding of its two ends.
const CLEAR: f64 = 16.0;
/// The fall per factor of distance may slacken by this share and still not be leveling off. A
/// logarithm keeps it constant, and any bounded function lets it go to zero.
const STEADY: f64 = 0.9;
/// A fall has outgrown terms that are ε to this power times as large.
const OUTGROWN_POWER: f64 = 0.25;
/// Fewer clear falls than this show no trend.
const LEAST_FALLS: usize = 3;

/// A feasible point, ever farther out than the one before.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rung {
    /// The sum of the sizes of its coordinates.
    pub size: f64,
    pub value: f64,
    /// How much of the value is rounding, of the terms or of the point.
    pub error: f64,
}

/// Whether the objective fell steadily, and by more than its rounding, out to the end of the
/// arithmetic. That is the `horizon`, or where rounding swallows a fall that had outgrown all the
/// terms at the first rung, and the value `nearby`.
pub fn falls_without_end(rungs: &[Rung], nearby: f64, horizon: f64, epsilon: f64) -> bool {
    let fall = |pair: &[Rung]| pair[0].value - pair[1].value;
    let rounding = |pair: &[Rung]| CLEAR * (pair[0].error + pair[1].error);
    let is_clear = |pair: &[Rung]| fall(pair) > rounding(pair) && pair[1].size > pair[0].size;
    let Some(last) = rungs.windows(2).rposition(is_clear) else {
        return false;
    };
    let (clear, lost): (&[Rung], &[Rung]) = (&rungs[..last + 2], &rungs[last + 1..]);
    let rates: Vec<f64> = (clear.windows(2).rev())
        .take_while(|pair| is_clear(pair))
        .map(|pair| fall(pair) / (pair[1].size / pair[0].size).ln())
        .collect();
    let steady: bool = rates.len() >= LEAST_FALLS && rates[0] >= STEADY * rates[1];
    let (first, end): (Rung, Rung) = (rungs[0], lost[0]);
    let total: f64 = first.value - end.value;
    let swallowed: bool = lost.len() > 1
        && lost
            .windows(2)
            .all(|pair| fall(pair).abs() <= rounding(pair))
        && lost.iter().any(|rung| CLEAR * rung.error >= total)
        && total * epsilon.powf(OUTGROWN_POWER)
            >= first.value.abs() + first.error / epsilon + nearby.abs();
    steady && (end.size >= horizon || swallowed)
}
