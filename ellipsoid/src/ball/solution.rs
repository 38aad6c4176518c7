//! The ball that was found, with its proof.

use std::fmt;

use crate::Status;

/// How the center is approached before the exact finish. The ball is the same for each.
///
/// ```
/// use ellipsoid::ball::{Method, around};
///
/// let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
/// let ball = around(&points).method(Method::Sylvester1).tolerance(1e-6).solve()?;
/// assert!(ball.iterations > 20 && (ball.radius - 0.5_f64.sqrt()).abs() < 1e-14);
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// The fast way: a working set, and no more iterations than are worth their time.
    #[default]
    Auto,
    /// The ellipsoid method on max ‖x − aⱼ‖², as published by Stetsyuk, Khomiak and Davydov.
    /// It takes points only.
    Sylvester1,
    /// Their ellipsoid method on max (‖x − aⱼ‖ + rⱼ), for points or balls.
    Sylvester2,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Sylvester1 => "sylvester1",
            Self::Sylvester2 => "sylvester2",
        })
    }
}

/// The smallest enclosing ball, or the best so far if the run was ended.
///
/// ```
/// let points = [[1.0, 0.0], [0.0, 0.5], [-1.0, 0.0]];
/// let ball = ellipsoid::ball::enclose(&points)?;
/// assert!(ball.lower_bound <= 1.0 && 1.0 <= ball.radius && ball.gap() < 1e-12);
/// assert!(ball.to_string().contains("radius    1\n"));
/// # Ok::<(), ellipsoid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ball {
    /// [`Status::Optimal`] if the gap is at most 1e-12 of the radius, plus the distance by which
    /// the center had to be rounded.
    pub status: Status,
    /// The center.
    pub center: Vec<f64>,
    /// The radius, rounded up so that the ball holds every input, both exactly and when the
    /// distance is computed in `f64`.
    pub radius: f64,
    /// No enclosing ball has a smaller radius than this.
    pub lower_bound: f64,
    /// The indices, in order, of at most dimension + 1 inputs that alone prove the bound. In an
    /// optimal ball they touch the boundary.
    pub support: Vec<usize>,
    /// Positive weights on the support that sum to one. An optimal center is the weighted mean of
    /// the support's centers.
    pub weights: Vec<f64>,
    /// The method that was used.
    pub method: Method,
    /// The method's iterations.
    pub iterations: usize,
    /// The pivots of the exact finish.
    pub pivots: usize,
}

#[cfg(feature = "serde")]
crate::saved::saved_form! {
    Ball, always_numbered: false,
    status, center as Field, radius as Field, lower_bound as Field, support, weights as Field,
    method, iterations, pivots
}

impl Ball {
    /// How much smaller the smallest radius can be.
    pub fn gap(&self) -> f64 {
        self.radius - self.lower_bound
    }
}

impl fmt::Display for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (iterations, pivots): (usize, usize) = (self.iterations, self.pivots);
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        write!(f, "status    {} ({}, ", self.status, self.method)?;
        if iterations > 0 {
            write!(f, "{iterations} iteration{}, ", plural(iterations))?;
        }
        writeln!(f, "{pivots} pivot{})", plural(pivots))?;
        // The center is as exact as the radius, so both are cut at the same decimal place.
        let place = (self.radius.log10().floor() - 12.0).max(-400.0) as i32;
        let number = |value: &f64| rounded(*value, place);
        writeln!(f, "center    [{}]", abridged(&self.center, number))?;
        writeln!(f, "radius    {}", number(&self.radius))?;
        let (bound, gap): (String, f64) = (number(&self.lower_bound), self.gap());
        writeln!(f, "bound     {bound} (gap {gap:.1e})")?;
        let support: String = abridged(&self.support, usize::to_string);
        write!(f, "support   {support} (counted from 0)")
    }
}

/// The number to the nearest multiple of 10^`place`, without trailing zeros.
fn rounded(value: f64, place: i32) -> String {
    let Ok(decimals) = usize::try_from((value.abs().log10().floor() as i32).saturating_sub(place))
    else {
        return "0".into();
    };
    let short = format!("{value:.*e}", decimals.min(16))
        .parse()
        .unwrap_or(value);
    match (1e-4..1e15).contains(&short.abs()) {
        true => format!("{short}"),
        false => format!("{short:e}"),
    }
}

fn abridged<T>(entries: &[T], show: impl Fn(&T) -> String) -> String {
    const SHOWN: usize = 12;
    let mut shown: Vec<_> = entries.iter().take(SHOWN).map(show).collect();
    if entries.len() > SHOWN {
        shown.push(format!("and {} more", entries.len() - SHOWN));
    }
    shown.join(", ")
}
