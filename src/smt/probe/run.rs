//! One run of probing: a work list of splits to probe and of sums to propagate through.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::hull::{Case, hull};
use super::range::Range;
use super::{Care, Progress, Split};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::simplex::{Side, Var};
use crate::smt::affine::Affine;
use crate::smt::engine::Engine;
use crate::smt::tuning::{
    LARGEST_PROBED_CASE, LONGEST_HULL_SUM, MOST_NESTED_CASES, MOST_RANGE_WORDS, PROBING_BASE_STEPS,
    QUICK_STEPS_PER_CASE, QUICK_STEPS_PER_VARIABLE, VISITS_PER_SPLIT, VISITS_PER_SUM,
};

/// What follows from the assumptions of the search.
pub enum Findings {
    Contradiction,
    Consequences {
        literals: Vec<Lit>,
        /// The ends of ranges that the simplex could not find for itself.
        bounds: Vec<(Var, Side)>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Job {
    Propagate(Var),
    /// By its place in `Run::splits`.
    Probe(usize),
}

#[derive(Default)]
struct JobState {
    visits: u8,
    is_queued: bool,
}

struct Run<'a> {
    engine: &'a mut Engine,
    budget: &'a Budget,
    seen: Progress,
    splits: Vec<Split>,
    /// The short sums. They go first, so that a split sees all that the one before it has found.
    quick_jobs: VecDeque<Job>,
    slow_jobs: VecDeque<Job>,
    states: FxHashMap<Job, JobState>,
    /// By unknown, the splits whose cases mention it.
    watchers: FxHashMap<Var, SmallVec<[usize; 4]>>,
    /// How many literals of the trail the ranges reflect.
    absorbed: usize,
    is_refuted: bool,
    literals: Vec<Lit>,
    bounds: Vec<(Var, Side)>,
}

/// Probes what has not been `seen`, for about `allowance` steps, unless it gives up. The search must have no
/// decisions.
pub(super) fn run(
    engine: &mut Engine,
    seen: Progress,
    care: Care,
    allowance: usize,
    budget: &Budget,
) -> Result<Option<Findings>> {
    engine.probing.ranges.extend(&engine.theories.arithmetic.simplex);
    let (start, mark) = (engine.search.checkpoint(), engine.probing.ranges.mark());
    let mut run = Run {
        is_refuted: !engine.search.suppose_assumptions(),
        engine,
        budget,
        seen,
        splits: Vec::new(),
        quick_jobs: VecDeque::new(),
        slow_jobs: VecDeque::new(),
        states: FxHashMap::default(),
        watchers: FxHashMap::default(),
        absorbed: 0,
        literals: Vec::new(),
        bounds: Vec::new(),
    };
    let is_finished = run.work(care, allowance)?;
    let Run { is_refuted, literals, mut bounds, .. } = run;
    engine.search.return_to(start);
    if !is_finished && care == Care::Quick {
        engine.probing.ranges.undo(mark);
        return Ok(None);
    }
    bounds.sort_unstable_by_key(|&(var, side)| (var, side as usize));
    bounds.dedup();
    Ok(Some(if is_refuted { Findings::Contradiction } else { Findings::Consequences { literals, bounds } }))
}

impl Run<'_> {
    /// Returns whether it has come to an end.
    fn work(&mut self, care: Care, allowance: usize) -> Result<bool> {
        // Many implications have one condition, which is probed once for all.
        let mut conditions = FxHashSet::default();
        for place in self.seen.splits..self.engine.probing.splits.len() {
            let (guard, split) = &self.engine.probing.splits[place];
            let is_condition = matches!(split[..], [case, other] if case == !other);
            if self.engine.search.trail().is_true(*guard) && (!is_condition || conditions.insert(split[0].var())) {
                self.add_split(split.clone());
            }
        }
        self.absorb()?;
        let deadline = self.budget.effort().saturating_add(allowance);
        let (mut spent_on_splits, mut granted_to_splits) =
            (0, PROBING_BASE_STEPS + allowance / QUICK_STEPS_PER_VARIABLE);
        while !self.is_refuted
            && let Some(job) = self.quick_jobs.pop_front().or_else(|| self.slow_jobs.pop_front())
        {
            let start = self.budget.effort();
            if start > deadline || (care == Care::Quick && spent_on_splits > granted_to_splits) {
                return Ok(false);
            }
            match job {
                Job::Propagate(sum) => self.propagate(sum)?,
                Job::Probe(place) => {
                    self.probe(place)?;
                    spent_on_splits += self.budget.effort() - start;
                    granted_to_splits += QUICK_STEPS_PER_CASE * self.splits[place].len();
                }
            }
            // Only now, so that a job does not wake itself.
            self.states.entry(job).or_default().is_queued = false;
        }
        Ok(true)
    }

    fn add_split(&mut self, split: Split) {
        self.splits.push(split);
        self.enqueue(Job::Probe(self.splits.len() - 1));
    }

