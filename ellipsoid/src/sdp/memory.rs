//! Refusing a problem that would not fit in memory, before any of it is allocated.

use std::fs;

use super::problem::Problem;
use crate::{Error, ErrorKind};

/// Copies of X that a method holds at once, counting factors, directions and the solution.
const COPIES_OF_X: f64 = 12.0;
/// Numbers kept for each row of a block, over and above the copies of X.
const NUMBERS_PER_ROW: f64 = 24.0;
/// Any machine is taken to have this many bytes to spare, so small problems ask nothing.
const ALWAYS_AVAILABLE: f64 = 64e6;

/// Fails unless there is room for `problem` and for `squares` matrices with a row and a column
/// for each constraint.
pub(super) fn require_room(problem: &Problem, squares: f64) -> Result<(), Error> {
    let constraints = problem.constraints.len();
    let blocks = problem.blocks.iter().map(|block| {
        let order = block.order as f64;
        let width = if block.diagonal { 1.0 } else { order };
        order * (COPIES_OF_X * width + NUMBERS_PER_ROW)
    });
    let needed = 8.0 * (blocks.sum::<f64>() + squares * (constraints as f64).powi(2));
    if needed <= ALWAYS_AVAILABLE {
        return Ok(());
    }
    let shortage = match available() {
        Some(free) if needed > free => format!("{:.1} GB are available", free / 1e9),
        // Reserving touches no page, and is the one test that every system answers.
        _ if Vec::<u8>::new().try_reserve_exact(needed as usize).is_err() => {
            "the system refuses that much".into()
        }
        _ => return Ok(()),
    };
    let largest = problem.blocks.iter().map(|block| block.order).max();
    let message = format!(
        "the problem is too large for memory: with {constraints} constraints and a block of \
         order {} it needs about {:.1} GB, and {shortage}",
        largest.unwrap_or(0),
        needed / 1e9,
    );
    Err(Error::new(ErrorKind::TooLarge, message))
}

/// The bytes that Linux says are free, within the limit of the container if there is one.
fn available() -> Option<f64> {
    let number_after = |path: &str, label: &str| -> Option<f64> {
        let text = fs::read_to_string(path).ok()?;
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    let free = number_after("/proc/meminfo", "MemAvailable:").map(|kib| kib * 1024.0);
    let limits = ["memory.max", "memory/memory.limit_in_bytes"]
        .map(|file| number_after(&format!("/sys/fs/cgroup/{file}"), ""));
    limits.into_iter().flatten().chain(free).reduce(f64::min)
}
