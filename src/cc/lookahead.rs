//! Fetching ahead what the engine is about to need. Nothing here changes a result.
//!
//! A union follows a chain of pointers, and in a large graph each is a cache miss. Following the chains of a batch
//! of unions together, a link at a time, lets those misses overlap.

use smallvec::SmallVec;

use super::chains::Walk;
use super::forest::Equation;
use super::signatures::{Hash, Use};
use super::{Engine, Node};

/// The items of work to fetch for at once.
pub const BATCH: usize = 64;

/// The uses to fetch in each class. Most classes have fewer.
const USES: usize = 4;

impl Engine {
    /// A search in scopes keeps returning to the same nodes, which are then in the cache.
    #[inline]
    pub(super) fn is_cold(&self) -> bool {
        self.depth() == 0 && self.graph().is_large()
    }

    /// Prepares for attaching the batch of nodes from `first` on, and starts on the batch after it.
    pub(super) fn fetch_arguments(&self, first: usize) {
        let arguments = |first| self.graph().arguments_of_all(first..first + BATCH);
        arguments(first + BATCH).iter().for_each(|&node| self.classes.prefetch(node));
        arguments(first).iter().for_each(|&node| self.classes.prefetch(self.find(node)));
    }

    /// Prepares for the first batch of `equations`, and starts on the second. Returns the length of the first.
    pub(super) fn fetch_unions(&self, equations: &[Equation]) -> usize {
        if let [first] | [first, _] = equations {
            self.fetch_lone_union(first);
            return 1;
        }
        let (batch, later) = equations.split_at(equations.len().min(BATCH));
        let sides = |equation: &Equation| [equation.a, equation.b];
        later.iter().take(BATCH).flat_map(sides).for_each(|node| self.classes.prefetch(node));
        batch.iter().flat_map(sides).for_each(|node| self.classes.prefetch(self.find(node)));
        if self.attached > 0 {
            self.fetch_uses(batch);
        }
        batch.len()
    }

    /// In a cascade each union brings the next, so there is no batch. But a twin is a use of the other class, so the
    /// two chains can be followed side by side.
    fn fetch_lone_union(&self, equation: &Equation) {
        let [from, into] = self.lighter_first(equation);
        if from == into {
            return;
        }
        let [mut moving, mut staying] = [from, into].map(|root| Walk::from(self.classes[root].uses));
        for _ in 0..USES {
            let Some(Use { parent, position }) = self.uses.step(&mut moving) else { return };
            self.fetch_node(parent);
            self.uses.step(&mut staying).into_iter().for_each(|used| self.fetch_node(used.parent));
            self.signatures.prefetch(self.signatures.hash(parent).moved(position, from, into));
        }
    }

    #[inline]
    fn lighter_first(&self, equation: &Equation) -> [Node; 2] {
        let (a, b) = (self.find(equation.a), self.find(equation.b));
        if self.classes[a].weight > self.classes[b].weight { [b, a] } else { [a, b] }
    }

    #[inline]
    fn fetch_node(&self, node: Node) {
        self.signatures.prefetch_hash(node);
        self.graph().prefetch(node);
        self.classes.prefetch(node);
    }

    fn fetch_uses(&self, batch: &[Equation]) {
        let mut walks = SmallVec::<[(Walk, [Node; 2]); BATCH]>::new();
        for equation in batch {
            let roots = self.lighter_first(equation);
            if roots[0] != roots[1] {
                let walk = Walk::from(self.classes[roots[0]].uses);
                self.uses.prefetch(&walk);
                walks.push((walk, roots));
            }
        }
        let mut moves = SmallVec::<[(Use, [Node; 2]); USES * BATCH]>::new();
        for _ in 0..USES {
            walks.retain(|(walk, roots)| {
                let Some(used) = self.uses.step(walk) else { return false };
                self.uses.prefetch(walk);
                self.fetch_node(used.parent);
                moves.push((used, *roots));
                true
            });
        }
        let hashes = moves
            .iter()
            .map(|&(Use { parent, position }, [from, into])| self.signatures.hash(parent).moved(position, from, into));
        let hashes: SmallVec<[Hash; USES * BATCH]> = hashes.inspect(|&hash| self.signatures.prefetch(hash)).collect();
        self.fetch_twins(hashes.into_iter());
    }

    /// Prepares for the comparisons that filing under `hashes` leads to.
    pub(super) fn fetch_twins(&self, hashes: impl Iterator<Item = Hash>) {
        let twins = self.signatures.likely_twins(hashes);
        for &twin in twins.iter() {
            self.signatures.prefetch_hash(twin);
            self.classes.prefetch(twin);
        }
        self.graph().fetch(&twins);
        twins.iter().flat_map(|&twin| self.graph().arguments(twin)).for_each(|&node| self.classes.prefetch(node));
    }
}
