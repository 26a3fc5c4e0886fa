//! What the theory of lists and predicates asks of a congruence closure.

use super::{Engine, Node, Reason, Symbol};
use crate::budget::Budget;
use crate::error::Result;

/// A decision procedure for equalities and disequalities between uninterpreted terms.
pub trait Procedure {
    /// A new node. Nodes are numbered from 0.
    fn add(&mut self, symbol: Symbol, arguments: &[Node]) -> Node;

    /// A hint that so many nodes and edges are coming.
    fn reserve(&mut self, _nodes: usize, _edges: usize) {}

    /// A hint that the next nodes have these arguments.
    fn expect_arguments(&self, _: impl Iterator<Item = Node> + Clone) {}

    /// Notes `a = b`, for [`close`](Self::close) to act on.
    fn assume(&mut self, a: Node, b: Node, reason: Reason);

    /// Notes `a != b`.
    fn separate(&mut self, a: Node, b: Node, reason: Reason);

    /// Merges what must be merged. It may stop when it comes upon the first conflict.
    fn close(&mut self, budget: &Budget) -> Result<()>;

    /// Looks for a conflict in closed classes, if the procedure does not do so as it goes.
    fn check(&mut self, _: &Budget) -> Result<()> {
        Ok(())
    }

    /// Whether a conflict has been found.
    fn is_refuted(&self) -> bool;

    /// The root of the class of `node`.
    fn root(&self, node: Node, budget: &Budget) -> Result<Node>;

    /// The number of unions behind the present classes.
    fn merges(&self) -> usize;

    /// The result of `trial`, whose changes are then undone.
    fn tentatively<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T;
}

impl Procedure for Engine {
    #[inline]
    fn add(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        self.introduce(symbol, arguments)
    }

    fn reserve(&mut self, nodes: usize, edges: usize) {
        self.reserve(nodes, edges);
    }

    fn expect_arguments(&self, arguments: impl Iterator<Item = Node> + Clone) {
        self.warm_arguments(arguments);
    }

    #[inline]
    fn assume(&mut self, a: Node, b: Node, reason: Reason) {
        self.assume(a, b, reason);
    }

    fn separate(&mut self, a: Node, b: Node, reason: Reason) {
        self.separate(a, b, reason);
    }

    #[inline]
    fn close(&mut self, budget: &Budget) -> Result<()> {
        self.close(budget)
    }

    #[inline]
    fn is_refuted(&self) -> bool {
        self.conflict().is_some()
    }

    #[inline]
    fn root(&self, node: Node, budget: &Budget) -> Result<Node> {
        budget.tick().map(|()| self.find(node))
    }

    fn merges(&self) -> usize {
        self.graph().nodes().filter(|&node| self.find(node) != node).count()
    }

    fn tentatively<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        self.push();
        let result = trial(self);
        self.pop(1);
        result
    }
}
