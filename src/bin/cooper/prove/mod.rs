//! `cooper prove`: resolution on TPTP clauses.

mod includes;

use std::cell::LazyCell;
use std::io::{self, IsTerminal, Write};

use cooper::Error;
use cooper::internal::Budget;
use cooper::internal::prove::{self, Loop, Search, Statistics, Status};
use indicatif::ProgressBar;

use crate::failure::{Failure, warn};
use crate::input::{Input, Source};
use crate::limits::LimitFlags;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The form of the given-clause loop [default: each strategy's own]
    #[arg(long = "loop", value_name = "FORM")]
    form: Option<Form>,
    /// Count the clauses generated, kept and removed, on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// Keep all clauses reduced
    Otter,
    /// Keep only the active clauses reduced
    Discount,
}

/// Why there is no answer: the status for standard output, and the explanation.
struct Unanswered(Status, Failure);

impl Unanswered {
    fn in_source(error: &Error, source: &Source) -> Self {
        Self(Status::of(error), source.blame(error))
    }

    fn unreadable(failure: Failure) -> Self {
        Self(Status::InputError, failure)
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let spinner = LazyCell::new(ProgressBar::new_spinner);
    let show =
        |counts: &Statistics| spinner.set_message(format!("{} clauses given, {} kept", counts.given, counts.kept));
    let form = arguments.form.map(|form| match form {
        Form::Otter => Loop::Otter,
        Form::Discount => Loop::Discount,
    });
    let mut search = Search { form, progress: io::stderr().is_terminal().then_some(&show), ..Search::default() };
    let answer = answer(arguments, &mut search);
    if search.progress.is_some() {
        spinner.finish_and_clear();
    }
    if arguments.stats {
        search.statistics.rows().iter().try_for_each(|(name, count)| writeln!(io::stderr(), "{count:>10} {name}"))?;
    }
    match answer {
        Ok(report) => Ok(io::stdout().write_all(report.as_bytes())?),
        Err(Unanswered(status, failure)) => {
            // The failure says more than an error in writing its status would.
            let _ = writeln!(io::stdout(), "{status}");
            Err(failure)
        }
    }
}

fn answer(arguments: &Arguments, search: &mut Search<'_>) -> Result<String, Unanswered> {
    let source = arguments.input.read().map_err(Unanswered::unreadable)?;
    let budget = Budget::new(arguments.limits.limits());
    let name = source.name.clone();
    let reader = includes::read_with_includes(source, arguments.input.path(), &budget)?;
    if !reader.has_clauses() {
        warn(&format!("{name} is empty: it has no clause"));
    }
    prove::prove(reader, search, &budget).map_err(|error| Unanswered(Status::of(&error), error.into()))
}
