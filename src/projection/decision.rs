//! From cases to one term for each unknown.
//!
//! The plain way is a decision list: an `ite` over the guards, which each unknown repeats. With many cases that is too
//! long. An unknown that is a constant in every case, as a program counter is, then splits them into groups, and the
//! later unknowns ask for its value instead of repeating those guards.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Binding, Case};
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Store, Term, Value};

/// Up to this many cases, decision lists are short, and easier to read than groups.
const FEW_CASES: usize = 8;

/// The most splits within one another. Each takes a pass over its cases, and may set just one of them apart.
const MOST_LEVELS: usize = 32;

/// A case whose unknowns and values are numbered.
struct Row {
    /// The conjuncts of its guard, in order.
    guard: Vec<Formula>,
    /// The rank of each unknown and the number of its value, in order.
    entries: Vec<(usize, usize)>,
}

impl Row {
    fn entries_from(&self, rank: usize) -> &[(usize, usize)] {
        &self.entries[self.entries.partition_point(|entry| entry.0 < rank)..]
    }

    fn value_at(&self, rank: usize) -> Option<usize> {
        self.entries_from(rank).first().filter(|entry| entry.0 == rank).map(|entry| entry.1)
    }
}

struct Table<'a> {
    store: &'a mut Store,
    budget: &'a Budget,
    /// By rank. The term for one may use those before it.
    unknowns: Vec<Term>,
    values: Vec<&'a Value>,
}

/// A term for each unknown of `cases`. Wherever some guard holds, they are together the values of such a case.
pub fn decide(store: &mut Store, cases: &[&Case], budget: &Budget) -> Result<Vec<Binding>> {
    // Those that are most often constants come first.
    let mut counts = FxHashMap::<Term, usize>::default();
    for (unknown, value) in cases.iter().flat_map(|case| &case.values) {
        budget.tick()?;
        *counts.entry(*unknown).or_default() += usize::from(!is_constant(store, value));
    }
    let mut unknowns: Vec<_> = counts.keys().copied().collect();
    unknowns.sort_unstable_by_key(|unknown| (counts[unknown], *unknown));
    let ranks: FxHashMap<_, _> = unknowns.iter().copied().zip(0..).collect();

    let (mut values, mut numbers, mut rows) = (Vec::new(), FxHashMap::default(), Vec::new());
    for case in cases {
        let mut row = Row { guard: store.conjuncts(case.guard), entries: Vec::new() };
        budget.spend(row.guard.len() + case.values.len())?;
        for (unknown, value) in &case.values {
            let number = *numbers.entry(value).or_insert(values.len());
            values.extend((number == values.len()).then_some(value));
            row.entries.push((ranks[unknown], number));
        }
        row.entries.sort_unstable();
        rows.push(row);
    }
    // Neighbours that agree on a value share one branch.
    rows.sort_by(|a, b| a.entries.cmp(&b.entries));
    let mut table = Table { store, budget, unknowns, values };
    let terms = table.terms(&mut rows, 0, MOST_LEVELS)?;
    Ok(terms.into_iter().map(|(rank, term)| (table.unknowns[rank], term)).collect())
}

fn is_constant(store: &Store, value: &Value) -> bool {
    match value {
        Value::Bool(formula) => formula.is_constant(),
        Value::Element(term) => matches!(store.as_construction(*term), Some((_, []))),
        number => number.sum().is_some_and(|sum| sum.is_constant()),
    }
}

impl Table<'_> {
    /// The terms for the ranks from `first` on. It puts `rows` in an order in which they follow the first that holds.
    fn terms(&mut self, rows: &mut [Row], first: usize, levels: usize) -> Result<BTreeMap<usize, Value>> {
        let pivot = if rows.len() > FEW_CASES && levels > 0 { self.pivot(rows, first)? } else { None };
        let Some(pivot) = pivot else { return self.lists(rows, first..usize::MAX) };

        // The longest group comes last, where its guards are not written. It takes the rows that allow any value.
        let mut lengths = BTreeMap::<usize, usize>::new();
        for (row, value) in rows.iter().filter_map(|row| Some((row, row.value_at(pivot)?))) {
            *lengths.entry(value).or_default() += row.guard.len();
        }
        let longest = lengths.iter().map(|(&value, &length)| (length, value)).max().expect("a pivot has values");
        let group = |row: &Row| row.value_at(pivot).map_or(longest, |value| (lengths[&value], value));
        rows.sort_by_key(group);

        let (mut terms, unknown) = (BTreeMap::<usize, Value>::new(), self.store.value(self.unknowns[pivot]));
        for members in rows.chunk_by_mut(|a, b| group(a) == group(b)).rev() {
            let is_chosen = self.store.equal(&unknown, self.values[group(&members[0]).1]);
            for (rank, then) in self.budget.descend(|| self.terms(members, pivot + 1, levels - 1))? {
                let term = match terms.remove(&rank) {
                    Some(otherwise) => self.store.choose(is_chosen, then, otherwise),
                    None => then,
                };
                terms.insert(rank, term);
            }
        }
        terms.extend(self.lists(rows, first..pivot + 1)?);
        Ok(terms)
    }

    /// The least rank from `first` on at which `rows` have nothing but constants, and several of them.
    fn pivot(&self, rows: &[Row], first: usize) -> Result<Option<usize>> {
        let mut columns = BTreeMap::new();
        for &(rank, value) in rows.iter().flat_map(|row| row.entries_from(first)) {
            self.budget.tick()?;
            let (sample, varies, is_plain) = columns.entry(rank).or_insert((value, false, true));
            *varies |= *sample != value;
            *is_plain &= is_constant(self.store, self.values[value]);
        }
        Ok(columns.into_iter().find(|(_, (_, varies, is_plain))| *varies && *is_plain).map(|column| column.0))
    }

    /// For each of `ranks`, its value in the first of `rows` that holds.
    fn lists(&mut self, rows: &[Row], ranks: std::ops::Range<usize>) -> Result<BTreeMap<usize, Value>> {
        // For each rank, from the last row to the first: the runs of guards that agree on its value.
        let mut runs = BTreeMap::<usize, Vec<(Vec<Formula>, usize)>>::new();
        let mut common = rows.last().map(|row| row.guard.clone()).unwrap_or_default();
        for row in rows.iter().rev() {
            self.budget.spend(row.guard.len() + row.entries.len())?;
            // A row is asked about only if it or a later one holds, so what all those require goes without saying.
            common.retain(|part| row.guard.binary_search(part).is_ok());
            let guard = self.store.and(row.guard.iter().copied().filter(|part| common.binary_search(part).is_err()));
            for &(rank, value) in row.entries_from(ranks.start).iter().take_while(|entry| entry.0 < ranks.end) {
                let runs = runs.entry(rank).or_default();
                match runs.last_mut().filter(|run| run.1 == value) {
                    Some(run) => run.0.push(guard),
                    None => runs.push((vec![guard], value)),
                }
            }
        }
        let mut terms = BTreeMap::new();
        for (rank, runs) in runs {
            let mut term = self.values[runs[0].1].clone();
            for (guards, then) in runs.into_iter().skip(1) {
                self.budget.spend(guards.len())?;
                let guard = self.store.or(guards);
                term = self.store.choose(guard, self.values[then].clone(), term);
            }
            terms.insert(rank, term);
        }
        Ok(terms)
    }
}
