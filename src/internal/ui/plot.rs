//! The integer points that satisfy a result, each evaluated exactly, or its region if it has a Real variable.
//! Coordinates of any size travel as text.

use serde_json::{Value, json};

use super::region::{Region, View};
use crate::budget::{Budget, MAX_DIGITS};
use crate::error::{Cause, Error, Result, excerpt};
use crate::num::{Int, Rational};
use crate::script::{Options, Query, Request, Session};
use crate::smt::Solver;
use crate::syntax::smtlib::{Reader, write_symbol};
use crate::term::{Constant, Evaluator, Formula, Item, Model, Sort, Store, Term, TermKind};

/// The part of the line or the plane to look at.
pub struct Window<'a> {
    /// A decimal integer for each axis. With none, the origin, or else a place where the result changes.
    pub centre: &'a [&'a str],
    /// How far it reaches from there, along each axis.
    pub radius: u8,
}

/// A variable to plot against.
pub(super) struct Axis {
    name: String,
    variable: Term,
    pub is_real: bool,
}

/// The variables of `formula` by name, if they are one or two numbers and they alone decide it.
pub(super) fn axes(store: &Store, formula: Formula) -> Option<Vec<Axis>> {
    let mut axes = Vec::new();
    for item in store.postorder([formula]) {
        let Item::Term(term) = item else { continue };
        match store.kind(term) {
            &TermKind::Variable(Some(name)) if matches!(store.sort(term), Sort::Int | Sort::Real) => {
                axes.push(Axis {
                    name: store.name(name).into(),
                    variable: term,
                    is_real: store.sort(term) == Sort::Real,
                });
            }
            TermKind::Div(..) | TermKind::Floor(_) | TermKind::Ite(..) => {}
            _ => return None,
        }
    }
    axes.sort_by(|a, b| a.name.cmp(&b.name));
    ((1..=2).contains(&axes.len()) && !store.has_quantifier(formula)).then_some(axes)
}

/// What must come before a result for `axes` to be read with their sorts.
pub(super) fn declarations(axes: &[Axis]) -> String {
    let mut text = String::new();
    for axis in axes {
        text.push_str("(declare-const ");
        write_symbol(&mut text, &axis.name);
        text.push_str(if axis.is_real { " Real)" } else { " Int)" });
    }
    text
}

/// The `axes` of `formula`, the `centre`, and `rows` of truth values, in which both coordinates rise with the index.
/// Over the reals it has a `region` instead, which is null if it is too fine to draw.
pub fn plot(formula: &str, window: &Window<'_>, budget: &Budget) -> Result<Value> {
    let mut reader = Reader::new(formula)?;
    Session::query_once(Request::of_host(&mut reader, "", budget)?, &Options::default(), budget, |query| {
        let axes = axes(query.store, query.formula).ok_or_else(|| argument("a plot needs one or two numbers"))?;
        let plane = Plane { query, axes, radius: window.radius.into() };
        let centre = match window.centre {
            [] => plane.place_of_interest()?,
            given if given.len() == plane.axes.len() => given.iter().copied().map(integer).collect::<Result<_>>()?,
            _ => return Err(argument("the centre needs a coordinate for each axis")),
        };
        let mut plot = json!({
            "axes": plane.axes.iter().map(|axis| &axis.name).collect::<Vec<_>>(),
            "centre": centre.iter().map(Int::to_string).collect::<Vec<_>>(),
        });
        if plane.has_real() {
            plot["region"] = plane.region(&centre)?.map(|region| region.to_json()).into();
        } else {
            plot["rows"] = plane.rows(&centre)?.into();
        }
        Ok(plot)
    })
}

/// A coordinate for each axis.
type Point = Vec<Int>;

struct Plane<'a> {
    query: &'a Query<'a>,
    axes: Vec<Axis>,
    radius: i64,
}

