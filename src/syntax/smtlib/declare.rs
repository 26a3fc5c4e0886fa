//! The commands that declare or define a name.

use super::advice::{advised, instead_of};
use super::operator::Operator;
use super::{Binding, Elaborator, Expr};
use crate::error::{Error, Result, excerpt};
use crate::term::{Sort, Symbol};

impl Elaborator<'_> {
    /// Runs a command that starts with `declare-` or `define-`.
    pub fn declaration(&mut self, command: Expr<'_>) -> Result<()> {
        match command.head().unwrap_or_default() {
            "declare-const" => {
                let [name, sort] = command.operands("(declare-const name sort)")?;
                let sort = self.sort(sort)?;
                self.declare(name, &[], sort)
            }
            "declare-fun" => {
                let [name, parameters, result] = command.operands("(declare-fun name (sort ...) sort)")?;
                let parameters = parameters.expect_list("sorts")?.map(|sort| self.sort(sort));
                let (parameters, result) = (parameters.collect::<Result<Vec<_>>>()?, self.sort(result)?);
                self.declare(name, &parameters, result)
            }
            "define-fun" => {
                let [name, parameters, result, body] =
                    command.operands("(define-fun name ((name sort) ...) sort term)")?;
                let result = self.sort(result)?;
                self.define(name, Some(parameters), result, body)
            }
            "define-const" => {
                let [name, sort, body] = command.operands("(define-const name sort term)")?;
                let sort = self.sort(sort)?;
                self.define(name, None, sort, body)
            }
            "declare-sort" => {
                const SHAPE: &str = "(declare-sort name arity)";
                let name = command.elements().nth(1).ok_or_else(|| command.expected(SHAPE))?;
                self.declare_sort(name, command.optional_count(2, SHAPE)?.unwrap_or(0))
            }
            "declare-datatype" | "declare-datatypes" => self.declare_datatypes(command),
            "define-sort" => {
                let [name, parameters, body] = command.operands("(define-sort name (name ...) sort)")?;
                self.define_sort(name, parameters, body)
            }
            name => {
                let message = advised(format!("unsupported command {}", excerpt(name)), instead_of(command));
                Err(Error::Unsupported(command.cause(message)))
            }
        }
    }

    /// `(declare-fun name parameters result)`
    fn declare(&mut self, name: Expr<'_>, parameters: &[Sort], result: Sort) -> Result<()> {
        let symbol = self.new_name(name)?;
        let binding = match parameters {
            [] => Binding::Variable(self.store.variable(Some(symbol), result)),
            _ => Binding::Function { parameters: parameters.into(), result },
        };
        self.environment.globals.bind(symbol, binding);
        Ok(())
    }

    /// `(define-fun name parameters result body)`, or `define-const`, which has no parameters.
    fn define(&mut self, name: Expr<'_>, parameters: Option<Expr<'_>>, result: Sort, body: Expr<'_>) -> Result<()> {
        let height = self.environment.locals.height();
        let parameters = parameters.map(|list| self.bind_variables(list)).transpose()?.unwrap_or_default();
        let body = self.of_sort(body, result)?;
        self.environment.locals.truncate(height);
        let binding = match parameters[..] {
            [] => Binding::Value(body),
            _ => Binding::Macro { parameters: parameters.into(), body },
        };
        let symbol = self.new_name(name)?;
        self.environment.globals.bind(symbol, binding);
        Ok(())
    }

    /// The symbol `name`, which must be free for a declaration.
    pub(super) fn new_name(&mut self, name: Expr<'_>) -> Result<Symbol> {
        let text = name.expect_name()?;
        let symbol = self.symbol_of(name)?;
        let built_in = matches!(text, "true" | "false") || Operator::reserved(text).is_some();
        if built_in || self.environment.globals.get(symbol).is_some() {
            let how = if built_in { "built in" } else { "already declared" };
            return Err(Error::Sort(name.cause(format!("{} is {how}", name.excerpt()))));
        }
        Ok(symbol)
    }
}
