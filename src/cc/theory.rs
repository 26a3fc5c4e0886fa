//! Lists and predicates, reduced to equalities and disequalities (Nelson and Oppen).
//!
//! A predicate that fails equals a node for falsity, and one that holds differs from that node. Each `cons(x,y)`
//! brings the three axioms about it, and each `-atom(x)` brings `x = cons(car(x),cdr(x))`. No other instance is
//! needed, since congruence carries these to every equal term; so it does not matter in what order things arrive.

use super::conjunction::{Conjunction, Extent};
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

/// The terms to hand to the procedure at once.
const STRETCH: usize = 512;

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

    /// Whether `conjunction` is satisfiable. Work stops at a conflict. `progress` hears how many nodes are done, and
    /// of how many.
    pub fn decide(
        &mut self,
        conjunction: &Conjunction,
        budget: &Budget,
        progress: &dyn Fn(usize, usize),
    ) -> Result<bool> {
        self.reserve(conjunction, budget)?;
        self.admit_terms(conjunction.graph(), budget)?;
        for &literal in &conjunction.literals[self.asserted..] {
            budget.tick()?;
            assume(&mut self.procedure, literal, Reason(self.asserted as u32), conjunction.graph(), &self.images);
            self.asserted += 1;
        }
        if !self.procedure.is_refuted() {
            let nodes = self.images.last().map_or(0, |last| last.index() + 1);
            self.procedure.close(budget, &|done| progress(done.min(nodes), nodes))?;
        }
        self.procedure.check(budget)?;
        Ok(!self.procedure.is_refuted())
    }

    /// For each term, the first term of its class, under all the literals even if they conflict.
    pub fn partition(&mut self, conjunction: &Conjunction, budget: &Budget) -> Result<Vec<Node>> {
        self.decide(conjunction, budget, &|_, _| ())?;
        self.procedure.close(budget, &|_| ())?;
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
        budget.tick()?;
        let equal = |a, b| Ok(self.procedure.root(a, budget)? == self.procedure.root(b, budget)?);
        let is_plain = match goal {
            Literal::Equal(a, b) => return equal(self.image(a), self.image(b)),
            Literal::Distinct(a, b) => self.procedure.separated(self.image(a), self.image(b)),
            Literal::Holds(node) => self.procedure.separated(self.image(node), FALSITY),
            Literal::Fails(node) => equal(self.image(node), FALSITY)?,
        };
        if is_plain {
            return Ok(true);
        }
        self.procedure.tentatively(|procedure| {
            assume(procedure, goal.negated(), Reason::AXIOM, graph, &self.images);
            budget.poll()?;
            procedure.close(budget, &|_| ())?;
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

    /// Adds the terms not seen yet, and the axioms about each `cons` among them.
    fn admit_terms(&mut self, terms: &Graph, budget: &Budget) -> Result<()> {
        while self.images.len() < terms.node_count() {
            let new = self.images.len()..terms.node_count().min(self.images.len() + STRETCH);
            budget.spend(new.len() + terms.arguments_of_all(new.clone()).len())?;
            self.procedure.grow(|graph| {
                self.images.extend((graph.node_count() as u32..).take(new.len()).map(Node));
                graph.append(terms, new.clone(), |node| self.images[node.index()]);
            });
            for pair in terms.nodes_from(new.start).take(new.len()).filter(|&node| terms.symbol(node) == Symbol::CONS) {
                let [head, tail] = [0, 1].map(|at| self.image(terms.arguments(pair)[at]));
                for (symbol, value) in [(Symbol::CAR, head), (Symbol::CDR, tail), (Symbol::ATOM, FALSITY)] {
                    let projection = self.procedure.add(symbol, &[self.image(pair)]);
                    self.procedure.assume(projection, value, Reason::AXIOM);
                }
            }
        }
        Ok(())
    }

    /// Makes room for what is not seen yet, if that is much, and for the three terms and equations that each `cons`
    /// or `atom` may bring.
    fn reserve(&mut self, conjunction: &Conjunction, budget: &Budget) -> Result<()> {
        const BYTES_PER_NODE: usize = 64;
        let graph = conjunction.graph();
        let new = self.images.len()..graph.node_count();
        if new.len() <= STRETCH {
            return Ok(());
        }
        let has_axioms = |&node: &Node| matches!(graph.symbol(node), Symbol::CONS | Symbol::ATOM);
        let lists = graph.nodes_from(new.start).filter(has_axioms).count();
        let (nodes, equations) = (new.len() + 3 * lists, conjunction.literals.len() - self.asserted + 3 * lists);
        budget.reserve(nodes.saturating_mul(BYTES_PER_NODE))?;
        self.images.reserve(new.len());
        self.procedure.reserve(nodes, graph.arguments_of_all(new).len() + 4 * lists, equations);
        Ok(())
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
    pub fn explain(&mut self, a: Node, b: Node, budget: &Budget) -> Result<Option<Vec<usize>>> {
        self.procedure.prepare_explanations(budget)?;
        let (a, b, mut reasons) = (self.image(a), self.image(b), Vec::new());
        if self.procedure.equal(a, b) {
            self.procedure.explain(a, b, &mut reasons);
        } else if self.procedure.is_refuted() {
            self.procedure.explain_conflict(&mut reasons);
        } else {
            return Ok(None);
        }
        Ok(Some(places(&reasons)))
    }

    /// The first conflict found, if any.
    pub fn conflict(&mut self, literals: &[Literal], budget: &Budget) -> Result<Option<Conflict>> {
        let Some([a, b]) = self.procedure.conflict() else { return Ok(None) };
        self.procedure.prepare_explanations(budget)?;
        let mut reasons = Vec::new();
        self.procedure.explain_conflict(&mut reasons);
        let b = if b == FALSITY { self.refuter(a, literals) } else { self.preimage(b) };
        Ok(Some(Conflict { terms: [self.preimage(a), b], literals: places(&reasons) }))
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
