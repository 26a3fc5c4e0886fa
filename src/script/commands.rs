//! Running commands.

use super::answer::out_of_turn;
use super::tactics::tactic_depth;
use super::{Options, Request, Session, Task};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::syntax::smtlib::{Dialect, Expr, Kind, Reader, Style, advice};
use crate::term::Value;

/// What a command has to say.
pub enum Reply {
    Nothing,
    /// A check has answered `sat`, `unsat` or `unknown`.
    Verdict(&'static str),
    Text(String),
}

impl Reply {
    /// What to print, without the end of its last line.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Nothing => None,
            Self::Verdict(verdict) => Some(verdict),
            Self::Text(text) => Some(text),
        }
    }
}

impl Session {
    /// Runs one command. If it fails, nothing changes.
    pub fn execute(&mut self, command: Expr<'_>, budget: &Budget) -> Result<Reply> {
        let name = command.head().ok_or_else(|| command.expected("a command"))?;
        if let Some(task) = Task::of_command(name) {
            return self.answer_in_text(task, Request::of_command(command)?, budget).map(Reply::Text);
        }
        Ok(Reply::Text(match name {
            "check-sat" => {
                command.operands::<0>("(check-sat)")?;
                return self.check_sat(&[], budget).map(Reply::Verdict);
            }
            "check-sat-assuming" => {
                let [assumptions] = command.operands("(check-sat-assuming (formula ...))")?;
                let assumptions: Vec<_> = assumptions.expect_list("assumptions")?.collect();
                return self.check_sat(&assumptions, budget).map(Reply::Verdict);
            }
            "check-sat-using" => {
                tactic_depth(command, budget)?;
                return self.check_sat(&[], budget).map(Reply::Verdict);
            }
            "apply" => self.apply(command, budget)?,
            "get-qe-witness" => self.get_qe_witness(command, budget)?,
            "get-model" => self.get_model(command, budget)?,
            "get-value" => self.get_value(command, budget)?,
            "get-unsat-core" => self.get_unsat_core(command, budget)?,
            "get-unsat-assumptions" => self.get_unsat_assumptions(command, budget)?,
            "get-interpolant" => self.get_interpolant(command, budget)?,
            "get-interpolants" => self.get_interpolants(command, budget)?,
            "get-info" => self.get_info(command)?,
            "get-option" => self.get_option(command)?,
            "get-assertions" => self.get_assertions(command, budget)?,
            "get-assignment" => self.get_assignment(command, budget)?,
            "echo" => match command.operands("(echo string)")? {
                [text] if text.kind() == Kind::String => budget.copy(text.text().len()).map(|()| text.text().into())?,
                [other] => return Err(other.expected("a string")),
            },
            _ => {
                self.perform(name, command, budget)?;
                return Ok(if self.options.print_success { Reply::Text("success".into()) } else { Reply::Nothing });
            }
        }))
    }

    /// The commands that have no response of their own.
    fn perform(&mut self, name: &str, command: Expr<'_>, budget: &Budget) -> Result<()> {
        match name {
            "exit" => command.operands::<0>("(exit)").map(drop),
            "reset" => command.operands::<0>("(reset)").map(|[]| self.reset()),
            "reset-assertions" => command.operands::<0>("(reset-assertions)").map(|[]| self.reset_assertions()),
            "set-logic" => {
                let [logic] = command.operands("(set-logic name)")?;
                logic.expect_name().map(|logic| self.options.logic_advice = advice::for_logic(logic))
            }
            "set-info" => attribute(command).map(drop),
            "set-option" => self.set_option(command),
            "push" | "pop" => self.push_or_pop(name, command),
            // A short command never polls, yet many of them fill the memory.
            _ => budget.reserve(0).and_then(|()| self.atomically(|session| session.extend(name, command, budget))),
        }
    }

    fn push_or_pop(&mut self, name: &str, command: Expr<'_>) -> Result<()> {
        let shape = if name == "push" { "(push levels)" } else { "(pop levels)" };
        let (levels, open) = (command.optional_count(1, shape)?.unwrap_or(1), self.depth());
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
        if name != "assert" {
            return elaborator.declaration(command).map(|()| self.keep_if_global());
        }
        let [written] = command.operands("(assert formula)")?;
        let formula = elaborator.read_formula(written)?;
        let last_named = elaborator.named.pop();
        budget.reserve(written.text().len())?;
        if last_named.is_some() {
            self.keep_if_global();
        }
        let name = last_named.filter(|(_, named)| *named == Value::Bool(formula));
        self.assert(formula, written.text(), name.map(|(name, _)| name));
        Ok(())
    }

    /// `(get-assertions)`
    fn get_assertions(&self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        command.operands::<0>("(get-assertions)")?;
        let (mut reader, mut lines) = (Reader::new(&self.written)?, Vec::new());
        while let Some(assertion) = reader.read(budget)? {
            lines.push(match assertion.text() {
                Self::UNWRITTEN => {
                    self.printer(Style::Compact, budget).print_formula(self.assertions()[lines.len()])?
                }
                _ => assertion.on_one_line(budget)?,
            });
        }
        Ok(format!("({})", lines.join(" ")))
    }

    /// `(get-option :name)`
    fn get_option(&self, command: Expr<'_>) -> Result<String> {
        let (name, None) = attribute(command)? else { return Err(command.expected("(get-option :keyword)")) };
        Ok(self.options.get(name).unwrap_or_else(|| "unsupported".into()))
    }

    /// Sets one of the context's own options. Those of other solvers are accepted and have no effect.
    fn set_option(&mut self, command: Expr<'_>) -> Result<()> {
        let (name, value) = attribute(command)?;
        let flag = || match value.and_then(Expr::name) {
            Some(word @ ("true" | "false")) => Ok(word == "true"),
            _ => Err(value.unwrap_or(command).expected("true or false")),
        };
        match name {
            "print-success" => self.options.print_success = flag()?,
            "global-declarations" if flag()? == self.options.global_declarations => {}
            "global-declarations" if self.depth() > 0 => {
                return Err(Error::Syntax(command.cause(":global-declarations cannot change while a level is pushed")));
            }
            "global-declarations" => self.set_global_declarations(flag()?),
            _ if Options::NAMES.contains(&name) => {
                let value = value.ok_or_else(|| command.expected("(set-option :name value)"))?;
                let outcome = self.options.set(name, value.text().trim_matches('"'));
                outcome.map_err(|error| Error::Syntax(value.cause(error.to_string())))?;
            }
            _ => self.options.inert.note(name, value.map_or("", Expr::text)),
        }
        Ok(())
    }
}

/// `text` as a string of SMT-LIB.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// The keyword of `(command :keyword value)`, without its colon, and the value if there is one.
fn attribute(command: Expr<'_>) -> Result<(&str, Option<Expr<'_>>)> {
    let mut parts = command.elements().skip(1);
    match (parts.next(), parts.next(), parts.next()) {
        (Some(keyword), value, None) if keyword.kind() == Kind::Keyword => Ok((&keyword.text()[1..], value)),
        _ => Err(command.expected("a keyword and its value")),
    }
}
