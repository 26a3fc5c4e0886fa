//! Scripts, for the program: every command gets a response, and an error does not end the run.

use std::io::{self, Write};

use crate::budget::{Budget, Limits};
use crate::error::{Error, Position, Result};
pub use crate::script::Framer;
use crate::script::{Allowance, Client, Failure, Flow, Reply, Session, quoted};
use crate::syntax::smtlib::Expr;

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
        Self { session, position: Position::START, held: 0, exited: false, checks: 0 }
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
    pub fn run(&mut self, text: &str, out: &mut impl Write, notify: &mut impl FnMut(Notice)) -> io::Result<()> {
        let mut client = Console { out, notify, checks: &mut self.checks, written: Ok(()) };
        match self.session.drive(text, self.position, Allowance::PerCommand { held: &mut self.held }, &mut client) {
            Ok(Flow::Continue) => self.position = Position::of(text, text.len()).counted_from(self.position),
            Ok(Flow::Exit) => self.exited = true,
            Err(error) => _ = client.report(error, self.position),
        }
        client.written
    }
}

/// The response to a command that has failed with `message`.
pub fn error_response(message: &str) -> String {
    format!("(error {})", quoted(message))
}

/// The client that writes every response at once, an error too, and goes on.
struct Console<'a, W, N> {
    out: &'a mut W,
    notify: &'a mut N,
    checks: &'a mut usize,
    written: io::Result<()>,
}

impl<W: Write, N: FnMut(Notice)> Console<'_, W, N> {
    /// Writes a response. With nobody to read it, the script ends.
    fn write(&mut self, response: &str) -> Flow {
        self.written = self.out.write_all([response, "\n"].concat().as_bytes()).and_then(|()| self.out.flush());
        if self.written.is_ok() { Flow::Continue } else { Flow::Exit }
    }

    /// Reports the `error` of the command at `start`.
    fn report(&mut self, error: Error, start: Position) -> Flow {
        let position = error.position().unwrap_or(start);
        let error = error.relocate(|_| None);
        (self.notify)(Notice::Failed(&error));
        self.write(&error_response(&format!("{position}: {error}")))
    }
}

impl<W: Write, N: FnMut(Notice)> Client for Console<'_, W, N> {
    fn reply(&mut self, session: &mut Session, _: Expr<'_>, reply: Reply, _: &Budget) -> Result<Flow> {
        if let Reply::Verdict(_) = reply {
            *self.checks += 1;
            session.reason_unknown().inspect(|reason| (self.notify)(Notice::Unknown { reason, at_limit: false }));
        }
        Ok(reply.text().map_or(Flow::Continue, |text| self.write(text)))
    }

    fn recover(&mut self, session: &Session, Failure { error, command }: Failure<'_>) -> Result<Flow> {
        let is_check = matches!(command.name(), Some("check-sat" | "check-sat-assuming" | "check-sat-using"));
        *self.checks += usize::from(is_check);
        Ok(match (error, session.reason_unknown().filter(|_| is_check)) {
            (Error::Timeout | Error::Limit(_), Some(reason)) => {
                (self.notify)(Notice::Unknown { reason, at_limit: true });
                self.write("unknown")
            }
            (error, _) => self.report(error, command.start()),
        })
    }
}
