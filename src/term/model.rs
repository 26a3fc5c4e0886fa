//! Interpretations, and the value of anything in one.
//!
//! Every value is an integer: false and true are 0 and 1, and the elements of a declared sort are numbered.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Formula, Linear, Node, Store, Sum, Symbol, Term, TermKind, Value};
use crate::budget::deep;
use crate::num::Int;

/// A value for every variable and a table for every function. Whatever is not set is 0.
#[derive(Clone, Debug, Default)]
pub struct Model {
    variables: Vec<Int>,
    pub functions: FxHashMap<Symbol, FxHashMap<Vec<Int>, Int>>,
}

impl Model {
    pub fn set(&mut self, variable: Term, value: Int) {
        if self.variables.len() <= variable.index() {
            self.variables.resize(variable.index() + 1, Int::ZERO);
        }
        self.variables[variable.index()] = value;
    }

    #[inline]
    pub fn get(&self, variable: Term) -> Int {
        self.variables.get(variable.index()).cloned().unwrap_or_default()
    }
}

/// Evaluates quantifier-free formulas in a model, each shared part once.
pub struct Evaluator {
    model: Model,
    formulas: Vec<Option<bool>>,
    terms: FxHashMap<Term, Int>,
}

impl Evaluator {
    pub fn new(model: Model) -> Self {
        Self { model, formulas: Vec::new(), terms: FxHashMap::default() }
    }

    /// Gives a value to a variable that nothing evaluated so far mentions.
    pub fn extend(&mut self, variable: Term, value: Int) {
        self.model.set(variable, value);
    }

    pub fn holds(&mut self, store: &Store, formula: Formula) -> bool {
        if self.formulas.len() <= formula.index() {
            self.formulas.resize(store.node_count(), None);
        }
        let value = self.formulas[formula.index()].unwrap_or_else(|| deep(|| self.node(store, store.node(formula))));
        self.formulas[formula.index()] = Some(value);
        value != formula.is_negated()
    }

    fn node(&mut self, store: &Store, node: &Node) -> bool {
        match node {
            Node::True => true,
            Node::Bool(term) => !self.term(store, *term).is_zero(),
            Node::AtMost(sum, bound) => self.sum(store, *sum) <= *bound,
            Node::Equals(sum, value) => self.sum(store, *sum) == *value,
            Node::Congruent { sum, residue, modulus } => self.sum(store, *sum).rem_euclid(modulus) == *residue,
            Node::Same(a, b) => self.term(store, *a) == self.term(store, *b),
            Node::And(parts) => parts.iter().all(|&part| self.holds(store, part)),
            Node::Iff(a, b) => self.holds(store, *a) == self.holds(store, *b),
            Node::Ite(condition, then, otherwise) => {
                let branch = if self.holds(store, *condition) { then } else { otherwise };
                self.holds(store, *branch)
            }
            Node::Exists(..) => unreachable!("quantifiers are eliminated before a formula is evaluated"),
        }
    }

    pub fn sum(&mut self, store: &Store, sum: Sum) -> Int {
        store.monomials(sum).iter().fold(Int::ZERO, |total, (term, factor)| total + factor * self.term(store, *term))
    }

    pub fn linear(&mut self, store: &Store, sum: &Linear) -> Int {
        sum.evaluate(|term| self.term(store, term))
    }

    pub fn value(&mut self, store: &Store, value: &Value) -> Int {
        match value {
            Value::Bool(formula) => i64::from(self.holds(store, *formula)).into(),
            Value::Int(sum) => self.linear(store, sum),
            Value::Element(term) => self.term(store, *term),
        }
    }

    #[inline]
    pub fn term(&mut self, store: &Store, term: Term) -> Int {
        if store.is_variable(term) { self.model.get(term) } else { self.compound(store, term) }
    }

    fn compound(&mut self, store: &Store, term: Term) -> Int {
        if let Some(known) = self.terms.get(&term) {
            return known.clone();
        }
        let value = deep(|| match store.kind(term) {
            TermKind::Variable(_) => self.model.get(term),
            TermKind::Apply(_, values) if store.as_distinct(term).is_some() => {
                let mut seen = FxHashSet::default();
                i64::from(values.iter().all(|value| seen.insert(self.value(store, value)))).into()
            }
            TermKind::Apply(function, arguments) => {
                let point: Vec<_> = arguments.iter().map(|argument| self.value(store, argument)).collect();
                self.model.functions.get(function).and_then(|table| table.get(&point)).cloned().unwrap_or_default()
            }
            TermKind::Div(dividend, divisor) => self.linear(store, dividend).div_euclid(divisor),
            TermKind::Ite(condition, branches) => {
                let branch = usize::from(!self.holds(store, *condition));
                self.value(store, &branches[branch])
            }
        });
        self.terms.insert(term, value.clone());
        value
    }
}
