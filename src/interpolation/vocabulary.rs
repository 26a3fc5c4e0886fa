//! Which symbols the two sides share.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Function, Item, Store, Symbol, Term, TermKind};

/// A variable or an uninterpreted function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Variable(Term),
    Function(Symbol),
}

fn name(store: &Store, item: Item) -> Option<Name> {
    let Item::Term(term) = item else { return None };
    match *store.kind(term) {
        TermKind::Variable(_) => Some(Name::Variable(term)),
        TermKind::Apply(Function::Declared(function), _) => Some(Name::Function(function)),
        _ => None,
    }
}

pub struct Vocabulary {
    shared: FxHashSet<Name>,
    /// The variables of each side that the other lacks.
    pub locals: [Vec<Term>; 2],
}

impl Vocabulary {
    /// `items` has all the parts of each side.
    pub fn new(store: &Store, items: &[Vec<Item>; 2]) -> Self {
        let names = |side: usize| items[side].iter().filter_map(|&item| name(store, item));
        let first: FxHashSet<_> = names(0).collect();
        let shared: FxHashSet<_> = names(1).filter(|name| first.contains(name)).collect();
        let locals = [0, 1].map(|side| {
            let locals = names(side).filter_map(|name| match name {
                Name::Variable(variable) if !shared.contains(&name) => Some(variable),
                _ => None,
            });
            locals.collect()
        });
        Self { shared, locals }
    }

    /// Whether `item` is itself a variable that is not shared, or applies such a function.
    pub fn is_local(&self, store: &Store, item: Item) -> bool {
        name(store, item).is_some_and(|name| !self.shared.contains(&name))
    }

    /// Whether `formula` has only shared symbols.
    pub fn is_shared(&self, store: &Store, formula: Formula) -> bool {
        !store.postorder([formula]).into_iter().any(|item| self.is_local(store, item))
    }

    /// The atoms among `items` that have only shared symbols, and the other such formulas that are not inside one.
    /// Children come before their parents in `items`.
    pub fn shared_parts(&self, store: &Store, items: &[Item], budget: &Budget) -> Result<[Vec<Formula>; 2]> {
        let (mut mixed, mut atoms, mut compounds) = (FxHashSet::default(), Vec::new(), Vec::new());
        for &item in items {
            budget.tick()?;
            let mut is_mixed = self.is_local(store, item);
            store.for_each_child(item, |child| is_mixed |= mixed.contains(&child));
            match item {
                _ if is_mixed => {
                    mixed.insert(item);
                    store.for_each_child(item, |child| match child {
                        Item::Formula(part) if !store.is_literal(part) && !mixed.contains(&child) => {
                            compounds.push(part);
                        }
                        _ => {}
                    });
                }
                Item::Formula(atom) if store.is_literal(atom) => atoms.push(atom),
                _ => {}
            }
        }
        Ok([atoms, compounds])
    }
}
