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

// Building the arguments of all commands would take a sixth of a short run.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Eliminate quantifiers from a formula over numbers, arrays and datatypes
    ///
    /// Given a script instead of a formula, it answers each get-qe, get-qe-disjunct and simplify, or else
    /// eliminates from the conjunction of the assertions.
    Qe(qe::Arguments),
    /// Decide a conjunction of equalities, disequalities, predicates and list literals
    Cc(cc::Arguments),
    /// Write a seeded random congruence problem
    Gen(generate::Arguments),
    /// Run an SMT-LIB script over numbers, functions, arrays and datatypes
    ///
    /// On standard input, each command is answered as it arrives. A bad command prints (error "line:column: cause"),
    /// changes nothing, and the script goes on. The limits apply to each command; a check that reaches one says
    /// unknown, and so does one that finds a model after an assertion or a declaration was dropped.
    Solve(solve::Arguments),
    /// Search for a refutation of TPTP cnf clauses, and print the SZS status
    Prove(prove::Arguments),
    /// Eliminate, draw congruence graphs, solve and prove in a browser
    ///
    /// It listens on 127.0.0.1 alone, until it is interrupted. The limits apply to each request.
    Ui(ui::Arguments),
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    // One move to the library's stack saves one for each recursion.
    let outcome = cooper::internal::deep(|| match command {
        Command::Qe(arguments) => qe::run(&arguments),
        Command::Cc(arguments) => cc::run(&arguments),
        Command::Gen(arguments) => generate::run(&arguments),
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Prove(arguments) => prove::run(&arguments),
        Command::Ui(arguments) => ui::run(&arguments),
    });
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
