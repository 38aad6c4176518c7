//! Running each solver as a process, from reading its file to printing its answer.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use ellipsoid_benchmarks::best_time;

use crate::Outcome;

/// CSDP stops at 1e-8 unless told otherwise; the other two stop at 1e-7.
const CSDP_SETTINGS: &str = "axtol=1e-7\natytol=1e-7\nobjtol=1e-7\n";
/// SDPA's defaults, one to a line, but with no printing of the solution.
const SDPA_SETTINGS: &str =
    "100\n1e-7\n1e2\n2\n-1e5\n1e5\n0.1\n0.2\n0.9\n1e-7\nNOPRINT\nNOPRINT\nNOPRINT\n%+10.16e\n";

#[derive(Clone, Copy)]
pub enum Program {
    Ours,
    Csdp,
    /// CSDP at its own, finer tolerance.
    CsdpAtDefaults,
    Sdpa,
    /// SDPA, taking extra time to measure its errors.
    SdpaWithErrors,
}

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    /// The largest DIMACS error, if the program printed any.
    pub error: Option<f64>,
    pub infeasible: bool,
    output: String,
}

impl Run {
    pub fn is_clean(&self) -> bool {
        self.infeasible || self.error.is_some_and(|error| error <= 1e-7)
    }

    /// What follows `label` on the line that starts with it.
    pub fn field(&self, label: &str) -> &str {
        let mut lines = self.output.lines();
        lines
            .find_map(|line| line.strip_prefix(label))
            .unwrap_or("")
            .trim()
    }
}

/// Where and how the programs run.
pub struct Bench {
    folder: PathBuf,
    pub threads: usize,
    /// The kernel that OpenBLAS is told to use, if it is not left to choose.
    pub kernel: Option<&'static str>,
}

impl Bench {
    pub fn new() -> Outcome<Self> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("semidefinite");
        fs::create_dir_all(folder.join("defaults"))?;
        fs::write(folder.join("param.csdp"), CSDP_SETTINGS)?;
        fs::write(folder.join("param.sdpa"), SDPA_SETTINGS)?;
        Ok(Self {
            folder,
            threads: 1,
            kernel: None,
        })
    }

    /// Takes the kernel with which CSDP solves `file` soonest. One that the processor lacks
    /// crashes, and so drops out.
    pub fn choose_kernel(&mut self, file: &Path) -> Outcome<()> {
        let mut best = (f64::INFINITY, None);
        for kernel in [None, Some("SkylakeX"), Some("Haswell"), Some("Zen")] {
            self.kernel = kernel;
            let run = self.run(Program::CsdpAtDefaults, file, &[], Duration::from_secs(4))?;
            if run.is_clean() && run.seconds < best.0 {
                best = (run.seconds, kernel);
            }
        }
        self.kernel = best.1;
        Ok(())
    }

    /// Runs `program` at least once, and again while `budget` lasts.
    pub fn run(
        &self,
        program: Program,
        file: &Path,
        options: &[&str],
        budget: Duration,
    ) -> Outcome<Run> {
        let threads = self.threads.to_string();
        let mut command = Command::new("/usr/bin/time");
        command.args(["-f", "%M"]).current_dir(&self.folder);
        for variable in [
            "OPENBLAS_NUM_THREADS",
            "OMP_NUM_THREADS",
            "RAYON_NUM_THREADS",
        ] {
            command.env(variable, &threads);
        }
        command
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE");
        command.envs(self.kernel.map(|kernel| ("OPENBLAS_CORETYPE", kernel)));
        let sdpa = [
            "sdpa",
            "-numThreads",
            &threads,
            "-p",
            "param.sdpa",
            "-o",
            "sdpa.out",
        ];
        match program {
            Program::Ours => command.arg(variable("ELLIPSOID_COMMAND")?).arg("sdp"),
            Program::Csdp => command.arg("csdp"),
            Program::CsdpAtDefaults => command
                .current_dir(self.folder.join("defaults"))
                .arg("csdp"),
            Program::Sdpa => command.args(sdpa).arg("-ds"),
            Program::SdpaWithErrors => command.args(sdpa).args(["-dimacs", "-ds"]),
        };
        command.arg(file).args(options);
        let (seconds, output) = best_time(budget, || command.output());
        let output = output?;
        let usage = String::from_utf8(output.stderr)?;
        let usage = usage.lines().last();
        let kibibytes = usage.ok_or("GNU time gave no report")?;
        let output = String::from_utf8(output.stdout)?;
        let verdicts = [
            "_infeasible",
            "Success: SDP is",
            "UNBD",
            "pINF_dFEAS",
            "pFEAS_dINF",
        ];
        Ok(Run {
            seconds,
            megabytes: kibibytes.parse::<f64>()? * 1024e-6,
            error: largest_error(&output),
            infeasible: verdicts.iter().any(|verdict| output.contains(verdict)),
            output,
        })
    }
}

/// SDPA gives each error a line; the others put all six on one.
fn largest_error(output: &str) -> Option<f64> {
    let lines = output
        .lines()
        .filter(|line| line.starts_with("DIMACS") || line.starts_with("err"));
    let words = lines.flat_map(|line| line.split('[').next().unwrap_or(line).split_whitespace());
    words
        .filter_map(|word| word.parse().ok())
        .map(f64::abs)
        .reduce(f64::max)
}

pub fn variable(name: &str) -> Outcome<String> {
    let missing = |_| format!("{name} is not set; run benchmarks/semidefinite/run").into();
    std::env::var(name).map_err(missing)
}
