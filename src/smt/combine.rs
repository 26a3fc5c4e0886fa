//! Making the integer solution and the congruence classes one model (de Moura and Bjorner 2008).
//!
//! Three things can be wrong: the sides of a disequality have one value; two members of a class have different values;
//! a function has two results at one point. Where that is a coincidence, moving a value mends it. Otherwise the search
//! is given an atom that settles it. There are finitely many such atoms.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::encode::Denotation;
use super::engine::{Engine, Review};
use super::theory::{Atom, Relation};
use crate::budget::Budget;
use crate::cc::Node;
use crate::error::Result;
use crate::num::Int;
use crate::{sat, simplex};

/// How often values are moved before the search is asked.
const NUDGES: usize = 3;

impl Engine {
    /// Reviews an assignment whose unknowns are integers.
    pub(super) fn review_equalities(&mut self, budget: &Budget) -> Result<Review> {
        let mut round = 0;
        loop {
            let (broken, clashes) = (self.broken_disequalities(), self.clashing_arguments(budget)?);
            let coincidences = broken.len() + clashes.len();
            if coincidences > 0 && round < NUDGES && self.move_apart(&broken, &clashes, round, budget)? {
                round += 1;
                continue;
            }
            let divided = self.divided_classes();
            if coincidences + divided.len() == 0 {
                return Ok(Review::Accepted);
            }
            broken.into_iter().try_for_each(|equality| self.split(equality, budget))?;
            for sides in divided.into_iter().chain(clashes) {
                let equality = self.same(sides, budget)?;
                self.require(equality);
                self.search.suggest(equality);
            }
            return Ok(Review::Amended);
        }
    }

    /// The false equalities that hold of the present values, and that something needs to be false.
    fn broken_disequalities(&self) -> Vec<sat::Var> {
        let arithmetic = &self.theories.arithmetic;
        let matters = |var: sat::Var| self.relevance.is_needed(var.is(true)) && !self.search.trail().is_passive(var);
        let broken = |&var: &sat::Var| matters(var) && arithmetic.holds(var) == Some(true);
        arithmetic.disequalities().iter().copied().filter(broken).collect()
    }

    /// The value of a node that is needed. That of an element is the number of its class.
    pub(super) fn node_value(&self, node: Node) -> Int {
        match self.dictionary.denotation(node) {
            Denotation::Element => i64::from(self.theories.congruence.engine.find(node).0).into(),
            Denotation::Truth(literal) => i64::from(self.search.trail().is_true(*literal)).into(),
            Denotation::Integer(sum) => sum.evaluate(|var| self.theories.arithmetic.simplex.value(var)).floor(),
        }
    }

    fn integer_nodes(&self) -> impl Iterator<Item = Node> {
        self.relevance.nodes().filter(|&node| matches!(self.dictionary.denotation(node), Denotation::Integer(_)))
    }

    /// Pairs of integers in one class that have different values.
    fn divided_classes(&self) -> Vec<[Node; 2]> {
        let (mut firsts, mut pairs) = (FxHashMap::default(), Vec::new());
        for node in self.integer_nodes() {
            let first = *firsts.entry(self.theories.congruence.engine.find(node)).or_insert(node);
            if first != node && self.node_value(first) != self.node_value(node) {
                pairs.push([first, node]);
            }
        }
        pairs
    }

    /// Pairs of arguments that have one value but not one class, where that gives a function two results.
    fn clashing_arguments(&self, budget: &Budget) -> Result<Vec<[Node; 2]>> {
        let (classes, mut pairs) = (&self.theories.congruence.engine, Vec::new());
        if self.integer_nodes().next().is_none() {
            return Ok(pairs);
        }
        let (graph, mut points) = (classes.graph(), FxHashMap::default());
        for node in self.relevance.nodes().filter(|&node| !graph.arguments(node).is_empty()) {
            budget.tick()?;
            let point: SmallVec<[Int; 2]> = graph.arguments(node).iter().map(|&node| self.node_value(node)).collect();
            match points.entry((graph.symbol(node), point)) {
                Entry::Vacant(entry) => _ = entry.insert(node),
                Entry::Occupied(first) if self.node_value(*first.get()) != self.node_value(node) => {
                    let arguments = graph.arguments(*first.get()).iter().zip(graph.arguments(node));
                    pairs.extend(arguments.map(|(&a, &b)| [a, b]).filter(|&[a, b]| !classes.equal(a, b)));
                }
                Entry::Occupied(_) => {}
            }
        }
        Ok(pairs)
    }

    /// Moves values so as to end these coincidences. Returns whether any moved.
    fn move_apart(
        &mut self,
        broken: &[sat::Var],
        clashes: &[[Node; 2]],
        round: usize,
        budget: &Budget,
    ) -> Result<bool> {
        let reach = (((broken.len() + clashes.len()) as i64) << (3 * round + 1)) - 1;
        let mut moved = false;
        for &equality in broken {
            budget.tick()?;
            let arithmetic = &mut self.theories.arithmetic;
            if let Some(var) = arithmetic.atom(equality).map(|atom| atom.var)
                && arithmetic.holds(equality) == Some(true)
            {
                moved |= arithmetic.simplex.nudge(var, reach, &mut self.random);
            }
        }
        for &[a, b] in clashes {
            budget.tick()?;
            if self.node_value(a) == self.node_value(b) {
                let unknowns: SmallVec<[simplex::Var; 4]> = self.unknowns_of(b).chain(self.unknowns_of(a)).collect();
                let simplex = &mut self.theories.arithmetic.simplex;
                moved |= unknowns.into_iter().any(|var| simplex.nudge(var, reach, &mut self.random));
            }
        }
        Ok(moved)
    }

    fn unknowns_of(&self, node: Node) -> impl Iterator<Item = simplex::Var> {
        let sum = if let Denotation::Integer(sum) = self.dictionary.denotation(node) { Some(sum) } else { None };
        sum.into_iter().flat_map(|sum| sum.variables())
    }

    /// Has the search choose a side for `x != k`: either `x <= k - 1`, or `x >= k`, which the disequality moves on.
    fn split(&mut self, equality: sat::Var, budget: &Budget) -> Result<()> {
        let Some(Atom { var, value, .. }) = self.theories.arithmetic.atom(equality).cloned() else { return Ok(()) };
        let below = self.atom(Atom { var, relation: Relation::AtMost, value: value - 1 }, budget)?;
        self.require(below);
        self.search.suggest(below);
        Ok(())
    }
}
