//! Craig interpolants, learned from models of the two sides. It needs no proof.
//!
//! Predicates over the shared symbols tell the known models of one side from those of the other, and a decision list
//! over them is the candidate. The solver confirms each rule of the list, or gives one more model. So the result rests
//! on the solver's refutations alone, however the predicates were found.
//!
//! | module | job |
//! | --- | --- |
//! | `vocabulary` | which symbols are shared |
//! | `side` | the solver and the known models of one side |
//! | `table` | the truth of each predicate in each known model, and the best cube for them |
//! | `separate`, `farkas` | new predicates, for two models that the old ones tell apart badly or not at all |
//! | `learn` | the decision list |
//! | `prune` | dropping the parts of an interpolant that it can do without |
//! | `tuning` | the thresholds |

mod farkas;
mod learn;
mod prune;
mod separate;
mod side;
mod table;
mod tuning;
mod vocabulary;

use crate::budget::Budget;
use crate::error::Result;
use crate::qe::Effort;
use crate::term::{Formula, Store};
use learn::Learner;
use prune::prune;
use tuning::{LARGEST_READY_MADE, PRUNING_PERCENT, PRUNING_STEPS, RELEARNING_PERCENT, RELEARNING_STEPS};

/// A formula for each cut of `parts`, which are quantifier-free and together with `background` have no model.
///
/// Given the background, the first part implies the first formula, each formula and the next part imply the next
/// formula, and the last formula contradicts the last part. A formula has only symbols that occur on both sides of its
/// cut, or in the background. `None` if none is found, which takes arrays, datatypes, or functions of numbers.
pub fn interpolate(
    store: &mut Store,
    parts: &[Formula],
    background: Formula,
    budget: &Budget,
) -> Result<Option<Vec<Formula>>> {
    let mut interpolants = Vec::new();
    for cut in 1..parts.len() {
        budget.spend(parts.len())?;
        let before = store.and([interpolants.last().copied().unwrap_or(Formula::TRUE), parts[cut - 1], background]);
        let after = store.and(parts[cut..].iter().copied().chain([background]));
        let Some(interpolant) = between(store, before, after, budget)? else { return Ok(None) };
        interpolants.push(interpolant);
    }
    Ok(Some(interpolants))
}

/// A small formula over the shared symbols that `a` implies and that contradicts `b`.
fn between(store: &mut Store, a: Formula, b: Formula, budget: &Budget) -> Result<Option<Formula>> {
    if a == Formula::FALSE || b == Formula::TRUE {
        return Ok(Some(Formula::FALSE));
    } else if b == Formula::FALSE || a == Formula::TRUE {
        return Ok(Some(Formula::TRUE));
    }
    let start = budget.effort();
    let mut learner = Learner::new(store, [a, b], budget)?;
    let is_ready_made = learner.vocabulary.is_shared(store, b) && store.size(b) <= LARGEST_READY_MADE;
    let first = if is_ready_made { Some(!b) } else { learner.learn(store, Effort::new(budget, usize::MAX))? };
    let Some(first) = first else { return Ok(None) };
    let spent = budget.effort() - start;
    let allowance = |base: usize, percent: usize| Effort::new(budget, base + spent / 100 * percent);
    let mut best = prune(store, &mut learner.sides, first, allowance(PRUNING_STEPS, PRUNING_PERCENT))?;
    // The early rules were chosen on few models and predicates. With all that are known now, a new list is often
    // shorter, and else more general.
    let effort = allowance(RELEARNING_STEPS, RELEARNING_PERCENT);
    while store.size(best) > 1 && !effort.is_spent() {
        let Some(next) = learner.learn(store, effort)? else { break };
        let next = prune(store, &mut learner.sides, next, allowance(PRUNING_STEPS, PRUNING_PERCENT))?;
        let order = store.size(next).cmp(&store.size(best));
        if order.is_le() {
            best = next;
        }
        if order.is_ge() {
            break;
        }
    }
    Ok(Some(best))
}
