//! Elimination of variables that have finite ranges of their own, as sets of values.
//!
//! A weighted sum of such variables has a case for each point of their box, but only as many values as it is wide.

use rustc_hash::FxHashMap;

use super::cells::{self, Algebra, Cell, Union, Values, unit_direction};
use super::oracle::Effort;
use crate::error::Result;
use crate::num::Int;
use crate::term::{Formula, Item, Linear, Rewrite, Substitution, Sum, Term, TermKind, Value};

/// Variables are tried value by value only if each has at most this many.
const FEW_VALUES: usize = 32;

/// Partial sums merge only if there are few of them to agree on. So too with what adding up leaves of the variables.
const FEW_ROWS: usize = 4;

/// The effort for one variable. It lets some ten thousand partial sums be kept apart.
const EFFORT_PER_VARIABLE: usize = 200_000;

/// A bound variable with its finite set of values.
struct Digit {
    variable: Term,
    /// The sum that is just the variable.
    alone: Sum,
    values: Values,
}

/// The cells of `exists variables. cube`, if finite ranges make that easy.
pub fn eliminate_finite(algebra: &mut Algebra, cube: &[Formula]) -> Result<Option<Union>> {
    let Some(mut cell) = Cell::of_literals(algebra.store, cube) else { return Ok(Some(Union::new())) };
    let digits = take_digits(algebra, &mut cell);
    if digits.len() < 2 {
        return Ok(None);
    }
    let effort = Effort::new(algebra.budget, EFFORT_PER_VARIABLE.saturating_mul(digits.len()));
    let parts = cell.conjuncts(algebra.store);
    let mut formula = algebra.store.and(parts);
    let (count, mut totals) = (digits.len(), Vec::new());
    for group in parallel_groups(algebra, formula, digits) {
        let Some(total) = add_up(algebra, &mut formula, group)? else { return Ok(None) };
        totals.push(total);
    }
    let digit_variables: Vec<_> = totals.iter().map(|total| total.variable).collect();
    let mut rest = algebra.bound_in(formula);
    rest.retain(|variable| !digit_variables.contains(variable));

    let Some(cells) = algebra.read(formula, effort)? else { return Ok(None) };
    let is_plain = !algebra.store.has_division(formula) && cells.iter().all(|cell| cell.others.is_empty());
    let is_narrow = cells.iter().all(|cell| cell.rows.len() <= FEW_ROWS);
    if is_plain
        && is_narrow
        && rest.is_empty()
        && totals.len() > 1
        && totals.iter().all(|total| total.values.count() <= FEW_VALUES)
    {
        return one_value_at_a_time(algebra, cells, &totals, effort);
    } else if totals.len() == count || totals.len() + rest.len() > FEW_ROWS {
        return Ok(None);
    }
    let with_totals =
        |cell: Cell| totals.iter().try_fold(cell, |cell, total| cell.with_row(total.alone, total.values.clone()));
    let cells = cells.into_iter().filter_map(with_totals).collect();
    algebra.eliminate_all(cells, &[digit_variables, rest].concat(), effort)
}

/// Takes the finite ranges of bound variables out of `cell`.
fn take_digits(algebra: &Algebra, cell: &mut Cell) -> Vec<Digit> {
    let mut digits = Vec::new();
    cell.rows.retain(|(sum, values)| match algebra.store.monomials(*sum) {
        &[(variable, _)] if algebra.bound.is_one(variable) && values.least().and(values.greatest()).is_some() => {
            digits.push(Digit { variable, alone: *sum, values: values.clone() });
            false
        }
        _ => true,
    });
    digits
}

/// Groups the digits that occur in `formula` only by way of one weighted sum. Each comes with its weight.
fn parallel_groups(algebra: &Algebra, formula: Formula, digits: Vec<Digit>) -> Vec<Vec<(Digit, Int)>> {
    let store = &*algebra.store;
    let mut columns = FxHashMap::<Term, Vec<(usize, Int)>>::default();
    for (place, item) in store.postorder([formula]).into_iter().enumerate() {
        let monomials = match item {
            Item::Formula(atom) => store.node(atom).sum().map_or(&[][..], |sum| store.monomials(sum)),
            Item::Term(term) => match store.kind(term) {
                TermKind::Div(dividend, _) => dividend.monomials(),
                _ => &[],
            },
        };
        monomials.iter().for_each(|(term, factor)| columns.entry(*term).or_default().push((place, factor.clone())));
    }
    let (mut groups, mut places) = (Vec::<Vec<_>>::new(), FxHashMap::default());
    for digit in digits {
        let Some(mut column) = columns.remove(&digit.variable) else { continue };
        let size = Int::gcd_of(column.iter().map(|entry| &entry.1));
        let weight = if column[0].1.is_negative() { -size } else { size };
        column.iter_mut().for_each(|entry| entry.1 = entry.1.div_euclid(&weight));
        let place = *places.entry(column).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push((digit, weight));
    }
    groups
}

/// Makes the first variable of `group` stand for the weighted sum of all of them in `formula`, and returns it with
/// the values of that sum, unless they are too ragged.
fn add_up(algebra: &mut Algebra, formula: &mut Formula, mut group: Vec<(Digit, Int)>) -> Result<Option<Digit>> {
    if group.len() == 1 {
        return Ok(group.pop().map(|only| only.0));
    }
    let mut weights = Linear::new(group.iter().map(|(digit, weight)| (digit.variable, weight.clone())), Int::ZERO);
    let common = weights.content();
    weights.divide(&common);
    let scaled = |(digit, weight): &(Digit, Int)| digit.values.image(&weight.div_euclid(&common), &Int::ZERO);
    let Some(values) = cells::sum(&group.iter().map(scaled).collect::<Vec<_>>(), algebra.budget)? else {
        return Ok(None);
    };
    // Any integers at which the weighted sum is `total` will do for the variables. A substitution must have no
    // cycle, so it takes a detour through a new variable.
    let (Digit { variable, alone, .. }, direction) = (group.swap_remove(0).0, unit_direction(&weights));
    let total = algebra.store.fresh_copy(variable);
    let share = |term| Value::Int(Linear::from(total) * direction.coefficient(term).unwrap_or(&Int::ZERO));
    let shares = weights.terms().map(|term| (term, share(term)));
    *formula = Substitution::new(shares, algebra.budget).formula(algebra.store, *formula)?;
    let renaming = [(total, Value::Int(variable.into()))];
    *formula = Substitution::new(renaming, algebra.budget).formula(algebra.store, *formula)?;
    Ok(Some(Digit { variable, alone, values }))
}

/// Dynamic programming: after each variable, the cases that leave the same sums to the others are merged.
fn one_value_at_a_time(
    algebra: &mut Algebra,
    mut cells: Union,
    digits: &[Digit],
    effort: Effort,
) -> Result<Option<Union>> {
    for Digit { alone, values, .. } in digits {
        let cases = algebra.enumerate(&cells, *alone, values)?;
        // The key of the table is the equation with the smallest coefficients, which has the fewest values.
        let equations = cases.iter().take(1).flat_map(|cell| &cell.rows).filter(|row| row.1.value().is_some());
        let spread = |sum: &Sum| algebra.store.monomials(*sum).iter().fold(Int::ZERO, |all, term| all + term.1.abs());
        let key = equations.map(|row| row.0).min_by_key(spread);
        cells = algebra.merge_except(cases, key)?;
        if effort.is_spent() {
            return Ok(None);
        }
    }
    let cells = algebra.normalize_all(cells)?;
    algebra.merge(cells).map(Some)
}
