//! What a search takes from the ones before it.
//!
//! A host that asks again has mostly added a little, such as one more step of an unrolling. Then a refutation is likely
//! to lie among the new variables, and a model to extend the last one. So the new variables count as having been in the
//! latest conflict: at once if assertions have brought many, and else once the search is hard. In a hard search, every
//! other turn first replays the last complete assignment, oldest variable first, so that a conflict changes only its end
//! (solution-guided search; Demirovic, Chu and Stuckey 2018).

use std::ops::Range;

use super::tuning::{CONFLICTS_BEFORE_REPLAY, CONFLICTS_PER_TURN, FEWEST_VARIABLES_OF_STEP};
use super::{Lit, Search, Var};

/// Whose turn it is, and how far a replay has come.
#[derive(Debug, Default)]
pub struct Guide {
    /// The conflicts at which the present turn ends, if the search takes turns.
    turn_ends: Option<usize>,
    is_replaying: bool,
    /// No variable before this one is left to replay.
    next: usize,
    /// The variables that have come with the present question. It starts at its end once they have been moved ahead.
    new: Range<usize>,
}

impl Guide {
    /// Notes that `var` has lost its value.
    #[inline]
    pub fn reopen(&mut self, var: Var) {
        self.next = self.next.min(var.index());
    }

    /// Notes that the variables from `count` on are gone.
    pub fn truncate(&mut self, count: usize) {
        self.new = self.new.start.min(count)..self.new.end.min(count);
    }
}

impl Search {
    /// Notes that the variables of a new question have been added, those before `step_end` for an asserted step.
    /// Unless it `is_guided`, or if it is the first, the search takes nothing from earlier ones but their clauses,
    /// activities and phases.
    pub fn begin_question(&mut self, is_guided: bool, step_end: Option<usize>) {
        let new = self.guide.new.end..self.variable_count();
        let turn_ends = (is_guided && new.start > 0).then_some(self.counts.conflicts + CONFLICTS_BEFORE_REPLAY);
        self.guide = Guide { turn_ends, is_replaying: false, next: 0, new };
        if turn_ends.is_some() && step_end.is_some_and(|end| end >= self.guide.new.start + FEWEST_VARIABLES_OF_STEP) {
            self.move_new_variables_ahead();
        }
    }

    /// Does nothing the second time in one question.
    fn move_new_variables_ahead(&mut self) {
        self.guide.new.by_ref().for_each(|index| self.order.bump(Var::from_index(index)));
    }

    /// Keeps the present assignment, which is complete, for replay.
    pub(super) fn remember_assignment(&mut self) {
        let start = self.trail.level_starts.first().copied().unwrap_or(self.trail.literals.len());
        for literal in &self.trail.literals[start..] {
            self.trail.statuses[literal.var().index()].remembered = Some(literal.is_positive());
        }
    }

    /// Starts the next turn if that is due, in which case the search must restart.
    pub(super) fn changes_turn(&mut self) -> bool {
        let is_due = self.guide.turn_ends.is_some_and(|end| self.counts.conflicts >= end);
        if is_due {
            let Guide { turn_ends, is_replaying, next, .. } = &mut self.guide;
            (*turn_ends, *is_replaying, *next) = (Some(self.counts.conflicts + CONFLICTS_PER_TURN), !*is_replaying, 0);
            self.move_new_variables_ahead();
        }
        is_due
    }

    /// The next remembered literal to decide, if this turn replays them.
    #[inline]
    pub(super) fn replay(&mut self) -> Option<Lit> {
        while self.guide.is_replaying && self.guide.next < self.variable_count() {
            let var = Var::from_index(self.guide.next);
            self.guide.next += 1;
            if let Some(value) = self.trail.statuses[var.index()].remembered
                && self.trail.is_open(var)
                && !self.trail.is_passive(var)
            {
                return Some(var.is(value));
            }
        }
        None
    }
}
