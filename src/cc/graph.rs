//! The term graph: each node applies a symbol to earlier nodes.

use std::ops::Range;

use prefetch_index::prefetch_index;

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

/// One to three `nodes`, with the last repeated to make three. Most applications have that many, and a loop over them
/// would end at a branch that the processor cannot predict.
#[inline(always)]
fn padded(nodes: &[Node]) -> Option<[Node; 3]> {
    matches!(nodes.len(), 1..=3).then(|| [nodes[0], nodes[nodes.len() / 2], nodes[nodes.len() - 1]])
}

/// Terms, in an order in which arguments come first. An edge is one argument of one node.
#[derive(Clone, Default)]
pub struct Graph {
    terms: Vec<Term>,
    arguments: Vec<Node>,
}

impl Graph {
    /// A new node, even if there is one like it.
    #[inline(always)]
    pub fn push(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        self.terms.push(Term { symbol, first_edge: self.arguments.len() as u32 });
        let end = self.arguments.len() + arguments.len();
        match padded(arguments) {
            Some(three) => self.arguments.extend(three),
            None => self.arguments.extend_from_slice(arguments),
        }
        self.arguments.truncate(end);
        Node(self.terms.len() as u32 - 1)
    }

    /// Copies the `nodes` of `other` to the end. `image` gives the node here for each of their arguments.
    pub fn append(&mut self, other: &Self, nodes: Range<usize>, image: impl Fn(Node) -> Node) {
        let shift = self.arguments.len().wrapping_sub(other.first_edge(nodes.start)) as u32;
        self.arguments.extend(other.arguments_of_all(nodes.clone()).iter().map(|&argument| image(argument)));
        let shifted = |term: &Term| Term { first_edge: term.first_edge.wrapping_add(shift), ..*term };
        self.terms.extend(other.terms[nodes].iter().map(shifted));
    }

    /// Fetches what [`symbol`](Self::symbol) and [`arguments`](Self::arguments) start with.
    #[inline]
    pub fn prefetch(&self, node: Node) {
        prefetch_index(&self.terms, node.index());
    }

    /// Fetches the symbols and arguments of `nodes`, all together. Numbers that are no nodes do no harm.
    pub fn fetch(&self, nodes: &[Node]) {
        nodes.iter().for_each(|&node| self.prefetch(node));
        nodes.iter().for_each(|node| prefetch_index(&self.arguments, self.first_edge(node.index())));
    }

    /// Whether fetching ahead pays. A smaller graph stays in the cache anyway.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.node_count() > 1 << 16
    }

    /// Gives back the room that was kept for growth.
    pub fn shrink_to_fit(&mut self) {
        self.terms.shrink_to_fit();
        self.arguments.shrink_to_fit();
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
        self.arguments_of_all(node.index()..node.index() + 1)
    }

    /// Whether `node` applies `symbol` to `arguments`.
    #[inline(always)]
    pub fn is(&self, node: Node, symbol: Symbol, arguments: &[Node]) -> bool {
        let own = self.arguments(node);
        (self.symbol(node), own.len()) == (symbol, arguments.len())
            && padded(own).map_or_else(|| own == arguments, |three| Some(three) == padded(arguments))
    }

    /// The arguments of those of `nodes` that there are.
    #[inline]
    pub fn arguments_of_all(&self, nodes: Range<usize>) -> &[Node] {
        &self.arguments[self.first_edge(nodes.start)..self.first_edge(nodes.end)]
    }

    #[inline]
    fn first_edge(&self, index: usize) -> usize {
        self.terms.get(index).map_or(self.arguments.len(), |term| term.first_edge as usize)
    }
}
