//! Making a complete assignment respect each long `distinct` that is true.
//!
//! Numbers that share a value are first moved to free values, within the bounds. If some integers outnumber their
//! values, that is a conflict (Hall's theorem). Otherwise a pair that still shares a value gets an atom, and a
//! clause that denies it. There are finitely many pairs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::affine::Affine;
use super::encode::Denotation;
use super::engine::{Engine, Review};
use crate::budget::Budget;
use crate::cc::Node;
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::simplex::{Number, Side, Simplex, Var};

impl Engine {
    /// The `distinct` atoms that are true and needed, each with its arguments.
    fn distinctions(&self) -> Vec<(Lit, Arc<[Node]>)> {
        let holds = |literal: Lit| self.relevance.is_needed(literal) && self.search.trail().is_true(literal);
        self.dictionary.distinctions.entries().iter().filter(|entry| holds(entry.0)).cloned().collect()
    }

    /// Moves the numbers of each `distinct` apart, as far as single moves can. The integer unknowns are integral.
    pub(super) fn scatter_distinct(&mut self, budget: &Budget) -> Result<()> {
        for (_, nodes) in self.distinctions() {
            let mut values =
                Values { taken: nodes.iter().map(|&node| self.node_value(node)).collect(), ..Values::default() };
            let (mut kept, simplex) = (FxHashSet::default(), &mut self.theories.arithmetic.simplex);
            for &node in nodes.iter() {
                budget.charge(1)?;
                let Denotation::Number(sum) = self.dictionary.denotation(node) else { break };
                let value = sum.evaluate(|var| simplex.value(var));
                if !kept.insert(value.clone()) {
                    kept.extend(values.vacate(simplex, sum, &value, budget)?);
                }
            }
        }
        Ok(())
    }

    /// Denies the equalities between arguments of a `distinct` that have one value.
    pub(super) fn review_distinct(&mut self, budget: &Budget) -> Result<Review> {
        let mut clashes = Vec::new();
        for (literal, nodes) in self.distinctions() {
            budget.charge(nodes.len() / 4)?;
            if let Some(mut conflict) = self.overcrowding(&nodes) {
                conflict.push(literal);
                self.search.reject(&mut self.theories, &conflict);
                return Ok(Review::Amended);
            }
            let mut holders = FxHashMap::default();
            for &node in nodes.iter() {
                clashes.extend(holders.insert(self.node_value(node), node).map(|other| (literal, [other, node])));
            }
        }
        for &(literal, sides) in &clashes {
            budget.charge(1)?;
            let equality = self.same(sides, budget)?;
            self.require(equality);
            self.add_clause(&[!literal, !equality]);
        }
        Ok(if clashes.is_empty() { Review::Accepted } else { Review::Amended })
    }

    /// The true literals that confine some of `nodes` to fewer values than they need, if the bounds of unknowns do.
    fn overcrowding(&mut self, nodes: &[Node]) -> Option<Vec<Lit>> {
        let simplex = &self.theories.arithmetic.simplex;
        let bounded = nodes.iter().filter_map(|&node| {
            let Denotation::Number(sum) = self.dictionary.denotation(node) else { return None };
            let end = |side: Side| {
                let mut terms = sum.summands.iter();
                terms.try_fold(sum.constant.clone(), |end, (var, factor)| {
                    let bound = simplex.bound(*var, side.times(factor)).filter(|_| simplex.is_integer(*var))?;
                    Some(end + factor * bound.value.floor())
                })
            };
            Some(([end(Side::Lower)?, end(Side::Upper)?], sum))
        });
        let (intervals, sums): (Vec<_>, Vec<_>) = bounded.unzip();
        let unknowns = hall_violator(&intervals)?.into_iter().flat_map(|place| sums[place].variables());
        let bounds = unknowns.flat_map(|var| [Side::Lower, Side::Upper].map(|side| simplex.bound(var, side)));
        let (reasons, mut literals): (Vec<_>, _) = (bounds.flatten().map(|bound| bound.reason).collect(), Vec::new());
        self.theories.arithmetic.literals(&reasons, &mut literals);
        Some(literals)
    }
}

