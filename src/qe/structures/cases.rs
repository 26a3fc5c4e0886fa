//! Finitely many values, of which a variable must have one.

use super::Rules;
use super::unfold::all_values;
use crate::error::Result;
use crate::num::Int;
use crate::projection::{Range, Row, extent};
use crate::term::{Constructor, Formula, Function, Item, Linear, Sort, Term, Value};

/// The most values of one variable that are tried one by one: those of a byte.
const MOST_VALUES: usize = 256;

/// The most combinations of values of integers that are tried, so that a wide range is refused at once.
const MOST_COMBINATIONS: usize = 4096;

impl Rules<'_> {
    /// One of the `stuck` variables and the values that `conjuncts` leave it, if there is one with few.
    pub fn cases(&mut self, stuck: &[Term], conjuncts: &[Formula]) -> Result<Option<(Term, Vec<Value>)>> {
        let mut ranges = Vec::new();
        for &variable in stuck {
            match self.store.sort(variable) {
                Sort::Int => ranges.extend(self.range(variable, conjuncts)?.map(|values| (variable, values))),
                sort @ Sort::Datatype(datatype) if !self.store.is_enumeration(sort) => {
                    if !self.store.cardinality(sort).is_plenty() || self.is_taken_apart(variable, conjuncts) {
                        let constructors = self.store.constructors(datatype);
                        return Ok(Some((variable, constructors.map(|by| self.construction(by, variable)).collect())));
                    }
                }
                sort => {
                    if let Some(values) = all_values(self.store, sort, usize::MAX) {
                        return Ok(Some((variable, values)));
                    }
                }
            }
        }
        let combinations = ranges.iter().fold(1, |all: usize, range| all.saturating_mul(range.1.len()));
        Ok(ranges.into_iter().min_by_key(|range| range.1.len()).filter(|_| combinations <= MOST_COMBINATIONS))
    }

    /// `constructor` on new variables, which have the fields of `variable`.
    pub(super) fn construction(&mut self, constructor: Constructor, variable: Term) -> Value {
        let mut fields = Vec::new();
        for selector in self.store.selectors(constructor) {
            let field = self.store.field(selector, variable);
            fields.push(self.name(field));
        }
        Value::Element(self.store.construct(constructor, fields))
    }

    /// Whether a selector or a test is applied to `variable`.
    fn is_taken_apart(&self, variable: Term, conjuncts: &[Formula]) -> bool {
        self.store.postorder(conjuncts.iter().copied()).into_iter().any(|item| match item {
            Item::Term(term) => matches!(
                self.store.as_application(term),
                Some((Function::Field(_) | Function::Test(_), &[Value::Element(subject)])) if subject == variable
            ),
            Item::Formula(_) => false,
        })
    }

    /// The values of an integer that `conjuncts` keep within a few of zero, or of a term without variables.
    fn range(&mut self, variable: Term, conjuncts: &[Formula]) -> Result<Option<Vec<Value>>> {
        let rows: Vec<_> = conjuncts.iter().filter_map(|&part| Row::of_comparison(self.store, part)).collect();
        let mut sums = vec![self.store.primitive(variable.into()).0];
        for &Row { sum, .. } in &rows {
            let mut others =
                self.store.monomials(sum).iter().map(|monomial| monomial.0).filter(|&term| term != variable);
            let has_it = self.store.coefficient(sum, variable).is_some_and(Int::is_unit);
            let is_twice = || rows.iter().filter(|row| row.sum == sum).nth(1).is_some();
            if has_it && !sums.contains(&sum) && is_twice() && others.all(|term| !self.bound.within(self.store, term)) {
                sums.push(sum);
            }
        }
        for sum in sums {
            let Range { lower: Some(lower), upper: Some(upper), .. } = extent(self.store, &rows, sum, self.budget)?
            else {
                continue;
            };
            let count = (upper - &lower + 1).max(Int::ZERO).to_count();
            if count <= MOST_VALUES {
                let mut rest = self.store.linear(sum);
                let sign = rest.remove(variable).expect("the sum has it");
                let value = |offset| Value::Int((&Linear::from(&lower + offset as i64) - &rest) * &sign);
                return Ok(Some((0..count).map(value).collect()));
            }
        }
        Ok(None)
    }
}
