//! Bounds on differences `x - y`, solved as shortest paths when pivoting has filled the tableau.
//!
//! Pivoting along `x0 < x1 < ... < xn` writes each unknown in terms of all before it, which is quadratic. In the graph
//! with an edge from `y` to `x` of length `c` for each `x - y <= c`, a negative cycle is a conflict, and otherwise the
//! distances are a solution. The method is Bellman and Ford's with Tarjan's subtree disassembly (Cherkassky and
//! Goldberg 1999). Pivoting then goes on from that solution and a fresh tableau, for the bounds on other sums.

use std::collections::VecDeque;

use super::{Number, Reason, Side, Simplex, Var};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::Int;

/// `to - from <= length`
struct Edge {
    from: usize,
    to: usize,
    length: Number,
    reason: Reason,
}

impl Simplex {
    /// Returns `false`, with a conflict, if the bounds on unknowns and differences have no solution. Otherwise moves
    /// to one, unless that would break more bounds than are broken now.
    pub(super) fn solve_differences(&mut self, budget: &Budget) -> Result<bool> {
        budget.charge(self.size() / 8)?;
        // The vertices are the variables, and one more that stands for 0.
        let zero = self.variables.len();
        let (mut edges, mut other_sums) = (Vec::new(), Vec::new());
        for var in self.all().filter(|&var| !self.is_free(var)) {
            let (plus, minus) = match self.definition(var) {
                [] => (var.index(), zero),
                [(x, a), (y, b)] | [(y, b), (x, a)] if a.is_one() && *b == Int::MINUS_ONE => (x.index(), y.index()),
                _ => {
                    other_sums.push(var);
                    continue;
                }
            };
            let edge = |from, to, length, reason| Edge { from, to, length, reason };
            edges.extend(self.bound(var, Side::Upper).map(|b| edge(minus, plus, b.value.clone(), b.reason)));
            edges.extend(self.bound(var, Side::Lower).map(|b| edge(plus, minus, -&b.value, b.reason)));
        }
        let start = self.variables.iter().map(|variable| variable.value.floor().into());
        let mut distances: Vec<Number> = start.chain([Number::ZERO]).collect();
        if let Some(cycle) = shorten(&mut distances, edges, budget)? {
            self.conflict = cycle;
            return Ok(false);
        }
        let value = |var: Var| &distances[var.index()] - &distances[zero];
        let is_broken = |&&sum: &&Var| {
            let mut total = Number::ZERO;
            self.definition(sum).iter().for_each(|(var, factor)| total.add_scaled(&value(*var), factor, &Int::ONE));
            let breaks = |side: Side| self.bound(sum, side).is_some_and(|b| total.cmp(&b.value) == side.beyond());
            breaks(Side::Lower) || breaks(Side::Upper)
        };
        if other_sums.iter().filter(is_broken).count() <= self.suspects.len() {
            self.start_afresh(value, budget)?;
        }
        Ok(true)
    }
}

/// Lowers `distances` until they satisfy all `edges`, or returns the reasons of a negative cycle.
fn shorten(distances: &mut [Number], mut edges: Vec<Edge>, budget: &Budget) -> Result<Option<Vec<Reason>>> {
    edges.sort_by_key(|edge| edge.from);
    let mut tree = PathTree::new(distances.len());
    let mut last_edges: Vec<Option<&Edge>> = vec![None; distances.len()];
    let (mut queue, mut is_queued): (VecDeque<_>, _) = ((0..distances.len()).collect(), vec![true; distances.len()]);
    while let Some(vertex) = queue.pop_front() {
        is_queued[vertex] = false;
        if !tree.contains(vertex) {
            continue;
        }
        let outgoing = &edges[edges.partition_point(|edge| edge.from < vertex)..];
        for edge in outgoing.iter().take_while(|edge| edge.from == vertex) {
            budget.charge(1)?;
            let distance = &distances[vertex] + &edge.length;
            if distance >= distances[edge.to] {
                continue;
            }
            if !tree.move_below(edge.to, vertex) {
                let before = |later: &&Edge| last_edges[later.from].filter(|_| later.from != edge.to);
                return Ok(Some(std::iter::successors(Some(edge), before).map(|edge| edge.reason).collect()));
            }
            (distances[edge.to], last_edges[edge.to]) = (distance, Some(edge));
            if !std::mem::replace(&mut is_queued[edge.to], true) {
                queue.push_back(edge.to);
            }
        }
    }
    Ok(None)
}

/// The tree of the shortest paths so far, as a circular list in preorder. The root is an extra vertex.
struct PathTree {
    next: Vec<usize>,
    previous: Vec<usize>,
    /// 0 for the root, and for a vertex that is not in the tree.
    depths: Vec<usize>,
}

impl PathTree {
    /// The tree in which each of `count` vertices is a child of the root.
    fn new(count: usize) -> Self {
        let (next, previous) = ((1..=count).chain([0]).collect(), [count].into_iter().chain(0..count).collect());
        Self { next, previous, depths: (0..=count).map(|vertex| usize::from(vertex < count)).collect() }
    }

    fn contains(&self, vertex: usize) -> bool {
        self.depths[vertex] > 0
    }

    /// Makes `vertex` a child of `parent`. Its descendants leave the tree, as their distances are about to fall.
    /// Returns `false` if `parent` is among them.
    fn move_below(&mut self, vertex: usize, parent: usize) -> bool {
        if self.contains(vertex) {
            let mut after = self.next[vertex];
            while self.depths[after] > self.depths[vertex] {
                if after == parent {
                    return false;
                }
                self.depths[after] = 0;
                after = self.next[after];
            }
            self.link(self.previous[vertex], after);
        }
        self.depths[vertex] = self.depths[parent] + 1;
        self.link(vertex, self.next[parent]);
        self.link(parent, vertex);
        true
    }

    fn link(&mut self, first: usize, second: usize) {
        (self.next[first], self.previous[second]) = (second, first);
    }
}
