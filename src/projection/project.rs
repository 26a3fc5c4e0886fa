//! The order of the rules, and the walk through the cases.

use rustc_hash::FxHashMap;

use super::reals::{integer_bounds, meets_reals};
use super::shadow::Price;
use super::split::{Slab, Split};
use super::system::{System, Work};
use super::{Case, Constraint, Range, Row, Trail, tidy};
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Evaluator, Formula, Linear, Mentions, Node, Store, Term, TermKind, Value};

/// A quantifier-free equivalent of `exists bound. cube`.
///
/// The variables are numbers and Booleans. None may be inside an `ite` term or an application.
pub fn project(store: &mut Store, bound: &mut Mentions, cube: &[Formula], budget: &Budget) -> Result<Formula> {
    Work { store, budget, model: None, trail: None }.project(bound, cube)
}

/// [`project`] over the integers in two steps, so that a caller can turn to another method when the cheap rules run out.
pub struct Projection {
    system: System,
    /// Whether some exact rule may still apply.
    is_paused: bool,
}

impl Projection {
    /// Applies the exact rules, for as long as they neither multiply the rows nor pile up floor terms.
    pub fn begin(store: &mut Store, bound: &mut Mentions, cube: &[Formula], budget: &Budget) -> Result<Self> {
        let mut work = Work { store, budget, model: None, trail: None };
        let mut system = work.load(bound, cube)?;
        let is_paused = !work.apply_exact_rules(&mut system, &[], Rules::Cheap)?;
        Ok(Self { system, is_paused })
    }

    /// Whether unknowns are left.
    pub fn is_hard(&self) -> bool {
        !self.system.contradictory && self.system.row_count() > 0
    }

    pub fn finish(self, store: &mut Store, budget: &Budget) -> Result<Formula> {
        let mut work = Work { store, budget, model: None, trail: None };
        if self.is_paused { work.solve(self.system, &[]) } else { work.finish(self.system, &[]) }
    }
}

/// Which exact rules to apply.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rules {
    All,
    /// Not those that double the rows or add floor terms while many unknowns are left, each of which may do the same.
    Cheap,
}

/// A cube that holds in `model` and implies `exists bound. cube`, where `cube` holds in `model`.
/// Over all models there are finitely many such cubes.
pub fn project_in_model(
    store: &mut Store,
    bound: &mut Mentions,
    cube: &[Formula],
    model: &mut Evaluator,
    budget: &Budget,
) -> Result<Formula> {
    Work { store, budget, model: Some(model), trail: None }.project(bound, cube)
}

/// [`project`], or with a `model` [`project_in_model`], which leaves on `trail` a solution for wherever its result
/// holds. See [`needs_model_for_trail`](super::needs_model_for_trail).
pub fn project_on_trail(
    store: &mut Store,
    bound: &mut Mentions,
    cube: &[Formula],
    model: Option<&mut Evaluator>,
    trail: &mut Trail,
    budget: &Budget,
) -> Result<Formula> {
    Work { store, budget, model, trail: Some(trail) }.project(bound, cube)
}

/// The cases of a split that are done.
#[derive(Default)]
struct Cases {
    results: Vec<Formula>,
    /// If there is a trail: the unknowns of the system that is split, in order, and their values in each case.
    unknowns: Vec<Term>,
    solutions: Vec<Case>,
}

/// Brings literals into a system, with an unknown for each quotient that mentions a variable.
struct Loader<'a> {
    system: System,
    bound: &'a mut Mentions,
    quotients: FxHashMap<Term, Term>,
}

impl Loader<'_> {
    fn literal(&mut self, work: &mut Work, literal: Formula) {
        match work.store.node(literal).clone() {
            _ if !self.bound.within(work.store, literal) => self.system.settled.push(literal),
            Node::Congruent { sum, residue, modulus } => {
                let dividend = self.purify(work, work.store.minus(sum, &residue));
                let range = if literal.is_negated() {
                    Range::between(Int::ONE, &modulus - 1)
                } else {
                    Range::exactly(Int::ZERO)
                };
                self.quotient(work, dividend, &modulus, range);
            }
            Node::Real(..) => {
                let row = Constraint::of_real(work.store, literal).expect("it is a comparison");
                let (sum, range, condition) = integer_bounds(work.store, self.bound, &row);
                let sum = self.purify(work, sum);
                self.system.add(work.store, sum, range);
                self.system.settled.push(condition);
            }
            _ => match Row::of_comparison(work.store, literal) {
                Some(row) if work.store.has_division(literal) => {
                    let sum = self.purify(work, work.store.linear(row.sum));
                    self.system.add(work.store, sum, row.range);
                }
                Some(row) => {
                    work.store.monomials(row.sum).iter().for_each(|monomial| self.meet(monomial.0));
                    self.system.add_row(work.store, row);
                }
                // A Boolean variable, which can take the value that the literal asks for.
                None => {
                    let Node::Bool(variable) = *work.store.node(literal) else { unreachable!("it is projectable") };
                    work.define(variable, |_| Value::Bool((!literal.is_negated()).into()));
                }
            },
        }
    }

    fn meet(&mut self, term: Term) {
        if self.bound.is_one(term) {
            self.system.declare(term);
        }
    }

    fn purify(&mut self, work: &mut Work, sum: Linear) -> Linear {
        let monomials = sum.monomials().iter().map(|(term, coefficient)| (self.pure(work, *term), coefficient.clone()));
        Linear::new(monomials, sum.constant.clone())
    }

    fn pure(&mut self, work: &mut Work, term: Term) -> Term {
        self.meet(term);
        match work.store.kind(term).clone() {
            TermKind::Div(dividend, divisor) if self.bound.within(work.store, term) => {
                self.quotients.get(&term).copied().unwrap_or_else(|| {
                    let dividend = deep(|| self.purify(work, (*dividend).clone()));
                    let quotient = self.quotient(work, dividend, &divisor, Range::between(Int::ZERO, &divisor - 1));
                    self.quotients.insert(term, quotient);
                    quotient
                })
            }
            _ => term,
        }
    }

    /// A new unknown for the quotient of a division whose remainder is in `remainders`.
    fn quotient(&mut self, work: &mut Work, dividend: Linear, divisor: &Int, remainders: Range) -> Term {
        let quotient = self.system.new_unknown(work, |store, model| model.linear(store, &dividend).div_euclid(divisor));
        self.system.add(work.store, dividend.plus_times(&-divisor, &quotient.into()), remainders);
        quotient
    }
}

