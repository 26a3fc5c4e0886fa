//! Which congruences explanations keep using.

use rustc_hash::FxHashMap;

use crate::cc::{Engine, Hop, Node, Reason};
use crate::smt::tuning::{COUNTED_CHAINS, HOT_CONGRUENCE_USES};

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
        for _ in 0..COUNTED_CHAINS {
            let Some([mut from, to]) = self.goals.pop() else { break };
            engine.path(from, to, &mut self.hops);
            for Hop { to, reason } in self.hops.drain(..) {
                if reason == Reason::CONGRUENCE {
                    let pair = [from.min(to), from.max(to)];
                    let uses = self.uses.entry(pair).or_default();
                    *uses = uses.saturating_add(1);
                    self.hot.extend((*uses == HOT_CONGRUENCE_USES).then_some(pair));
                    let arguments = engine.graph().arguments(from).iter().zip(engine.graph().arguments(to));
                    self.goals.extend(arguments.filter(|(a, b)| a != b).map(|(&a, &b)| [a, b]));
                }
                from = to;
            }
        }
    }
}
