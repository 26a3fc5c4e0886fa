//! Literals that stand for atoms of the theories. The search makes some of these for itself.

use super::Denotation;
use crate::budget::Budget;
use crate::cc::{Node, Reason};
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::simplex::{self, Number};
use crate::smt::affine::{Affine, Summands};
use crate::smt::engine::Engine;
use crate::smt::theory::{Atom, Link, Relation};
use crate::term::Sort;

impl Engine {
    /// The literal for `sum <= 0` or `sum = 0`.
    pub(in crate::smt) fn compare(&mut self, mut sum: Affine, relation: Relation, budget: &Budget) -> Result<Lit> {
        if sum.summands.is_empty() {
            let holds = sum.constant.is_zero() || (relation == Relation::AtMost && sum.constant.is_negative());
            return Ok(Lit::constant(holds));
        }
        let (divisor, right) = (sum.make_primitive(), -sum.constant);
        // With a negative divisor, `d * s <= r` is the negation of `s < r / d`.
        let negated = relation == Relation::AtMost && divisor.is_negative();
        let value = match relation {
            _ if !self.is_integer(&sum.summands) => {
                &Number::fraction(right, divisor) - if negated { &Number::DELTA } else { &Number::ZERO }
            }
            Relation::Equals if !divisor.divides(&right) => return Ok(Lit::FALSE),
            _ if negated => (-right - 1).div_euclid(&-divisor).into(),
            _ => right.div_euclid(&divisor).into(),
        };
        let var = self.variable(sum.summands);
        Ok(self.atom(Atom { var, relation, value }, budget)?.negated_if(negated))
    }

    /// Whether all the unknowns of a sum are integers.
    pub(in crate::smt) fn is_integer(&self, summands: &Summands) -> bool {
        summands.iter().all(|summand| self.theories.arithmetic.simplex.is_integer(summand.0))
    }

    /// The simplex variable for a primitive sum of unknowns.
    pub(in crate::smt) fn variable(&mut self, sum: Summands) -> simplex::Var {
        let (var, is_new) = self.theories.arithmetic.variable(sum);
        if is_new {
            let unknowns = self.theories.arithmetic.simplex.definition(var);
            unknowns.iter().for_each(|(unknown, _)| self.relevance.link(var, *unknown));
        }
        var
    }

    pub(in crate::smt) fn atom(&mut self, atom: Atom, budget: &Budget) -> Result<Lit> {
        if let Some(literal) = self.theories.arithmetic.find(&atom) {
            self.search.set_passive(literal.var(), false);
            return Ok(literal);
        }
        let literal = self.fresh();
        self.relevance.link(literal, atom.var);
        budget.charge(self.theories.arithmetic.define(literal.var(), atom))?;
        Ok(literal)
    }

    /// The literal for the equality of two nodes of one sort, which is not Bool.
    pub(in crate::smt) fn same(&mut self, [a, b]: [Node; 2], budget: &Budget) -> Result<Lit> {
        let key = [a.min(b), a.max(b)];
        if let Some(&literal) = self.dictionary.equalities.get(&key) {
            self.search.set_passive(literal.var(), false);
            return Ok(literal);
        }
        if a == b {
            return Ok(Lit::TRUE);
        }
        let literal = match (self.dictionary.denotation(a), self.dictionary.denotation(b)) {
            (Denotation::Number(a), Denotation::Number(b)) => {
                let known = self.search.variable_count();
                let literal = self.compare(a.minus(b), Relation::Equals, budget)?;
                // The meaning of a variable is complete in the scope that makes it.
                if literal.var().index() < known { self.alias(literal) } else { literal }
            }
            _ => self.fresh(),
        };
        self.theories.congruence.define(literal.var(), Link::Equality(a, b));
        key.into_iter().for_each(|node| self.relevance.link(literal, node));
        self.dictionary.equalities.insert(key, literal);
        if let Some(Sort::Array(_)) = self.dictionary.sort(a) {
            self.dictionary.structures.array_equalities.insert(literal, key);
        }
        Ok(literal)
    }

