//! Running commands.

use super::{Options, Session};
use crate::budget::{Budget, check_length};
use crate::error::{Error, Result};
use crate::syntax::smtlib::{Dialect, Expr, Kind, Reader};

/// Whether a script goes on after a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continue,
    Exit,
}

impl Session {
    /// Runs the commands of `script` up to the first error, and returns what they print.
    pub fn eval(&mut self, script: &str, budget: &Budget) -> Result<String> {
        let (mut reader, mut out) = (Reader::new(script)?, String::new());
        while let Some(command) = reader.read(budget)? {
            if self.run(command, &mut out, budget)? == Flow::Exit {
                break;
            }
            check_length("result", out.len())?;
        }
        Ok(out)
    }

    /// Runs one command, and appends the lines that it prints to `out`. If it fails, nothing changes.
    pub fn run(&mut self, command: Expr<'_>, out: &mut String, budget: &Budget) -> Result<Flow> {
        let name = command.head().ok_or_else(|| command.expected("a command"))?;
        match name {
            "exit" => return command.operands::<0>("(exit)").map(|_| Flow::Exit),
            "reset" => {
                command.operands::<0>("(reset)")?;
                *self = Self { options: self.options, ..Self::default() };
            }
            "set-logic" => command.operands::<1>("(set-logic name)")?[0].expect_name().map(drop)?,
            "set-info" => attribute(command).map(drop)?,
            "set-option" => self.set_option(command)?,
            "echo" => match command.operands("(echo string)")? {
                [text] if text.kind() == Kind::String => out.extend([text.text(), "\n"]),
                [other] => return Err(other.expected("a string")),
            },
            "get-qe" => out.extend([&self.get_qe(command, budget)?, "\n"]),
            _ => self.atomically(|session| session.extend(name, command, budget))?,
        }
        Ok(Flow::Continue)
    }

    /// The commands that add a name or an assertion.
    fn extend(&mut self, name: &str, command: Expr<'_>, budget: &Budget) -> Result<()> {
        let mut elaborator = self.elaborator(Dialect::Script, budget);
        match name {
            "declare-const" => {
                let [name, sort] = command.operands("(declare-const name sort)")?;
                let sort = elaborator.sort(sort)?;
                elaborator.declare(name, &[], sort)
            }
            "declare-fun" => {
                let [name, parameters, result] = command.operands("(declare-fun name (sort ...) sort)")?;
                let parameters = parameters.expect_list("sorts")?.map(|sort| elaborator.sort(sort));
                let (parameters, result) = (parameters.collect::<Result<Vec<_>>>()?, elaborator.sort(result)?);
                elaborator.declare(name, &parameters, result)
            }
            "define-fun" => {
                let [name, parameters, result, body] =
                    command.operands("(define-fun name ((name sort) ...) sort term)")?;
                let result = elaborator.sort(result)?;
                elaborator.define(name, parameters, result, body)
            }
            "assert" => {
                let [formula] = command.operands("(assert formula)")?;
                let formula = elaborator.read_formula(formula)?;
                self.assertions.push(formula);
                Ok(())
            }
            _ => Err(Error::Unsupported(command.cause(format!("unsupported command {}", crate::error::excerpt(name))))),
        }
    }

    /// Sets one of the context's own options. Those of other solvers are accepted and have no effect.
    fn set_option(&mut self, command: Expr<'_>) -> Result<()> {
        let (name, value) = attribute(command)?;
        if !Options::NAMES.contains(&name) {
            return Ok(());
        }
        let value = value.ok_or_else(|| command.expected("(set-option :name value)"))?;
        let text = value.string().unwrap_or_else(|| value.text().into());
        self.options.set(name, &text).map_err(|error| Error::Syntax(value.cause(error.to_string())))
    }
}

/// The keyword of `(command :keyword value)`, without its colon, and the value if there is one.
fn attribute(command: Expr<'_>) -> Result<(&str, Option<Expr<'_>>)> {
    let mut parts = command.elements().skip(1);
    match (parts.next(), parts.next(), parts.next()) {
        (Some(keyword), value, None) if keyword.kind() == Kind::Keyword => Ok((&keyword.text()[1..], value)),
        _ => Err(command.expected("a keyword and its value")),
    }
}
