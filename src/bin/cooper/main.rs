//! The command line. It translates arguments and files, and holds no logic.

mod cc;
mod failure;
mod generate;
mod input;
mod limits;
mod prove;
mod qe;
mod solve;
mod ui;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Quantifier elimination, congruence closure, satisfiability and resolution.
#[derive(Parser)]
#[command(name = "cooper", version, after_help = EXIT_STATUS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str = "Exit status: 0 answered, 1 bad input, 2 bad usage, 3 a limit was reached.";

#[derive(Subcommand)]
enum Command {
    Qe(qe::Arguments),
    Cc(cc::Arguments),
    Gen(generate::Arguments),
    Solve(solve::Arguments),
    Prove(prove::Arguments),
    Ui(ui::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Qe(arguments) => qe::run(&arguments),
        Command::Cc(arguments) => cc::run(&arguments),
        Command::Gen(arguments) => generate::run(&arguments),
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Prove(arguments) => prove::run(&arguments),
        Command::Ui(arguments) => ui::run(&arguments),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
