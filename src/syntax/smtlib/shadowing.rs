//! Names for bound variables that hide nothing when they are printed.
//!
//! The store tells variables apart by id. After a substitution, a quantifier's `x` may have another `x` in its body.

use rustc_hash::FxHashSet;

use super::write_symbol;
use crate::term::{Function, Item, Node, Store, Symbol, TermKind, Value};

/// The names that are in use at the place being printed.
#[derive(Default)]
pub(super) struct Visible {
    names: FxHashSet<Symbol>,
    renamed: usize,
}

impl Visible {
    /// The functions and the free variables of `value`, if it has a quantifier.
    pub fn around(store: &Store, value: &Value) -> Self {
        if !store.is_quantified(value) {
            return Self::default();
        }
        let (mut roots, mut bound, mut names) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        value.for_each_item(|item| roots.push(item));
        // A quantifier comes before its variables.
        for item in store.postorder(roots).into_iter().rev() {
            match item {
                Item::Formula(formula) => {
                    if let Node::Exists(variables, _) = store.node(formula) {
                        bound.extend(variables.iter().copied());
                    }
                }
                Item::Term(term) => match *store.kind(term) {
                    TermKind::Variable(Some(name)) if !bound.contains(&term) => _ = names.insert(name),
                    TermKind::Apply(function, _) => names.extend(match function {
                        Function::Declared(name) => Some(name),
                        Function::Construct(constructor) => Some(store.constructor_name(constructor)),
                        Function::Field(selector) => Some(store.selector_name(selector)),
                        _ => None,
                    }),
                    _ => {}
                },
            }
        }
        Self { names, renamed: 0 }
    }

    /// Enters the scope of a variable called `name`. If that is in use, returns another name for it.
    pub fn enter(&mut self, store: &Store, name: Symbol) -> Option<String> {
        if self.names.insert(name) {
            return None;
        }
        loop {
            self.renamed += 1;
            let other = format!("{}!{}", store.name(name), self.renamed);
            if store.find_symbol(&other).is_none() {
                let mut written = String::new();
                write_symbol(&mut written, &other);
                return Some(written);
            }
        }
    }

    /// Leaves the scope of a variable that has kept its `name`.
    pub fn leave(&mut self, name: Symbol) {
        self.names.remove(&name);
    }
}
