//! When a projection has many cubes: taking the formula apart instead, so that the result keeps its structure.
//!
//! Independent choices multiply the cubes, but not the formula. So it is split on a disjunction that defines many
//! variables, or its variables go a few at a time from just the conjuncts that have them (bucket elimination; Dechter
//! 1999). Neither way is always better than enumeration, so the two take turns, each with more effort than before.
//! The steps of a deterministic program need neither: after the first turn, their commands are merged.

use rustc_hash::{FxHashMap, FxHashSet};

use super::block::{Block, FEW_CUBES};
use super::commands::run;
use super::enumerate::{Enumeration, Progress};
use super::oracle::Effort;
use super::paths::Flow;
use super::simplify::{Provenance, shrink};
use super::structures::stuck_term;
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Item, Mentions, Node, Relation, Store, Term};

/// The effort of the first turn of enumeration, about a fifth of a second. Most projections are done long before.
pub const FIRST_TURN: usize = 500_000;

/// The same with arrays, whose steps take several times as long.
const FIRST_TURN_WITH_ARRAYS: usize = 60_000;

/// Each turn, of either method, gets so many times the effort of the last turn of enumeration. A decomposition starts
/// anew each time, which calls for more; one that fails holds up an enumeration that is nearly done, which calls for less.
pub const GROWTH: usize = 4;

/// The first turn of enumeration on a part of what is being taken apart, which is expected to need more of the same.
pub const FIRST_TURN_ON_A_PART: usize = 10_000;

impl Block<'_> {
    /// Eliminates `variables` from `conjuncts`, rightly wherever `context` holds, unless that takes more than `effort`
    /// or a variable is stuck.
    pub(super) fn by_models(
        &mut self,
        store: &mut Store,
        variables: &[Term],
        conjuncts: &[Formula],
        context: &[Formula],
        effort: Effort,
    ) -> Result<Option<Formula>> {
        let formula = store.and(conjuncts.iter().copied());
        let mut enumeration = Enumeration::new(variables, formula, context);
        let mut turn = match (self.attempt, store.has_array(formula)) {
            (Some(_), _) => FIRST_TURN_ON_A_PART,
            (None, true) => FIRST_TURN_WITH_ARRAYS,
            (None, false) => FIRST_TURN,
        };
        let mut may_decompose = variables.len() > 1 && stuck_term(store, variables, formula).is_none();
        let mut may_merge = variables.len() > 1 && self.attempt.is_none();
        loop {
            let allowance = if may_decompose || may_merge { effort.at_most(turn) } else { effort };
            match enumeration.run(store, self.attempt.map_or(allowance, |attempt| attempt.min(allowance)))? {
                Progress::Done(cubes) => return self.origin.union(store, cubes, context, self.budget).map(Some),
                Progress::Paused if self.is_abandoned() => return Ok(Some(Formula::FALSE)),
                Progress::Paused if !effort.is_spent() => turn = turn.saturating_mul(GROWTH),
                Progress::Paused | Progress::Stuck => return Ok(None),
            }
            if std::mem::take(&mut may_merge)
                && let Some(result) = self.merge_paths(store, &[conjuncts, context].concat())?
            {
                return Ok(Some(result));
            } else if !may_decompose {
                continue;
            }
            let mut origin = Provenance::default();
            let mut block = Block::new(variables, &mut origin, self.budget);
            block.attempt = self.attempt.or(Some(Effort::new(self.budget, turn)));
            match block.decompose(store, variables, conjuncts)? {
                None => may_decompose = false,
                Some(result) if self.attempt.is_some() || !block.is_abandoned() => return Ok(Some(result)),
                Some(_) => {}
            }
        }
    }

    /// Eliminates from `conjuncts` by `ite` terms, if they are the steps of a program that allows that.
    fn merge_paths(&mut self, store: &mut Store, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        match run(store, &mut self.bound, conjuncts, self.budget)? {
            Some(run) => Ok(Some(run.rest)),
            None => self.along_paths(store, conjuncts, Flow::Merged),
        }
    }

    /// Whether this block is part of an attempt that has run out of effort. Its results then mean nothing.
    pub(super) fn is_abandoned(&self) -> bool {
        self.attempt.is_some_and(Effort::is_spent)
    }

    /// `None` if the conjuncts do not come apart.
    fn decompose(&mut self, store: &mut Store, variables: &[Term], conjuncts: &[Formula]) -> Result<Option<Formula>> {
        if let Some(cases) = defining_cases(store, &mut self.bound, variables.len(), conjuncts) {
            return self.each(store, cases).map(Some);
        }
        by_buckets(store, &self.bound, conjuncts, self.budget, |store, variables, body| {
            let mut origin = Provenance::default();
            let mut block = Block::new(variables, &mut origin, self.budget);
            block.attempt = self.attempt;
            let result = block.exists(store, body)?;
            (!self.is_abandoned()).then(|| shrink(store, result, &origin, self.budget)).transpose()
        })
    }
}

