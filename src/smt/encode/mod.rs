//! Formulas as clauses over atoms (Tseitin), and terms as unknowns and nodes.
//!
//! Each new variable is *defined* by its clauses: whatever values the older ones have, it has one that fits. So
//! definitions need no guard, and dropping them changes nothing about what remains. The store is only read.

mod atoms;
mod cases;
mod common;
mod distinct;
mod gates;
mod lemmas;
mod numbers;
mod reals;
mod solved;
mod structures;
mod terms;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::affine::Affine;
use super::engine::Engine;
use super::symmetry::Membership;
use super::table::{Scoped, Table};
use super::theory::Relation;
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::num::Int;
use crate::sat::Lit;
use crate::smt::tuning::MOST_SPLICED_COPIES;
use crate::term::{self, Formula, Node, Sort, Store, Sum, Term};
use crate::{cc, simplex};
use numbers::Choice;
pub use numbers::Numeric;
use structures::Structures;
pub use structures::makes_array;

type Literals = SmallVec<[Lit; 8]>;
type Formulas = SmallVec<[Formula; 8]>;

/// What a node of the congruence graph stands for.
#[derive(Clone, Debug)]
pub enum Denotation {
    Element(Sort),
    /// What tells the constructors of a datatype apart.
    Tag,
    Truth(Lit),
    /// An integer or a real. One that is both has one node.
    Number(Affine),
}

/// What each thing is encoded as.
#[derive(Default)]
pub struct Dictionary {
    /// For formulas that are not negated.
    literals: Table<Formula, Lit>,
    /// For assumptions, a literal that implies the formula.
    selectors: Table<Formula, Lit>,
    /// The conjunctions that have been spliced into another.
    spliced: Table<Formula, ()>,
    pub propositions: Table<Term, Lit>,
    pub numbers: Table<Term, Numeric>,
    chosen: Table<Choice, simplex::Var>,
    /// For a sum and a divisor, the floor of their quotient.
    quotients: Table<(Affine, Int), simplex::Var>,
    /// For a sum and a divisor, their exact quotient.
    fractions: Table<(Affine, Int), simplex::Var>,
    pub elements: Table<Term, cc::Node>,
    number_nodes: Table<Affine, cc::Node>,
    truth_nodes: Table<Lit, cc::Node>,
    /// It has every node, so a node's number is its place.
    pub denotations: Table<cc::Node, Denotation>,
    /// The term of each node that applies an uninterpreted function.
    pub applications: Table<cc::Node, Term>,
    equalities: Table<[cc::Node; 2], Lit>,
    /// The arguments that each literal says are distinct.
    pub distinctions: Table<Lit, Arc<[cc::Node]>>,
    pub structures: Structures,
    /// Whether a function has been seen, so that equalities of numbers matter to congruence.
    has_functions: bool,
}

impl Dictionary {
    pub fn denotation(&self, node: cc::Node) -> &Denotation {
        &self.denotations.entries()[node.index()].1
    }

    /// The sort of `node`, if it is an element.
    pub fn sort(&self, node: cc::Node) -> Option<Sort> {
        if let Denotation::Element(sort) = *self.denotation(node) { Some(sort) } else { None }
    }

    fn tables(&mut self) -> [&mut dyn Scoped; 16] {
        [
            &mut self.literals,
            &mut self.selectors,
            &mut self.spliced,
            &mut self.propositions,
            &mut self.numbers,
            &mut self.chosen,
            &mut self.quotients,
            &mut self.fractions,
            &mut self.elements,
            &mut self.number_nodes,
            &mut self.truth_nodes,
            &mut self.denotations,
            &mut self.applications,
            &mut self.equalities,
            &mut self.distinctions,
            &mut self.structures,
        ]
    }
}

impl Scoped for Dictionary {
    fn open_scope(&mut self) {
        self.tables().into_iter().for_each(Scoped::open_scope);
    }

    fn close_scope(&mut self) {
        self.tables().into_iter().for_each(Scoped::close_scope);
    }
}

/// An engine at work on the formulas of a store.
pub struct Encoder<'a> {
    engine: &'a mut Engine,
    store: &'a Store,
    budget: &'a Budget,
    /// The `ite` terms that have several uses in the formulas at hand.
    shared: FxHashSet<Term>,
}

