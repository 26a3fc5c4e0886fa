//! A term for one variable that meets its bounds and misses its holes.

use super::Constraint;
use crate::budget::Budget;
use crate::error::Result;
use crate::num::{Int, Rational};
use crate::simplex::{Number, Side};
use crate::term::{Linear, RealSum, Relation, Sort, Store, Term, Value};

/// A bound on a variable.
struct End {
    at: RealSum,
    is_strict: bool,
}

/// What some constraints say about a variable, in terms of everything else.
#[derive(Default)]
struct Room {
    lower: Vec<End>,
    upper: Vec<End>,
    holes: Vec<RealSum>,
}

/// A value of `variable` that satisfies `rows`, wherever there is one. Each row has the variable as a summand.
///
/// Holes are allowed only if one side is unbounded, or if the variable is a Real and one side has no weak bound.
pub fn value_within(store: &mut Store, variable: Term, rows: &[Constraint], budget: &Budget) -> Result<Value> {
    let mut room = Room::of(store, variable, rows, budget)?;
    let is_integer = store.sort(variable) == Sort::Int;
    // Start from the side that gives the shorter term: an integer needs a floor for each bound that is a fraction.
    let cost = |ends: &[End]| {
        let is_dear = |end: &&End| if is_integer { !end.at.denominator().is_one() } else { end.is_strict };
        (ends.is_empty(), ends.iter().any(|end| is_dear(&end)), ends.len() + ends.iter().filter(is_dear).count())
    };
    let is_mirrored = cost(&room.upper) < cost(&room.lower);
    if is_mirrored {
        room = room.mirrored();
    }
    let value = if is_integer { room.least_integer(store, budget)? } else { room.some_real(store, budget)? };
    Ok(of_sort(store.sort(variable), if is_mirrored { -value } else { value }))
}

/// A value of the Real `variable` that is short of `root` on the way toward `side`, and so close to it that none of
/// `rows` changes its truth in between.
pub fn value_before(
    store: &mut Store,
    variable: Term,
    root: &RealSum,
    side: Side,
    rows: &[Constraint],
    budget: &Budget,
) -> Result<Value> {
    let Room { lower, upper, mut holes } = Room::of(store, variable, rows, budget)?;
    holes.extend(lower.into_iter().chain(upper).map(|end| end.at));
    let turn = |value: RealSum| if side == Side::Upper { -value } else { value };
    let (start, holes) = (turn(root.clone()), holes.into_iter().map(turn).collect());
    let value = before_holes(store, &start, plus_one(&start), holes, budget)?;
    Ok(Value::Real(turn(value)))
}

/// A number of `sort` that is above all of `values`.
pub fn value_above(store: &mut Store, sort: Sort, values: &[Value], budget: &Budget) -> Result<Value> {
    let successors = values.iter().map(|value| plus_one(&number(value.clone()))).collect();
    greatest(store, sort, successors, budget).map(|value| of_sort(sort, value))
}

impl Room {
    fn of(store: &Store, variable: Term, rows: &[Constraint], budget: &Budget) -> Result<Self> {
        let mut room = Self::default();
        for Constraint { sum, interval } in rows {
            budget.spend(1 + interval.holes.len() + store.monomials(*sum).len() / 8)?;
            let root = |value: &Number| RealSum::root(store.minus_fraction(*sum, &value.standard()), variable);
            let end = |value: &Number| End { at: root(value), is_strict: !value.is_standard() };
            let is_turned = store.coefficient(*sum, variable).is_some_and(Int::is_negative);
            let (lower, upper) =
                if is_turned { (&interval.upper, &interval.lower) } else { (&interval.lower, &interval.upper) };
            room.lower.extend(lower.iter().map(end));
            room.upper.extend(upper.iter().map(end));
            room.holes.extend(interval.holes.iter().map(root));
        }
        Ok(room)
    }

    /// The room of the variable's negation.
    fn mirrored(self) -> Self {
        let mirror = |ends: Vec<End>| ends.into_iter().map(|end| End { at: -end.at, ..end }).collect();
        let holes = self.holes.into_iter().map(|hole| -hole).collect();
        Self { lower: mirror(self.upper), upper: mirror(self.lower), holes }
    }

