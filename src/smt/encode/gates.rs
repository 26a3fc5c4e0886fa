//! Literals defined by connectives.

use super::Literals;
use crate::sat::Lit;
use crate::smt::engine::Engine;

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
        gate
    }

    /// Makes the new `alias` equivalent to `literal`.
    pub(super) fn tie(&mut self, alias: Lit, literal: Lit) {
        self.relevance.link(alias, literal);
        self.add_clause(&[!alias, literal]);
        self.add_clause(&[alias, !literal]);
    }
}
