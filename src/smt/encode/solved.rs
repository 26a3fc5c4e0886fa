//! Asserted equalities that define a variable which nothing has mentioned yet.
//!
//! Such a variable is encoded as its other side, and the equality needs no clause. That lasts as long as the scope of
//! the assertion, and so does everything that mentions the variable.

use super::numbers::Numeric;
use super::{Encoder, as_equation};
use crate::error::Result;
use crate::num::Int;
use crate::smt::relevance::Vertex;
use crate::smt::tuning::LONGEST_DEFINITION;
use crate::term::{Formula, Linear, Node, Sort, Sum, Term};

impl Encoder<'_> {
    /// Takes the assertion `formula` as a definition if it is one, and returns whether it did.
    pub(super) fn solve(&mut self, formula: Formula) -> Result<bool> {
        match *self.store.node(formula) {
            Node::Iff(a, b) => Ok(self.solve_proposition(b, a.negate_if(formula.is_negated()))?
                || self.solve_proposition(a, b.negate_if(formula.is_negated()))?),
            _ if formula.is_negated() => Ok(false),
            Node::Same(a, b) => Ok(self.solve_element(b, a)? || self.solve_element(a, b)?),
            ref node => as_equation(node).map_or(Ok(false), |(sum, value)| self.solve_number(sum, value)),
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

    fn solve_number(&mut self, sum: Sum, value: &Int) -> Result<bool> {
        let monomials = self.store.monomials(sum);
        // An Int that equals a sum with reals is not defined by it: it makes that sum an integer.
        let sort = if self.store.has_real_summand(monomials) { Sort::Real } else { Sort::Int };
        let is_solvable = |term: Term| self.is_unmentioned(term) && self.store.sort(term) == sort;
        let candidate = monomials.iter().rfind(|(term, sign)| sign.is_unit() && is_solvable(*term));
        let Some((variable, sign)) = candidate.filter(|_| monomials.len() <= LONGEST_DEFINITION + 1) else {
            return Ok(false);
        };
        let mut rest: Linear = self.store.minus(sum, value);
        rest.remove(*variable);
        let definition = rest * &-sign;
        let numeric = match definition.as_term() {
            Some(term) => self.numeric(term)?,
            None => Numeric::Sum(self.affine(definition.monomials(), definition.constant.clone())?),
        };
        match &numeric {
            _ if !self.is_unmentioned(*variable) => return Ok(false),
            Numeric::Sum(sum) if sum.summands.len() > LONGEST_DEFINITION => return Ok(false),
            Numeric::Sum(sum) => sum.variables().for_each(|unknown| self.require(unknown)),
            Numeric::Choice(choice) => choice.iter().for_each(|(_, literal)| self.require(*literal)),
        }
        self.engine.dictionary.numbers.insert(*variable, numeric);
        Ok(true)
    }

    /// The model must give the variable a value, so what defines it is needed.
    fn require(&mut self, vertex: impl Into<Vertex>) {
        self.engine.relevance.require(vertex, &mut self.engine.search);
    }
}
