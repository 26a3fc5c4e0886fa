//! Reading and declaring sorts.

use super::environment::SortBinding;
use super::{Elaborator, Expr, Kind, Reader, write_symbol};
use crate::budget::deep;
use crate::error::{Error, Result, excerpt};
use crate::term::{Sort, Store, Symbol};

/// A sort as SMT-LIB writes it.
pub fn sort_name(store: &Store, sort: Sort) -> &str {
    store.sort_name(sort)
}

impl Elaborator<'_> {
    pub fn sort(&mut self, expr: Expr<'_>) -> Result<Sort> {
        let sort = self.incomplete_sort(expr)?;
        if matches!(sort, Sort::Bool | Sort::Int | Sort::Real) {
            Ok(sort)
        } else {
            self.complete_sorts(expr).map(|()| sort)
        }
    }

    /// Completes the new sorts. `expr` takes the blame if one is ill-formed.
    pub(super) fn complete_sorts(&mut self, expr: Expr<'_>) -> Result<()> {
        self.store.complete_sorts(self.budget).map_err(|error| match error {
            Error::Sort(cause) => Error::Sort(expr.cause(cause.to_string())),
            Error::Unsupported(cause) => Error::Unsupported(expr.cause(cause.to_string())),
            other => other,
        })
    }

    /// A sort that may mention datatypes that are still being declared.
    pub(super) fn incomplete_sort(&mut self, expr: Expr<'_>) -> Result<Sort> {
        self.budget.tick()?;
        let Some(name) = expr.name().or_else(|| expr.head()) else { return Err(expr.expected("a sort")) };
        match (name, expr.kind()) {
            ("Int", Kind::Symbol) => return Ok(Sort::Int),
            ("Bool", Kind::Symbol) => return Ok(Sort::Bool),
            ("_", _) => return Err(expr.unsupported("unsupported sort")),
            _ => {}
        }
        let arguments =
            deep(|| expr.elements().skip(1).map(|part| self.incomplete_sort(part)).collect::<Result<Vec<_>>>())?;
        let symbol = self.symbol(name)?;
        match (self.environment.sorts.get(symbol), &arguments[..]) {
            (Some(SortBinding::Alias(sort)), []) => Ok(*sort),
            (Some(SortBinding::Declared { arity }), _) if *arity == arguments.len() => {
                self.applied_sort(name, &arguments).map(Sort::Declared)
            }
            (Some(&SortBinding::Datatype(family)), _) if self.store.arity(family) == arguments.len() => {
                self.store.instance(family, &arguments).map(Sort::Datatype)
            }
            (Some(SortBinding::Template { parameters, body }), _) if parameters.len() == arguments.len() => {
                self.budget.copy(body.len())?;
                let (parameters, body) = (parameters.clone(), body.clone());
                self.instantiate(&parameters, &arguments, Reader::new(&body)?.read_only(self.budget)?)
            }
            (Some(_), _) => {
                Err(Error::Sort(expr.cause(format!("wrong number of arguments for the sort {}", excerpt(name)))))
            }
            (None, &[index, element]) if name == "Array" => self.store.array_sort(index, element),
            (None, []) if name == "Real" => Ok(Sort::Real),
            (None, _) if matches!(name, "String" | "RegLan" | "Seq" | "RoundingMode" | "Float32" | "Float64") => {
                Err(expr.unsupported("unsupported sort"))
            }
            (None, _) => Err(Error::Sort(expr.cause(format!("unknown sort {}", expr.excerpt())))),
        }
    }

    /// `(declare-sort name arity)`
    pub fn declare_sort(&mut self, name: Expr<'_>, arity: usize) -> Result<()> {
        let symbol = self.new_sort_name(name)?;
        self.environment.sorts.bind(symbol, SortBinding::Declared { arity });
        Ok(())
    }

    /// `(define-sort name parameters body)`
    pub fn define_sort(&mut self, name: Expr<'_>, parameters: Expr<'_>, body: Expr<'_>) -> Result<()> {
        let symbol = self.new_sort_name(name)?;
        let names = parameters.expect_list("sort parameters")?.map(Expr::expect_name);
        let parameters = names.map(|name| self.symbol(name?)).collect::<Result<Vec<_>>>()?;
        let sort = self.instantiate(&parameters, &vec![Sort::Int; parameters.len()], body)?;
        self.complete_sorts(body)?;
        self.budget.copy(body.text().len())?;
        let binding = match parameters[..] {
            [] => SortBinding::Alias(sort),
            _ => SortBinding::Template { parameters, body: body.text().into() },
        };
        self.environment.sorts.bind(symbol, binding);
        Ok(())
    }

    pub(super) fn new_sort_name(&mut self, name: Expr<'_>) -> Result<Symbol> {
        let text = name.expect_name()?;
        let symbol = self.symbol(text)?;
        if matches!(text, "Int" | "Bool") || self.environment.sorts.get(symbol).is_some() {
            return Err(Error::Sort(name.cause(format!("the sort {} is already declared", name.excerpt()))));
        }
        Ok(symbol)
    }

    fn instantiate(&mut self, parameters: &[Symbol], arguments: &[Sort], body: Expr<'_>) -> Result<Sort> {
        let height = self.environment.sorts.height();
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            self.environment.sorts.bind(parameter, SortBinding::Alias(argument));
        }
        let sort = deep(|| self.incomplete_sort(body));
        self.environment.sorts.truncate(height);
        sort
    }

    /// The text of a sort constructor applied to `arguments`, which is what tells sorts apart.
    fn applied_sort(&mut self, name: &str, arguments: &[Sort]) -> Result<Symbol> {
        let mut spelling = String::new();
        write_symbol(&mut spelling, name);
        self.store.applied_sort_name(&spelling, arguments)
    }

    pub(super) fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort> {
        let sort = self.store.array_sort(index, element)?;
        self.store.complete_sorts(self.budget).map(|()| sort)
    }
}
