//! The proof forest of Nieuwenhuis and Oliveras: a spanning tree of each class, whose edges are the merges.
//!
//! The one path between two equal nodes says why they are equal. Later merges turn edges round but change no
//! path, so an explanation uses only what was asserted when the two became equal, however late it is asked for.
//! Most merges are never asked about, so they are only logged until there is a question.

use super::{Graph, Node};
use crate::budget::Budget;
use crate::error::Result;

/// The caller's name for an assertion: any number below those of the constants here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reason(pub u32);

impl Reason {
    /// For what needs no reason. Explanations leave it out.
    pub const AXIOM: Self = Self(u32::MAX - 1);
    /// The two nodes of a [`Hop`] have equal arguments. Not for assertions.
    pub const CONGRUENCE: Self = Self(u32::MAX);
}

/// `a = b`, and why.
#[derive(Clone, Copy)]
pub struct Equation {
    pub a: Node,
    pub b: Node,
    pub reason: Reason,
}

/// One link in a chain of equalities.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    /// The node that the chain reaches.
    pub to: Node,
    /// Why it equals the node before.
    pub reason: Reason,
}

/// The edge from a node towards the root of its tree. A root is its own parent.
#[derive(Clone, Copy)]
struct Edge {
    parent: Node,
    reason: Reason,
}

#[derive(Default)]
pub struct Forest {
    /// The merges in their order. The class of `a` was the lighter one.
    log: Vec<Equation>,
    /// The number of merges that have become edges.
    linked: usize,
    edges: Vec<Edge>,
    search: Search,
}

impl Forest {
    /// Notes the merge of two classes, of which that of `merge.a` is the lighter.
    #[inline]
    pub fn record(&mut self, merge: Equation) {
        self.log.push(merge);
    }

    /// Makes room for `more` merges.
    pub fn reserve(&mut self, more: usize) {
        self.log.reserve(more);
    }

    /// The number of merges.
    pub fn merges(&self) -> usize {
        self.log.len()
    }

    /// Forgets the last merge. Its edge, if it has one, may point either way by now.
    #[inline]
    pub fn undo(&mut self) {
        let Equation { a, b, .. } = self.log.pop().expect("the trail matches the log");
        if self.linked > self.log.len() {
            self.linked -= 1;
            let child = if self.edges[a.index()].parent == b { a } else { b };
            self.edges[child.index()].parent = child;
        }
    }

    /// Does within `budget` what the next question about `graph` would have to do first.
    pub fn prepare(&mut self, graph: &Graph, budget: &Budget) -> Result<()> {
        const STRETCH: usize = 256;
        while self.linked + STRETCH < self.log.len() {
            self.link_up_to(self.linked + STRETCH, graph);
            budget.spend(STRETCH)?;
        }
        Ok(())
    }

    /// Makes edges of the first `merges`. Each turns round a path in the tree of its lighter class.
    fn link_up_to(&mut self, merges: usize, graph: &Graph) {
        self.edges.extend(graph.nodes_from(self.edges.len()).map(|node| Edge { parent: node, reason: Reason::AXIOM }));
        for &Equation { a, b, reason } in &self.log[self.linked..merges] {
            let (mut child, mut edge) = (a, Edge { parent: b, reason });
            loop {
                let old = std::mem::replace(&mut self.edges[child.index()], edge);
                if old.parent == child {
                    break;
                }
                (child, edge) = (old.parent, Edge { parent: child, reason: old.reason });
            }
        }
        self.linked = merges;
    }

    /// Appends the path from `a` to `b`.
    pub fn path(&mut self, mut a: Node, mut b: Node, graph: &Graph, hops: &mut Vec<Hop>) {
        self.link_up_to(self.log.len(), graph);
        self.search.start(self.edges.len(), &[]);
        let meeting = self.search.meeting_point([a, b], &self.edges);
        while a != meeting {
            let Edge { parent, reason } = self.edges[a.index()];
            hops.push(Hop { to: parent, reason });
            a = parent;
        }
        let descent = hops.len();
        while b != meeting {
            let Edge { parent, reason } = self.edges[b.index()];
            hops.push(Hop { to: b, reason });
            b = parent;
        }
        hops[descent..].reverse();
    }

    /// Appends the reasons on the edges that make the two nodes of each of `goals` equal, each edge once.
    pub fn explain(&mut self, goals: &[[Node; 2]], graph: &Graph, reasons: &mut Vec<Reason>) {
        self.link_up_to(self.log.len(), graph);
        let Self { edges, search, .. } = self;
        search.start(edges.len(), goals);
        while let Some(goal) = search.goals.pop() {
            let meeting = search.meeting_point(goal, edges);
            for end in goal {
                let mut node = search.top(end);
                while node != meeting {
                    let Edge { parent, reason } = edges[node.index()];
                    match reason {
                        Reason::AXIOM => {}
                        Reason::CONGRUENCE => search.require_equal(graph.arguments(node), graph.arguments(parent)),
                        _ => reasons.push(reason),
                    }
                    node = search.contract(node, parent);
                }
            }
        }
    }
}

/// The state of one explanation. An edge that it has used is contracted, in a second union-find, so that no path
/// is walked twice.
#[derive(Default)]
struct Search {
    goals: Vec<[Node; 2]>,
    /// For each node, an ancestor that contracted edges lead to, or else the node itself.
    above: Vec<Node>,
    /// The nodes for which `above` is not the node itself.
    contracted: Vec<Node>,
    /// True just for the nodes in `climbed`, which is empty between goals.
    seen: Vec<bool>,
    climbed: Vec<Node>,
}

impl Search {
    fn start(&mut self, nodes: usize, goals: &[[Node; 2]]) {
        self.contracted.drain(..).for_each(|node| self.above[node.index()] = node);
        self.above.extend((self.above.len()..nodes).map(|index| Node(index as u32)));
        self.seen.resize(self.above.len(), false);
        self.goals.extend_from_slice(goals);
    }

    fn require_equal(&mut self, left: &[Node], right: &[Node]) {
        self.goals.extend(left.iter().zip(right).filter(|(a, b)| a != b).map(|(&a, &b)| [a, b]));
    }

    /// The highest node that contracted edges lead to from `node`.
    #[inline]
    fn top(&mut self, mut node: Node) -> Node {
        while self.above[node.index()] != node {
            let skip = self.above[self.above[node.index()].index()];
            self.above[node.index()] = skip;
            node = skip;
        }
        node
    }

    /// Contracts the edge from `node` to `parent`, and returns their top.
    #[inline]
    fn contract(&mut self, node: Node, parent: Node) -> Node {
        let top = self.top(parent);
        self.above[node.index()] = top;
        self.contracted.push(node);
        top
    }

    /// The top of the nearest common ancestor. The two ends climb in turn, so neither overshoots by much.
    fn meeting_point(&mut self, goal: [Node; 2], edges: &[Edge]) -> Node {
        let (mut climber, mut other) = (self.top(goal[0]), Some(self.top(goal[1])));
        while !std::mem::replace(&mut self.seen[climber.index()], true) {
            self.climbed.push(climber);
            let parent = edges[climber.index()].parent;
            let next = (parent != climber).then(|| self.top(parent));
            (climber, other) = match other {
                Some(other) => (other, next),
                None => (next.expect("only equal nodes have an explanation"), None),
            };
        }
        self.climbed.drain(..).for_each(|node| self.seen[node.index()] = false);
        climber
    }
}
