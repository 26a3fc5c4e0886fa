//! Reading terms in both dialects, with an explicit stack.

use super::cursor::{Cursor, Dialect};
use super::name::Name;
use super::problem::Problem;
use super::symbols::{Mark, Role};
use crate::budget::{Budget, MAX_NESTING, check_length};
use crate::cc::{Node, Symbol};
use crate::error::{Error, Result};

/// A term or predicate that has been read. What follows it tells which.
#[derive(Clone, Copy)]
pub struct Phrase {
    pub node: Node,
    symbol: Symbol,
    offset: usize,
}

/// A name, and where it stands.
#[derive(Clone, Copy)]
struct Head<'a> {
    name: Name<'a>,
    offset: usize,
}

/// An application whose bracket is open.
struct Frame<'a> {
    head: Head<'a>,
    bracket: usize,
    dialect: Dialect,
    /// Where its arguments start in `Reader::arguments`.
    first: usize,
}

/// Adds what a text says to a problem.
pub struct Reader<'a> {
    pub cursor: Cursor<'a>,
    pub problem: &'a mut Problem,
    pub budget: &'a Budget,
    /// The offsets of the open brackets around the present literal.
    pub brackets: Vec<usize>,
    /// The literals and truth values read so far.
    pub parts: usize,
    /// The symbols from before this text.
    earlier: Mark,
    /// The offset up to which [`look_ahead`](Self::look_ahead) has been.
    scouted: usize,
    frames: Vec<Frame<'a>>,
    arguments: Vec<Node>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, problem: &'a mut Problem, budget: &'a Budget) -> Result<Self> {
        check_length("input", text.len())?;
        let (cursor, earlier) = (Cursor::new(text), problem.symbols.mark());
        Ok(Self {
            cursor,
            problem,
            budget,
            brackets: Vec::new(),
            parts: 0,
            earlier,
            scouted: 0,
            frames: Vec::new(),
            arguments: Vec::new(),
        })
    }

    /// Reads a term, where `dialect` is spoken.
    pub fn term(&mut self, dialect: Dialect) -> Result<Node> {
        let phrase = self.phrase(dialect)?;
        self.cast(phrase, Role::Function)
    }

    /// The constant `name`, as if it stood here.
    pub fn constant(&mut self, name: &'a str) -> Result<Node> {
        let phrase = self.apply(Head { name: name.into(), offset: self.cursor.at }, self.arguments.len())?;
        self.cast(phrase, Role::Function)
    }

    /// Reads a term or a predicate, where `outer` is spoken. Infix terms may have prefix ones inside.
    pub fn phrase(&mut self, outer: Dialect) -> Result<Phrase> {
        if self.cursor.at > self.scouted {
            self.look_ahead();
        }
        loop {
            self.budget.tick()?;
            let dialect = self.frames.last().map_or(outer, |frame| frame.dialect);
            let Some(mut phrase) = self.begin(dialect)? else { continue };
            loop {
                if self.frames.is_empty() {
                    return Ok(phrase);
                }
                let argument = self.cast(phrase, Role::Function)?;
                self.arguments.push(argument);
                match self.after_argument()? {
                    Some(application) => phrase = application,
                    None => break,
                }
            }
        }
    }

    /// The node of `phrase`, whose symbol has `role` from now on.
    #[inline]
    pub fn cast(&mut self, phrase: Phrase, role: Role) -> Result<Node> {
        let cast = self.problem.symbols.cast(phrase.symbol, role);
        cast.map(|()| phrase.node).map_err(|error| self.place(error, phrase.offset))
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

    /// Once the symbols outgrow the cache, fetches those of the next stretch of text all together.
    #[cold]
    fn look_ahead(&mut self) {
        const MANY_SYMBOLS: usize = 16_000;
        const STRETCH: usize = 1024;
        self.scouted = self.cursor.at + STRETCH;
        if self.problem.symbols.count() > MANY_SYMBOLS {
            self.problem.conjunction.warm(&self.problem.symbols.warm(&self.cursor.keys_ahead(STRETCH)));
        }
    }

    /// Reads a constant, or opens an application.
    #[inline]
    fn begin(&mut self, dialect: Dialect) -> Result<Option<Phrase>> {
        self.cursor.skip_space(dialect);
        let offset = self.cursor.at;
        let head = if dialect == Dialect::Infix
            && let Some(name) = self.cursor.short_name()
        {
            Head { name, offset }
        } else if self.cursor.eat("(") {
            self.cursor.skip_space(Dialect::Prefix);
            let head = self.head(Dialect::Prefix)?;
            return self.open(head, offset, Dialect::Prefix);
        } else {
            self.head(dialect)?
        };
        if dialect == Dialect::Infix && !matches!(self.cursor.peek(), Some(b',' | b')' | b';')) {
            let mut ahead = self.cursor;
            ahead.skip_space(dialect);
            if ahead.peek() == Some(b'(') && (ahead.at == self.cursor.at || !ahead.starts_line()) {
                self.cursor.at = ahead.at + 1;
                return self.open(head, ahead.at, dialect);
            }
        }
        self.apply(head, self.arguments.len()).map(Some)
    }

    #[inline(never)]
    fn head(&mut self, dialect: Dialect) -> Result<Head<'a>> {
        let offset = self.cursor.at;
        let name = self.cursor.name(dialect).map_err(|error| self.cut_short().unwrap_or(error))?;
        if dialect == Dialect::Prefix && is_reserved(name) && !self.cursor.is_quoted(offset) {
            return Err(self.reserved(name, offset));
        }
        Ok(Head { name: name.into(), offset })
    }

    /// Opens the application of `head`. With nothing in its brackets it is a constant.
    #[inline(always)]
    fn open(&mut self, head: Head<'a>, bracket: usize, dialect: Dialect) -> Result<Option<Phrase>> {
        self.check_nesting(bracket)?;
        let first = self.arguments.len();
        self.cursor.skip_space(dialect);
        if self.cursor.eat(")") {
            return self.apply(head, first).map(Some);
        }
        self.frames.push(Frame { head, bracket, dialect, first });
        Ok(None)
    }

    /// Closes the innermost application, or goes on to its next argument.
    #[inline]
    fn after_argument(&mut self) -> Result<Option<Phrase>> {
        let Some(&Frame { head, bracket, dialect, first }) = self.frames.last() else { return Ok(None) };
        self.cursor.skip_space(dialect);
        if self.cursor.eat(")") {
            self.frames.pop();
            self.budget.tick()?;
            self.apply(head, first).map(Some)
        } else if dialect == Dialect::Prefix || self.cursor.eat(",") {
            Ok(None)
        } else {
            Err(self.cursor.expected_within("`,` or `)`", bracket))
        }
    }

    /// Applies `head` to the arguments from `first` on, and takes them off the stack.
    #[inline(always)]
    fn apply(&mut self, Head { name, offset }: Head<'a>, first: usize) -> Result<Phrase> {
        let arity = self.arguments.len() - first;
        let symbol = self.problem.symbol(name, arity, offset);
        if self.problem.symbols.arity(symbol) != arity {
            return Err(self.wrong_arity(symbol, arity, offset));
        }
        let node = self.problem.apply(symbol, &self.arguments[first..]);
        self.arguments.truncate(first);
        Ok(Phrase { node, symbol, offset })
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

    #[cold]
    fn wrong_arity(&self, symbol: Symbol, arity: usize, offset: usize) -> Error {
        let symbols = &self.problem.symbols;
        let first = (!self.earlier.knows(symbol)).then(|| self.cursor.position(symbols.origin(symbol)));
        self.place(symbols.wrong_arity(symbol, arity, first), offset)
    }

    #[cold]
    fn place(&self, error: Error, offset: usize) -> Error {
        error.relocate(|_| Some(self.cursor.position(offset)))
    }
}

/// Whether SMT-LIB gives `name` a meaning that an uninterpreted symbol would betray.
pub fn is_reserved(name: &str) -> bool {
    matches!(name, "and" | "or" | "not" | "xor" | "=>" | "=" | "distinct" | "ite" | "true" | "false")
        || matches!(name, "let" | "forall" | "exists" | "!" | "_" | "+" | "-" | "*" | "/" | "<" | "<=" | ">" | ">=")
        || matches!(name, "assert" | "check-sat" | "set-logic" | "set-info" | "set-option" | "define-fun")
        || matches!(name, "declare-fun" | "declare-const" | "declare-sort")
}
