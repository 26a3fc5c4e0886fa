//! Witnesses for formulas that have a case for each path, but small results on the way.
//!
//! Plain elimination goes forward, and keeps what each stage leaves. The values are then chosen backward: those of a
//! stage satisfy its own conjuncts and what the stages before it have left, given the variables that go later.

use super::search::Search;
use crate::error::Result;
use crate::projection::{Projection, meets_reals};
use crate::qe::cells::Algebra;
use crate::qe::chain::{Chain, End, FEWEST_STAGES};
use crate::qe::commands::{Run, run};
use crate::qe::components::components;
use crate::qe::cubes::Distributor;
use crate::qe::definitions::{Equations, definitions};
use crate::qe::eliminate_roughly;
use crate::qe::finite::eliminate_finite;
use crate::qe::oracle::Effort;
use crate::qe::unroll::stage_by_stage;
use crate::term::{Formula, Mentions, Store, Term};

impl Search<'_> {
    /// Whether the projection of `cube` needs more than its cheap rules.
    pub(super) fn is_hard(&mut self, store: &mut Store, cube: &[Formula]) -> Result<bool> {
        Ok(cube.len() >= FEWEST_STAGES
            && !meets_reals(store, &mut self.bound, cube)
            && Projection::begin(store, &mut self.bound, cube, self.budget)?.is_hard())
    }

    /// Eliminates from `cube` one variable at a time, if their finite ranges keep the results small.
    pub(super) fn over_finite_ranges(&mut self, store: &mut Store, cube: &[Formula]) -> Result<Option<Formula>> {
        let mut algebra = Algebra::new(store, &mut self.bound, self.budget);
        let Some(cells) = eliminate_finite(&mut algebra, cube)? else { return Ok(None) };
        let result = algebra.write(&cells, Effort::new(self.budget, 0))?;
        let formula = algebra.store.and(cube.iter().copied());
        let variables = algebra.bound_in(formula);
        for (place, &variable) in variables.iter().enumerate() {
            let mut gone = Mentions::new(&variables[..place]);
            let (inside, mut rest): (Vec<_>, Vec<_>) = cube.iter().partition(|&&part| gone.within(store, part));
            let inside = store.and(inside);
            let before = store.exists(&variables[..place], inside);
            rest.push(eliminate_roughly(store, before, self.budget)?);
            let state = store.and(rest);
            self.block(store, &[variable], state)?;
        }
        Ok(Some(result))
    }

    /// Eliminates from `conjuncts` by way of the chains among them, if there are any and their results stay small.
    pub(super) fn along_chains(&mut self, store: &mut Store, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        if !Chain::may_be_among(store, conjuncts, &mut self.bound) {
            return Ok(None);
        }
        let (inside, mut rest): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&part| self.bound.within(store, part));
        let mut has_advanced = false;
        for group in components(store, &inside, |item| self.bound.within(store, item), self.budget)? {
            let result = self.along_chain(store, &group)?;
            has_advanced |= result.is_some();
            rest.extend(result.map_or(group, |result| vec![result]));
        }
        let rest = store.and(rest);
        has_advanced.then(|| self.exists(store, rest)).transpose()
    }

    fn along_chain(&mut self, store: &mut Store, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        let Some(chain) = Chain::plan(store, conjuncts, End::Oldest, &mut self.bound, self.budget)? else {
            return Ok(None);
        };
        if let Some(Run { rest, bindings }) = run(store, &mut self.bound, conjuncts, self.budget)? {
            self.define_all(bindings);
            return Ok(Some(rest));
        }
        let walk = if chain.fits_cells {
            chain.states(&mut Algebra::new(store, &mut self.bound, self.budget))?.map(|states| (chain, states))
        } else {
            stage_by_stage(store, chain, conjuncts, &mut self.bound, Effort::new(self.budget, usize::MAX))?
        };
        let Some((chain, states)) = walk else { return Ok(None) };
        let mut before = Formula::TRUE;
        for (number, after) in states.into_iter().enumerate() {
            let (conjuncts, variables) = chain.step(number);
            self.stage(store, conjuncts, &variables, before)?;
            before = after;
        }
        Ok(Some(before))
    }

    /// Chooses `variables` so that the `conjuncts` of a stage hold, and what is left `before` it, which may be large.
    fn stage(&mut self, store: &mut Store, conjuncts: &[Formula], variables: &[Term], before: Formula) -> Result<()> {
        /// The most ways to take one step that are tried one by one. Each usually defines the state that it leaves.
        const MOST_MOVES: usize = 64;
        /// The most cells of the earlier stages that are tried one by one, where a move leaves a choice among floors.
        const MOST_CELLS: usize = 4096;

        let (states, inputs): (Vec<_>, Vec<_>) =
            variables.iter().partition(|&&variable| Mentions::new(&[variable]).within(store, before));
        let step = store.and(conjuncts.iter().copied());
        let step = self.block(store, &inputs, step)?;
        self.with_bound(&states, self.attempt, |inner| {
            let moves =
                Distributor::keeping_subformulas(&mut inner.bound, inner.budget).cubes(store, step, MOST_MOVES)?;
            let mut cases = Vec::new();
            for cube in moves.unwrap_or_else(|| vec![vec![step]]) {
                let defined = definitions(store, &cube, &mut inner.bound, Equations::Unit, inner.budget)?;
                let taken = store.and(cube);
                // The solver is slow among floors, and a projection of each cell needs none.
                let is_slow = defined.bindings.len() < states.len()
                    && [taken, before].iter().any(|&part| store.has_division(part));
                let mut distributor = Distributor::keeping_subformulas(&mut inner.bound, inner.budget);
                let cells = if is_slow { distributor.cubes(store, before, MOST_CELLS)? } else { None };
                for cell in cells.unwrap_or_else(|| vec![vec![before]]) {
                    cases.push(store.and(cell.into_iter().chain([taken])));
                }
            }
            inner.each(store, cases).map(drop)
        })
    }
}
