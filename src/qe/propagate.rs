//! Simplifying by the literals around each part of a formula, without the solver.
//!
//! The literals of a conjunction are [`Facts`] for its other parts. They decide literals there, and which write a read
//! sees. It finds less than [`contextual`](super::contextual) does, in a small part of the time.

use rustc_hash::FxHashMap;

use super::oracle::Effort;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::{Facts, tidy};
use crate::term::{Formula, Memo, Memoized, Node, Rewrite, Sort, Store, Term, Value, memoized};

/// The most earlier reads of an array that a read is compared with. It keeps the comparisons linear in the reads.
const MOST_COMPARED_READS: usize = 4;

/// The most writes that a read is taken past. It keeps the work linear where there are many of both.
const MOST_PASSED_WRITES: usize = 64;

/// An equivalent of `formula` that is no larger.
pub fn propagate(store: &mut Store, formula: Formula, effort: Effort) -> Result<Formula> {
    let result = simplify(store, &mut Facts::default(), formula, effort)?;
    // A part with several parents may have come out differently under each.
    Ok(if result == formula || store.size(result) <= store.size(formula) { result } else { formula })
}

/// An equivalent of `formula` wherever `facts` hold. They have already been applied to its literals.
fn simplify(store: &mut Store, facts: &mut Facts, formula: Formula, effort: Effort) -> Result<Formula> {
    effort.budget.descend(|| match *store.node(formula) {
        _ if effort.is_spent() => Ok(formula),
        Node::And(_) => {
            let result = facts.scoped(|facts| conjunction(store, facts, formula.positive(), effort))?;
            Ok(result.negate_if(formula.is_negated()))
        }
        Node::Ite(condition, then, otherwise) if store.is_literal(condition) => {
            let mut branch = |condition, branch| {
                facts.scoped(|facts| {
                    if !facts.assume(store, &[condition], effort.budget)? {
                        return Ok(Formula::FALSE);
                    }
                    let branch = restrict(store, facts, branch, effort.budget)?;
                    simplify(store, facts, branch, effort)
                })
            };
            let (then, otherwise) = (branch(condition, then)?, branch(!condition, otherwise)?);
            Ok(store.ite(condition, then, otherwise).negate_if(formula.is_negated()))
        }
        _ => Ok(formula),
    })
}

fn conjunction(store: &mut Store, facts: &mut Facts, mut formula: Formula, effort: Effort) -> Result<Formula> {
    let mut literals = Vec::new();
    // A part that shrinks to a literal is one more fact for the others.
    let parts = loop {
        let mut parts = settle(store, facts, formula, &mut literals, |_, _| true, effort)?;
        for part in &mut parts {
            *part = simplify(store, facts, *part, effort)?;
        }
        formula = store.and(parts);
        let parts = store.conjuncts(formula);
        if effort.is_spent() || !parts.iter().any(|&part| store.is_literal(part)) {
            break parts;
        }
    };
    if literals.len() > 1 {
        literals = tidy(store, &literals, &[], effort.budget)?.unwrap_or(vec![Formula::FALSE]);
    }
    Ok(store.and(literals.into_iter().chain(parts)))
}

/// Moves the literals among the conjuncts of `formula` that are `wanted` to `facts` and to `literals`, and applies them
/// to the rest, for as long as that brings more. Returns the conjuncts that are left.
pub fn settle(
    store: &mut Store,
    facts: &mut Facts,
    formula: Formula,
    literals: &mut Vec<Formula>,
    mut wanted: impl FnMut(&Store, Formula) -> bool,
    effort: Effort,
) -> Result<Vec<Formula>> {
    let mut parts = store.conjuncts(formula);
    while !effort.is_spent() {
        let mut new: Vec<_> =
            parts.iter().copied().filter(|&part| store.is_literal(part) && wanted(store, part)).collect();
        // A fact must not simplify itself, so the plain ones go first, and simplify the others.
        if new.iter().any(|&literal| is_plain(store, literal)) {
            new.retain(|&literal| is_plain(store, literal));
        } else if new.is_empty() {
            break;
        }
        if !facts.assume(store, &new, effort.budget)? {
            return Ok(vec![Formula::FALSE]);
        }
        let rest = store.and(parts.into_iter().filter(|part| new.binary_search(part).is_err()));
        let rest = restrict(store, facts, rest, effort.budget)?;
        parts = store.conjuncts(rest);
        literals.extend(new);
    }
    Ok(parts)
}

