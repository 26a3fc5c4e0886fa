//! The term graph: each node applies a symbol to earlier nodes.

use std::ops::Range;

use super::index::indexable;

/// A term. Nodes are numbered from 0 in the order of their creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub u32);

impl Node {
    /// The node's place in a table with a row for each node.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A function symbol or a constant. Any numbering will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

indexable!(Node, Symbol);

#[derive(Clone, Copy)]
struct Term {
    symbol: Symbol,
    /// Where the node's arguments start in `Graph::arguments`. They end where those of the next node start.
    first_edge: u32,
}

/// Terms, in an order in which arguments come first. An edge is one argument of one node.
#[derive(Clone, Default)]
pub struct Graph {
    terms: Vec<Term>,
    arguments: Vec<Node>,
}

impl Graph {
    /// A new node, even if there is one like it.
    #[inline]
    pub fn push(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        self.terms.push(Term { symbol, first_edge: self.arguments.len() as u32 });
        self.arguments.extend(arguments.iter().copied());
        Node(self.terms.len() as u32 - 1)
    }

    /// Makes room for more nodes and edges.
    pub fn reserve(&mut self, nodes: usize, edges: usize) {
        self.terms.reserve(nodes);
        self.arguments.reserve(edges);
    }

    /// Keeps the first `nodes` nodes.
    pub fn truncate(&mut self, nodes: usize) {
        if let Some(first_dropped) = self.terms.get(nodes) {
            self.arguments.truncate(first_dropped.first_edge as usize);
            self.terms.truncate(nodes);
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.terms.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.arguments.len()
    }

    /// All the nodes, in order.
    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        self.nodes_from(0)
    }

    /// The nodes after the first `skipped`.
    pub fn nodes_from(&self, skipped: usize) -> impl Iterator<Item = Node> + use<> {
        (skipped as u32..self.terms.len() as u32).map(Node)
    }

    /// The symbol at the head of `node`.
    #[inline]
    pub fn symbol(&self, node: Node) -> Symbol {
        self.terms[node.index()].symbol
    }

    /// The arguments of `node`.
    #[inline]
    pub fn arguments(&self, node: Node) -> &[Node] {
        &self.arguments[self.edges(node)]
    }

    /// The arguments of all the `nodes`, of which there is at least one.
    pub fn arguments_of_all(&self, nodes: Range<usize>) -> &[Node] {
        &self.arguments[self.edges(Node(nodes.start as u32)).start..self.edges(Node(nodes.end as u32 - 1)).end]
    }

    #[inline]
    fn edges(&self, node: Node) -> Range<usize> {
        let end = self.terms.get(node.index() + 1).map_or(self.arguments.len(), |next| next.first_edge as usize);
        self.terms[node.index()].first_edge as usize..end
    }
}
