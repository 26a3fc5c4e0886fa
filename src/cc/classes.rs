//! The partition into classes: a union-find in which every node points straight at its root.

use std::ops::{Index, IndexMut};

use prefetch_index::prefetch_index;

use super::Node;
use super::chains::Chain;

/// A node's row. Only a root's `weight`, `uses` and `ends` describe its class; those of another node are as
/// they were when it ceased to be a root, which is what undoing that union needs.
pub struct Class {
    root: Node,
    /// The next member of the class, in a cycle.
    next: Node,
    /// The number of members, uses and ends: the work of merging this class into another.
    pub weight: u32,
    /// The edges that point at a member.
    pub uses: Chain,
    /// The ends of pairs that lie at a member.
    pub ends: Chain,
}

#[derive(Default)]
pub struct Classes(Vec<Class>);

impl Classes {
    /// Adds the next `nodes`, each in a class of its own.
    #[inline]
    pub fn extend(&mut self, nodes: impl Iterator<Item = Node>) {
        self.0.extend(nodes.map(|node| Class {
            root: node,
            next: node,
            weight: 1,
            uses: Chain::EMPTY,
            ends: Chain::EMPTY,
        }));
    }

    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    /// Keeps the first `nodes` nodes.
    pub fn truncate(&mut self, nodes: usize) {
        self.0.truncate(nodes);
    }

    #[inline]
    pub fn find(&self, node: Node) -> Node {
        self[node].root
    }

    /// Fetches the row of `node`.
    #[inline]
    pub fn prefetch(&self, node: Node) {
        prefetch_index(&self.0, node.index());
    }

    /// The class of `node`.
    #[inline]
    pub fn of(&mut self, node: Node) -> &mut Class {
        let root = self.find(node);
        &mut self[root]
    }

    /// Moves the members of the root `from` to the root `into`.
    #[inline]
    pub fn union(&mut self, from: Node, into: Node) {
        self.relabel(from, into);
        self.swap_successors(from, into);
        self[into].weight += self[from].weight;
    }

    /// Undoes [`union`](Self::union).
    pub fn split(&mut self, from: Node, into: Node) {
        self[into].weight -= self[from].weight;
        self.swap_successors(from, into);
        self.relabel(from, from);
    }

    #[inline]
    fn relabel(&mut self, first: Node, root: Node) {
        let mut member = first;
        loop {
            self[member].root = root;
            member = self[member].next;
            if member == first {
                return;
            }
        }
    }

    #[inline]
    fn swap_successors(&mut self, a: Node, b: Node) {
        (self[a].next, self[b].next) = (self[b].next, self[a].next);
    }
}

impl Index<Node> for Classes {
    type Output = Class;

    #[inline]
    fn index(&self, node: Node) -> &Class {
        &self.0[node.index()]
    }
}

impl IndexMut<Node> for Classes {
    #[inline]
    fn index_mut(&mut self, node: Node) -> &mut Class {
        &mut self.0[node.index()]
    }
}
