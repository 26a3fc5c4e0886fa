//! Lifting an `ite` out of a literal.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Item, Memo, Memoized, Rewrite, Store, Term, TermKind, Value, memoized};

/// `(condition, then, otherwise)` such that `literal` is their `ite`, if it has an `ite` term that is `wanted`
/// and is not inside an application.
pub fn lift_ite(
    store: &mut Store,
    literal: Formula,
    budget: &Budget,
    wanted: &mut impl FnMut(&Store, Term) -> bool,
) -> Result<Option<(Formula, Formula, Formula)>> {
    let Some(condition) = first_condition(store, literal, wanted) else { return Ok(None) };
    let mut case = |branch| Branch { condition, branch, memo: Memo::new(budget) }.formula_from_parts(store, literal);
    Ok(Some((condition, case(0)?, case(1)?)))
}

/// The condition of the first such `ite` term.
pub fn first_condition(
    store: &Store,
    literal: Formula,
    wanted: &mut impl FnMut(&Store, Term) -> bool,
) -> Option<Formula> {
    if !store.has_ite_term(literal) {
        return None;
    }
    let (mut todo, mut seen) = (vec![Item::from(literal)], FxHashSet::default());
    while let Some(item) = todo.pop() {
        if let Item::Term(term) = item {
            match store.kind(term) {
                TermKind::Ite(condition, _) if wanted(store, term) => return Some(*condition),
                TermKind::Div(..) | TermKind::Floor(_) if seen.insert(term) => {}
                _ => continue,
            }
        }
        store.for_each_child(item, |child| todo.push(child));
    }
    None
}

/// Takes one branch of the outermost `ite` terms on a condition.
struct Branch<'a> {
    condition: Formula,
    branch: usize,
    memo: Memo<'a>,
}

memoized!(Branch);

impl Rewrite for Branch<'_> {
    fn formula(&mut self, _: &mut Store, formula: Formula) -> Result<Formula> {
        Ok(formula)
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        match store.kind(term) {
            TermKind::Ite(condition, branches) if *condition == self.condition => {
                Ok(Some(branches[self.branch].clone()))
            }
            TermKind::Div(..) | TermKind::Floor(_) if store.has_ite_term(term) => {
                self.term_once(term, |this| this.term_from_parts(store, term))
            }
            _ => Ok(None),
        }
    }
}
