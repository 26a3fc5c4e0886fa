//! New predicates, from the regions around a point of each side.
//!
//! Each source gives finitely many predicates, except the last. They are tried in this order:
//!
//! 1. a half-space between the implicants of the two points, or between their projections onto the shared symbols;
//! 2. the literals of a projection, one of which must fail at the other point;
//! 3. where variables are stuck on both sides, the atoms of the implicants' covers, which suffice for equality and
//!    functions;
//! 4. the literals of a projection that gives each stuck variable its value in the model.

use super::farkas::{Gap, gap};
use super::side::{A, B, Point, Side, other};
use super::table::{Origin, Table, is_weighted};
use super::tuning::BOUNDS_BEFORE_BISECTING;
use super::vocabulary::Vocabulary;
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::projection::{Constraint, Interval};
use crate::qe::{self, Implicants, Projector};
use crate::simplex::Number;
use crate::term::{Evaluator, Formula, Item, Node, Relation, Replacement, Store, Term};

/// The search for predicates that differ between a point of each side.
pub struct Separator<'a> {
    pub vocabulary: &'a Vocabulary,
    pub sides: &'a mut [Side; 2],
    pub table: &'a mut Table,
    pub pair: [usize; 2],
    pub budget: &'a Budget,
}

impl Separator<'_> {
    /// Adds a half-space between the implicants, if there is one, and if that is weighted, the simpler bounds that it
    /// may be the sum of. Returns whether a predicate is new.
    pub fn add_from_implicants(&mut self, store: &mut Store) -> Result<bool> {
        let (count, implicants) = (self.table.len(), [self.implicant(store, A)?, self.implicant(store, B)?]);
        if self.add_half_space(store, &implicants)?.is_some_and(|half| is_weighted(store, half)) {
            self.add_from_projections(store)?;
        }
        Ok(self.table.len() > count)
    }

    /// Whether one of the first two sources tells the points apart.
    pub fn tell_apart_by_projection(&mut self, store: &mut Store) -> Result<bool> {
        self.add_from_implicants(store)?;
        if !self.is_done(store)? {
            self.add_from_projections(store)?;
        }
        self.is_done(store)
    }

    /// Whether the third source does.
    pub fn tell_apart_by_covers(&mut self, store: &mut Store) -> Result<bool> {
        for (side, is_tight) in [(A, false), (B, false), (A, true), (B, true)] {
            if self.is_done(store)? {
                return Ok(true);
            }
            self.add_from_cover(store, side, is_tight)?;
        }
        self.is_done(store)
    }

    /// Whether the last source does. It fails on the value of a declared sort, which no term stands for.
    pub fn tell_apart_by_values(&mut self, store: &mut Store) -> Result<bool> {
        for side in [A, B] {
            let ((variables, cube), budget) = (self.quantified_implicant(store, side)?, self.budget);
            let projection =
                Projector::to_literals(&variables, cube).cube(store, &mut self.point(side).model, budget)?;
            let literals = store.conjuncts(projection);
            self.add_differing(store, literals, Origin::Projection)?;
        }
        self.is_done(store)
    }

    fn is_done(&mut self, store: &Store) -> Result<bool> {
        self.table.update(store, self.sides, self.budget).map(|()| self.table.tells_apart(self.pair))
    }

    fn point(&mut self, side: usize) -> &mut Point {
        &mut self.sides[side].points[self.pair[side]]
    }

    /// Adds those of `candidates` that have only shared symbols and differ between the points.
    fn add_differing(&mut self, store: &Store, candidates: Vec<Formula>, origin: Origin) -> Result<()> {
        for candidate in candidates {
            self.budget.charge(1)?;
            let [a, b] = [A, B].map(|side| self.point(side).model.holds(store, candidate));
            if a != b && self.vocabulary.is_shared(store, candidate) {
                self.table.add(store, candidate, origin);
            }
        }
        Ok(())
    }

    fn implicant(&mut self, store: &mut Store, side: usize) -> Result<Vec<Formula>> {
        let (formula, budget) = (self.sides[side].formula, self.budget);
        let Point { model, implicant, .. } = self.point(side);
        if implicant.is_none() {
            *implicant = Some(Implicants::new(None).of(store, formula, model, budget)?);
        }
        Ok(implicant.clone().unwrap_or_default())
    }

    /// The variables that are not shared, and the implicant with such a variable for each application of a function
    /// that is not shared (Ackermann's reduction). The model is extended to them.
    fn quantified_implicant(&mut self, store: &mut Store, side: usize) -> Result<(Vec<Term>, Formula)> {
        let (mut literals, vocabulary, budget) = (self.implicant(store, side)?, self.vocabulary, self.budget);
        let (mut variables, mut applications) = (Vec::new(), Vec::new());
        for item in store.postorder(literals.iter().copied()) {
            if let Item::Term(term) = item
                && vocabulary.is_local(store, item)
            {
                if store.is_variable(term) { variables.push(term) } else { applications.push(term) }
            }
        }
        let (model, mut names) = (&mut self.point(side).model, Replacement::default());
        for (place, &application) in applications.iter().enumerate() {
            for &earlier in &applications[..place] {
                budget.charge(1)?;
                literals.push(congruence(store, earlier, application));
            }
            let (name, value) = (store.variable(None, store.sort(application)), model.constant(store, application));
            model.extend(name, value);
            variables.push(name);
            let (from, to) = (store.value(application), store.value(name));
            names.add(store, &from, to);
        }
        variables.sort_unstable();
        let cube = store.and(literals);
        if applications.is_empty() {
            return Ok((variables, cube));
        }
        let cube = names.formula(store, cube, budget)?;
        Ok((variables, cube))
    }

    fn projection(&mut self, store: &mut Store, side: usize) -> Result<Option<Vec<Formula>>> {
        if self.point(side).projection.is_none() {
            let ((variables, cube), budget) = (self.quantified_implicant(store, side)?, self.budget);
            let Point { model, projection, .. } = self.point(side);
            let exact = Projector::to_literals(&variables, cube).exact_cube(store, model, budget)?;
            *projection = Some(exact.map(|cube| store.conjuncts(cube)));
        }
        Ok(self.point(side).projection.clone().flatten())
    }

    fn add_from_projections(&mut self, store: &mut Store) -> Result<()> {
        let projections = [self.projection(store, A)?, self.projection(store, B)?].map(Option::unwrap_or_default);
        self.add_half_space(store, &projections)?;
        for (side, literals) in projections.into_iter().enumerate() {
            let mut candidates = literals.clone();
            for literal in literals {
                // The side of an equation or a disequality that the other point is on.
                let at = if literal.is_negated() { side } else { other(side) };
                let half = convex_part(store, !literal.positive(), &mut self.point(at).model);
                half.into_iter().for_each(|Constraint { sum, interval }| interval.write(store, sum, &mut candidates));
            }
            self.add_differing(store, candidates, Origin::Projection)?;
        }
        Ok(())
    }

    /// Adds a half-space that separates two `cubes`, if there is a gap between them, and returns it.
    fn add_half_space(&mut self, store: &mut Store, cubes: &[Vec<Formula>; 2]) -> Result<Option<Formula>> {
        let polyhedra = [A, B].map(|side| {
            let model = &mut self.point(side).model;
            cubes[side].iter().filter_map(|&literal| convex_part(store, literal, model)).collect()
        });
        let Some(Gap { sum, above, below }) = gap(store, &polyhedra, self.budget)? else { return Ok(None) };
        let middle = (&above + &below).scaled(&Int::ONE, &2.into()).floor().into();
        let is_creeping = self.table.bounds_on(store.primitive(sum.clone()).0) >= BOUNDS_BEFORE_BISECTING;
        // The smallest constant is the likeliest to hold beyond the two cubes, as after more steps of a system.
        let half = if is_creeping && below < middle && middle < above {
            Interval::at_least(middle)
        } else if below >= Number::ZERO {
            Interval::at_most(below)
        } else {
            Interval::at_least(above.min(Number::ZERO))
        };
        let (Constraint { sum, interval }, mut literals) = (Constraint::new(store, sum, half), Vec::new());
        interval.write(store, sum, &mut literals);
        let half = literals.first().copied();
        self.add_differing(store, literals, Origin::Separator).map(|()| half)
    }

    /// Adds the atoms of the implicant's cover. If it `is_tight`, the bounds that the point touches are taken as
    /// equations, which may define a number that a function is applied to.
    fn add_from_cover(&mut self, store: &mut Store, side: usize, is_tight: bool) -> Result<()> {
        let (variables, cube) = self.quantified_implicant(store, side)?;
        let mut parts = store.conjuncts(cube);
        if is_tight {
            let model = &mut self.point(side).model;
            parts = parts.into_iter().map(|part| touched(store, part, model).unwrap_or(part)).collect();
        }
        let cube = store.and(parts);
        let quantified = store.exists(&variables, cube);
        let cover = qe::cover(store, quantified, self.budget)?;
        let [atoms, _] = self.vocabulary.shared_parts(store, &store.postorder([cover]), self.budget)?;
        self.add_differing(store, atoms, Origin::Projection)
    }
}

