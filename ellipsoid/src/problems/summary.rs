//! Solutions and points in words, for people.

use std::fmt;

use super::{Binding, SaddleSolution, Solution};
use crate::{Error, ErrorKind, Method, Real, Region, Status};

/// Entries of a list beyond this many are counted, not printed.
const SHOWN: usize = 8;

impl<T: Real> fmt::Display for Solution<T> {
    #[inline(never)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_heading(f, self.status, self.iterations, self.method)?;
        if !matches!(self.status, Status::Infeasible | Status::Unbounded) {
            write!(f, "\nvalue     {}", rounded(self.value, 12))?;
            write!(
                f,
                "\nbound     {} (gap {:.1e})",
                rounded(self.bound, 12),
                self.gap()
            )?;
            write_region(f, "bound", &self.region)?;
            write_flat_variables(f, &self.flat.0)?;
            write!(f, "\nx         {}", abridged(&self.x))?;
            if self.violation > T::zero() {
                write!(f, "\nviolation {:.1e}", self.violation)?;
            }
        }
        write_bindings(f, "active", &self.active, true)?;
        write_conflict(f, self.status, &self.conflict, &self.region)
    }
}

impl<T: Real> fmt::Display for SaddleSolution<T> {
    #[inline(never)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_heading(f, self.status, self.iterations, self.method)?;
        if !matches!(self.status, Status::Infeasible | Status::Unbounded) {
            write!(
                f,
                "\nvalue     {} (gap {:.1e})",
                rounded(self.value, 12),
                self.gap
            )?;
            write_region(f, "gap", &self.region)?;
            write!(
                f,
                "\nx         {}\ny         {}",
                abridged(&self.x),
                abridged(&self.y)
            )?;
        }
        write_conflict(f, self.status, &self.conflict, &self.region)
    }
}

fn write_heading(
    f: &mut fmt::Formatter<'_>,
    status: Status,
    iterations: usize,
    method: Method,
) -> fmt::Result {
    let plural = if iterations == 1 { "" } else { "s" };
    write!(
        f,
        "status    {status} ({method}, {iterations} iteration{plural})"
    )
}

fn write_region(f: &mut fmt::Formatter<'_>, claim: &str, region: &Region) -> fmt::Result {
    if region.radius.is_finite() {
        write!(
            f,
            "\n{:<10}the {claim} holds only within a radius of {:.1e}",
            "", region.radius
        )?;
    }
    Ok(())
}

fn write_conflict(
    f: &mut fmt::Formatter<'_>,
    status: Status,
    conflict: &[Binding],
    region: &Region,
) -> fmt::Result {
    write_bindings(f, "conflict", conflict, false)?;
    match status {
        Status::Infeasible => write_region(f, "proof", region),
        _ => Ok(()),
    }
}

fn write_flat_variables(f: &mut fmt::Formatter<'_>, variables: &[usize]) -> fmt::Result {
    if variables.is_empty() {
        return Ok(());
    }
    let mut names: Vec<String> = variables
        .iter()
        .take(SHOWN)
        .map(|j| format!("x[{j}]"))
        .collect();
    if variables.len() > SHOWN {
        names.push(format!("and {} more", variables.len() - SHOWN));
    }
    write!(
        f,
        "\nflat      along {}, to working precision; in a fit, try centering or dropping a column",
        names.join(", ")
    )
}

fn write_bindings(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    bindings: &[Binding],
    multipliers: bool,
) -> fmt::Result {
    for (position, binding) in bindings.iter().take(SHOWN).enumerate() {
        write!(
            f,
            "\n{:<10}{}",
            if position == 0 { title } else { "" },
            binding.label
        )?;
        if multipliers && !binding.multiplier.is_nan() {
            write!(f, " (multiplier {})", rounded(binding.multiplier, 5))?;
        }
    }
    match bindings.len().saturating_sub(SHOWN) {
        0 => Ok(()),
        more => write!(f, "\n{:<10}and {more} more", ""),
    }
}

/// A number to this many significant digits, without trailing zeros.
fn rounded<T: Real>(value: T, digits: usize) -> String {
    let short = format!("{value:.*e}", digits - 1)
        .parse()
        .map_or(value, T::narrow);
    let plain = short == T::zero() || (1e-4..1e12).contains(&short.widen().abs());
    if plain {
        format!("{short}")
    } else {
        format!("{short:e}")
    }
}

/// The first entries of a vector.
fn abridged<T: Real>(x: &[T]) -> String {
    let mut entries: Vec<String> = x
        .iter()
        .take(SHOWN)
        .map(|&entry| rounded(entry, 7))
        .collect();
    if x.len() > SHOWN {
        entries.push(format!("and {} more", x.len() - SHOWN));
    }
    format!("[{}]", entries.join(", "))
}

pub fn not_a_number<T: Real>(name: &str, x: &[T]) -> Error {
    let message = format!(
        "{name} gave NaN, as its value or in its subgradient, at x = {}",
        abridged(x)
    );
    Error::new(ErrorKind::NotFinite, message)
}