    fn enqueue(&mut self, job: Job) {
        let (most_visits, is_quick) = match job {
            Job::Propagate(sum) => {
                (VISITS_PER_SUM, self.engine.theories.arithmetic.simplex.definition(sum).len() <= LONGEST_HULL_SUM)
            }
            Job::Probe(_) => (VISITS_PER_SPLIT, false),
        };
        let state = self.states.entry(job).or_default();
        if !state.is_queued && state.visits < most_visits {
            *state = JobState { visits: state.visits + 1, is_queued: true };
            if is_quick { &mut self.quick_jobs } else { &mut self.slow_jobs }.push_back(job);
        }
    }

    /// Takes in the literals that have become true.
    fn absorb(&mut self) -> Result<()> {
        self.budget.charge((self.engine.search.trail().literals().len() - self.absorbed) / 16)?;
        while let Some(&literal) = self.engine.search.trail().literals().get(self.absorbed) {
            self.absorbed += 1;
            let Engine { probing, theories, .. } = &*self.engine;
            if let Some((var, range)) = probing.ranges.restriction(&theories.arithmetic, literal) {
                self.narrow(var, &range, false)?;
            } else if literal.var().index() >= self.seen.variables
                && let Some(split) = self.open_gate(literal)
            {
                self.add_split(split.clone());
            }
        }
        Ok(())
    }

    /// The split of a true `literal`, if it has one of which no case is true yet.
    fn open_gate(&self, literal: Lit) -> Option<&Split> {
        self.engine.probing.gates.get(&literal).filter(|split| self.is_undecided(split))
    }

    fn is_undecided(&self, split: &Split) -> bool {
        let trail = self.engine.search.trail();
        split.iter().all(|&case| trail.is_false(case) || trail.is_open(case.var()))
    }

    /// Restricts `var` to `range`, and wakes what depends on it. The ends that move are to be told to the simplex if
    /// they are `beyond_relaxation`, or rounded.
    fn narrow(&mut self, var: Var, range: &Range, beyond_relaxation: bool) -> Result<()> {
        let old = self.engine.probing.ranges.get(var);
        let Some(new) = old.meet(range) else {
            self.is_refuted = true;
            return Ok(());
        };
        if new == *old || new.extra_words() > MOST_RANGE_WORDS {
            return Ok(());
        }
        for side in [Side::Lower, Side::Upper] {
            if new.end(side) != old.end(side) && (beyond_relaxation || new.end(side) != range.end(side)) {
                self.bounds.push((var, side));
            }
        }
        self.engine.probing.ranges.set(var, new);
        if !self.engine.theories.arithmetic.simplex.definition(var).is_empty() {
            self.enqueue(Job::Propagate(var));
            return Ok(());
        }
        let ranges = &self.engine.probing.ranges;
        let sums = ranges.uses(var).iter().filter(|&&sum| !ranges.get(sum).is_trivial());
        let splits = self.watchers.get(&var).into_iter().flatten();
        let jobs: SmallVec<[Job; 8]> =
            sums.map(|&sum| Job::Propagate(sum)).chain(splits.map(|&place| Job::Probe(place))).collect();
        self.budget.charge((ranges.uses(var).len() + jobs.len()) / 16)?;
        jobs.into_iter().for_each(|job| self.enqueue(job));
        Ok(())
    }

    /// Restricts each unknown of `sum` to what the range of the sum and those of the other unknowns leave it.
    fn propagate(&mut self, sum: Var) -> Result<()> {
        let summands: SmallVec<[(Var, Int); 4]> = self.engine.theories.arithmetic.simplex.definition(sum).into();
        self.budget.charge(1 + summands.len() / 2)?;
        let ranges = &self.engine.probing.ranges;
        // The sum, less the summands from each place on.
        let mut remainders = SmallVec::<[Range; 4]>::from_iter([ranges.get(sum).clone()]);
        for (var, factor) in summands[1..].iter().rev() {
            remainders.push(remainders[remainders.len() - 1].plus_times(&-factor, ranges.get(*var)));
        }
        let mut earlier = Range::point(Int::ZERO);
        for ((var, factor), remainder) in summands.iter().zip(remainders.iter().rev()) {
            let (share, simplex) =
                (remainder.plus_times(&Int::MINUS_ONE, &earlier), &self.engine.theories.arithmetic.simplex);
            let is_integer = simplex.is_integer(*var);
            let is_rounded = is_integer && !(factor.is_unit() && simplex.is_integer(sum));
            match share.divided_by(factor, is_integer) {
                Some(range) => self.narrow(*var, &range, is_rounded)?,
                None => self.is_refuted = true,
            }
            earlier = earlier.plus_times(factor, self.engine.probing.ranges.get(*var));
        }
        Ok(())
    }

