//! Merging the congruences of a cube.

use std::collections::BTreeMap;

use crate::num::Int;
use crate::term::{Formula, Node, Store, Sum};

/// `cube`, with the congruences of each sum made one by the Chinese remainder theorem.
pub fn merge_congruences(store: &mut Store, cube: &[Formula]) -> Vec<Formula> {
    let (mut literals, mut classes) = (Vec::with_capacity(cube.len()), BTreeMap::<Sum, (Int, Int)>::new());
    for &literal in cube {
        let (Node::Congruent { sum, residue, modulus }, false) = (store.node(literal), is_denial(store, literal))
        else {
            literals.push(literal);
            continue;
        };
        // Not even is odd.
        let residue = if literal.is_negated() { &Int::ONE } else { residue };
        let class = classes.entry(*sum).or_insert((Int::ZERO, Int::ONE));
        let Some(both) = Int::chinese_remainder((&class.0, &class.1), (residue, modulus)) else {
            return vec![Formula::FALSE];
        };
        *class = both;
    }
    literals.extend(classes.into_iter().map(|(sum, (first, step))| store.divides(&step, store.minus(sum, &first))));
    literals
}

/// Whether `literal` is negated, and cannot be read as a congruence all the same.
fn is_denial(store: &Store, literal: Formula) -> bool {
    literal.is_negated() && !matches!(store.node(literal), Node::Congruent { modulus, .. } if *modulus == 2.into())
}