impl<'a> Encoder<'a> {
    pub fn new(engine: &'a mut Engine, store: &'a Store, budget: &'a Budget) -> Self {
        Self { engine, store, budget, shared: FxHashSet::default() }
    }

    /// Makes `formulas` hold whenever `guard` does, which must be so at every check in the present scope.
    pub fn assert(&mut self, guard: Lit, formulas: impl Iterator<Item = Formula>) -> Result<()> {
        let (mut literals, mut compounds) = (Vec::new(), Vec::new());
        for formula in self.conjuncts(formulas.collect())? {
            if !self.solve(formula)? {
                if self.store.is_literal(formula) { &mut literals } else { &mut compounds }.push(formula);
            }
        }
        // The literals go first, since they simplify the rest.
        for formula in literals.into_iter().chain(compounds) {
            self.impose(guard, formula, Engine::require)?;
        }
        Ok(())
    }

    /// A literal that implies `formula`, and can be true whenever that is.
    pub fn assumption(&mut self, formula: Formula) -> Result<Lit> {
        if let Some(literal) = self.known(formula).or_else(|| self.engine.dictionary.selectors.get(&formula).copied()) {
            return Ok(literal);
        }
        if self.store.is_literal(formula) && self.distinct_values(formula).is_none() {
            self.survey(&[formula])?;
            return self.literal(formula);
        }
        let selector = self.engine.fresh();
        for conjunct in self.conjuncts(vec![formula])? {
            self.impose(selector, conjunct, |engine, literal| engine.relevance.link(selector, literal))?;
        }
        self.engine.dictionary.selectors.insert(formula, selector);
        Ok(selector)
    }

    /// A new literal that implies `memberships`.
    pub fn memberships(&mut self, memberships: &[Membership]) -> Result<Lit> {
        let selector = self.engine.fresh();
        for Membership { term, constants } in memberships {
            let mut clause = vec![!selector];
            for &constant in constants {
                let sides = [self.element(*term)?, self.element(constant)?];
                let equality = self.engine.same(sides, self.budget)?;
                self.engine.relevance.link(selector, equality);
                clause.push(equality);
            }
            self.engine.add_clause(&clause);
        }
        Ok(selector)
    }

    /// Takes note of what the encoding of `roots` depends on.
    fn survey(&mut self, roots: &[Formula]) -> Result<()> {
        self.engine.dictionary.has_functions |= roots.iter().any(|&root| self.store.has_function(root));
        self.find_shared_choices(roots)
    }

    /// Surveys `pending`, and returns its conjuncts in order.
    fn conjuncts(&mut self, mut pending: Vec<Formula>) -> Result<Vec<Formula>> {
        self.survey(&pending)?;
        let (mut seen, mut conjuncts) = (FxHashSet::default(), Vec::new());
        pending.reverse();
        while let Some(formula) = pending.pop() {
            self.budget.charge(1)?;
            match self.store.node(formula) {
                Node::And(parts) if !formula.is_negated() => {
                    if seen.insert(formula) {
                        pending.extend(parts.iter().rev());
                    }
                }
                _ => conjuncts.push(formula),
            }
        }
        Ok(conjuncts)
    }

    /// Adds clauses by which `guard` implies `formula`, and tells `need` of their other literals.
    fn impose(&mut self, guard: Lit, formula: Formula, need: impl Fn(&mut Engine, Lit)) -> Result<()> {
        self.budget.charge(1)?;
        for mut clause in self.clauses(formula)? {
            clause.iter().for_each(|&literal| need(self.engine, literal));
            self.engine.offer_split(guard, &clause);
            clause.push(!guard);
            self.engine.add_clause(&clause);
        }
        Ok(())
    }

    /// Clauses that say `formula`, which is not a conjunction.
    fn clauses(&mut self, formula: Formula) -> Result<SmallVec<[Literals; 2]>> {
        let mut clauses = SmallVec::new();
        let mut choice = |this: &mut Self, condition, then: Formula, otherwise: Formula| -> Result<()> {
            let condition = this.literal(condition)?;
            for (skip, branch) in [(!condition, then), (condition, otherwise)] {
                clauses.push(Literals::from_slice(&[skip, this.literal(branch.negate_if(formula.is_negated()))?]));
            }
            Ok(())
        };
        match *self.store.node(formula) {
            _ if self.known(formula).is_some() => clauses.push(Literals::from_slice(&[self.literal(formula)?])),
            Node::Iff(a, b) => choice(self, a, b, !b)?,
            Node::Ite(condition, then, otherwise) => choice(self, condition, then, otherwise)?,
            Node::And(_) => {
                let disjuncts: Formulas = self.splice(!formula).into_iter().map(|part| !part).collect();
                clauses.push(self.literals(&disjuncts)?);
                clauses
                    .extend(self.common_equalities(&disjuncts)?.into_iter().map(|unit| Literals::from_slice(&[unit])));
            }
            _ => clauses.push(Literals::from_slice(&[match self.distinct_values(formula) {
                Some(values) => self.implies_distinct(values)?,
                None => self.literal(formula)?,
            }])),
        }
        Ok(clauses)
    }

