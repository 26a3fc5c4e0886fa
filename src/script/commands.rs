//! Running commands.

use super::answer::out_of_turn;
use super::{Options, Session};
use crate::budget::{Budget, check_length};
use crate::error::{Error, Result};
use crate::syntax::smtlib::{Dialect, Expr, Kind, Reader};
use crate::term::Value;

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
        let response = match name {
            "check-sat" => {
                command.operands::<0>("(check-sat)")?;
                self.check_sat(&[], budget)?.into()
            }
            "check-sat-assuming" => {
                let [assumptions] = command.operands("(check-sat-assuming (formula ...))")?;
                self.check_sat(&assumptions.expect_list("assumptions")?.collect::<Vec<_>>(), budget)?.into()
            }
            "get-model" => self.get_model(command, budget)?,
            "get-value" => self.get_value(command, budget)?,
            "get-unsat-core" => self.get_unsat_core(command, budget)?,
            "get-unsat-assumptions" => self.get_unsat_assumptions(command, budget)?,
            "get-info" => self.get_info(command)?,
            "get-option" | "get-assertions" | "get-assignment" => "unsupported".into(),
            "get-qe" => self.get_qe(command, budget)?,
            "get-qe-disjunct" => self.get_qe_disjunct(command, budget)?,
            "simplify" => self.simplify_command(command, budget)?,
            "echo" => match command.operands("(echo string)")? {
                [text] if text.kind() == Kind::String => budget.copy(text.text().len()).map(|()| text.text().into())?,
                [other] => return Err(other.expected("a string")),
            },
            _ => {
                self.perform(name, command, budget)?;
                out.extend(self.options.print_success.then_some("success\n"));
                return Ok(if name == "exit" { Flow::Exit } else { Flow::Continue });
            }
        };
        budget.copy(response.len())?;
        out.extend([&response, "\n"]);
        Ok(Flow::Continue)
    }

    /// The commands that have no response of their own.
    fn perform(&mut self, name: &str, command: Expr<'_>, budget: &Budget) -> Result<()> {
        match name {
            "exit" => command.operands::<0>("(exit)").map(drop),
            "reset" | "reset-assertions" => {
                command.operands::<0>(&format!("({name})"))?;
                let options = self.options;
                *self = Self::default();
                self.options = options;
                Ok(())
            }
            "set-logic" => command.operands::<1>("(set-logic name)")?[0].expect_name().map(drop),
            "set-info" => attribute(command).map(drop),
            "set-option" => self.set_option(command),
            "push" | "pop" => self.push_or_pop(name, command),
            // A short command never polls, yet many of them fill the memory.
            _ => budget.reserve(0).and_then(|()| self.atomically(|session| session.extend(name, command, budget))),
        }
    }

    fn push_or_pop(&mut self, name: &str, command: Expr<'_>) -> Result<()> {
        let shape = if name == "push" { "(push levels)" } else { "(pop levels)" };
        let (levels, open) = (count(command, 1, shape)?.unwrap_or(1), self.depth());
        let depth = if name == "push" { open.checked_add(levels) } else { open.checked_sub(levels) };
        let refusal = || Error::Syntax(command.cause(format!("cannot {name} {levels} with {open} levels pushed")));
        self.set_depth(depth.ok_or_else(refusal)?);
        Ok(())
    }

    fn get_info(&self, command: Expr<'_>) -> Result<String> {
        let (keyword, None) = attribute(command)? else { return Err(command.expected("(get-info :keyword)")) };
        let value = match keyword {
            "name" => quoted(env!("CARGO_PKG_NAME")),
            "version" => quoted(env!("CARGO_PKG_VERSION")),
            "authors" => quoted("the Cooper project"),
            "error-behavior" => "continued-execution".into(),
            "assertion-stack-levels" => self.depth().to_string(),
            "reason-unknown" => quoted(self.reason_unknown().ok_or_else(|| out_of_turn(command, "unknown"))?),
            "all-statistics" => {
                let counts: Vec<_> = self.statistics().iter().map(|(name, count)| format!(":{name} {count}")).collect();
                return Ok(format!("({})", counts.join(" ")));
            }
            _ => return Ok("unsupported".into()),
        };
        Ok(format!("(:{keyword} {value})"))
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
                elaborator.define(name, Some(parameters), result, body)
            }
            "define-const" => {
                let [name, sort, body] = command.operands("(define-const name sort term)")?;
                let sort = elaborator.sort(sort)?;
                elaborator.define(name, None, sort, body)
            }
            "declare-sort" => {
                const SHAPE: &str = "(declare-sort name arity)";
                let name = command.elements().nth(1).ok_or_else(|| command.expected(SHAPE))?;
                elaborator.declare_sort(name, count(command, 2, SHAPE)?.unwrap_or(0))
            }
            "define-sort" => {
                let [name, parameters, body] = command.operands("(define-sort name (name ...) sort)")?;
                elaborator.define_sort(name, parameters, body)
            }
            "assert" => {
                let [formula] = command.operands("(assert formula)")?;
                let formula = elaborator.read_formula(formula)?;
                let name = elaborator.named.pop().filter(|(_, named)| *named == Value::Bool(formula));
                self.assert(formula, name.map(|(name, _)| name));
                Ok(())
            }
            _ => Err(Error::Unsupported(command.cause(format!("unsupported command {}", crate::error::excerpt(name))))),
        }
    }

    /// Sets one of the context's own options. Those of other solvers are accepted and have no effect.
    fn set_option(&mut self, command: Expr<'_>) -> Result<()> {
        let (name, value) = attribute(command)?;
        let flag = || match value.and_then(Expr::name) {
            Some(word @ ("true" | "false")) => Ok(word == "true"),
            _ => Err(value.unwrap_or(command).expected("true or false")),
        };
        if name == "print-success" {
            self.options.print_success = flag()?;
        }
        if name == "global-declarations" && flag()? {
            return Err(command.unsupported("unsupported option"));
        }
        if !Options::NAMES.contains(&name) {
            return Ok(());
        }
        let value = value.ok_or_else(|| command.expected("(set-option :name value)"))?;
        self.options
            .set(name, value.text().trim_matches('"'))
            .map_err(|error| Error::Syntax(value.cause(error.to_string())))
    }
}

/// `text` as a string of SMT-LIB.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// The numeral that may follow the first `skipped` elements of a command that must look like `shape`.
fn count(command: Expr<'_>, skipped: usize, shape: &str) -> Result<Option<usize>> {
    let mut parts = command.elements().skip(skipped);
    match (parts.next(), parts.next()) {
        (None, _) => Ok(None),
        (Some(numeral), None) if numeral.kind() == Kind::Numeral => {
            numeral.text().parse().map(Some).map_err(|_| numeral.expected("a smaller numeral"))
        }
        _ => Err(command.expected(shape)),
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
