//! Trees to terms: reads of an array, written `(select a i)` or, as MCMT does, `a[i]`.

use smallvec::SmallVec;

use super::{Binding, Dialect, Elaborator, Expr};
use crate::error::{Error, Result};
use crate::term::{Sort, Value};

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
            let Some(sort) = self.as_array(self.store.sort_of(&value)) else {
                let problem = if place == 0 { "is not an array" } else { "has too many indexes" };
                return Err(Error::Sort(array.cause(format!("{} {problem}", array.excerpt()))));
            };
            let (index, select) = (self.of_sort(index, sort.index)?, self.store.symbol("select"));
            let read = self.store.apply(select, [value, index], sort.element);
            value = self.store.value(read);
        }
        if undeclared.is_some() && wanted.is_none() {
            self.guesses.guess(&value, undeclared);
        } else if let Some(name) = name {
            self.guesses.read_again(&value, name);
        }
        Ok(value)
    }
}
