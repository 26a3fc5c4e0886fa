//! Quantifier elimination, from text to text.

use super::Session;
use crate::budget::Budget;
use crate::error::Result;
use crate::qe;
use crate::syntax::smtlib::{Dialect, Expr, Printer};

impl Session {
    /// `(get-qe formula)`
    pub(super) fn get_qe(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        let [formula] = command.operands("(get-qe formula)")?;
        self.transiently(|session| {
            let formula = session.elaborator(Dialect::Script, budget).read_formula(formula)?;
            let result = qe::eliminate(&mut session.store, formula, budget)?;
            Printer::new(&session.store, session.options.style, budget).print_formula(result)
        })
    }
}