    /// Rules out the cases of a split that are impossible, and keeps what the others have in common.
    fn probe(&mut self, place: usize) -> Result<()> {
        let split = self.splits[place].clone();
        self.budget.charge(1)?;
        if !self.is_undecided(&split) {
            return Ok(());
        }
        let (mut cases, mut impossible, mut spare) = (Vec::new(), Split::new(), MOST_NESTED_CASES);
        for &literal in &split {
            let count = cases.len();
            self.explore(literal, &mut spare, &mut cases)?;
            if cases.len() == count && !self.engine.search.trail().is_false(literal) {
                impossible.push(!literal);
            }
        }
        self.is_refuted |= cases.is_empty() || !self.engine.search.suppose(&impossible);
        if self.is_refuted {
            return Ok(());
        }
        self.literals.extend(impossible);
        self.watch(place, &cases);
        if cases.len() > 1 && cases.iter().all(|case| !case.is_empty()) {
            let Engine { probing, theories, .. } = &mut *self.engine;
            for (sum, range) in hull(&cases, &mut probing.ranges, &theories.arithmetic, self.budget)? {
                self.restrict(sum, &range)?;
            }
        }
        self.absorb()
    }

    /// Supposes `literal`, and appends the possible cases that it leads to. The gates that become true are split in
    /// turn, as long as there are `spare` cases.
    fn explore(&mut self, literal: Lit, spare: &mut usize, cases: &mut Vec<Case>) -> Result<()> {
        let start = self.engine.search.checkpoint();
        let is_consistent = self.engine.search.suppose(&[literal]);
        let implied = &self.engine.search.trail().literals()[self.absorbed..];
        self.budget.charge(1 + implied.len() / 8)?;
        let implied = &implied[..implied.len().min(LARGEST_PROBED_CASE)];
        if is_consistent && let Some(case) = self.case_of(implied) {
            match implied.iter().filter_map(|&gate| self.open_gate(gate)).find(|split| split.len() <= *spare).cloned() {
                Some(split) => {
                    *spare -= split.len();
                    split.iter().try_for_each(|&inner| self.budget.descend(|| self.explore(inner, spare, cases)))?;
                }
                None => cases.push(case),
            }
        }
        self.engine.search.return_to(start);
        Ok(())
    }

    /// What `literals` say of variables, unless the ranges show that they cannot hold.
    fn case_of(&self, literals: &[Lit]) -> Option<Case> {
        let (ranges, arithmetic) = (&self.engine.probing.ranges, &self.engine.theories.arithmetic);
        let mut case = Case::new();
        for (var, range) in literals.iter().filter_map(|&literal| ranges.restriction(arithmetic, literal)) {
            match case.iter_mut().find(|(other, _)| *other == var) {
                Some((_, earlier)) => *earlier = earlier.meet(&range)?,
                None => case.push((var, ranges.get(var).meet(&range)?)),
            }
        }
        let range_of = |var| case.iter().find(|(other, _)| *other == var).map_or(ranges.get(var), |(_, range)| range);
        for (var, range) in &case {
            let summands = arithmetic.simplex.definition(*var);
            if (1..=LONGEST_HULL_SUM).contains(&summands.len()) {
                let add = |total: Range, (unknown, factor): &(Var, Int)| total.plus_times(factor, range_of(*unknown));
                summands.iter().fold(Range::point(Int::ZERO), add).meet(range)?;
            }
        }
        Some(case)
    }

    /// Has the split at `place` probed again when an unknown of its `cases` changes.
    fn watch(&mut self, place: usize, cases: &[Case]) {
        if self.states[&Job::Probe(place)].visits > 1 {
            return;
        }
        for (var, _) in cases.iter().flatten() {
            let summands = self.engine.theories.arithmetic.simplex.definition(*var);
            let unknowns = summands.iter().take(LONGEST_HULL_SUM).map(|summand| summand.0);
            for unknown in unknowns.chain(summands.is_empty().then_some(*var)) {
                let watchers = self.watchers.entry(unknown).or_default();
                if watchers.last() != Some(&place) {
                    watchers.push(place);
                }
            }
        }
    }

    /// Records that `sum` lies in `range`, if that is news.
    fn restrict(&mut self, mut sum: Affine, range: &Range) -> Result<()> {
        let Engine { probing, theories, .. } = &*self.engine;
        let known = probing.ranges.evaluate(&theories.arithmetic, sum.clone());
        if sum.summands.is_empty() || known.is_some_and(|known| known.meet(range).as_ref() == Some(&known)) {
            return Ok(());
        }
        let range = Range::point(-&sum.constant).plus_times(&Int::ONE, range);
        let Some(range) = range.divided_by(&sum.make_primitive(), self.engine.is_integer(&sum.summands)) else {
            self.is_refuted = true;
            return Ok(());
        };
        let var = self.engine.variable(sum.summands);
        self.engine.probing.ranges.extend(&self.engine.theories.arithmetic.simplex);
        self.narrow(var, &range, true)?;
        // What the sum implies for its unknowns, the simplex can find; so they are narrowed before their own turn.
        if self.engine.theories.arithmetic.simplex.definition(var).is_empty() { Ok(()) } else { self.propagate(var) }
    }
}
