//! Applying an operator or a symbol to terms that are already in the store.
//!
//! The application is read as a list whose operands are [`Kind::Given`], so it means just what its text would.

use std::ops::Range;

use super::operator::Operator;
use super::{Elaborator, Expr, Kind, Printer, Reader, Style};
use crate::error::{Error, Result, excerpt};
use crate::term::Value;

/// Whether `head` is an operator whose result has no part but its operands.
pub fn is_operator(head: &str) -> bool {
    Operator::reserved(head).is_some()
}

impl<'a> Elaborator<'a> {
    /// `(head operands...)`. Without operands, a `head` that is no operator is a term of its own.
    pub fn apply(&mut self, head: &str, operands: &'a [Value]) -> Result<Value> {
        self.operands = operands;
        let mut reader = Reader::new(head)?;
        let expr = match operands {
            [] if !is_operator(head) => reader.read_only(self.budget),
            _ => reader.read_application(0..head.len(), operands.iter().map(|_| 0..0), self.budget),
        };
        let outcome = match expr.map(|expr| self.value(expr, None)) {
            Ok(Err(Error::Syntax(_) | Error::Sort(_) | Error::Unsupported(_)))
                if is_operator(head) || !operands.is_empty() =>
            {
                self.apply_in_words(head)
            }
            outcome => outcome.and_then(|value| value),
        };
        // A position would be one in text that the caller has never seen.
        outcome.map_err(|error| error.relocate(|_| None))
    }

    /// The same application, with some text for each operand, so that its error can quote them.
    #[cold]
    fn apply_in_words(&mut self, head: &str) -> Result<Value> {
        let (mut text, mut places) = (format!("({head}"), Vec::<Range<usize>>::new());
        for operand in self.operands {
            let printed =
                Printer::new(self.store, Style::Compact, self.budget).spelling_as(self.environment).print(operand);
            text.push(' ');
            let start = text.len();
            text.push_str(&excerpt(printed.as_deref().unwrap_or("...")));
            places.push(start..text.len());
        }
        text.push(')');
        self.value(Reader::new(&text)?.read_application(1..head.len() + 1, places.into_iter(), self.budget)?, None)
    }

    /// The operand that `expr` stands for.
    pub(super) fn given(&self, expr: Expr<'_>) -> Value {
        debug_assert_eq!(expr.kind(), Kind::Given);
        self.operands[self.operands.len() - (expr.tree.entries.len() - expr.index as usize)].clone()
    }
}
