//! The given-clause loop.
//!
//! Each round takes one clause from the passive set, makes every inference between it and the active clauses, and
//! reduces the conclusions. When no passive clause is left, every inference has been made or is redundant.

use std::collections::VecDeque;
use std::iter::Enumerate;
use std::slice::Iter;

use rustc_hash::FxHashMap;

use super::clause::{ClauseId, Rule, State, Store, normalize};
use super::index::{LiteralIndex, Relation};
use super::passive::Passive;
use super::problem::Problem;
use super::proof::{Step, refutation};
use super::reduce::Reduced;
use super::split::{Cases, Splitter};
use super::statistics::{Reductions, Statistics};
use super::strategy::{Literals, Loop, Strategy};
use super::subsume::Reduction;
use super::term::{Cell, first_term, is_ground, starts};
use super::unify::{Side, Unifier};
use crate::budget::Budget;
use crate::error::Result;

/// How a search ends.
pub enum Outcome {
    Refuted(Vec<Step>),
    Saturated,
}

/// A conclusion that is not yet stored.
struct Draft {
    cells: Vec<Cell>,
    rule: Rule,
}

/// An eligible literal of an active clause.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Partner {
    id: ClauseId,
    start: u32,
}

/// Invariants: `reduced` holds the active clauses, and in Otter's loop the passive ones too; `eligible` and
/// `partners` hold the active ones; the assumptions of a clause that is not idle all hold, and if it has any, or is
/// frozen, it is in `conditional`.
pub struct Saturation<'a> {
    strategy: Strategy,
    budget: &'a Budget,
    store: Store,
    /// The clauses of the problem that are still to be admitted.
    inputs: Enumerate<Iter<'a, Vec<Cell>>>,
    drafts: VecDeque<Draft>,
    passive: Passive,
    reduced: Reduced<'a>,
    eligible: FxHashMap<ClauseId, Literals>,
    partners: LiteralIndex<'a, Partner>,
    splitter: Splitter,
    conditional: Vec<ClauseId>,
    /// An empty clause without assumptions.
    contradiction: Option<ClauseId>,
}

impl<'a> Saturation<'a> {
    pub fn new(problem: &'a Problem, strategy: Strategy, budget: &'a Budget) -> Self {
        Self {
            strategy,
            budget,
            store: Store::default(),
            inputs: problem.clauses.iter().enumerate(),
            drafts: VecDeque::new(),
            passive: Passive::default(),
            reduced: Reduced::new(&problem.symbols),
            eligible: FxHashMap::default(),
            partners: LiteralIndex::new(&problem.symbols),
            splitter: Splitter::default(),
            conditional: Vec::new(),
            contradiction: None,
        }
    }

    /// Does the most urgent piece of work, and tells if that ends the search.
    pub fn step(&mut self, statistics: &mut Statistics) -> Result<Option<Outcome>> {
        if let Some(id) = self.contradiction {
            return Ok(Some(Outcome::Refuted(refutation(&self.store, id, self.budget)?)));
        }
        if let Some(draft) = self.drafts.pop_front() {
            self.admit(&draft.cells, draft.rule, statistics)?;
        } else if let Some((index, cells)) = self.inputs.next() {
            self.admit(cells, Rule::Input(index as u32), statistics)?;
        } else if self.splitter.is_unsettled() {
            match self.splitter.choose(&self.store, self.budget)? {
                Cases::More(components) => self.revive(&components, statistics)?,
                Cases::Other(components) => {
                    let thawed = self.retract()?;
                    self.revive(&[components, thawed].concat(), statistics)?;
                }
                Cases::Undecided => {}
                Cases::Exhausted => {
                    return Ok(Some(Outcome::Refuted(self.splitter.refutation(&self.store, self.budget)?)));
                }
            }
        } else {
            let Some(given) = self.passive.pop(self.strategy.age_period, &self.store, self.budget)? else {
                return Ok(Some(Outcome::Saturated));
            };
            self.process(given, statistics)?;
        }
        Ok(None)
    }

