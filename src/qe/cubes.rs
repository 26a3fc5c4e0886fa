//! A formula as a union of cubes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Cube;
use super::classic::{check_count, classic};
use super::components::components;
use super::cover::primes;
use super::lift::lift_ite;
use super::oracle::Effort;
use super::simplify::needs_congruence_closure;
use crate::budget::{Budget, MAX_TEXT, deep};
use crate::error::Result;
use crate::projection::tidy;
use crate::smt::Solver;
use crate::term::{Formula, Item, Mentions, Node, Store};

/// The cases of one step of multiplying out.
enum Shape {
    Whole,
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

/// Multiplies formulas out. Given `bound` variables, it leaves whole what mentions none of them.
pub struct Distributor<'a> {
    bound: Option<&'a mut Mentions>,
    budget: &'a Budget,
    counts: FxHashMap<Formula, usize>,
    /// How many more formulas `count` may look at.
    patience: usize,
}

impl<'a> Distributor<'a> {
    pub fn keeping_subformulas(bound: &'a mut Mentions, budget: &'a Budget) -> Self {
        Self { bound: Some(bound), ..Self::down_to_literals(budget) }
    }

    fn down_to_literals(budget: &'a Budget) -> Self {
        Self { bound: None, budget, counts: FxHashMap::default(), patience: 0 }
    }

    /// The cubes of `formula`, if there are at most `most`.
    pub fn cubes(&mut self, store: &mut Store, formula: Formula, most: usize) -> Result<Option<Vec<Cube>>> {
        self.patience = most.saturating_mul(64);
        if self.count(store, formula, most)? > most { Ok(None) } else { self.multiply_out(store, formula).map(Some) }
    }

    fn is_whole(&mut self, store: &Store, item: Item) -> bool {
        self.bound.as_mut().is_some_and(|bound| !bound.within(store, item))
    }

    fn shape(&mut self, store: &mut Store, formula: Formula) -> Result<Shape> {
        self.budget.tick()?;
        let signed = |part: Formula| part.negate_if(formula.is_negated());
        let (condition, then, otherwise) = match *store.node(formula) {
            Node::True if formula.is_negated() => return Ok(Shape::Any(Vec::new())),
            Node::True => return Ok(Shape::All(Vec::new())),
            _ if self.is_whole(store, formula.into()) => return Ok(Shape::Whole),
            Node::And(_) if formula.is_negated() => return Ok(Shape::Any(store.disjuncts(formula))),
            Node::And(_) => return Ok(Shape::All(store.conjuncts(formula))),
            Node::Iff(a, b) => (a, signed(b), signed(!b)),
            Node::Ite(condition, then, otherwise) => (condition, signed(then), signed(otherwise)),
            Node::Exists(..) => return Ok(Shape::Whole),
            _ => match lift_ite(store, formula, self.budget, &mut |store, term| !self.is_whole(store, term.into()))? {
                Some(cases) => cases,
                None => return Ok(Shape::Whole),
            },
        };
        Ok(Shape::Any(vec![store.and([condition, then]), store.and([!condition, otherwise])]))
    }

    /// The number of cubes, or some number above `most`.
    fn count(&mut self, store: &mut Store, formula: Formula, most: usize) -> Result<usize> {
        if let Some(&known) = self.counts.get(&formula) {
            return Ok(known);
        }
        let (parts, mut count, combine): (_, _, fn(usize, usize) -> usize) = match self.shape(store, formula)? {
            Shape::Whole => return Ok(1),
            _ if self.patience == 0 => return Ok(usize::MAX),
            Shape::All(parts) => (parts, 1, usize::saturating_mul),
            Shape::Any(parts) => (parts, 0, usize::saturating_add),
        };
        self.patience -= 1;
        for part in parts {
            count = combine(count, deep(|| self.count(store, part, most))?.max(1));
            if count > most {
                break;
            }
        }
        self.counts.insert(formula, count);
        Ok(count)
    }

