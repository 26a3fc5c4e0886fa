//! Literals defined by connectives.

use super::Literals;
use crate::sat::Lit;
use crate::smt::engine::Engine;
use crate::smt::theory::Relation;

impl Engine {
    /// A new variable, without a meaning.
    pub(super) fn fresh(&mut self) -> Lit {
        self.search.add_variable().is(true)
    }

    /// `literal`, or its value if it has that for ever.
    #[inline]
    pub(super) fn settled(&self, literal: Lit) -> Lit {
        let trail = self.search.trail();
        trail.value(literal).filter(|_| trail.level_of(literal) == 0).map_or(literal, Lit::constant)
    }

    pub(super) fn and(&mut self, mut inputs: Literals) -> Lit {
        inputs.iter_mut().for_each(|input| *input = self.settled(*input));
        inputs.retain(|input| *input != Lit::TRUE);
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return Lit::TRUE,
            [only] => return only,
            [Lit::FALSE, ..] => return Lit::FALSE,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => return Lit::FALSE,
            _ => {}
        }
        let gate = self.fresh();
        for input in &mut inputs {
            self.relevance.link(gate, *input);
            self.add_clause(&[!gate, *input]);
            *input = !*input;
        }
        if self.has_arithmetic() {
            self.probing.add_gate(!gate, &inputs);
        }
        inputs.push(gate);
        self.add_clause(&inputs);
        gate
    }

    pub(super) fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let mut and = |a, b| self.and(Literals::from_slice(&[a, b]));
        match (condition, then, otherwise) {
            (Lit::TRUE, only, _) | (Lit::FALSE, _, only) => return only,
            _ if then == otherwise => return then,
            (_, Lit::TRUE, _) => return !and(!condition, !otherwise),
            (_, Lit::FALSE, _) => return and(!condition, otherwise),
            (_, _, Lit::TRUE) => return !and(condition, !then),
            (_, _, Lit::FALSE) => return and(condition, then),
            _ => {}
        }
        let gate = self.fresh();
        for (skip, branch) in [(!condition, then), (condition, otherwise)] {
            self.add_clause(&[skip, !branch, gate]);
            self.add_clause(&[skip, branch, !gate]);
        }
        [condition, then, otherwise].into_iter().for_each(|input| self.relevance.link(gate, input));
        if self.has_arithmetic() {
            [gate, !gate].into_iter().for_each(|literal| self.probing.add_gate(literal, &[condition, !condition]));
        }
        gate
    }

    fn has_arithmetic(&self) -> bool {
        self.theories.arithmetic.simplex.variable_count() > 0
    }

    /// Tells probing of a clause that `guard` implies, if its cases may have a bound in common.
    pub(super) fn offer_split(&mut self, guard: Lit, clause: &[Lit]) {
        let relation = |literal: Lit| self.theories.arithmetic.atom(literal.var()).map(|atom| atom.relation);
        // An equality or a conjunction is what an assignment looks like.
        let assigns = |literal: Lit| match relation(literal) {
            Some(relation) => relation == Relation::Equals && literal.is_positive(),
            None => self.probing.is_gate(!literal) || self.theories.congruence.link(literal.var()).is_some(),
        };
        match *clause {
            _ if !self.has_arithmetic() => {}
            // An implication is split on its condition, so that both cases know whether that holds.
            [first, second] if clause.iter().any(|&literal| assigns(literal) || relation(literal).is_some()) => {
                let is_first = assigns(second) || (!assigns(first) && relation(second).is_some());
                let condition = if is_first { first } else { second };
                self.probing.add_split(guard, &[condition, !condition]);
            }
            _ if clause.iter().any(|&literal| assigns(literal)) => self.probing.add_split(guard, clause),
            _ => {}
        }
    }

    /// Makes the new `alias` equivalent to `literal`.
    pub(super) fn tie(&mut self, alias: Lit, literal: Lit) {
        self.relevance.link(alias, literal);
        self.add_clause(&[!alias, literal]);
        self.add_clause(&[alias, !literal]);
    }
}
