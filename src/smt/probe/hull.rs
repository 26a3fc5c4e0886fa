//! What all the cases of a split say about sums: an outer approximation of their convex hull.
//!
//! Beside the affine hull, it bounds a few candidate sums in each case: those that some case restricts, their unknowns,
//! the summands that two equalities share, and the relations of the last state, carried forward to the next.

use super::equalities::{Equalities, Pivot, shared};
use super::range::Range;
use super::ranges::Ranges;
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;
use crate::simplex::Var;
use crate::smt::affine::Affine;
use crate::smt::theory::Arithmetic;
use crate::smt::tuning::{LONGEST_HULL_SUM, MOST_CARRIED_SUMS, MOST_HULL_SUMS};

/// The variables that one case restricts, each with its range in that case.
pub type Case = Vec<(Var, Range)>;

/// Sums with ranges that hold in each of `cases`, of which there are several. Single unknowns come last.
pub fn hull(
    cases: &[Case],
    ranges: &mut Ranges,
    arithmetic: &Arithmetic,
    budget: &Budget,
) -> Result<Vec<(Affine, Range)>> {
    let equalities: Vec<_> = cases.iter().map(|case| equalities_of(case, Pivot::Newest, arithmetic)).collect();
    // With one equality in each case, the affine hull has nothing to add.
    let is_relational = equalities.iter().any(|case| case.pivots().len() > 1);
    let (mut found, mut sums) = (Vec::new(), Vec::new());
    if is_relational {
        found = shared(&equalities, budget)?;
        sums = carried_forward(cases, ranges, arithmetic);
    }
    sums.extend(sums_to_try(cases, arithmetic));
    let mut candidates: Vec<(Affine, Option<Range>)> = sums.into_iter().map(|sum| (sum, None)).collect();
    for (case, equalities) in cases.iter().zip(&equalities) {
        budget.charge(1 + candidates.len() * (1 + case.len() / 8) / 2)?;
        let mark = ranges.mark();
        case.iter().for_each(|(var, range)| ranges.set(*var, range.clone()));
        candidates.retain_mut(|(sum, hull)| {
            // A case that turns out to be impossible adds no values.
            let Some(range) = range_in(case, equalities, sum, ranges, arithmetic) else { return true };
            let joined = hull.as_ref().map(|hull| hull.join(&range)).unwrap_or(range);
            !hull.insert(joined).is_trivial()
        });
        ranges.undo(mark);
    }
    found.extend(candidates.into_iter().filter_map(|(sum, hull)| Some((sum, hull?))));
    Ok(found)
}

fn equalities_of(case: &Case, pivot: Pivot, arithmetic: &Arithmetic) -> Equalities {
    let zero = |(var, range): &(Var, Range)| Some(Affine { constant: -range.value()?.clone(), ..arithmetic.sum(*var) });
    Equalities::new(case.iter().filter_map(zero), pivot)
}

/// The sums over the variables that a step reads which are bounded or tested, rewritten in those that it writes.
/// So `y <= x` suggests `y' - x'`, and a relation that each step preserves is found at each step.
fn carried_forward(cases: &[Case], ranges: &Ranges, arithmetic: &Arithmetic) -> Vec<Affine> {
    let fixed_sums = |case: &&Case| {
        case.iter()
            .filter(|(var, range)| range.value().is_some() && !arithmetic.simplex.definition(*var).is_empty())
            .count()
    };
    let step = equalities_of(cases.iter().max_by_key(fixed_sums).expect("there is a case"), Pivot::Oldest, arithmetic);
    let is_read = |var: Var| step.pivots().any(|pivot| pivot == var);
    let known = step.pivots().flat_map(|var| ranges.uses(var).iter().rev().take(MOST_HULL_SUMS).copied());
    let tested = cases.iter().flatten().map(|(var, _)| *var);
    let mut carried = Vec::new();
    for var in known.filter(|&sum| !ranges.get(sum).is_trivial()).chain(tested) {
        let old = arithmetic.simplex.definition(var);
        if old.len() > 1 && old.iter().all(|summand| is_read(summand.0)) && carried.len() < MOST_CARRIED_SUMS {
            let new = Affine { constant: Int::ZERO, ..step.reduce(arithmetic.sum(var)) };
            if new.summands.len() == old.len() && !carried.contains(&new) {
                carried.push(new);
            }
        }
    }
    carried
}

fn sums_to_try(cases: &[Case], arithmetic: &Arithmetic) -> Vec<Affine> {
    let mut variables: Vec<Var> = cases.iter().flatten().map(|(var, _)| *var).collect();
    let unknowns = variables.iter().flat_map(|&var| arithmetic.simplex.definition(var));
    variables.extend(unknowns.map(|(unknown, _)| *unknown).collect::<Vec<_>>());
    variables.sort_unstable_by(|a, b| b.cmp(a));
    variables.dedup();
    let sums = variables.into_iter().map(|var| arithmetic.sum(var));
    let mut sums: Vec<_> = sums.filter(|sum| sum.summands.len() <= LONGEST_HULL_SUM).take(MOST_HULL_SUMS).collect();
    // From `y = x + u` and `y = x - v` comes `y - x`.
    let long_equalities = |case: &Case| -> Vec<_> {
        let fixed = case.iter().filter(|(_, range)| range.value().is_some());
        let definitions = fixed.map(|(var, _)| arithmetic.simplex.definition(*var));
        definitions.filter(|summands| (3..=LONGEST_HULL_SUM).contains(&summands.len())).collect()
    };
    let others = long_equalities(&cases[cases.len() - 1]);
    for first in long_equalities(&cases[0]) {
        for other in &others {
            let shared = first.iter().filter(|summand| other.contains(summand)).cloned();
            let shared = Affine { summands: shared.collect(), constant: Int::ZERO };
            if shared.summands.len() > 1 && sums.len() < MOST_HULL_SUMS && !sums.contains(&shared) {
                sums.push(shared);
            }
        }
    }
    sums.sort_by_key(|sum| std::cmp::Reverse(sum.summands.len()));
    sums
}

/// The range of `sum` in `case`, which `ranges` reflect: as it stands, reduced by the case's `equalities`, and with
/// an unknown cancelled by one of the case's sums. `None` if those disagree.
fn range_in(
    case: &Case,
    equalities: &Equalities,
    sum: &Affine,
    ranges: &Ranges,
    arithmetic: &Arithmetic,
) -> Option<Range> {
    let mut range = ranges.evaluate(arithmetic, sum.clone())?;
    if range.value().is_none() && equalities.pivots().len() > 1 {
        range = range.meet(&ranges.evaluate(arithmetic, equalities.reduce(sum.clone()))?)?;
    }
    for (var, restriction) in case {
        let summands = arithmetic.simplex.definition(*var);
        if range.value().is_some() || summands.len() > LONGEST_HULL_SUM {
            continue;
        }
        let mut last_factor = None;
        for (unknown, coefficient) in summands {
            let Some(own) = sum.coefficient(*unknown).filter(|own| coefficient.divides(own)) else { continue };
            let factor = own.div_euclid(coefficient);
            if last_factor.as_ref() != Some(&factor) {
                let rest = ranges.evaluate(arithmetic, sum.plus_times(&-&factor, &arithmetic.sum(*var)))?;
                range = range.meet(&rest.plus_times(&factor, restriction))?;
                last_factor = Some(factor);
            }
        }
    }
    Some(range)
}
