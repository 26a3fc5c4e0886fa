//! A long `distinct`, in linear size. That a true one holds is left to the review of a complete assignment.

use super::{Encoder, Literals};
use crate::cc::Node;
use crate::error::Result;
use crate::sat::Lit;
use crate::term::{self, Formula, Value};

impl<'a> Encoder<'a> {
    /// The values that `formula` says are distinct, if it is a long `distinct` and not negated.
    pub(super) fn distinct_values(&self, formula: Formula) -> Option<&'a [Value]> {
        match self.store.node(formula) {
            term::Node::Bool(term) if !formula.is_negated() => self.store.as_distinct(*term),
            _ => None,
        }
    }

    /// A new literal that implies that `values` are distinct.
    pub(super) fn implies_distinct(&mut self, values: &[Value]) -> Result<Lit> {
        let nodes = values.iter().map(|value| self.node(value)).collect::<Result<Vec<Node>>>()?;
        let literal = self.engine.fresh();
        nodes.iter().for_each(|&node| self.engine.relevance.link(literal, node));
        self.engine.dictionary.distinctions.insert(literal, nodes.into());
        Ok(literal)
    }

    /// A new literal that is true just when `values` are distinct. If it is false, two of them equal a new witness.
    pub(super) fn distinct(&mut self, values: &[Value]) -> Result<Lit> {
        let literal = self.implies_distinct(values)?;
        let sort = self.store.sort_of(&values[0]);
        let witness = self.free_node(sort)?;
        if sort.is_element() {
            self.anonymous(witness, sort);
        }
        let (mut none_so_far, mut is_not_second) = (Lit::TRUE, Literals::new());
        for value in values {
            self.budget.charge(1)?;
            let sides = [witness, self.node(value)?];
            let is_witness = self.engine.same(sides, self.budget)?;
            // A witness that is not needed stays out of the way, if there is room for it.
            if self.store.cardinality(sort).is_plenty() {
                self.engine.add_clause(&[!literal, !is_witness]);
            }
            is_not_second.push(!self.engine.and(Literals::from_slice(&[!none_so_far, is_witness])));
            none_so_far = self.engine.and(Literals::from_slice(&[none_so_far, !is_witness]));
        }
        let has_second = !self.engine.and(is_not_second);
        self.engine.add_clause(&[literal, has_second]);
        self.engine.relevance.link(literal, has_second);
        Ok(literal)
    }
}
