//! Time and memory on large sparse graphs. Each is solved in a process of its own.

use std::process::Command;

use ellipsoid::quadratic::{Graph, max_cut};

use crate::{Outcome, header, timed};

/// The argument that makes the benchmark solve one graph and print its row.
pub const CHILD: &str = "--sparse-graph";

pub fn table() -> Outcome<()> {
    header(
        "Large sparse graphs",
        "graph|nodes|edges|cut|bound|seconds|peak MB|MB of one dense matrix",
    );
    for (kind, nodes) in [
        ("random", 5000),
        ("random", 10_000),
        ("random", 20_000),
        ("torus", 20_000),
    ] {
        let mut child = Command::new(std::env::current_exe()?);
        if !child
            .args([CHILD, kind, &nodes.to_string()])
            .status()?
            .success()
        {
            return Err(format!("the {kind} graph failed").into());
        }
    }
    Ok(())
}

pub fn row(kind: &str, nodes: usize) -> Outcome<()> {
    const SIDE: usize = 100;
    let mut rng = fastrand::Rng::with_seed(1);
    let edges: Vec<_> = if kind == "torus" {
        let next = |i: usize| [(i, i - i % SIDE + (i + 1) % SIDE), (i, (i + SIDE) % nodes)];
        let signed = |(a, b)| (a, b, if rng.bool() { 1.0 } else { -1.0 });
        (0..nodes).flat_map(next).map(signed).collect()
    } else {
        (0..3 * nodes)
            .map(|_| (rng.usize(..nodes), rng.usize(..nodes), 1.0))
            .collect()
    };
    let graph = Graph::new(nodes, edges)?;
    let (seconds, best) = timed(max_cut(&graph))?;
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes: f64 = peak
        .ok_or("no peak memory")?
        .trim_end_matches("kB")
        .trim()
        .parse()?;
    println!(
        "| {kind} | {nodes} | {} | {} | {:.1} | {seconds:.1} | {:.0} | {} |",
        graph.edges().len(),
        best.value,
        best.bound,
        kilobytes * 1024.0 / 1e6,
        8 * nodes * nodes / 1_000_000,
    );
    Ok(())
}
