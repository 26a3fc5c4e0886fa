//! The equalities that every case of a disjunction implies.
//!
//! `(x = y and y = z) or (x = w and w = z)` implies `x = z`. Without an atom for that, the search refutes a chain of
//! such diamonds one path at a time.

use rustc_hash::FxHashMap;

use super::{Encoder, as_equation};
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::smt::tuning::LARGEST_CASE;
use crate::term::{Formula, Node, Sort, Store, Term};

/// Terms, each with the number of its class.
type Partition = Vec<(Term, usize)>;

impl Encoder<'_> {
    /// Literals for the equalities between terms that each of `cases` implies by transitivity.
    pub(super) fn common_equalities(&mut self, cases: &[Formula]) -> Result<Vec<Lit>> {
        if cases.iter().all(|&case| self.store.is_literal(case)) {
            return Ok(Vec::new());
        }
        let mut common = partition(self.store, cases[0]);
        for &case in &cases[1..] {
            if common.is_empty() {
                break;
            }
            self.budget.charge(1)?;
            common = meet(&common, &partition(self.store, case));
        }
        let mut equalities = Vec::new();
        for pair in common.windows(2).filter(|pair| pair[0].1 == pair[1].1) {
            let (a, b) = (pair[0].0, pair[1].0);
            equalities.push(if matches!(self.store.sort(a), Sort::Int | Sort::Real) {
                let (a, b) = (self.affine(&[(a, Int::ONE)], Int::ZERO)?, self.affine(&[(b, Int::ONE)], Int::ZERO)?);
                self.engine.equal(a, b, self.budget)?
            } else {
                let sides = [self.element(a)?, self.element(b)?];
                self.engine.same(sides, self.budget)?
            });
        }
        Ok(equalities)
    }
}

/// The classes that the equalities among the conjuncts of `case` make.
fn partition(store: &Store, case: Formula) -> Partition {
    let (mut classes, mut pending) = (Partition::new(), vec![case]);
    for _ in 0..LARGEST_CASE {
        let Some(part) = pending.pop() else { break };
        match store.node(part) {
            _ if part.is_negated() => {}
            Node::And(parts) => pending.extend(parts.iter().take(LARGEST_CASE)),
            Node::Same(a, b) => unite(&mut classes, [*a, *b]),
            node => match as_equation(node).filter(|(_, value)| value.is_zero()).map(|(sum, _)| store.monomials(sum)) {
                Some([(a, left), (b, right)]) if *left == -right => unite(&mut classes, [*a, *b]),
                _ => {}
            },
        }
    }
    classes
}

fn unite(classes: &mut Partition, terms: [Term; 2]) {
    let [from, into] = terms.map(|term| {
        class_of(classes, term).unwrap_or_else(|| {
            classes.push((term, classes.len()));
            classes.len() - 1
        })
    });
    classes.iter_mut().filter(|member| member.1 == from).for_each(|member| member.1 = into);
}

fn class_of(classes: &Partition, term: Term) -> Option<usize> {
    classes.iter().find(|member| member.0 == term).map(|member| member.1)
}

/// The classes of two or more terms that are together in both partitions, class by class.
fn meet(left: &Partition, right: &Partition) -> Partition {
    let mut numbers = FxHashMap::default();
    let mut both = Partition::new();
    for &(term, class) in left {
        if let Some(other) = class_of(right, term) {
            let next = numbers.len();
            both.push((term, *numbers.entry((class, other)).or_insert(next)));
        }
    }
    both.sort_by_key(|member| member.1);
    both.chunk_by(|a, b| a.1 == b.1).filter(|class| class.len() > 1).flatten().copied().collect()
}
