//! Cases that are found by models. Where they are many, this takes turns with taking the formula apart, as a
//! [plain elimination](crate::qe::decompose) does.

use super::search::Search;
use crate::error::Result;
use crate::projection::{Case, project_on_trail};
use crate::qe::decompose::{FIRST_TURN, FIRST_TURN_ON_A_PART, GROWTH, by_buckets, defining_cases};
use crate::qe::enumerate::{CONFLICTS, Progress};
use crate::qe::implicant::Implicants;
use crate::qe::oracle::Effort;
use crate::qe::simplify::{Provenance, shrink};
use crate::qe::structures::{stuck_term, stuck_variables};
use crate::smt::Solver;
use crate::term::{Evaluator, Formula, Store, Term};

/// The search for cases that cover a formula.
struct Enumeration {
    formula: Formula,
    solver: Solver,
    implicants: Implicants,
    cases: Vec<Case>,
}

impl Search<'_> {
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
        let (formula, mut solver) = (store.and(conjuncts.iter().copied()), Solver::default());
        context.iter().chain([&formula]).for_each(|&part| solver.assert(part));
        let implicants = Implicants::new(Some(self.bound.clone()));
        let mut enumeration = Enumeration { formula, solver, implicants, cases: Vec::new() };
        let mut turn = if self.attempt.is_some() { FIRST_TURN_ON_A_PART } else { FIRST_TURN };
        let mut may_decompose = variables.len() > 1 && stuck_term(store, variables, formula).is_none();
        loop {
            let allowance = if may_decompose { effort.at_most(turn) } else { effort };
            let allowance = self.attempt.map_or(allowance, |attempt| attempt.min(allowance));
            match self.enumerate(store, &mut enumeration, allowance)? {
                Progress::Done(cases) => return self.join(store, &cases).map(Some),
                Progress::Paused if self.is_abandoned() => return Ok(Some(Formula::FALSE)),
                Progress::Paused if !effort.is_spent() => turn = turn.saturating_mul(GROWTH),
                Progress::Paused | Progress::Stuck => return Ok(None),
            }
            let (fork, attempt) = (self.trail.fork(store), self.attempt.unwrap_or(Effort::new(self.budget, turn)));
            let result =
                self.with_bound(variables, Some(attempt), |inner| inner.decompose(store, variables, conjuncts))?;
            if result.is_some() && (self.attempt.is_some() || !attempt.is_spent()) {
                return Ok(result);
            }
            may_decompose = result.is_some();
            self.trail.rewind(fork);
        }
    }

    /// Projects an implicant around one model after another.
    fn enumerate(&mut self, store: &mut Store, state: &mut Enumeration, effort: Effort) -> Result<Progress<Case>> {
        loop {
            match state.solver.check_within(store, &[], CONFLICTS, self.budget)? {
                Some(false) => return Ok(Progress::Done(std::mem::take(&mut state.cases))),
                Some(true) => {
                    let mut model = Evaluator::new(state.solver.model(store));
                    let implicant = state.implicants.of(store, state.formula, &mut model, self.budget)?;
                    let case = self.case(store, |this, store| this.around(store, &implicant, &mut model))?;
                    if !model.holds(store, case.guard) {
                        return Ok(if self.is_abandoned() { Progress::Paused } else { Progress::Stuck });
                    }
                    state.solver.assert(!case.guard);
                    state.cases.push(case);
                }
                None => {}
            }
            if effort.is_spent() {
                return Ok(Progress::Paused);
            }
        }
    }

    /// A part of the projection of `implicant`. It has `model`, unless a variable is stuck.
    fn around(&mut self, store: &mut Store, implicant: &[Formula], model: &mut Evaluator) -> Result<Formula> {
        if stuck_variables(store, &mut self.bound, implicant).is_empty() {
            return project_on_trail(store, &mut self.bound, implicant, Some(model), self.trail, self.budget);
        }
        let cube = store.and(implicant.iter().copied());
        self.exists(store, cube)
    }

    /// `None` if the conjuncts do not come apart.
    fn decompose(&mut self, store: &mut Store, variables: &[Term], conjuncts: &[Formula]) -> Result<Option<Formula>> {
        if let Some(cases) = defining_cases(store, &mut self.bound, variables.len(), conjuncts) {
            return self.each(store, cases).map(Some);
        }
        let (bound, budget) = (self.bound.clone(), self.budget);
        by_buckets(store, &bound, conjuncts, budget, |store, variables, body| {
            let result = self.block(store, variables, body)?;
            (!self.is_abandoned()).then(|| shrink(store, result, &Provenance::default(), budget)).transpose()
        })
    }
}