/// Whether `literal` is about variables alone, and no congruence. The facts then decide it as it stands, or not at all.
fn is_plain(store: &Store, literal: Formula) -> bool {
    store.has_only_variables(literal) && !matches!(store.node(literal), Node::Congruent { .. })
}

/// `formula`, with the literals and the reads replaced that `facts` decide, and in their outermost scope the integers
/// inside terms too.
pub fn restrict(store: &mut Store, facts: &mut Facts, formula: Formula, budget: &Budget) -> Result<Formula> {
    Restriction { memo: Memo::new(budget), facts, reads: FxHashMap::default() }.formula(store, formula)
}

struct Restriction<'a> {
    memo: Memo<'a>,
    facts: &'a mut Facts,
    /// For each array, the indexes at which it has been read.
    reads: FxHashMap<Term, Vec<Value>>,
}

memoized!(Restriction);

impl Restriction<'_> {
    fn decide(&mut self, store: &Store, formula: Formula) -> Result<Formula> {
        if store.is_literal(formula) { self.facts.decide(store, formula, self.memo.budget) } else { Ok(formula) }
    }

    fn equal(&mut self, store: &mut Store, a: &Value, b: &Value) -> Result<Formula> {
        let equality = store.equal(a, b);
        self.decide(store, equality)
    }

    /// What is read from `array` at `index`: past the writes that are known to miss, and spelled as an earlier read that
    /// is known to be the same.
    fn read(&mut self, store: &mut Store, mut array: Term, index: Value) -> Result<Value> {
        for _ in 0..MOST_PASSED_WRITES {
            let Some((older, written, value)) = store.as_write(array) else { break };
            self.memo.budget.charge(1)?;
            let (written, value) = (written.clone(), value.clone());
            match self.equal(store, &index, &written)? {
                Formula::TRUE => return Ok(value),
                Formula::FALSE => array = older,
                _ => break,
            }
        }
        let earlier = self.reads.get(&array).into_iter().flatten().rev().take(MOST_COMPARED_READS);
        for other in earlier.cloned().collect::<Vec<_>>() {
            if self.equal(store, &index, &other)? == Formula::TRUE {
                return Ok(store.select(array, other));
            }
        }
        self.reads.entry(array).or_default().push(index.clone());
        Ok(store.select(array, index))
    }
}

impl Rewrite for Restriction<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if formula.is_constant() || matches!(store.node(formula), Node::Exists(..)) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| {
            this.memo.budget.charge(1)?;
            if !store.is_literal(node) {
                return this.formula_from_parts(store, node);
            }
            match this.decide(store, node)? {
                decided if decided != node || is_plain(store, node) => Ok(decided),
                _ => match this.formula_from_parts(store, node)? {
                    same if same == node => Ok(node),
                    rewritten => this.decide(store, rewritten),
                },
            }
        })
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        self.term_once(term, |this| {
            // Further in, each case would get its own copy of the terms that the cases share.
            if this.facts.depth() == 1 && store.is_variable(term) && store.sort(term) == Sort::Int {
                return Ok(this.facts.value(store, term, this.memo.budget)?.map(|value| Value::Int(value.into())));
            }
            let Some((array, index)) = store.as_read(term).map(|(array, index)| (array, index.clone())) else {
                return this.term_from_parts(store, term);
            };
            let array = this.value(store, &Value::Element(array))?.as_element().expect("it is an array");
            let index = this.value(store, &index)?;
            let value = this.read(store, array, index)?;
            Ok((value != store.value(term)).then_some(value))
        })
    }
}
