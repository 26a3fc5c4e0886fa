//! Dropping the entries that nothing refers to any more, wherever they lie.
//!
//! The survivors get new ids, in the same order. Normal forms depend on ids only by their order, so they stay normal.
//! Symbols and sorts are not touched.

use std::sync::Arc;

use super::{Mark, Store};
use crate::term::{Formula, Item, Linear, Node, RealSum, Sum, Term, TermKind, Value};

/// A pass over the ids that something holds: first to trace them, and then to renumber them.
pub trait Ids {
    fn term(&mut self, term: Term) -> Term;
    fn sum(&mut self, sum: Sum) -> Sum;
    fn formula(&mut self, formula: Formula) -> Formula;

    fn linear(&mut self, sum: &Linear) -> Linear {
        let monomials = sum.monomials().iter().map(|(term, coefficient)| (self.term(*term), coefficient.clone()));
        Linear::new(monomials, sum.constant.clone())
    }

    fn value(&mut self, value: &Value) -> Value {
        match value {
            Value::Bool(formula) => Value::Bool(self.formula(*formula)),
            Value::Int(sum) => Value::Int(self.linear(sum)),
            Value::Real(sum) => Value::Real(RealSum::new(self.linear(sum.numerator()), sum.denominator().clone())),
            Value::Element(term) => Value::Element(self.term(*term)),
        }
    }

    fn kind(&mut self, kind: &TermKind) -> TermKind {
        match kind {
            TermKind::Variable(name) => TermKind::Variable(*name),
            TermKind::Apply(function, arguments) => {
                TermKind::Apply(*function, arguments.iter().map(|argument| self.value(argument)).collect())
            }
            TermKind::Div(dividend, divisor) => TermKind::Div(Arc::new(self.linear(dividend)), divisor.clone()),
            TermKind::Floor(reals) => TermKind::Floor(Arc::new(self.linear(reals))),
            TermKind::Ite(condition, branches) => {
                TermKind::Ite(self.formula(*condition), Arc::new(branches.each_ref().map(|branch| self.value(branch))))
            }
        }
    }

    fn node(&mut self, node: &Node) -> Node {
        match node.clone() {
            Node::True => Node::True,
            Node::Bool(term) => Node::Bool(self.term(term)),
            Node::AtMost(sum, bound) => Node::AtMost(self.sum(sum), bound),
            Node::Equals(sum, value) => Node::Equals(self.sum(sum), value),
            Node::Congruent { sum, residue, modulus } => Node::Congruent { sum: self.sum(sum), residue, modulus },
            Node::Real(sum, relation, bound) => Node::Real(self.sum(sum), relation, bound),
            Node::Same(a, b) => Node::Same(self.term(a), self.term(b)),
            Node::And(parts) => Node::And(parts.iter().map(|&part| self.formula(part)).collect()),
            Node::Iff(a, b) => Node::Iff(self.formula(a), self.formula(b)),
            Node::Ite(condition, a, b) => Node::Ite(self.formula(condition), self.formula(a), self.formula(b)),
            Node::Exists(variables, body) => {
                Node::Exists(variables.iter().map(|&variable| self.term(variable)).collect(), self.formula(body))
            }
        }
    }
}

/// Which entries of one arena survive. All those below `floor` do.
struct Survivors {
    floor: usize,
    is_live: Vec<bool>,
    /// Those that are live, and whose parts are still to be traced.
    todo: Vec<u32>,
}

impl Survivors {
    fn new(floor: usize, length: usize) -> Self {
        Self { floor, is_live: vec![false; length - floor], todo: Vec::new() }
    }

    fn add(&mut self, index: usize) {
        if index >= self.floor && !std::mem::replace(&mut self.is_live[index - self.floor], true) {
            self.todo.push(index as u32);
        }
    }

    fn indexes(&self) -> impl Iterator<Item = usize> {
        (self.floor..).zip(&self.is_live).filter_map(|(index, &is_live)| is_live.then_some(index))
    }

    fn ranks(&self) -> Ranks {
        let counts = self.is_live.iter().scan(self.floor as u32, |count, &is_live| {
            *count += u32::from(is_live);
            Some(*count)
        });
        Ranks { floor: self.floor, before: std::iter::once(self.floor as u32).chain(counts).collect() }
    }
}

/// For each index of one arena from `floor` up to its length, the number of survivors before it.
struct Ranks {
    floor: usize,
    before: Vec<u32>,
}

impl Ranks {
    fn of(&self, index: usize) -> u32 {
        index.checked_sub(self.floor).map_or(index as u32, |place| self.before[place])
    }

    fn survives(&self, index: usize) -> bool {
        index < self.floor || (index - self.floor + 1 < self.before.len() && self.of(index + 1) > self.of(index))
    }
}

/// Collects the ids that are in use. It changes none.
pub struct Tracer {
    terms: Survivors,
    sums: Survivors,
    nodes: Survivors,
    /// How many references it has followed.
    pub visits: usize,
}

