//! Trees to terms: arrays. A read is written `(select a i)` or, as MCMT does, `a[i]`.

use smallvec::SmallVec;

use super::application::exactly;
use super::{Binding, Dialect, Elaborator, Expr};
use crate::error::{Error, Result};
use crate::term::{Sort, Term, Value};

impl Elaborator<'_> {
    /// `a[i]`, `a[i][j]` and so on. `a` is an array, unless it is known as a function.
    #[inline(never)]
    pub(super) fn bracketed_read(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let parts: SmallVec<[_; 3]> = expr.parts().collect();
        let name = self.symbol_of(parts[0])?;
        self.environment.bracketed.bind_once(name, ());
        match self.environment.get(name) {
            Some(Binding::Function { .. } | Binding::Macro { .. }) => self.call(expr, parts[0], name, wanted),
            _ => self.select(parts[0], &parts[1..], wanted),
        }
    }

    /// Reads `array` at the first of `indexes`, what that gives at the second, and so on.
    #[inline(never)]
    pub(super) fn select(&mut self, array: Expr<'_>, indexes: &[Expr<'_>], wanted: Option<Sort>) -> Result<Value> {
        let name = array.name().map(|name| self.symbol(name)).transpose()?;
        let undeclared = name.filter(|&name| self.environment.get(name).is_none());
        let element = match (undeclared, self.dialect) {
            (Some(name), _) => Some(self.undeclared_sort(array, name, wanted)?),
            (None, Dialect::Host) if name.is_none() => Some(wanted.unwrap_or(Sort::Int)),
            (None, _) => None,
        };
        let guess = element.map(|element| indexes.iter().try_fold(element, |sort, _| self.array_sort(Sort::Int, sort)));
        let mut value = self.value(array, guess.transpose()?)?;
        for (place, &index) in indexes.iter().enumerate() {
            let Some((term, [index_sort, _])) = self.as_array(&value) else {
                let problem = if place == 0 { "is not an array" } else { "has too many indexes" };
                return Err(Error::Sort(array.cause(format!("{} {problem}", array.excerpt()))));
            };
            let index = self.of_sort(index, index_sort)?;
            value = self.store.select(term, index);
        }
        if undeclared.is_some() && wanted.is_none() {
            self.guesses.guess(&value, undeclared);
        } else if let Some(name) = name {
            self.guesses.read_again(&value, name);
        }
        Ok(value)
    }

    /// `(store array index element)`. An array that is not declared has Int indexes, and elements like this one.
    #[inline(never)]
    pub(super) fn write(&mut self, expr: Expr<'_>, mut wanted: Option<Sort>) -> Result<Value> {
        let [array, index, element] = exactly(expr)?;
        let (name, mut written) = (array.name().map(|name| self.symbol(name)).transpose()?, None);
        if wanted.is_none() && self.dialect == Dialect::Host && name.is_some_and(|a| self.environment.get(a).is_none())
        {
            let value = written.insert(self.value(element, None)?);
            wanted = Some(self.array_sort(Sort::Int, self.store.sort_of(value))?);
        }
        let value = self.value(array, wanted)?;
        let Some((term, [index_sort, element_sort])) = self.as_array(&value) else {
            return Err(Error::Sort(array.cause(format!("{} is not an array", array.excerpt()))));
        };
        let index = self.of_sort(index, index_sort)?;
        let written = match written {
            Some(value) => self.fit(element, value, element_sort)?,
            None => self.of_sort(element, element_sort)?,
        };
        Ok(Value::Element(self.store.write(term, index, written)))
    }

    /// `expr`, which is `((as const sort) element)`.
    pub(super) fn constant_array(&mut self, expr: Expr<'_>, sort: Expr<'_>) -> Result<Value> {
        let array_sort = self.sort(sort)?;
        let Some([_, element_sort]) = self.store.array_parts(array_sort) else {
            return Err(Error::Sort(sort.cause(format!("{} is not an array sort", sort.excerpt()))));
        };
        let element = self.of_sort(exactly::<1>(expr)?[0], element_sort)?;
        Ok(Value::Element(self.store.constant_array(array_sort, element)))
    }

    /// The array that `value` is, if it is one, with the sorts of its indexes and its elements.
    fn as_array(&self, value: &Value) -> Option<(Term, [Sort; 2])> {
        value.as_element().zip(self.store.array_parts(self.store.sort_of(value)))
    }
}
