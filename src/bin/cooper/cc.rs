//! `cooper cc`: congruence closure.

use std::cell::OnceCell;
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use cooper::internal::Budget;
use cooper::internal::cc::{Algorithm, Answer, Session, report_json};
use indicatif::{ProgressBar, ProgressFinish};

use crate::failure::Failure;
use crate::input::Input;
use crate::limits::LimitFlags;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Print the verdict alone
    #[arg(long)]
    quiet: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Print the term graph before and after closure, for Graphviz
    #[arg(long, conflicts_with_all = ["quiet", "json"])]
    dot: bool,
    /// The engine; Nelson and Oppen's procedure; or that with path compression, union by rank and forbidden sets
    #[arg(long, value_name = "NAME", default_value = "fast", value_parser = one_of(&Algorithm::NAMED))]
    algorithm: Algorithm,
    /// Print sizes and times to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

/// A parser of the names in `choices`.
pub fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .try_map(|name| choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name"))
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let source = arguments.input.read()?;
    source.warn_if_empty();
    let budget = Budget::new(arguments.limits.limits());
    let start = Instant::now();
    let session = Session::read(&source.text, arguments.algorithm, &budget).map_err(|error| source.blame(&error))?;
    drop(source);
    // The process is about to end, which frees memory faster.
    let mut session = ManuallyDrop::new(session);
    let reading = start.elapsed();
    let answer = decide(&mut session, &budget)?;
    if arguments.stats {
        print_statistics(&session, reading, start.elapsed())?;
    }
    let output = match arguments {
        Arguments { dot: true, .. } => session.dot(&budget)?,
        Arguments { json: true, quiet: true, .. } => format!("{}\n", serde_json::json!({ "verdict": answer.name() })),
        Arguments { json: true, .. } => format!("{}\n", report_json(&mut session, &budget)?),
        Arguments { quiet: true, .. } => format!("{}\n", answer.name()),
        _ => session.report(&budget)?,
    };
    Ok(io::stdout().write_all(output.as_bytes())?)
}

/// The verdict. On a terminal, a long wait for it shows a progress bar.
fn decide(session: &mut Session, budget: &Budget) -> cooper::Result<Answer> {
    const PATIENCE: Duration = Duration::from_millis(300);
    if !io::stderr().is_terminal() {
        return session.answer(budget);
    }
    let (start, bar) = (Instant::now(), OnceCell::new());
    session.answer_with_progress(budget, &|done, nodes| {
        if start.elapsed() > PATIENCE {
            let new_bar = || ProgressBar::new(nodes as u64).with_finish(ProgressFinish::AndClear);
            bar.get_or_init(new_bar).set_position(done as u64);
        }
    })
}

fn print_statistics(session: &Session, reading: Duration, total: Duration) -> io::Result<()> {
    let mut stderr = io::stderr().lock();
    for (name, count) in session.statistics().named() {
        writeln!(stderr, "{name}: {count}")?;
    }
    let [total, reading, closure] = [total, reading, total - reading].map(|time| time.as_secs_f64() * 1e3);
    writeln!(stderr, "time: {total:.3} ms (reading {reading:.3}, closure {closure:.3})")
}
