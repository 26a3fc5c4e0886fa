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
        let (first, step) = classes.entry(*sum).or_insert((Int::ZERO, Int::ONE));
        let (common, gap) = (step.gcd(modulus), residue - &*first);
        if !common.divides(&gap) {
            return vec![Formula::FALSE];
        }
        let period = modulus.div_euclid(&common);
        if !period.is_one() {
            let inverse = step.div_euclid(&common).inverse_mod(&period).expect("the common factor is divided out");
            *first += (gap.div_euclid(&common) * inverse).rem_euclid(&period) * &*step;
            *step *= period;
        }
    }
    literals.extend(classes.into_iter().map(|(sum, (first, step))| store.divides(&step, store.minus(sum, &first))));
    literals
}

/// Whether `literal` is negated, and cannot be read as a congruence all the same.
fn is_denial(store: &Store, literal: Formula) -> bool {
    literal.is_negated() && !matches!(store.node(literal), Node::Congruent { modulus, .. } if *modulus == 2.into())
}
