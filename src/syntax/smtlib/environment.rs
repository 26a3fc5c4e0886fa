//! What each name stands for.

use std::sync::Arc;

use super::abstract_value::AbstractValue;
use crate::term::{Family, Ids, Sort, Symbol, Term, Value};

pub enum Binding {
    /// A declared constant or a bound variable.
    Variable(Term),
    /// The name of a `let`, or of a definition without parameters.
    Value(Value),
    /// A term that a script has `:named`.
    Named(Value),
    /// An uninterpreted function.
    Function { parameters: Arc<[Sort]>, result: Sort },
    /// A definition with parameters.
    Macro { parameters: Arc<[Term]>, body: Value },
    /// The constructor at `place` in a datatype's declaration.
    Constructor { family: Family, place: usize },
    /// The selector of a `field` of such a constructor.
    Selector { family: Family, place: usize, field: usize },
}

pub(super) enum SortBinding {
    /// A sort or sort constructor from `declare-sort`.
    Declared {
        arity: usize,
    },
    Datatype(Family),
    /// A `define-sort` without parameters, or a parameter of one.
    Alias(Sort),
    /// A `define-sort` with parameters. Its body is read again at each use.
    Template {
        parameters: Vec<Symbol>,
        body: String,
    },
}

/// A stack of bindings, in which a newer one hides an older one of the same name.
pub struct Scopes<T> {
    /// For each symbol, one more than the place in `entries` of its newest binding, or 0.
    newest: Vec<u32>,
    entries: Vec<Entry<T>>,
}

struct Entry<T> {
    symbol: Symbol,
    hidden: u32,
    binding: T,
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Self { newest: Vec::new(), entries: Vec::new() }
    }
}

impl<T> Scopes<T> {
    #[inline]
    pub fn get(&self, symbol: Symbol) -> Option<&T> {
        let place = self.newest.get(symbol.index())?.checked_sub(1)?;
        Some(&self.entries[place as usize].binding)
    }

    pub fn bind(&mut self, symbol: Symbol, binding: T) {
        if self.newest.len() <= symbol.index() {
            self.newest.resize(2 * symbol.index() + 16, 0);
        }
        let hidden = std::mem::replace(&mut self.newest[symbol.index()], self.entries.len() as u32 + 1);
        self.entries.push(Entry { symbol, hidden, binding });
    }

    /// Binds `symbol`, unless it is bound.
    pub(super) fn bind_once(&mut self, symbol: Symbol, binding: T) {
        if self.get(symbol).is_none() {
            self.bind(symbol, binding);
        }
    }

    /// Whether `symbol` was bound since the stack had `height`.
    pub(super) fn is_bound_since(&self, symbol: Symbol, height: usize) -> bool {
        self.newest.get(symbol.index()).is_some_and(|&place| place as usize > height)
    }

    /// Every binding, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &T)> {
        self.since(0)
    }

    /// The bindings made since the stack had `height`.
    pub(super) fn since(&self, height: usize) -> impl Iterator<Item = (Symbol, &T)> {
        self.entries[height..].iter().map(|entry| (entry.symbol, &entry.binding))
    }

    pub(super) fn height(&self) -> usize {
        self.entries.len()
    }

    fn shrink(&mut self) {
        self.newest.truncate(self.newest.iter().rposition(|&place| place > 0).map_or(0, |last| last + 1));
        self.newest.shrink_to_fit();
        self.entries.shrink_to_fit();
    }

    pub(super) fn truncate(&mut self, height: usize) {
        for entry in self.entries.drain(height..).rev() {
            self.newest[entry.symbol.index()] = entry.hidden;
        }
    }
}

/// The names in force. It refers into a store, and is rolled back together with it.
#[derive(Default)]
pub struct Environment {
    /// Declarations and definitions, and the symbols that the host dialect has met.
    pub globals: Scopes<Binding>,
    /// The binders around the expression being read.
    pub(super) locals: Scopes<Binding>,
    pub(super) sorts: Scopes<SortBinding>,
    /// The values of a model that terms have mentioned.
    pub abstract_values: Scopes<AbstractValue>,
    /// The names that were written as `x'`, without bars. Results spell them so.
    pub(super) primed: Scopes<()>,
    /// The arrays and functions that were read as `a[i]`. Results spell their reads so.
    pub(super) bracketed: Scopes<()>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct EnvironmentMark {
    pub(super) globals: usize,
    pub(super) sorts: usize,
    pub(super) abstract_values: usize,
    primed: usize,
    bracketed: usize,
}

impl Environment {
    #[inline]
    pub fn get(&self, symbol: Symbol) -> Option<&Binding> {
        self.locals.get(symbol).or_else(|| self.globals.get(symbol))
    }

    pub fn mark(&self) -> EnvironmentMark {
        EnvironmentMark {
            globals: self.globals.height(),
            sorts: self.sorts.height(),
            abstract_values: self.abstract_values.height(),
            primed: self.primed.height(),
            bracketed: self.bracketed.height(),
        }
    }

    /// Forgets the names bound since `mark`, and any binders that an error left open.
    pub fn rollback(&mut self, mark: EnvironmentMark) {
        self.locals.truncate(0);
        self.globals.truncate(mark.globals);
        self.sorts.truncate(mark.sorts);
        self.abstract_values.truncate(mark.abstract_values);
        self.primed.truncate(mark.primed);
        self.bracketed.truncate(mark.bracketed);
    }

    /// Whether the constant or function `symbol` was bound since `mark`.
    pub fn is_bound_since(&self, symbol: Symbol, mark: EnvironmentMark) -> bool {
        self.globals.is_bound_since(symbol, mark.globals)
    }

    /// Passes over the terms and formulas that names stand for, while no binder is open.
    pub fn visit_ids(&mut self, ids: &mut impl Ids) {
        for entry in &mut self.globals.entries {
            match &mut entry.binding {
                Binding::Variable(term) => *term = ids.term(*term),
                Binding::Value(value) | Binding::Named(value) => *value = ids.value(value),
                Binding::Function { .. } | Binding::Constructor { .. } | Binding::Selector { .. } => {}
                Binding::Macro { parameters, body } => {
                    (*parameters, *body) = (parameters.iter().map(|&term| ids.term(term)).collect(), ids.value(body));
                }
            }
        }
        self.abstract_values.entries.iter_mut().for_each(|entry| entry.binding.visit_ids(ids));
    }

    /// Frees the room that rollbacks have left empty.
    pub fn shrink(&mut self) {
        self.globals.shrink();
        self.locals.shrink();
        self.sorts.shrink();
        self.abstract_values.shrink();
        self.primed.shrink();
        self.bracketed.shrink();
    }
}
