//! The clauses that are kept reduced: none subsumes or simplifies another.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::clause::{ClauseId, Store};
use super::index::{LiteralIndex, Relation};
use super::problem::Symbol;
use super::subsume::{Reduction, Subsumers};
use super::term::{Cell, Head, arguments, first_term, terms};
use crate::budget::Budget;
use crate::error::Result;

/// A hashed set of the symbols near the top of some literals. An instance has all the features of its pattern.
type Features = u64;

fn features(head: Head, literal: &[Cell]) -> Features {
    let bit = |hash: u64| 1 << (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58);
    let mut features = bit(FxBuildHasher.hash_one(head));
    for (position, argument) in arguments(literal).enumerate() {
        let mut path = FxBuildHasher.hash_one((head, position));
        for cell in argument.iter().take(3).take_while(|cell| !cell.head.is_variable()) {
            path = FxBuildHasher.hash_one((path, cell.head));
            features |= bit(path);
        }
    }
    features
}

fn clause_features(clause: &[Cell]) -> Features {
    terms(clause).fold(0, |all, literal| all | features(literal[0].head, literal))
}

#[derive(Clone, Copy)]
struct Member {
    id: ClauseId,
    size: u32,
    features: Features,
}

/// Invariant: a member is in `subsumers` once, and in `literals` under each of its literals.
pub struct Reduced<'a> {
    subsumers: Subsumers,
    literals: LiteralIndex<'a, Member>,
}

impl<'a> Reduced<'a> {
    pub fn new(symbols: &'a [Symbol]) -> Self {
        Self { subsumers: Subsumers::default(), literals: LiteralIndex::new(symbols) }
    }

    pub fn insert(&mut self, id: ClauseId, store: &Store, budget: &Budget) -> Result<()> {
        let clause = store.cells(id);
        let member = Member { id, size: clause.len() as u32, features: clause_features(clause) };
        terms(clause).try_for_each(|literal| self.literals.insert(literal, member, budget))?;
        self.subsumers.insert(clause, id, budget)
    }

    pub fn remove(&mut self, id: ClauseId, store: &Store, budget: &Budget) -> Result<()> {
        let clause = store.cells(id);
        terms(clause).try_for_each(|literal| self.literals.remove(literal, |member| member.id == id, budget))?;
        self.subsumers.remove(clause, id, budget)
    }

    /// Some way in which a member reduces `clause`.
    pub fn forward(&mut self, clause: &[Cell], budget: &Budget) -> Result<Option<Reduction>> {
        self.subsumers.reduce(clause, budget)
    }

    /// Each member that `id`, which is not one, reduces.
    pub fn backward(&self, id: ClauseId, store: &Store, budget: &Budget) -> Result<Vec<(ClauseId, Reduction)>> {
        let (candidates, mut reduced) = (self.candidates(store.cells(id), budget)?, Vec::new());
        if !candidates.is_empty() {
            let mut alone = Subsumers::default();
            alone.insert(store.cells(id), id, budget)?;
            for member in candidates {
                reduced.extend(alone.reduce(store.cells(member), budget)?.map(|reduction| (member, reduction)));
            }
        }
        Ok(reduced)
    }

    /// The members with an instance of the largest literal of `clause`, or of its negation, and the right features.
    fn candidates(&self, clause: &[Cell], budget: &Budget) -> Result<Vec<ClauseId>> {
        let (largest, mut candidates) = (first_term(clause), Vec::new());
        let (head, rest) = (largest[0].head, &clause[largest.len()..]);
        let signs: Vec<_> = terms(rest).map(|l| (features(l[0].head, l), features(l[0].head.negated(), l))).collect();
        let (needed, size) = (clause_features(rest), clause.len() as u32);
        for (head, may_flip) in [(head, &signs[..]), (head.negated(), &[])] {
            let fits = |member: &&Member| {
                let missing = needed & !member.features;
                let excused = |&(own, flipped): &(Features, Features)| missing & !own | flipped & !member.features == 0;
                member.size >= size && (missing == 0 || may_flip.iter().any(excused))
            };
            self.literals.find(Relation::Instance, (head, largest), budget, |members| {
                members.chunks(8).try_for_each(|members| {
                    candidates.extend(members.iter().filter(fits).map(|member| member.id));
                    budget.spend(1 + may_flip.len() / 2)
                })
            })?;
        }
        candidates.sort_unstable();
        candidates.dedup();
        Ok(candidates)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prover::clause::{Rule, normalize};
    use crate::prover::sample::{Sampler, flipped, subsumes};
    use crate::prover::term::starts;

    fn reduces(general: &[Cell], special: &[Cell]) -> bool {
        subsumes(general, special) || starts(special).any(|start| subsumes(general, &flipped(special, start)))
    }

    fn is_right(reduction: Reduction, special: &[Cell], store: &Store) -> bool {
        subsumes(store.cells(reduction.by), &reduction.cut.map_or(special.to_vec(), |start| flipped(special, start)))
    }

    #[test]
    fn both_directions_find_what_a_scan_does() {
        let (mut sampler, budget, symbols) = (Sampler::new(4), Budget::default(), Sampler::symbols());
        let (mut forward_hits, mut backward_hits) = (0, 0);
        for _ in 0..30 {
            let (mut store, mut reduced) = (Store::default(), Reduced::new(&symbols));
            let clauses = (0..150).filter_map(|i| normalize(&sampler.clause(1 + i % 8 / 2..6), &budget).unwrap());
            let ids: Vec<_> = clauses.map(|cells| store.push(&cells, Rule::Input(0)).unwrap()).collect();
            let (members, queries) = ids.split_at(40);
            ids.iter().for_each(|&id| reduced.insert(id, &store, &budget).unwrap());
            queries.iter().for_each(|&id| reduced.remove(id, &store, &budget).unwrap());
            for &id in queries {
                let query = store.cells(id);
                let forward = reduced.forward(query, &budget).unwrap();
                assert_eq!(forward.is_some(), members.iter().any(|&member| reduces(store.cells(member), query)));
                assert!(forward.is_none_or(|found| members.contains(&found.by) && is_right(found, query, &store)));
                let backward = reduced.backward(id, &store, &budget).unwrap();
                let scan = members.iter().filter(|&&member| reduces(query, store.cells(member)));
                assert!(backward.iter().map(|(member, _)| member).eq(scan));
                assert!(backward.iter().all(|&(member, found)| is_right(found, store.cells(member), &store)));
                forward_hits += usize::from(forward.is_some());
                backward_hits += backward.len();
            }
        }
        assert!(forward_hits > 200 && backward_hits > 200);
    }
}