    fn alias(&mut self, literal: Lit) -> Lit {
        let alias = self.fresh();
        self.tie(alias, literal);
        alias
    }

    /// The literal for the equality of two numbers, known to congruence too if there are functions.
    pub(super) fn equal(&mut self, a: Affine, b: Affine, budget: &Budget) -> Result<Lit> {
        if !self.dictionary.has_functions {
            return self.compare(a.minus(&b), Relation::Equals, budget);
        }
        let sides = [self.number_node(a), self.number_node(b)];
        self.same(sides, budget)
    }

    /// The literal for `sum = 0`, as an equality of two sides where it has the shape of one.
    pub(super) fn is_zero(&mut self, sum: Affine, budget: &Budget) -> Result<Lit> {
        let side = |var, constant: Int| Affine { constant, ..Affine::from(var) };
        match &sum.summands[..] {
            _ if !self.dictionary.has_functions => self.compare(sum, Relation::Equals, budget),
            [(x, a)] if a.is_unit() => self.equal((*x).into(), (-a * &sum.constant).into(), budget),
            [(x, a), (y, b)] if a.is_unit() && *b == -a => {
                let shifted = side(*x, a * &sum.constant);
                if self.dictionary.number_nodes.get(&shifted).is_some() {
                    self.equal(shifted, (*y).into(), budget)
                } else {
                    self.equal((*x).into(), side(*y, b * &sum.constant), budget)
                }
            }
            _ => self.compare(sum, Relation::Equals, budget),
        }
    }

    /// A node that is no application. Nodes are made at level 0, where they last.
    pub(super) fn leaf(&mut self, denotation: Denotation) -> Node {
        self.search.backtrack(&mut self.theories, 0);
        let node = self.theories.congruence.add_leaf();
        self.denote(node, denotation);
        node
    }

    /// Says what the newest node stands for.
    pub(super) fn denote(&mut self, node: Node, denotation: Denotation) {
        match &denotation {
            &Denotation::Element(sort @ Sort::Array(_)) => self.dictionary.structures.arrays.insert(node, sort),
            &Denotation::Element(sort @ Sort::Datatype(_)) => self.dictionary.structures.data.insert(node, sort),
            Denotation::Element(_) | Denotation::Tag => {}
            Denotation::Truth(literal) => {
                self.relevance.link(node, *literal);
                self.dictionary.truth_nodes.insert(*literal, node);
            }
            Denotation::Number(sum) => {
                sum.variables().for_each(|unknown| self.relevance.link(node, unknown));
                self.dictionary.number_nodes.insert(sum.clone(), node);
            }
        }
        self.dictionary.denotations.insert(node, denotation);
    }

    pub(super) fn number_node(&mut self, sum: Affine) -> Node {
        self.dictionary.number_nodes.get(&sum).copied().unwrap_or_else(|| self.leaf(Denotation::Number(sum)))
    }

    /// The nodes for true and false.
    pub(super) fn truth_values(&mut self) -> [Node; 2] {
        let constants = [Lit::TRUE, Lit::FALSE];
        if let [Some(&truth), Some(&falsity)] = constants.map(|value| self.dictionary.truth_nodes.get(&value)) {
            return [truth, falsity];
        }
        let [truth, falsity] = constants.map(|value| self.leaf(Denotation::Truth(value)));
        self.theories.congruence.engine.separate(truth, falsity, Reason::AXIOM);
        [truth, falsity]
    }

    /// A node that is true just when `literal` is.
    pub(super) fn truth_node(&mut self, literal: Lit) -> Node {
        let [truth, falsity] = self.truth_values();
        if let Some(&node) = self.dictionary.truth_nodes.get(&literal) {
            return node;
        }
        let (node, alias) = (self.leaf(Denotation::Truth(literal)), self.alias(literal));
        self.theories.congruence.define(alias.var(), Link::Predicate { node, truth, falsity });
        self.relevance.link(node, alias);
        node
    }
}
