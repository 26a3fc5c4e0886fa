//! Lists and predicates, reduced to equalities and disequalities (Nelson and Oppen).
//!
//! A predicate that fails equals a node for falsity, and one that holds differs from that node. Each `cons(x,y)`
//! brings the three axioms about it, and each `-atom(x)` brings `x = cons(car(x),cdr(x))`. No other instance is
//! needed, since congruence carries these to every equal term; so it does not matter in what order things arrive.

use super::conjunction::{Conjunction, Extent};
use super::index::warm;
use super::lookahead::BATCH;
use super::procedure::Procedure;
use super::{Engine, Graph, Literal, Node, Reason, Symbol};
use crate::budget::Budget;
use crate::error::Result;

/// The symbols with a meaning. The caller numbers its own from the last of them on.
impl Symbol {
    pub(crate) const CONS: Self = Self(0);
    pub(crate) const CAR: Self = Self(1);
    pub(crate) const CDR: Self = Self(2);
    pub(crate) const ATOM: Self = Self(3);
}

/// The procedure's first node.
const FALSITY: Node = Node(0);

/// Literals that contradict each other.
pub struct Conflict {
    /// The sides of a disequality; or a predicate that holds, and the predicate or `cons` that says it does not.
    pub terms: [Node; 2],
    /// Their places in the conjunction, in order.
    pub literals: Vec<usize>,
}

/// A procedure that follows a growing conjunction. All nodes in its interface are those of the conjunction: the
/// terms that axioms add are the procedure's alone. A literal's reason is its place in the conjunction.
pub struct Theory<P> {
    procedure: P,
    /// The procedure's node for each term seen, ascending.
    images: Vec<Node>,
    /// The number of literals seen.
    asserted: usize,
    scopes: Vec<Extent>,
}

impl<P: Procedure> Theory<P> {
    pub fn new(mut procedure: P) -> Self {
        procedure.add(Symbol(u32::MAX), &[]);
        Self { procedure, images: Vec::new(), asserted: 0, scopes: Vec::new() }
    }

    /// Whether `conjunction` is satisfiable. Work stops at a conflict. `progress` hears how many literals are done.
    pub fn decide(&mut self, conjunction: &Conjunction, budget: &Budget, progress: &dyn Fn(usize)) -> Result<bool> {
        self.admit_terms(conjunction.graph(), budget)?;
        while !self.procedure.is_refuted() && self.assert_next(conjunction, budget)? {
            progress(self.asserted);
        }
        self.procedure.check(budget)?;
        Ok(!self.procedure.is_refuted())
    }

    /// For each term, the first term of its class, under all the literals even if they conflict.
    pub fn partition(&mut self, conjunction: &Conjunction, budget: &Budget) -> Result<Vec<Node>> {
        self.decide(conjunction, budget, &|_| ())?;
        self.procedure.close(budget)?;
        while self.assert_next(conjunction, budget)? {}
        let mut firsts: Vec<Option<Node>> = Vec::new();
        let first_of_class = |node| {
            let root = self.procedure.root(self.image(node), budget)?.index();
            firsts.resize(firsts.len().max(root + 1), None);
            Ok(*firsts[root].get_or_insert(node))
        };
        conjunction.graph().nodes().map(first_of_class).collect()
    }

    /// Whether the literals last [decided](Self::decide) entail `goal`.
    pub fn entails(&mut self, goal: Literal, graph: &Graph, budget: &Budget) -> Result<bool> {
        if self.procedure.is_refuted() {
            return Ok(true);
        }
        if let Literal::Equal(a, b) = goal {
            return Ok(self.procedure.root(self.image(a), budget)? == self.procedure.root(self.image(b), budget)?);
        }
        self.procedure.tentatively(|procedure| {
            assume(procedure, goal.negated(), Reason::AXIOM, graph, &self.images);
            budget.poll()?;
            procedure.close(budget)?;
            procedure.check(budget)?;
            Ok(procedure.is_refuted())
        })
    }

    /// The number of unions so far, those for axioms included.
    pub fn merges(&self) -> usize {
        self.procedure.merges()
    }

    fn image(&self, node: Node) -> Node {
        self.images[node.index()]
    }

    /// Adds the terms not seen yet, and finishes any work left over.
    fn admit_terms(&mut self, graph: &Graph, budget: &Budget) -> Result<()> {
        if graph.node_count() > self.images.len() + BATCH {
            self.reserve(graph, budget)?;
        }
        let mut arguments = Vec::new();
        self.procedure.close(budget)?;
        while self.images.len() < graph.node_count() {
            let first = self.images.len();
            let needed = graph.arguments_of_all(first..graph.node_count().min(first + BATCH));
            budget.spend(BATCH + needed.len())?;
            let known = needed.iter().filter_map(|node| self.images.get(node.index()).copied());
            warm(known.clone().map(|image| image.0));
            self.procedure.expect_arguments(known);
            for node in graph.nodes_from(first).take(BATCH) {
                arguments.clear();
                arguments.extend(graph.arguments(node).iter().map(|&argument| self.image(argument)));
                self.admit(graph.symbol(node), &arguments);
            }
            self.procedure.close(budget)?;
        }
        Ok(())
    }

