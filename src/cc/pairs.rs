//! Pairs of nodes that hang on their classes: disequalities, and the equalities that a caller watches.
//!
//! Pairs between the same two classes are parallel, and one of them leads the rest: a disequality if there is one.
//! A table finds the leader between two classes. So a watch is decided just when its ends meet, or when it
//! becomes parallel to a disequality. As in the signature table, old entries stay and matches are checked.

use super::classes::Classes;
use super::index::{Index, indexable, mix};
use super::{Node, Reason};

/// A disequality or a watch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair(u32);

indexable!(Pair);

/// What a pair is for.
#[derive(Clone, Copy)]
pub enum Role {
    Disequality(Reason),
    Watch { tag: u32 },
}

/// A watched pair that is now decided. It can be explained until the scope in which it was decided is popped.
#[derive(Clone, Copy, Debug)]
pub struct Implied {
    /// The tag of the watch.
    pub tag: u32,
    watch: Pair,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    EndsMet,
    /// A disequality, whose first node is equal to the watch's first.
    Along(Pair),
    /// A disequality, whose second node is equal to the watch's first.
    Against(Pair),
}

impl Implied {
    /// Whether the two nodes are equal. If not, they are separated.
    pub fn is_equal(self) -> bool {
        self.cause == Cause::EndsMet
    }
}

/// A step of [`Pairs::file`], for [`Pairs::undo`].
#[derive(Clone, Copy)]
pub enum Change {
    Filed { pair: Pair, hash: u32 },
    Followed { pair: Pair, leader: Pair },
}

struct Row {
    nodes: [Node; 2],
    role: Role,
    leads: bool,
    /// The next in a cycle of parallel watches.
    next: Pair,
}

/// Between unions, each leader whose ends are in different classes is filed under the hash of those classes.
#[derive(Default)]
pub struct Pairs {
    rows: Vec<Row>,
    table: Index<Pair>,
    /// The watches decided and not yet collected.
    pub implied: Vec<Implied>,
    /// The first disequality whose ends met.
    pub violated: Option<Pair>,
}

impl Pairs {
    /// A new leader, still to be filed.
    pub fn push(&mut self, nodes: [Node; 2], role: Role) -> Pair {
        let pair = Pair(self.rows.len() as u32);
        self.rows.push(Row { nodes, role, leads: true, next: pair });
        pair
    }

    /// Undoes [`push`](Self::push), and returns the pair's nodes.
    pub fn pop(&mut self) -> [Node; 2] {
        self.rows.pop().expect("the trail matches the pairs").nodes
    }

    pub fn nodes(&self, pair: Pair) -> [Node; 2] {
        self.row(pair).nodes
    }

    #[inline]
    pub fn leads(&self, pair: Pair) -> bool {
        self.row(pair).leads
    }

    /// The reason of a disequality; `None` for a watch.
    #[inline]
    pub fn reason(&self, pair: Pair) -> Option<Reason> {
        match self.row(pair).role {
            Role::Disequality(reason) => Some(reason),
            Role::Watch { .. } => None,
        }
    }

    /// Whether a disequality lies between the classes of `nodes`.
    #[inline]
    pub fn separates(&self, nodes: [Node; 2], classes: &Classes) -> bool {
        self.leader(roots(nodes, classes), None, classes).is_some_and(|leader| self.reason(leader).is_some())
    }

    /// Acts on the classes that the leader `pair` now lies between.
    #[inline]
    pub fn file(&mut self, pair: Pair, classes: &Classes, mut record: impl FnMut(Change)) {
        let between = roots(self.nodes(pair), classes);
        if between[0] == between[1] {
            if self.reason(pair).is_some() {
                self.violated.get_or_insert(pair);
            } else {
                self.decide(pair, |_| Cause::EndsMet);
            }
            return record(self.follow(pair, pair, classes));
        }
        if let Some(rival) = self.leader(between, Some(pair), classes) {
            if self.reason(rival).is_some() || self.reason(pair).is_none() {
                return record(self.follow(pair, rival, classes));
            }
            record(self.follow(rival, pair, classes));
        }
        let hash = hash(between);
        self.table.insert(hash, pair);
        record(Change::Filed { pair, hash });
    }

    #[inline]
    pub fn undo(&mut self, change: Change) {
        match change {
            Change::Filed { pair, hash } => self.table.remove(hash, pair),
            Change::Followed { pair, leader } => {
                self.rows[pair.0 as usize].leads = true;
                if self.reason(leader).is_none() {
                    self.swap_successors(pair, leader);
                }
            }
        }
    }

    /// The two equalities and the disequality that decide `implied`. Some may be trivial.
    pub fn grounds(&self, implied: Implied) -> ([[Node; 2]; 2], Option<Reason>) {
        let [a, b] = self.nodes(implied.watch);
        let (disequality, [a, b]) = match implied.cause {
            Cause::EndsMet => return ([[a, b], [a, a]], None),
            Cause::Along(disequality) => (disequality, [a, b]),
            Cause::Against(disequality) => (disequality, [b, a]),
        };
        let [c, d] = self.nodes(disequality);
        ([[a, c], [b, d]], self.reason(disequality))
    }

    #[inline]
    fn leader(&self, between: [Node; 2], except: Option<Pair>, classes: &Classes) -> Option<Pair> {
        let matches = |pair| Some(pair) != except && self.leads(pair) && roots(self.nodes(pair), classes) == between;
        self.table.find(hash(between), matches)
    }

    /// Ends the lead of `pair`. A pair whose ends have met follows itself.
    fn follow(&mut self, pair: Pair, leader: Pair, classes: &Classes) -> Change {
        self.rows[pair.0 as usize].leads = false;
        if self.reason(leader).is_none() {
            self.swap_successors(pair, leader);
        } else {
            let first = classes.find(self.nodes(leader)[0]);
            self.decide(pair, |a| if classes.find(a) == first { Cause::Along(leader) } else { Cause::Against(leader) });
        }
        Change::Followed { pair, leader }
    }

    /// Reports the watches in the cycle of `first`. `cause` is given the first node of each.
    fn decide(&mut self, first: Pair, cause: impl Fn(Node) -> Cause) {
        let mut watch = first;
        while let Row { role: Role::Watch { tag }, nodes, next, .. } = *self.row(watch) {
            self.implied.push(Implied { tag, watch, cause: cause(nodes[0]) });
            watch = next;
            if watch == first {
                break;
            }
        }
    }

    fn swap_successors(&mut self, a: Pair, b: Pair) {
        (self.rows[a.0 as usize].next, self.rows[b.0 as usize].next) = (self.row(b).next, self.row(a).next);
    }

    #[inline]
    fn row(&self, pair: Pair) -> &Row {
        &self.rows[pair.0 as usize]
    }
}

/// The roots of two nodes, in order.
#[inline]
fn roots([a, b]: [Node; 2], classes: &Classes) -> [Node; 2] {
    let (a, b) = (classes.find(a), classes.find(b));
    [a.min(b), a.max(b)]
}

#[inline]
fn hash([a, b]: [Node; 2]) -> u32 {
    mix(a.0, b.0)
}
