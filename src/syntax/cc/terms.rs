//! Reading terms in both dialects, with an explicit stack.

use super::backlog::{Backlog, Mention};
use super::cursor::{Cursor, Dialect};
use super::problem::Problem;
use crate::budget::{Budget, MAX_NESTING, check_length};
use crate::error::{Error, Result};

/// An application whose bracket is open.
struct Frame {
    head: Mention,
    bracket: usize,
    dialect: Dialect,
}

/// Adds what a text says to a problem.
pub struct Reader<'a> {
    pub cursor: Cursor<'a>,
    pub backlog: Backlog<'a>,
    pub budget: &'a Budget,
    /// The offsets of the open brackets around the present literal.
    pub brackets: Vec<usize>,
    /// The literals and truth values read so far.
    pub parts: usize,
    frames: Vec<Frame>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, problem: &'a mut Problem, budget: &'a Budget) -> Result<Self> {
        check_length("input", text.len())?;
        let cursor = Cursor::new(text);
        let backlog = Backlog::new(cursor, problem, budget);
        Ok(Self { cursor, backlog, budget, brackets: Vec::new(), parts: 0, frames: Vec::new() })
    }

    /// Reads a term or a predicate into the backlog, where `outer` is spoken. Infix terms may have prefix ones inside.
    pub fn term(&mut self, outer: Dialect) -> Result<()> {
        let mut dialect = Some(outer);
        while let Some(present) = dialect {
            dialect = match self.plain_head(present) {
                Some((head, b'(')) => {
                    self.cursor.at += 1;
                    self.open(head, self.cursor.at - 1, Dialect::Infix)?
                }
                Some((constant, _)) => self.close(constant)?,
                None => self.any_head(present)?,
            };
        }
        Ok(())
    }

    /// Fails if one more bracket, at `offset`, is too many.
    #[inline]
    pub fn check_nesting(&self, offset: usize) -> Result<()> {
        if self.brackets.len() + self.frames.len() >= MAX_NESTING {
            let message = format!("nesting exceeds the limit of {MAX_NESTING} levels");
            return Err(Error::Limit(self.cursor.cause(offset, message)));
        }
        Ok(())
    }

    /// Reads the commonest start of a term: a short infix name. The sign after it comes along.
    #[inline(always)]
    fn plain_head(&mut self, dialect: Dialect) -> Option<(Mention, u8)> {
        let offset = self.cursor.at;
        let (name, sign) = if dialect == Dialect::Infix { self.cursor.short_name()? } else { return None };
        Some((Mention::new(name, offset), sign))
    }

    /// Reads any start of a term, or the end of an application with no arguments, which is a constant.
    #[inline(never)]
    fn any_head(&mut self, dialect: Dialect) -> Result<Option<Dialect>> {
        let offset = self.cursor.at;
        self.cursor.skip_space(dialect);
        if self.cursor.at > offset {
            return Ok(Some(dialect));
        }
        if self.cursor.eat("(") {
            self.cursor.skip_space(Dialect::Prefix);
            let head = self.name(Dialect::Prefix)?;
            return self.open(head, offset, Dialect::Prefix);
        }
        if let Some(empty) = self.frames.pop_if(|frame| frame.head.is_constant() && self.cursor.eat(")")) {
            return self.close(empty.head);
        }
        let head = self.name(dialect)?;
        match if dialect == Dialect::Infix { self.cursor.infix_bracket() } else { None } {
            Some(bracket) => self.open(head, bracket, dialect),
            None => self.close(head),
        }
    }

    fn name(&mut self, dialect: Dialect) -> Result<Mention> {
        let offset = self.cursor.at;
        let name = self.cursor.name(dialect).map_err(|error| self.cut_short().unwrap_or(error))?;
        if dialect == Dialect::Prefix && is_reserved(name) && !self.cursor.is_quoted(offset) {
            return Err(self.reserved(name, offset));
        }
        Ok(Mention::new(name.into(), offset))
    }

    /// Opens the application of `head`, and returns the dialect of its first argument.
    #[inline(always)]
    fn open(&mut self, head: Mention, bracket: usize, dialect: Dialect) -> Result<Option<Dialect>> {
        self.check_nesting(bracket)?;
        self.frames.push(Frame { head, bracket, dialect });
        Ok(Some(dialect))
    }

    /// Adds `constant` and the applications that end with it. Returns the dialect of the next argument, if one is due.
    #[inline(always)]
    fn close(&mut self, constant: Mention) -> Result<Option<Dialect>> {
        let mut argument = self.backlog.push_constant(constant)?;
        while let Some(frame) = self.frames.last_mut() {
            frame.head.add_argument(argument);
            if !matches!(self.cursor.peek(), Some(b',' | b')')) {
                self.cursor.skip_space(frame.dialect);
            }
            if self.cursor.eat(")") {
                argument = self.backlog.push_application(frame.head)?;
                self.frames.pop();
            } else if frame.dialect == Dialect::Prefix || self.cursor.eat(",") {
                return Ok(Some(frame.dialect));
            } else {
                return Err(self.cursor.expected_within("`,` or `)`", frame.bracket));
            }
        }
        Ok(None)
    }

    /// The error for a text that ends here, inside a bracket, if it does.
    #[cold]
    fn cut_short(&self) -> Option<Error> {
        let innermost = self.frames.last().map(|frame| frame.bracket).or(self.brackets.last().copied())?;
        self.cursor.peek().is_none().then(|| self.cursor.unclosed(innermost))
    }

    #[cold]
    fn reserved(&self, name: &str, offset: usize) -> Error {
        let message = format!("`{name}` is not supported here: expected a conjunction of uninterpreted literals");
        Error::Unsupported(self.cursor.cause(offset, message))
    }
}

/// Whether SMT-LIB gives `name` a meaning that an uninterpreted symbol would betray.
pub fn is_reserved(name: &str) -> bool {
    matches!(name, "and" | "or" | "not" | "xor" | "=>" | "=" | "distinct" | "ite" | "true" | "false")
        || matches!(name, "let" | "forall" | "exists" | "!" | "_" | "+" | "-" | "*" | "/" | "<" | "<=" | ">" | ">=")
        || matches!(name, "assert" | "check-sat" | "set-logic" | "set-info" | "set-option" | "define-fun")
        || matches!(name, "declare-fun" | "declare-const" | "declare-sort")
}
