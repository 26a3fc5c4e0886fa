//! Clauses for the congruences that conflicts keep using (dynamic Ackermann reduction; de Moura and Bjorner 2008).
//!
//! They are valid, so they change no answer. Their new atoms let one learned clause stand for many.

use super::encode::Denotation;
use super::engine::Engine;
use crate::budget::Budget;
use crate::cc::Node;
use crate::error::Result;

impl Engine {
    /// Adds the clauses of at most `quota` hot congruences. Returns of how many.
    pub(super) fn expand_congruences(&mut self, quota: usize, budget: &Budget) -> Result<usize> {
        let hot = &mut self.theories.congruence.used.hot;
        let pairs: Vec<_> = hot.drain(..quota.min(hot.len())).collect();
        pairs.iter().try_for_each(|&pair| self.expand(pair, budget))?;
        Ok(pairs.len())
    }

    /// Says that two applications of one function are equal if their arguments are.
    fn expand(&mut self, [a, b]: [Node; 2], budget: &Budget) -> Result<()> {
        let graph = self.theories.congruence.engine.graph();
        let arguments: Vec<_> = graph.arguments(a).iter().zip(graph.arguments(b)).map(|(&a, &b)| [a, b]).collect();
        if arguments.iter().any(|&[a, b]| a != b && matches!(self.dictionary.denotation(a), Denotation::Truth(_))) {
            return Ok(());
        }
        let differences = arguments.into_iter().map(|sides| self.same(sides, budget).map(|equality| !equality));
        let differences = differences.collect::<Result<Vec<_>>>()?;
        let conclusions = match (self.dictionary.denotation(a), self.dictionary.denotation(b)) {
            (&Denotation::Truth(p), &Denotation::Truth(q)) => vec![vec![!p, q], vec![p, !q]],
            _ => vec![vec![self.same([a, b], budget)?]],
        };
        for mut clause in conclusions {
            clause.extend(&differences);
            clause.iter().for_each(|&literal| self.require(literal));
            self.search.add_lemma(&mut self.theories, &clause);
        }
        Ok(())
    }
}
