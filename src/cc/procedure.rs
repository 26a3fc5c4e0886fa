//! What the theory of lists and predicates asks of a congruence closure.

use super::{Engine, Graph, Node, Reason, Symbol};
use crate::budget::Budget;
use crate::error::Result;

/// A decision procedure for equalities and disequalities between uninterpreted terms.
pub trait Procedure {
    /// Adds the nodes that `addition` appends to the graph.
    fn grow<T>(&mut self, addition: impl FnOnce(&mut Graph) -> T) -> T;

    /// A new node.
    #[inline]
    fn add(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        self.grow(|graph| graph.push(symbol, arguments))
    }

    /// A hint that so many nodes, edges and equations are coming.
    fn reserve(&mut self, _nodes: usize, _edges: usize, _equations: usize) {}

    /// Notes `a = b`, for [`close`](Self::close) to act on.
    fn assume(&mut self, a: Node, b: Node, reason: Reason);

    /// Notes `a != b`.
    fn separate(&mut self, a: Node, b: Node, reason: Reason);

    /// Merges what must be merged. It may stop when it comes upon the first conflict. Now and then `progress`
    /// hears how many nodes are done.
    fn close(&mut self, budget: &Budget, progress: &dyn Fn(usize)) -> Result<()>;

    /// Looks for a conflict in closed classes, if the procedure does not do so as it goes.
    fn check(&mut self, _: &Budget) -> Result<()> {
        Ok(())
    }

    /// Whether a conflict has been found.
    fn is_refuted(&self) -> bool;

    /// The root of the class of `node`.
    fn root(&self, node: Node, budget: &Budget) -> Result<Node>;

    /// Whether it is known, with no work, that a disequality lies between the classes of two nodes.
    fn separated(&self, _: Node, _: Node) -> bool {
        false
    }

    /// The number of unions behind the present classes.
    fn merges(&self) -> usize;

    /// The result of `trial`, whose changes are then undone.
    fn tentatively<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T;
}

impl Procedure for Engine {
    #[inline]
    fn grow<T>(&mut self, addition: impl FnOnce(&mut Graph) -> T) -> T {
        self.grow(addition)
    }

    fn reserve(&mut self, nodes: usize, edges: usize, equations: usize) {
        self.reserve(nodes, edges, equations);
    }

    #[inline]
    fn assume(&mut self, a: Node, b: Node, reason: Reason) {
        self.assume(a, b, reason);
    }

    fn separate(&mut self, a: Node, b: Node, reason: Reason) {
        self.separate(a, b, reason);
    }

    fn close(&mut self, budget: &Budget, progress: &dyn Fn(usize)) -> Result<()> {
        self.close_with_progress(budget, progress)
    }

    #[inline]
    fn is_refuted(&self) -> bool {
        self.conflict().is_some()
    }

    #[inline]
    fn root(&self, node: Node, budget: &Budget) -> Result<Node> {
        budget.tick().map(|()| self.find(node))
    }

    fn separated(&self, a: Node, b: Node) -> bool {
        self.separated(a, b)
    }

    fn merges(&self) -> usize {
        self.merges()
    }

    fn tentatively<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        self.push();
        let result = trial(self);
        self.pop(1);
        result
    }
}
