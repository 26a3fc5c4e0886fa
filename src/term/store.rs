//! The arenas.
//!
//! Invariants: equal content has one id, variables excepted; whatever an entry refers to was created
//! before it. So [`Store::rollback`] can drop everything since a [`Mark`] and leave the rest whole.

mod compact;

use std::sync::Arc;

use super::intern::Index;
use super::sort::{Sorts, SortsMark};
use super::{Formula, Function, Item, Linear, Monomial, Node, Sort, Sum, Symbol, Term, TermKind, Value};
use crate::num::Int;
pub use compact::{Ids, Renumbering, Tracer};

/// What a term or a formula has anywhere inside it.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// For each variable, its [`Summary::bit`].
    pub variables: u64,
    quantifier: bool,
    application: bool,
    /// An application with arguments.
    function: bool,
    ite_term: bool,
    /// A `div` or a `to_int`.
    division: bool,
    real: bool,
    array: bool,
}

impl Summary {
    pub fn bit(variable: Term) -> u64 {
        1 << (variable.0 % 64)
    }

    /// What a term has by its `sort` alone.
    fn of_sort(sort: Sort) -> Self {
        Self { real: sort == Sort::Real, array: matches!(sort, Sort::Array(_)), ..Self::default() }
    }

    fn absorb(&mut self, other: Self) {
        self.variables |= other.variables;
        self.quantifier |= other.quantifier;
        self.application |= other.application;
        self.function |= other.function;
        self.ite_term |= other.ite_term;
        self.division |= other.division;
        self.real |= other.real;
        self.array |= other.array;
    }
}

struct TermEntry {
    kind: TermKind,
    sort: Sort,
    summary: Summary,
}

struct NodeEntry {
    node: Node,
    summary: Summary,
}

/// The size of a store at some moment. A later mark is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    symbols: usize,
    terms: usize,
    sums: usize,
    nodes: usize,
    sorts: SortsMark,
}

impl Mark {
    /// Whether `term` was made before it.
    pub fn has(self, term: Term) -> bool {
        term.index() < self.terms
    }
}

/// All the symbols, terms and formulas of one context.
pub struct Store {
    /// Symbol `i` is `names[name_ends[i]..name_ends[i + 1]]`.
    names: String,
    name_ends: Vec<usize>,
    name_index: Index,
    terms: Vec<TermEntry>,
    term_index: Index,
    /// Sum `i` is `monomials[sum_ends[i]..sum_ends[i + 1]]`.
    monomials: Vec<Monomial>,
    sum_ends: Vec<usize>,
    sum_index: Index,
    nodes: Vec<NodeEntry>,
    node_index: Index,
    pub(super) sorts: Sorts,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            names: String::new(),
            name_ends: vec![0],
            name_index: Index::default(),
            terms: Vec::new(),
            term_index: Index::default(),
            monomials: Vec::new(),
            sum_ends: vec![0],
            sum_index: Index::default(),
            nodes: vec![NodeEntry { node: Node::True, summary: Summary::default() }],
            node_index: Index::default(),
            sorts: Sorts::default(),
        }
    }
}

impl Store {
    /// Makes room for about so many more symbols, terms and atoms, to save growing step by step.
    pub fn reserve(&mut self, entries: usize) {
        self.names.reserve(16 * entries);
        self.name_ends.reserve(entries);
        self.name_index.reserve(entries);
        self.terms.reserve(entries);
        self.monomials.reserve(2 * entries);
        self.sum_ends.reserve(entries);
        self.sum_index.reserve(entries);
        self.nodes.reserve(2 * entries);
        self.node_index.reserve(2 * entries);
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        let (names, ends) = (self.names.as_bytes(), &self.name_ends);
        let next = ends.len() - 1;
        let id =
            self.name_index.find_or_add(name.as_bytes(), next, |i| names[ends[i]..ends[i + 1]] == *name.as_bytes());
        if id as usize == next {
            self.names.push_str(name);
            self.name_ends.push(self.names.len());
        }
        Symbol(id)
    }

