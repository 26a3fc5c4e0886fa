//! Elimination along a chain.
//!
//! The conjuncts of an unrolling share their variables only with their neighbours. Taking them in that order, and
//! simplifying after each, solves one small problem for each step where the formula has a case for each path.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::cells::{Algebra, Cell, Grain, Union};
use super::oracle::Effort;
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::term::{Formula, Item, Mentions, Store, Term, TermKind};

/// With fewer steps than this there are few paths, and the other methods give the better result.
pub const FEWEST_STAGES: usize = 4;

/// The most variables that one step may hand to the next. Cells in more dimensions seldom merge.
const MOST_LIVE: usize = 6;

/// The most variables in one conjunct: a state, the next one, and inputs.
const MOST_IN_CONJUNCT: usize = 3 * MOST_LIVE;

/// The effort of the first step, and what each later one gets more than the one before: a counter gains some values
/// with each step. A chain whose cells multiply runs out within a few steps, and is left to the other methods.
const EFFORT_PER_STAGE: usize = 100_000;

/// A counter gains up to about so many values with each step. A range that is much wider comes from a guard, and
/// cutting it into slices would only make work.
const SLICES_PER_STAGE: usize = 8;

/// Above this many cells, those that differ only in their parameters are folded into one.
const MANY_CELLS: usize = 512;

type Variables = SmallVec<[Term; 4]>;

/// An end of a chain, by the age of its conjuncts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Oldest,
    Newest,
}

/// One step along a chain.
struct Stage {
    conjuncts: Vec<Formula>,
    /// The variables that occur in no other stage.
    private: Variables,
    /// The variables of earlier stages that occur in no later one.
    ending: Variables,
}

/// Conjuncts that hang together, in the order in which to take them.
pub struct Chain {
    stages: Vec<Stage>,
    /// Whether its variables are integers and Booleans, outside applications and apart from reals.
    pub fits_cells: bool,
}

/// The bound variables of each formula and term, unless they are too many.
struct Census<'a> {
    bound: &'a mut Mentions,
    known: FxHashMap<Item, Option<Variables>>,
    fits_cells: bool,
}

impl Census<'_> {
    fn of(&mut self, store: &Store, item: Item, budget: &Budget) -> Result<Option<Variables>> {
        match item {
            _ if !self.bound.within(store, item) => return Ok(Some(Variables::new())),
            Item::Term(term) if store.sort(term).is_element() && self.bound.is_one(term) => {
                self.fits_cells = false;
                return Ok(Some(Variables::from_slice(&[term])));
            }
            Item::Term(term) if self.bound.is_one(term) => return Ok(Some(Variables::from_slice(&[term]))),
            _ if self.known.contains_key(&item) => return Ok(self.known[&item].clone()),
            _ => budget.tick()?,
        }
        self.fits_cells &= !store.has_real(item)
            && !matches!(item, Item::Term(term) if matches!(store.kind(term), TermKind::Apply(..)));
        let (mut children, mut variables) = (SmallVec::<[Item; 8]>::new(), Some(Variables::new()));
        store.for_each_child(item, |child| children.push(child));
        for child in children {
            let Some(mut all) = variables.take() else { break };
            let Some(more) = deep(|| self.of(store, child, budget))? else { break };
            all.extend(more);
            all.sort_unstable();
            all.dedup();
            variables = (all.len() <= MOST_IN_CONJUNCT).then_some(all);
        }
        self.known.insert(item, variables.clone());
        Ok(variables)
    }
}

/// Which conjuncts have which variables, and which are still to be taken.
struct Graph<'a> {
    conjuncts: &'a [Formula],
    variables: Vec<Variables>,
    /// For each variable, the places of its conjuncts that are not taken yet.
    waiting: FxHashMap<Term, SmallVec<[usize; 4]>>,
}

impl Graph<'_> {
    /// The conjunct that is furthest from the one at `last`: an end, if they make a chain.
    fn far_end(&self, mut last: usize) -> usize {
        let (mut queue, mut seen) = (VecDeque::from([last]), FxHashSet::default());
        while let Some(place) = queue.pop_front() {
            for &variable in self.variables[place].iter().filter(|&&variable| seen.insert(variable)) {
                queue.extend(&self.waiting[&variable]);
                last = self.waiting[&variable][0];
            }
        }
        last
    }

    /// The stage that takes the conjuncts `first`, and all others that bring no further variable; with the places of
    /// its conjuncts, and the variables that are live after it.
    fn stage(&self, first: &[usize], live: &[Term]) -> (Stage, Vec<usize>, Variables) {
        let mut known = Variables::from_slice(live);
        for &variable in first.iter().flat_map(|&place| &self.variables[place]) {
            if !known.contains(&variable) {
                known.push(variable);
            }
        }
        let mut places: Vec<_> = known.iter().flat_map(|variable| &self.waiting[variable]).copied().collect();
        places.retain(|&place| self.variables[place].iter().all(|variable| known.contains(variable)));
        places.sort_unstable();
        places.dedup();
        let goes_on = |variable: &Term| self.waiting[variable].iter().any(|place| places.binary_search(place).is_err());
        let (next, done): (Variables, Variables) = known.into_iter().partition(goes_on);
        let (ending, private) = done.into_iter().partition(|variable| live.contains(variable));
        let conjuncts = places.iter().map(|&place| self.conjuncts[place]).collect();
        (Stage { conjuncts, private, ending }, places, next)
    }
}

