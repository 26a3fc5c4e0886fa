//! A problem as it was stated: each term once, and the literals in their order.

use super::index::{Index, mix, warm};
use super::{Graph, Literal, Node, Symbol};

/// Terms and literals over them.
///
/// An application is found from its newest argument if it was the first to have that one as its newest. Most are,
/// and that argument is often still in the cache. The others are filed under the hash of symbol and arguments.
#[derive(Default)]
pub struct Conjunction {
    graph: Graph,
    /// For each node, the first application whose newest argument it is, or else the node itself.
    heirs: Vec<Node>,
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
        self.push(symbol, &[])
    }

    /// The one node for `symbol` applied to `arguments`, of which there are some.
    pub fn application(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        let newest = newest(arguments).unwrap_or(Node(0));
        let heir = self.heirs[newest.index()];
        if heir == newest {
            let node = self.push(symbol, arguments);
            self.heirs[newest.index()] = node;
            return node;
        }
        let hash = hash(symbol, arguments);
        let matches = |node| self.graph.symbol(node) == symbol && self.graph.arguments(node).iter().eq(arguments);
        let filed = self.applications.find(hash, matches);
        filed.or(matches(heir).then_some(heir)).unwrap_or_else(|| {
            let node = self.push(symbol, arguments);
            self.applications.insert(hash, node);
            node
        })
    }

    /// Brings into the cache what applying a symbol to `nodes` will read.
    pub fn warm(&self, nodes: &[Node]) {
        warm(nodes.iter().map(|node| self.heirs[node.index()].0));
    }

    pub fn extent(&self) -> Extent {
        Extent { nodes: self.graph.node_count(), literals: self.literals.len() }
    }

    /// Forgets what came after `extent`.
    pub fn truncate(&mut self, extent: Extent) {
        for node in self.graph.nodes_from(extent.nodes) {
            let arguments = self.graph.arguments(node);
            match newest(arguments) {
                Some(newest) if self.heirs[newest.index()] == node => self.heirs[newest.index()] = newest,
                Some(_) => self.applications.remove(hash(self.graph.symbol(node), arguments), node),
                None => {}
            }
        }
        self.heirs.truncate(extent.nodes);
        self.graph.truncate(extent.nodes);
        self.literals.truncate(extent.literals);
    }

    #[inline]
    fn push(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        let node = self.graph.push(symbol, arguments);
        self.heirs.push(node);
        node
    }
}

#[inline]
fn newest(arguments: &[Node]) -> Option<Node> {
    arguments.iter().copied().max()
}

#[inline]
fn hash(symbol: Symbol, arguments: &[Node]) -> u32 {
    arguments.iter().fold(mix(0, symbol.0), |hash, argument| mix(hash, argument.0))
}
