//! Z3's spellings: `apply` and `check-sat-using`.
//!
//! Every tactic that is accepted keeps the meaning of the assertions, so all of them do the same here: quantifiers go
//! where they can, and the rest is simplified. A tactic is only checked, and its steps are counted for `:depth`.

use super::{Request, Session, Subject, Task};
use crate::budget::{Budget, check_length};
use crate::error::{Error, Result};
use crate::syntax::smtlib::{Expr, Kind};
use crate::term::Formula;

const TACTICS: [&str; 11] = [
    "qe",
    "qe2",
    "qe_rec",
    "qe-light",
    "simplify",
    "ctx-simplify",
    "ctx-solver-simplify",
    "propagate-ineqs",
    "propagate-values",
    "smt",
    "skip",
];
const COMBINATORS: [&str; 6] = ["then", "and-then", "or-else", "using-params", "try-for", "repeat"];

impl Session {
    /// `(apply tactic)`: one goal, with a line for each conjunct of the simplified assertions.
    pub(super) fn apply(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        let depth = tactic_depth(command, budget)?;
        // Without a command that was dropped, the goal is weaker than the script meant.
        let precision = if self.dropped.is_some() { "over" } else { "precise" };
        let (assertions, style) = (self.assertions().to_vec(), self.options.style);
        let request = Request { subject: Subject::Conjunction(&assertions), variables: "" };
        self.query(Task::Reduce, request, budget, |query| {
            let reduced = query.answer()?;
            let mut text = String::from("(goals\n(goal\n");
            for conjunct in query.store.conjuncts(reduced).into_iter().filter(|&part| part != Formula::TRUE) {
                text.extend(["  ", &query.print(conjunct, style)?, "\n"]);
                check_length("result", text.len())?;
            }
            Ok(text + &format!("  :precision {precision} :depth {depth})\n)"))
        })
    }
}

/// Checks `(command tactic :keyword value ...)`, and returns the number of steps that the tactic takes.
pub fn tactic_depth(command: Expr<'_>, budget: &Budget) -> Result<usize> {
    let mut parts = command.elements().skip(1);
    let shape = || format!("({} tactic)", command.head().unwrap_or_default());
    let tactic = parts.next().ok_or_else(|| command.expected(&shape()))?;
    check_parameters(parts, budget)?;
    depth_of(tactic, budget)
}

fn depth_of(tactic: Expr<'_>, budget: &Budget) -> Result<usize> {
    if let Some(name) = tactic.name() {
        return if TACTICS.contains(&name) { Ok(usize::from(name != "skip")) } else { Err(unknown(tactic)) };
    }
    // `!` is Z3's short form of `using-params`.
    let combinator = match tactic.head() {
        Some(name) if COMBINATORS.contains(&name) || name == "!" => name,
        Some(_) => return Err(unknown(tactic)),
        None => return Err(tactic.expected("a tactic")),
    };
    let mut operands = tactic.elements();
    let first = operands.nth(1).ok_or_else(|| tactic.expected(&format!("({combinator} tactic ...)")))?;
    let inner = |tactic| budget.descend(|| depth_of(tactic, budget));
    let depth = inner(first)?;
    match combinator {
        "then" | "and-then" => operands.try_fold(depth, |depth, next| Ok(depth + inner(next)?)),
        // No tactic fails, so the first alternative is the one taken.
        "or-else" => operands.try_fold(depth, |depth, other| inner(other).map(|_| depth)),
        "repeat" => tactic.optional_count(2, "(repeat tactic count)").map(|_| depth),
        "try-for" => match operands.exactly() {
            Some([time]) if time.kind() == Kind::Numeral => Ok(depth),
            _ => Err(tactic.expected("(try-for tactic milliseconds)")),
        },
        _ => check_parameters(operands, budget).map(|()| depth),
    }
}

/// Fails unless `parts` are keywords, each with a value.
fn check_parameters<'a>(mut parts: impl Iterator<Item = Expr<'a>>, budget: &Budget) -> Result<()> {
    while let Some(keyword) = parts.next() {
        budget.tick()?;
        if keyword.kind() != Kind::Keyword || parts.next().is_none() {
            return Err(keyword.expected("a keyword and its value"));
        }
    }
    Ok(())
}

fn unknown(tactic: Expr<'_>) -> Error {
    let (tactics, combinators) = (TACTICS.join(", "), COMBINATORS.join(", "));
    let message = format!("unsupported tactic {}; the tactics are {tactics}, under {combinators}", tactic.excerpt());
    Error::Unsupported(tactic.cause(message))
}
