//! Reading a whole text: a problem in any notation, more literals for one, or a term.

use super::cursor::{Cursor, Dialect};
use super::formulas::{Bracket, Sense};
use super::problem::Problem;
use super::terms::Reader;
use crate::budget::Budget;
use crate::cc::{Literal, Node};
use crate::error::{Error, Result};

/// Adds the literals of `text` to `problem`, and returns the goal if the text asks about entailment.
pub fn read_problem(text: &str, problem: &mut Problem, budget: &Budget) -> Result<Option<Vec<Literal>>> {
    Reader::new(text, problem, budget)?.whole(|reader| if reader.premises()? { reader.goal() } else { Ok(None) })
}

/// Adds the literals of `text` to `problem`.
pub fn read_literals(text: &str, problem: &mut Problem, budget: &Budget) -> Result<()> {
    Reader::new(text, problem, budget)?.whole(|reader| {
        if reader.premises()? && reader.is_at_brace() {
            return Err(Error::Syntax(reader.cursor.cause(reader.cursor.at, "a goal cannot be asserted")));
        }
        Ok(())
    })
}

/// Adds the one term of `text` to `problem`.
pub fn read_term(text: &str, problem: &mut Problem, budget: &Budget) -> Result<Node> {
    Reader::new(text, problem, budget)?.whole(|reader| reader.term(Dialect::Infix).and_then(|()| reader.backlog.take()))
}

impl Reader<'_> {
    /// Reads `contents`, which must be all of the text. An error in the backlog comes first, as it does in the text.
    fn whole<T>(mut self, contents: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outcome = contents(&mut self).and_then(|result| self.finish().map(|()| result));
        self.backlog.enter().and(outcome)
    }

    /// Reads the literals to assert, and tells whether they were in braces.
    fn premises(&mut self) -> Result<bool> {
        let dialect = dialect(self.cursor);
        let braced = self.is_at_brace();
        if braced { self.braced(Sense::default()) } else { self.literals(Sense::default(), dialect) }.map(|()| braced)
    }

    fn goal(&mut self) -> Result<Option<Vec<Literal>>> {
        if !self.is_at_brace() {
            return Ok(None);
        }
        let premises = self.backlog.problem()?.conjunction.literals.len();
        self.braced(Sense::GOAL)?;
        Ok(Some(self.backlog.problem()?.conjunction.literals.split_off(premises)))
    }

    fn is_at_brace(&mut self) -> bool {
        self.cursor.skip_space(Dialect::Infix);
        self.cursor.peek() == Some(b'{')
    }

    fn braced(&mut self, sense: Sense) -> Result<()> {
        let open = self.cursor.at;
        self.cursor.at += 1;
        let outcome = self.literals(sense, Dialect::Infix);
        match (outcome, self.cursor.peek()) {
            (Err(Error::Syntax(_)), Some(b'{')) if self.parts > 0 => Err(self.cursor.unclosed(open)),
            (Ok(()), _) if !self.cursor.eat("}") => Err(self.cursor.expected_within("`}`", open)),
            (outcome, _) => outcome,
        }
    }

    /// Checks that nothing is left but, perhaps, a `;`.
    fn finish(&mut self) -> Result<()> {
        self.cursor.skip_space(Dialect::Infix);
        self.cursor.eat(";");
        self.cursor.skip_space(Dialect::Infix);
        match self.cursor.peek() {
            None => Ok(()),
            Some(bracket @ (b')' | b'}')) => {
                let message = format!("this `{}` closes no bracket", char::from(bracket));
                Err(Error::Syntax(self.cursor.cause(self.cursor.at, message)))
            }
            Some(_) => Err(self.cursor.expected("the end of the input")),
        }
    }
}

/// The dialect between the literals of a text: that of SMT-LIB if it starts with such a formula.
fn dialect(mut cursor: Cursor<'_>) -> Dialect {
    cursor.skip_space(Dialect::Infix);
    cursor.skip_space(Dialect::Prefix);
    if Bracket::at(cursor) == Some(Bracket::Formula) { Dialect::Prefix } else { Dialect::Infix }
}
