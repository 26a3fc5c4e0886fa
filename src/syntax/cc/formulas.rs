//! Reading literals and conjunctions of them.
//!
//! A bracket at the start of a literal opens an SMT-LIB formula or term, unless infix signs follow, as in `!(a=b)`.

use super::cursor::{Cursor, Dialect};
use super::symbols::Role;
use super::terms::{Phrase, Reader, is_reserved};
use crate::budget::deep;
use crate::cc::Literal;
use crate::error::{Error, Result};

/// How a literal is meant.
#[derive(Clone, Copy, Default)]
pub struct Sense {
    negated: bool,
    /// In a goal, a bare term can only be a predicate.
    goal: bool,
}

impl Sense {
    pub const GOAL: Self = Self { negated: false, goal: true };

    fn flipped(self) -> Self {
        Self { negated: !self.negated, ..self }
    }
}

/// What a bracket at the start of a literal opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Formula,
    Term,
    /// Infix literals.
    Group,
}

impl Bracket {
    /// The kind of the bracket at `cursor`, if there is one. It looks no further than the first term inside.
    #[inline]
    pub fn at(mut cursor: Cursor<'_>) -> Option<Self> {
        cursor.eat("(").then(|| Self::holding(cursor))
    }

    fn holding(mut cursor: Cursor<'_>) -> Self {
        cursor.skip_space(Dialect::Prefix);
        if matches!(cursor.peek(), Some(b'(' | b'-' | b'!' | b'~')) {
            return Self::Group;
        }
        if is_reserved({ cursor }.word(Dialect::Prefix)) {
            return Self::Formula;
        }
        if cursor.name(Dialect::Infix).is_ok() && cursor.eat("(") {
            pass_arguments(&mut cursor);
        }
        cursor.skip_space(Dialect::Prefix);
        if ["=", "!=", ",", "&"].iter().any(|sign| cursor.eat(sign)) { Self::Group } else { Self::Term }
    }
}

/// Passes names and brackets, up to the end of the open bracket or to the first other sign.
fn pass_arguments(cursor: &mut Cursor<'_>) {
    let mut depth = 1usize;
    while depth > 0 {
        cursor.skip_space(Dialect::Prefix);
        if cursor.eat("(") {
            depth += 1;
        } else if cursor.eat(")") {
            depth -= 1;
        } else if cursor.word(Dialect::Infix).is_empty()
            && (cursor.peek() != Some(b'|') || cursor.name(Dialect::Infix).is_err())
        {
            return;
        }
    }
}

