//! The current assignment, in the order in which it was made.

use super::clauses::ClauseId;
use super::{Lit, Var};

/// The theory's own number for the part of it that implied a literal.
pub type Source = u8;

/// Why a literal is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// It was decided or assumed, or it holds at level 0.
    None,
    /// The other literals of the clause are false.
    Clause(ClauseId),
    /// The theory implied it, and has not been asked why.
    Theory,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Status {
    pub level: u32,
    pub reason: Reason,
    /// The part of the theory that last implied it.
    pub source: Source,
    /// Whether the search assigns it.
    pub active: bool,
    /// Whether it gets a value only by propagation.
    pub passive: bool,
    /// The value that it last had.
    pub phase: bool,
    /// The value that it had in the last complete assignment that gave it one.
    pub remembered: Option<bool>,
}

/// The literals that are true. Invariant: their levels never decrease along the trail.
#[derive(Debug, Default)]
pub struct Trail {
    /// By literal.
    values: Vec<Option<bool>>,
    /// By variable.
    pub(super) statuses: Vec<Status>,
    pub(super) literals: Vec<Lit>,
    /// Where each level above 0 starts.
    pub(super) level_starts: Vec<usize>,
    /// How many literals the clauses have seen.
    pub(super) propagated: usize,
    /// How many literals the theory has seen.
    pub(super) reported: usize,
}

impl Trail {
    pub(super) fn add_variable(&mut self) -> Var {
        self.values.extend([None, None]);
        self.statuses.push(Status {
            level: 0,
            reason: Reason::None,
            source: 0,
            active: false,
            passive: false,
            phase: false,
            remembered: None,
        });
        Var::from_index(self.statuses.len() - 1)
    }

    /// At level 0, drops the variables from `count` on, none of which is among the first `length` literals.
    pub(super) fn truncate(&mut self, count: usize, length: usize) {
        let mut kept = length;
        for place in length..self.literals.len() {
            self.literals[kept] = self.literals[place];
            kept += usize::from(self.literals[place].var().index() < count);
        }
        self.literals.truncate(kept);
        self.propagated = self.propagated.min(length);
        self.values.truncate(2 * count);
        self.statuses.truncate(count);
    }

    /// Whether just its literals are true, and each has the level of its place.
    pub(super) fn is_well_formed(&self) -> bool {
        let is_in_place = |(place, &literal): (usize, &Lit)| {
            self.is_true(literal)
                && self.level_of(literal) == self.level_starts.partition_point(|&start| start <= place)
        };
        self.values.iter().flatten().count() == 2 * self.literals.len()
            && self.literals.iter().enumerate().all(is_in_place)
    }

    /// The true literals, oldest first.
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    #[inline]
    pub fn value(&self, literal: Lit) -> Option<bool> {
        self.values[literal.index()]
    }

    #[inline]
    pub fn is_true(&self, literal: Lit) -> bool {
        self.value(literal) == Some(true)
    }

    #[inline]
    pub fn is_false(&self, literal: Lit) -> bool {
        self.value(literal) == Some(false)
    }

    /// Whether `var` is active and has no value yet.
    #[inline]
    pub fn is_open(&self, var: Var) -> bool {
        self.value(var.is(true)).is_none() && self.statuses[var.index()].active
    }

    /// Whether `var` gets a value only by propagation.
    #[inline]
    pub fn is_passive(&self, var: Var) -> bool {
        self.statuses[var.index()].passive
    }

    /// Whether `source` implied `literal`, which is true, and has not been asked why.
    #[inline]
    pub fn is_implied_by(&self, literal: Lit, source: Source) -> bool {
        let status = &self.statuses[literal.var().index()];
        status.reason == Reason::Theory && status.source == source && status.level > 0
    }

    /// The number of decisions and assumptions in force.
    #[inline]
    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    /// The level at which `literal` got its value.
    #[inline]
    pub fn level_of(&self, literal: Lit) -> usize {
        self.statuses[literal.var().index()].level as usize
    }

    /// The next true literal that the theory has not seen.
    #[inline]
    pub fn next_unseen(&mut self) -> Option<Lit> {
        let literal = *self.literals.get(self.reported)?;
        self.reported += 1;
        Some(literal)
    }

    /// Whether there are true literals that the clauses have not seen.
    #[inline]
    pub fn has_news(&self) -> bool {
        self.propagated < self.literals.len()
    }

    /// Makes an open literal true, as a consequence in the theory.
    #[inline]
    pub fn imply(&mut self, literal: Lit, source: Source) {
        self.statuses[literal.var().index()].source = source;
        self.assign(literal, Reason::Theory);
    }

    #[inline]
    pub(super) fn assign(&mut self, literal: Lit, reason: Reason) {
        debug_assert!(self.value(literal).is_none());
        self.values[literal.index()] = Some(true);
        self.values[(!literal).index()] = Some(false);
        let status = &mut self.statuses[literal.var().index()];
        (status.level, status.reason) = (self.level_starts.len() as u32, reason);
        self.literals.push(literal);
    }

    /// Undoes all but the first `length` literals, within the present level and without saving their phases.
    pub(super) fn unassign_from(&mut self, length: usize) {
        for literal in self.literals.drain(length..) {
            self.values[literal.index()] = None;
            self.values[(!literal).index()] = None;
        }
    }

    /// Undoes the levels above `level`, and tells `reopened` of each variable that loses its value.
    pub(super) fn backtrack(&mut self, level: usize, mut reopened: impl FnMut(Var)) {
        let length = self.level_starts[level];
        for literal in self.literals.drain(length..) {
            self.values[literal.index()] = None;
            self.values[(!literal).index()] = None;
            self.statuses[literal.var().index()].phase = literal.is_positive();
            reopened(literal.var());
        }
        self.level_starts.truncate(level);
        self.propagated = self.propagated.min(length);
        self.reported = self.reported.min(length);
    }
}
