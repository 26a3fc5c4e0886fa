//! Incremental congruence closure, after Downey, Sethi and Tarjan.
//!
//! A union visits the members, uses and pairs of the lighter class alone, at constant cost each. Whatever it visits
//! ends up in a class of twice the weight, so any sequence of merges takes O(n log n). A trail undoes each step.

use super::classes::Classes;
use super::forest::Forest;
use super::pairs::{Change, Pair, Pairs, Role};
use super::rings::{Rings, Walk};
use super::signatures::{Hash, Signatures, Use};
use super::{Graph, Hop, Implied, Node, Reason, Symbol};
use crate::budget::Budget;
use crate::error::Result;

#[derive(Clone, Copy)]
pub(super) struct Equation {
    pub a: Node,
    pub b: Node,
    reason: Reason,
}

/// A step to undo.
#[derive(Clone, Copy)]
enum Step {
    Node,
    Pair,
    Union { from: Node, a: Node, b: Node },
    Signature { node: Node, old: Hash },
    Pairs(Change),
}

/// What [`Engine::pop`] returns to.
#[derive(Clone, Copy)]
struct Scope {
    trail: usize,
    queued: usize,
    merged: usize,
    violated: Option<Pair>,
}

/// The open scopes, and the steps taken since the first of them.
#[derive(Default)]
struct Trail {
    scopes: Vec<Scope>,
    steps: Vec<Step>,
}

impl Trail {
    #[inline]
    fn record(&mut self, step: Step) {
        if !self.scopes.is_empty() {
            self.steps.push(step);
        }
    }
}

/// Terms, the classes that equalities put them in, and the disequalities between those.
///
/// The classes are closed under congruence once `queue[merged..]` is empty. It is, except after a call that ran
/// out of budget or found the first conflict; [`close`](Self::close) then finishes the work.
#[derive(Default)]
pub struct Engine {
    graph: Graph,
    pub(super) classes: Classes,
    pub(super) forest: Forest,
    pub(super) signatures: Signatures,
    pairs: Pairs,
    pub(super) uses: Rings<Use>,
    ends: Rings<Pair>,
    /// The number of nodes that have been given a signature. The rest count as retired until then.
    signed: usize,
    queue: Vec<Equation>,
    merged: usize,
    trail: Trail,
}

impl Engine {
    /// The terms.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// A new node, in the class of a congruent application if there is one. Constants are never congruent, so the
    /// caller adds each once. This causes no conflict and decides no watch.
    pub fn add(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        let node = self.introduce(symbol, arguments);
        self.sign_new_nodes();
        node
    }

    /// A new node, whose congruences are left to the next [`close`](Self::close).
    #[inline]
    pub(super) fn introduce(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        let node = self.graph.push(symbol, arguments);
        self.classes.push();
        self.forest.push();
        self.signatures.push();
        self.trail.record(Step::Node);
        for (&argument, position) in arguments.iter().zip(0..) {
            let class = self.classes.of(argument);
            class.weight += 1;
            self.uses.push(&mut class.uses, Use { parent: node, position });
        }
        node
    }

    /// Makes room for more nodes and edges.
    pub(super) fn reserve(&mut self, nodes: usize, edges: usize) {
        self.graph.reserve(nodes, edges);
        self.classes.reserve(nodes);
        self.forest.reserve(nodes);
        self.signatures.reserve(nodes);
        self.uses.reserve(edges);
    }

    /// The root of the class of `node`, in constant time.
    #[inline]
    pub fn find(&self, node: Node) -> Node {
        self.classes.find(node)
    }

    /// Whether `a` and `b` are in one class.
    #[inline]
    pub fn equal(&self, a: Node, b: Node) -> bool {
        self.find(a) == self.find(b)
    }

    /// Whether a disequality lies between the classes of `a` and `b`.
    #[inline]
    pub fn separated(&self, a: Node, b: Node) -> bool {
        self.pairs.separates([a, b], &self.classes)
    }

    /// Asserts `a = b` and [closes](Self::close) the classes. See [`conflict`](Self::conflict) afterwards.
    #[inline]
    pub fn merge(&mut self, a: Node, b: Node, reason: Reason, budget: &Budget) -> Result<()> {
        self.assume(a, b, reason);
        self.close(budget)
    }