impl Chain {
    /// The order for `conjuncts`, which hang together by bound variables, if they make a long and narrow chain.
    pub fn plan(
        store: &Store,
        conjuncts: &[Formula],
        start: End,
        bound: &mut Mentions,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        if conjuncts.len() < FEWEST_STAGES {
            return Ok(None);
        }
        let mut census = Census { bound, known: FxHashMap::default(), fits_cells: true };
        let mut graph = Graph { conjuncts, variables: Vec::new(), waiting: FxHashMap::default() };
        for (place, &conjunct) in conjuncts.iter().enumerate() {
            let Some(variables) = census.of(store, conjunct.into(), budget)? else { return Ok(None) };
            variables.iter().for_each(|&variable| graph.waiting.entry(variable).or_default().push(place));
            graph.variables.push(variables);
        }
        let first = graph.far_end(conjuncts.len() - 1);
        let first = if start == End::Oldest { first } else { graph.far_end(first) };
        let (mut stages, mut choice) = (Vec::new(), Some(graph.stage(&[first], &[])));
        while let Some((stage, places, live)) = choice {
            if live.len() > MOST_LIVE {
                return Ok(None);
            }
            for variable in stage.private.iter().chain(&stage.ending).chain(&live) {
                let waiting = graph.waiting.entry(*variable).or_default();
                budget.spend(waiting.len())?;
                waiting.retain(|place| places.binary_search(place).is_err());
            }
            stages.push(stage);
            // Next goes the live variable that leaves the fewest others live. One that every step has must wait.
            let next = live.iter().map(|variable| &graph.waiting[variable]);
            let next = next.filter(|places| places.len() <= MOST_IN_CONJUNCT).map(|places| graph.stage(places, &live));
            choice = next.min_by_key(|(stage, _, live)| (live.len(), stage.conjuncts.len()));
        }
        let is_whole = graph.waiting.values().all(SmallVec::is_empty);
        Ok((is_whole && stages.len() >= FEWEST_STAGES).then_some(Self { stages, fits_cells: census.fits_cells }))
    }

    /// Whether enough of `conjuncts` mention a `bound` variable to make a chain. This comes before anything that walks
    /// them: a walk at each level of a deep formula would take quadratic time.
    pub fn may_be_among(store: &Store, conjuncts: &[Formula], bound: &mut Mentions) -> bool {
        conjuncts.len() >= FEWEST_STAGES
            && !conjuncts.iter().any(|&part| store.has_quantifier(part))
            && conjuncts.iter().filter(|&&part| bound.within(store, part)).count() >= FEWEST_STAGES
    }

    /// The number of its stages.
    pub fn len(&self) -> usize {
        self.stages.len()
    }

    /// The conjuncts of the stage with `number`, and the variables that go there.
    pub fn step(&self, number: usize) -> (&[Formula], Vec<Term>) {
        let stage = &self.stages[number];
        (&stage.conjuncts, [&stage.private[..], &stage.ending].concat())
    }

    /// The cells of the conjunction without its variables, unless they multiply or `effort` is spent.
    pub fn eliminate(&self, algebra: &mut Algebra, effort: Effort) -> Result<Option<Union>> {
        self.advance(algebra, effort, &mut |_| {})
    }

    /// For each stage, what it and those before it say once their variables are gone, unless the cells multiply.
    pub fn states(&self, algebra: &mut Algebra) -> Result<Option<Vec<Formula>>> {
        let mut states = Vec::new();
        let outcome =
            self.advance(algebra, Effort::new(algebra.budget, usize::MAX), &mut |state| states.push(state.to_vec()))?;
        let effort = Effort::new(algebra.budget, 0);
        outcome.map(|_| states.iter().map(|state| algebra.write(state, effort)).collect()).transpose()
    }

    /// [`Self::eliminate`], which shows the cells after each stage to `visit`.
    fn advance(&self, algebra: &mut Algebra, total: Effort, visit: &mut dyn FnMut(&[Cell])) -> Result<Option<Union>> {
        let (mut state, mut settled) = (vec![Cell::default()], 1);
        for (number, stage) in self.stages.iter().enumerate() {
            let effort = total.at_most(EFFORT_PER_STAGE.saturating_mul(number + 1));
            let Some(step) = stage.relation(algebra, effort)? else { return Ok(None) };
            let Some(joined) = algebra.meet(&state, &step, effort)? else { return Ok(None) };
            let Some(next) = algebra.eliminate_all(joined, &stage.ending, effort)? else { return Ok(None) };
            state = next;
            // The costly ways to merge wait until the cells have grown by half, so their cost follows the growth.
            if state.len() > settled + settled / 2 {
                state = algebra
                    .coalesce_for_steps(state, Grain::at_most(SLICES_PER_STAGE * (number + 4), algebra.budget))?;
                if state.len() > MANY_CELLS {
                    let folded = algebra.fold_parameters(state.clone())?;
                    state = if 2 * folded.len() < state.len() { folded } else { state };
                }
                settled = state.len();
            }
            settled = settled.min(state.len());
            visit(&state);
        }
        Ok(Some(state))
    }
}

impl Stage {
    /// What the stage says of the variables that it shares.
    fn relation(&self, algebra: &mut Algebra, effort: Effort) -> Result<Option<Union>> {
        let formula = algebra.store.and(self.conjuncts.iter().copied());
        let Some(cells) = algebra.read_around_bound(formula, effort)? else { return Ok(None) };
        algebra.eliminate_all(cells, &self.private, effort)
    }
}
