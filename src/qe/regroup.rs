//! The last touches, which only regroup conjuncts.
//!
//! The clauses `c => a` and `not c => b` become one `ite`, or an equivalence if `b` is `not a`. If `a` and `b`
//! are equations for one variable, the choice moves into the term: `x = ite(c, s, t)`. Of the clauses that
//! remain, common parts are factored out.

use rustc_hash::FxHashMap;

use super::factor::factor;
use super::oracle::Effort;
use crate::error::Result;
use crate::term::{Formula, Linear, Memo, Memoized, Node, Rewrite, Store, Term, Value, memoized};

/// `formula` with its choices folded and its common parts factored, each if that makes it smaller.
pub fn regroup(store: &mut Store, mut formula: Formula, effort: Effort) -> Result<Formula> {
    for rule in [Rule::Fold, Rule::Factor] {
        let regrouped = Regrouping { memo: Memo::new(effort.budget), rule, effort }.formula(store, formula)?;
        if regrouped != formula && store.size(regrouped) < store.size(formula) {
            formula = regrouped;
        }
    }
    Ok(formula)
}

#[derive(Clone, Copy)]
enum Rule {
    Fold,
    Factor,
}

struct Regrouping<'a> {
    memo: Memo<'a>,
    rule: Rule,
    effort: Effort<'a>,
}

memoized!(Regrouping);

impl Regrouping<'_> {
    fn node(&self, store: &mut Store, formula: Formula) -> Result<Formula> {
        Ok(match (store.node(formula).clone(), self.rule) {
            (Node::And(parts), Rule::Fold) => pair_up(store, parts.to_vec()),
            (Node::Ite(condition, then, otherwise), Rule::Fold) => choice(store, condition, then, otherwise),
            (Node::And(parts), Rule::Factor) if parts.iter().any(|&part| !store.is_literal(part)) => {
                let complement = |&part: &Formula| match store.node(part) {
                    Node::And(cube) if part.is_negated() => cube.to_vec(),
                    _ => vec![!part],
                };
                let cubes = parts.iter().map(complement).collect();
                !factor(store, cubes, self.effort)?
            }
            _ => formula,
        })
    }
}

impl Rewrite for Regrouping<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if store.is_literal(formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| {
            let rebuilt = this.formula_from_parts(store, node)?;
            Ok(this.node(store, rebuilt.positive())?.negate_if(rebuilt.is_negated()))
        })
    }

    fn term(&mut self, _: &mut Store, _: Term) -> Result<Option<Value>> {
        Ok(None)
    }
}

/// The conjunction of `parts`, with as many pairs of clauses folded as can be: first those that gain the most.
fn pair_up(store: &mut Store, mut parts: Vec<Formula>) -> Formula {
    const LONGEST_CLAUSE: usize = 8;
    const MOST_PARTNERS: usize = 32;
    // For each condition, the clauses that it triggers and what each then requires.
    let mut triggered = FxHashMap::<Formula, Vec<(usize, Formula)>>::default();
    let mut offers = Vec::new();
    for (place, &part) in parts.iter().enumerate() {
        let premises = match store.node(part) {
            Node::And(premises) if part.is_negated() && premises.len() <= LONGEST_CLAUSE => premises.clone(),
            _ => continue,
        };
        for &single in premises.iter() {
            let others = store.and(premises.iter().copied().filter(|&other| other != single));
            let readings = [(single, !others), (others, !single)];
            for &(condition, then) in &readings[..if premises.len() == 2 { 1 } else { 2 }] {
                for &(partner, otherwise) in triggered.get(&!condition).into_iter().flatten().rev().take(MOST_PARTNERS)
                {
                    let is_plain = then != !otherwise && common_variable(store, then, otherwise).is_none();
                    offers.push((is_plain, place, partner, condition, then, otherwise));
                }
                triggered.entry(condition).or_default().push((place, then));
            }
        }
    }
    offers.sort_unstable();
    let mut choices = Vec::new();
    for (_, place, partner, condition, then, otherwise) in offers {
        if place != partner && parts[place] != Formula::TRUE && parts[partner] != Formula::TRUE {
            (parts[place], parts[partner]) = (Formula::TRUE, Formula::TRUE);
            choices.push(choice(store, condition, then, otherwise));
        }
    }
    store.and(parts.into_iter().chain(choices))
}

fn choice(store: &mut Store, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
    let Some((variable, values)) = common_variable(store, then, otherwise) else {
        return store.ite(condition, then, otherwise);
    };
    let [then_value, otherwise_value] = values.map(Value::Int);
    let value = store.choose(condition, then_value, otherwise_value);
    store.equal(&Value::Int(variable.into()), &value).negate_if(then.is_negated())
}

/// A variable that two equations, or two disequations, are solved for, and the value that each gives it.
fn common_variable(store: &Store, a: Formula, b: Formula) -> Option<(Term, [Linear; 2])> {
    let (Node::Equals(first, c), Node::Equals(second, d)) = (store.node(a), store.node(b)) else { return None };
    let is_unit_in = |sum, term| store.coefficient(sum, term).is_some_and(|coefficient| coefficient.is_unit());
    let mut terms =
        store.monomials(*first).iter().map(|monomial| monomial.0).filter(|_| a.is_negated() == b.is_negated());
    let variable =
        terms.rfind(|&term| store.is_variable(term) && is_unit_in(*first, term) && is_unit_in(*second, term))?;
    let solve = |mut equation: Linear| {
        let sign = equation.remove(variable).unwrap_or_default();
        equation * &-sign
    };
    Some((variable, [store.minus(*first, c), store.minus(*second, d)].map(solve)))
}
