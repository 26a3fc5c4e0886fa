//! The clauses that wait their turn: the lightest first, but every so often the oldest, so that none waits for ever.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clause::{ClauseId, State, Store};
use crate::budget::Budget;
use crate::error::Result;

type Queue = BinaryHeap<Reverse<(u32, u32, ClauseId)>>;

/// Invariant: every passive clause is in both queues. So are others, which are dropped when they reach the front.
#[derive(Default)]
pub struct Passive {
    by_age: Queue,
    by_weight: Queue,
    picks: u32,
}

impl Passive {
    pub fn push(&mut self, id: ClauseId, store: &Store) {
        let (age, weight) = (store[id].age, store.cells(id).len() as u32);
        self.by_age.push(Reverse((age, weight, id)));
        self.by_weight.push(Reverse((weight, age, id)));
    }

    /// The next given clause, which is the oldest one time in `period`.
    pub fn pop(&mut self, period: u32, store: &Store, budget: &Budget) -> Result<Option<ClauseId>> {
        self.picks = (self.picks + 1) % period;
        let queue = if self.picks == 0 { &mut self.by_age } else { &mut self.by_weight };
        while let Some(Reverse((_, _, id))) = queue.pop() {
            budget.spend(8)?;
            if store[id].state == State::Passive {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }
}
