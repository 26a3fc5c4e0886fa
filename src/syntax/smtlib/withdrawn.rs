//! Which terms lose a symbol when declarations are withdrawn.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binding, Environment, EnvironmentMark, sort_name, write_symbol};
use crate::term::{Function, Item, Node, Sort, Store, Symbol, Term, Value};

/// The constants, functions and sorts that a rollback is about to remove.
#[derive(Default)]
pub struct Withdrawn {
    variables: FxHashSet<Term>,
    functions: FxHashSet<Symbol>,
    /// The names of the sorts, as the name of a compound sort has them.
    sorts: Vec<String>,
    is_sort_affected: FxHashMap<Sort, bool>,
}

impl Environment {
    /// What a rollback to `mark` removes, unless that is only definitions, which no term mentions.
    pub fn withdrawn_by(&self, store: &Store, mark: EnvironmentMark) -> Option<Withdrawn> {
        let mut withdrawn = Withdrawn::default();
        for (symbol, binding) in self.globals.since(mark.globals) {
            match binding {
                Binding::Variable(variable) => withdrawn.variables.insert(*variable),
                Binding::Function { .. } => withdrawn.functions.insert(symbol),
                _ => false,
            };
        }
        withdrawn.variables.extend(self.abstract_values.since(mark.abstract_values).map(|(_, value)| value.constant));
        for (symbol, _) in self.sorts.since(mark.sorts) {
            let mut name = String::new();
            write_symbol(&mut name, store.name(symbol));
            withdrawn.sorts.push(name);
        }
        let is_empty = withdrawn.variables.is_empty() && withdrawn.functions.is_empty() && withdrawn.sorts.is_empty();
        (!is_empty).then_some(withdrawn)
    }
}

impl Withdrawn {
    /// For each of `values`, whether it mentions something that is withdrawn.
    pub fn affects(mut self, store: &Store, values: &[&Value]) -> Vec<bool> {
        let (mut roots, mut affected) = (Vec::new(), FxHashSet::default());
        values.iter().for_each(|value| value.for_each_item(|item| roots.push(item)));
        for item in store.postorder(roots) {
            let mut is_affected = self.is_mentioned_by(store, item);
            store.for_each_child(item, |child| is_affected |= affected.contains(&child));
            affected.extend(is_affected.then_some(item));
        }
        let has_affected_part = |value: &&Value| {
            let mut found = false;
            value.for_each_item(|item| found |= affected.contains(&item));
            found
        };
        values.iter().map(has_affected_part).collect()
    }

    /// Whether `item` itself, apart from its children, mentions something that is withdrawn.
    fn is_mentioned_by(&mut self, store: &Store, item: Item) -> bool {
        match item {
            Item::Term(term) => {
                matches!(store.as_application(term), Some((Function::Declared(f), _)) if self.functions.contains(&f))
                    || self.variables.contains(&term)
                    || self.is_part_of(store, store.sort(term))
            }
            Item::Formula(formula) => match store.node(formula) {
                Node::Exists(variables, _) => variables.iter().any(|&bound| self.is_part_of(store, store.sort(bound))),
                _ => false,
            },
        }
    }

    /// Whether a withdrawn sort is `sort`, or a part of it.
    fn is_part_of(&mut self, store: &Store, sort: Sort) -> bool {
        let text = sort_name(store, sort);
        let is_in_text = |name: &String| {
            text.match_indices(name).any(|(at, _)| {
                let (before, after) = (&text[..at], &text[at + name.len()..]);
                (before.is_empty() || before.ends_with(['(', ' ']))
                    && (after.is_empty() || after.starts_with([')', ' ']))
            })
        };
        !self.sorts.is_empty()
            && *self.is_sort_affected.entry(sort).or_insert_with(|| self.sorts.iter().any(is_in_text))
    }
}
