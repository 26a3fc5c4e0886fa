//! The engine, driven as a SAT solver drives it, against a closure computed from scratch.

use fastrand::Rng;

use super::{Engine, Graph, Implied, Node, Reason, Symbol};
use crate::budget::Budget;

#[derive(Clone, Copy)]
struct Fact {
    nodes: [Node; 2],
    equal: bool,
}

/// The classes that some facts give, by comparing all nodes until nothing changes.
struct Naive {
    labels: Vec<usize>,
    facts: Vec<Fact>,
}

impl Naive {
    fn new(graph: &Graph, facts: Vec<Fact>) -> Self {
        let mut naive = Self { labels: (0..graph.node_count()).collect(), facts };
        let nodes = || (0..graph.node_count() as u32).map(Node);
        loop {
            let asserted = naive.facts.iter().filter(|fact| fact.equal).map(|fact| fact.nodes);
            let pairs = nodes().flat_map(|a| nodes().map(move |b| [a, b]));
            let congruent = pairs.filter(|&[a, b]| {
                graph.symbol(a) == graph.symbol(b)
                    && graph.arguments(a).iter().zip(graph.arguments(b)).all(|(&x, &y)| naive.equal([x, y]))
            });
            let Some(pair) = asserted.chain(congruent).find(|&pair| !naive.equal(pair)) else { return naive };
            let [old, new] = naive.classes(pair);
            naive.labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
        }
    }

    fn classes(&self, nodes: [Node; 2]) -> [usize; 2] {
        nodes.map(|node| self.labels[node.index()])
    }

    fn equal(&self, [a, b]: [Node; 2]) -> bool {
        self.labels[a.index()] == self.labels[b.index()]
    }

    fn separated(&self, [a, b]: [Node; 2]) -> bool {
        let between = [self.classes([a, b]), self.classes([b, a])];
        self.facts.iter().any(|fact| !fact.equal && between.contains(&self.classes(fact.nodes)))
    }

    fn contradictory(&self) -> bool {
        self.facts.iter().any(|fact| !fact.equal && self.equal(fact.nodes))
    }
}

/// What the engine has been told, and what it has reported with the number of facts at the time.
#[derive(Clone, Default)]
struct History {
    facts: Vec<Fact>,
    watches: Vec<[Node; 2]>,
    reports: Vec<(Implied, usize)>,
}

#[derive(Default)]
struct Driver {
    engine: Engine,
    now: History,
    scopes: Vec<History>,
}

impl Driver {
    fn act(&mut self, rng: &mut Rng) {
        let nodes = [(); 3].map(|()| Node(rng.u32(..self.engine.graph().node_count() as u32)));
        let ([a, b, _], reason) = (nodes, Reason(self.now.facts.len() as u32));
        match rng.u32(..12) {
            0..3 => {
                let arity = rng.usize(1..=3);
                self.engine.add(Symbol(arity as u32), &nodes[..arity]);
            }
            3..5 => {
                self.now.facts.push(Fact { nodes: [a, b], equal: true });
                self.engine.merge(a, b, reason, &Budget::default()).unwrap();
            }
            5 => {
                self.now.facts.push(Fact { nodes: [a, b], equal: false });
                self.engine.separate(a, b, reason);
            }
            6..9 => {
                self.engine.watch(a, b, self.now.watches.len() as u32);
                self.now.watches.push([a, b]);
            }
            9..11 => {
                self.scopes.push(self.now.clone());
                self.engine.push();
            }
            _ => self.pop(rng.usize(..=self.scopes.len())),
        }
        self.now.reports.extend(self.engine.implied().map(|implied| (implied, self.now.facts.len())));
    }

    fn pop(&mut self, count: usize) {
        self.engine.pop(count);
        (0..count).for_each(|_| self.now = self.scopes.pop().unwrap());
    }

    fn given(&self, reasons: &[Reason]) -> Naive {
        Naive::new(self.engine.graph(), reasons.iter().map(|reason| self.now.facts[reason.0 as usize]).collect())
    }

    fn check(&mut self) {
        let naive = Naive::new(self.engine.graph(), self.now.facts.clone());
        assert_eq!(self.engine.conflict().is_some(), naive.contradictory());
        if naive.contradictory() {
            let mut reasons = Vec::new();
            self.engine.explain_conflict(&mut reasons);
            return assert!(self.given(&reasons).contradictory());
        }
        for (node, &label) in (0..).map(Node).zip(&naive.labels) {
            assert!(self.engine.equal(node, Node(label as u32)) && naive.equal([node, self.engine.find(node)]));
        }
        for (&watch, tag) in self.now.watches.iter().zip(0..) {
            let reports = self.now.reports.iter().filter(|(implied, _)| implied.tag == tag).count();
            assert_eq!(reports, usize::from(naive.equal(watch) || naive.separated(watch)));
        }
    }

    fn check_a_late_explanation(&mut self, rng: &mut Rng) {
        let Some(&(implied, facts_then)) = rng.choice(&self.now.reports) else { return };
        let mut reasons = Vec::new();
        self.engine.explain_implied(implied, &mut reasons);
        assert!(reasons.iter().all(|reason| (reason.0 as usize) < facts_then));
        let (naive, watch) = (self.given(&reasons), self.now.watches[implied.tag as usize]);
        assert!(if implied.is_equal() { naive.equal(watch) } else { naive.separated(watch) });
        if implied.is_equal() {
            self.check_path(watch);
        }
    }

    fn check_path(&mut self, [mut at, end]: [Node; 2]) {
        let mut hops = Vec::new();
        self.engine.path(at, end, &mut hops);
        for hop in hops {
            let asserted = self.now.facts.get(hop.reason.0 as usize);
            assert!(asserted.is_none_or(|fact| fact.nodes == [at, hop.to] || fact.nodes == [hop.to, at]));
            at = hop.to;
        }
        assert_eq!(at, end);
    }
}

#[test]
fn classes_conflicts_and_watches_match_a_naive_closure() {
    for seed in 0..400 {
        let (mut rng, mut driver) = (Rng::with_seed(seed), Driver::default());
        for constant in 10..16 {
            driver.engine.add(Symbol(constant), &[]);
        }
        for _ in 0..120 {
            driver.act(&mut rng);
            driver.check();
            driver.check_a_late_explanation(&mut rng);
            if driver.engine.conflict().is_some() && !driver.scopes.is_empty() && rng.bool() {
                driver.pop(1);
            }
        }
    }
}
