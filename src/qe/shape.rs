//! A census of a formula, by which to choose a method.

use super::oracle::Effort;
use crate::budget::Budget;
use crate::term::{Formula, Item, Sort, Store, TermKind};

/// In up to this many free variables, cells merge well. In more, the solver's enumeration is the better method.
const FEW_COUNTERS: usize = 3;

/// The effort that cells get for each literal, before the solver takes over.
const EFFORT_PER_LITERAL: usize = 2_000;

/// How many leaves and floor terms of each kind a formula has.
#[derive(Default)]
pub struct Shape {
    pub integers: usize,
    pub floors: usize,
    /// `ite` terms.
    pub choices: usize,
    /// Booleans, elements and applications.
    pub others: usize,
}

impl Shape {
    pub fn of(store: &Store, formula: Formula) -> Self {
        let mut shape = Self::default();
        for item in store.postorder([formula]) {
            let Item::Term(term) = item else { continue };
            match store.kind(term) {
                TermKind::Variable(_) if store.sort(term) == Sort::Int => shape.integers += 1,
                TermKind::Div(..) => shape.floors += 1,
                TermKind::Ite(..) => shape.choices += 1,
                _ => shape.others += 1,
            }
        }
        shape
    }

    /// Whether, `bound` variables aside, the formula speaks of a few integers and nothing else.
    pub fn is_about_counters(&self, bound: usize) -> bool {
        self.others == 0 && self.integers <= FEW_COUNTERS + bound && bound <= 2 * FEW_COUNTERS
    }

    /// The effort that cells get for a formula of `size`.
    pub fn effort(size: usize, budget: &Budget) -> Effort<'_> {
        Effort::new(budget, size.saturating_mul(EFFORT_PER_LITERAL))
    }
}
