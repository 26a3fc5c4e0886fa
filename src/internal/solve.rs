//! Scripts, for the program: every command gets a response, and an error does not end the run.

use std::io::{self, Write};

use crate::budget::{Budget, Limits};
use crate::error::{Error, Position, Result};
pub use crate::script::Framer;
use crate::script::{Flow, Session, quoted};
use crate::syntax::smtlib::Reader;

/// Runs a script that comes in pieces. The limits apply to each command.
pub struct Runner {
    session: Session,
    /// Where the text that has not been run starts.
    position: Position,
    /// The bytes that earlier commands have left in the session.
    held: usize,
    exited: bool,
    /// How many checks have been run.
    pub checks: usize,
}

/// Something for standard error or the exit status.
pub enum Notice<'a> {
    /// A command failed, and its response says so.
    Failed(&'a Error),
    /// A check answered `unknown` for this reason.
    Unknown { reason: &'a str, at_limit: bool },
}

impl Runner {
    /// A runner with nothing declared.
    pub fn new(limits: Limits) -> Self {
        let mut session = Session::default();
        session.options.limits = limits;
        Self { session, position: Position { line: 1, column: 1 }, held: 0, exited: false, checks: 0 }
    }

    /// Whether the script has said `(exit)`.
    pub fn has_exited(&self) -> bool {
        self.exited
    }

    /// What the solver has done, as counts with their names.
    pub fn statistics(&self) -> Vec<(&'static str, usize)> {
        self.session.statistics()
    }

    /// Runs the next piece, which ends between two commands, and writes each response as soon as it is known.
    pub fn run(&mut self, mut text: &str, out: &mut impl Write, notify: &mut impl FnMut(Notice)) -> io::Result<()> {
        while !text.is_empty() && !self.exited {
            let length = self.run_to_error(text, out, notify)?;
            if !self.exited {
                self.position = self.absolute(Position::of(text, length));
            }
            text = &text[length..];
        }
        Ok(())
    }

    /// Runs commands up to and including the first that fails. Returns the length of their text.
    fn run_to_error(&mut self, text: &str, out: &mut impl Write, notify: &mut impl FnMut(Notice)) -> io::Result<usize> {
        let (mut response, mut start) = (String::new(), 0);
        let outcome = Reader::new(text).and_then(|mut reader| {
            loop {
                start = reader.offset();
                let more = self.step(&mut reader, &mut response, notify)?;
                let written = if response.is_empty() { Ok(()) } else { respond(out, &response) };
                response.clear();
                if !more || written.is_err() {
                    return Ok(written);
                }
            }
        });
        let error = match outcome {
            Ok(written) => return written.map(|()| text.len()),
            Err(error) => error,
        };
        let (first, end) = extent(text, start);
        let name = text[first..].trim_start_matches('(');
        let name = &name[Reader::blank_length(name)..];
        let adds = ["assert", "declare-", "define-"].iter().any(|start| name.starts_with(start));
        if adds && matches!(error, Error::Timeout | Error::Limit(_)) {
            self.session.mark_incomplete();
        }
        let position = error.position().unwrap_or_else(|| Position::of(text, first));
        let error = error.relocate(|_| None);
        respond(out, &format!("(error {})\n", quoted(&format!("{}: {error}", self.absolute(position)))))?;
        notify(Notice::Failed(&error));
        Ok(end)
    }

    /// Runs the next command. Returns whether there may be more.
    fn step(&mut self, reader: &mut Reader, response: &mut String, notify: &mut impl FnMut(Notice)) -> Result<bool> {
        let budget = Budget::new(self.session.options.limits).holding(self.held);
        let Some(command) = reader.read(&budget)? else { return Ok(false) };
        let result = self.session.run(command, response, &budget);
        self.held = budget.held();
        let is_check = matches!(command.head(), Some("check-sat" | "check-sat-assuming"));
        self.checks += usize::from(is_check);
        match (result, self.session.reason_unknown().filter(|_| is_check)) {
            (Err(Error::Timeout | Error::Limit(_)), Some(reason)) => {
                response.push_str("unknown\n");
                notify(Notice::Unknown { reason, at_limit: true });
            }
            (Ok(_), Some(reason)) => notify(Notice::Unknown { reason, at_limit: false }),
            (result, _) => self.exited = result? == Flow::Exit,
        }
        Ok(!self.exited)
    }

    /// A position in the text that has not been run, as one in the whole script.
    fn absolute(&self, Position { line, column }: Position) -> Position {
        let start = self.position;
        Position { line: start.line + line - 1, column: if line == 1 { start.column + column - 1 } else { column } }
    }
}

fn respond(out: &mut impl Write, response: &str) -> io::Result<()> {
    out.write_all(response.as_bytes())?;
    out.flush()
}

/// Where the first command after `start` begins and ends, however malformed it is. Stray text ends at a command.
fn extent(text: &str, start: usize) -> (usize, usize) {
    let (first, mut framer) = (start + Reader::blank_length(&text[start..]), Framer::default());
    let rest = &text.as_bytes()[first..];
    let end = rest.iter().position(|&byte| framer.ends_at(byte)).map_or(rest.len(), |last| last + 1);
    let next_command =
        rest[..end].iter().position(|byte| b"(|\";".contains(byte)).filter(|&at| at > 0 && rest[at] == b'(');
    (first, first + next_command.unwrap_or(end))
}
