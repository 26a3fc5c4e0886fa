//! The linear equalities of a case, and those that all cases share: the affine hull (Karr 1976).

use super::range::Range;
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::simplex::{Side, Var};
use crate::smt::affine::Affine;
use crate::smt::tuning::{LONGEST_HULL_SUM, MOST_PAIRED_SUMS};

/// Which unknown an equality is solved for. In an unrolling, the newest belongs to the next state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pivot {
    Newest,
    Oldest,
}

/// Sums that are 0, in echelon form: each has a pivot with a unit coefficient, which no later sum mentions.
pub struct Equalities(Vec<(Var, Affine)>);

impl Equalities {
    /// Takes those of `zeros` that can be solved for an unknown without a division, and that stay short.
    pub fn new(zeros: impl Iterator<Item = Affine>, pivot: Pivot) -> Self {
        let mut equalities = Self(Vec::new());
        for zero in zeros {
            let zero = equalities.reduce(zero);
            let mut units = zero.summands.iter().filter(|summand| summand.1.is_unit()).map(|summand| summand.0);
            let unit = if pivot == Pivot::Newest { units.next_back() } else { units.next() };
            if let Some(var) = unit.filter(|_| zero.summands.len() <= LONGEST_HULL_SUM) {
                equalities.0.push((var, zero));
            }
        }
        equalities
    }

    pub fn pivots(&self) -> impl ExactSizeIterator<Item = Var> {
        self.0.iter().map(|(pivot, _)| *pivot)
    }

    /// A sum without the pivots that equals `sum` wherever the equalities hold.
    pub fn reduce(&self, mut sum: Affine) -> Affine {
        for (pivot, zero) in &self.0 {
            if let Some((own, sign)) = sum.coefficient(*pivot).zip(zero.coefficient(*pivot)) {
                sum = sum.plus_times(&-(own * sign), zero);
            }
        }
        sum
    }
}

/// A sum, with its value in each case so far.
#[derive(Clone)]
struct Tabulated {
    sum: Affine,
    values: Vec<Int>,
}

impl Tabulated {
    /// `own * self + factor * other`
    fn combine(&self, own: &Int, factor: &Int, other: &Self) -> Self {
        let values = self.values.iter().zip(&other.values).map(|(a, b)| own * a + factor * b).collect();
        Self { sum: self.sum.times(own).plus_times(factor, &other.sum), values }
    }

    fn hull(&self) -> Range {
        let points = self.values.iter().cloned().map(Range::point);
        points.reduce(|hull, point| hull.join(&point)).expect("there is a case")
    }

    /// Whether it is worth a row in the simplex.
    fn is_small(&self) -> bool {
        let mut numbers = self.values.iter().chain(self.sum.summands.iter().map(|summand| &summand.1));
        self.sum.summands.len() <= 2 * LONGEST_HULL_SUM && numbers.all(|number| number.extra_words() == 0)
    }
}

/// Factors for `a` and `b`, neither 0, with which they cancel.
fn cancelling(a: &Int, b: &Int) -> (Int, Int) {
    let common = a.gcd(b);
    (b.div_euclid(&common), -a.div_euclid(&common))
}

/// Ranges for the sums that have one value in each of `cases`, and for relations between those sums.
pub fn shared(cases: &[Equalities], budget: &Budget) -> Result<Vec<(Affine, Range)>> {
    let tabulate = |(_, zero): &(Var, Affine)| Tabulated { sum: zero.clone(), values: vec![Int::ZERO] };
    let mut fixed: Vec<_> = cases[0].0.iter().map(tabulate).collect();
    for case in &cases[1..] {
        budget.charge(fixed.len() * (1 + case.0.len() / 8))?;
        fixed = also_fixed_in(case, fixed);
    }
    Ok(relations(fixed))
}

/// A basis of the combinations of `sums` that have one value in `case`.
fn also_fixed_in(case: &Equalities, sums: Vec<Tabulated>) -> Vec<Tabulated> {
    // Each of the others comes with what the case leaves of it, in echelon form.
    let (mut fixed, mut others) = (Vec::new(), Vec::<(Affine, Tabulated)>::new());
    for mut row in sums {
        let mut rest = case.reduce(row.sum.clone());
        for (other_rest, other) in &others {
            let (pivot, coefficient) = &other_rest.summands[0];
            if let Some((own, factor)) = rest.coefficient(*pivot).map(|own| cancelling(own, coefficient)) {
                (rest, row) = (rest.times(&own).plus_times(&factor, other_rest), row.combine(&own, &factor, other));
            }
        }
        if !row.is_small() {
            continue;
        }
        if rest.summands.is_empty() {
            row.values.push(rest.constant);
            fixed.push(row);
        } else {
            others.push((rest, row));
        }
    }
    fixed
}

/// Of sums that are 0 in the first case: the ranges of those whose values are independent, and an equality for each
/// of the others. If few are independent, also the bounds on their pairs that cut a corner off the box.
fn relations(sums: Vec<Tabulated>) -> Vec<(Affine, Range)> {
    let (mut relations, mut echelon, mut independent) = (Vec::new(), Vec::<(usize, Tabulated)>::new(), Vec::new());
    for original in sums {
        let mut row = original.clone();
        for (pivot, earlier) in &echelon {
            if !row.values[*pivot].is_zero() {
                let (own, factor) = cancelling(&row.values[*pivot], &earlier.values[*pivot]);
                row = row.combine(&own, &factor, earlier);
            }
        }
        match row.values.iter().position(|value| !value.is_zero()) {
            _ if !row.is_small() => {}
            None => relations.push((row.sum, Range::point(Int::ZERO))),
            Some(pivot) => {
                relations.push((original.sum.clone(), original.hull()));
                echelon.push((pivot, row));
                independent.push(original);
            }
        }
    }
    for (place, first) in independent.iter().enumerate().filter(|_| independent.len() <= MOST_PAIRED_SUMS) {
        for (second, sign) in independent[..place].iter().flat_map(|other| [(other, Int::ONE), (other, Int::MINUS_ONE)])
        {
            let pair = first.combine(&Int::ONE, &sign, second);
            let (hull, corners) = (pair.hull(), first.hull().plus_times(&sign, &second.hull()));
            if [Side::Lower, Side::Upper].into_iter().any(|side| hull.end(side) != corners.end(side)) {
                relations.push((pair.sum, hull));
            }
        }
    }
    relations
}