/// That two applications are equal if they apply one function to equal arguments.
fn congruence(store: &mut Store, a: Term, b: Term) -> Formula {
    let (Some((f, xs)), Some((g, ys))) = (store.as_application(a), store.as_application(b)) else {
        return Formula::TRUE;
    };
    if f != g {
        return Formula::TRUE;
    }
    let (xs, ys) = (xs.to_vec(), ys.to_vec());
    let mut cases: Vec<_> = xs.iter().zip(&ys).map(|(x, y)| !store.equal(x, y)).collect();
    let (a, b) = (store.value(a), store.value(b));
    cases.push(store.equal(&a, &b));
    store.or(cases)
}

/// What `literal` says, if it is a comparison. Of a disequality, only the side that `model` is on.
fn convex_part(store: &Store, literal: Formula, model: &mut Evaluator) -> Option<Constraint> {
    let Constraint { sum, mut interval } = Constraint::of_comparison(store, literal)?;
    if let Some(hole) = interval.holes.first() {
        let is_above = model.real_sum(store, store.monomials(sum)) > hole.standard();
        let step = if store.has_real_summand(store.monomials(sum)) { Number::DELTA } else { Number::ONE };
        interval = if is_above { Interval::at_least(hole + &step) } else { Interval::at_most(hole - &step) };
    }
    Some(Constraint { sum, interval })
}

/// If `literal` is a bound that `model` meets, or over the integers misses by less than a coefficient: the equation
/// that gives its sum the value there.
fn touched(store: &mut Store, literal: Formula, model: &mut Evaluator) -> Option<Formula> {
    match store.node(literal).clone() {
        Node::AtMost(sum, bound) => {
            let value = model.sum(store, sum);
            let slack = if literal.is_negated() { &value - &bound - Int::ONE } else { &bound - &value };
            let is_near = store.monomials(sum).iter().any(|monomial| slack < monomial.1.abs());
            is_near.then(|| store.is_zero(store.minus(sum, &value)))
        }
        Node::Real(sum, _, bound) if model.real_sum(store, store.monomials(sum)) == bound => {
            Some(store.real_atom(sum, Relation::Equal, bound))
        }
        _ => None,
    }
}
