//! Removing a variable from a union, cell by cell. The cheap rules keep the sums that the cells share.

use smallvec::SmallVec;

use super::sums::plus;
use super::{Algebra, Cancellation, Cell, Union, Values};
use crate::error::Result;
use crate::num::Int;
use crate::projection::project;
use crate::qe::oracle::Effort;
use crate::term::{Formula, Item, Mentions, Rewrite, Sort, Store, Substitution, Sum, Term, Value};

/// A set of up to this many values is tried value by value, where a projection would not be a single cell anyway.
const FEW_VALUES: usize = 16;

/// The same for a variable inside a floor term, whose projection would bring new floor terms that never merge.
const FEW_RESIDUES: usize = 64;

/// One variable, on its way out.
struct Target {
    variable: Term,
    mentions: Mentions,
}

impl Algebra<'_> {
    /// The bound variables of `formula`, in order.
    pub fn bound_in(&self, formula: Formula) -> Vec<Term> {
        let is_bound = |item| match item {
            Item::Term(term) if self.bound.is_one(term) => Some(term),
            _ => None,
        };
        let mut variables: Vec<_> = self.store.postorder([formula]).into_iter().filter_map(is_bound).collect();
        variables.sort_unstable();
        variables
    }

    /// `exists variables. cells`, in normal form and merged, unless that takes more than `effort`.
    pub fn eliminate_all(&mut self, mut cells: Union, variables: &[Term], effort: Effort) -> Result<Option<Union>> {
        let mut variables = variables.to_vec();
        // A variable that an equation defines goes first: it leaves each cell whole.
        let is_defined = |store: &Store, cells: &[Cell], variable: Term| {
            let defines = |row: &(Sum, Values)| {
                row.1.value().is_some() && store.coefficient(row.0, variable).is_some_and(Int::is_unit)
            };
            store.sort(variable) == Sort::Bool || cells.iter().all(|cell| cell.rows.iter().any(defines))
        };
        while !variables.is_empty() {
            let place = variables.iter().position(|&variable| is_defined(self.store, &cells, variable));
            let count = cells.len();
            let Some(rest) = self.eliminate(cells, variables.remove(place.unwrap_or(0)), effort)? else {
                return Ok(None);
            };
            cells = if rest.len() > count && !variables.is_empty() { self.merge(rest)? } else { rest };
        }
        let cells = self.normalize_all(cells)?;
        self.merge(cells).map(Some)
    }

    fn eliminate(&mut self, cells: Union, variable: Term, effort: Effort) -> Result<Option<Union>> {
        let mut target = Target { variable, mentions: Mentions::new(&[variable]) };
        let mut results = Union::with_capacity(cells.len());
        for cell in cells {
            self.budget.charge(cell.weight())?;
            if effort.is_spent() || !self.remove(cell, &mut target, effort, &mut results)? {
                return Ok(None);
            }
        }
        Ok(Some(results))
    }

    /// `exists variable in values. cells`, one value after another. `alone` is the sum that is just the variable,
    /// which is in no floor term and in none of a cell's `others`.
    pub fn enumerate(&mut self, cells: &[Cell], alone: Sum, values: &Values) -> Result<Union> {
        let mut results = Union::new();
        for cell in cells {
            self.budget.charge(values.count() * cell.weight())?;
            results.extend(values.members().filter_map(|value| self.at(cell, alone, None, &value)));
        }
        Ok(results)
    }

    /// Appends the cells of the projection of `cell` to `results`. False if that takes too much effort.
    fn remove(&mut self, mut cell: Cell, target: &mut Target, effort: Effort, results: &mut Union) -> Result<bool> {
        let (variable, store) = (target.variable, &*self.store);
        if store.sort(variable) == Sort::Bool {
            cell.others.retain(|literal| !target.mentions.within(store, *literal));
            results.push(cell);
            return Ok(true);
        }
        let mut is_inside = |sum| {
            let mut terms = store.monomials(sum).iter().map(|monomial| monomial.0);
            terms.any(|term| !store.is_variable(term) && target.mentions.within(store, term))
        };
        let (mut rows, mut is_tangled) = (SmallVec::<[usize; 4]>::new(), false);
        for (place, &(sum, _)) in cell.rows.iter().enumerate() {
            if is_inside(sum) {
                is_tangled = true;
            } else if store.coefficient(sum, variable).is_some() {
                is_tangled |= !self.is_plain(sum);
                rows.push(place);
            }
        }
        is_tangled |= cell.others.iter().any(|&other| target.mentions.within(store, other));

        // Of two equations, the one with fewer bound variables turns the other rows into conditions on parameters.
        let is_unit = |place: &usize| store.coefficient(cell.rows[*place].0, variable).is_some_and(Int::is_unit);
        let bound_in = |sum| store.monomials(sum).iter().filter(|monomial| self.bound.is_one(monomial.0)).count();
        let rank = |place: &usize| (cell.rows[*place].1.count(), bound_in(cell.rows[*place].0));
        let Some((pivot, values)) = rows.iter().copied().filter(is_unit).min_by_key(rank).map(|at| &cell.rows[at])
        else {
            if rows.is_empty() && !is_tangled {
                results.push(cell);
                return Ok(true);
            }
            return self.project(cell, target, effort, results);
        };
        if is_tangled {
            if values.count() > FEW_RESIDUES {
                return self.project(cell, target, effort, results);
            }
            for value in values.members() {
                if !self.substitute(&cell, *pivot, &value, target, effort, results)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let partner = rows.iter().map(|&place| &cell.rows[place]).find(|row| row.0 != *pivot);
        match partner {
            None => results.push(cell.without(*pivot)),
            Some(partner) if rows.len() == 2 && values.value().is_none() => {
                let Cancellation { multiple, rest } = self.cancel(partner.0, *pivot, Some(variable));
                let (rest, factor) = rest.expect("distinct sums are not parallel");
                let Some(sums) = plus(&partner.1, &values.image(&-multiple, &Int::ZERO), self.budget)? else {
                    return self.project(cell, target, effort, results);
                };
                results
                    .extend(cell.without(*pivot).without(partner.0).with_row(rest, sums.preimage(&factor, &Int::ZERO)));
            }
            Some(_) => {
                let is_exact = rows.iter().all(|place| cell.rows[*place].1.is_interval())
                    && rows.iter().all(|&place| self.has_unit(cell.rows[place].0, variable));
                if values.count() > if is_exact { 1 } else { FEW_VALUES } {
                    return self.project(cell, target, effort, results);
                }
                self.budget.charge(values.count() * cell.weight())?;
                results.extend(values.members().filter_map(|value| self.at(&cell, *pivot, Some(variable), &value)));
            }
        }
        Ok(true)
    }

    fn has_unit(&self, sum: Sum, variable: Term) -> bool {
        self.store.coefficient(sum, variable).is_some_and(Int::is_unit)
    }

    /// Solves `pivot = value` for the variable, and puts the solution everywhere, also inside floor terms.
    fn substitute(
        &mut self,
        cell: &Cell,
        pivot: Sum,
        value: &Int,
        target: &mut Target,
        effort: Effort,
        results: &mut Union,
    ) -> Result<bool> {
        self.budget.charge(cell.weight())?;
        let mut solution = self.store.minus(pivot, value);
        let unit = solution.remove(target.variable).expect("the pivot has the variable");
        let mut substitution = Substitution::new([(target.variable, Value::Int(solution * &-unit))], self.budget);
        let (rest, affected) = self.split_off(cell.without(pivot), target);
        let parts = affected.conjuncts(self.store);
        let formula = self.store.and(parts);
        let formula = substitution.formula(self.store, formula)?;
        self.join(&rest, formula, effort, results)
    }

    /// The general rule: projects each choice of one progression from each row that has the variable.
    fn project(&mut self, cell: Cell, target: &mut Target, effort: Effort, results: &mut Union) -> Result<bool> {
        let (rest, affected) = self.split_off(cell, target);
        let mut cubes = vec![affected.others.to_vec()];
        for (sum, values) in &affected.rows {
            let pieces = values.pieces();
            self.budget.charge(cubes.len().saturating_mul(pieces.len()))?;
            if effort.is_spent() {
                return Ok(false);
            }
            let choices = cubes.iter().flat_map(|cube| pieces.iter().map(|piece| (cube.clone(), piece)));
            let extend = |(mut cube, piece): (Vec<Formula>, &Values)| {
                Cell::write_progression(self.store, *sum, piece, &mut cube);
                cube
            };
            cubes = choices.map(extend).collect();
        }
        for cube in cubes {
            let shadow = project(self.store, &mut target.mentions, &cube, self.budget)?;
            if effort.is_spent() || !self.join(&rest, shadow, effort, results)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The part of `cell` without the variable, and the part with it.
    fn split_off(&self, cell: Cell, target: &mut Target) -> (Cell, Cell) {
        let store = &*self.store;
        let mut has_it = |sum| store.monomials(sum).iter().any(|monomial| target.mentions.within(store, monomial.0));
        let (affected_rows, rows) = cell.rows.into_iter().partition(|row| has_it(row.0));
        let (affected_others, others) =
            cell.others.into_iter().partition(|&other| target.mentions.within(store, other));
        (Cell { rows, others }, Cell { rows: affected_rows, others: affected_others })
    }

    /// Appends the cells of `rest and formula` to `results`. False if that takes too much effort.
    fn join(&mut self, rest: &Cell, formula: Formula, effort: Effort, results: &mut Union) -> Result<bool> {
        let Some(cells) = self.read(formula, effort)? else { return Ok(false) };
        results.extend(cells.iter().filter_map(|cell| rest.meet(self.store, cell)));
        Ok(true)
    }
}
