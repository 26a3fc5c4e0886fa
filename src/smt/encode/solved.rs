//! Asserted equalities that define a variable which nothing has mentioned yet.
//!
//! Such a variable is encoded as its other side, and the equality needs no clause. That lasts as long as the scope of
//! the assertion, and so does everything that mentions the variable.

use super::Encoder;
use super::integers::Integer;
use crate::error::Result;
use crate::num::Int;
use crate::smt::relevance::Vertex;
use crate::smt::tuning::LONGEST_DEFINITION;
use crate::term::{Formula, Linear, Node, Sum, Term};

impl Encoder<'_> {
    /// Takes the assertion `formula` as a definition if it is one, and returns whether it did.
    pub(super) fn solve(&mut self, formula: Formula) -> Result<bool> {
        match *self.store.node(formula) {
            Node::Iff(a, b) => Ok(self.solve_proposition(b, a.negate_if(formula.is_negated()))?
                || self.solve_proposition(a, b.negate_if(formula.is_negated()))?),
            _ if formula.is_negated() => Ok(false),
            Node::Same(a, b) => Ok(self.solve_element(b, a)? || self.solve_element(a, b)?),
            Node::Equals(sum, ref value) => self.solve_integer(sum, value),
            _ => Ok(false),
        }
    }

    fn is_unmentioned(&self, term: Term) -> bool {
        self.store.is_variable(term) && !self.is_encoded(term)
    }

    fn solve_proposition(&mut self, variable: Formula, definition: Formula) -> Result<bool> {
        let Node::Bool(term) = *self.store.node(variable) else { return Ok(false) };
        if !self.store.is_variable(term) || self.known(variable).is_some() {
            return Ok(false);
        }
        let literal = self.literal(definition)?;
        if self.known(variable).is_some() {
            return Ok(false);
        }
        self.engine.dictionary.literals.insert(variable, literal);
        self.engine.dictionary.propositions.insert(term, literal);
        self.require(literal);
        Ok(true)
    }

    fn solve_element(&mut self, variable: Term, definition: Term) -> Result<bool> {
        if !self.is_unmentioned(variable) {
            return Ok(false);
        }
        let node = self.element(definition)?;
        if !self.is_unmentioned(variable) {
            return Ok(false);
        }
        self.engine.dictionary.elements.insert(variable, node);
        self.require(node);
        Ok(true)
    }

    fn solve_integer(&mut self, sum: Sum, value: &Int) -> Result<bool> {
        let monomials = self.store.monomials(sum);
        let candidate = monomials.iter().rfind(|(term, sign)| sign.is_unit() && self.is_unmentioned(*term));
        let Some((variable, sign)) = candidate.filter(|_| monomials.len() <= LONGEST_DEFINITION + 1) else {
            return Ok(false);
        };
        let mut rest: Linear = self.store.minus(sum, value);
        rest.remove(*variable);
        let definition = rest * &-sign;
        let integer = match definition.as_term() {
            Some(term) => self.integer(term)?,
            None => Integer::Sum(self.affine(definition.monomials(), definition.constant.clone())?),
        };
        match &integer {
            _ if !self.is_unmentioned(*variable) => return Ok(false),
            Integer::Sum(sum) if sum.summands.len() > LONGEST_DEFINITION => return Ok(false),
            Integer::Sum(sum) => sum.variables().for_each(|unknown| self.require(unknown)),
            Integer::Choice(choice) => choice.iter().for_each(|(_, literal)| self.require(*literal)),
        }
        self.engine.dictionary.integers.insert(*variable, integer);
        Ok(true)
    }

    /// The model must give the variable a value, so what defines it is needed.
    fn require(&mut self, vertex: impl Into<Vertex>) {
        self.engine.relevance.require(vertex, &mut self.engine.search);
    }
}
