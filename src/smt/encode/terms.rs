//! Terms: an unknown for each integer term, a node for each element and application.

use smallvec::SmallVec;

use super::{Denotation, Encoder};
use crate::budget::deep;
use crate::cc;
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::simplex::Var;
use crate::smt::affine::{Affine, Summands};
use crate::smt::relevance::Vertex;
use crate::smt::theory::{Link, Relation};
use crate::term::{Formula, Linear, Monomial, Sum, Symbol, Term, TermKind, Value};

impl Encoder<'_> {
    /// The literal for `sum <= value` or `sum = value`.
    pub(super) fn comparison(&mut self, sum: Sum, relation: Relation, value: &Int) -> Result<Lit> {
        let monomials = self.store.monomials(sum);
        if let [(term, _)] = *monomials
            && self.range(term)?.is_some()
        {
            return self.lift(term, relation, value);
        }
        let difference = self.affine(monomials, -value)?;
        match relation {
            Relation::AtMost => self.engine.compare(difference, relation, self.budget),
            Relation::Equals => self.engine.is_zero(difference, self.budget),
        }
    }

    /// The literal for `sum mod modulus = residue`.
    pub(super) fn congruence(&mut self, sum: Sum, residue: &Int, modulus: &Int) -> Result<Lit> {
        let dividend = self.affine(self.store.monomials(sum), Int::ZERO)?;
        let quotient = self.quotient(dividend.clone(), modulus)?;
        let excess = dividend.plus_times(&-modulus, &quotient.into()).minus(&residue.clone().into());
        self.engine.compare(excess, Relation::Equals, self.budget)
    }

    fn affine(&mut self, monomials: &[Monomial], constant: Int) -> Result<Affine> {
        let mut summands = Summands::with_capacity(monomials.len());
        for (term, coefficient) in monomials {
            summands.push((self.unknown(*term)?, coefficient.clone()));
        }
        Ok(Affine::new(summands, constant))
    }

    fn linear(&mut self, sum: &Linear) -> Result<Affine> {
        self.affine(sum.monomials(), sum.constant.clone())
    }

    /// The unknown for a term of sort Int.
    pub(super) fn unknown(&mut self, term: Term) -> Result<Var> {
        if let Some(&unknown) = self.engine.dictionary.unknowns.get(&term) {
            return Ok(unknown);
        }
        self.budget.tick()?;
        let unknown = match self.store.kind(term) {
            TermKind::Variable(_) => self.engine.theories.arithmetic.add_unknown(),
            TermKind::Apply(function, arguments) => {
                let node = deep(|| self.application(term, *function, arguments))?;
                let unknown = self.engine.theories.arithmetic.add_unknown();
                self.engine.denote(node, Denotation::Integer(unknown.into()));
                self.engine.relevance.link(unknown, node);
                unknown
            }
            TermKind::Div(dividend, divisor) => {
                let dividend = deep(|| self.linear(dividend))?;
                self.quotient(dividend, divisor)?
            }
            TermKind::Ite(condition, branches) => deep(|| self.integer_choice(*condition, branches))?,
        };
        self.engine.dictionary.unknowns.insert(term, unknown);
        Ok(unknown)
    }

    /// An unknown `q` with `0 <= dividend - divisor * q < divisor`.
    fn quotient(&mut self, dividend: Affine, divisor: &Int) -> Result<Var> {
        let key = (dividend, divisor.clone());
        if let Some(&quotient) = self.engine.dictionary.quotients.get(&key) {
            return Ok(quotient);
        }
        let quotient = self.engine.theories.arithmetic.add_unknown();
        let remainder = key.0.plus_times(&-divisor, &quotient.into());
        for excess in [remainder.times(&Int::MINUS_ONE), remainder.minus(&(divisor - 1).into())] {
            let bound = self.engine.compare(excess, Relation::AtMost, self.budget)?;
            self.engine.add_clause(&[bound]);
            self.engine.relevance.link(quotient, bound);
        }
        self.engine.dictionary.quotients.insert(key, quotient);
        Ok(quotient)
    }

    fn integer_choice(&mut self, condition: Formula, branches: &[Value; 2]) -> Result<Var> {
        let [Value::Int(then), Value::Int(otherwise)] = branches else { unreachable!("the branches are integers") };
        let (condition, then, otherwise) = (self.literal(condition)?, self.linear(then)?, self.linear(otherwise)?);
        let choice = self.engine.theories.arithmetic.add_unknown();
        for (case, branch) in [(condition, then), (!condition, otherwise)] {
            let known = self.engine.search.variable_count();
            let equality = self.engine.equal(choice.into(), branch, self.budget)?;
            self.define_case(choice.into(), case, equality, known);
        }
        Ok(choice)
    }

    /// Says that `equality` holds of `choice` in `case`. Nothing else cares whether it holds, if it is newer than
    /// the first `known` variables, so the search need not decide it.
    fn define_case(&mut self, choice: Vertex, case: Lit, equality: Lit, known: usize) {
        self.engine.search.set_passive(equality.var(), equality.var().index() >= known);
        self.engine.add_clause(&[!case, equality]);
        [case, equality].into_iter().for_each(|literal| self.engine.relevance.link(choice, literal));
    }

    /// The node for a term of a declared sort.
    pub(super) fn element(&mut self, term: Term) -> Result<cc::Node> {
        if let Some(&node) = self.engine.dictionary.elements.get(&term) {
            return Ok(node);
        }
        self.budget.tick()?;
        let node = match self.store.kind(term) {
            TermKind::Apply(function, arguments) => {
                let node = deep(|| self.application(term, *function, arguments))?;
                self.engine.denote(node, Denotation::Element);
                node
            }
            TermKind::Ite(condition, branches) => deep(|| self.element_choice(*condition, branches))?,
            _ => self.engine.leaf(Denotation::Element),
        };
        self.engine.dictionary.elements.insert(term, node);
        Ok(node)
    }

    fn element_choice(&mut self, condition: Formula, [then, otherwise]: &[Value; 2]) -> Result<cc::Node> {
        let (condition, then, otherwise) = (self.literal(condition)?, self.node(then)?, self.node(otherwise)?);
        let choice = self.engine.leaf(Denotation::Element);
        for (case, branch) in [(condition, then), (!condition, otherwise)] {
            let known = self.engine.search.variable_count();
            let equality = self.engine.same([choice, branch], self.budget)?;
            self.define_case(choice.into(), case, equality, known);
        }
        Ok(choice)
    }

    /// A new literal for a term of sort Bool.
    pub(super) fn proposition(&mut self, term: Term) -> Result<Lit> {
        let TermKind::Apply(function, arguments) = self.store.kind(term) else {
            let literal = self.engine.fresh();
            self.engine.dictionary.propositions.insert(term, literal);
            return Ok(literal);
        };
        let [truth, falsity] = self.engine.truth_values();
        let (node, literal) = (self.application(term, *function, arguments)?, self.engine.fresh());
        self.engine.denote(node, Denotation::Truth(literal));
        self.engine.theories.congruence.define(literal.var(), Link::Predicate { node, truth, falsity });
        self.engine.relevance.link(literal, node);
        Ok(literal)
    }

    /// A new node, which the caller is to give its denotation.
    fn application(&mut self, term: Term, function: Symbol, arguments: &[Value]) -> Result<cc::Node> {
        let arguments: SmallVec<[_; 4]> = arguments.iter().map(|value| self.node(value)).collect::<Result<_>>()?;
        let engine = &mut *self.engine;
        engine.search.backtrack(&mut engine.theories, 0);
        let node = engine.theories.congruence.engine.add(cc::Symbol(function.index() as u32), &arguments);
        arguments.into_iter().for_each(|argument| engine.relevance.link(node, argument));
        engine.dictionary.applications.insert(node, term);
        Ok(node)
    }

    fn node(&mut self, value: &Value) -> Result<cc::Node> {
        match value {
            Value::Element(term) => self.element(*term),
            Value::Int(sum) => self.linear(sum).map(|sum| self.engine.integer_node(sum)),
            Value::Bool(formula) => self.literal(*formula).map(|literal| self.engine.truth_node(literal)),
        }
    }
}