/// The places of some `intervals` that together hold fewer integers than their number, if there are such.
///
/// It hands out the integers in order, each to the waiting interval that ends first. If one has ended unserved, the
/// violator is that one and the latest run of those served that end no later.
fn hall_violator(intervals: &[[Int; 2]]) -> Option<Vec<usize>> {
    let mut unopened: Vec<usize> = (0..intervals.len()).collect();
    unopened.sort_by_key(|&place| Reverse(&intervals[place][0]));
    let (mut waiting, mut served, mut next) = (BinaryHeap::new(), Vec::new(), Int::ZERO);
    loop {
        if waiting.is_empty() {
            next = intervals[*unopened.last()?][0].clone();
            served.clear();
        }
        while let Some(place) = unopened.pop_if(|place| intervals[*place][0] <= next) {
            waiting.push(Reverse((&intervals[place][1], place)));
        }
        let Reverse((end, place)) = waiting.pop()?;
        served.push(place);
        if *end < next {
            return Some(served.into_iter().rev().take_while(|&other| intervals[other][1] <= *end).collect());
        }
        next = next + 1;
    }
}

/// The values that the arguments of one `distinct` have had.
#[derive(Default)]
struct Values {
    taken: FxHashSet<Number>,
    /// For a value and a stride, how many strides from there are known to be taken. Without it, a crowd at one value
    /// would take quadratic time.
    scanned: FxHashMap<(Number, Number), usize>,
}

impl Values {
    /// Moves `sum` from `value` to a value that is not taken, if one variable can do that. Returns the new value.
    fn vacate(
        &mut self,
        simplex: &mut Simplex,
        sum: &Affine,
        value: &Number,
        budget: &Budget,
    ) -> Result<Option<Number>> {
        let levers: SmallVec<[Var; 8]> = sum.variables().flat_map(|var| simplex.levers(var)).collect();
        for lever in levers {
            budget.charge(1)?;
            let Some(freedom) = simplex.freedom(lever) else { continue };
            budget.charge(freedom.speeds.len() / 8)?;
            let shares = freedom.speeds.iter().filter_map(|(var, speed)| Some(sum.coefficient(*var)? * speed));
            let speed = shares.fold(Int::ZERO, |total, share| total + share);
            for (direction, room) in [(1, &freedom.room[1]), (-1, &freedom.room[0])] {
                let room = if speed.is_zero() { 0 } else { room.as_ref().map_or(usize::MAX, Int::to_count) };
                let stride = freedom.grain().scaled(&(&speed * direction), &Int::ONE);
                let scanned = self.scanned.entry((value.clone(), stride.clone())).or_default();
                while *scanned < room {
                    budget.charge(1)?;
                    *scanned += 1;
                    let target = value + &stride.scaled(&(*scanned as i64).into(), &Int::ONE);
                    if self.taken.insert(target.clone()) {
                        simplex.advance(&freedom, direction * *scanned as i64);
                        return Ok(Some(target));
                    }
                }
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hall_violator_is_found_just_when_there_is_one() {
        let (mut random, mut found) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let ends: Vec<[i64; 2]> = (0..random.usize(..9))
                .map(|_| random.i64(0..6))
                .collect::<Vec<_>>()
                .into_iter()
                .map(|start| [start, start + random.i64(0..3)])
                .collect();
            let overflows = |ends: &[[i64; 2]]| {
                let inside = |low, high| ends.iter().filter(|ends| low <= ends[0] && ends[1] <= high).count() as i64;
                (0..8).any(|low| (low..8).any(|high| inside(low, high) > high - low + 1))
            };
            let violator = hall_violator(&ends.iter().map(|ends| ends.map(Int::from)).collect::<Vec<_>>());
            assert_eq!(violator.is_some(), overflows(&ends));
            if let Some(places) = violator {
                assert!(overflows(&places.into_iter().map(|place| ends[place]).collect::<Vec<_>>()));
                found += 1;
            }
        }
        assert!(found > 200);
    }
}
