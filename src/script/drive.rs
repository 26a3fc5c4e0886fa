//! The one loop that runs a script. What becomes of replies and errors is up to a [`Client`].

use super::{Framer, Reply, Session};
use crate::budget::{Budget, check_length};
use crate::error::{Error, Position, Result};
use crate::syntax::smtlib::{Expr, Reader};

/// Whether a script goes on after a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continue,
    Exit,
}

/// What the commands of a script may use.
pub enum Allowance<'a> {
    /// All of them share this budget, which no `set-option` can raise.
    Shared(&'a Budget),
    /// Each has the session's limits to itself. `held` is the bytes that earlier ones have left in the session.
    PerCommand { held: &'a mut usize },
}

/// A command that has failed, and has changed nothing.
pub struct Failure<'a> {
    pub error: Error,
    pub command: Place<'a>,
}

/// Where the reader stood before a command, which may be malformed. To find out more takes a pass over the text, which
/// a client that stops at a limit must not wait for.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    text: &'a str,
    /// Where `text` starts in the whole script.
    origin: Position,
    offset: usize,
}

impl<'a> Place<'a> {
    /// Where the command starts in the whole script.
    pub fn start(self) -> Position {
        self.position_of(self.first())
    }

    /// The name of the command. Stray text has none.
    pub fn name(self) -> Option<&'a str> {
        let inside = self.text[self.first()..].strip_prefix('(')?;
        inside[Reader::blank_length(inside)..].split(|c: char| c.is_whitespace() || "();".contains(c)).next()
    }

    /// Whether the command may be meant to rule out a model. One that is not known may be a misspelled `assert`, and
    /// stray text may be a part of one, unless it is just a parenthesis too many.
    fn may_constrain(self) -> bool {
        const HARMLESS_STARTS: [&str; 3] = ["get-", "set-", "check-sat"];
        const HARMLESS: [&str; 9] = ["push", "pop", "echo", "exit", "simplify", "apply", "eval", "display", "help"];
        match self.name() {
            Some(name) => !HARMLESS.contains(&name) && !HARMLESS_STARTS.iter().any(|start| name.starts_with(start)),
            None => !self.text[self.first()..].starts_with(')'),
        }
    }

    /// The text after the command, and where that starts. Stray text ends at the next command.
    fn rest(self) -> (&'a str, Position) {
        let (first, mut framer) = (self.first(), Framer::default());
        let bytes = &self.text.as_bytes()[first..];
        let length = bytes.iter().position(|&byte| framer.ends_at(byte)).map_or(bytes.len(), |last| last + 1);
        let next_command =
            bytes[..length].iter().position(|byte| b"(|\";".contains(byte)).filter(|&at| at > 0 && bytes[at] == b'(');
        let end = first + next_command.unwrap_or(length);
        (&self.text[end..], self.position_of(end))
    }

    fn first(self) -> usize {
        self.offset + Reader::blank_length(&self.text[self.offset..])
    }

    fn position_of(self, offset: usize) -> Position {
        Position::of(self.text, offset).counted_from(self.origin)
    }
}

/// Whoever runs a script.
pub trait Client {
    /// Runs `command`. A client may answer some in its own way, or pass over them.
    fn execute(&mut self, session: &mut Session, command: Expr<'_>, budget: &Budget) -> Result<Reply> {
        session.execute(command, budget)
    }

    /// Takes the reply to `command`.
    fn reply(&mut self, session: &mut Session, command: Expr<'_>, reply: Reply, budget: &Budget) -> Result<Flow>;

    /// Decides what a failure does to the script. By default it ends it.
    fn recover(&mut self, _session: &Session, failure: Failure<'_>) -> Result<Flow> {
        Err(failure.error)
    }
}

/// The client that collects what the commands print.
impl Client for String {
    fn reply(&mut self, _: &mut Session, _: Expr<'_>, reply: Reply, budget: &Budget) -> Result<Flow> {
        if let Some(text) = reply.text() {
            budget.copy(text.len())?;
            self.extend([text, "\n"]);
        }
        check_length("result", self.len()).map(|()| Flow::Continue)
    }
}

impl Session {
    /// Runs the commands of `script` up to the first error, and returns what they print.
    pub fn eval(&mut self, script: &str, budget: &Budget) -> Result<String> {
        let mut output = String::new();
        self.drive_all(script, budget, &mut output).map(|()| output)
    }

    /// Runs a whole `script` for `client`, under one budget.
    pub fn drive_all(&mut self, script: &str, budget: &Budget, client: &mut impl Client) -> Result<()> {
        self.drive(script, Position::START, Allowance::Shared(budget), client).map(drop)
    }

    /// Runs a piece of a script, which starts at `origin`. Returns `Flow::Exit` if it or `client` has asked to stop.
    pub fn drive(
        &mut self,
        mut script: &str,
        mut origin: Position,
        mut allowance: Allowance,
        client: &mut impl Client,
    ) -> Result<Flow> {
        // After a failure the rest is read as a text of its own, so that no line is counted twice for a position.
        let mut reader = Reader::new(script)?;
        loop {
            let command = Place { text: script, origin, offset: reader.offset() };
            let error = match self.step(&mut reader, &mut allowance, client) {
                Ok(Some(Flow::Continue)) => continue,
                Ok(flow) => return Ok(flow.unwrap_or(Flow::Continue)),
                Err(error) => error.relocate(|position| position.map(|position| position.counted_from(origin))),
            };
            if client.recover(self, Failure { error, command })? == Flow::Exit {
                return Ok(Flow::Exit);
            }
            if command.may_constrain() {
                self.note_dropped_command(command.start());
            }
            (script, origin) = command.rest();
            reader = Reader::new(script)?;
        }
    }

    /// Runs the next command, if there is one.
    fn step(
        &mut self,
        reader: &mut Reader,
        allowance: &mut Allowance,
        client: &mut impl Client,
    ) -> Result<Option<Flow>> {
        let limits = self.options.limits;
        let mut run = |budget: &Budget| {
            let Some(command) = reader.read(budget)? else { return Ok(None) };
            let reply = client.execute(self, command, budget)?;
            let flow = client.reply(self, command, reply, budget)?;
            Ok(Some(if command.head() == Some("exit") { Flow::Exit } else { flow }))
        };
        match allowance {
            Allowance::Shared(budget) => run(budget),
            Allowance::PerCommand { held } => {
                let budget = Budget::new(limits).holding(**held);
                let flow = run(&budget);
                **held = budget.held().saturating_sub(flow.as_ref().err().map_or(0, Error::bytes));
                flow
            }
        }
    }
}
