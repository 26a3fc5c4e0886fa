//! The size of a problem, and the work that it took.

use super::session::Session;
use crate::cc::{Literal, Symbol};

/// Counts of the input, without what the list axioms add, and of the merges, with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Distinct terms and applications of predicates.
    pub nodes: usize,
    /// Their arguments.
    pub edges: usize,
    /// Literals `s=t`.
    pub equalities: usize,
    /// Literals `s!=t`.
    pub disequalities: usize,
    /// Literals `atom(t)`.
    pub atoms: usize,
    /// Literals `-atom(t)`.
    pub non_atoms: usize,
    /// Literals with another predicate, negated or not.
    pub predicates: usize,
    /// Bare terms, which assert nothing.
    pub bare_terms: usize,
    /// Unions of two classes so far.
    pub merges: usize,
}

impl Statistics {
    /// The literals of all kinds.
    pub fn literals(&self) -> usize {
        self.equalities + self.disequalities + self.atoms + self.non_atoms + self.predicates
    }

    /// Each count, after its name.
    pub fn named(&self) -> [(&'static str, usize); 10] {
        [
            ("nodes", self.nodes),
            ("edges", self.edges),
            ("literals", self.literals()),
            ("equalities", self.equalities),
            ("disequalities", self.disequalities),
            ("atoms", self.atoms),
            ("non-atoms", self.non_atoms),
            ("predicates", self.predicates),
            ("bare terms", self.bare_terms),
            ("merges", self.merges),
        ]
    }
}

impl Session {
    /// The counts. Those of literals include the goal's.
    pub fn statistics(&self) -> Statistics {
        let graph = self.problem.graph();
        let (nodes, edges) = (graph.node_count(), graph.edge_count());
        let mut counts = Statistics { nodes, edges, merges: self.merges(), ..Statistics::default() };
        for &literal in self.problem.conjunction.literals.iter().chain(self.goal.iter().flatten()) {
            *match literal {
                Literal::Equal(..) => &mut counts.equalities,
                Literal::Distinct(..) => &mut counts.disequalities,
                Literal::Holds(node) if graph.symbol(node) == Symbol::ATOM => &mut counts.atoms,
                Literal::Fails(node) if graph.symbol(node) == Symbol::ATOM => &mut counts.non_atoms,
                Literal::Holds(node) if self.problem.is_term(node) => &mut counts.bare_terms,
                Literal::Holds(_) | Literal::Fails(_) => &mut counts.predicates,
            } += 1;
        }
        counts
    }
}
