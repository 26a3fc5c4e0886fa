//! `cooper solve`

use std::io::{self, BufRead, Write};
use std::mem::ManuallyDrop;
use std::time::Instant;

use cooper::internal::check_length;
use cooper::internal::solve::{Framer, Notice, Runner, error_response};

use crate::failure::{Failure, Status};
use crate::input::{Input, decode, unreadable, utf16_order};
use crate::limits::LimitFlags;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cooper solve -e '(declare-const x Int) (assert (< 6 (* 7 x) 8)) (check-sat) (get-model)'"
)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Write the number of checks, the time and the solver's statistics to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

/// A script that is being run, and the worst that has happened to it.
struct Script {
    /// The end of the process frees it faster.
    runner: ManuallyDrop<Runner>,
    status: Status,
    /// Whether to say on standard error why a check is `unknown`. A client on a pipe may never read that, or may
    /// take it for an answer.
    explains: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let start = Instant::now();
    let mut script = Script {
        runner: ManuallyDrop::new(Runner::new(arguments.limits.limits())),
        status: Status::Answered,
        explains: !arguments.input.is_stdin(),
    };
    if arguments.input.is_stdin() {
        script.converse().map_err(|failure| {
            failure.report_with(|message| {
                // With standard output closed, the status is all that can be said.
                let _ = writeln!(io::stdout(), "{}", error_response(message));
            })
        })?;
    } else {
        let source = arguments.input.read()?;
        source.warn_if_empty();
        script.run(&source.text)?;
    }
    if arguments.stats {
        writeln!(io::stderr(), "checks {}, time {:.3} ms", script.runner.checks, start.elapsed().as_secs_f64() * 1e3)?;
        script.runner.statistics().iter().try_for_each(|(name, count)| writeln!(io::stderr(), "{count:>10} {name}"))?;
    }
    if script.status == Status::Answered { Ok(()) } else { Err(Failure::silent(script.status)) }
}

impl Script {
    fn run(&mut self, text: &str) -> io::Result<()> {
        self.runner.run(text, &mut io::stdout().lock(), &mut |notice| match notice {
            Notice::Failed(error) => self.status = self.status.max(Status::of(error)),
            Notice::Unknown { reason, at_limit } => {
                if self.explains {
                    // The reason is also there for `get-info`, should standard error be closed.
                    let _ = writeln!(io::stderr(), "cooper: unknown: {reason}");
                }
                self.status = self.status.max(if at_limit { Status::Limit } else { Status::Answered });
            }
        })
    }

    /// Runs the commands of standard input as they are completed. UTF-16 is read to its end first.
    fn converse(&mut self) -> Result<(), Failure> {
        let (mut input, mut framer, mut pending) = (io::stdin().lock(), Framer::default(), Vec::new());
        let mut is_wide = None;
        while !self.runner.has_exited() {
            let arrived = match input.fill_buf() {
                Ok([]) => return Ok(self.run(&decode(pending))?),
                Ok(arrived) => arrived,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(unreadable("<stdin>", &error)),
            };
            let (old, length) = (pending.len(), arrived.len());
            pending.extend_from_slice(arrived);
            input.consume(length);
            check_length("input", pending.len())?;
            is_wide = is_wide.or_else(|| (pending.len() >= 2).then(|| utf16_order(&pending).is_some()));
            let complete =
                (old..pending.len()).fold(0, |end, at| if framer.ends_at(pending[at]) { at + 1 } else { end });
            if complete > 0 && is_wide == Some(false) {
                let rest = pending.split_off(complete);
                self.run(&decode(std::mem::replace(&mut pending, rest)))?;
            }
        }
        Ok(())
    }
}
