//! A discrimination tree: literals filed under their first symbols, with all variables alike.
//!
//! It never misses a literal, but may return one that a closer look rejects.

use smallvec::{SmallVec, smallvec};

use super::problem::Symbol;
use super::term::{Cell, Head, first_term};
use super::trie::{NodeId, ROOT, Trie};
use crate::budget::Budget;
use crate::error::Result;

/// The most cells of a literal that the tree tells apart.
const KEY_LENGTH: usize = 16;

/// Which literals a query asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Unifiable,
    Instance,
}

pub struct LiteralIndex<'a, T> {
    trie: Trie<T>,
    symbols: &'a [Symbol],
}

/// A node to visit, with `skipping` terms of the tree to pass over before the query goes on at `cell`.
struct Visit {
    node: NodeId,
    cell: usize,
    skipping: usize,
}

fn key(literal: &[Cell]) -> impl Iterator<Item = Head> {
    first_term(literal).iter().take(KEY_LENGTH).map(|cell| cell.head.blind())
}

impl<'a, T> LiteralIndex<'a, T> {
    pub fn new(symbols: &'a [Symbol]) -> Self {
        Self { trie: Trie::default(), symbols }
    }

    pub fn insert(&mut self, literal: &[Cell], entry: T, budget: &Budget) -> Result<()> {
        self.trie.insert(key(literal), entry, budget)
    }

    pub fn remove(&mut self, literal: &[Cell], wanted: impl Fn(&T) -> bool, budget: &Budget) -> Result<()> {
        self.trie.remove(key(literal), wanted, budget)
    }

    /// Passes to `found` the entries that may be in `relation` to `literal`, read with `head` for its own.
    pub fn find(
        &self,
        relation: Relation,
        (head, literal): (Head, &[Cell]),
        budget: &Budget,
        mut found: impl FnMut(&[T]) -> Result<()>,
    ) -> Result<()> {
        let Some(node) = self.trie.node(ROOT).child(head) else { return Ok(()) };
        let mut visits: SmallVec<[Visit; 32]> = smallvec![Visit { node, cell: 1, skipping: 0 }];
        while let Some(Visit { node, cell, skipping }) = visits.pop() {
            budget.tick()?;
            let node = self.trie.node(node);
            if !node.entries.is_empty() {
                found(&node.entries)?;
            } else if skipping > 0 || literal[cell].head.is_variable() {
                let (cell, skipping) = if skipping > 0 { (cell, skipping - 1) } else { (cell + 1, 0) };
                let arity = |head: Head| if head.is_variable() { 0 } else { self.symbols[head.symbol()].arity };
                visits.extend(node.edges.iter().map(|e| Visit {
                    node: e.to,
                    cell,
                    skipping: skipping + arity(e.head),
                }));
            } else {
                visits.extend(node.child(literal[cell].head).map(|node| Visit { node, cell: cell + 1, skipping }));
                if relation == Relation::Unifiable {
                    let cell = cell + literal[cell].size as usize;
                    visits.extend(node.variable_edges().map(|(_, node)| Visit { node, cell, skipping }));
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prover::sample::{Sampler, subsumes};
    use crate::prover::unify::{Side, Unifier};

    #[test]
    fn the_index_finds_what_a_scan_does() {
        let (mut sampler, budget, symbols) = (Sampler::new(3), Budget::default(), Sampler::symbols());
        let literal = |sampler: &mut Sampler, i| match i % 3 {
            0 => Sampler::substitute(
                &sampler.literal(),
                &[sampler.large_term(), sampler.large_term(), sampler.large_term()],
            ),
            _ => sampler.literal(),
        };
        let literals: Vec<_> = (0..800).map(|i| literal(&mut sampler, i)).collect();
        assert!(literals.iter().any(|literal| literal.len() > KEY_LENGTH));
        let mut index = LiteralIndex::new(&symbols);
        (0..800).for_each(|i| index.insert(&literals[i], i, &budget).unwrap());
        (400..800).for_each(|i| index.remove(&literals[i], |&entry| entry == i, &budget).unwrap());
        for (query, relation) in literals.iter().flat_map(|l| [(l, Relation::Unifiable), (l, Relation::Instance)]) {
            let related = |&i: &usize| match relation {
                Relation::Instance => subsumes(query, &literals[i]),
                Relation::Unifiable if query[0].head != literals[i][0].head => false,
                Relation::Unifiable => Unifier::default().unify(query, &literals[i], Side::Partner, &budget).unwrap(),
            };
            let mut found = Vec::new();
            let collect = |entries: &[usize]| {
                found.extend(entries.iter().copied().filter(related));
                Ok(())
            };
            index.find(relation, (query[0].head, query), &budget, collect).unwrap();
            found.sort_unstable();
            assert_eq!(found, (0..400).filter(related).collect::<Vec<_>>());
        }
    }
}
