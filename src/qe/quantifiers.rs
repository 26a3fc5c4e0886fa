//! Taking the quantifiers of a formula from the inside out.

use super::block::Block;
use super::finish::finish;
use super::simplify::{Provenance, shrink};
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Memo, Memoized, Node, Rewrite, Store, Term, memoized, replaces_quantifiers};

/// A small equivalent of `formula`. It has a quantifier only if there is a [`stuck_term`](super::stuck_term).
pub fn eliminate(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let formula = store.expand_distinct(formula, budget)?;
    let mut eliminator = Eliminator::new(budget);
    let result = eliminator.formula(store, formula)?;
    if store.has_quantifier(result) { Ok(result) } else { finish(store, result, &eliminator.origin, budget) }
}

/// Like [`eliminate`], without the last simplification.
pub fn eliminate_roughly(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let formula = store.expand_distinct(formula, budget)?;
    Eliminator::new(budget).formula(store, formula)
}

/// Replaces each quantified formula, innermost first.
struct Eliminator<'a> {
    memo: Memo<'a>,
    origin: Provenance,
}

memoized!(Eliminator);
replaces_quantifiers!(Eliminator, quantified);

impl<'a> Eliminator<'a> {
    fn new(budget: &'a Budget) -> Self {
        Self { memo: Memo::new(budget), origin: Provenance::default() }
    }

    fn quantified(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let (variables, body) = open_block(store, formula);
        let nested = store.has_quantifier(body);
        let is_inner = std::mem::replace(&mut self.origin.is_inner, true);
        let mut body = self.formula(store, body)?;
        if nested && !store.has_quantifier(body) {
            body = shrink(store, body, &self.origin, self.memo.budget)?;
        }
        self.origin.is_inner = is_inner;
        let mut block = Block::new(&variables, &mut self.origin, self.memo.budget);
        let result = block.exists(store, body)?;
        if block.has_substituted { self.formula(store, result) } else { Ok(result) }
    }
}

/// The variables and the body of a quantified formula, with those of directly nested `exists` joined to them.
pub fn open_block(store: &Store, formula: Formula) -> (Vec<Term>, Formula) {
    let (mut variables, mut body) = (Vec::new(), formula.positive());
    while let (Node::Exists(more, inner), false) = (store.node(body), body.is_negated()) {
        variables.extend(more.iter());
        body = *inner;
    }
    (variables, body)
}
