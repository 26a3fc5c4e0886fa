//! The sorts of undeclared symbols, where their first use does not tell.
//!
//! In `(and (= p q) p)`, `p` and `q` are first taken for integers. When one of them turns up as a formula,
//! the guess is revised for all that were equated with it, and the text is read again.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Symbol, Term, Value};

#[derive(Default)]
pub struct Guesses {
    /// The terms that are integers only by default, each with the undeclared symbol behind it, if any.
    open: FxHashMap<Term, Option<Symbol>>,
    /// Pairs of open terms that must have one sort.
    links: Vec<(Term, Term)>,
    wrong: Vec<Term>,
    /// The symbols behind the open terms.
    doubtful: FxHashSet<Symbol>,
    booleans: FxHashSet<Symbol>,
}

impl Guesses {
    pub fn is_boolean(&self, symbol: Symbol) -> bool {
        self.booleans.contains(&symbol)
    }

    /// Notes that `value` is an integer only by default.
    pub fn guess(&mut self, value: &Value, symbol: Option<Symbol>) {
        if let Some(term) = integer_term(value) {
            self.open.entry(term).or_insert(symbol);
            self.doubtful.extend(symbol);
        }
    }

    /// Notes that `value` is a read of `symbol`, and so is a guess if the first read was.
    pub fn read_again(&mut self, value: &Value, symbol: Symbol) {
        if self.doubtful.contains(&symbol) {
            self.guess(value, Some(symbol));
        }
    }

    pub fn is_open(&self, value: &Value) -> bool {
        self.open_term(value).is_some()
    }

    fn open_term(&self, value: &Value) -> Option<Term> {
        integer_term(value).filter(|term| self.open.contains_key(term))
    }

    /// Notes that `a` and `b` must have one sort.
    pub fn link(&mut self, a: &Value, b: &Value) {
        if !self.open.is_empty() {
            self.links.extend(integer_term(a).zip(integer_term(b)).filter(|(a, b)| a != b));
        }
    }

    /// Notes that `value` should have been a formula, if it was a guess.
    pub fn retract(&mut self, value: &Value) -> bool {
        self.open_term(value).map(|term| self.wrong.push(term)).is_some()
    }

    /// Whether the text must be read again. If so, the next reading knows better.
    pub fn revise(&mut self) -> bool {
        if self.wrong.is_empty() {
            return false;
        }
        let mut neighbours = FxHashMap::<Term, Vec<Term>>::default();
        for (a, b) in self.links.drain(..) {
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
        while let Some(term) = self.wrong.pop() {
            if let Some(symbol) = self.open.remove(&term) {
                self.booleans.extend(symbol);
                self.wrong.extend(neighbours.remove(&term).unwrap_or_default());
            }
        }
        self.open.clear();
        self.doubtful.clear();
        true
    }
}

fn integer_term(value: &Value) -> Option<Term> {
    match value {
        Value::Int(sum) => sum.as_term(),
        _ => None,
    }
}
