//! Incremental congruence closure, after Downey, Sethi and Tarjan.
//!
//! A union visits the members, uses and pairs of the lighter class alone, at constant cost each. Whatever it visits
//! ends up in a class of twice the weight, so any sequence of merges takes O(n log n). A trail undoes each step.
//!
//! A node is *attached* once it is among the uses of its arguments and has a signature. That waits until the
//! equations at hand are merged: those unions then have no uses to move, and most signatures are filed only once.

use super::chains::{Chains, Seam, Walk};
use super::classes::Classes;
use super::forest::{Equation, Forest};
use super::lookahead::BATCH;
use super::pairs::{Change, Pair, Pairs, Role};
use super::signatures::{Hash, Signatures, Use};
use super::{Graph, Hop, Implied, Node, Reason, Symbol};
use crate::budget::Budget;
use crate::error::Result;

/// A step to undo.
#[derive(Clone, Copy)]
enum Step {
    Nodes { before: u32 },
    Attachment(Node),
    Pair,
    Union { from: Node, uses: Seam, ends: Seam },
    Signature { node: Node, old: Hash },
    Pairs(Change),
}

/// What [`Engine::pop`] returns to.
#[derive(Clone, Copy)]
struct Scope {
    trail: usize,
    queued: usize,
    merged: usize,
    attached: usize,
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
/// The classes are closed under congruence once `queue[merged..]` is empty and all nodes are attached.
/// [`close`](Self::close) sees to that, unless it runs out of budget or finds the first conflict.
#[derive(Default)]
pub struct Engine {
    graph: Graph,
    pub(super) classes: Classes,
    forest: Forest,
    pub(super) signatures: Signatures,
    pairs: Pairs,
    pub(super) uses: Chains<Use>,
    ends: Chains<Pair>,
    /// The number of nodes that are attached. The rest count as retired until then.
    pub(super) attached: usize,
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
        let node = self.grow(|graph| graph.push(symbol, arguments));
        debug_assert_eq!(self.attached, node.index(), "earlier nodes are attached");
        self.attached += 1;
        if !arguments.is_empty() {
            let hash = self.attach(node);
            if let Some(congruence) = self.file(node, hash) {
                self.union(congruence);
            }
        }
        node
    }

    /// Adds the nodes that `addition` appends to the graph. Their congruences are left to the next
    /// [`close`](Self::close).
    #[inline]
    pub(super) fn grow<T>(&mut self, addition: impl FnOnce(&mut Graph) -> T) -> T {
        let before = self.graph.node_count();
        let result = addition(&mut self.graph);
        self.classes.extend(self.graph.nodes_from(before));
        self.signatures.resize(self.graph.node_count());
        self.trail.record(Step::Nodes { before: before as u32 });
        result
    }

    /// Makes room for more nodes, edges and equations.
    pub(super) fn reserve(&mut self, nodes: usize, edges: usize, equations: usize) {
        self.graph.reserve(nodes, edges);
        self.classes.reserve(nodes);
        self.forest.reserve(equations.min(nodes));
        self.queue.reserve(equations);
        self.signatures.reserve(nodes);
        self.uses.reserve(edges);
    }

