//! Reading literals and conjunctions of them.
//!
//! A bracket at the start of a literal opens an SMT-LIB formula or term, unless infix signs follow, as in `!(a=b)`.

use super::backlog::{Claim, Mention};
use super::cursor::{Cursor, Dialect};
use super::symbols::Role;
use super::terms::{Reader, is_reserved};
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
        let is_named = cursor.name(Dialect::Infix).is_ok();
        let touches = cursor.peek() == Some(b'(');
        if is_named && cursor.infix_bracket().is_some() && !pass_infix_arguments(&mut cursor) {
            return Self::Term;
        }
        cursor.skip_space(if touches { Dialect::Infix } else { Dialect::Prefix });
        let goes_on = touches && cursor.peek() != Some(b')');
        if goes_on || ["=", "!=", ",", "&"].iter().any(|sign| cursor.eat(sign)) { Self::Group } else { Self::Term }
    }
}

/// Passes names and brackets, up to the end of the open bracket or to the first `,` or `=`. Returns false if they
/// can only be SMT-LIB.
fn pass_infix_arguments(cursor: &mut Cursor<'_>) -> bool {
    let (mut depth, mut follows_term) = (1usize, false);
    while depth > 0 {
        cursor.skip_space(Dialect::Prefix);
        if cursor.eat("(") {
            (depth, follows_term) = (depth + 1, false);
        } else if cursor.eat(")") {
            (depth, follows_term) = (depth - 1, true);
        } else if follows_term {
            return matches!(cursor.peek(), Some(b',' | b'='));
        } else if cursor.word(Dialect::Infix).is_empty()
            && (cursor.peek() != Some(b'|') || cursor.name(Dialect::Infix).is_err())
        {
            return false;
        } else {
            follows_term = true;
        }
    }
    true
}

impl Reader<'_> {
    /// Reads literals, up to a closing bracket or the end. `between` tells if a `;` parts them or starts a comment.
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
        self.term(Dialect::Infix)?;
        let mut ahead = self.cursor;
        ahead.skip_space(Dialect::Infix);
        let sense = match () {
            () if ahead.eat("==") || ahead.eat("=") => sense,
            () if ahead.eat("!=") => sense.flipped(),
            () => {
                self.claim_bare(sense);
                return Ok(());
            }
        };
        ahead.skip_space(Dialect::Infix);
        self.cursor = ahead;
        self.term(Dialect::Infix).map(|()| self.claim_equal(sense))
    }

    /// Ends a literal that equates the last two terms.
    #[inline]
    fn claim_equal(&mut self, sense: Sense) {
        self.parts += 1;
        self.backlog.claim(if sense.negated { Claim::Distinct } else { Claim::Equal }, Role::Function);
    }

    /// Ends a literal that is the last term alone.
    fn claim_bare(&mut self, sense: Sense) {
        self.parts += 1;
        let role = if sense.negated || sense.goal { Role::Predicate } else { Role::Open };
        self.backlog.claim(if sense.negated { Claim::Fails } else { Claim::Holds }, role);
    }

    /// Reads `true` or `false`, if that is the whole literal. A false literal is `false != false`.
    #[inline(always)]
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
            let witness = Mention::new("false".into(), self.cursor.at);
            self.backlog.push_constant(witness).and_then(|_| self.backlog.push_constant(witness))?;
            self.backlog.claim(Claim::Distinct, Role::Function);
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
            _ => self.term(Dialect::Prefix).map(|()| self.claim_bare(sense)),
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
        let sense = if is_chain { sense } else { sense.flipped() };
        self.term(Dialect::Prefix)?;
        self.term(Dialect::Prefix)?;
        if !self.has_operand() {
            self.claim_equal(sense);
            return Ok(());
        }
        let (mut term, mut earlier) = (self.backlog.take()?, vec![self.backlog.take()?]);
        loop {
            self.budget.spend(earlier.len())?;
            let problem = self.backlog.problem()?;
            problem.check_size()?;
            let relation = if sense.negated { Literal::Distinct } else { Literal::Equal };
            earlier.iter().for_each(|&other| problem.assert(relation(other, term)));
            self.parts += earlier.len();
            if !self.has_operand() {
                return Ok(());
            }
            if is_chain {
                earlier.clear();
            }
            earlier.push(term);
            term = self.term(Dialect::Prefix).and_then(|()| self.backlog.take())?;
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
}
