//! Nonconvex quadratic problems on public data, and the max-cut bound beside CSDP.

mod csdp;
mod sets;
mod sparse;

use std::time::{Duration, Instant};

use ellipsoid::Status;
use ellipsoid::quadratic::{Solution, Solver, max_cut};
use ellipsoid_benchmarks::best_time;
use sets::instances;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;
type Table = fn() -> Outcome<()>;

const TABLES: [(&str, Table); 7] = [
    ("csdp", beside_csdp),
    ("gset", gset),
    ("sparse", sparse::table),
    ("boxqp", boxqp),
    ("regularization", regularization),
    ("biqmac", biq_mac),
    ("qcqp", qcqp),
];

/// The columns of [`Tally::print`].
const TALLY: &str =
    "instances|optimum found|proved optimal|median gap|worst gap|median seconds|worst seconds";

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|a| a != "--bench")
        .collect();
    if let [flag, kind, nodes] = &arguments[..]
        && flag == sparse::CHILD
    {
        return sparse::row(kind, nodes.parse()?);
    }
    let is_wanted = |name| arguments.is_empty() || arguments.iter().any(|a| a == name);
    TABLES
        .iter()
        .filter(|table| is_wanted(table.0))
        .try_for_each(|table| table.1())
}

fn header(title: &str, columns: &str) {
    println!("\n### {title}\n\n| {} |", columns.replace('|', " | "));
    println!("|{}", "---|".repeat(columns.split('|').count()));
}

fn timed<T>(solver: Solver<'_, T>) -> Outcome<(f64, Solution<T>)> {
    let begun = Instant::now();
    let solution = solver.solve()?;
    Ok((begun.elapsed().as_secs_f64(), solution))
}

fn percent_gap<T>(solution: &Solution<T>) -> f64 {
    100.0 * solution.gap() / solution.value.abs()
}

/// The median and the largest.
fn middle_and_worst(mut numbers: Vec<f64>) -> (f64, f64) {
    numbers.sort_by(f64::total_cmp);
    let last = numbers.len() - 1;
    (
        (numbers[last / 2] + numbers[last.div_ceil(2)]) / 2.0,
        numbers[last],
    )
}

/// The results on a set of maximizations whose optima are known.
#[derive(Default)]
struct Tally {
    found: usize,
    proved: usize,
    gaps: Vec<f64>,
    seconds: Vec<f64>,
}

impl Tally {
    fn add<T>(&mut self, solver: Solver<'_, T>, optimum: f64) -> Outcome<()> {
        let (seconds, best) = timed(solver)?;
        // The published optima have nine digits.
        let least = optimum * (1.0 - 1e-8);
        if best.bound < least {
            return Err(format!("the bound is below the optimum {optimum}:\n{best}").into());
        }
        self.found += usize::from(best.value >= least);
        self.proved += usize::from(best.status == Status::Optimal);
        self.gaps.push(percent_gap(&best));
        self.seconds.push(seconds);
        Ok(())
    }

    fn print(self, label: &str) {
        let (count, found, proved) = (self.gaps.len(), self.found, self.proved);
        let ((gap, worst_gap), (time, worst_time)) =
            (middle_and_worst(self.gaps), middle_and_worst(self.seconds));
        println!(
            "| {label} | {count} | {found} | {proved} | {gap:.4}% | {worst_gap:.4}% | {time:.2} | {worst_time:.2} |"
        );
    }
}

