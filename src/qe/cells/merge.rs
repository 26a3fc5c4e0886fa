//! Fewer cells for the same union, by comparing them row by row.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::{Algebra, Cell, Union, Values, weight};
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Sum};

/// Sets of different strides merge only into so many runs: beyond that, they are better kept as progressions.
const MOST_MERGED_RUNS: usize = 2048;

/// A union of more cells than this, with an equation on one sum in each, is a table with that sum as its key. It is
/// merged along the key only if that halves it: a table is cheap to work on, and merges well along its other sums.
const SMALL_TABLE: usize = 8;

/// A cell is compared with at most this many others, so that the comparisons do not grow as a square.
const MOST_COMPARED: usize = 256;

impl Algebra<'_> {
    /// Joins the cells that differ in one row only, and drops those that lie inside another row by row.
    pub fn merge(&mut self, cells: Union) -> Result<Union> {
        self.merge_except(cells, None)
    }

    /// Like [`Self::merge`], but cells that differ on `axis` stay apart.
    pub fn merge_except(&mut self, mut cells: Union, axis: Option<Sum>) -> Result<Union> {
        while cells.len() > 1 {
            let before = cells.len();
            for sum in self.sums_to_merge(&cells).into_iter().filter(|&sum| Some(sum) != axis) {
                cells = self.merge_along(cells, sum)?;
            }
            cells = self.drop_contained(cells)?;
            if cells.len() == before {
                break;
            }
        }
        Ok(cells)
    }

    /// The sums that more than one cell has. Those that are fixed least often come first: a union is mostly a table
    /// whose equations are its keys, and merging keys first would keep entries of one key apart.
    fn sums_to_merge(&self, cells: &[Cell]) -> Vec<Sum> {
        let mut counts = FxHashMap::<Sum, (usize, usize)>::default();
        for (sum, values) in cells.iter().flat_map(|cell| &cell.rows) {
            let (fixed, all) = counts.entry(*sum).or_default();
            *fixed += usize::from(values.value().is_some());
            *all += 1;
        }
        let mut sums: Vec<_> = counts.iter().filter(|(_, count)| count.1 > 1).map(|(&sum, _)| sum).collect();
        sums.sort_unstable_by_key(|sum| (counts[sum].0, *sum));
        sums
    }

    fn merge_along(&mut self, cells: Union, sum: Sum) -> Result<Union> {
        self.budget.charge(weight(&cells))?;
        let rest = |cell: &Cell| {
            let mut hasher = FxHasher::default();
            cell.rows.iter().filter(|row| row.0 != sum).for_each(|row| row.hash(&mut hasher));
            cell.others.hash(&mut hasher);
            hasher.finish()
        };
        let mut order: Vec<_> = cells.iter().map(rest).zip(0..).collect();
        order.sort_unstable();
        let alike = |a: &Cell, b: &Cell| {
            a.others == b.others
                && a.rows.iter().filter(|row| row.0 != sum).eq(b.rows.iter().filter(|row| row.0 != sum))
        };
        let groups: Vec<_> = order
            .chunk_by(|a, b| a.0 == b.0 && alike(&cells[a.1], &cells[b.1]))
            .filter(|group| group.len() > 1)
            .collect();
        let saved: usize = groups.iter().map(|group| group.len() - 1).sum();
        let is_key = || cells.iter().filter_map(|cell| cell.values(sum)).all(|values| values.value().is_some());
        if saved == 0 || cells.len() > SMALL_TABLE && 2 * saved < cells.len() && is_key() {
            return Ok(cells);
        }
        let mut cells: Vec<_> = cells.into_iter().map(Some).collect();
        for group in groups {
            let members: Vec<_> = group.iter().filter_map(|&(_, place)| cells[place].take()).collect();
            let rest = members[0].without(sum);
            let Some(sets) = members.iter().map(|cell| cell.values(sum)).collect::<Option<Vec<_>>>() else {
                cells[group[0].1] = Some(rest);
                continue;
            };
            for (set, &(_, place)) in unite(sets, self.budget)?.into_iter().zip(group) {
                cells[place] = rest.clone().with_row(sum, set);
            }
        }
        Ok(cells.into_iter().flatten().collect())
    }

    fn drop_contained(&mut self, mut cells: Union) -> Result<Union> {
        // In a table, only cells with the same key can lie inside each other.
        let is_key = |sum: &Sum| cells.iter().all(|cell| cell.values(*sum).is_some_and(|set| set.value().is_some()));
        let key = cells.first().and_then(|cell| cell.rows.iter().map(|row| row.0).find(is_key));
        let key_of = |cell: &Cell| key.and_then(|key| cell.values(key)?.value().cloned());
        cells.sort_by_cached_key(key_of);
        let (mut kept, mut start) = (Union::with_capacity(cells.len()), 0);
        for cell in cells {
            if kept.get(start).is_some_and(|first| key_of(first) != key_of(&cell)) {
                start = kept.len();
            }
            start = start.max(kept.len().saturating_sub(MOST_COMPARED));
            self.budget.charge(cell.weight() * (1 + (kept.len() - start) / 16))?;
            if !kept[start..].iter().any(|other| cell.is_inside(other)) {
                kept.extract_if(start.., |other| other.is_inside(&cell)).for_each(drop);
                kept.push(cell);
            }
        }
        Ok(kept)
    }

    /// One cell for all those that say the same of the bound variables: what they say of the parameters becomes one
    /// disjunction. Such formulas share their parts from step to step, so they grow no faster than the work done.
    pub fn fold_parameters(&mut self, cells: Union) -> Result<Union> {
        let (mut groups, mut places) = (Vec::<(Cell, Vec<Formula>)>::new(), FxHashMap::default());
        for cell in cells {
            self.budget.charge(cell.rows.len())?;
            let (store, bound) = (&*self.store, &mut *self.bound);
            let mut is_bound = |sum| store.monomials(sum).iter().any(|monomial| bound.within(store, monomial.0));
            let (rows, free_rows) = cell.rows.into_iter().partition(|row| is_bound(row.0));
            let (others, free_others) = cell.others.into_iter().partition(|&other| bound.within(store, other));
            let guard = Cell { rows: free_rows, others: free_others }.conjuncts(self.store);
            let place = *places.entry(Cell { rows, others }).or_insert_with_key(|key| {
                groups.push((key.clone(), Vec::new()));
                groups.len() - 1
            });
            groups[place].1.push(self.store.and(guard));
        }
        let fold = |(cell, guards): (Cell, Vec<Formula>)| {
            let guard = self.store.or(guards);
            cell.with_formula(self.store, guard)
        };
        Ok(groups.into_iter().filter_map(fold).collect())
    }
}

/// The union of `sets`, as one set if that is not too ragged, and otherwise as one for each residue class.
fn unite(mut sets: Vec<&Values>, budget: &Budget) -> Result<Vec<Values>> {
    let runs: usize = sets.iter().map(|set| set.runs().len()).sum();
    if let Some(all) = Values::union(&sets, MOST_MERGED_RUNS.max(runs)) {
        return budget.charge(runs.max(all.runs().len())).map(|()| vec![all]);
    }
    sets.sort_by_key(|set| (std::cmp::Reverse(set.stride()), set.residue()));
    let mut united: Vec<Values> = Vec::new();
    for set in sets {
        budget.charge(united.len() + runs)?;
        // A set joins another in whose class it lies, if that splits no run.
        let mut hosts = united.iter_mut().filter_map(|host| {
            let both = Values::union(&[host, set], host.runs().len() + set.runs().len())?;
            Some((host, both))
        });
        match hosts.next() {
            Some((host, both)) => *host = both,
            None => united.push(set.clone()),
        }
    }
    Ok(united)
}
