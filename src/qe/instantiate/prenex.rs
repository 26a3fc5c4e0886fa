//! A universal formula as one block of variables, and a quantifier-free formula that says when they violate it.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::qe::open_block;
use crate::term::{Formula, Item, Memo, Memoized, Mentions, Node, Rewrite, Store, Substitution, Term, Value, memoized};

/// The variables of a universal `formula`, and its violation.
///
/// An inner `forall` joins the block, and an inner `exists` becomes a Skolem function.
pub(super) fn violation(store: &mut Store, formula: Formula, budget: &Budget) -> Result<(Vec<Term>, Formula)> {
    let (variables, body) = open_block(store, formula);
    let mut prenexer = Prenexer { budget, variables, known: FxHashMap::default() };
    let violation = prenexer.formula(store, body)?;
    Ok((prenexer.variables, violation))
}

/// An equivalence or an `ite` in terms of `and` and `or`, so that each use of a part has one sign. For an atom with a
/// quantifier inside a term, the two cases of that quantifier.
pub fn expand_choice(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let (condition, then, otherwise) = match *store.node(formula) {
        Node::Iff(a, b) => (a, b, !b),
        Node::Ite(condition, then, otherwise) => (condition, then, otherwise),
        _ => {
            // The last is inside no other, so it has no variable that is bound in the atom.
            let inner = store.postorder([formula]).into_iter().rev().find_map(|item| match item {
                Item::Formula(part) if matches!(store.node(part), Node::Exists(..)) => Some(part),
                _ => None,
            });
            let inner = inner.expect("the atom has a quantifier");
            let mut supposing = |truth: Formula| {
                let mut supposition = Supposition { memo: Memo::new(budget) };
                supposition.memo.set(inner, truth);
                supposition.formula(store, formula.positive())
            };
            (inner, supposing(Formula::TRUE)?, supposing(Formula::FALSE)?)
        }
    };
    let cases = [(condition, then), (!condition, otherwise)];
    let cases = cases.map(|(case, branch)| store.and([case, branch.negate_if(formula.is_negated())]));
    Ok(store.or(cases))
}

/// Replaces the quantified formulas that its memo has been told of.
struct Supposition<'a> {
    memo: Memo<'a>,
}

memoized!(Supposition);

impl Rewrite for Supposition<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        self.formula_once(formula, |this, node| match store.node(node) {
            Node::Exists(..) => Ok(node),
            _ => this.formula_from_parts(store, node),
        })
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        self.term_once(term, |this| this.term_from_parts(store, term))
    }
}

struct Prenexer<'a> {
    budget: &'a Budget,
    variables: Vec<Term>,
    known: FxHashMap<Formula, Formula>,
}

impl Prenexer<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !store.has_quantifier(formula) {
            return Ok(formula);
        }
        if !self.known.contains_key(&formula) {
            let result = self.budget.descend(|| self.node(store, formula))?;
            self.known.insert(formula, result);
        }
        Ok(self.known[&formula])
    }

    fn node(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let negated = formula.is_negated();
        let body = match store.node(formula).clone() {
            Node::And(parts) => {
                let parts = parts.iter().map(|part| self.formula(store, part.negate_if(negated)));
                let parts = parts.collect::<Result<Vec<_>>>()?;
                return Ok(if negated { store.or(parts) } else { store.and(parts) });
            }
            Node::Exists(variables, body) if negated => !self.skolemize(store, &variables, body)?,
            Node::Exists(variables, body) => {
                let (copies, body) = store.open_quantifier(&variables, body, self.budget)?;
                self.variables.extend(copies);
                body
            }
            _ => expand_choice(store, formula, self.budget)?,
        };
        self.formula(store, body)
    }

    /// `body` with a new function of the outer variables for each of `inner`.
    fn skolemize(&mut self, store: &mut Store, inner: &[Term], body: Formula) -> Result<Formula> {
        let (inner, body) = store.open_quantifier(inner, body, self.budget)?;
        self.budget.charge(self.variables.len())?;
        let outer = self.variables.iter().copied().filter(|&outer| Mentions::new(&[outer]).within(store, body));
        let arguments: Vec<Value> = outer.collect::<Vec<_>>().into_iter().map(|outer| store.value(outer)).collect();
        if arguments.is_empty() {
            return Ok(body);
        }
        let witness = |variable: Term| {
            // No symbol of the input has a bar in its name.
            let function = store.symbol(&format!("|witness {}", variable.index()));
            let term = store.apply(function, &arguments[..], store.sort(variable));
            (variable, store.value(term))
        };
        let witnesses: Vec<_> = inner.into_iter().map(witness).collect();
        Substitution::new(witnesses, self.budget).formula(store, body)
    }
}
