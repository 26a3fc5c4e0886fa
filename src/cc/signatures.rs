//! The signature table: finds the application that has the same symbol and the same classes as arguments.
//!
//! A signature's hash is a sum with one part for each argument, so moving an argument to another class costs the
//! same however many the node has. The entry under the old hash stays: a match is always checked against the
//! present classes, so it does no harm, and it is right again when the union is undone.

use std::ops::Deref;

use prefetch_index::prefetch_index;

use super::classes::Classes;
use super::index::{Index, mix};
use super::{Graph, Node, Symbol};

/// One argument of an application.
#[derive(Clone, Copy)]
pub struct Use {
    pub parent: Node,
    pub position: u32,
}

/// The hash of a signature, which is even, or [`Hash::RETIRED`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Hash(pub u32);

impl Hash {
    /// Stands for a constant, and for an application that a congruent one represents from now on.
    pub const RETIRED: Self = Self(1);

    /// The hash of `symbol`, before it has arguments.
    #[inline]
    pub fn of(symbol: Symbol) -> Self {
        Self(symbol.0.wrapping_mul(0x9E37_79B2))
    }

    /// This hash, with `root` at `position` as well.
    #[inline]
    pub fn with(self, position: u32, root: Node) -> Self {
        Self(self.0.wrapping_add(part(position, root)))
    }

    /// This hash, with the root `into` for the root `from` at `position`.
    #[inline]
    pub fn moved(self, position: u32, from: Node, into: Node) -> Self {
        Self(self.0.wrapping_sub(part(position, from)).wrapping_add(part(position, into)))
    }
}

#[inline]
fn part(position: u32, root: Node) -> u32 {
    mix(position, root.0) & !1
}

/// Between unions, each node that is not retired is filed under the hash of its signature, and no two such nodes
/// are congruent.
#[derive(Default)]
pub struct Signatures {
    hashes: Vec<Hash>,
    table: Index<Node>,
}

impl Signatures {
    /// Sets the number of nodes. New ones are as yet retired.
    #[inline]
    pub fn resize(&mut self, nodes: usize) {
        self.hashes.resize(nodes, Hash::RETIRED);
    }

    /// Makes room for `more` nodes. The entries that constants do not need serve for those that unions leave behind.
    pub fn reserve(&mut self, more: usize) {
        self.hashes.reserve(more);
        self.table.reserve(more);
    }

    /// Fetches what filing under `hash` will read.
    #[inline]
    pub fn prefetch(&self, hash: Hash) {
        self.table.prefetch(hash.0);
    }

    /// Most of the nodes that are filed under a few `hashes`.
    #[inline]
    pub fn likely_twins(&self, hashes: impl Iterator<Item = Hash>) -> impl Deref<Target = [Node]> {
        self.table.guesses(hashes.map(|hash| hash.0))
    }

    /// Fetches the hash of `node`.
    #[inline]
    pub fn prefetch_hash(&self, node: Node) {
        prefetch_index(&self.hashes, node.index());
    }

    #[inline]
    pub fn hash(&self, node: Node) -> Hash {
        self.hashes[node.index()]
    }

    /// Files `node` under `hash`, or retires it and returns the congruent node that is there already.
    #[inline]
    pub fn file(&mut self, node: Node, hash: Hash, graph: &Graph, classes: &Classes) -> Option<Node> {
        self.hashes[node.index()] = Hash::RETIRED;
        let roots = |node| graph.arguments(node).iter().map(|&argument| classes.find(argument));
        let twin = self.table.find(hash.0, |other| {
            self.hash(other) != Hash::RETIRED
                && graph.symbol(other) == graph.symbol(node)
                && roots(other).eq(roots(node))
        });
        if twin.is_none() {
            self.hashes[node.index()] = hash;
            self.table.insert(hash.0, node);
        }
        twin
    }

    /// Undoes [`file`](Self::file), before which `node` had the hash `old`.
    #[inline]
    pub fn unfile(&mut self, node: Node, old: Hash) {
        let hash = std::mem::replace(&mut self.hashes[node.index()], old);
        if hash != Hash::RETIRED {
            self.table.remove(hash.0, node);
        }
    }

    /// Keeps old entries from piling up. No union so far may be undone afterwards.
    #[inline]
    pub fn sweep(&mut self) {
        self.table.sweep_if_full(|hash, node| self.hashes[node.index()].0 == hash);
    }
}
