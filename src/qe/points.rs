//! Simplification without a solver, for formulas on whose floor terms it would be slow.

use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Node, Rewrite, Store, Substitution, Term, Value};

/// `formula` with its outermost `and` or `or` flattened, and without the disjuncts whose equations of single variables
/// make the other disjuncts true. A backward search adds its start to each pre-image, which often has it already.
pub fn drop_covered_points(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    /// Each try rewrites the whole formula, so only the oldest few disjuncts get one.
    const MOST_TRIES: usize = 2;

    let mut disjuncts = store.disjuncts(formula);
    for _ in 0..MOST_TRIES {
        let point = disjuncts.first().map(|&first| fixed_variables(store, first)).unwrap_or_default();
        if point.is_empty() {
            break;
        }
        let rest = store.or(disjuncts[1..].iter().copied());
        if Substitution::new(point, budget).formula(store, rest)? != Formula::TRUE {
            break;
        }
        disjuncts.remove(0);
    }
    let union = store.or(disjuncts);
    let conjuncts = store.conjuncts(union);
    Ok(store.and(conjuncts))
}

/// The variables that a conjunct of `formula` sets to a number.
fn fixed_variables(store: &Store, formula: Formula) -> Vec<(Term, Value)> {
    let fixed = |literal: Formula| match store.node(literal) {
        Node::Equals(sum, value) if !literal.is_negated() => match *store.monomials(*sum) {
            [(variable, _)] if store.is_variable(variable) => Some((variable, Value::Int(value.clone().into()))),
            _ => None,
        },
        _ => None,
    };
    store.conjuncts(formula).into_iter().filter_map(fixed).collect()
}
