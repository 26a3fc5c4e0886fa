//! Elimination guided by models: find one, project an implicant around it, block that cube, and repeat
//! (Monniaux 2008; Bjorner and Janota 2015).

use super::Cube;
use super::definitions::{Equations, substitute_definitions};
use super::implicant::Implicants;
use super::oracle::Effort;
use super::structures::{Rules, constant_term, stuck_variables};
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::{project_in_model, tidy};
use crate::smt::Solver;
use crate::term::{Constant, Evaluator, Formula, Item, Mentions, Sort, Store, Term, Value};

/// The conflicts between two looks at the effort. The last check, which finds no model, may be most of the work.
pub const CONFLICTS: usize = 2_000;

/// Turns models of a formula into cubes of its projection.
pub struct Projector {
    variables: Vec<Term>,
    bound: Mentions,
    formula: Formula,
    implicants: Implicants,
}

impl Projector {
    /// The cubes are conjunctions of literals and of subformulas that mention none of the `variables`.
    pub fn keeping_subformulas(variables: &[Term], formula: Formula) -> Self {
        Self { implicants: Implicants::new(Some(Mentions::new(variables))), ..Self::to_literals(variables, formula) }
    }

    /// The cubes are conjunctions of literals.
    pub fn to_literals(variables: &[Term], formula: Formula) -> Self {
        Self {
            variables: variables.into(),
            bound: Mentions::new(variables),
            formula,
            implicants: Implicants::new(None),
        }
    }

    /// A cube that holds in `model`, where the formula does, and implies `exists variables. formula`.
    ///
    /// A stuck variable takes a free term that is equal to it in the model, or else its value there. Without such a
    /// variable there are finitely many cubes.
    pub fn cube(&mut self, store: &mut Store, model: &mut Evaluator, budget: &Budget) -> Result<Formula> {
        self.project(store, model, true, budget).map(|cube| cube.expect("every variable can be fixed"))
    }

    /// Like [`Projector::cube`], but `None` if a variable is stuck.
    pub fn exact_cube(&mut self, store: &mut Store, model: &mut Evaluator, budget: &Budget) -> Result<Option<Formula>> {
        self.project(store, model, false, budget)
    }

    /// `None` if a variable is stuck, unless it `may_fix` that.
    fn project(
        &mut self,
        store: &mut Store,
        model: &mut Evaluator,
        may_fix: bool,
        budget: &Budget,
    ) -> Result<Option<Formula>> {
        let mut cube = self.implicants.of(store, self.formula, model, budget)?;
        let mut stuck = stuck_variables(store, &mut self.bound, &cube);
        if stuck.is_empty() {
            return project_in_model(store, &mut self.bound, &cube, model, budget).map(Some);
        }
        let (mut bound, mut elements) = (Mentions::new(&self.variables), Vec::new());
        while let Some(&first) = stuck.first() {
            let mut rules = Rules::new(store, &mut bound, budget);
            let next = match follow(&mut rules, &stuck, &cube, model)? {
                Some(next) => next,
                None if may_fix => {
                    let value = stand_in(&mut rules, first, &cube, model, &mut elements)?;
                    rules.substitute(first, value, &cube)?
                }
                None => return Ok(None),
            };
            cube = Implicants::new(Some(bound.clone())).of(store, next, model, budget)?;
            cube = cube.into_iter().flat_map(|part| store.conjuncts(part)).collect();
            stuck = stuck_variables(store, &mut bound, &cube);
        }
        let projected = project_in_model(store, &mut bound, &cube, model, budget)?;
        let parts = self.implicants.of(store, projected, model, budget)?;
        Ok(Some(store.and(parts)))
    }
}

/// What an exact rule makes of `cube` in the case that holds in `model`, which is extended to the new variables.
fn follow(rules: &mut Rules, stuck: &[Term], cube: &[Formula], model: &mut Evaluator) -> Result<Option<Formula>> {
    let mut next = substitute_definitions(rules.store, cube, rules.bound, Equations::Unit, rules.budget)?;
    if next.is_none() {
        next = rules.step(stuck, cube)?;
    }
    if next.is_none() {
        let literals = [tidy(rules.store, cube, &[], rules.budget)?.unwrap_or_default(), cube.to_vec()].concat();
        next = substitute_definitions(rules.store, &literals, rules.bound, Equations::Any, rules.budget)?;
    }
    let cases = if next.is_none() { rules.cases(stuck, cube)? } else { None };
    for (variable, value) in rules.introduced.drain(..) {
        let value = model.value(rules.store, &value);
        model.extend(variable, value);
    }
    let Some((variable, values)) = cases else { return Ok(next) };
    let actual = model.constant(rules.store, variable);
    let value = values.into_iter().find(|value| model.value(rules.store, value) == actual);
    rules.substitute(variable, value.expect("the cases cover the model"), cube).map(Some)
}

/// A term of `cube` without variables that equals `variable` in `model`, or else its value there.
fn stand_in(
    rules: &mut Rules,
    variable: Term,
    cube: &[Formula],
    model: &mut Evaluator,
    elements: &mut Vec<(Sort, Constant, Value)>,
) -> Result<Value> {
    let store = &mut *rules.store;
    let (sort, value) = (store.sort(variable), model.constant(store, variable));
    let equals = store.postorder(cube.iter().copied()).into_iter().filter_map(|item| match item {
        Item::Term(term) if store.sort(term) == sort && !rules.bound.within(store, term) => Some(term),
        _ => None,
    });
    if let Some(term) = equals.filter(|&term| model.constant(store, term) == value).min() {
        return Ok(store.value(term));
    }
    let term = constant_term(store, model.model(), (sort, &value), elements, rules.budget)?;
    for (_, value, element) in elements.iter() {
        model.extend(element.as_element().expect("it is an element"), value.clone());
    }
    Ok(term)
}

/// The search for cubes whose disjunction is `exists variables. formula` wherever a context holds.
pub struct Enumeration {
    solver: Solver,
    projector: Projector,
    cubes: Vec<Cube>,
}

/// How far an [`Enumeration`] has come.
pub enum Progress<Case = Cube> {
    Done(Vec<Case>),
    /// Its effort is spent. It can go on with more.
    Paused,
    /// A variable is stuck in some cube.
    Stuck,
}

impl Enumeration {
    pub fn new(variables: &[Term], formula: Formula, context: &[Formula]) -> Self {
        let mut solver = Solver::default();
        context.iter().chain([&formula]).for_each(|&part| solver.assert(part));
        Self { solver, projector: Projector::keeping_subformulas(variables, formula), cubes: Vec::new() }
    }

    pub fn run(&mut self, store: &mut Store, effort: Effort) -> Result<Progress> {
        loop {
            match self.solver.check_within(store, &[], CONFLICTS, effort.budget)? {
                Some(false) => return Ok(Progress::Done(std::mem::take(&mut self.cubes))),
                Some(true) => {
                    let mut model = Evaluator::new(self.solver.model(store));
                    let Some(cube) = self.projector.project(store, &mut model, false, effort.budget)? else {
                        return Ok(Progress::Stuck);
                    };
                    self.solver.assert(!cube);
                    self.cubes.push(store.conjuncts(cube));
                }
                None => {}
            }
            if effort.is_spent() {
                return Ok(Progress::Paused);
            }
        }
    }
}
