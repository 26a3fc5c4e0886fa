//! Nelson and Oppen's procedure, as the textbooks give it and with the usual heuristics.
//!
//! After each union it compares every parent of one class with every parent of the other. That is plainly right
//! and at least quadratic: it is the oracle of the tests and the baseline of the benchmark.

use std::cell::Cell;
use std::mem::take;

use super::procedure::Procedure;
use super::{Graph, Node, Reason};
use crate::budget::Budget;
use crate::error::Result;

/// How the procedure keeps its classes and finds conflicts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Variant {
    /// The first root always points at the second, and disequalities are checked at the end.
    #[default]
    Plain,
    /// Path compression, union by rank, and for each class a set of nodes that it may not meet.
    Heuristic,
}

/// Only a root's `rank`, `parents` and `forbidden` are in use.
#[derive(Clone)]
struct Row {
    find: Cell<Node>,
    rank: u8,
    parents: Vec<Node>,
    forbidden: Vec<Node>,
}

/// The state of the procedure. It is of no use after a call has run out of budget.
#[derive(Clone, Default)]
pub struct Textbook {
    variant: Variant,
    graph: Graph,
    rows: Vec<Row>,
    /// The number of nodes that are listed among the parents of their arguments.
    admitted: usize,
    equalities: Vec<[Node; 2]>,
    /// All the disequalities; in the heuristic variant, those not yet in forbidden sets.
    disequalities: Vec<[Node; 2]>,
    merges: usize,
    refuted: bool,
}

impl Textbook {
    pub fn new(variant: Variant) -> Self {
        Self { variant, ..Self::default() }
    }

    fn equal(&self, a: Node, b: Node, budget: &Budget) -> Result<bool> {
        Ok(self.root(a, budget)? == self.root(b, budget)?)
    }

    /// Whether `a` and `b` are congruent, and not yet in one class.
    fn must_merge(&self, a: Node, b: Node, budget: &Budget) -> Result<bool> {
        budget.tick()?;
        if self.graph.symbol(a) != self.graph.symbol(b) {
            return Ok(false);
        }
        for (&x, &y) in self.graph.arguments(a).iter().zip(self.graph.arguments(b)) {
            if !self.equal(x, y, budget)? {
                return Ok(false);
            }
        }
        Ok(!self.equal(a, b, budget)?)
    }

    /// Queues the merges of `node` with the congruent parents of the class of `root`.
    fn match_parents(&mut self, node: Node, root: Node, budget: &Budget) -> Result<()> {
        let mut last_queued = node;
        for &parent in &self.rows[root.index()].parents {
            if self.must_merge(node, parent, budget)? && !self.equal(last_queued, parent, budget)? {
                self.equalities.push([node, parent]);
                last_queued = parent;
            }
        }
        Ok(())
    }

    fn admit(&mut self, node: Node, budget: &Budget) -> Result<()> {
        for position in 0..self.graph.arguments(node).len() {
            let root = self.root(self.graph.arguments(node)[position], budget)?;
            if position == 0 {
                self.match_parents(node, root, budget)?;
            }
            self.rows[root.index()].parents.push(node);
        }
        Ok(())
    }

    fn forbid(&mut self, [a, b]: [Node; 2], budget: &Budget) -> Result<()> {
        let (a, b) = (self.root(a, budget)?, self.root(b, budget)?);
        self.refuted |= a == b;
        self.rows[a.index()].forbidden.push(b);
        self.rows[b.index()].forbidden.push(a);
        Ok(())
    }

    fn merge(&mut self, [a, b]: [Node; 2], budget: &Budget) -> Result<()> {
        let (mut from, mut into) = (self.root(a, budget)?, self.root(b, budget)?);
        if from == into {
            return Ok(());
        }
        if self.variant == Variant::Heuristic {
            if self.rows[from.index()].rank > self.rows[into.index()].rank {
                (from, into) = (into, from);
            }
            self.rows[into.index()].rank = self.rows[into.index()].rank.max(self.rows[from.index()].rank + 1);
        }
        let row = &mut self.rows[from.index()];
        let (parents, forbidden) = (take(&mut row.parents), take(&mut row.forbidden));
        row.find.set(into);
        self.merges += 1;
        for &node in &forbidden {
            self.refuted |= self.root(node, budget)? == into;
        }
        parents.iter().try_for_each(|&parent| self.match_parents(parent, into, budget))?;
        budget.spend(parents.len())?;
        self.rows[into.index()].parents.extend(parents);
        self.rows[into.index()].forbidden.extend(forbidden);
        Ok(())
    }
}

impl Procedure for Textbook {
    fn grow<T>(&mut self, addition: impl FnOnce(&mut Graph) -> T) -> T {
        let result = addition(&mut self.graph);
        let row = |node: Node| Row { find: node.into(), rank: 0, parents: Vec::new(), forbidden: Vec::new() };
        self.rows.extend(self.graph.nodes_from(self.rows.len()).map(row));
        result
    }

    fn assume(&mut self, a: Node, b: Node, _: Reason) {
        self.equalities.push([a, b]);
    }

    fn separate(&mut self, a: Node, b: Node, _: Reason) {
        self.disequalities.push([a, b]);
    }

    fn close(&mut self, budget: &Budget, progress: &dyn Fn(usize)) -> Result<()> {
        let refuted = self.refuted;
        for node in self.graph.nodes_from(self.admitted) {
            progress(node.index());
            self.admit(node, budget)?;
        }
        self.admitted = self.rows.len();
        if self.variant == Variant::Heuristic {
            take(&mut self.disequalities).into_iter().try_for_each(|pair| self.forbid(pair, budget))?;
        }
        while self.refuted == refuted
            && let Some(pair) = self.equalities.pop()
        {
            self.merge(pair, budget)?;
        }
        Ok(())
    }

    fn check(&mut self, budget: &Budget) -> Result<()> {
        for &[a, b] in &self.disequalities {
            self.refuted |= self.equal(a, b, budget)?;
        }
        Ok(())
    }

    fn is_refuted(&self) -> bool {
        self.refuted
    }

    fn root(&self, mut node: Node, budget: &Budget) -> Result<Node> {
        let mut root = node;
        while self.rows[root.index()].find.get() != root {
            budget.tick()?;
            root = self.rows[root.index()].find.get();
        }
        while self.variant == Variant::Heuristic && node != root {
            node = self.rows[node.index()].find.replace(root);
        }
        Ok(root)
    }

    fn merges(&self) -> usize {
        self.merges
    }

    fn tentatively<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        trial(&mut self.clone())
    }
}
