//! Making the arithmetic solution and the congruence classes one model (de Moura and Bjorner 2008).
//!
//! Three things can be wrong: the sides of a disequality have one value; two members of a class have different values;
//! a function has two results at one point. Where that is a coincidence, moving a value mends it. Otherwise the search
//! is given an atom that settles it. There are finitely many such atoms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::affine::Affine;
use super::encode::{Denotation, makes_array};
use super::engine::{Engine, Review};
use super::spread::spread;
use super::theory::Atom;
use super::tuning::FAILED_SPREADS;
use crate::budget::Budget;
use crate::cc::Node;
use crate::error::Result;
use crate::sat;
use crate::simplex::Number;

impl Engine {
    /// Reviews an assignment whose integer unknowns are integral.
    pub(super) fn review_equalities(&mut self, budget: &Budget) -> Result<Review> {
        let (mut broken, mut clashes) = (self.broken_disequalities(), self.clashing_arguments(budget)?);
        let mut sums = if broken.len() + clashes.len() > 0 { self.forbidden_zeros() } else { Vec::new() };
        let (mut spreads, mut faults) = (0, broken.len() + clashes.len());
        while spreads < FAILED_SPREADS && faults > 0 {
            sums.extend(clashes.iter().filter_map(|&pair| self.difference(pair)));
            let simplex = &mut self.theories.arithmetic.simplex;
            if !spread(simplex, &sums, &mut self.random, budget)? {
                break;
            }
            (broken, clashes) = (self.broken_disequalities(), self.clashing_arguments(budget)?);
            let before = std::mem::replace(&mut faults, broken.len() + clashes.len());
            spreads += usize::from(2 * faults > before);
        }
        clashes.extend(self.divided_classes());
        if broken.len() + clashes.len() == 0 {
            return Ok(Review::Accepted);
        }
        broken.into_iter().try_for_each(|equality| self.split(equality, budget))?;
        for sides in clashes {
            let equality = self.same(sides, budget)?;
            self.require(equality);
            self.search.suggest(equality);
        }
        Ok(Review::Amended)
    }

    /// The equalities that are false, and that something needs to be so.
    pub(super) fn disequalities(&self) -> impl DoubleEndedIterator<Item = sat::Var> {
        let matters = |&var: &sat::Var| self.relevance.is_needed(var.is(true)) && !self.search.trail().is_passive(var);
        self.theories.arithmetic.disequalities().iter().copied().filter(matters)
    }

    /// Those of them that hold of the present values.
    fn broken_disequalities(&self) -> Vec<sat::Var> {
        self.disequalities().filter(|&var| self.theories.arithmetic.holds(var) == Some(true)).collect()
    }

    /// The value of a node that is needed. That of an element is the number of its class.
    pub(super) fn node_value(&self, node: Node) -> Number {
        match self.dictionary.denotation(node) {
            Denotation::Element(_) | Denotation::Tag => i64::from(self.theories.congruence.engine.find(node).0).into(),
            Denotation::Truth(literal) => i64::from(self.search.trail().is_true(*literal)).into(),
            Denotation::Number(sum) => sum.evaluate(|var| self.theories.arithmetic.simplex.value(var)),
        }
    }

    pub(super) fn number_nodes(&self) -> impl Iterator<Item = Node> {
        self.relevance.nodes().filter(|&node| matches!(self.dictionary.denotation(node), Denotation::Number(_)))
    }

    /// Pairs of numbers in one class that have different values.
    fn divided_classes(&self) -> Vec<[Node; 2]> {
        let (mut firsts, mut pairs) = (FxHashMap::default(), Vec::new());
        for node in self.number_nodes() {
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
        if self.number_nodes().next().is_none() {
            return Ok(pairs);
        }
        let (graph, mut points) = (classes.graph(), FxHashMap::default());
        let has_one_result = |&node: &Node| !graph.arguments(node).is_empty() && !makes_array(graph.symbol(node));
        for node in self.relevance.nodes().filter(has_one_result) {
            budget.charge(1)?;
            let point: SmallVec<[Number; 2]> =
                graph.arguments(node).iter().map(|&node| self.node_value(node)).collect();
            let (first, last_dissenter) = points.entry((graph.symbol(node), point)).or_insert((node, None));
            if self.node_value(*first) == self.node_value(node) {
                continue;
            }
            // Were all paired with the first alone, moving that one would seem enough.
            for other in [Some(*first), last_dissenter.replace(node)].into_iter().flatten() {
                if self.node_value(other) != self.node_value(node) {
                    let arguments = graph.arguments(other).iter().zip(graph.arguments(node));
                    pairs.extend(arguments.map(|(&a, &b)| [a, b]).filter(|&[a, b]| !classes.equal(a, b)));
                }
            }
        }
        Ok(pairs)
    }

    /// The sums that the disequalities keep from zero.
    fn forbidden_zeros(&self) -> Vec<Affine> {
        let arithmetic = &self.theories.arithmetic;
        let atoms = self.disequalities().filter_map(|var| arithmetic.atom(var));
        atoms.map(|atom| arithmetic.sum(atom.var).above(&atom.value.standard())).collect()
    }

    fn difference(&self, [a, b]: [Node; 2]) -> Option<Affine> {
        match (self.dictionary.denotation(a), self.dictionary.denotation(b)) {
            (Denotation::Number(a), Denotation::Number(b)) => Some(a.minus(b)),
            _ => None,
        }
    }

    /// Splits the newest disequality that has not been split. Until then a conflict with it shows only once everything
    /// has a value, and in a hard search that may take far longer than the refutation.
    pub(super) fn split_newest_disequality(&mut self, budget: &Budget) -> Result<()> {
        let is_whole = |&equality: &sat::Var| self.theories.arithmetic.find(&self.below(equality)).is_none();
        let newest = self.disequalities().rfind(is_whole);
        newest.map_or(Ok(()), |equality| self.split(equality, budget))
    }

    /// Has the search choose a side for `x != k`: either `x < k`, or `x >= k`, which the disequality moves on.
    fn split(&mut self, equality: sat::Var, budget: &Budget) -> Result<()> {
        let below = self.atom(self.below(equality), budget)?;
        self.require(below);
        self.search.suggest(below);
        Ok(())
    }

    /// For the atom `x = k` of `equality`: the atom `x < k`.
    fn below(&self, equality: sat::Var) -> Atom {
        let [below, _] = self.theories.arithmetic.halves(equality);
        below
    }
}