    /// Makes room for the terms not seen yet, and for the three that each `cons` or `atom` may bring.
    fn reserve(&mut self, graph: &Graph, budget: &Budget) -> Result<()> {
        const BYTES_PER_NODE: usize = 64;
        let new = self.images.len()..graph.node_count();
        let has_axioms = |&node: &Node| matches!(graph.symbol(node), Symbol::CONS | Symbol::ATOM);
        let lists = graph.nodes_from(new.start).filter(has_axioms).count();
        budget.reserve((new.len() + 3 * lists).saturating_mul(BYTES_PER_NODE))?;
        self.images.reserve(new.len());
        self.procedure.reserve(new.len() + 3 * lists, graph.arguments_of_all(new).len() + 4 * lists);
        Ok(())
    }

    #[inline]
    fn admit(&mut self, symbol: Symbol, arguments: &[Node]) {
        let image = self.procedure.add(symbol, arguments);
        self.images.push(image);
        if let (Symbol::CONS, &[head, tail]) = (symbol, arguments) {
            for (symbol, value) in [(Symbol::CAR, head), (Symbol::CDR, tail), (Symbol::ATOM, FALSITY)] {
                let projection = self.procedure.add(symbol, &[image]);
                self.procedure.assume(projection, value, Reason::AXIOM);
            }
        }
    }

    /// Asserts the next few literals, if there are any.
    fn assert_next(&mut self, conjunction: &Conjunction, budget: &Budget) -> Result<bool> {
        let batch = &conjunction.literals[self.asserted..conjunction.literals.len().min(self.asserted + BATCH)];
        budget.spend(batch.len())?;
        for &literal in batch {
            assume(&mut self.procedure, literal, Reason(self.asserted as u32), conjunction.graph(), &self.images);
            self.asserted += 1;
        }
        self.procedure.close(budget).map(|()| !batch.is_empty())
    }
}

#[inline]
fn assume(procedure: &mut impl Procedure, literal: Literal, reason: Reason, graph: &Graph, images: &[Node]) {
    let image = |node: Node| images[node.index()];
    match literal {
        Literal::Equal(a, b) => procedure.assume(image(a), image(b), reason),
        Literal::Distinct(a, b) => procedure.separate(image(a), image(b), reason),
        Literal::Holds(node) => procedure.separate(image(node), FALSITY, reason),
        Literal::Fails(node) => {
            procedure.assume(image(node), FALSITY, reason);
            if graph.symbol(node) == Symbol::ATOM {
                let list = image(graph.arguments(node)[0]);
                let parts = [Symbol::CAR, Symbol::CDR].map(|part| procedure.add(part, &[list]));
                let whole = procedure.add(Symbol::CONS, &parts);
                procedure.assume(whole, list, reason);
            }
        }
    }
}

/// Scopes and explanations, which speak of the literals last [decided](Self::decide).
impl Theory<Engine> {
    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(Extent { nodes: self.images.len(), literals: self.asserted });
        self.procedure.push();
    }

    /// Closes the last scope, if one is open.
    pub fn pop(&mut self) {
        if let Some(seen) = self.scopes.pop() {
            self.procedure.pop(1);
            self.images.truncate(seen.nodes);
            self.asserted = seen.literals;
        }
    }

    /// The places of literals that entail `a = b`, in order, if there are such.
    pub fn explain(&mut self, a: Node, b: Node) -> Option<Vec<usize>> {
        let (a, b, mut reasons) = (self.image(a), self.image(b), Vec::new());
        if self.procedure.equal(a, b) {
            self.procedure.explain(a, b, &mut reasons);
        } else {
            self.procedure.conflict()?;
            self.procedure.explain_conflict(&mut reasons);
        }
        Some(places(&reasons))
    }

    /// The first conflict found, if any.
    pub fn conflict(&mut self, literals: &[Literal]) -> Option<Conflict> {
        let [a, b] = self.procedure.conflict()?;
        let mut reasons = Vec::new();
        self.procedure.explain_conflict(&mut reasons);
        let b = if b == FALSITY { self.refuter(a, literals) } else { self.preimage(b) };
        Some(Conflict { terms: [self.preimage(a), b], literals: places(&reasons) })
    }

    /// The term that made the procedure's `predicate` false: a negated predicate, or a `cons`.
    fn refuter(&mut self, predicate: Node, literals: &[Literal]) -> Node {
        let mut hops = Vec::new();
        self.procedure.path(FALSITY, predicate, &mut hops);
        match literals.get(hops[0].reason.0 as usize) {
            Some(&Literal::Fails(node)) => node,
            _ => self.preimage(self.procedure.graph().arguments(hops[0].to)[0]),
        }
    }

    fn preimage(&self, image: Node) -> Node {
        Node(self.images.partition_point(|&earlier| earlier < image) as u32)
    }
}

fn places(reasons: &[Reason]) -> Vec<usize> {
    let mut places: Vec<_> = reasons.iter().map(|reason| reason.0 as usize).collect();
    places.sort_unstable();
    places.dedup();
    places
}
