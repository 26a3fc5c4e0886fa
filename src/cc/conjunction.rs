//! A problem as it was stated: each term once, and the literals in their order.

use super::index::{Index, mix};
use super::{Graph, Literal, Node, Symbol};

/// Terms and literals over them. Each application is filed under the hash of its symbol and arguments.
#[derive(Default)]
pub struct Conjunction {
    graph: Graph,
    applications: Index<Node>,
    pub literals: Vec<Literal>,
}

/// How far a conjunction has grown, or how much of it has been seen.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub nodes: usize,
    pub literals: usize,
}

impl Conjunction {
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// A new constant. The caller keeps it, and asks once for each symbol.
    #[inline]
    pub fn constant(&mut self, symbol: Symbol) -> Node {
        self.graph.push(symbol, &[])
    }

    /// The one node for `symbol` applied to `arguments`, of which there are some.
    #[inline]
    pub fn application(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        let hash = hash(symbol, arguments);
        let matches = |node| self.graph.symbol(node) == symbol && self.graph.arguments(node) == arguments;
        self.applications.find(hash, matches).unwrap_or_else(|| {
            let node = self.graph.push(symbol, arguments);
            self.applications.insert(hash, node);
            node
        })
    }

    pub fn extent(&self) -> Extent {
        Extent { nodes: self.graph.node_count(), literals: self.literals.len() }
    }

    /// Forgets what came after `extent`.
    pub fn truncate(&mut self, extent: Extent) {
        for node in self.graph.nodes_from(extent.nodes) {
            self.applications.remove(hash(self.graph.symbol(node), self.graph.arguments(node)), node);
        }
        self.graph.truncate(extent.nodes);
        self.literals.truncate(extent.literals);
    }
}

#[inline]
fn hash(symbol: Symbol, arguments: &[Node]) -> u32 {
    arguments.iter().fold(mix(0, symbol.0), |hash, argument| mix(hash, argument.0))
}
