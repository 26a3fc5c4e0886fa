//! From a rational solution of the bounds to an integer one.
//!
//! Two methods take turns. One hands the search an atom to branch on, which is cheap and lets it learn. The other
//! takes the bounds aside as a [`System`] and decides that within an allowance: it solves the equalities, changes to
//! a reduced basis, and tries rounding, branch and cut, and projection. The allowance doubles each time that it runs
//! out, and in the end no more atoms are made. Projection is complete, so every check ends. Reals are
//! first projected out of the system, in `mixed`.

mod branch;
mod cuts;
mod lattice;
mod mixed;
mod omega;
mod system;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::affine::Affine;
use super::engine::{Engine, Review};
use super::grounds::Grounds;
use super::theory::{Atom, Relation};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::simplex::{Number, Reason, Side, Simplex, Var};
use crate::smt::tuning::{FIRST_ALLOWANCE, FIRST_BRANCHES, SETBACKS, STEPS_PER_BRANCHING};
use system::{Constraint, System};

/// What is known of a system.
#[derive(Debug)]
enum Verdict<Value = Int> {
    /// A value for each variable.
    Solved(Vec<Value>),
    Refuted(Reason),
    /// The allowance ran out.
    Open,
}

/// A part of the simplex that no bound connects with the rest.
struct Component {
    /// Each is known here by its place.
    unknowns: Vec<Var>,
    /// The unknowns and the sums that have bounds, each in terms of those places and with its variable in the simplex.
    sums: Vec<(Affine, Var)>,
}

/// The state of the work on one system.
struct Attempt<'a> {
    budget: &'a Budget,
    /// The reading of [`Budget::effort`] at which to give up.
    deadline: usize,
    grounds: Grounds,
}

impl Attempt<'_> {
    fn is_spent(&self) -> bool {
        self.budget.effort() > self.deadline
    }

    fn decide_component(
        &mut self,
        simplex: &Simplex,
        component: &Component,
        allowance: usize,
    ) -> Result<Verdict<Number>> {
        if !component.unknowns.iter().all(|&var| simplex.is_integer(var)) {
            return mixed::decide(simplex, component, allowance, self);
        }
        let constraints = component.sums.iter().map(|(sum, var)| Constraint::of_bounds(sum.clone(), simplex, *var));
        Ok(match self.decide(System::new(component.unknowns.len(), constraints.collect()), allowance)? {
            Verdict::Solved(point) => Verdict::Solved(point.into_iter().map(Number::from).collect()),
            Verdict::Refuted(reason) => Verdict::Refuted(reason),
            Verdict::Open => Verdict::Open,
        })
    }

    /// Gives each method `allowance` steps on `system`.
    fn decide(&mut self, mut system: System, allowance: usize) -> Result<Verdict> {
        if let Some(reason) = system.simplify(self)? {
            return Ok(Verdict::Refuted(reason));
        }
        self.deadline = self.budget.effort().saturating_add(allowance.saturating_mul(4));
        let mut reduced = system.clone();
        lattice::reduce(&mut reduced, self)?;
        self.deadline = self.budget.effort().saturating_add(allowance);
        match branch::search(&reduced, self)? {
            Verdict::Open => {
                self.deadline = self.budget.effort().saturating_add(allowance / 4);
                omega::decide(system, self)
            }
            verdict => Ok(verdict),
        }
    }
}

/// How one check has divided its work between the two methods.
#[derive(Default)]
pub struct Pace {
    branches: usize,
    setbacks: u32,
    /// The reading of [`Budget::effort`] until which it is the turn of branching.
    resume_at: usize,
    /// The steps on systems that [`Pace::take_branchings`] has not counted.
    steps: usize,
}

impl Pace {
    /// The work on systems since the last call, as a number of branchings.
    pub fn take_branchings(&mut self) -> usize {
        std::mem::take(&mut self.steps) / STEPS_PER_BRANCHING
    }

    fn prefers_branching(&self, budget: &Budget) -> bool {
        self.branches < FIRST_BRANCHES || (self.setbacks < SETBACKS && budget.effort() < self.resume_at)
    }
}