    /// Stores a clause and keeps it, unless it is redundant.
    fn admit(&mut self, cells: &[Cell], rule: Rule, statistics: &mut Statistics) -> Result<()> {
        let Some(cells) = normalize(cells, self.budget)? else {
            statistics.tautologies += 1;
            return Ok(());
        };
        let id = self.store.push(&cells, rule)?;
        if self.keep(id, statistics)? {
            self.watch(id);
        } else {
            self.store.truncate(id);
        }
        Ok(())
    }

    /// Makes an idle clause passive, unless it is reduced or split. Returns false if it left no trace.
    fn keep(&mut self, id: ClauseId, statistics: &mut Statistics) -> Result<bool> {
        let cells = self.store.cells(id);
        if cells.is_empty() && self.store.assumptions(id).is_empty() {
            self.contradiction = Some(id);
            return Ok(true);
        }
        // The SAT solver does better with a ground clause as it is than with what the current cases leave of it.
        let may_split = self.strategy.splitting && !matches!(self.store[id].rule, Rule::Component { .. });
        if !(may_split && is_ground(cells))
            && let Some(reduction) = self.reduced.forward(cells, self.budget)?
        {
            self.retire(id, reduction, &mut statistics.forward);
            return Ok(reduction.cut.is_some() || self.store[id].state != State::Idle);
        }
        if may_split && self.splitter.split(id, &mut self.store, self.budget)? {
            statistics.split += 1;
            return Ok(true);
        }
        if self.strategy.form == Loop::Otter {
            self.reduce_by(id, statistics)?;
        }
        statistics.kept += 1;
        self.store[id].state = State::Passive;
        self.passive.push(id, &self.store);
        Ok(true)
    }

    /// Sets aside a clause that is in no index, and drafts what is left of it.
    fn retire(&mut self, id: ClauseId, Reduction { by, cut }: Reduction, counts: &mut Reductions) {
        self.store[id].state = if self.store.outlasts(by, id) { State::Idle } else { State::Frozen { by } };
        let Some(start) = cut else {
            counts.subsumed += 1;
            return;
        };
        counts.simplified += 1;
        let (before, from) = self.store.cells(id).split_at(start);
        let cells = [before, &from[first_term(from).len()..]].concat();
        self.drafts.push_front(Draft { cells, rule: Rule::Simplification([id, by]) });
    }

    /// Retires a clause that was kept.
    fn retire_kept(&mut self, id: ClauseId, reduction: Reduction, counts: &mut Reductions) {
        self.retire(id, reduction, counts);
        if self.store[id].state != State::Idle && self.store.assumptions(id).is_empty() {
            self.conditional.push(id);
        }
    }

    /// Adds a clause to the reduced set, in place of those that it reduces.
    fn reduce_by(&mut self, id: ClauseId, statistics: &mut Statistics) -> Result<()> {
        for (old, reduction) in self.reduced.backward(id, &self.store, self.budget)? {
            self.withdraw(old)?;
            self.retire_kept(old, reduction, &mut statistics.backward);
        }
        self.reduced.insert(id, &self.store, self.budget)
    }

    /// Takes a clause out of every index, and makes it idle.
    fn withdraw(&mut self, id: ClauseId) -> Result<()> {
        let state = std::mem::replace(&mut self.store[id].state, State::Idle);
        if state == State::Active || (state == State::Passive && self.strategy.form == Loop::Otter) {
            self.reduced.remove(id, &self.store, self.budget)?;
        }
        for start in self.eligible.remove(&id).unwrap_or_default() {
            let literal = &self.store.cells(id)[start as usize..];
            self.partners.remove(literal, |&partner| partner == Partner { id, start }, self.budget)?;
        }
        Ok(())
    }

    /// Activates the given clause, unless it has become redundant, and drafts its conclusions.
    fn process(&mut self, given: ClauseId, statistics: &mut Statistics) -> Result<()> {
        if self.strategy.form == Loop::Discount {
            if let Some(reduction) = self.reduced.forward(self.store.cells(given), self.budget)? {
                self.retire_kept(given, reduction, &mut statistics.forward);
                return Ok(());
            }
            self.reduce_by(given, statistics)?;
        }
        statistics.given += 1;
        self.store[given].state = State::Active;
        let clause = self.store.cells(given);
        let eligible = self.strategy.eligible(clause, |literal| self.count_partners(literal), self.budget)?;
        for &start in &eligible {
            // A literal meets those filed before it, so each pair within the clause is resolved once.
            statistics.resolvents += self.resolve(given, start as usize)?;
            statistics.factors += self.factor(given, start as usize, &eligible)?;
            let literal = &self.store.cells(given)[start as usize..];
            self.partners.insert(literal, Partner { id: given, start }, self.budget)?;
        }
        self.eligible.insert(given, eligible);
        Ok(())
    }

