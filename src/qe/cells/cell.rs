//! A conjunction that keeps, for each sum, the set of its values.

use smallvec::SmallVec;

use super::values::Values;
use crate::num::Int;
use crate::projection::Row;
use crate::term::{Formula, Linear, Node, Store, Sum};

/// The conjunction of `sum in values` for each row, and of the `others`.
///
/// Invariants: both lists are in order and repeat nothing; no row's set is empty or everything.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    pub rows: Vec<(Sum, Values)>,
    /// Boolean literals, negated congruences, and subformulas that are carried along whole.
    pub others: SmallVec<[Formula; 2]>,
}

impl Cell {
    pub fn of_literals(store: &Store, literals: &[Formula]) -> Option<Self> {
        literals.iter().try_fold(Self::default(), |cell, &literal| cell.with_formula(store, literal))
    }

    pub fn values(&self, sum: Sum) -> Option<&Values> {
        self.place(sum).ok().map(|place| &self.rows[place].1)
    }

    fn place(&self, sum: Sum) -> Result<usize, usize> {
        self.rows.binary_search_by_key(&sum, |row| row.0)
    }

    /// The cell with one more row, unless that visibly makes it empty. So for the other `with`s.
    pub fn with_row(mut self, sum: Sum, values: Values) -> Option<Self> {
        match self.place(sum) {
            _ if values.is_empty() => return None,
            _ if values.is_everything() => {}
            Ok(place) => self.rows[place].1 = Some(self.rows[place].1.meet(&values)).filter(|both| !both.is_empty())?,
            Err(place) => self.rows.insert(place, (sum, values)),
        }
        Some(self)
    }

    pub fn with_linear(self, store: &mut Store, sum: Linear, values: &Values) -> Option<Self> {
        if sum.is_constant() {
            return values.contains(&sum.constant).then_some(self);
        }
        let offset = sum.constant.clone();
        let (sum, factor) = store.primitive(sum);
        self.with_row(sum, values.preimage(&factor, &offset))
    }

    /// `formula` becomes a row if it is a literal that can be one, and is otherwise kept whole.
    pub fn with_formula(mut self, store: &Store, formula: Formula) -> Option<Self> {
        if let Some((sum, values)) = row_of(store, formula) {
            return self.with_row(sum, values);
        }
        match self.others.binary_search(&formula) {
            _ if formula == Formula::FALSE || self.others.binary_search(&!formula).is_ok() => return None,
            Err(place) if formula != Formula::TRUE => self.others.insert(place, formula),
            _ => {}
        }
        Some(self)
    }

    pub fn meet(&self, store: &Store, other: &Self) -> Option<Self> {
        let rows =
            other.rows.iter().try_fold(self.clone(), |cell, (sum, values)| cell.with_row(*sum, values.clone()))?;
        other.others.iter().try_fold(rows, |cell, &formula| cell.with_formula(store, formula))
    }

    /// The cell without its row on `sum`.
    pub fn without(&self, sum: Sum) -> Self {
        Self { rows: self.rows.iter().filter(|row| row.0 != sum).cloned().collect(), others: self.others.clone() }
    }

    /// Whether it says, row by row, at least what `other` does.
    pub fn is_inside(&self, other: &Self) -> bool {
        other.others.iter().all(|formula| self.others.binary_search(formula).is_ok())
            && other.rows.iter().all(|(sum, wider)| self.values(*sum).is_some_and(|values| values.is_subset(wider)))
    }

    /// About what it costs to copy it, or to go through it.
    pub fn weight(&self) -> usize {
        1 + self.rows.iter().map(|row| row.1.runs().len()).sum::<usize>()
    }

    /// About the size of its formula.
    pub fn size(&self) -> usize {
        self.others.len() + self.rows.iter().map(|row| row.1.size()).sum::<usize>()
    }

    /// Formulas whose conjunction it is, in order.
    pub fn conjuncts(&self, store: &mut Store) -> Vec<Formula> {
        let mut parts = self.others.to_vec();
        for (sum, values) in &self.rows {
            let formula = values.formula(store, &store.linear(*sum));
            parts.extend(store.conjuncts(formula));
        }
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// Appends literals for a row whose set is one run.
    pub fn write_progression(store: &mut Store, sum: Sum, values: &Values, literals: &mut Vec<Formula>) {
        let sum = store.linear(sum);
        values.hull().write(store, &sum, literals);
        if *values.stride() > Int::ONE {
            literals.push(store.divides(values.stride(), sum - values.residue().clone()));
        }
    }
}

/// What `literal` says of its sum, if that is a set of runs.
fn row_of(store: &Store, literal: Formula) -> Option<(Sum, Values)> {
    match store.node(literal) {
        Node::Congruent { sum, residue, modulus } if !literal.is_negated() => {
            Some((*sum, Values::class(residue, modulus)))
        }
        Node::Congruent { sum, residue, modulus } if *modulus == 2.into() => {
            Some((*sum, Values::class(&(residue + 1), modulus)))
        }
        _ => Row::of_comparison(store, literal).map(|row| (row.sum, Values::of_range(row.range))),
    }
}
