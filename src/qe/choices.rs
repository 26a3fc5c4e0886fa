//! Writing the clauses `c => a` and `not c => b` as one `ite`, or as an equivalence if `b` is `not a`.
//! If `a` and `b` are equations for one variable, the choice moves into the term: `x = ite(c, s, t)`.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::term::{Formula, Linear, Node, Rewrite, Store, Term, Value};

/// `formula` with its choices folded, if that is smaller.
pub fn fold_choices(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let folded = Folder { budget, known: FxHashMap::default() }.formula(store, formula)?;
    Ok(if folded != formula && store.size(folded) < store.size(formula) { folded } else { formula })
}

struct Folder<'a> {
    budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
}

impl Rewrite for Folder<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let positive = formula.positive();
        if !store.is_literal(formula) && !self.known.contains_key(&positive) {
            self.budget.tick()?;
            let rebuilt = deep(|| self.formula_from_parts(store, positive))?;
            let folded = match store.node(rebuilt).clone() {
                Node::And(parts) => pair_up(store, parts.to_vec()),
                Node::Ite(condition, then, otherwise) => choice(store, condition, then, otherwise),
                _ => rebuilt.positive(),
            };
            self.known.insert(positive, folded.negate_if(rebuilt.is_negated()));
        }
        Ok(self.known.get(&positive).map_or(formula, |folded| folded.negate_if(formula.is_negated())))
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
