//! How a command fails: a message on standard error, and an exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use cooper::{Error, Position};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Answered = 0,
    BadInput = 1,
    BadUsage = 2,
    Limit = 3,
}

impl Status {
    pub fn of(error: &Error) -> Self {
        match error {
            Error::Limit(_) | Error::Timeout | Error::Interrupted => Self::Limit,
            _ => Self::BadInput,
        }
    }
}

pub struct Failure {
    status: Status,
    message: Option<String>,
}

impl Failure {
    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: Some(message.into()) }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Status::BadUsage, message)
    }

    /// A failure that the command's output has already explained.
    pub fn silent(status: Status) -> Self {
        Self { status, message: None }
    }

    /// An error about `text`, read from `origin`, with the line at fault and a caret.
    pub fn in_text(error: &Error, origin: &str, text: &str) -> Self {
        let message = match error.position() {
            Some(position) => format!("{origin}:{error}\n{}", caret(text, position)),
            None => error.to_string(),
        };
        Self::new(Status::of(error), message)
    }

    /// Hands the message to `tell` in place of standard error. What is left is the status.
    pub fn report_with(self, tell: impl FnOnce(&str)) -> Self {
        if let Some(message) = &self.message {
            tell(message);
        }
        Self::silent(self.status)
    }

    pub fn report(self) -> ExitCode {
        if let Some(message) = self.message {
            // With standard error closed, the status is all that can be said.
            let _ = writeln!(io::stderr(), "cooper: {message}");
        }
        ExitCode::from(self.status as u8)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(Status::of(&error), error.to_string())
    }
}

/// A failure to write the output. A reader that has gone away has all that it wanted.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::silent(Status::Answered),
            _ => Self::new(Status::BadInput, format!("cannot write the output: {error}")),
        }
    }
}

/// Tells of something that is probably a mistake, yet does not stop the command.
pub fn warn(message: &str) {
    // With standard error closed, the answer still matters.
    let _ = writeln!(io::stderr(), "cooper: warning: {message}");
}

/// The part of a line around `position`, above a caret.
fn caret(text: &str, position: Position) -> String {
    const MARGIN: usize = 60;
    let line = text.lines().flat_map(|line| line.split('\r')).nth(position.line - 1).unwrap_or("");
    let skipped = (position.column - 1).saturating_sub(MARGIN);
    let shown: String =
        line.chars().skip(skipped).take(2 * MARGIN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("  {shown}\n  {:>width$}", "^", width = position.column - skipped)
}
