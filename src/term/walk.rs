//! Reading the graph: children, orders, occurrences and size.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::Summary;
use super::{Formula, Function, Linear, Node, Store, Term, TermKind, Value};
use crate::budget::deep;

/// A vertex of the graph. A formula here is never negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Formula(Formula),
    Term(Term),
}

impl From<Formula> for Item {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula.positive())
    }
}

impl From<Term> for Item {
    fn from(term: Term) -> Self {
        Self::Term(term)
    }
}

impl Value {
    /// The sum of an Int, or the numerator of a Real.
    pub fn sum(&self) -> Option<&Linear> {
        match self {
            Self::Int(sum) => Some(sum),
            Self::Real(sum) => Some(sum.numerator()),
            Self::Bool(_) | Self::Element(_) => None,
        }
    }

    pub fn for_each_item(&self, mut visit: impl FnMut(Item)) {
        match self {
            Self::Bool(formula) => visit((*formula).into()),
            Self::Int(sum) => sum.terms().for_each(|term| visit(term.into())),
            Self::Real(sum) => sum.numerator().terms().for_each(|term| visit(term.into())),
            Self::Element(term) => visit((*term).into()),
        }
    }
}

impl TermKind {
    pub(super) fn for_each_child(&self, mut visit: impl FnMut(Item)) {
        match self {
            Self::Variable(_) => {}
            Self::Apply(_, arguments) => arguments.iter().for_each(|argument| argument.for_each_item(&mut visit)),
            Self::Div(sum, _) | Self::Floor(sum) => sum.terms().for_each(|term| visit(term.into())),
            Self::Ite(condition, branches) => {
                visit((*condition).into());
                branches.iter().for_each(|branch| branch.for_each_item(&mut visit));
            }
        }
    }
}

impl Node {
    pub(super) fn for_each_child(&self, store: &Store, mut visit: impl FnMut(Item)) {
        match self {
            Self::True => {}
            Self::Bool(term) => visit((*term).into()),
            Self::AtMost(sum, _) | Self::Equals(sum, _) | Self::Congruent { sum, .. } | Self::Real(sum, ..) => {
                store.monomials(*sum).iter().for_each(|monomial| visit(monomial.0.into()));
            }
            Self::Same(a, b) => [*a, *b].into_iter().for_each(|side| visit(side.into())),
            Self::And(parts) => parts.iter().for_each(|&part| visit(part.into())),
            Self::Iff(a, b) => [*a, *b].into_iter().for_each(|side| visit(side.into())),
            Self::Ite(c, a, b) => [*c, *a, *b].into_iter().for_each(|part| visit(part.into())),
            Self::Exists(_, body) => visit((*body).into()),
        }
    }
}

impl Store {
    #[inline]
    pub fn for_each_child(&self, item: Item, visit: impl FnMut(Item)) {
        match item {
            Item::Formula(formula) => self.node(formula).for_each_child(self, visit),
            Item::Term(term) => self.kind(term).for_each_child(visit),
        }
    }

    /// Everything under `roots`, each once, children before parents.
    pub fn postorder<R: Into<Item>>(&self, roots: impl IntoIterator<Item = R>) -> Vec<Item> {
        enum Step {
            Enter(Item),
            Leave(Item),
        }
        let mut steps: Vec<_> = roots.into_iter().map(|root| Step::Enter(root.into())).collect();
        steps.reverse();
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(item) if seen.insert(item) => {
                    steps.push(Step::Leave(item));
                    let first_child = steps.len();
                    self.for_each_child(item, |child| steps.push(Step::Enter(child)));
                    steps[first_child..].reverse();
                }
                Step::Enter(_) => {}
                Step::Leave(item) => order.push(item),
            }
        }
        order
    }

    /// The parts of `formula` that are not conjunctions, through any nesting of `and`, sorted.
    pub fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        let (mut parts, mut todo, mut seen) = (Vec::new(), vec![formula], FxHashSet::default());
        while let Some(part) = todo.pop() {
            match self.node(part) {
                Node::And(children) if !part.is_negated() => {
                    if part == formula || seen.insert(part) {
                        todo.extend(children.iter());
                    }
                }
                _ if part == Formula::TRUE => {}
                _ => parts.push(part),
            }
        }
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// The parts of `formula` that are not disjunctions, through any nesting of `or`.
    pub fn disjuncts(&self, formula: Formula) -> Vec<Formula> {
        self.conjuncts(!formula).into_iter().map(|part| !part).collect()
    }

    /// The occurrences of literals in the shared graph, plus the distinct `div`, `mod`, `to_int`, `store` and `ite`
    /// terms.
    pub fn size(&self, formula: Formula) -> usize {
        let is_literal = |item| matches!(item, Item::Formula(formula) if self.is_literal(formula));
        let mut size = usize::from(self.is_literal(formula));
        for item in self.postorder([formula]) {
            match item {
                Item::Formula(formula) => {
                    size += usize::from(matches!(self.node(formula), Node::Congruent { .. }));
                    self.for_each_child(item, |child| size += usize::from(is_literal(child)));
                }
                Item::Term(term) => {
                    size += usize::from(matches!(
                        self.kind(term),
                        TermKind::Div(..)
                            | TermKind::Floor(_)
                            | TermKind::Ite(..)
                            | TermKind::Apply(Function::Store, _)
                    ))
                }
            }
        }
        size
    }
}

/// Tells what mentions any of a set of variables, and remembers its answers.
#[derive(Clone)]
pub struct Mentions {
    variables: FxHashSet<Term>,
    bits: u64,
    known: FxHashMap<Item, bool>,
}

impl Mentions {
    pub fn new(variables: &[Term]) -> Self {
        let bits = variables.iter().fold(0, |bits, &variable| bits | Summary::bit(variable));
        Self { variables: variables.iter().copied().collect(), bits, known: FxHashMap::default() }
    }

    /// Adds a variable that nothing looked at so far mentions.
    pub fn add(&mut self, variable: Term) {
        self.variables.insert(variable);
        self.bits |= Summary::bit(variable);
    }

    /// Whether one of the variables occurs anywhere in `value`.
    pub fn within_value(&mut self, store: &Store, value: &Value) -> bool {
        let mut found = false;
        value.for_each_item(|item| found = found || self.within(store, item));
        found
    }

    /// Whether `term` is one of the variables.
    #[inline]
    pub fn is_one(&self, term: Term) -> bool {
        self.variables.contains(&term)
    }

    /// Whether one of the variables occurs anywhere in `item`.
    pub fn within(&mut self, store: &Store, item: impl Into<Item>) -> bool {
        let item = item.into();
        match item {
            _ if store.summary(item).variables & self.bits == 0 => false,
            Item::Term(term) if store.is_variable(term) => self.is_one(term),
            Item::Formula(formula) if store.is_literal(formula) => self.within_children(store, item),
            _ => self.known.get(&item).copied().unwrap_or_else(|| {
                let found = deep(|| self.within_children(store, item));
                self.known.insert(item, found);
                found
            }),
        }
    }

    fn within_children(&mut self, store: &Store, item: Item) -> bool {
        let mut found = false;
        store.for_each_child(item, |child| found = found || self.within(store, child));
        found
    }
}