impl Tracer {
    /// How many terms and formulas it has not seen.
    pub fn garbage(&self) -> usize {
        self.terms.is_live.iter().chain(&self.nodes.is_live).filter(|&&is_live| !is_live).count()
    }
}

impl Ids for Tracer {
    fn term(&mut self, term: Term) -> Term {
        self.visits += 1;
        self.terms.add(term.index());
        term
    }

    fn sum(&mut self, sum: Sum) -> Sum {
        self.sums.add(sum.index());
        sum
    }

    fn formula(&mut self, formula: Formula) -> Formula {
        self.visits += 1;
        self.nodes.add(formula.index());
        formula
    }
}

/// The new ids of the survivors.
pub struct Renumbering {
    terms: Ranks,
    sums: Ranks,
    nodes: Ranks,
}

impl Renumbering {
    /// The new id of a term that was not traced, if it has survived all the same.
    pub fn survivor(&self, term: Term) -> Option<Term> {
        self.terms.survives(term.index()).then(|| Term(self.terms.of(term.index())))
    }

    /// The mark that has the same survivors before it as `mark` had.
    pub fn mark(&self, mark: Mark) -> Mark {
        let [terms, sums, nodes] = [self.terms.of(mark.terms), self.sums.of(mark.sums), self.nodes.of(mark.nodes)];
        Mark { terms: terms as usize, sums: sums as usize, nodes: nodes as usize, ..mark }
    }
}

impl Ids for Renumbering {
    fn term(&mut self, term: Term) -> Term {
        Term(self.terms.of(term.index()))
    }

    fn sum(&mut self, sum: Sum) -> Sum {
        Sum(self.sums.of(sum.index()))
    }

    fn formula(&mut self, formula: Formula) -> Formula {
        Formula::of_node(self.nodes.of(formula.index())).negate_if(formula.is_negated())
    }
}

impl Store {
    /// Begins to compact the entries made since `floor`, or all of them. The tracer must see every such id in use.
    pub fn tracer(&self, floor: Option<Mark>) -> Tracer {
        let now = self.mark();
        // The first node is `true`, which always stays.
        let floor = floor.unwrap_or(Mark { terms: 0, sums: 0, nodes: 1, ..now });
        Tracer {
            terms: Survivors::new(floor.terms, now.terms),
            sums: Survivors::new(floor.sums, now.sums),
            nodes: Survivors::new(floor.nodes, now.nodes),
            visits: 0,
        }
    }

    /// Drops all entries but those that `tracer` has seen, and their parts.
    pub fn compact(&mut self, mut tracer: Tracer) -> Renumbering {
        self.trace_parts(&mut tracer);
        let Tracer { terms, sums, nodes, .. } = tracer;
        let mut ids = Renumbering { terms: terms.ranks(), sums: sums.ranks(), nodes: nodes.ranks() };
        let floor = Mark { terms: terms.floor, sums: sums.floor, nodes: nodes.floor, ..self.mark() };
        let sums: Vec<_> = sums.indexes().map(|index| ids.linear(&self.linear(Sum(index as u32)))).collect();
        let nodes: Vec<_> = nodes.indexes().map(|index| ids.node(&self.nodes[index].node)).collect();
        let terms = terms.indexes().map(|index| (ids.kind(&self.terms[index].kind), self.terms[index].sort));
        let mut terms = terms.collect::<Vec<_>>().into_iter().peekable();

        self.rollback(floor);
        sums.iter().for_each(|sum| _ = self.intern_sum(sum.monomials()));
        // Terms and nodes refer to each other, so each term comes back just before the first node that needs it.
        let mut restore_terms = |store: &mut Self, count: usize| {
            while let Some((kind, sort)) = terms.next_if(|_| store.terms.len() < count) {
                match kind {
                    TermKind::Variable(name) => store.variable(name, sort),
                    _ => store.intern_term(kind, sort),
                };
            }
        };
        for node in nodes {
            let mut needed = 0;
            node.for_each_child(self, |child| {
                if let Item::Term(term) = child {
                    needed = needed.max(term.index() + 1);
                }
            });
            restore_terms(self, needed);
            self.intern_node(node);
        }
        restore_terms(self, usize::MAX);
        ids
    }

    /// Shows `tracer` the parts of all that it has seen.
    pub fn trace_parts(&self, tracer: &mut Tracer) {
        loop {
            if let Some(index) = tracer.nodes.todo.pop() {
                tracer.node(&self.nodes[index as usize].node);
            } else if let Some(index) = tracer.sums.todo.pop() {
                self.monomials(Sum(index)).iter().for_each(|monomial| _ = tracer.term(monomial.0));
            } else if let Some(index) = tracer.terms.todo.pop() {
                tracer.kind(&self.terms[index as usize].kind);
            } else {
                return;
            }
        }
    }
}
