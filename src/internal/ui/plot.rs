//! The integer points that satisfy a result, each evaluated exactly. Coordinates of any size travel as text.

use serde_json::{Value, json};

use crate::budget::{Budget, MAX_DIGITS};
use crate::error::{Cause, Error, Result, excerpt};
use crate::num::Int;
use crate::script::{Options, Query, Request, Session};
use crate::smt::Solver;
use crate::syntax::smtlib::Reader;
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
}

/// The variables of `formula` by name, if they are one or two integers and they alone decide it.
pub(super) fn axes(store: &Store, formula: Formula) -> Option<Vec<Axis>> {
    let mut axes = Vec::new();
    for item in store.postorder([formula]) {
        let Item::Term(term) = item else { continue };
        match store.kind(term) {
            &TermKind::Variable(Some(name)) if store.sort(term) == Sort::Int => {
                axes.push(Axis { name: store.name(name).into(), variable: term });
            }
            TermKind::Div(..) | TermKind::Floor(_) | TermKind::Ite(..) => {}
            TermKind::Variable(_) | TermKind::Apply(..) => return None,
        }
    }
    axes.sort_by(|a, b| a.name.cmp(&b.name));
    ((1..=2).contains(&axes.len()) && !store.has_quantifier(formula)).then_some(axes)
}

/// The `axes` of `formula`, the `centre`, and `rows` of truth values. Both coordinates rise with the index.
pub fn plot(formula: &str, window: &Window<'_>, budget: &Budget) -> Result<Value> {
    let mut reader = Reader::new(formula)?;
    Session::query_once(Request::of_host(&mut reader, "", budget)?, &Options::default(), budget, |query| {
        let axes = axes(query.store, query.formula).ok_or_else(|| argument("a plot needs one or two integers"))?;
        let plane = Plane { query, axes, radius: window.radius.into() };
        let centre = match window.centre {
            [] => plane.place_of_interest()?,
            given if given.len() == plane.axes.len() => given.iter().copied().map(integer).collect::<Result<_>>()?,
            _ => return Err(argument("the centre needs a coordinate for each axis")),
        };
        Ok(json!({
            "axes": plane.axes.iter().map(|axis| &axis.name).collect::<Vec<_>>(),
            "centre": centre.iter().map(Int::to_string).collect::<Vec<_>>(),
            "rows": plane.rows(&centre)?,
        }))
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
    fn holds(&self, point: &[Int]) -> Result<bool> {
        let (store, mut model) = (&*self.query.store, Model::default());
        self.query.budget.spend(store.node_count() + store.term_count())?;
        self.axes.iter().zip(point).for_each(|(axis, value)| model.set(axis.variable, Constant::Int(value.clone())));
        Ok(Evaluator::new(model).holds(store, self.query.formula))
    }

    fn rows(&self, centre: &[Int]) -> Result<Vec<Vec<bool>>> {
        let height = if self.axes.len() == 2 { self.radius } else { 0 };
        let moved = |offsets: [i64; 2]| centre.iter().zip(offsets).map(|(at, by)| at + by).collect::<Point>();
        let row = |up| (-self.radius..=self.radius).map(|right| self.holds(&moved([right, up]))).collect();
        (-height..=height).map(row).collect()
    }

    /// The origin if there are points of both kinds around it. Otherwise a border, if the solver soon finds one.
    fn place_of_interest(&self) -> Result<Point> {
        const EFFORT: usize = 1000;
        let origin = vec![Int::ZERO; self.axes.len()];
        let at_origin = self.holds(&origin)?;
        if self.rows(&origin)?.concat().contains(&!at_origin) {
            return Ok(origin);
        }
        let (store, mut solver) = (&*self.query.store, Solver::default());
        let opposite = self.query.formula.negate_if(at_origin);
        if solver.check_within(store, &[opposite], EFFORT, self.query.budget)? != Some(true) {
            return Ok(origin);
        }
        let model = solver.model(store);
        self.border(origin, self.axes.iter().map(|axis| model.get(store, axis.variable).into_int()).collect())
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