    /// The least integer that is above all lower bounds and holes.
    fn least_integer(self, store: &mut Store, budget: &Budget) -> Result<RealSum> {
        let holes = self.holes.into_iter().map(|at| End { at, is_strict: true });
        let round =
            |end: End| budget.tick().map(|()| (-last_integer(store, -end.at, Side::Upper, end.is_strict)).into());
        let candidates = self.lower.into_iter().chain(holes).map(round).collect::<Result<_>>()?;
        greatest(store, Sort::Int, candidates, budget)
    }

    /// The greatest lower bound if that is sure to do, and else a number above it.
    fn some_real(self, store: &mut Store, budget: &Budget) -> Result<RealSum> {
        if self.upper.is_empty() {
            let lower = self.lower.into_iter().map(|end| if end.is_strict { plus_one(&end.at) } else { end.at });
            return greatest(store, Sort::Real, lower.chain(self.holes.iter().map(plus_one)).collect(), budget);
        }
        let is_closed = self.holes.is_empty() && self.lower.iter().all(|end| !end.is_strict);
        let lower = greatest(store, Sort::Real, self.lower.into_iter().map(|end| end.at).collect(), budget)?;
        if is_closed {
            return Ok(lower);
        }
        let upper = -greatest(store, Sort::Real, self.upper.into_iter().map(|end| -end.at).collect(), budget)?;
        before_holes(store, &lower, upper, self.holes, budget)
    }
}

/// The point halfway from `start` to the first hole above it, or to `end` if that comes sooner.
fn before_holes(
    store: &mut Store,
    start: &RealSum,
    mut end: RealSum,
    holes: Vec<RealSum>,
    budget: &Budget,
) -> Result<RealSum> {
    for hole in holes {
        budget.tick()?;
        let sides = [store.compare(start, Relation::Less, &hole), store.compare(&hole, Relation::Less, &end)];
        let is_inside = store.and(sides);
        end = number(store.choose(is_inside, Value::Real(hole), Value::Real(end)));
    }
    Ok(RealSum::total(&[start.clone(), end]) * &Rational::new(Int::ONE, 2.into()))
}

/// The greatest of `values`, which have `sort`, or 0 if there are none. They meet in pairs, so the term is shallow.
fn greatest(store: &mut Store, sort: Sort, mut values: Vec<RealSum>, budget: &Budget) -> Result<RealSum> {
    while values.len() > 1 {
        let mut winners = Vec::with_capacity(values.len().div_ceil(2));
        let mut players = values.into_iter();
        while let Some(a) = players.next() {
            budget.spend(1 + a.numerator().monomials().len() / 8)?;
            winners.push(match players.next() {
                Some(b) => {
                    let is_less = store.compare(&a, Relation::Less, &b);
                    number(store.choose(is_less, of_sort(sort, b), of_sort(sort, a)))
                }
                None => a,
            });
        }
        values = winners;
    }
    Ok(values.pop().unwrap_or_else(|| Linear::default().into()))
}

/// The last integer on the way toward `side` that is not past `limit`, nor at it if the limit `is_strict`.
pub fn last_integer(store: &mut Store, limit: RealSum, side: Side, is_strict: bool) -> Linear {
    if side == Side::Lower {
        -last_integer(store, -limit, Side::Upper, is_strict)
    } else if !store.has_real_summand(limit.numerator().monomials()) {
        store.reduced_div(limit.numerator().clone() - Int::from(i64::from(is_strict)), limit.denominator())
    } else if is_strict {
        -store.floor(&-limit) - Int::ONE
    } else {
        store.floor(&limit)
    }
}

fn plus_one(value: &RealSum) -> RealSum {
    RealSum::new(value.numerator().clone() + value.denominator().clone(), value.denominator().clone())
}

/// `value` as a Real, or as an Int if it is known to be one.
fn of_sort(sort: Sort, value: RealSum) -> Value {
    if sort == Sort::Int { Value::Int(value.numerator().clone()) } else { Value::Real(value) }
}

fn number(value: Value) -> RealSum {
    value.as_real().expect("it is a number")
}
