//! A problem as it was stated: each term once, and the literals in their order.

use super::index::Index;
use super::{Graph, Literal, Node, Symbol};

/// The hash of a term as it is written. A reader can compute it, and fetch the term, before it knows any node.
#[derive(Clone, Copy)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// That of a constant, or of a function before its arguments. `name` is a word that stands for the symbol.
    #[inline]
    pub fn of(name: u64) -> Self {
        Self(name.wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    /// This application with one more `argument`.
    #[inline]
    pub fn with(self, argument: Self) -> Self {
        Self((self.0.rotate_left(23) ^ argument.0.rotate_left(32)).wrapping_mul(0xD6E8_FEB8_6659_FD93))
    }

    /// The part to file under.
    #[inline]
    pub fn hash(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// Terms and literals over them. Each application is filed under its fingerprint.
#[derive(Default)]
pub struct Conjunction {
    graph: Graph,
    fingerprints: Vec<Fingerprint>,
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

    pub fn fingerprint(&self, node: Node) -> Fingerprint {
        self.fingerprints[node.index()]
    }

    /// A new constant. The caller keeps it, and asks once for each symbol.
    #[inline]
    pub fn constant(&mut self, symbol: Symbol, fingerprint: Fingerprint) -> Node {
        self.push(symbol, &[], fingerprint)
    }

    /// The one node for `symbol` applied to `arguments`, of which there are some.
    #[inline(always)]
    pub fn application(&mut self, symbol: Symbol, arguments: &[Node], fingerprint: Fingerprint) -> Node {
        let matches = |node| self.graph.is(node, symbol, arguments);
        self.applications.find(fingerprint.hash(), matches).unwrap_or_else(|| {
            let node = self.push(symbol, arguments, fingerprint);
            self.applications.insert(fingerprint.hash(), node);
            node
        })
    }

    /// Fetches what finding the application with `fingerprint` starts with.
    #[inline]
    pub fn prefetch(&self, fingerprint: Fingerprint) {
        self.applications.prefetch(fingerprint.hash());
    }

    /// Fetches what finding those applications goes on to.
    #[inline]
    pub fn fetch_terms(&self, fingerprints: &[Fingerprint]) {
        if self.graph.is_large() {
            self.graph.fetch(&self.applications.guesses(fingerprints.iter().map(|fingerprint| fingerprint.hash())));
        }
    }

    /// Gives back the room that was kept for growth.
    pub fn shrink_to_fit(&mut self) {
        self.graph.shrink_to_fit();
        self.fingerprints.shrink_to_fit();
        self.literals.shrink_to_fit();
    }

    pub fn extent(&self) -> Extent {
        Extent { nodes: self.graph.node_count(), literals: self.literals.len() }
    }

    /// Forgets what came after `extent`.
    pub fn truncate(&mut self, extent: Extent) {
        for (node, fingerprint) in self.graph.nodes_from(extent.nodes).zip(self.fingerprints.drain(extent.nodes..)) {
            if !self.graph.arguments(node).is_empty() {
                self.applications.remove(fingerprint.hash(), node);
            }
        }
        self.graph.truncate(extent.nodes);
        self.literals.truncate(extent.literals);
    }

    #[inline(always)]
    fn push(&mut self, symbol: Symbol, arguments: &[Node], fingerprint: Fingerprint) -> Node {
        self.fingerprints.push(fingerprint);
        self.graph.push(symbol, arguments)
    }
}
