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

    /// Prepares for the first batch of `equations`, and starts on the second.
    pub(super) fn fetch_unions(&self, equations: &[Equation]) {
        let (batch, later) = equations.split_at(equations.len().min(BATCH));
        let sides = |equation: &Equation| [equation.a, equation.b];
        later.iter().take(BATCH).flat_map(sides).for_each(|node| self.classes.prefetch(node));
        batch.iter().flat_map(sides).for_each(|node| self.classes.prefetch(self.find(node)));
        if self.attached > 0 {
            self.fetch_uses(batch);
        }
    }

    fn fetch_uses(&self, batch: &[Equation]) {
        let mut walks = SmallVec::<[(Walk, [Node; 2]); BATCH]>::new();
        for equation in batch {
            let mut roots = [self.find(equation.a), self.find(equation.b)];
            roots.sort_by_key(|&root| self.classes[root].weight);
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
                self.signatures.prefetch_hash(used.parent);
                self.graph().prefetch(used.parent);
                self.classes.prefetch(used.parent);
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
