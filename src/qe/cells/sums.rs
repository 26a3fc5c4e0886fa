//! Adding sets of integers: all sums of one member of each.

use super::values::{MOST_RUNS, Run, Values};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;

/// The sums of a member of `a` and one of `b`, unless they take too many runs.
pub fn plus(a: &Values, b: &Values, budget: &Budget) -> Result<Option<Values>> {
    let (a, b) = if a.runs().len() >= b.runs().len() { (a, b) } else { (b, a) };
    if a.runs().len().saturating_mul(b.runs().len()) > MOST_RUNS {
        return Ok(None);
    }
    let mut parts = Vec::with_capacity(b.runs().len());
    for progression in b.progressions() {
        let Some(part) = plus_progression(a, &progression, budget)? else { return Ok(None) };
        parts.push(part);
    }
    Ok(Values::union(&parts.iter().collect::<Vec<_>>(), MOST_RUNS))
}

/// [`plus`], where `progression` is one run.
fn plus_progression(set: &Values, progression: &Values, budget: &Budget) -> Result<Option<Values>> {
    budget.charge(set.runs().len())?;
    if let Some(value) = progression.value() {
        return Ok(Some(set.image(&Int::ONE, value)));
    }
    let (step, residue) = (progression.stride(), set.residue() + progression.residue());
    let add = |a: Option<&Int>, b: Option<&Int>| Some(a? + b?);
    let sweep = |run: &Run| Run {
        first: add(run.first.as_ref(), progression.least()),
        last: add(run.last.as_ref(), progression.greatest()),
    };
    // A run and a progression add up to one run if the finer of them is long enough to fill the other's gaps.
    let fills = |fine: &Values, coarse: &Int| {
        let is_long = |run: &Run| run.width().is_none_or(|width| width + fine.stride() >= *coarse);
        !fine.stride().is_zero() && fine.stride().divides(coarse) && fine.runs().iter().all(is_long)
    };
    if fills(progression, set.stride()) {
        return Ok(Some(Values::new(step.clone(), &residue, set.runs().iter().map(sweep))));
    } else if fills(set, step) {
        return Ok(Some(Values::new(set.stride().clone(), &residue, set.runs().iter().map(sweep))));
    }
    let Some((least, jumps)) = as_jumps(progression) else { return Ok(None) };
    after_jumps(set.image(&Int::ONE, least), jumps, budget)
}

/// The sums of one member of each of `sets`, unless they take too many runs.
///
/// Progressions are added as jumps, all the short ones first: then the sum becomes dense early, and stays a few runs
/// however long the progressions are.
pub fn sum(sets: &[Values], budget: &Budget) -> Result<Option<Values>> {
    let (mut start, mut jumps, mut others) = (Int::ZERO, Vec::new(), Vec::new());
    for set in sets {
        match as_jumps(set) {
            Some((least, more)) => {
                start += least;
                jumps.extend(more);
            }
            None => others.push(set),
        }
    }
    jumps.sort_unstable();
    let mut total = after_jumps(Values::point(start), jumps, budget)?;
    for set in others {
        let Some(so_far) = total else { break };
        total = plus(&so_far, set, budget)?;
    }
    Ok(total)
}

/// A finite progression as its least member and jumps of doubling length: the others are reached by taking any of them.
fn as_jumps(set: &Values) -> Option<(&Int, Vec<Int>)> {
    let [run] = set.runs() else { return None };
    let (mut left, mut jump, mut jumps) = (run.width()?, set.stride().clone(), Vec::new());
    while left.is_positive() {
        jump = jump.min(left.clone());
        left -= &jump;
        jumps.push(jump.clone());
        jump = jump * 2;
    }
    Some((set.least()?, jumps))
}

/// What is reached from `set` by taking any of `jumps`, each at most once.
fn after_jumps(mut set: Values, jumps: Vec<Int>, budget: &Budget) -> Result<Option<Values>> {
    for jump in jumps {
        let Some(wider) = Values::union(&[&set, &set.image(&Int::ONE, &jump)], MOST_RUNS) else { return Ok(None) };
        budget.charge(set.runs().len().max(wider.runs().len()))?;
        set = wider;
    }
    Ok(Some(set))
}
