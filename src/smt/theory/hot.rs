//! Which congruences explanations keep using.

use rustc_hash::FxHashMap;

use crate::cc::{Engine, Hop, Node, Reason};

/// The uses that make a congruence hot.
const THRESHOLD: u32 = 10;
/// The most chains of equalities that are followed in one explanation.
const CHAINS: usize = 8;

/// Counts of uses, by pair of applications.
#[derive(Default)]
pub struct Congruences {
    uses: FxHashMap<[Node; 2], u32>,
    /// The pairs that have become hot, oldest first.
    pub hot: Vec<[Node; 2]>,
    hops: Vec<Hop>,
    goals: Vec<[Node; 2]>,
}

impl Congruences {
    /// Counts the congruences by which two nodes are equal.
    pub fn count(&mut self, engine: &mut Engine, goal: [Node; 2]) {
        self.goals.clear();
        self.goals.push(goal);
        for _ in 0..CHAINS {
            let Some([mut from, to]) = self.goals.pop() else { break };
            engine.path(from, to, &mut self.hops);
            for Hop { to, reason } in self.hops.drain(..) {
                if reason == Reason::CONGRUENCE {
                    let pair = [from.min(to), from.max(to)];
                    let uses = self.uses.entry(pair).or_default();
                    *uses = uses.saturating_add(1);
                    self.hot.extend((*uses == THRESHOLD).then_some(pair));
                    let arguments = engine.graph().arguments(from).iter().zip(engine.graph().arguments(to));
                    self.goals.extend(arguments.filter(|(a, b)| a != b).map(|(&a, &b)| [a, b]));
                }
                from = to;
            }
        }
    }
}