    /// All the cubes of `formula`. They are counted first, so that too many are refused at once.
    fn all_cubes(&mut self, store: &mut Store, formula: Formula) -> Result<Vec<Cube>> {
        self.patience = usize::MAX;
        check_count(self.count(store, formula, MAX_TEXT)?)?;
        self.multiply_out(store, formula)
    }

    fn multiply_out(&mut self, store: &mut Store, formula: Formula) -> Result<Vec<Cube>> {
        let shape = self.shape(store, formula)?;
        let mut each = |parts: Vec<Formula>| -> Result<Vec<_>> {
            deep(|| parts.into_iter().map(|part| self.multiply_out(store, part)).collect())
        };
        match shape {
            Shape::Whole => Ok(vec![vec![formula]]),
            Shape::All(parts) => product(&each(parts)?, self.budget),
            Shape::Any(parts) => Ok(each(parts)?.concat()),
        }
    }
}

/// Every way to join one cube of each of `factors`.
fn product(factors: &[Vec<Cube>], budget: &Budget) -> Result<Vec<Cube>> {
    let count = factors.iter().fold(1, |count: usize, factor| count.saturating_mul(factor.len()));
    check_count(count.saturating_mul(factors.iter().filter(|factor| factor.len() > 1).count()))?;
    let pick = |mut number: usize| {
        budget.spend(1 + factors.len() / 16)?;
        let mut cube = Cube::new();
        for factor in factors {
            cube.extend(&factor[number % factor.len()]);
            number /= factor.len();
        }
        Ok(cube)
    };
    (0..count).map(pick).collect()
}

/// Cubes without `ite` whose union is `formula`.
pub fn cubes(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Vec<Formula>> {
    cubes_in_form(store, formula, |_, cube, _| Ok(cube), budget)
}

/// Cubes in the classic form whose union is `formula`.
pub fn classic_cubes(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Vec<Formula>> {
    cubes_in_form(store, formula, classic, budget)
}

/// The cubes of `formula`, each rewritten by `form` and multiplied out again.
fn cubes_in_form(
    store: &mut Store,
    formula: Formula,
    form: fn(&mut Store, Formula, &Budget) -> Result<Formula>,
    budget: &Budget,
) -> Result<Vec<Formula>> {
    let mut factors = Vec::new();
    for group in components(store, &store.conjuncts(formula), |_| true, budget)? {
        let part = store.and(group);
        let mut cubes = Vec::new();
        for cube in any_cubes(store, part, budget)? {
            let conjunction = store.and(cube);
            let expanded = form(store, conjunction, budget)?;
            cubes.extend(Distributor::down_to_literals(budget).all_cubes(store, expanded)?);
            check_count(cubes.len())?;
        }
        let tidied = cubes.iter().filter_map(|cube| tidy(store, cube, &[], budget).transpose());
        factors.push(tidied.collect::<Result<_>>()?);
    }
    let mut seen = FxHashSet::from_iter([Formula::FALSE]);
    let (mut cubes, mut solver) = (Vec::new(), Solver::default());
    for literals in product(&factors, budget)? {
        budget.tick()?;
        let cube = store.and(literals);
        if seen.insert(cube) && (!needs_congruence_closure(store, cube) || solver.check(store, &[cube], budget)?) {
            cubes.push(cube);
        }
    }
    Ok(cubes)
}

/// Cubes without `ite` whose union is `formula`: few and large if that comes cheaply.
fn any_cubes(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Vec<Cube>> {
    const STEPS: usize = 2_000_000;
    let disjuncts = store.disjuncts(formula).len();
    let cubes = match Distributor::down_to_literals(budget).cubes(store, formula, disjuncts)? {
        None => primes(store, formula, &[], usize::MAX, Effort::new(budget, STEPS))?,
        cubes => cubes,
    };
    match cubes {
        Some(cubes) => Ok(cubes),
        None => Distributor::down_to_literals(budget).all_cubes(store, formula),
    }
}
