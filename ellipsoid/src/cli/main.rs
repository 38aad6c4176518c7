//! The `ellipsoid` command. Each subcommand is a module with its `Arguments` and a `run`.

mod ball;
mod common;
mod monitor;
mod output;
mod quadratic;
mod sdp;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use ellipsoid::Status;

const EXIT_STATUSES: &str = "\
Exit status:
  0  an answer (a proof of infeasibility is one)
  1  the solve fell short; the best answer so far is printed with its bound
  2  bad input; the file, the line and the cause are on standard error";

/// Solves optimization problems from files, and proves how close each answer is.
#[derive(Parser)]
#[command(name = "ellipsoid", version, after_help = EXIT_STATUSES)]
enum Command {
    Ball(ball::Arguments),
    Sdp(sdp::Arguments),
    Maxcut(quadratic::maxcut::Arguments),
    Qp(quadratic::qp::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Ball(arguments) => ball::run(&arguments),
        Command::Sdp(arguments) => sdp::run(&arguments),
        Command::Maxcut(arguments) => quadratic::maxcut::run(&arguments),
        Command::Qp(arguments) => quadratic::qp::run(&arguments),
    };
    match outcome {
        Ok(
            Status::Optimal
            | Status::Feasible
            | Status::Infeasible
            | Status::Unbounded
            | Status::PrimalInfeasible
            | Status::DualInfeasible,
        ) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::from(1),
        Err(error) => {
            let message = output::printable(&error.to_string());
            // With standard error closed there is nowhere left to complain.
            let _ = writeln!(std::io::stderr(), "error: {message}");
            ExitCode::from(2)
        }
    }
}
