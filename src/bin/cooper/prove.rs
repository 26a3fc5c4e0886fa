//! `cooper prove`: resolution on TPTP clauses.

use std::cell::LazyCell;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use cooper::Error;
use cooper::internal::Budget;
use cooper::internal::prove::{self, Include, Loop, Reader, Scope, Search, Statistics, Status};
use indicatif::ProgressBar;

use crate::failure::Failure;
use crate::input::{Input, Source};
use crate::limits::LimitFlags;

/// Search for a refutation of TPTP cnf clauses, and print the SZS status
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
    let reader = read_with_includes(source, arguments.input.path(), &budget)?;
    prove::prove(reader, search, &budget).map_err(|error| Unanswered(Status::of(&error), error.into()))
}

/// A text that has been read, and its `include` statements that are not finished, the current one last.
struct OpenFile {
    source: Source,
    path: Option<PathBuf>,
    includes: Vec<Include>,
}

impl OpenFile {
    fn read(
        source: Source,
        path: Option<PathBuf>,
        scope: &Scope,
        reader: &mut Reader,
        budget: &Budget,
    ) -> Result<Self, Unanswered> {
        let mut includes = reader.read(&source.text, scope, budget).map_err(|e| Unanswered::in_source(&e, &source))?;
        includes.reverse();
        Ok(Self { source, path, includes })
    }

    fn fault(&self, include: &Include, why: &str) -> Unanswered {
        let error = Error::Unsupported(include.fault(&self.source.text, why));
        Unanswered(Status::InputError, self.source.blame(&error))
    }
}

fn read_with_includes(source: Source, path: Option<&Path>, budget: &Budget) -> Result<Reader, Unanswered> {
    let mut reader = Reader::default();
    let mut chain = vec![OpenFile::read(source, path.map(Path::to_owned), &Scope::default(), &mut reader, budget)?];
    while let Some(file) = chain.last() {
        if let Some(include) = file.includes.last() {
            let path = locate(include, &chain).map_err(|why| file.fault(include, why))?;
            let source = Source::open(&path).map_err(Unanswered::unreadable)?;
            budget.poll().map_err(|error| Unanswered::in_source(&error, &source))?;
            chain.push(OpenFile::read(source, Some(path), &include.scope, &mut reader, budget)?);
            continue;
        }
        chain.pop();
        if let Some(file) = chain.last_mut()
            && let Some(include) = file.includes.pop()
            && let Some(name) = include.missing()
        {
            return Err(file.fault(&include, &format!("it has no clause named {name}")));
        }
    }
    Ok(reader)
}

/// The file that the last of a `chain` of files includes: beside it or beside one before it, else in `$TPTP`.
fn locate(include: &Include, chain: &[OpenFile]) -> Result<PathBuf, &'static str> {
    let beside = chain.iter().rev().map(|file| file.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")));
    let library = std::env::var_os("TPTP").map(PathBuf::from);
    let mut candidates = beside.chain(library.as_deref()).map(|folder| folder.join(&include.path));
    let path = candidates.find(|path| path.is_file()).ok_or("there is no such file beside this one or in $TPTP")?;
    let identity = path.canonicalize().ok();
    let mut open = chain.iter().filter_map(|file| file.path.as_ref()?.canonicalize().ok());
    if open.any(|other| Some(other) == identity) { Err("it includes itself") } else { Ok(path) }
}
