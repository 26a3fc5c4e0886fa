//! Floor terms of a single variable, as tables.
//!
//! A counter that wraps leaves rows such as `(27x + 57) mod 64 >= 58`, each on a sum of its own, so no two would merge.
//! With a short period each is a set of remainders of `x`, and where `x` has few values, a set of those.

use std::rc::Rc;

use super::values::Run;
use super::{Algebra, Cell, Values};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Linear, Sum, TermKind};

/// The longest period that is tabulated: that of a byte. A set of remainders may take half as many literals.
pub(super) const LONGEST_PERIOD: usize = 256;

/// A sum of one variable `x`, which grows by `growth` whenever `x` grows by the number of `values`.
pub struct Table {
    /// The sum that is just `x`.
    alone: Sum,
    /// The sum at 0, 1, 2 and so on.
    values: Vec<Int>,
    growth: Int,
}

impl Table {
    fn period(&self) -> Int {
        Int::from(self.values.len() as i64)
    }

    fn at(&self, x: &Int) -> Int {
        x.div_euclid(&self.period()) * &self.growth + &self.values[x.rem_euclid(&self.period()).to_count()]
    }
}

impl Algebra<'_> {
    /// `cell` with each row that has a table turned into a set of values, or of remainders, of its variable.
    pub(super) fn tabulate(&mut self, mut cell: Cell) -> Result<Option<Cell>> {
        while let Some((sum, dividend, values)) = cell.rows.iter().find_map(|row| self.without_floor(row.0, &row.1)) {
            let Some(next) = cell.without(sum).with_linear(self.store, dividend, &values) else { return Ok(None) };
            cell = next;
        }
        if let Some(place) = cell.rows.iter().position(|row| self.is_short_class(row.0, &row.1, &cell)) {
            let (alone, class) = cell.rows.remove(place);
            let remainder = self.store.modulo(self.store.linear(alone), class.stride());
            let Some(next) = cell.with_linear(self.store, remainder, &Values::point(class.residue().clone())) else {
                return Ok(None);
            };
            cell = next;
        }
        let sums: Vec<_> = cell.rows.iter().map(|row| row.0).filter(|&sum| !self.is_plain(sum)).collect();
        for sum in sums {
            let (Some(table), Some(allowed)) = (self.table(sum)?, cell.values(sum)) else { continue };
            let range = cell.values(table.alone).filter(|range| range.count() <= LONGEST_PERIOD);
            let mut subject = self.store.linear(table.alone);
            let candidates = match range {
                Some(range) => range.clone(),
                None if table.growth.is_zero() => {
                    subject = self.store.modulo(subject, &table.period());
                    Values::new(Int::ONE, &Int::ZERO, [Run::between(Int::ZERO, table.period() - 1)])
                }
                None => continue,
            };
            self.budget.charge(candidates.count() / 4)?;
            let members = candidates.members().filter(|x| allowed.contains(&table.at(x)));
            let members = Values::new(Int::ONE, &Int::ZERO, members.map(Run::point));
            let rest = cell.without(sum);
            // One remainder of a variable that has bounds is a stride between them.
            let residue = members.value().filter(|_| range.is_none() && rest.values(table.alone).is_some());
            let next = match residue {
                _ if members == candidates => Some(rest),
                Some(residue) => rest.with_row(table.alone, Values::class(residue, &table.period())),
                None => rest.with_linear(self.store, subject, &members),
            };
            let Some(next) = next else { return Ok(None) };
            cell = next;
        }
        for &(sum, _) in &cell.rows {
            if !self.is_plain(sum) {
                self.table(sum)?;
            }
        }
        Ok(Some(cell))
    }

    /// If `sum` is one floor term and `values` are intervals: the sum, its dividend, and the values of that.
    fn without_floor(&self, sum: Sum, values: &Values) -> Option<(Sum, Linear, Values)> {
        let &[(term, _)] = self.store.monomials(sum) else { return None };
        let TermKind::Div(dividend, divisor) = self.store.kind(term) else { return None };
        let runs = values.runs().iter().map(|Run { first, last }| Run {
            first: first.as_ref().map(|first| first * divisor),
            last: last.as_ref().map(|last| (last + 1) * divisor - 1),
        });
        (values.stride().is_one() || values.value().is_some())
            .then(|| (sum, Linear::clone(dividend), Values::new(Int::ONE, &Int::ZERO, runs)))
    }

    /// Whether a row is a congruence of a variable that is in no other plain row. As a remainder, it merges with others.
    fn is_short_class(&self, sum: Sum, values: &Values, cell: &Cell) -> bool {
        let &[(variable, _)] = self.store.monomials(sum) else { return false };
        let is_elsewhere =
            |other| other != sum && self.is_plain(other) && self.store.coefficient(other, variable).is_some();
        values.is_class()
            && values.stride().to_count() <= LONGEST_PERIOD
            && self.store.is_variable(variable)
            && !cell.rows.iter().any(|row| is_elsewhere(row.0))
    }

    /// Whether `sum` has floor terms, and is known to have a table.
    pub(super) fn is_tabulated(&self, sum: Sum) -> bool {
        matches!(self.tables.get(&sum), Some(Some(_)))
    }

    fn table(&mut self, sum: Sum) -> Result<Option<Rc<Table>>> {
        if !self.tables.contains_key(&sum) {
            let table = self.new_table(sum);
            self.budget.charge(table.as_ref().map_or(1, |table| table.values.len()))?;
            self.tables.insert(sum, table.map(Rc::new));
        }
        Ok(self.tables[&sum].clone())
    }

    /// The table of `sum`, if it has one variable and a short period, and no floor term inside another.
    fn new_table(&mut self, sum: Sum) -> Option<Table> {
        let (mut variable, mut period, linear) = (None, Int::ONE, self.store.linear(sum));
        for term in linear.terms() {
            let inner = match self.store.kind(term) {
                TermKind::Div(dividend, divisor) if dividend.monomials().len() == 1 => {
                    period = period.lcm(divisor);
                    dividend.monomials()[0].0
                }
                _ => term,
            };
            if !self.store.is_variable(inner) || *variable.get_or_insert(inner) != inner {
                return None;
            }
        }
        let (variable, period) = (variable?, Some(period.to_count()).filter(|&period| period <= LONGEST_PERIOD)?);
        let at = |x: usize| {
            let floor = |dividend: &Linear, divisor| dividend.evaluate(|_| Int::from(x as i64)).div_euclid(divisor);
            linear.evaluate(|term| match self.store.kind(term) {
                TermKind::Div(dividend, divisor) => floor(dividend, divisor),
                _ => Int::from(x as i64),
            })
        };
        let (values, growth) = ((0..period).map(at).collect(), at(period) - at(0));
        Some(Table { alone: self.store.primitive(variable.into()).0, values, growth })
    }
}
