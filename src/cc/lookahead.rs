//! Reading ahead what the engine is about to need. Nothing here changes a result.
//!
//! A union follows a chain of pointers, and in a large graph each is a cache miss. Following the chains of a batch
//! of unions together, a link at a time, lets those misses overlap.

use super::engine::Equation;
use super::index::warm;
use super::rings::Walk;
use super::signatures::{Hash, Use};
use super::{Engine, Node};

/// The items of work to read ahead for at once.
pub const BATCH: usize = 64;

/// A smaller graph stays in the cache anyway.
const LARGE: usize = 8192;

/// The uses to read ahead in each class. Most classes have fewer.
const USES: usize = 3;

impl Engine {
    /// A search in scopes keeps returning to the same nodes, which are then in the cache.
    fn is_cold(&self) -> bool {
        self.depth() == 0 && self.graph().node_count() > LARGE
    }

    /// Prepares for new applications that have `arguments`.
    pub(super) fn warm_arguments(&self, arguments: impl Iterator<Item = Node> + Clone) {
        if self.is_cold() {
            let roots = arguments.map(|node| self.find(node));
            warm(roots.clone().map(|root| root.0));
            warm(
                roots
                    .filter_map(|root| self.uses.step(&mut self.classes[root].uses.into()))
                    .map(|first| first.position),
            );
        }
    }

    /// Prepares for filing the nodes from `first` on.
    pub(super) fn warm_signatures(&self, first: usize) {
        if self.is_cold() && first + 1 < self.graph().node_count() {
            let hashes: Vec<_> =
                self.graph().nodes_from(first).map(|node| Hash::of(node, self.graph(), &self.classes)).collect();
            warm(hashes.iter().map(|&hash| self.signatures.touch(hash)));
        }
    }

    /// Prepares for the first few of `equations`, and tells for how many.
    #[inline]
    pub(super) fn warm_unions(&self, equations: &[Equation]) -> usize {
        let batch = &equations[..equations.len().min(BATCH)];
        if batch.len() > 2 && self.is_cold() {
            self.warm_batch(batch);
        }
        batch.len()
    }

    fn warm_batch(&self, batch: &[Equation]) {
        let sides = || batch.iter().flat_map(|equation| [equation.a, equation.b]);
        warm(sides().map(|node| self.find(node).0 ^ self.forest.parent(node).0));
        warm(sides().map(|node| self.classes[self.find(node)].weight));
        let mut walks = Vec::with_capacity(batch.len());
        for equation in batch {
            let mut roots = [self.find(equation.a), self.find(equation.b)];
            roots.sort_by_key(|&root| self.classes[root].weight);
            walks.extend((roots[0] != roots[1]).then(|| (Walk::from(self.classes[roots[0]].uses), roots)));
        }
        let mut moves = Vec::with_capacity(USES * batch.len());
        for _ in 0..USES {
            moves.extend(walks.iter_mut().filter_map(|(walk, roots)| Some((self.uses.step(walk)?, *roots))));
        }
        warm(moves.iter().map(|(used, _)| self.signatures.hash(used.parent).0));
        warm(moves.iter().map(|&(Use { parent, position }, [from, into])| {
            self.signatures.touch(self.signatures.hash(parent).moved(position, from, into))
        }));
        warm(
            walks
                .iter()
                .filter_map(|(_, [_, into])| self.uses.step(&mut self.classes[*into].uses.into()))
                .map(|first| first.position),
        );
    }
}
