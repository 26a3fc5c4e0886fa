//! The strategy for the parts of a block that are unrollings.

use super::block::Block;
use super::cells::Algebra;
use super::chain::{Chain, End, FEWEST_STAGES};
use super::commands::run;
use super::components::components;
use super::oracle::Effort;
use super::simplify::{Provenance, shrink};
use crate::error::Result;
use crate::term::{Formula, Item, Mentions, Sort, Store};

/// With fewer stages, the solver gets through the paths sooner than a simplification after each would.
const FEWEST_SIMPLIFIED_STAGES: usize = 10;

/// So many Booleans make no more than 64 paths.
const FEW_SWITCHES: usize = 6;

/// What a stage may take more than the one before. A plain step adds a case or two, of a few literals each.
const EFFORT_PER_STAGE: usize = 5_000;

/// What a chain may take for each stage when a linear result is at hand. One that ends up smaller than that stays small.
const RACING_EFFORT_PER_STAGE: usize = 5_000;

/// Cells may be so many times larger than that result and still win: the next call reads them far more easily than it
/// does nested `ite` terms.
const WORTH_OF_CELLS: usize = 3;

impl<'a> Block<'a> {
    /// Eliminates from `conjuncts` by way of the chains among them, if there are any and their cells stay few.
    pub(super) fn along_chains(&mut self, store: &mut Store, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        if !Chain::may_be_among(store, conjuncts, &mut self.bound) {
            return Ok(None);
        }
        let (inside, mut rest): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&part| self.bound.within(store, part));
        let (context, mut has_advanced) = (rest.clone(), false);
        for group in components(store, &inside, |item| self.bound.within(store, item), self.budget)? {
            let chain = Chain::plan(store, &group, End::Oldest, &mut self.bound, self.budget)?;
            let result = match chain {
                Some(chain) if !chain.fits_cells => self.in_stages(store, chain, &group, &context)?,
                Some(chain) => self.in_cells(store, &chain, &[&group[..], &context].concat())?,
                None => None,
            };
            has_advanced |= result.is_some();
            rest.extend(result.map_or(group, |result| vec![result]));
        }
        let rest = store.and(rest);
        has_advanced.then(|| self.exists(store, rest)).transpose()
    }

    /// Whether the variables in `conjuncts` are just a few Booleans. Their cases cost less than the cells of a chain.
    pub(super) fn has_only_switches(&mut self, store: &Store, conjuncts: &[Formula]) -> bool {
        let roots: Vec<_> = conjuncts.iter().copied().filter(|&part| self.bound.within(store, part)).collect();
        let sorts = store.postorder(roots).into_iter().filter_map(|item| match item {
            Item::Term(term) if self.bound.is_one(term) => Some(store.sort(term)),
            _ => None,
        });
        sorts.enumerate().all(|(place, sort)| sort == Sort::Bool && place < FEW_SWITCHES)
    }

    /// The result of substituting the commands of `conjuncts`, if they are a deterministic program, and the effort that
    /// their `chain` then gets to find a smaller one.
    fn race(
        &mut self,
        store: &mut Store,
        chain: &Chain,
        conjuncts: &[Formula],
    ) -> Result<(Option<Formula>, Effort<'a>)> {
        let merged = run(store, &mut self.bound, conjuncts, self.budget)?.map(|run| run.rest);
        let steps = merged.map_or(usize::MAX, |_| RACING_EFFORT_PER_STAGE * chain.len());
        Ok((merged, Effort::new(self.budget, steps)))
    }

    /// Eliminates along a long `chain` of `conjuncts` that cells cannot hold: stage by stage, or else by the substitution of
    /// its commands. The result need only be right where `context` holds.
    fn in_stages(
        &mut self,
        store: &mut Store,
        chain: Chain,
        conjuncts: &[Formula],
        context: &[Formula],
    ) -> Result<Option<Formula>> {
        if chain.len() < FEWEST_SIMPLIFIED_STAGES {
            return Ok(None);
        }
        let (merged, effort) = self.race(store, &chain, &[conjuncts, context].concat())?;
        let walk = stage_by_stage(store, chain, conjuncts, &mut self.bound, effort)?;
        let result = walk.and_then(|(_, mut states)| states.pop()).or(merged);
        self.origin.has_projected |= result.is_some();
        Ok(result)
    }

    /// Eliminates along a `chain` that cells can hold.
    fn in_cells(&mut self, store: &mut Store, chain: &Chain, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        let (merged, effort) = self.race(store, chain, conjuncts)?;
        let mut algebra = Algebra::new(store, &mut self.bound, self.budget);
        let cells = chain.eliminate(&mut algebra, effort)?;
        let cells = cells.map(|cells| self.origin.cells(&mut algebra, cells)).transpose()?;
        let Some(merged) = merged else { return Ok(cells) };
        self.origin.has_substituted = true;
        Ok(cells.filter(|&cells| store.size(cells) <= WORTH_OF_CELLS * store.size(merged)).or(Some(merged)))
    }
}

/// Eliminates along a `chain` of `conjuncts` that cells cannot hold, from whichever end gets through first. What the last
/// state must satisfy may stay small where the relation to the first does not. Returns the chain from that end, and what
/// is left after each of its stages.
pub fn stage_by_stage(
    store: &mut Store,
    chain: Chain,
    conjuncts: &[Formula],
    bound: &mut Mentions,
    effort: Effort,
) -> Result<Option<(Chain, Vec<Formula>)>> {
    if chain.len() < FEWEST_SIMPLIFIED_STAGES {
        return Ok(None);
    }
    let ends = [Some(chain), Chain::plan(store, conjuncts, End::Newest, bound, effort.budget)?].into_iter().flatten();
    let mut walks: Vec<_> = ends.map(|chain| Walk { chain, states: Vec::new(), spent: 0 }).collect();
    while let Some(place) = (0..walks.len()).min_by_key(|&place| walks[place].spent) {
        if walks[place].states.len() == walks[place].chain.len() {
            let Walk { chain, states, .. } = walks.swap_remove(place);
            return Ok(Some((chain, states)));
        } else if !walks[place].advance(store, effort)? {
            walks.remove(place);
        }
    }
    Ok(None)
}

/// The way along a chain, with a simplified formula after each stage.
struct Walk {
    chain: Chain,
    /// The result of each stage so far.
    states: Vec<Formula>,
    spent: usize,
}

impl Walk {
    /// Takes the next stage. False if its cases multiply, or if a variable is stuck.
    fn advance(&mut self, store: &mut Store, total: Effort) -> Result<bool> {
        let budget = total.budget;
        let (start, (conjuncts, variables)) = (budget.effort(), self.chain.step(self.states.len()));
        let effort = total.at_most(EFFORT_PER_STAGE * (self.states.len() + FEWEST_STAGES));
        let (body, mut origin) =
            (store.and(conjuncts.iter().chain(self.states.last()).copied()), Provenance::default());
        let mut block = Block::new(&variables, &mut origin, budget);
        block.attempt = Some(effort);
        let next = block.exists(store, body)?;
        if effort.is_spent() || store.has_quantifier(next) {
            return Ok(false);
        }
        self.states.push(shrink(store, next, &origin, budget)?);
        self.spent += budget.effort() - start;
        Ok(!effort.is_spent())
    }
}
