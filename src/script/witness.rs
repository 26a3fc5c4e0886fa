//! The witness of a query, as terms and as text.

use rustc_hash::FxHashMap;

use super::{Query, Request, Session, Task};
use crate::budget::{Budget, check_length};
use crate::error::{Cause, Error, Result, excerpt};
use crate::projection::Binding;
use crate::qe;
use crate::syntax::smtlib::{Expr, Style, write_symbol};
use crate::term::{Formula, Function, Item, Node, Term, TermKind, Value};

impl Session {
    /// The witness for `request`, as `((x t1) (y t2))`.
    pub fn witness_in_text(&mut self, request: Request, budget: &Budget) -> Result<String> {
        self.query(Task::Eliminate, request, budget, |query| query.print_witness())
    }

    /// `(get-qe-witness (exists ...))`
    pub(super) fn get_qe_witness(&mut self, command: Expr<'_>, budget: &Budget) -> Result<String> {
        let [formula] = command.operands("(get-qe-witness (exists ...))")?;
        self.query(Task::Eliminate, Request::of_command(command)?, budget, |query| {
            if query.outer_block().0.is_empty() {
                return Err(formula.expected("(exists ...)"));
            }
            query.print_witness()
        })
    }
}

impl Query<'_> {
    /// The variables that the request names, or else those of its outermost `exists`; and what they are bound in.
    fn outer_block(&self) -> (Vec<Term>, Formula) {
        match self.store.node(self.formula) {
            Node::Exists(variables, body)
                if !self.formula.is_negated() && (self.unknown_names.is_empty() || !self.bound.is_empty()) =>
            {
                (variables.to_vec(), *body)
            }
            // A quantifier around a constant is not stored.
            _ => (self.bound.clone(), self.formula),
        }
    }

    /// A value for each variable of the outer block that mentions only those before it.
    pub fn witness(&mut self) -> Result<Vec<Binding>> {
        let (variables, body) = self.outer_block();
        match qe::witness(self.store, &variables, body, self.budget)? {
            Some(bindings) => Ok(bindings),
            // A plain elimination names the term that is to blame.
            None => self.eliminate().and(Err(qe::no_witness())),
        }
    }

    /// [`Self::witness`], as `((x t1) (y t2))`. A name that stands for nothing is an Int, and gets 0.
    pub fn print_witness(&mut self) -> Result<String> {
        let (bindings, mut text) = (self.witness()?, String::from("("));
        self.check_shadowing(&bindings)?;
        let separator = |text: &str| if text.len() == 1 { "(" } else { " (" };
        for (variable, value) in &bindings {
            let name = self.printer(Style::Compact).print(&Value::Element(*variable))?;
            text.extend([separator(&text), &name, " ", &self.printer(Style::Compact).print(value)?, ")"]);
            check_length("result", text.len())?;
        }
        for name in &self.unknown_names {
            self.budget.copy(name.len())?;
            text.push_str(separator(&text));
            write_symbol(&mut text, name);
            text.push_str(" 0)");
        }
        Ok(text + ")")
    }

    /// Fails if a value needs a symbol that a variable before it hides, as one from a definition can be.
    fn check_shadowing(&self, bindings: &[Binding]) -> Result<()> {
        let (store, mut visible) = (&*self.store, FxHashMap::default());
        for (variable, value) in bindings {
            let mut roots = Vec::new();
            value.for_each_item(|item| roots.push(item));
            for item in store.postorder(roots) {
                self.budget.tick()?;
                let Item::Term(term) = item else { continue };
                if let TermKind::Variable(Some(name)) | TermKind::Apply(Function::Declared(name), _) = store.kind(term)
                    && visible.get(name).is_some_and(|&variable| variable != term)
                {
                    let name = excerpt(store.name(*name));
                    let message = format!("cannot write a witness: it needs the {name} that the bound {name} hides");
                    return Err(Error::Unsupported(Cause::new(message)));
                }
            }
            if let TermKind::Variable(Some(name)) = store.kind(*variable) {
                visible.insert(*name, *variable);
            }
        }
        Ok(())
    }
}
