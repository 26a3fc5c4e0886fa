//! The strategy for the steps of an array program: following each path through its guards, as symbolic execution does.
//!
//! Once its guards have values, a [`Step`] is a list of definitions, and those bring out the guards of the next. No
//! solver is needed, since [`Facts`] cut off most of the paths that cannot be taken. A choice that only moves data
//! becomes an `ite` term and leaves one path. Where paths are many, so does every choice.

use super::block::Block;
use super::commands::{MERGING_STEPS_PER_LITERAL, Step, run};
use super::components::components;
use super::definitions::Equations;
use super::factor::factor;
use super::oracle::{Effort, Oracle};
use super::propagate::{restrict, settle};
use super::simplify::{SMALL_WITH_ARRAYS, smaller};
use super::structures::{Rules, stuck_variables};
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::Facts;
use crate::term::{Formula, Item, Node, Store};

/// The effort that any walk gets: enough to branch along some dozens of paths through a few steps of a small program.
const BASE_STEPS: usize = 60_000;

/// What each literal adds to that for branching. A branch goes through what is left of the formula a few times, so a
/// large one gets enough for a few paths.
const BRANCHING_STEPS_PER_LITERAL: usize = 40;

/// What becomes of control flow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    /// It gives a case for each path, which is small and plain if they are few.
    Branched,
    /// It gives `ite` terms, in a result that is linear in the steps.
    Merged,
}

impl Flow {
    /// The effort for a formula of some size.
    fn effort(self, size: usize, budget: &Budget) -> Effort<'_> {
        let rate = if self == Self::Branched { BRANCHING_STEPS_PER_LITERAL } else { MERGING_STEPS_PER_LITERAL };
        Effort::new(budget, rate.saturating_mul(size).saturating_add(BASE_STEPS))
    }
}

/// The state of the walk along the paths.
struct Walk<'a> {
    flow: Flow,
    effort: Effort<'a>,
}

