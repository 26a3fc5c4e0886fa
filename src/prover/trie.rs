//! A prefix tree over sequences of heads: the shape that both indexes share.

use smallvec::SmallVec;

use super::term::Head;
use crate::budget::Budget;
use crate::error::Result;

#[derive(Clone, Copy)]
pub struct NodeId(u32);

pub const ROOT: NodeId = NodeId(0);

#[derive(Clone, Copy)]
pub struct Edge {
    pub head: Head,
    pub to: NodeId,
}

/// Invariant: `edges` is sorted by head, so the variables come last.
pub struct Node<T> {
    pub edges: SmallVec<[Edge; 2]>,
    pub entries: SmallVec<[T; 1]>,
}

impl<T> Node<T> {
    fn empty() -> Self {
        Self { edges: SmallVec::new(), entries: SmallVec::new() }
    }

    #[inline]
    fn search(&self, head: Head) -> std::result::Result<usize, usize> {
        self.edges.binary_search_by_key(&head, |edge| edge.head)
    }

    #[inline]
    pub fn child(&self, head: Head) -> Option<NodeId> {
        self.search(head).ok().map(|i| self.edges[i].to)
    }

    #[inline]
    pub fn variable_edges(&self) -> impl Iterator<Item = (usize, NodeId)> {
        self.edges.iter().rev().map_while(|edge| Some((edge.head.variable()?, edge.to)))
    }
}

/// Invariant: each node but the root either leads to an entry or is in `free`.
pub struct Trie<T> {
    nodes: Vec<Node<T>>,
    free: Vec<NodeId>,
}

impl<T> Default for Trie<T> {
    fn default() -> Self {
        Self { nodes: vec![Node::empty()], free: Vec::new() }
    }
}

impl<T> Trie<T> {
    #[inline]
    pub fn node(&self, id: NodeId) -> &Node<T> {
        &self.nodes[id.0 as usize]
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node<T> {
        &mut self.nodes[id.0 as usize]
    }

    pub fn insert(&mut self, key: impl Iterator<Item = Head>, entry: T, budget: &Budget) -> Result<()> {
        let mut at = ROOT;
        for head in key {
            budget.spend(1 + self.node(at).edges.len() / 64)?;
            at = match self.node(at).search(head) {
                Ok(i) => self.node(at).edges[i].to,
                Err(i) => {
                    let to = self.new_node();
                    self.node_mut(at).edges.insert(i, Edge { head, to });
                    to
                }
            };
        }
        self.node_mut(at).entries.push(entry);
        Ok(())
    }

    fn new_node(&mut self) -> NodeId {
        self.free.pop().unwrap_or_else(|| {
            self.nodes.push(Node::empty());
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    /// Removes the entry under `key` that is `wanted`. There must be one.
    pub fn remove(
        &mut self,
        key: impl Iterator<Item = Head>,
        wanted: impl Fn(&T) -> bool,
        budget: &Budget,
    ) -> Result<()> {
        let mut path = SmallVec::<[(NodeId, usize); 32]>::new();
        let mut at = ROOT;
        for head in key {
            let i = self.node(at).search(head).expect("the key was inserted");
            path.push((at, i));
            at = self.node(at).edges[i].to;
        }
        let entries = &mut self.node_mut(at).entries;
        budget.spend(path.len() + entries.len() / 16)?;
        entries.swap_remove(entries.iter().rposition(wanted).expect("the entry was inserted"));
        while let Some((parent, i)) = path.pop()
            && self.node(at).edges.is_empty()
            && self.node(at).entries.is_empty()
        {
            self.node_mut(parent).edges.remove(i);
            self.free.push(std::mem::replace(&mut at, parent));
        }
        Ok(())
    }
}
