//! The relaxation of max-cut, solved by CSDP.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use ellipsoid::formats::write_sdpa;
use ellipsoid::quadratic::Graph;
use ellipsoid::sdp::Problem;

use crate::Outcome;

/// OpenBLAS may not know a new processor, so its own choice is only one of those that are tried.
const KERNELS: [Option<&str>; 3] = [None, Some("SkylakeX"), Some("Haswell")];

/// CSDP's defaults, in the order that it requires, but for the three tolerances. It measures the
/// gap against the sum of both objectives, so this is 1e-4 relative to one of them.
const PARAMETERS: &str = "axtol=1e-4\natytol=1e-4\nobjtol=5e-5\npinftol=1e8\ndinftol=1e8\n\
    maxiter=100\nminstepfrac=0.90\nmaxstepfrac=0.97\nminstepp=1e-8\nminstepd=1e-8\n\
    usexzgap=1\ntweakgap=0\naffine=0\nprintlevel=1\nperturbobj=1\nfastmode=0\n";

pub struct Timing {
    pub seconds: f64,
    pub bound: f64,
    pub kernel: &'static str,
}

/// The fastest run over the kernels of OpenBLAS.
pub fn fastest(graph: &Graph) -> Outcome<Timing> {
    let mut problem = Problem::new();
    let x = problem.semidefinite_block(graph.node_count());
    for node in 0..graph.node_count() {
        problem.equal(x.entry(node, node), 1.0);
    }
    let cut = |&(a, b, w): &(usize, usize, f64)| {
        (x.entry(a, a) + x.entry(b, b) - 2.0 * x.entry(a, b)) * (w / 4.0)
    };
    problem.maximize(graph.edges().iter().map(cut).sum());

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("csdp-max-cut");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("param.csdp"), PARAMETERS)?;
    write_sdpa(&problem, File::create(folder.join("cut.dat-s"))?)?;
    let timings = KERNELS
        .into_iter()
        .filter_map(|kernel| run(&folder, kernel));
    let fastest = timings.min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    fastest.ok_or_else(|| "CSDP gave no answer; run benchmarks/quadratic/run".into())
}

/// Nothing, if the processor cannot run this kernel.
fn run(folder: &Path, kernel: Option<&'static str>) -> Option<Timing> {
    let mut command = Command::new("csdp");
    command.arg("cut.dat-s").current_dir(folder);
    command
        .env_remove("OPENBLAS_CORETYPE")
        .env_remove("OPENBLAS_L2_SIZE");
    command.envs(kernel.map(|kernel| ("OPENBLAS_CORETYPE", kernel)));
    let begun = Instant::now();
    let output = command
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    let seconds = begun.elapsed().as_secs_f64();
    let text = String::from_utf8(output.stdout).ok()?;
    let bound = text
        .lines()
        .find_map(|line| line.strip_prefix("Dual objective value:"))?;
    Some(Timing {
        seconds,
        bound: bound.trim().parse().ok()?,
        kernel: kernel.unwrap_or("detected"),
    })
}