/// `conjuncts`, split on the one with a few disjuncts that have the most equations, if they have them for a good part
/// of the `variables`, as the commands of a program do.
pub fn defining_cases(
    store: &mut Store,
    bound: &mut Mentions,
    variables: usize,
    conjuncts: &[Formula],
) -> Option<Vec<Formula>> {
    /// The variables may be those of several steps, and a command may leave some open.
    const VARIABLES_PER_EQUATION: usize = 8;
    let mut equations = |part: Formula| {
        let cases = store.disjuncts(part);
        let is_equation = |&literal: &Formula| {
            let node = store.node(literal);
            matches!(node, Node::Equals(..) | Node::Real(_, Relation::Equal, _) | Node::Same(..) | Node::Iff(..))
                && !literal.is_negated()
                && bound.within(store, literal)
        };
        let count = cases.iter().flat_map(|&case| store.conjuncts(case)).filter(is_equation).count();
        if (2..=FEW_CUBES).contains(&cases.len()) { count / cases.len() } else { 0 }
    };
    let best = conjuncts.iter().map(|&part| (equations(part), std::cmp::Reverse(part))).max()?;
    let choice = (best.0 > 1 && best.0 * VARIABLES_PER_EQUATION >= variables).then_some(best.1.0)?;
    let rest = store.and(conjuncts.iter().copied().filter(|&part| part != choice));
    Some(store.disjuncts(choice).into_iter().map(|case| store.and([case, rest])).collect())
}

/// Eliminates first the variables whose conjuncts have the fewest other variables.
/// `exists` takes each such bucket, or gives up with `None`.
pub fn by_buckets(
    store: &mut Store,
    bound: &Mentions,
    conjuncts: &[Formula],
    budget: &Budget,
    mut exists: impl FnMut(&mut Store, &[Term], Formula) -> Result<Option<Formula>>,
) -> Result<Option<Formula>> {
    let mut parts: Vec<_> = conjuncts.iter().flat_map(|&part| clauses(store, part)).collect();
    let (mut leaves, mut has_advanced) = (FxHashMap::default(), false);
    loop {
        let mut places = FxHashMap::<Term, Vec<usize>>::default();
        for (place, &part) in parts.iter().enumerate() {
            let variables: &Vec<_> = leaves.entry(part).or_insert_with(|| variables_of(store, part));
            budget.charge(1 + variables.len() / 8)?;
            let own = variables.iter().filter(|&&variable| bound.is_one(variable));
            own.for_each(|&variable| places.entry(variable).or_default().push(place));
        }
        let width =
            |bucket: &[usize]| bucket.iter().flat_map(|&place| &leaves[&parts[place]]).collect::<FxHashSet<_>>().len();
        let Some((_, bucket)) = places.iter().min_by_key(|(variable, bucket)| (width(bucket), **variable)) else {
            break;
        };
        let is_inside = |others: &[usize]| others.iter().all(|place| bucket.binary_search(place).is_ok());
        let mut variables: Vec<_> = places.iter().filter(|entry| is_inside(entry.1)).map(|entry| *entry.0).collect();
        if variables.len() == places.len() && !has_advanced {
            return Ok(None);
        }
        variables.sort_unstable();
        let taken: Vec<_> = bucket.iter().rev().map(|&place| parts.swap_remove(place)).collect();
        let body = store.and(taken);
        let Some(result) = exists(store, &variables, body)? else { break };
        parts.extend(store.conjuncts(result));
        has_advanced = true;
    }
    Ok(Some(store.and(parts)))
}

/// Conjuncts for `formula`: if it is a guard on a conjunction, the same guard on each part.
fn clauses(store: &mut Store, formula: Formula) -> Vec<Formula> {
    let (guard, bodies): (Vec<_>, Vec<_>) = store.disjuncts(formula).iter().partition(|&&part| store.is_literal(part));
    let [body] = bodies[..] else { return vec![formula] };
    store.conjuncts(body).into_iter().map(|part| store.or(guard.iter().copied().chain([part]))).collect()
}

fn variables_of(store: &Store, formula: Formula) -> Vec<Term> {
    let variables = store.postorder([formula]).into_iter().filter_map(|item| match item {
        Item::Term(term) if store.is_variable(term) => Some(term),
        _ => None,
    });
    variables.collect()
}
