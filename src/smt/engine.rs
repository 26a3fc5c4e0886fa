//! The search, the theories and the translation between them and the store, with one stack of scopes for all.

use super::encode::Dictionary;
use super::integer::Pace;
use super::probe::Probing;
use super::relevance::{Extent, Relevance};
use super::statistics::Statistics;
use super::table::Scoped;
use super::theory::Theories;
use super::tuning::CONFLICTS_PER_EXPANSION;
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::{Lit, Outcome, Search};
use crate::term::Store;

/// Everything that the solver has worked out.
pub struct Engine {
    pub search: Search,
    pub theories: Theories,
    pub relevance: Relevance,
    pub dictionary: Dictionary,
    pub probing: Probing,
    /// Seeded, for moving values apart.
    pub random: fastrand::Rng,
    /// What it counts itself, added to all that the solver's earlier engines counted.
    pub counted: Statistics,
    /// Whether a model must be fit for [`Steps`](super::Steps).
    pub is_under_quantifiers: bool,
}

/// What a look at a complete assignment found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Review {
    Accepted,
    /// The search has new atoms or clauses to work on.
    Amended,
}

impl Default for Engine {
    fn default() -> Self {
        Self {
            search: Search::default(),
            theories: Theories::default(),
            relevance: Relevance::default(),
            dictionary: Dictionary::default(),
            probing: Probing::default(),
            random: fastrand::Rng::with_seed(0),
            counted: Statistics::default(),
            is_under_quantifiers: false,
        }
    }
}

impl Engine {
    pub fn open_scope(&mut self, budget: &Budget) -> Result<()> {
        self.search.push(&mut self.theories, budget)?;
        self.theories.open_scope();
        self.relevance.open_scope();
        self.dictionary.open_scope();
        self.probing.open_scope(&self.theories.arithmetic.simplex);
        Ok(())
    }

    /// Forgets what was encoded in the latest scope, and withdraws the roots since `extent`, which must cover its own.
    pub fn close_scope(&mut self, extent: Extent) {
        self.release(extent);
        self.probing.close_scope(&self.theories.arithmetic.simplex);
        self.search.pop(&mut self.theories);
        self.theories.close_scope(self.search.variable_count());
        self.relevance.close_scope();
        self.dictionary.close_scope();
    }

    /// Whether the invariants of the search and the simplex hold. Debug builds ask after each check.
    pub fn is_well_formed(&self) -> bool {
        self.search.is_well_formed() && self.theories.arithmetic.simplex.is_well_formed()
    }

    pub fn add_clause(&mut self, literals: &[Lit]) {
        self.search.add_clause(&mut self.theories, literals);
    }

    /// Has the search assign `literal` and all that it depends on.
    pub fn require(&mut self, literal: Lit) {
        self.relevance.require(literal, &mut self.search);
    }

    pub fn release(&mut self, extent: Extent) {
        self.relevance.release(extent, &mut self.search);
    }

    /// Decides the clauses under the assumptions of the search, unless that takes more than `effort` conflicts and
    /// branchings.
    pub fn solve(&mut self, store: &Store, effort: usize, budget: &Budget) -> Result<Option<bool>> {
        self.solve_until(store, effort, usize::MAX, budget)
    }

    /// Like [`Engine::solve`], and also gives up when [`Budget::effort`] passes `deadline`.
    pub fn solve_until(
        &mut self,
        store: &Store,
        effort: usize,
        deadline: usize,
        budget: &Budget,
    ) -> Result<Option<bool>> {
        let mut limit = self.search.conflicts().saturating_add(effort);
        let (mut pace, start, mut expanded) = (Pace::default(), self.search.conflicts(), 0);
        while self.search.conflicts() <= limit && budget.effort() <= deadline {
            match self.search.run_until(&mut self.theories, limit, deadline, budget)? {
                Outcome::Refuted => return Ok(Some(false)),
                Outcome::Paused => {
                    let quota = (self.search.conflicts() - start) / CONFLICTS_PER_EXPANSION;
                    expanded += self.expand_congruences(quota - expanded, budget)?;
                    self.halve_equalities(budget)?;
                    self.split_newest_disequality(budget)?;
                }
                Outcome::Complete => {
                    if self.review(store, &mut pace, budget)? == Review::Accepted {
                        return Ok(Some(true));
                    }
                    let Some(rest) = limit.checked_sub(1 + pace.take_branchings()) else { break };
                    limit = rest;
                }
            }
        }
        Ok(None)
    }

    /// Looks for what a complete assignment with a rational solution still lacks to be a model.
    fn review(&mut self, store: &Store, pace: &mut Pace, budget: &Budget) -> Result<Review> {
        self.counted.final_checks += 1;
        budget.charge(1 + self.relevance.booleans().len() / 16)?;
        if self.review_integers(pace, budget)? == Review::Amended {
            return Ok(Review::Amended);
        }
        self.scatter_distinct(budget)?;
        if self.review_equalities(budget)? == Review::Amended {
            return Ok(Review::Amended);
        }
        if self.review_distinct(budget)? == Review::Amended {
            return Ok(Review::Amended);
        }
        self.review_structures(store, budget)
    }
}