    /// The parts of a conjunction, with those of nested conjunctions that have no literal yet in their place.
    fn splice(&mut self, conjunction: Formula) -> Formulas {
        let (mut parts, mut pending, mut copies) = (Formulas::new(), Formulas::from_slice(&[conjunction]), 0);
        while let Some(part) = pending.pop() {
            match self.store.node(part) {
                Node::And(nested) if part == conjunction => pending.extend(nested.iter().rev().copied()),
                Node::And(nested) if !part.is_negated() && self.known(part).is_none() => {
                    if self.engine.dictionary.spliced.get(&part).is_none() {
                        self.engine.dictionary.spliced.insert(part, ());
                    } else {
                        copies += nested.len() - 1;
                        if copies > MOST_SPLICED_COPIES {
                            parts.push(part);
                            continue;
                        }
                    }
                    pending.extend(nested.iter().rev().copied());
                }
                _ => parts.push(part),
            }
        }
        parts
    }

    #[inline]
    fn known(&self, formula: Formula) -> Option<Lit> {
        self.engine.dictionary.literals.get(&formula.positive()).map(|literal| literal.negated_if(formula.is_negated()))
    }

    fn literals(&mut self, formulas: &[Formula]) -> Result<Literals> {
        formulas.iter().map(|&formula| self.literal(formula)).collect()
    }

    /// The literal that is equivalent to `formula`.
    fn literal(&mut self, formula: Formula) -> Result<Lit> {
        if let Some(literal) = self.known(formula) {
            return Ok(literal);
        }
        self.budget.charge(1)?;
        self.budget.descend(|| {
            let literal = self.define(formula.positive())?;
            self.engine.dictionary.literals.insert(formula.positive(), literal);
            Ok(literal.negated_if(formula.is_negated()))
        })
    }

    fn define(&mut self, formula: Formula) -> Result<Lit> {
        Ok(match self.store.node(formula) {
            Node::True => Lit::TRUE,
            Node::Bool(term) => match self.store.as_distinct(*term) {
                Some(values) => self.distinct(values)?,
                None => self.proposition(*term)?,
            },
            Node::AtMost(sum, bound) => self.comparison(*sum, Relation::AtMost, bound)?,
            Node::Equals(sum, value) => self.comparison(*sum, Relation::Equals, value)?,
            Node::Congruent { sum, residue, modulus } => self.congruence(*sum, residue, modulus)?,
            Node::Real(sum, relation, bound) => self.real_comparison(*sum, *relation, bound)?,
            Node::Same(a, b) => {
                let sides = [self.element(*a)?, self.element(*b)?];
                self.engine.same(sides, self.budget)?
            }
            Node::And(_) => {
                let parts = self.splice(formula);
                let inputs = self.literals(&parts)?;
                self.engine.and(inputs)
            }
            Node::Iff(a, b) => {
                let (a, b) = (self.literal(*a)?, self.literal(*b)?);
                self.engine.ite(a, b, !b)
            }
            Node::Ite(condition, then, otherwise) => {
                let inputs = self.literals(&[*condition, *then, *otherwise])?;
                self.engine.ite(inputs[0], inputs[1], inputs[2])
            }
            Node::Exists(..) => return Err(Error::Internal(Cause::new("a quantifier reached the solver"))),
        })
    }
}

/// The two sides of `node`, if it says that a sum of Int or Real terms equals an integer.
fn as_equation(node: &Node) -> Option<(Sum, &Int)> {
    match node {
        Node::Equals(sum, value) => Some((*sum, value)),
        Node::Real(sum, term::Relation::Equal, value) => Some((*sum, value.to_int()?)),
        _ => None,
    }
}
