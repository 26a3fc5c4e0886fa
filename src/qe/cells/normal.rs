//! The normal form of a cell, in which equal sets mostly look alike.

use smallvec::SmallVec;

use super::{Algebra, Cancellation, Cell, Values};
use crate::error::Result;
use crate::num::Int;
use crate::projection::tidy;
use crate::term::{Linear, Sum, Term};

impl Algebra<'_> {
    /// `cell` with its equations applied and its implied rows dropped, unless it is found to be empty.
    pub fn normalize(&mut self, cell: Cell) -> Result<Option<Cell>> {
        self.budget.charge(cell.weight())?;
        let Some(cell) = self.tabulate(cell)? else { return Ok(None) };
        if self.is_triangular(&cell) {
            return Ok(Some(cell));
        }
        let Some(cell) = self.attach_congruences(cell).and_then(|cell| self.apply_equations(cell)) else {
            return Ok(None);
        };
        if self.is_triangular(&cell) {
            return Ok(Some(cell));
        }
        // The relaxation sees the hull of each set. What the hull leaves out is put back afterwards.
        let mut literals = Vec::new();
        let (tabulated, mut rows): (Vec<_>, Vec<_>) = cell.rows.into_iter().partition(|row| self.is_tabulated(row.0));
        for (sum, values) in &rows {
            values.hull().write(self.store, &self.store.linear(*sum), &mut literals);
        }
        let Some(tidied) = tidy(self.store, &literals, &[], self.budget)? else { return Ok(None) };
        rows.retain(|row| !row.1.is_interval());
        for (_, values) in rows.iter_mut().filter(|row| row.1.runs().len() == 1) {
            *values = Values::class(values.residue(), values.stride());
        }
        rows.extend(tabulated);
        rows.sort_unstable_by_key(|row| row.0);
        let cell = tidied
            .iter()
            .try_fold(Cell { rows, others: cell.others }, |cell, &literal| cell.with_formula(self.store, literal));
        Ok(cell.and_then(|cell| self.apply_equations(cell)))
    }

    /// Whether the rows can be put in an order in which each has a variable that no later one has. Then none
    /// implies another, and they have a rational solution.
    fn is_triangular(&self, cell: &Cell) -> bool {
        let mut sums: SmallVec<[Sum; 8]> = cell.rows.iter().map(|row| row.0).collect();
        // A tabulated remainder goes with almost any values of the other rows.
        sums.retain(|sum| !self.is_tabulated(*sum));
        if sums.iter().any(|&sum| !self.is_plain(sum)) {
            return sums.len() == 1;
        }
        while sums.len() > 1 {
            let is_alone = |term| sums.iter().filter(|&&sum| self.store.coefficient(sum, term).is_some()).count() == 1;
            let has_own = |sum: &Sum| self.store.monomials(*sum).iter().any(|monomial| is_alone(monomial.0));
            let Some(place) = sums.iter().position(has_own) else { return false };
            sums.swap_remove(place);
        }
        true
    }

    /// Whether `sum` has no floor term.
    pub(super) fn is_plain(&self, sum: Sum) -> bool {
        self.store.monomials(sum).iter().all(|monomial| !self.store.has_division(monomial.0))
    }

    /// Moves each congruence to a row whose sum is a multiple of its own modulo the modulus. The store reduces the
    /// coefficients of a congruence, and so may have parted the two.
    fn attach_congruences(&mut self, mut cell: Cell) -> Option<Cell> {
        let classes: SmallVec<[_; 2]> = cell.rows.iter().filter(|row| row.1.is_class()).cloned().collect();
        for (own, class) in classes {
            let (own_sum, modulus) = (self.store.linear(own), class.stride());
            let (term, coefficient) = &own_sum.monomials()[0];
            let Some(inverse) = coefficient.inverse_mod(modulus) else { continue };
            let multiple_of = |sum: Sum| {
                let factor = self.store.coefficient(sum, *term)? * &inverse;
                let difference = self.store.linear(sum).plus_times(&-&factor, &own_sum);
                let is_multiple = factor.gcd(modulus).is_one() && modulus.divides(&difference.content());
                is_multiple.then_some((sum, factor))
            };
            let host = cell.rows.iter().filter(|row| !row.1.is_class()).find_map(|row| multiple_of(row.0));
            if let Some((sum, factor)) = host.filter(|_| cell.values(own) == Some(&class)) {
                cell = cell.without(own).with_row(sum, Values::class(&(factor * class.residue()), modulus))?;
            }
        }
        Some(cell)
    }

    /// Takes one variable of each equation out of the other rows: a bound one if possible, else the newest.
    ///
    /// An equation in one variable is left alone. It is usually a range that has shrunk to one value, and its cell
    /// should keep the sums of its neighbours.
    fn apply_equations(&mut self, mut cell: Cell) -> Option<Cell> {
        let mut used = SmallVec::<[Term; 4]>::new();
        loop {
            let equations = cell.rows.iter().filter(|row| row.1.value().is_some() && self.is_plain(row.0));
            let mut pivots = equations.filter_map(|(sum, values)| {
                let monomials = self.store.monomials(*sum);
                if monomials.len() == 1 || monomials.iter().any(|monomial| used.contains(&monomial.0)) {
                    return None;
                }
                let units = monomials.iter().filter(|monomial| monomial.1.is_unit()).map(|monomial| monomial.0);
                Some((*sum, units.max_by_key(|&term| (self.bound.is_one(term), term))?, values.residue().clone()))
            });
            let Some((sum, variable, value)) = pivots.next() else { return Some(cell) };
            used.push(variable);
            cell = self.at(&cell, sum, Some(variable), &value)?.with_row(sum, Values::point(value))?;
        }
    }

    /// The other rows of `cell` where `pivot` has `value`, with multiples of the pivot taken out of them: so many that
    /// `variable` goes, which has a unit coefficient in it, or else so many that no row varies along the pivot.
    pub(super) fn at(&mut self, cell: &Cell, pivot: Sum, variable: Option<Term>, value: &Int) -> Option<Cell> {
        let mut result = Cell { rows: Vec::with_capacity(cell.rows.len()), others: cell.others.clone() };
        for (sum, values) in &cell.rows {
            let Cancellation { multiple, rest } = self.cancel(*sum, pivot, variable);
            result = match rest {
                None => values.contains(&(multiple * value)).then_some(result)?,
                Some(_) if multiple.is_zero() => result.with_row(*sum, values.clone())?,
                Some((rest, factor)) => result.with_row(rest, values.preimage(&factor, &(multiple * value)))?,
            };
        }
        Some(result)
    }

    pub(super) fn cancel(&mut self, row: Sum, pivot: Sum, variable: Option<Term>) -> Cancellation {
        if let Some(known) = self.cancellations.get(&(row, pivot, variable)) {
            return known.clone();
        }
        // The pivot grows by 1 along this direction, and what is left of the row must not change along it.
        let (pivot_sum, coefficient) = (self.store.linear(pivot), |term| self.store.coefficient(row, term));
        let direction = match variable {
            Some(variable) => Linear::from(variable) * pivot_sum.coefficient(variable).expect("the pivot has it"),
            None => unit_direction(&pivot_sum),
        };
        let mut multiple = direction.evaluate(|term| coefficient(term).cloned().unwrap_or_default());
        // A remainder would stop being one if its two mentions of a variable parted.
        if row != pivot && !self.is_plain(row) {
            multiple = Int::ZERO;
        }
        let rest = self.store.linear(row).plus_times(&-&multiple, &pivot_sum);
        let cancellation = Cancellation { multiple, rest: (!rest.is_constant()).then(|| self.store.primitive(rest)) };
        self.cancellations.insert((row, pivot, variable), cancellation.clone());
        cancellation
    }
}

/// Values for the terms of `sum`, whose coefficients are coprime, at which it is 1 (Bezout's identity).
/// If a coefficient is a unit, only the newest such term is not 0.
pub fn unit_direction(sum: &Linear) -> Linear {
    if let Some((term, unit)) = sum.monomials().iter().rev().find(|monomial| monomial.1.is_unit()) {
        return Linear::from(*term) * unit;
    }
    let (mut direction, mut gcd) = (Linear::default(), Int::ZERO);
    for (term, coefficient) in sum.monomials() {
        let (common, old, new) = gcd.bezout(coefficient);
        (direction, gcd) = ((direction * &old).plus_times(&new, &(*term).into()), common);
        if gcd.is_one() {
            break;
        }
    }
    direction
}
