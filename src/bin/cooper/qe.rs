//! `cooper qe`

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use cooper::internal::Budget;
use cooper::internal::qe::{Answer, Job, Method, Style, check_variables};

use crate::failure::{Failure, Status, warn};
use crate::input::Input;
use crate::limits::LimitFlags;

const EXAMPLES: &str = "\
Examples:
  cooper qe -x x -e '(and (> x 5) (> y x))'             prints (>= y 7)
  cooper qe -e '(forall ((x Int)) (=> (> x y) (> x 3)))'  prints (>= y 3)
  cooper qe -x x --classic -e '(= y (+ (* 3 x) 1))'     prints (= (mod (- y 1) 3) 0)
  cooper qe -x x --steps -e '(< y (* 2 x) z)'           shows Cooper's procedure at work
  cooper qe -x x --witness -e '(< 5 x y)'               adds the witness ((x 6))
  cooper qe script.smt2                                 answers each get-qe, get-qe-disjunct and simplify";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Variables to eliminate, separated by spaces or commas
    #[arg(short = 'x', value_name = "VARS")]
    variables: Vec<String>,
    /// Use only and, or, not, comparisons and (= (mod t k) 0)
    #[arg(long)]
    classic: bool,
    /// Refuse a symbol that is not declared, and a name in -x that is neither declared nor used
    #[arg(long)]
    strict: bool,
    /// Leave a variable that is stuck under a read or a function under its quantifier
    #[arg(long, conflicts_with_all = ["cover", "steps"])]
    reduce: bool,
    /// Where a variable is stuck, give a weaker formula without it
    #[arg(long, conflicts_with = "steps")]
    cover: bool,
    /// Show the steps of Cooper's textbook procedure
    #[arg(long)]
    steps: bool,
    /// After each result, print a term for each variable at which the formula holds wherever the result does
    #[arg(long, conflicts_with_all = ["reduce", "cover"])]
    witness: bool,
    /// Write a quantifier-free script whose checks all answer unsat if the results are right
    #[arg(long, value_name = "FILE", conflicts_with_all = ["reduce", "cover"])]
    certificate: Option<PathBuf>,
    /// Write each result's size and time to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let variables = &arguments.variables.join(" ");
    check_variables(variables).map_err(|error| Failure::usage(format!("-x: {error}")))?;
    let style = if arguments.classic { Style::Classic } else { Style::Compact };
    let method = match arguments {
        Arguments { steps: true, .. } => Method::WithSteps,
        Arguments { reduce: true, .. } => Method::Reduce,
        Arguments { cover: true, .. } => Method::Cover,
        _ => Method::Engine,
    };
    let (witness, certificate) = (arguments.witness, arguments.certificate.is_some());
    let job = Job { variables, style, strict: arguments.strict, method, witness, certificate };
    let source = arguments.input.read()?;

    let (mut written, mut script, mut start) = (Ok(()), String::new(), Instant::now());
    let outcome = job.run(&source.text, &Budget::new(arguments.limits.limits()), |answer| {
        if arguments.stats {
            eprintln!("size {}, time {:.3} ms", answer.size, start.elapsed().as_secs_f64() * 1e3);
        }
        written = std::mem::replace(&mut written, Ok(())).and_then(|()| show(&answer, arguments.steps));
        script.extend(answer.certificate);
        start = Instant::now();
    });
    for name in outcome.map_err(|error| source.blame(&error))? {
        warn(&format!("-x: {name} does not occur in {}", source.name));
    }
    if let Some(path) = &arguments.certificate {
        std::fs::write(path, script)
            .map_err(|error| Failure::new(Status::BadInput, format!("cannot write {}: {error}", path.display())))?;
    }
    Ok(written?)
}

/// The steps are comments, so that the output is still the formula.
fn show(answer: &Answer, steps: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for step in &answer.steps {
        writeln!(out, "; {:21}{}", format!("{}:", step.title), step.text.replace(['\n', '\r'], " "))?;
    }
    if steps {
        writeln!(out, "; simplified result:")?;
    }
    std::iter::once(&answer.text).chain(&answer.witness).try_for_each(|line| writeln!(out, "{line}"))
}
