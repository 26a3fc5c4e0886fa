//! Which undeclared symbols are Real: those that are compared or summed with a Real, directly or through others.
//!
//! They are first taken for integers. If one has to be widened, the text is read again to see which belong together,
//! and once more with their sorts. A text without reals is read once, and nothing is noted.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Function, Linear, Store, Symbol, Term, TermKind, Value};

/// Something whose sort is guessed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    /// A constant, the result of a function, or the elements of an array.
    Symbol(Symbol),
    Parameter(Symbol, usize),
    Choice(Term),
}

#[derive(Default)]
pub struct RealGuesses {
    /// The symbols that this reading has met without a declaration.
    undeclared: FxHashSet<Symbol>,
    /// Whether this reading takes notes.
    is_noting: bool,
    /// Whether an Int term or parameter has met a Real.
    has_widened: bool,
    neighbours: FxHashMap<Subject, Vec<Subject>>,
    widened: Vec<Subject>,
    /// What stands where only an Int may.
    integers: FxHashSet<Subject>,
    /// What earlier readings have shown to be Real.
    reals: FxHashSet<Subject>,
}

impl RealGuesses {
    /// Notes that `symbol` is not declared, and tells whether it is Real.
    pub fn meet_undeclared(&mut self, symbol: Symbol) -> bool {
        self.undeclared.insert(symbol);
        self.reals.contains(&Subject::Symbol(symbol))
    }

    pub fn is_undeclared(&self, symbol: Symbol) -> bool {
        self.undeclared.contains(&symbol)
    }

    /// Whether the parameter at `place` of the undeclared `function` is Real.
    pub fn takes_real(&self, function: Symbol, place: usize) -> bool {
        self.reals.contains(&Subject::Parameter(function, place))
    }

    fn subject(&self, store: &Store, mut term: Term) -> Option<Subject> {
        let symbol = loop {
            match store.kind(term) {
                TermKind::Apply(Function::Declared(function), _) => break *function,
                TermKind::Apply(Function::Select | Function::Store, arguments) => term = arguments[0].as_element()?,
                TermKind::Variable(name) => break (*name)?,
                TermKind::Ite(..) => return Some(Subject::Choice(term)),
                TermKind::Apply(..) | TermKind::Div(..) | TermKind::Floor(_) => return None,
            }
        };
        self.is_undeclared(symbol).then_some(Subject::Symbol(symbol))
    }

    fn subjects(&self, store: &Store, terms: impl Iterator<Item = Term>) -> Vec<Subject> {
        terms.filter_map(|term| self.subject(store, term)).collect()
    }

    fn join(&mut self, subjects: &[Subject]) {
        for pair in subjects.windows(2) {
            self.neighbours.entry(pair[0]).or_default().push(pair[1]);
            self.neighbours.entry(pair[1]).or_default().push(pair[0]);
        }
    }

    /// Notes that the Int `terms` are compared or summed with one another.
    #[inline]
    pub fn link(&mut self, store: &Store, terms: impl Iterator<Item = Term>) {
        if self.is_noting {
            self.join(&self.subjects(store, terms));
        }
    }

    /// Notes that `value`, if it is an `ite` of integers, has the sort of its branches.
    pub fn choice(&mut self, store: &Store, value: &Value) {
        if self.is_noting
            && let Value::Int(sum) = value
            && let Some(choice) = sum.as_term()
            && let TermKind::Ite(_, branches) = store.kind(choice)
        {
            self.link(store, branches.iter().filter_map(Value::sum).flat_map(Linear::terms).chain([choice]));
        }
    }

    /// Notes that `value` is the argument at `place` of the undeclared `function`.
    pub fn argument(&mut self, store: &Store, function: Symbol, place: usize, value: &Value) {
        let parameter = Subject::Parameter(function, place);
        match value {
            Value::Int(sum) if self.is_noting => {
                self.join(&[self.subjects(store, sum.terms()), vec![parameter]].concat())
            }
            Value::Real(_) if self.is_noting => self.widened.push(parameter),
            Value::Real(_) => self.has_widened = true,
            _ => {}
        }
    }

    /// Notes that `sum` stands where a Real belongs.
    pub fn widen(&mut self, store: &Store, sum: &Linear) {
        self.has_widened |= !sum.is_constant();
        if self.is_noting {
            self.widened.extend(self.subjects(store, sum.terms()));
        }
    }

    /// Notes that `value` stands where only an Int may.
    #[inline]
    pub fn keep_integer(&mut self, store: &Store, value: &Value) {
        if let (true, Value::Int(sum)) = (self.is_noting, value) {
            self.integers.extend(self.subjects(store, sum.terms()));
        }
    }

    /// Whether the text must be read again. If so, the next reading knows better.
    pub fn revise(&mut self) -> bool {
        let starts_noting = !self.is_noting && self.has_widened && !self.undeclared.is_empty();
        let (mut seen, mut has_learned) = (std::mem::take(&mut self.integers), false);
        while let Some(subject) = self.widened.pop() {
            if seen.insert(subject) {
                has_learned |= !matches!(subject, Subject::Choice(_)) && self.reals.insert(subject);
                self.widened.extend(self.neighbours.remove(&subject).unwrap_or_default());
            }
        }
        self.is_noting |= starts_noting;
        self.neighbours.clear();
        self.undeclared.clear();
        starts_noting || has_learned
    }
}