    /// The symbol called `name`, if there is one yet.
    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        self.name_index.find(name.as_bytes(), |i| self.name(Symbol(i as u32)) == name).map(Symbol)
    }

    /// Whether no rollback has taken `symbol` away.
    pub(super) fn has_symbol(&self, symbol: Symbol) -> bool {
        symbol.index() + 1 < self.name_ends.len()
    }

    /// A symbol's name, without quoting bars.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[self.name_ends[symbol.index()]..self.name_ends[symbol.index() + 1]]
    }

    /// A new variable, distinct from every other.
    pub fn variable(&mut self, name: Option<Symbol>, sort: Sort) -> Term {
        let term = Term(self.terms.len() as u32);
        let summary = Summary { variables: Summary::bit(term), ..Summary::of_sort(sort) };
        self.terms.push(TermEntry { kind: TermKind::Variable(name), sort, summary });
        term
    }

    /// A new variable with the name and the sort of `variable`.
    pub fn fresh_copy(&mut self, variable: Term) -> Term {
        let name = if let TermKind::Variable(name) = *self.kind(variable) { name } else { None };
        self.variable(name, self.sort(variable))
    }

    /// The uninterpreted `function` applied to `arguments`, with a result of `sort`.
    pub fn apply(&mut self, function: Symbol, arguments: impl Into<Arc<[Value]>>, sort: Sort) -> Term {
        self.intern_term(TermKind::Apply(Function::Declared(function), arguments.into()), sort)
    }

    /// Any `function` applied to `arguments`, in normal form. The result has `sort`.
    pub fn call(&mut self, function: Function, arguments: Arc<[Value]>, sort: Sort) -> Value {
        let term = match (function, &arguments[..]) {
            (Function::Select, [Value::Element(array), index]) => return self.select(*array, index.clone()),
            (Function::Store, [Value::Element(array), index, value]) => {
                self.write(*array, index.clone(), value.clone())
            }
            (Function::Field(selector), &[Value::Element(term)]) => return self.field(selector, term),
            (Function::Test(constructor), &[Value::Element(term)]) => return Value::Bool(self.test(constructor, term)),
            _ => self.intern_term(TermKind::Apply(function, arguments), sort),
        };
        self.value(term)
    }

    /// The function and the arguments, if `term` is an application.
    #[inline]
    pub fn as_application(&self, term: Term) -> Option<(Function, &[Value])> {
        if let TermKind::Apply(function, arguments) = self.kind(term) { Some((*function, arguments)) } else { None }
    }

    /// `term` as an expression of its sort.
    pub fn value(&mut self, term: Term) -> Value {
        match self.sort(term) {
            Sort::Bool => Value::Bool(self.proposition(term)),
            Sort::Int => Value::Int(term.into()),
            Sort::Real => Value::Real(term.into()),
            Sort::Declared(_) | Sort::Array(_) | Sort::Datatype(_) => Value::Element(term),
        }
    }

    /// The atom that a term of sort Bool is.
    pub fn proposition(&mut self, term: Term) -> Formula {
        self.intern_node(Node::Bool(term))
    }

    #[inline]
    pub fn kind(&self, term: Term) -> &TermKind {
        &self.terms[term.index()].kind
    }

    #[inline]
    pub fn is_variable(&self, term: Term) -> bool {
        matches!(self.kind(term), TermKind::Variable(_))
    }

    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.terms[term.index()].sort
    }

    pub fn sort_of(&self, value: &Value) -> Sort {
        match value {
            Value::Bool(_) => Sort::Bool,
            Value::Int(_) => Sort::Int,
            Value::Real(_) => Sort::Real,
            Value::Element(term) => self.sort(*term),
        }
    }

    #[inline]
    pub fn monomials(&self, sum: Sum) -> &[Monomial] {
        &self.monomials[self.sum_ends[sum.index()]..self.sum_ends[sum.index() + 1]]
    }

    pub fn coefficient(&self, sum: Sum, term: Term) -> Option<&Int> {
        let monomials = self.monomials(sum);
        monomials.binary_search_by_key(&term, |monomial| monomial.0).ok().map(|place| &monomials[place].1)
    }

    /// The monomials of `linear`, which has some, as a sum and its factor.
    pub fn primitive(&mut self, mut linear: Linear) -> (Sum, Int) {
        let (content, negative) = (linear.content(), linear.leads_negative());
        linear.divide(&content);
        let (linear, factor) = if negative { (-linear, -content) } else { (linear, content) };
        (self.intern_sum(linear.monomials()), factor)
    }

    pub fn linear(&self, sum: Sum) -> Linear {
        self.minus(sum, &Int::ZERO)
    }

    /// `sum - value`
    pub fn minus(&self, sum: Sum, value: &Int) -> Linear {
        Linear::from_sorted(self.monomials(sum), -value)
    }

    /// The node of `formula`, whatever its sign.
    #[inline]
    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()].node
    }

    /// Whether `formula` is an atom or a negated atom.
    #[inline]
    pub fn is_literal(&self, formula: Formula) -> bool {
        self.node(formula).is_atom()
    }

    pub fn has_quantifier(&self, item: impl Into<Item>) -> bool {
        self.summary(item.into()).quantifier
    }

    pub fn has_application(&self, item: impl Into<Item>) -> bool {
        self.summary(item.into()).application
    }

    /// Whether `item` has an application that is more than a constructor without fields.
    pub fn has_function(&self, item: impl Into<Item>) -> bool {
        self.summary(item.into()).function
    }

    /// False if `variable` is sure not to be in `item`. It takes constant time.
    #[inline]
    pub fn may_mention(&self, item: impl Into<Item>, variable: Term) -> bool {
        self.summary(item.into()).variables & Summary::bit(variable) != 0
    }

    pub fn has_ite_term(&self, item: impl Into<Item>) -> bool {
        self.summary(item.into()).ite_term
    }

    pub fn has_division(&self, item: impl Into<Item>) -> bool {
        self.summary(item.into()).division
    }

    /// Whether some term in `item` is a Real.
    pub fn has_real(&self, item: impl Into<Item>) -> bool {
        self.summary(item.into()).real
    }

    /// Whether some term in `item` is an array.
    pub fn has_array(&self, item: impl Into<Item>) -> bool {
        self.summary(item.into()).array
    }

    /// Whether every term in `item` is a variable.
    #[inline]
    pub fn has_only_variables(&self, item: impl Into<Item>) -> bool {
        let summary = self.summary(item.into());
        !(summary.application || summary.ite_term || summary.division)
    }

    /// One more than the highest [`Term::index`].
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The terms that were made when there were `count` already.
    pub fn terms_since(&self, count: usize) -> impl Iterator<Item = Term> + use<> {
        (count as u32..self.terms.len() as u32).map(Term)
    }

    /// One more than the highest [`Formula::index`].
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn mark(&self) -> Mark {
        let (symbols, sums) = (self.name_ends.len() - 1, self.sum_ends.len() - 1);
        Mark { symbols, terms: self.terms.len(), sums, nodes: self.nodes.len(), sorts: self.sorts.mark() }
    }

    /// Forgets everything created since `mark`. Its ids will be given out again.
    pub fn rollback(&mut self, mark: Mark) {
        self.sorts.rollback(mark.sorts);
        self.node_index.truncate(mark.nodes, self.nodes.drain(mark.nodes..).map(|entry| entry.node));
        self.term_index.truncate(mark.terms, self.terms.drain(mark.terms..).map(|entry| entry.kind));
        self.sum_index.truncate(mark.sums, pieces(&self.monomials, &self.sum_ends[mark.sums..]));
        self.sum_ends.truncate(mark.sums + 1);
        self.monomials.truncate(self.sum_ends[mark.sums]);
        self.name_index.truncate(mark.symbols, pieces(self.names.as_bytes(), &self.name_ends[mark.symbols..]));
        self.name_ends.truncate(mark.symbols + 1);
        self.names.truncate(self.name_ends[mark.symbols]);
    }

    /// Frees the room that rollbacks have left empty.
    pub fn shrink(&mut self) {
        self.names.shrink_to_fit();
        self.name_ends.shrink_to_fit();
        self.terms.shrink_to_fit();
        self.monomials.shrink_to_fit();
        self.sum_ends.shrink_to_fit();
        self.nodes.shrink_to_fit();
        for index in [&mut self.name_index, &mut self.term_index, &mut self.sum_index, &mut self.node_index] {
            index.shrink();
        }
    }

    #[inline]
    pub(super) fn summary(&self, item: Item) -> Summary {
        match item {
            Item::Formula(formula) => self.nodes[formula.index()].summary,
            Item::Term(term) => self.terms[term.index()].summary,
        }
    }

    pub(super) fn intern_sum(&mut self, monomials: &[Monomial]) -> Sum {
        let (all, ends) = (&self.monomials, &self.sum_ends);
        let next = ends.len() - 1;
        let id = self.sum_index.find_or_add(monomials, next, |i| all[ends[i]..ends[i + 1]] == *monomials);
        if id as usize == next {
            self.monomials.extend_from_slice(monomials);
            self.sum_ends.push(self.monomials.len());
        }
        Sum(id)
    }

    pub(super) fn intern_term(&mut self, kind: TermKind, sort: Sort) -> Term {
        let terms = &self.terms;
        let id = self.term_index.find_or_add(&kind, terms.len(), |i| terms[i].kind == kind && terms[i].sort == sort);
        if id as usize == self.terms.len() {
            let mut summary = Summary {
                application: matches!(kind, TermKind::Apply(..)),
                function: matches!(&kind, TermKind::Apply(_, arguments) if !arguments.is_empty()),
                ite_term: matches!(kind, TermKind::Ite(..)),
                division: matches!(kind, TermKind::Div(..) | TermKind::Floor(_)),
                ..Summary::of_sort(sort)
            };
            kind.for_each_child(|child| summary.absorb(self.summary(child)));
            self.terms.push(TermEntry { kind, sort, summary });
        }
        Term(id)
    }

    pub(super) fn intern_node(&mut self, node: Node) -> Formula {
        let nodes = &self.nodes;
        let id = self.node_index.find_or_add(&node, nodes.len(), |i| nodes[i].node == node);
        if id as usize == self.nodes.len() {
            let mut summary = Summary { quantifier: matches!(node, Node::Exists(..)), ..Summary::default() };
            node.for_each_child(self, |child| summary.absorb(self.summary(child)));
            self.nodes.push(NodeEntry { node, summary });
        }
        Formula::of_node(id)
    }
}

