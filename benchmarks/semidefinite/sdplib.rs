//! The tables for SDPLIB.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use crate::Outcome;
use crate::programs::{Bench, Program, Run, variable};

const TOO_SLOW: [&str; 5] = ["maxG32", "maxG51", "qpG11", "qpG51", "thetaG11"];
/// Times are compared where CSDP takes more seconds than this, at its defaults on one thread.
const TIMED_FROM: f64 = 0.1;
const REPEAT_FOR: Duration = Duration::from_millis(600);

struct Instance {
    name: String,
    constraints: String,
    order: String,
    published: String,
    file: PathBuf,
}

fn instances() -> Outcome<Vec<Instance>> {
    let folder = PathBuf::from(variable("ELLIPSOID_DATA")?).join("sdplib");
    let instance = |row: &str| match row.split(',').collect::<Vec<_>>()[..] {
        [name, constraints, order, published, ..] if !TOO_SLOW.contains(&name) => Some(Instance {
            name: name.into(),
            constraints: constraints.into(),
            order: order.into(),
            published: published.into(),
            file: folder.join(format!("{name}.dat-s")),
        }),
        _ => None,
    };
    let table = fs::read_to_string(folder.join("reference.csv"))?;
    Ok(table.lines().skip(1).filter_map(instance).collect())
}

fn find<'a>(instances: &'a [Instance], name: &str) -> Outcome<&'a Instance> {
    let found = instances.iter().find(|instance| instance.name == name);
    found.ok_or_else(|| format!("reference.csv does not list {name}").into())
}

fn accuracy(run: &Run) -> String {
    match run.error {
        _ if run.infeasible => "infeasible".into(),
        Some(error) => format!("{error:.0e}"),
        None => "none".into(),
    }
}

pub fn interior_point() -> Outcome<()> {
    let (instances, mut bench) = (instances()?, Bench::new()?);
    bench.choose_kernel(&find(&instances, "mcp500-1")?.file)?;
    println!(
        "OpenBLAS kernel: {}\n",
        bench.kernel.unwrap_or("its own choice")
    );
    let timed = verdicts(&bench, &instances)?;
    let cores = std::thread::available_parallelism()?.get();
    for threads in [1].into_iter().chain((cores > 1).then_some(cores)) {
        bench.threads = threads;
        times(&bench, &timed)?;
    }
    Ok(())
}

/// Prints how each program ends at its defaults, and returns the instances worth timing.
fn verdicts<'a>(bench: &Bench, instances: &'a [Instance]) -> Outcome<Vec<&'a Instance>> {
    println!("### Verdicts\n");
    println!("| Instance | Published | Ours | Error | CSDP error | SDPA error | Seconds | CSDP |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let (mut clean, mut timed, mut memory) = ([0; 3], Vec::new(), (0.0, ""));
    for instance in instances {
        let once = |program| bench.run(program, &instance.file, &[], Duration::ZERO);
        let (ours, csdp) = (once(Program::Ours)?, once(Program::CsdpAtDefaults)?);
        let sdpa = once(Program::SdpaWithErrors)?;
        let verdicts = [&ours, &csdp, &sdpa].map(Run::is_clean);
        (clean.iter_mut().zip(verdicts)).for_each(|(count, is)| *count += usize::from(is));
        if verdicts.contains(&false) {
            let [error, csdp_error, sdpa_error] = [&ours, &csdp, &sdpa].map(accuracy);
            println!(
                "| {} | {} | {} | {error} | {csdp_error} | {sdpa_error} | {:.3} | {:.3} |",
                instance.name,
                instance.published,
                ours.field("primal objective"),
                ours.seconds,
                csdp.seconds,
            );
        }
        if ours.megabytes / csdp.megabytes > memory.0 {
            memory = (ours.megabytes / csdp.megabytes, &instance.name);
        }
        timed.extend((csdp.seconds > TIMED_FROM).then_some(instance));
    }
    let ([ours, csdp, sdpa], count) = (clean, instances.len());
    println!("\nClean verdicts of {count}: ours {ours}, CSDP {csdp}, SDPA {sdpa}.");
    println!(
        "Peak memory is at most {:.2} times CSDP's, on {}.\n",
        memory.0, memory.1
    );
    Ok(timed)
}

fn times(bench: &Bench, instances: &[&Instance]) -> Outcome<()> {
    println!("### Seconds, threads: {}\n", bench.threads);
    println!(
        "| Instance | m | Order | Ours | CSDP | SDPA | Ratio | Error | CSDP error | MB | CSDP MB |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut logarithms = 0.0;
    for instance in instances {
        let best = |program| bench.run(program, &instance.file, &[], REPEAT_FOR);
        let (ours, csdp, sdpa) = (
            best(Program::Ours)?,
            best(Program::Csdp)?,
            best(Program::Sdpa)?,
        );
        let ratio = ours.seconds / csdp.seconds.min(sdpa.seconds);
        logarithms += ratio.ln();
        println!(
            "| {} | {} | {} | {:.3} | {:.3} | {:.3} | {ratio:.2} | {} | {} | {:.0} | {:.0} |",
            instance.name,
            instance.constraints,
            instance.order,
            ours.seconds,
            csdp.seconds,
            sdpa.seconds,
            accuracy(&ours),
            accuracy(&csdp),
            ours.megabytes,
            csdp.megabytes,
        );
    }
    let mean = (logarithms / instances.len() as f64).exp();
    println!("\nGeometric mean of the ratio to the faster peer: {mean:.2}.\n");
    Ok(())
}

pub fn simplex() -> Outcome<()> {
    let (instances, bench) = (instances()?, Bench::new()?);
    println!("### The simplex method\n");
    println!(
        "| Instance | m | Order | Status | Objective | Published | Error | Rounds | Seconds | Interior point |"
    );
    println!("|---|--:|--:|---|--:|--:|--:|--:|--:|--:|");
    let names =
        "truss1 truss4 truss3 truss2 hinf1 hinf9 control1 control2 infp1 infd1 theta1 mcp100";
    for name in names.split(' ') {
        let instance = find(&instances, name)?;
        let run = |options| bench.run(Program::Ours, &instance.file, options, REPEAT_FOR / 4);
        let (simplex, interior) = (
            run(&["--method", "simplex", "--time-limit", "15"])?,
            run(&[])?,
        );
        println!(
            "| {name} | {} | {} | {} | {} | {} | {} | {} | {:.3} | {:.3} |",
            instance.constraints,
            instance.order,
            simplex.field("status"),
            simplex.field("dual objective"),
            instance.published,
            accuracy(&simplex),
            simplex.field("iterations"),
            simplex.seconds,
            interior.seconds,
        );
    }
    println!();
    Ok(())
}