fn beside_csdp() -> Outcome<()> {
    header(
        "The max-cut bound beside CSDP",
        "graph|our seconds|our error|CSDP's seconds|CSDP's error|CSDP's kernel|CSDP ÷ ours",
    );
    for instance in instances("maxcut", "gset/")? {
        let solve = || -> Outcome<_> { Ok(max_cut(&instance.graph()?).starts(0).solve()?) };
        let (seconds, ours) = best_time(Duration::from_millis(500), solve);
        let peer = csdp::fastest(&instance.graph()?)?;
        let exact = instance.reference("sdp_bound")?;
        println!(
            "| {} | {seconds:.4} | {:.1e} | {:.2} | {:.1e} | {} | {:.0} |",
            instance.name,
            ours?.bound / exact - 1.0,
            peer.seconds,
            peer.bound / exact - 1.0,
            peer.kernel,
            peer.seconds / seconds,
        );
    }
    Ok(())
}

fn gset() -> Outcome<()> {
    header(
        "Cuts of the Gset",
        "graph|cut|best known|shortfall|bound|seconds",
    );
    for instance in instances("maxcut", "gset/")? {
        let (seconds, best) = timed(max_cut(&instance.graph()?))?;
        let (name, known) = (&instance.name, instance.reference("best_cut")?);
        let shortfall = 100.0 * (1.0 - best.value / known);
        println!(
            "| {name} | {} | {known} | {shortfall:.2}% | {:.2} | {seconds:.2} |",
            best.value, best.bound
        );
    }
    Ok(())
}

fn boxqp() -> Outcome<()> {
    header("BoxQP", &format!("settings|{TALLY}"));
    for (label, cuts) in [("default", true), ("without cuts", false)] {
        let mut tally = Tally::default();
        for instance in instances("boxqp", "")? {
            tally.add(
                instance.model()?.solver().cuts(cuts),
                instance.reference("optimum")?,
            )?;
        }
        tally.print(label);
    }
    Ok(())
}

fn regularization() -> Outcome<()> {
    header(
        "Exact quadratic regularization on BoxQP",
        "relaxation|instances|bounds tighter by 1e-6|bounds looser by 1e-6|largest relative change",
    );
    for (label, cuts, prefix) in [
        ("without cuts", false, ""),
        ("with cuts, n = 30", true, "spar030"),
    ] {
        let mut changes = Vec::new();
        for instance in instances("boxqp", prefix)? {
            let model = instance.model()?;
            let bound = |on| {
                model
                    .solver()
                    .cuts(cuts)
                    .regularization(on)
                    .solve()
                    .map(|best| best.bound)
            };
            changes.push(bound(true)? / bound(false)? - 1.0);
        }
        let count = |sign: f64| {
            changes
                .iter()
                .filter(|&change| sign * change > 1e-6)
                .count()
        };
        let largest = changes
            .iter()
            .fold(0.0, |largest, change| change.abs().max(largest));
        println!(
            "| {label} | {} | {} | {} | {largest:.1e} |",
            changes.len(),
            count(-1.0),
            count(1.0)
        );
    }
    Ok(())
}

fn biq_mac() -> Outcome<()> {
    header("Biq Mac", &format!("settings|{TALLY}"));
    for (label, cuts) in [("default", true), ("without cuts", false)] {
        let mut tally = Tally::default();
        for instance in instances("maxcut", "biqmac/")? {
            tally.add(
                max_cut(&instance.graph()?).cuts(cuts),
                instance.reference("best_cut")?,
            )?;
        }
        tally.print(label);
    }
    Ok(())
}

fn qcqp() -> Outcome<()> {
    header(
        "QPLIB and LP files",
        "file|status|value|best known|bound|gap|seconds",
    );
    for instance in instances("qcqp", "")? {
        let (name, known) = (&instance.name, instance.reference("best_known")?);
        match instance.model() {
            Ok(model) => {
                let (seconds, best) = timed(model.solver())?;
                let (status, value, bound, gap) =
                    (best.status, best.value, best.bound, percent_gap(&best));
                println!(
                    "| {name} | {status} | {value:.8} | {known:.8} | {bound:.8} | {gap:.4}% | {seconds:.2} |"
                );
            }
            Err(error) => println!("| {name} | refused: {error} | | {known:.8} | | | |"),
        }
    }
    Ok(())
}