impl Engine {
    /// Reviews a complete assignment whose bounds have a rational solution.
    pub(super) fn review_integers(&mut self, pace: &mut Pace, budget: &Budget) -> Result<Review> {
        let simplex = &self.theories.arithmetic.simplex;
        let is_fractional = |&var: &Var| {
            simplex.is_integer(var) && simplex.definition(var).is_empty() && simplex.value(var).to_int().is_none()
        };
        let fractional: Vec<Var> = self.relevance.numbers().filter(is_fractional).collect();
        if fractional.is_empty() {
            return Ok(Review::Accepted);
        }
        if pace.prefers_branching(budget) {
            pace.branches += 1;
            self.counted.branches += 1;
            return self.branch(&fractional, budget);
        }
        let start = budget.effort();
        self.counted.integer_systems += 1;
        let component = gather(simplex, &fractional, budget)?;
        let mut attempt = Attempt { budget, deadline: usize::MAX, grounds: Grounds::default() };
        let allowance = FIRST_ALLOWANCE.saturating_mul(1 << pace.setbacks.min(30));
        let verdict = attempt.decide_component(simplex, &component, allowance)?;
        pace.steps += budget.effort() - start;
        match verdict {
            Verdict::Solved(point) => {
                self.theories.arithmetic.simplex.jump(component.unknowns.into_iter().zip(point));
                return Ok(Review::Accepted);
            }
            Verdict::Refuted(reason) => {
                let (mut reasons, mut literals) = (Vec::new(), Vec::new());
                attempt.grounds.expand(&[reason], |code| reasons.push(system::outer_reason(code)));
                self.theories.arithmetic.literals(&reasons, &mut literals);
                self.search.reject(&mut self.theories, &literals);
            }
            Verdict::Open => {
                pace.setbacks += 1;
                pace.resume_at = 2 * budget.effort() - start;
            }
        }
        Ok(Review::Amended)
    }

    /// Has the search decide on which side of its value one of the `fractional` unknowns lies.
    fn branch(&mut self, fractional: &[Var], budget: &Budget) -> Result<Review> {
        let simplex = &self.theories.arithmetic.simplex;
        let width = |var| Some(&simplex.bound(var, Side::Upper)?.value - &simplex.bound(var, Side::Lower)?.value);
        let narrowest = fractional.iter().filter_map(|&var| Some((width(var)?, var))).min();
        let var = narrowest.map_or_else(|| fractional[self.random.usize(..fractional.len())], |(_, var)| var);
        let value = simplex.value(var);
        let below = self.atom(Atom { var, relation: Relation::AtMost, value: value.floor().into() }, budget)?;
        self.require(below);
        self.search.suggest(below.negated_if(value < Number::ZERO));
        Ok(Review::Amended)
    }
}

/// The part of `simplex` that its bounds connect with the `seeds`.
fn gather(simplex: &Simplex, seeds: &[Var], budget: &Budget) -> Result<Component> {
    let all = (0..simplex.variable_count()).map(Var::from_index);
    let mut sums_of = FxHashMap::<Var, Vec<Var>>::default();
    for sum in all.filter(|&var| !simplex.is_free(var)) {
        budget.charge(1)?;
        simplex.definition(sum).iter().for_each(|(unknown, _)| sums_of.entry(*unknown).or_default().push(sum));
    }
    let mut unknowns = seeds.to_vec();
    let mut places: FxHashMap<Var, Var> = seeds.iter().copied().zip((0..).map(Var::from_index)).collect();
    let (mut bounded, mut taken) = (Vec::new(), vec![false; simplex.variable_count()]);
    let mut next = 0;
    while let Some(&unknown) = unknowns.get(next) {
        bounded.push((Var::from_index(next).into(), unknown));
        next += 1;
        // A fixed unknown is a constant, and connects nothing.
        let sums = sums_of.get(&unknown).filter(|_| !simplex.is_fixed(unknown)).into_iter().flatten();
        for &sum in sums.filter(|sum| !std::mem::replace(&mut taken[sum.index()], true)) {
            let summands = simplex.definition(sum).iter().map(|(other, coefficient)| {
                let place = *places.entry(*other).or_insert_with(|| {
                    unknowns.push(*other);
                    Var::from_index(unknowns.len() - 1)
                });
                (place, coefficient.clone())
            });
            bounded.push((Affine::new(summands.collect(), Int::ZERO), sum));
        }
    }
    Ok(Component { unknowns, sums: bounded })
}
