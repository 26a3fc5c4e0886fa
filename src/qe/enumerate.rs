//! Elimination guided by models: find one, project an implicant around it, block that cube, and repeat
//! (Monniaux 2008; Bjorner and Janota 2015).

use super::Cube;
use super::implicant::Implicants;
use super::oracle::Effort;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::project_in_model;
use crate::smt::Solver;
use crate::term::{Evaluator, Formula, Mentions, Store, Term};

/// Turns models of a formula into cubes of its projection.
pub struct Projector {
    bound: Mentions,
    formula: Formula,
    implicants: Implicants,
}

impl Projector {
    /// The cubes are conjunctions of literals and of subformulas that mention none of the `variables`.
    pub fn keeping_subformulas(variables: &[Term], formula: Formula) -> Self {
        Self { bound: Mentions::new(variables), formula, implicants: Implicants::new(Some(Mentions::new(variables))) }
    }

    /// The cubes are conjunctions of literals.
    pub fn to_literals(variables: &[Term], formula: Formula) -> Self {
        Self { bound: Mentions::new(variables), formula, implicants: Implicants::new(None) }
    }

    /// A cube that holds in `model`, where the formula does, and implies `exists variables. formula`.
    pub fn cube(&mut self, store: &mut Store, model: &mut Evaluator, budget: &Budget) -> Result<Formula> {
        let implicant = self.implicants.of(store, self.formula, model, budget)?;
        project_in_model(store, &mut self.bound, &implicant, model, budget)
    }
}

/// Cubes whose disjunction is `exists variables. formula` wherever `context` holds, or `None` if they take
/// too much effort.
pub fn enumerate(
    store: &mut Store,
    variables: &[Term],
    formula: Formula,
    context: &[Formula],
    effort: Effort,
) -> Result<Option<Vec<Cube>>> {
    let (mut solver, mut projector) = (Solver::default(), Projector::keeping_subformulas(variables, formula));
    context.iter().chain([&formula]).for_each(|&part| solver.assert(part));
    let (mut cubes, budget) = (Vec::new(), effort.budget);
    while solver.check(store, &[], budget)? {
        let mut model = Evaluator::new(solver.model(store));
        let cube = projector.cube(store, &mut model, budget)?;
        solver.assert(!cube);
        cubes.push(store.conjuncts(cube));
        if effort.is_spent() {
            return Ok(None);
        }
    }
    Ok(Some(cubes))
}