impl Plane<'_> {
    fn has_real(&self) -> bool {
        self.axes.iter().any(|axis| axis.is_real)
    }

    fn holds(&self, point: &[Int]) -> Result<bool> {
        self.holds_at(&point.iter().cloned().map(Rational::from).collect::<Vec<_>>())
    }

    /// Nothing holds where an Int variable would be a fraction.
    fn holds_at(&self, point: &[Rational]) -> Result<bool> {
        let (store, mut model) = (&*self.query.store, Model::default());
        self.query.budget.spend(store.node_count() + store.term_count())?;
        for (axis, value) in self.axes.iter().zip(point) {
            match value.to_int() {
                _ if axis.is_real => model.set(axis.variable, Constant::Real(value.clone())),
                Some(integer) => model.set(axis.variable, Constant::Int(integer.clone())),
                None => return Ok(false),
            }
        }
        Ok(Evaluator::new(model).holds(store, self.query.formula))
    }

    fn rows(&self, centre: &[Int]) -> Result<Vec<Vec<bool>>> {
        let height = if self.axes.len() == 2 { self.radius } else { 0 };
        let moved = |offsets: [i64; 2]| centre.iter().zip(offsets).map(|(at, by)| at + by).collect::<Point>();
        let row = |up| (-self.radius..=self.radius).map(|right| self.holds(&moved([right, up]))).collect();
        (-height..=height).map(row).collect()
    }

    fn region(&self, centre: &[Int]) -> Result<Option<Region>> {
        let (Query { store, formula, budget, .. }, radius) = (self.query, self.radius);
        let variables = &self.axes.iter().map(|axis| axis.variable).collect::<Vec<_>>();
        View { store, formula: *formula, variables, centre, radius, budget }.region(|point| self.holds_at(point))
    }

    /// The origin if there are points of both kinds around it. Otherwise a border, if the solver soon finds one.
    fn place_of_interest(&self) -> Result<Point> {
        const EFFORT: usize = 1000;
        let origin = vec![Int::ZERO; self.axes.len()];
        let at_origin = self.holds(&origin)?;
        let varies = match self.has_real() {
            true => self.region(&origin)?.is_none_or(|region| !region.is_uniform()),
            false => self.rows(&origin)?.concat().contains(&!at_origin),
        };
        if varies {
            return Ok(origin);
        }
        let (store, mut solver) = (&*self.query.store, Solver::default());
        let opposite = self.query.formula.negate_if(at_origin);
        if solver.check_within(store, &[opposite], EFFORT, self.query.budget)? != Some(true) {
            return Ok(origin);
        }
        let model = solver.model(store);
        let far: Point = self.axes.iter().map(|axis| model.get(store, axis.variable).into_rational().round()).collect();
        // A region may be too thin to have the nearest integer point.
        if self.holds(&far)? == at_origin { Ok(far) } else { self.border(origin, far) }
    }

    /// Given two points that differ in truth, one like `far` with a neighbour like `near`, by bisection.
    fn border(&self, mut near: Point, mut far: Point) -> Result<Point> {
        let at_near = self.holds(&near)?;
        while near.iter().zip(&far).any(|(a, b)| (a - b).abs() > Int::ONE) {
            let middle: Point = near.iter().zip(&far).map(|(a, b)| (a + b).div_euclid(&2.into())).collect();
            if self.holds(&middle)? == at_near { near = middle } else { far = middle }
        }
        Ok(far)
    }
}

fn integer(text: &str) -> Result<Int> {
    let digits = text.strip_prefix(['-', '−']).unwrap_or(text);
    let magnitude = Some(digits)
        .filter(|digits| digits.len() <= MAX_DIGITS)
        .and_then(Int::from_digits)
        .ok_or_else(|| argument(&format!("the centre must be an integer, not \"{}\"", excerpt(text))))?;
    Ok(if digits.len() < text.len() { -magnitude } else { magnitude })
}

fn argument(message: &str) -> Error {
    Error::Argument(Cause::new(message))
}