impl Block<'_> {
    /// Eliminates from `conjuncts` path by path, if they have arrays, the paths are few, and no variable is stuck.
    pub(super) fn along_paths(
        &mut self,
        store: &mut Store,
        conjuncts: &[Formula],
        flow: Flow,
    ) -> Result<Option<Formula>> {
        if !self.flows.contains(&flow) || !conjuncts.iter().any(|&part| store.has_array(part)) {
            return Ok(None);
        }
        let inside: Vec<_> = conjuncts.iter().copied().filter(|&part| self.bound.within(store, part)).collect();
        // A lone disjunction is better taken apart as it stands.
        let is_disjunction = matches!(inside[..], [only] if matches!(store.node(only), Node::And(_)));
        let formula = store.and(conjuncts.iter().copied());
        if is_disjunction || store.has_quantifier(formula) {
            return Ok(None);
        }
        let size = store.size(formula);
        let effort = flow.effort(size, self.budget);
        let effort = self.attempt.map_or(effort, |attempt| attempt.min(effort));
        let mut block = Block::new(&[], self.origin, self.budget);
        (block.bound, block.attempt, block.flows) = (self.bound.clone(), Some(effort), &[]);
        let result = block.follow(store, &mut Facts::default(), formula, &Walk { flow, effort })?;
        let is_done = !effort.is_spent() && !store.has_quantifier(result);
        if !is_done {
            self.flows = if flow == Flow::Branched { &[Flow::Merged] } else { &[] };
            return Ok(None);
        }
        self.origin.has_projected = true;
        // Merging about halves the steps, so it is worth a try on a result that is larger than that.
        let is_large = flow == Flow::Branched && store.size(result) > SMALL_WITH_ARRAYS.max(size / 2);
        let merged = if is_large { run(store, &mut self.bound, conjuncts, self.budget)? } else { None };
        Ok(Some(merged.map_or(result, |merged| smaller(store, result, merged.rest))))
    }

    /// Eliminates from `formula`, to which `facts` have been applied, rightly wherever they hold.
    fn follow(&mut self, store: &mut Store, facts: &mut Facts, mut formula: Formula, walk: &Walk) -> Result<Formula> {
        let (budget, mut literals) = (self.budget, Vec::new());
        let mut rest = |facts: &mut Facts| loop {
            let is_free = |store: &Store, literal| !self.bound.within(store, literal);
            let parts = settle(store, facts, formula, &mut literals, is_free, walk.effort)?;
            if walk.effort.is_spent() || !parts.iter().any(|&part| self.bound.within(store, part)) {
                break Ok(store.and(parts));
            }
            match self.advance(store, facts, &parts, walk)? {
                Move::To(next) => formula = restrict(store, facts, next, budget)?,
                Move::Branch(atom) => break self.branch(store, facts, &parts, atom, walk),
                Move::Stop => {
                    let formula = store.and(parts);
                    let result = self.exists(store, formula)?;
                    break restrict(store, facts, result, budget);
                }
            }
        };
        let rest = budget.descend(|| facts.scoped(&mut rest))?;
        Ok(store.and(literals.into_iter().chain([rest])))
    }

    /// What to do next with `conjuncts`.
    fn advance(&mut self, store: &mut Store, facts: &Facts, conjuncts: &[Formula], walk: &Walk) -> Result<Move> {
        if let Some(rest) = self.substitute_definitions(store, conjuncts, Equations::Outright)? {
            return Ok(Move::To(rest));
        }
        let step = Step::read(store, &mut self.bound, conjuncts, self.budget)?;
        let branch = step.branch(store, self.budget)?;
        if let Some(branch) = branch.as_ref().filter(|branch| branch.is_control && walk.flow == Flow::Branched) {
            return Ok(Move::Branch(branch.atom));
        } else if let Some(rest) = self.substitute_definitions(store, conjuncts, Equations::Unit)? {
            return Ok(Move::To(rest));
        } else if let Some(branch) = branch {
            let is_in_the_way = step.has_array_effect(store);
            if let Some(merged) = step.merge(store, &mut self.bound, &facts.literals(), walk.effort)? {
                return Ok(Move::To(merged.rest));
            } else if is_in_the_way {
                // The rules for arrays need their equalities bare. Other effects are as well left under their guards.
                return Ok(Move::Branch(branch.atom));
            }
        }
        let stuck = stuck_variables(store, &mut self.bound, conjuncts);
        Ok(Rules::new(store, &mut self.bound, self.budget).step(&stuck, conjuncts)?.map_or(Move::Stop, Move::To))
    }

    /// Eliminates from `conjuncts` by the two cases of `atom`, or from each group on its own if they share no guard.
    fn branch(
        &mut self,
        store: &mut Store,
        facts: &mut Facts,
        conjuncts: &[Formula],
        atom: Formula,
        walk: &Walk,
    ) -> Result<Formula> {
        // Often a pre-image is empty, which one question shows sooner than all its paths do.
        if facts.depth() == 1 && Oracle::new(&facts.literals(), walk.effort).refutes(store, conjuncts)? {
            return Ok(Formula::FALSE);
        }
        let is_tie = |item| matches!(item, Item::Formula(_)) || self.bound.within(store, item);
        let groups = components(store, conjuncts, is_tie, self.budget)?;
        let mut follow = |store: &mut Store, parts: Vec<Formula>| {
            let formula = store.and(parts);
            self.follow(store, facts, formula, walk)
        };
        if groups.len() > 1 {
            let results = groups.into_iter().map(|group| follow(store, group)).collect::<Result<Vec<_>>>()?;
            return Ok(store.and(results));
        }
        let (then, otherwise) =
            (follow(store, [conjuncts, &[atom]].concat())?, follow(store, [conjuncts, &[!atom]].concat())?);
        factor(store, vec![store.conjuncts(then), store.conjuncts(otherwise)], walk.effort)
    }
}

/// The next move of a walk.
enum Move {
    /// On to an equivalent with fewer variables, or simpler ones.
    To(Formula),
    /// Into the two cases of an atom.
    Branch(Formula),
    /// What is left is for the other methods.
    Stop,
}