    fn count_partners(&self, literal: &[Cell]) -> Result<usize> {
        let mut count = 0;
        self.partners.find(Relation::Unifiable, (literal[0].head.negated(), literal), self.budget, |partners| {
            count += partners.len();
            Ok(())
        })?;
        Ok(count)
    }

    /// Drafts the resolvents of the given clause on its literal at `start`, and counts them.
    fn resolve(&mut self, given: ClauseId, start: usize) -> Result<u64> {
        let (clause, budget, before) = (self.store.cells(given), self.budget, self.drafts.len());
        let (literal, mut unifier) = (&clause[start..], Unifier::default());
        self.partners.find(Relation::Unifiable, (literal[0].head.negated(), literal), budget, |partners| {
            for partner in partners {
                let (other, other_start) = (self.store.cells(partner.id), partner.start as usize);
                if unifier.unify(literal, &other[other_start..], Side::Partner, budget)? {
                    let mut cells = Vec::with_capacity(clause.len() + other.len());
                    unifier.instantiate((clause, start), Side::Given, &mut cells, budget)?;
                    unifier.instantiate((other, other_start), Side::Partner, &mut cells, budget)?;
                    self.drafts.push_back(Draft { cells, rule: Rule::Resolution([given, partner.id]) });
                }
            }
            Ok(())
        })?;
        Ok((self.drafts.len() - before) as u64)
    }

    /// Drafts the factors that merge another literal with the one at `start`, and counts them. Completeness needs
    /// none on the selectable sign.
    fn factor(&mut self, given: ClauseId, start: usize, eligible: &[u32]) -> Result<u64> {
        let (clause, before) = (self.store.cells(given), self.drafts.len());
        let (literal, mut unifier) = (&clause[start..], Unifier::default());
        if self.strategy.is_selectable(literal) {
            return Ok(0);
        }
        for other in starts(clause) {
            self.budget.tick()?;
            let done = other <= start && eligible.binary_search(&(other as u32)).is_ok();
            if clause[other].head == literal[0].head
                && !done
                && unifier.unify(literal, &clause[other..], Side::Given, self.budget)?
            {
                let mut cells = Vec::with_capacity(clause.len());
                unifier.instantiate((clause, other), Side::Given, &mut cells, self.budget)?;
                self.drafts.push_back(Draft { cells, rule: Rule::Factoring([given]) });
            }
        }
        Ok((self.drafts.len() - before) as u64)
    }

    /// Drops what rests on cases no longer assumed, and returns the clauses that it had frozen.
    /// A dropped clause is derived again if its cases return.
    fn retract(&mut self) -> Result<Vec<ClauseId>> {
        let mut thawed = Vec::new();
        for id in std::mem::take(&mut self.conditional) {
            self.budget.tick()?;
            let holds = |id| self.splitter.assumes(self.store.assumptions(id));
            match self.store[id].state {
                _ if !holds(id) => self.withdraw(id)?,
                State::Idle => {}
                State::Frozen { by } if !holds(by) => thawed.push(id),
                _ => self.conditional.push(id),
            }
        }
        Ok(thawed)
    }

    /// Brings stored clauses back into the search.
    fn revive(&mut self, clauses: &[ClauseId], statistics: &mut Statistics) -> Result<()> {
        for &id in clauses {
            self.store[id].state = State::Idle;
            self.keep(id, statistics)?;
            self.watch(id);
        }
        Ok(())
    }

    /// Notes a clause, just kept, if a change of cases can affect it.
    fn watch(&mut self, id: ClauseId) {
        match self.store[id].state {
            State::Idle => {}
            State::Passive | State::Active if self.store.assumptions(id).is_empty() => {}
            _ => self.conditional.push(id),
        }
    }
}