impl Work<'_> {
    fn project(&mut self, bound: &mut Mentions, cube: &[Formula]) -> Result<Formula> {
        if meets_reals(self.store, bound, cube) {
            self.project_mixed(bound, cube)
        } else {
            self.project_integers(bound, cube)
        }
    }

    /// Projects a cube in which no variable is a Real or is in a disequality over the reals.
    pub(super) fn project_integers(&mut self, bound: &mut Mentions, cube: &[Formula]) -> Result<Formula> {
        let system = self.load(bound, cube)?;
        self.solve(system, &[])
    }

    fn load(&mut self, bound: &mut Mentions, cube: &[Formula]) -> Result<System> {
        let mut loader = Loader { system: System::with_capacity(cube.len()), bound, quotients: FxHashMap::default() };
        if self.store.and(cube.iter().copied()) == Formula::FALSE {
            loader.system.contradictory = true;
            return Ok(loader.system);
        }
        for &literal in cube {
            self.budget.charge(1)?;
            loader.literal(self, literal);
        }
        Ok(loader.system)
    }

    /// A formula without unknowns that is equivalent to `system` wherever `context` holds.
    fn solve(&mut self, mut system: System, context: &[Formula]) -> Result<Formula> {
        self.apply_exact_rules(&mut system, context, Rules::All)?;
        self.finish(system, context)
    }

    /// [`Self::solve`], for a system to which no exact rule applies.
    fn finish(&mut self, mut system: System, context: &[Formula]) -> Result<Formula> {
        if system.contradictory {
            return Ok(Formula::FALSE);
        }
        let Some(mut parts) = tidy(self.store, &system.settled, context, self.budget)? else {
            return Ok(Formula::FALSE);
        };
        if system.row_count() > 0 {
            let context = [context, &parts].concat();
            for component in system.take_components(self.store) {
                let part = deep(|| self.split(component, &context))?;
                if part == Formula::FALSE {
                    return Ok(part);
                }
                parts.extend(self.store.conjuncts(part));
            }
        }
        Ok(self.store.and(parts))
    }

    /// False if it stops at a rule that is not among `rules`.
    fn apply_exact_rules(&mut self, system: &mut System, context: &[Formula], rules: Rules) -> Result<bool> {
        /// With up to this many unknowns, whatever the rules add cannot compound far.
        const FEW_UNKNOWNS: usize = 3;
        /// Up to this many rows, implied ones cost less to carry along than to find.
        const FEW_ROWS: usize = 12;
        let (mut pruned, most_rows) = (false, 2 * system.row_count() + FEW_ROWS);
        loop {
            system.solve_equations(self)?;
            if system.contradictory || system.row_count() == 0 {
                return Ok(true);
            }
            let (mut offers, unknowns) = (Vec::new(), system.unknowns());
            for &unknown in &unknowns {
                self.budget.charge(1 + system.popularity(unknown) / 4)?;
                offers.extend(system.price(self.store, unknown).map(|price| (price, unknown)));
            }
            offers.sort_unstable();
            let is_cheap = offers.first().is_some_and(|(price, _)| {
                !price.needs_floors && (!pruned || system.row_count() + price.growth <= most_rows)
            });
            if rules == Rules::Cheap && !is_cheap && unknowns.len() > FEW_UNKNOWNS {
                return Ok(false);
            }
            match offers.first() {
                Some(&(price, _)) if pruned || price.growth == 0 || system.row_count() <= FEW_ROWS => {
                    self.take_offers(system, &offers)?;
                    pruned = false;
                }
                None if pruned => return Ok(true),
                best => {
                    let rows = system.row_count();
                    if best.is_none() {
                        system.drop_escapable(self)?;
                    }
                    if system.row_count() == rows {
                        system.drop_implied(self, context)?;
                        pruned = true;
                    }
                }
            }
        }
    }

    /// Eliminates the cheapest unknown, and then those that still come without growth at no higher price.
    fn take_offers(&mut self, system: &mut System, offers: &[(Price, Term)]) -> Result<()> {
        let (best, first) = offers[0];
        system.cast_shadow(self, first)?;
        for &(_, unknown) in offers[1..].iter().take_while(|(price, _)| *price == best && best.growth == 0) {
            if system.has_equation() {
                system.solve_equations(self)?;
            }
            self.budget.charge(1)?;
            if system.is_unknown(unknown) && system.price(self.store, unknown).is_some_and(|price| price <= best) {
                system.cast_shadow(self, unknown)?;
            }
        }
        Ok(())
    }

    fn split(&mut self, mut system: System, context: &[Formula]) -> Result<Formula> {
        let Some(split) = system.choose_split(self)? else { return self.solve(system, context) };
        if self.model.is_some() {
            let case = self.case_of_model(system, &split)?;
            return self.solve(case, context);
        }
        let mut cases = Cases::default();
        if self.trail.is_some() {
            cases.unknowns = system.unknowns();
        }
        match split {
            Split::Hole(sum) => {
                for side in Range::exactly(Int::ZERO).outside() {
                    let case = system.with(self.store, &sum, side);
                    self.add_case(&mut cases, |this| this.solve(case, context))?;
                }
            }
            Split::Slabs { slabs, dark } => {
                if let Some(unknown) = dark {
                    let mut case = system.clone();
                    self.add_case(&mut cases, |this| {
                        case.cast_shadow(this, unknown)?;
                        this.solve(case, context)
                    })?;
                }
                for slab in &slabs {
                    self.sweep(&system, slab, context, &mut cases)?;
                }
            }
        }
        if let Some(trail) = &mut self.trail {
            trail.join(self.store, &cases.solutions, self.budget)?;
        }
        let disjuncts: Vec<_> = cases.results.into_iter().flat_map(|case| self.store.disjuncts(case)).collect();
        Ok(self.store.or(disjuncts))
    }

    fn add_case(&mut self, cases: &mut Cases, solve: impl FnOnce(&mut Self) -> Result<Formula>) -> Result<()> {
        let fork = self.trail.as_ref().map(|trail| trail.fork(self.store));
        let result = solve(self)?;
        cases.results.extend((result != Formula::FALSE).then_some(result));
        if let Some((trail, fork)) = self.trail.as_mut().zip(fork) {
            let is_unknown = |term| cases.unknowns.binary_search(&term).is_ok();
            cases.solutions.push(trail.close(self.store, fork, result, is_unknown, self.budget)?);
        }
        Ok(())
    }

    /// Adds the cases of `slab`, skipping by bisection the stretches that the relaxation rules out.
    fn sweep(&mut self, system: &System, slab: &Slab, context: &[Formula], cases: &mut Cases) -> Result<()> {
        let mut relaxation = system.surroundings(self.store, context);
        system.rows().iter().for_each(|row| relaxation.assume(self.store, row));
        let var = relaxation.combination(self.store, slab.sum.monomials());
        let mut stretches = vec![(Int::ZERO, slab.last.clone())];
        while cases.results.last() != Some(&Formula::TRUE)
            && let Some((first, last)) = stretches.pop()
        {
            let stretch = Range::between(&first - &slab.sum.constant, &last - &slab.sum.constant);
            if !relaxation.allows(var, &stretch, self.budget)? {
                continue;
            }
            if first == last {
                let case = system.with(self.store, &slab.sum, Range::exactly(first));
                self.add_case(cases, |this| this.solve(case, context))?;
            } else {
                let middle = (&first + &last).div_euclid(&2.into());
                stretches.extend([(&middle + 1, last), (first, middle)]);
            }
        }
        Ok(())
    }

    fn case_of_model(&mut self, mut system: System, split: &Split) -> Result<System> {
        match split {
            Split::Hole(sum) => {
                let above = self.evaluate(sum).is_positive();
                let side = if above { Range::at_least(Int::ONE) } else { Range::at_most(Int::MINUS_ONE) };
                system.add(self.store, sum.clone(), side);
            }
            Split::Slabs { slabs, dark } => {
                if let Some(unknown) = *dark
                    && system.shadows(self, unknown)?.iter().all(|shadow| !self.evaluate(shadow).is_negative())
                {
                    return system.cast_shadow(self, unknown).map(|()| system);
                }
                let mut points = slabs.iter().map(|slab| (slab, self.evaluate(&slab.sum)));
                let (slab, point) =
                    points.find(|(slab, point)| *point <= slab.last).expect("the cases cover the model");
                system.add(self.store, slab.sum.clone(), Range::exactly(point));
            }
        }
        Ok(system)
    }

    fn evaluate(&mut self, sum: &Linear) -> Int {
        self.model.as_mut().expect("there is a model to follow").linear(self.store, sum)
    }
}
