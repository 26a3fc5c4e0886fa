//! What the current assertions and assumptions need, out of all that was ever encoded.
//!
//! An edge leads from a thing to those that give it its meaning: from a gate to its inputs, from an atom to its
//! terms, from a term to the atoms that define it. Whatever is not reachable from a root is defined in terms of the
//! rest and constrains nothing, so any assignment of the reachable part extends to it.

use super::table::Scoped;
use crate::sat::{self, Lit, Search};
use crate::{cc, simplex};

const KINDS: usize = 3;
const NONE: u32 = u32::MAX;

/// A Boolean variable, a simplex variable or a node of the congruence graph.
#[derive(Clone, Copy, Debug)]
pub struct Vertex(u32);

impl Vertex {
    const BOOLEAN: usize = 0;
    const NUMBER: usize = 1;
    const NODE: usize = 2;

    fn new(kind: usize, index: usize) -> Self {
        Self((index * KINDS + kind) as u32)
    }

    fn kind(self) -> usize {
        self.0 as usize % KINDS
    }

    fn index(self) -> usize {
        self.0 as usize / KINDS
    }
}

impl From<Lit> for Vertex {
    fn from(literal: Lit) -> Self {
        Self::new(Self::BOOLEAN, literal.var().index())
    }
}

impl From<simplex::Var> for Vertex {
    fn from(var: simplex::Var) -> Self {
        Self::new(Self::NUMBER, var.index())
    }
}

impl From<cc::Node> for Vertex {
    fn from(node: cc::Node) -> Self {
        Self::new(Self::NODE, node.index())
    }
}

#[derive(Clone, Copy)]
struct Slot {
    last_edge: u32,
    needed: bool,
}

struct Edge {
    from: Vertex,
    to: Vertex,
    /// The edge before it from the same vertex.
    previous: u32,
}

/// How many vertices of each kind were needed at some moment.
#[derive(Clone, Copy, Default)]
pub struct Extent([usize; KINDS]);

/// The graph, and its reachable part in the order in which it was reached.
#[derive(Default)]
pub struct Relevance {
    slots: Vec<Slot>,
    edges: Vec<Edge>,
    needed: [Vec<Vertex>; KINDS],
    /// The number of edges at each open scope.
    scopes: Vec<usize>,
    pending: Vec<Vertex>,
}

impl Relevance {
    #[inline]
    fn slot(&mut self, vertex: Vertex) -> &mut Slot {
        if self.slots.len() <= vertex.0 as usize {
            self.slots.resize(vertex.0 as usize + 64, Slot { last_edge: NONE, needed: false });
        }
        &mut self.slots[vertex.0 as usize]
    }

    /// Notes that `from`, which is not yet needed, needs `to`.
    #[inline]
    pub fn link(&mut self, from: impl Into<Vertex>, to: impl Into<Vertex>) {
        let (from, edge) = (from.into(), self.edges.len() as u32);
        let previous = std::mem::replace(&mut self.slot(from).last_edge, edge);
        self.edges.push(Edge { from, to: to.into(), previous });
    }

    /// Makes `root` a root, and activates the Boolean variables that it needs.
    pub fn require(&mut self, root: impl Into<Vertex>, search: &mut Search) {
        self.pending.push(root.into());
        while let Some(vertex) = self.pending.pop() {
            let slot = self.slot(vertex);
            if std::mem::replace(&mut slot.needed, true) {
                continue;
            }
            let mut next = slot.last_edge;
            while let Some(edge) = self.edges.get(next as usize) {
                self.pending.push(edge.to);
                next = edge.previous;
            }
            self.needed[vertex.kind()].push(vertex);
            if vertex.kind() == Vertex::BOOLEAN {
                search.set_active(sat::Var::from_index(vertex.index()), true);
            }
        }
    }

    pub fn extent(&self) -> Extent {
        Extent(self.needed.each_ref().map(Vec::len))
    }

    /// Withdraws the roots since `extent`.
    pub fn release(&mut self, extent: Extent, search: &mut Search) {
        for vertex in self.needed.iter_mut().zip(extent.0).flat_map(|(needed, length)| needed.drain(length..)) {
            self.slots[vertex.0 as usize].needed = false;
            if vertex.kind() == Vertex::BOOLEAN {
                search.set_active(sat::Var::from_index(vertex.index()), false);
            }
        }
    }

    #[inline]
    pub fn is_needed(&self, vertex: impl Into<Vertex>) -> bool {
        self.slots.get(vertex.into().0 as usize).is_some_and(|slot| slot.needed)
    }

    pub fn booleans(&self) -> impl ExactSizeIterator<Item = sat::Var> {
        self.needed[Vertex::BOOLEAN].iter().map(|vertex| sat::Var::from_index(vertex.index()))
    }

    pub fn numbers(&self) -> impl Iterator<Item = simplex::Var> {
        self.needed[Vertex::NUMBER].iter().map(|vertex| simplex::Var::from_index(vertex.index()))
    }

    pub fn nodes(&self) -> impl Iterator<Item = cc::Node> {
        self.needed[Vertex::NODE].iter().map(|vertex| cc::Node(vertex.index() as u32))
    }
}

impl Scoped for Relevance {
    fn open_scope(&mut self) {
        self.scopes.push(self.edges.len());
    }

    fn close_scope(&mut self) {
        let length = self.scopes.pop().expect("a scope is open");
        self.edges.drain(length..).rev().for_each(|edge| self.slots[edge.from.0 as usize].last_edge = edge.previous);
    }
}
