//! Keeps the engine in step with the assertions and assumptions.
//!
//! The engine's scopes are *layers*. The assertions of a depth above 0 are guarded by a selector, a variable that is
//! assumed at every check and dropped with its layer, along with whatever was learned from them. A check runs in a
//! *scratch* layer, which gathers its assumptions, the atoms that the search makes up, and later assertions. When most
//! of that is no longer needed, the layer is dropped and its assertions move to the layer below, to stay.

use super::encode::Encoder;
use super::engine::Engine;
use super::probe::Care;
use super::relevance::Extent;
use super::symmetry;
use super::tuning::{
    CONFLICTS_BEFORE_PROBING, EAGERLY_PROBED_NUMBERS, EASY_BASE_STEPS, EASY_STEPS_PER_VARIABLE,
    HARD_STEPS_PER_VARIABLE, SCOPED_STEPS_PER_VARIABLE, STUCK_STEPS_PER_VARIABLE, TOLERATED_GARBAGE,
};
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::Lit;
use crate::term::{Formula, Store};

/// A formula, and the number of scopes that were open when it was asserted.
pub struct Assertion {
    pub formula: Formula,
    pub depth: usize,
}

/// A scope of the engine, and the state before it.
struct Layer {
    depth: usize,
    scratch: bool,
    variables: usize,
    /// The number of literals that held at level 0.
    facts: usize,
    loaded: usize,
    selectors: usize,
    standing: Extent,
}

struct Assumption {
    formula: Formula,
    literal: Lit,
    /// What it, those before it and the assertions need.
    extent: Extent,
}

/// An engine, and what it holds.
#[derive(Default)]
pub struct Stack {
    pub engine: Engine,
    layers: Vec<Layer>,
    /// The number of assertions that are encoded.
    loaded: usize,
    /// What those need.
    standing: Extent,
    /// Each with its depth.
    selectors: Vec<(Lit, usize)>,
    assumptions: Vec<Assumption>,
    /// Literals that are assumed besides, for this check only. They rest on all the assumptions.
    extras: Vec<Lit>,
    /// Whether the present check may probe.
    pub may_probe: bool,
    /// How new assertions are probed: as the hardest check so far has called for.
    habit: Option<Care>,
    /// Whether the latest assertions have been left for the search to try before they are probed.
    is_behind: bool,
    /// Whether quick probing has given up on the assertions.
    is_intricate: bool,
    /// What the checks that were not easy have spent before thorough probing.
    unprobed_steps: usize,
}

impl Stack {
    /// Drops the layers above `depth`.
    pub fn pop_to(&mut self, depth: usize) {
        while self.depth() > depth {
            self.close_layer();
        }
    }

    /// Encodes the new assertions, and leaves a scratch layer for `depth` on top. Returns how many it has encoded.
    pub fn load(&mut self, store: &Store, assertions: &[Assertion], depth: usize, budget: &Budget) -> Result<usize> {
        if self.is_cluttered() {
            self.collect();
        }
        let count = assertions.len() - self.loaded;
        for group in assertions[self.loaded..].chunk_by(|a, b| a.depth == b.depth) {
            self.load_group(store, group, budget)?;
        }
        if !self.layers.last().is_some_and(|layer| layer.scratch && layer.depth == depth) {
            self.open_layer(depth, true, budget)?;
        }
        Ok(count)
    }

    fn load_group(&mut self, store: &Store, group: &[Assertion], budget: &Budget) -> Result<()> {
        let depth = group[0].depth;
        if self.depth() < depth {
            self.open_layer(depth, false, budget)?;
        }
        self.retract(0);
        if depth > self.selectors.last().map_or(0, |selector| selector.1) {
            let selector = self.engine.search.add_variable().is(true);
            self.engine.require(selector);
            self.selectors.push((selector, depth));
        }
        let (guard, numbers) = (self.guard(), self.engine.theories.arithmetic.simplex.variable_count());
        Encoder::new(&mut self.engine, store, budget).assert(guard, group.iter().map(|assertion| assertion.formula))?;
        self.loaded += group.len();
        self.standing = self.engine.relevance.extent();
        let is_large = self.engine.theories.arithmetic.simplex.variable_count() >= numbers + EAGERLY_PROBED_NUMBERS;
        // What a scope asserts is mostly gone after one easy check, so there the search goes first.
        self.is_behind = depth > 0 && !is_large;
        match self.habit.or(is_large.then_some(Care::Quick)) {
            _ if self.is_behind => Ok(()),
            Some(care) if self.wants_probing() => self.probe_assertions(care, budget),
            _ => Ok(()),
        }
    }