/// The parts of `all` from each of `ends` to the next.
fn pieces<'a, T>(all: &'a [T], ends: &[usize]) -> impl ExactSizeIterator<Item = &'a [T]> {
    ends.windows(2).map(|ends| &all[ends[0]..ends[1]])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build(store: &mut Store, name: &str) -> Formula {
        let name = store.symbol(name);
        let x = store.variable(Some(name), Sort::Int);
        let half = store.div(x.into(), &2.into());
        store.is_zero(half)
    }

    #[test]
    fn a_rollback_forgets_only_what_came_after_the_mark() {
        let build_all = |store: &mut Store, prefix: &str, count: usize| -> Vec<_> {
            (0..count).map(|i| build(store, &format!("{prefix}{i}"))).collect()
        };
        // A few entries among many are looked up, and many are swept.
        for (before, after) in [(1, 1), (1000, 3), (3, 1000), (1000, 1000)] {
            let mut store = Store::default();
            let kept = build_all(&mut store, "x", before);
            let mark = store.mark();
            let dropped = build_all(&mut store, "y", after);
            store.rollback(mark);
            assert_eq!((store.mark(), store.find_symbol("y0")), (mark, None));
            assert!(kept.iter().all(|&formula| store.intern_node(store.node(formula).clone()) == formula));
            assert_eq!(build_all(&mut store, "z", after), dropped);
        }
    }
}
