//! Runs the seeded problems, and reports on them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use ellipsoid::{Method, Variant};

use crate::judge::Case;
use crate::kinds::{self, Kind};

/// Under `Auto`, one answerable problem in this many may go unanswered.
const UNANSWERED_ONE_IN: usize = 100;
/// A few hundred cannot tell that share from twice as much, so they are held to this.
const SAMPLE_ONE_IN: usize = 50;

fn methods() -> [(&'static str, Method); 3] {
    [
        ("Auto", Method::Auto),
        ("RAlgorithm", Method::RAlgorithm),
        ("Ellipsoid", Method::Ellipsoid(Variant::new())),
    ]
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Answered,
    Unanswered,
    False,
}

struct Outcome {
    verdict: Verdict,
    /// The proof is limited to a region, though the problem is well posed or the summary is silent.
    is_local: bool,
    iterations: usize,
    /// What happened, in one line.
    line: String,
    summary: String,
}

fn attempt(case: &dyn Case, method: Method) -> Outcome {
    let failure = |line| Outcome {
        verdict: Verdict::False,
        is_local: false,
        iterations: 0,
        line,
        summary: String::new(),
    };
    let answer = match catch_unwind(AssertUnwindSafe(|| case.solve(method))) {
        Ok(Ok(answer)) => answer,
        Ok(Err(error)) => {
            return failure(format!(
                "FALSE error: {}",
                error.to_string().replace('\n', " ")
            ));
        }
        Err(_) => return failure("FALSE panic".to_string()),
    };
    let (verdict, what) = match case.judge(&answer) {
        _ if !answer.states_its_region() => {
            (Verdict::False, "FALSE no \"only within\"".to_string())
        }
        Err(fault) => (Verdict::False, format!("FALSE {fault}")),
        Ok(false) => (Verdict::Unanswered, "unanswered".to_string()),
        Ok(true) => (Verdict::Answered, "answered".to_string()),
    };
    let is_local = verdict == Verdict::Answered && answer.is_local() && case.is_well_posed();
    let remark = if is_local {
        ", LOCAL though well posed"
    } else {
        ""
    };
    let line = format!(
        "{what}{remark}: {:?} value {:e} bound {:e} truth {:?} tolerance {:.1e} radius {:.1e} cuts {}",
        answer.status,
        answer.value,
        answer.bound,
        case.truth(),
        answer.tolerance,
        answer.region.radius,
        answer.iterations
    );
    Outcome {
        verdict,
        is_local,
        iterations: answer.iterations,
        line,
        summary: format!("x = {:?}\n{}", answer.x, answer.summary),
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    run: usize,
    answerable: usize,
    /// Of the answerable ones.
    answered: usize,
    wrong: usize,
    local: usize,
    iterations: usize,
}

impl Tally {
    fn add(&mut self, record: &Record) {
        let verdict = record.outcome.verdict;
        self.run += 1;
        self.answerable += usize::from(record.is_answerable);
        self.answered += usize::from(record.is_answerable && verdict == Verdict::Answered);
        self.wrong += usize::from(verdict == Verdict::False);
        self.local += usize::from(record.outcome.is_local);
        self.iterations += record.outcome.iterations;
    }

    fn cells(&self) -> String {
        let mean = self.iterations / self.run.max(1);
        format!(
            " |{:6}{:6}/{:<6}{:5}{:6}{mean:7}",
            self.run, self.answered, self.answerable, self.wrong, self.local
        )
    }
}

struct Record {
    kind: &'static str,
    seed: u64,
    method: &'static str,
    label: String,
    is_answerable: bool,
    outcome: Outcome,
}

/// Solves every kind with every seed, on all cores.
fn solve_all(kinds: &[Kind], seeds: Range<u64>, methods: &[(&'static str, Method)]) -> Vec<Record> {
    let jobs: Vec<(&Kind, u64)> = kinds
        .iter()
        .flat_map(|kind| seeds.clone().map(move |seed| (kind, seed)))
        .collect();
    let next = AtomicUsize::new(0);
    let work = || {
        let mut records = vec![];
        while let Some(&(kind, seed)) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
            let case = kind.case(seed);
            let (label, is_answerable) = (case.label(), case.is_answerable());
            for &(name, method) in methods.iter().filter(|(_, method)| case.suits(*method)) {
                let outcome = attempt(&*case, method);
                records.push(Record {
                    kind: kind.name,
                    seed,
                    method: name,
                    label: label.clone(),
                    is_answerable,
                    outcome,
                });
            }
        }
        records
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut records: Vec<Record> = thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap())
            .collect()
    });
    records.sort_by_key(|record| (record.kind, record.seed));
    records
}

fn run(kinds: &[Kind], seeds: Range<u64>, methods: &[(&'static str, Method)], one_in: usize) {
    let is_single = seeds.clone().count() == 1;
    let records = solve_all(kinds, seeds.clone(), methods);
    assert!(!records.is_empty(), "no problem was chosen");
    if is_single {
        kinds
            .iter()
            .for_each(|kind| println!("{}: {:?}\n", kind.name, kind.case(seeds.start)));
    }
    let mut tallies: BTreeMap<(&str, &str), Tally> = BTreeMap::new();
    for record in &records {
        let Record {
            kind,
            seed,
            method,
            label,
            outcome,
            ..
        } = record;
        for row in [kind, "all"] {
            tallies.entry((row, method)).or_default().add(record);
        }
        let is_failure = match outcome.verdict {
            Verdict::Answered => false,
            Verdict::Unanswered => record.is_answerable && *method == "Auto",
            Verdict::False => true,
        };
        if is_failure || outcome.is_local || is_single {
            let hard = if record.is_answerable { "" } else { " hard" };
            println!("{kind} {seed} {method} [{label}{hard}] {}", outcome.line);
        }
        if is_single {
            println!("{}\n", outcome.summary);
        }
    }
    let tally = |row, method| tallies.get(&(row, method)).copied().unwrap_or_default();
    let across = |cell: &dyn Fn(&'static str) -> String| {
        methods
            .iter()
            .map(|(name, _)| cell(name))
            .collect::<String>()
    };
    println!("\n{:24}{}", "", across(&|name| format!(" | {name:36}")));
    println!(
        "{:24}{}",
        "kind",
        across(&|_| " |   run  answered   false local   cuts".to_string())
    );
    for row in kinds.iter().map(|kind| kind.name).chain(["all"]) {
        println!("{row:24}{}", across(&|name| tally(row, name).cells()));
    }
    for (name, _) in methods {
        assert_eq!(tally("all", name).wrong, 0, "false answers under {name}");
        let Tally {
            local, answerable, ..
        } = tally("all", name);
        assert!(
            local * UNANSWERED_ONE_IN <= answerable,
            "{local} needless regions under {name}"
        );
    }
    let Tally {
        answerable,
        answered,
        ..
    } = tally("all", "Auto");
    assert!(
        (answerable - answered) * one_in <= answerable,
        "Auto answered {answered} of {answerable}"
    );
}

#[test]
fn a_few_hundred_problems_have_no_false_answer() {
    run(&kinds::all(), 0..4, &methods(), SAMPLE_ONE_IN);
}

/// `STRESS_KIND` and `STRESS_METHOD` choose by a part of the name, and `STRESS_SEEDS` is `a..b` or
/// one seed. For one seed the data and the solutions are printed too.
#[test]
#[ignore = "takes minutes"]
fn twenty_thousand_problems_have_no_false_answer() {
    let is_chosen = |variable, name: &str| {
        let part = std::env::var(variable).unwrap_or_default();
        name.to_lowercase().contains(&part.to_lowercase())
    };
    let mut kinds = kinds::all();
    let seeds =
        std::env::var("STRESS_SEEDS").map_or(0..20_000_u64.div_ceil(kinds.len() as u64), |text| {
            let number = |text: &str| {
                text.parse::<u64>()
                    .expect("STRESS_SEEDS is a..b or one seed")
            };
            match text.split_once("..") {
                Some((first, end)) => number(first)..number(end),
                None => number(&text)..number(&text) + 1,
            }
        });
    kinds.retain(|kind| is_chosen("STRESS_KIND", kind.name));
    let methods: Vec<_> = methods()
        .into_iter()
        .filter(|(name, _)| is_chosen("STRESS_METHOD", name))
        .collect();
    run(&kinds, seeds, &methods, UNANSWERED_ONE_IN);
}