impl Reader<'_> {
    /// Reads literals, up to a closing bracket or the end. `between` tells whether a `;` parts them or starts a comment.
    pub fn literals(&mut self, sense: Sense, between: Dialect) -> Result<()> {
        loop {
            self.budget.tick()?;
            self.cursor.skip_space(between);
            match self.cursor.peek() {
                None | Some(b')' | b'}') => return Ok(()),
                Some(b';' | b'&' | b',') => self.cursor.at += 1,
                first => {
                    self.literal(sense)?;
                    self.separator(between, first == Some(b'('))?;
                }
            }
        }
    }

    /// Checks that a literal ends here. A `;` that touches it is always a separator.
    #[inline]
    fn separator(&mut self, between: Dialect, bracketed: bool) -> Result<()> {
        if self.cursor.eat(";") {
            return Ok(());
        }
        self.cursor.skip_space(between);
        match self.cursor.peek() {
            None | Some(b';' | b'&' | b',' | b')' | b'}') => Ok(()),
            Some(b'(') if bracketed => Ok(()),
            _ if self.cursor.starts_line() => Ok(()),
            _ => Err(self.cursor.expected("`=`, `!=`, `;`, `&`, `,` or a new line")),
        }
    }

    #[inline]
    fn literal(&mut self, mut sense: Sense) -> Result<()> {
        while matches!(self.cursor.peek(), Some(b'-' | b'!' | b'~')) {
            self.budget.tick()?;
            self.cursor.at += 1;
            self.cursor.skip_space(Dialect::Infix);
            sense = sense.flipped();
        }
        match Bracket::at(self.cursor) {
            Some(Bracket::Formula) => self.formula(sense),
            Some(Bracket::Group) => self.bracketed(sense, |reader| reader.literals(sense, Dialect::Infix)),
            _ if self.truth_value(sense, Dialect::Infix)? => Ok(()),
            _ => self.relation(sense),
        }
    }

    /// Reads `s = t`, `s != t` or a bare `s`.
    #[inline]
    fn relation(&mut self, sense: Sense) -> Result<()> {
        let left = self.phrase(Dialect::Infix)?;
        let mut ahead = self.cursor;
        ahead.skip_space(Dialect::Infix);
        let sense = match () {
            () if ahead.eat("==") || ahead.eat("=") => sense,
            () if ahead.eat("!=") => sense.flipped(),
            () => return self.bare(left, sense),
        };
        self.cursor = ahead;
        let literal = Literal::Equal(self.cast(left, Role::Function)?, self.term(Dialect::Infix)?);
        self.emit(literal, sense);
        Ok(())
    }

    fn bare(&mut self, phrase: Phrase, sense: Sense) -> Result<()> {
        if sense.negated || sense.goal {
            self.cast(phrase, Role::Predicate)?;
        }
        self.emit(Literal::Holds(phrase.node), sense);
        Ok(())
    }

    /// Reads `true` or `false`, if that is the whole literal. A false literal is `false != false`.
    #[inline]
    fn truth_value(&mut self, sense: Sense, dialect: Dialect) -> Result<bool> {
        if !({ self.cursor }.eat("true") || { self.cursor }.eat("false")) {
            return Ok(false);
        }
        let mut end = self.cursor;
        let Ok(value) = end.word(dialect).parse::<bool>() else { return Ok(false) };
        let mut ahead = end;
        ahead.skip_space(dialect);
        if dialect == Dialect::Infix && (ahead.eat("=") || ahead.eat("!=") || { end }.eat("(")) {
            return Ok(false);
        }
        if value == sense.negated {
            let witness = self.constant("false")?;
            self.problem.assert(Literal::Distinct(witness, witness));
        }
        self.parts += 1;
        self.cursor = end;
        Ok(true)
    }

    /// Reads a formula of SMT-LIB.
    fn formula(&mut self, sense: Sense) -> Result<()> {
        self.budget.tick()?;
        self.cursor.skip_space(Dialect::Prefix);
        let mut inside = self.cursor;
        let operator = inside.eat("(").then(|| {
            inside.skip_space(Dialect::Prefix);
            inside.word(Dialect::Prefix)
        });
        match operator {
            Some("not") => self.bracketed(Sense::default(), |reader| {
                reader.cursor = inside;
                reader.formula(sense.flipped())
            }),
            Some(operator @ ("and" | "=" | "distinct")) => self.bracketed(sense, |reader| {
                reader.cursor = inside;
                if operator == "and" { reader.conjuncts(sense) } else { reader.comparison(operator == "=", sense) }
            }),
            _ if self.truth_value(sense, Dialect::Prefix)? => Ok(()),
            _ => self.phrase(Dialect::Prefix).and_then(|phrase| self.bare(phrase, sense)),
        }
    }

    fn conjuncts(&mut self, sense: Sense) -> Result<()> {
        while self.has_operand() {
            self.formula(sense)?;
        }
        Ok(())
    }

    /// Reads the terms of `=`, which relates each to the next, or of `distinct`, which relates each to all others.
    fn comparison(&mut self, is_chain: bool, sense: Sense) -> Result<()> {
        let mut earlier = vec![self.term(Dialect::Prefix)?];
        loop {
            let term = self.term(Dialect::Prefix)?;
            self.budget.spend(earlier.len())?;
            self.problem.check_size()?;
            for &other in &earlier {
                self.emit(Literal::Equal(other, term), if is_chain { sense } else { sense.flipped() });
            }
            if !self.has_operand() {
                return Ok(());
            }
            if is_chain {
                earlier.clear();
            }
            earlier.push(term);
        }
    }

    fn has_operand(&mut self) -> bool {
        self.cursor.skip_space(Dialect::Prefix);
        !matches!(self.cursor.peek(), None | Some(b')'))
    }

    /// Reads a bracket with `contents` in it. Under a negation they must come to one literal.
    fn bracketed(&mut self, sense: Sense, contents: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (open, before) = (self.cursor.at, self.parts);
        self.check_nesting(open)?;
        self.cursor.at += 1;
        self.brackets.push(open);
        deep(|| contents(self))?;
        self.brackets.pop();
        self.cursor.skip_space(Dialect::Prefix);
        if !self.cursor.eat(")") {
            return Err(self.cursor.expected_within("`)`", open));
        }
        if sense.negated && self.parts != before + 1 {
            let message = "the negation of a conjunction is not supported: only a single literal can be negated";
            return Err(Error::Unsupported(self.cursor.cause(open, message)));
        }
        Ok(())
    }

    #[inline]
    fn emit(&mut self, literal: Literal, sense: Sense) {
        self.parts += 1;
        self.problem.assert(if sense.negated { literal.negated() } else { literal });
    }
}