    /// The number of unions behind the present classes.
    pub(super) fn merges(&self) -> usize {
        self.forest.merges()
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
    #[inline]
    pub fn close(&mut self, budget: &Budget) -> Result<()> {
        self.close_with_progress(budget, |_| ())
    }

    /// [Closes](Self::close) the classes. Now and then `progress` hears how many nodes are attached.
    #[inline]
    pub(super) fn close_with_progress(&mut self, budget: &Budget, progress: impl Fn(usize)) -> Result<()> {
        while self.merge_queued(budget)? && self.attached < self.graph.node_count() {
            progress(self.attached);
            budget.spend(self.attach_batch())?;
        }
        Ok(())
    }

    /// Does within `budget` the work that the next explanation would have to catch up on.
    pub(super) fn prepare_explanations(&mut self, budget: &Budget) -> Result<()> {
        self.forest.prepare(&self.graph, budget)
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
        self.forest.path(a, b, &self.graph, hops);
    }

    /// Opens a scope.
    #[inline]
    pub fn push(&mut self) {
        let (trail, queued, violated) = (self.trail.steps.len(), self.queue.len(), self.pairs.violated);
        self.trail.scopes.push(Scope { trail, queued, merged: self.merged, attached: self.attached, violated });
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
        self.attached = scope.attached;
        self.merged = scope.merged;
        self.pairs.violated = scope.violated;
        self.pairs.implied.clear();
    }

    fn justify(&mut self, equalities: &[[Node; 2]], disequality: Option<Reason>, reasons: &mut Vec<Reason>) {
        reasons.extend(disequality.filter(|&reason| reason != Reason::AXIOM));
        self.forest.explain(equalities, &self.graph, reasons);
    }

    /// Empties the queue and returns true, unless the first conflict arises.
    fn merge_queued(&mut self, budget: &Budget) -> Result<bool> {
        let violated = self.pairs.violated;
        let mut fetched = self.merged;
        while let Some(&equation) = self.queue.get(self.merged) {
            if self.merged >= fetched && self.is_cold() {
                fetched = self.merged + self.fetch_unions(&self.queue[self.merged..]);
            }
            self.merged += 1;
            budget.spend(self.union(equation))?;
            if self.pairs.violated != violated {
                return Ok(false);
            }
        }
        self.merged = self.trail.scopes.last().map_or(0, |scope| scope.queued);
        self.queue.truncate(self.merged);
        Ok(true)
    }

    /// Attaches the next few nodes and queues their congruences. Returns a measure of the work.
    fn attach_batch(&mut self) -> usize {
        let batch = self.attached..self.graph.node_count().min(self.attached + BATCH);
        self.attached = batch.end;
        if self.graph.is_large() {
            self.fetch_arguments(batch.start);
        }
        let (mut applications, mut count) = ([(Node(0), Hash::RETIRED); BATCH], 0);
        for node in self.graph.nodes_from(batch.start).take(BATCH) {
            applications[count].0 = node;
            count += usize::from(!self.graph.arguments(node).is_empty());
        }
        for (node, hash) in &mut applications[..count] {
            *hash = self.attach(*node);
            self.signatures.prefetch(*hash);
        }
        if self.graph.is_large() {
            self.fetch_twins(applications[..count].iter().map(|&(_, hash)| hash));
        }
        for &(node, hash) in &applications[..count] {
            if let Some(congruence) = self.file(node, hash) {
                self.queue.push(congruence);
            }
        }
        batch.len() + self.graph.arguments_of_all(batch).len()
    }

    /// Lists the application `node` among the uses of its arguments, and returns the hash to file it under.
    #[inline(always)]
    fn attach(&mut self, node: Node) -> Hash {
        self.trail.record(Step::Attachment(node));
        let mut hash = Hash::of(self.graph.symbol(node));
        for (&argument, position) in self.graph.arguments(node).iter().zip(0..) {
            let root = self.classes.find(argument);
            let class = &mut self.classes[root];
            class.weight += 1;
            self.uses.push(&mut class.uses, Use { parent: node, position });
            hash = hash.with(position, root);
        }
        hash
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
        self.forest.record(Equation { a, b, reason });
        self.classes.union(from, into);
        let (ends, uses) = (self.move_ends(from, into), self.move_uses(from, into));
        self.trail.record(Step::Union { from, uses, ends });
        self.classes[from].weight as usize
    }

    #[inline]
    fn move_ends(&mut self, from: Node, into: Node) -> Seam {
        let mut walk = Walk::from(self.classes[from].ends);
        while let Some(pair) = self.ends.step(&mut walk) {
            if self.pairs.leads(pair) {
                self.pairs.file(pair, &self.classes, |change| self.trail.record(Step::Pairs(change)));
            }
        }
        self.ends.join(walk, &mut self.classes[into].ends)
    }

    #[inline]
    fn move_uses(&mut self, from: Node, into: Node) -> Seam {
        let mut walk = Walk::from(self.classes[from].uses);
        while let Some(Use { parent, position }) = self.uses.step(&mut walk) {
            let hash = self.signatures.hash(parent);
            if hash != Hash::RETIRED
                && let Some(congruence) = self.file(parent, hash.moved(position, from, into))
            {
                self.queue.push(congruence);
            }
        }
        self.uses.join(walk, &mut self.classes[into].uses)
    }

    /// Gives `node` a new signature, and returns its equation with the node that has it already.
    #[inline(always)]
    fn file(&mut self, node: Node, hash: Hash) -> Option<Equation> {
        if self.depth() == 0 {
            self.signatures.sweep();
        }
        self.trail.record(Step::Signature { node, old: self.signatures.hash(node) });
        let twin = self.signatures.file(node, hash, &self.graph, &self.classes)?;
        Some(Equation { a: node, b: twin, reason: Reason::CONGRUENCE })
    }

    #[inline]
    fn undo(&mut self, step: Step) {
        match step {
            Step::Nodes { before } => {
                self.signatures.resize(before as usize);
                self.classes.truncate(before as usize);
                self.graph.truncate(before as usize);
            }
            Step::Attachment(node) => {
                for &argument in self.graph.arguments(node).iter().rev() {
                    let class = self.classes.of(argument);
                    class.weight -= 1;
                    self.uses.pop(&mut class.uses);
                }
            }
            Step::Pair => {
                for node in self.pairs.pop().into_iter().rev() {
                    let class = self.classes.of(node);
                    class.weight -= 1;
                    self.ends.pop(&mut class.ends);
                }
            }
            Step::Union { from, uses, ends } => {
                let into = self.find(from);
                self.uses.part(uses, &mut self.classes[into].uses);
                self.ends.part(ends, &mut self.classes[into].ends);
                self.classes.split(from, into);
                self.forest.undo();
            }
            Step::Signature { node, old } => self.signatures.unfile(node, old),
            Step::Pairs(change) => self.pairs.undo(change),
        }
    }
}