    /// Asserts `a = b`, and leaves its consequences to the next [`close`](Self::close).
    #[inline]
    pub fn assume(&mut self, a: Node, b: Node, reason: Reason) {
        self.queue.push(Equation { a, b, reason });
    }

    /// Asserts `a != b`. See [`conflict`](Self::conflict) afterwards.
    pub fn separate(&mut self, a: Node, b: Node, reason: Reason) {
        if !self.separated(a, b) {
            self.add_pair([a, b], Role::Disequality(reason));
        }
    }

    /// Has [`implied`](Self::implied) report `tag`, once, when `a` and `b` are equal or [separated](Self::separated),
    /// which may be now. The watch lasts as long as the present scope. For a predicate, watch it against a node for
    /// truth that is separated from a node for falsity.
    pub fn watch(&mut self, a: Node, b: Node, tag: u32) {
        self.add_pair([a, b], Role::Watch { tag });
    }

    /// Takes the watches decided since the last call. [`pop`](Self::pop) discards those not taken.
    pub fn implied(&mut self) -> impl Iterator<Item = Implied> + '_ {
        self.pairs.implied.drain(..)
    }

    /// The nodes of the first disequality that the equalities contradict.
    #[inline]
    pub fn conflict(&self) -> Option<[Node; 2]> {
        self.pairs.violated.map(|pair| self.pairs.nodes(pair))
    }

    /// Merges congruent nodes until there are no more, or until the first conflict arises.
    pub fn close(&mut self, budget: &Budget) -> Result<()> {
        self.sign_new_nodes();
        let violated = self.pairs.violated;
        let mut warmed = self.merged;
        while let Some(&equation) = self.queue.get(self.merged) {
            if self.merged == warmed {
                warmed += self.warm_unions(&self.queue[warmed..]);
            }
            self.merged += 1;
            budget.spend(self.union(equation))?;
            if self.pairs.violated != violated {
                return Ok(());
            }
        }
        self.merged = self.trail.scopes.last().map_or(0, |scope| scope.queued);
        self.queue.truncate(self.merged);
        Ok(())
    }

    /// Appends reasons that entail `a = b`, which must hold. All were given before it came to hold.
    pub fn explain(&mut self, a: Node, b: Node, reasons: &mut Vec<Reason>) {
        self.justify(&[[a, b]], None, reasons);
    }

    /// Appends reasons that decide a watch. All were given before it was reported.
    pub fn explain_implied(&mut self, implied: Implied, reasons: &mut Vec<Reason>) {
        let (equalities, disequality) = self.pairs.grounds(implied);
        self.justify(&equalities, disequality, reasons);
    }

    /// Appends reasons that contradict each other, if there is a conflict.
    pub fn explain_conflict(&mut self, reasons: &mut Vec<Reason>) {
        if let Some(pair) = self.pairs.violated {
            self.justify(&[self.pairs.nodes(pair)], self.pairs.reason(pair), reasons);
        }
    }

    /// Appends the chain of merges that leads from `a` to `b`, which must be equal.
    pub fn path(&mut self, a: Node, b: Node, hops: &mut Vec<Hop>) {
        self.forest.path(a, b, hops);
    }

    /// Opens a scope.
    #[inline]
    pub fn push(&mut self) {
        self.sign_new_nodes();
        let (trail, queued) = (self.trail.steps.len(), self.queue.len());
        self.trail.scopes.push(Scope { trail, queued, merged: self.merged, violated: self.pairs.violated });
    }

    /// The number of open scopes.
    pub fn depth(&self) -> usize {
        self.trail.scopes.len()
    }

    /// Closes `count` open scopes, and forgets the nodes, assertions, watches and conflict that came in them.
    pub fn pop(&mut self, count: usize) {
        let depth = self.depth() - count;
        let Some(&scope) = self.trail.scopes.get(depth) else { return };
        for index in (scope.trail..self.trail.steps.len()).rev() {
            self.undo(self.trail.steps[index]);
        }
        self.trail.steps.truncate(scope.trail);
        self.trail.scopes.truncate(depth);
        self.queue.truncate(scope.queued);
        self.signed = self.graph.node_count();
        self.merged = scope.merged;
        self.pairs.violated = scope.violated;
        self.pairs.implied.clear();
    }

    fn justify(&mut self, equalities: &[[Node; 2]], disequality: Option<Reason>, reasons: &mut Vec<Reason>) {
        reasons.extend(disequality.filter(|&reason| reason != Reason::AXIOM));
        self.forest.explain(equalities, &self.graph, reasons);
    }

    /// Files the applications that have no signature yet, and merges each with a congruent one.
    #[inline]
    fn sign_new_nodes(&mut self) {
        if self.signed == self.graph.node_count() {
            return;
        }
        self.warm_signatures(self.signed);
        for node in self.graph.nodes_from(self.signed) {
            if !self.graph.arguments(node).is_empty()
                && let Some(twin) = self.file(node, Hash::of(node, &self.graph, &self.classes))
            {
                self.union(Equation { a: node, b: twin, reason: Reason::CONGRUENCE });
            }
        }
        self.signed = self.graph.node_count();
    }

    fn add_pair(&mut self, nodes: [Node; 2], role: Role) {
        let pair = self.pairs.push(nodes, role);
        for node in nodes {
            let class = self.classes.of(node);
            class.weight += 1;
            self.ends.push(&mut class.ends, pair);
        }
        self.trail.record(Step::Pair);
        self.pairs.file(pair, &self.classes, |change| self.trail.record(Step::Pairs(change)));
    }

    /// Joins two classes and queues the congruences that follow. Returns a measure of the work.
    fn union(&mut self, Equation { mut a, mut b, reason }: Equation) -> usize {
        let (mut from, mut into) = (self.find(a), self.find(b));
        if from == into {
            return 1;
        }
        if self.classes[from].weight > self.classes[into].weight {
            (a, b, from, into) = (b, a, into, from);
        }
        self.forest.link(a, b, reason);
        self.classes.union(from, into);
        self.trail.record(Step::Union { from, a, b });
        self.move_ends(from, into);
        self.move_uses(from, into);
        self.classes[from].weight as usize
    }

    #[inline]
    fn move_ends(&mut self, from: Node, into: Node) {
        let ends = self.classes[from].ends;
        let mut walk = Walk::from(ends);
        while let Some(pair) = self.ends.step(&mut walk) {
            if self.pairs.leads(pair) {
                self.pairs.file(pair, &self.classes, |change| self.trail.record(Step::Pairs(change)));
            }
        }
        self.ends.join(ends, &mut self.classes[into].ends);
    }

    #[inline]
    fn move_uses(&mut self, from: Node, into: Node) {
        let uses = self.classes[from].uses;
        let mut walk = Walk::from(uses);
        while let Some(Use { parent, position }) = self.uses.step(&mut walk) {
            let hash = self.signatures.hash(parent);
            if hash != Hash::RETIRED
                && let Some(twin) = self.file(parent, hash.moved(position, from, into))
            {
                self.queue.push(Equation { a: parent, b: twin, reason: Reason::CONGRUENCE });
            }
        }
        self.uses.join(uses, &mut self.classes[into].uses);
    }

    /// Gives `node` a new signature, and returns the node that has it already.
    #[inline]
    fn file(&mut self, node: Node, hash: Hash) -> Option<Node> {
        if self.depth() == 0 {
            self.signatures.sweep();
        }
        self.trail.record(Step::Signature { node, old: self.signatures.hash(node) });
        self.signatures.file(node, hash, &self.graph, &self.classes)
    }

    #[inline]
    fn undo(&mut self, step: Step) {
        match step {
            Step::Node => self.remove_last_node(),
            Step::Pair => {
                for node in self.pairs.pop().into_iter().rev() {
                    let class = self.classes.of(node);
                    class.weight -= 1;
                    self.ends.pop(&mut class.ends);
                }
            }
            Step::Union { from, a, b } => {
                let into = self.find(from);
                self.uses.part(self.classes[from].uses, &mut self.classes[into].uses);
                self.ends.part(self.classes[from].ends, &mut self.classes[into].ends);
                self.classes.split(from, into);
                self.forest.unlink(a, b);
            }
            Step::Signature { node, old } => self.signatures.unfile(node, old),
            Step::Pairs(change) => self.pairs.undo(change),
        }
    }

    fn remove_last_node(&mut self) {
        let node = Node(self.graph.node_count() as u32 - 1);
        for &argument in self.graph.arguments(node).iter().rev() {
            let class = self.classes.of(argument);
            class.weight -= 1;
            self.uses.pop(&mut class.uses);
        }
        self.signatures.pop();
        self.forest.pop();
        self.classes.pop();
        self.graph.truncate(node.index());
    }
}