    /// The literal under which the latest assertions hold.
    fn guard(&self) -> Lit {
        self.selectors.last().map_or(Lit::TRUE, |selector| selector.0)
    }

    fn wants_probing(&self) -> bool {
        self.may_probe && self.engine.wants_probing()
    }

    /// Searches until that has taken about as long as probing the assertions would, and then does so: first quickly,
    /// then thoroughly. Returns the answer if the search finds it first.
    pub fn search_and_probe_assertions(
        &mut self,
        store: &Store,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Result<Option<bool>> {
        if !self.wants_probing() || self.habit == Some(Care::Thorough) && !self.is_behind {
            return Ok(None);
        }
        let (start, variables) = (budget.effort(), self.engine.search.variable_count());
        let rate =
            if self.is_behind && self.habit.is_some() { SCOPED_STEPS_PER_VARIABLE } else { EASY_STEPS_PER_VARIABLE };
        let answer = self.engine.solve_until(store, usize::MAX, start + EASY_BASE_STEPS + rate * variables, budget)?;
        if answer.is_some() {
            return Ok(answer);
        }
        if std::mem::take(&mut self.is_behind) || self.habit.is_none() {
            self.adopt(self.habit.unwrap_or(Care::Quick), store, assumptions, budget)?;
        }
        if self.habit == Some(Care::Thorough) {
            return Ok(None);
        }
        let allowance = (HARD_STEPS_PER_VARIABLE * variables).saturating_sub(self.unprobed_steps);
        let answer = self.engine.solve_until(store, usize::MAX, start + allowance, budget)?;
        self.unprobed_steps += budget.effort() - start;
        if answer.is_none() {
            self.adopt(Care::Thorough, store, assumptions, budget)?;
        }
        Ok(answer)
    }

    /// The same for probing under the assumptions. What that finds is assumed too, until the assumptions are next set.
    pub fn search_and_probe_assumptions(&mut self, store: &Store, budget: &Budget) -> Result<Option<bool>> {
        if !self.wants_probing() {
            return Ok(None);
        }
        let deadline = budget.effort() + STUCK_STEPS_PER_VARIABLE * self.engine.search.variable_count();
        for (conflicts, deadline, care) in
            [(CONFLICTS_BEFORE_PROBING, usize::MAX, Care::Quick), (usize::MAX, deadline, Care::Thorough)]
        {
            if let Some(satisfiable) = self.engine.solve_until(store, conflicts, deadline, budget)? {
                return Ok(Some(satisfiable));
            }
            if let Some(selector) = self.engine.probe_assumptions(care, budget)? {
                self.extras.push(selector);
                self.hand_over();
                break;
            }
        }
        Ok(None)
    }

    /// Probes the assertions in the middle of a check under `assumptions`, and makes that a habit.
    fn adopt(&mut self, care: Care, store: &Store, assumptions: &[Formula], budget: &Budget) -> Result<()> {
        self.habit = Some(care);
        self.probe_assertions(care, budget)?;
        self.assume(store, assumptions, budget)
    }

    /// Adds what probing finds to the assertions. It may withdraw the assumptions.
    fn probe_assertions(&mut self, care: Care, budget: &Budget) -> Result<()> {
        if care == Care::Quick && self.is_intricate {
            return Ok(());
        }
        self.retract(0);
        self.extras.clear();
        self.hand_over();
        self.is_intricate |= !self.engine.probe_assertions(self.guard(), care, budget)?;
        self.standing = self.engine.relevance.extent();
        Ok(())
    }

    /// Makes `formulas` the assumptions.
    pub fn assume(&mut self, store: &Store, formulas: &[Formula], budget: &Budget) -> Result<()> {
        let shared = self.assumptions.iter().zip(formulas).take_while(|(old, new)| old.formula == **new).count();
        self.retract(shared);
        for &formula in &formulas[shared..] {
            let literal = Encoder::new(&mut self.engine, store, budget).assumption(formula)?;
            self.engine.require(literal);
            self.assumptions.push(Assumption { formula, literal, extent: self.engine.relevance.extent() });
        }
        self.extras.clear();
        self.hand_over();
        Ok(())
    }

    /// Also assumes, until the assumptions are next set, what rules out models that are symmetric to others.
    pub fn break_symmetry(&mut self, store: &Store, assertions: &[Assertion], budget: &Budget) -> Result<()> {
        if self.engine.dictionary.elements.entries().is_empty() {
            return Ok(());
        }
        let assumed = self.assumptions.iter().map(|assumption| assumption.formula);
        let formulas: Vec<_> = assertions.iter().map(|assertion| assertion.formula).chain(assumed).collect();
        let memberships = symmetry::breakers(store, &formulas, budget)?;
        if !memberships.is_empty() {
            let selector = Encoder::new(&mut self.engine, store, budget).memberships(&memberships)?;
            self.engine.require(selector);
            self.extras.push(selector);
            self.hand_over();
        }
        Ok(())
    }

    fn hand_over(&mut self) {
        let selectors = self.selectors.iter().map(|selector| selector.0);
        let literals = selectors.chain(self.assumptions.iter().map(|assumption| assumption.literal));
        self.engine.search.assume(&mut self.engine.theories, literals.chain(self.extras.iter().copied()));
    }

    /// The assumptions to blame for the last refutation, in order.
    pub fn core(&self) -> impl Iterator<Item = Formula> {
        let places = self.engine.search.core().iter().filter_map(|place| place.checked_sub(self.selectors.len()));
        let rests_on_all = places.clone().next_back() >= Some(self.assumptions.len());
        let blamed: Vec<_> = if rests_on_all { (0..self.assumptions.len()).collect() } else { places.collect() };
        blamed.into_iter().filter_map(|place| Some(self.assumptions.get(place)?.formula))
    }

    /// Keeps the first `count` assumptions, and undoes the decisions that came after them.
    fn retract(&mut self, count: usize) {
        self.engine.search.restart(&mut self.engine.theories);
        self.assumptions.truncate(count);
        self.engine.release(self.assumptions.last().map_or(self.standing, |assumption| assumption.extent));
    }

    fn depth(&self) -> usize {
        self.layers.last().map_or(0, |layer| layer.depth)
    }

    fn is_cluttered(&self) -> bool {
        let (variables, needed) = (self.engine.search.variable_count(), self.engine.relevance.booleans().len());
        let garbage = |layer: &Layer| (variables - needed).min(variables - layer.variables);
        self.layers.last().is_some_and(|layer| layer.scratch && garbage(layer) > TOLERATED_GARBAGE + needed)
    }

    /// Drops the scratch layer. The facts that its assertions led to stay, and will simplify those assertions when
    /// they are encoded again, so the facts must be needed in their own right.
    fn collect(&mut self) {
        let (loaded, facts) = (self.loaded, self.layers.last().map_or(0, |layer| layer.facts));
        self.close_layer();
        if self.loaded < loaded {
            let facts = self.engine.search.trail().literals()[facts..].to_vec();
            facts.into_iter().for_each(|fact| self.engine.require(fact));
            self.standing = self.engine.relevance.extent();
        }
    }

    fn open_layer(&mut self, depth: usize, scratch: bool, budget: &Budget) -> Result<()> {
        self.retract(0);
        self.engine.open_scope(budget)?;
        let (variables, selectors) = (self.engine.search.variable_count(), self.selectors.len());
        let (facts, loaded, standing) = (self.engine.search.trail().literals().len(), self.loaded, self.standing);
        self.layers.push(Layer { depth, scratch, variables, facts, loaded, selectors, standing });
        Ok(())
    }

    fn close_layer(&mut self) {
        let layer = self.layers.pop().expect("a layer is open");
        (self.loaded, self.standing) = (layer.loaded, layer.standing);
        self.selectors.truncate(layer.selectors);
        self.assumptions.clear();
        self.engine.close_scope(layer.standing);
    }
}
