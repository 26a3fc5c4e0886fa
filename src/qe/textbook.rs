//! Cooper's textbook procedure on a whole formula: one variable at a time, innermost first.

use rustc_hash::FxHashMap;

use super::blocks::stuck_term;
use super::classic::classic;
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::projection::textbook::Steps;
use crate::term::{Formula, Node, Rewrite, Sort, Store, Substitution, Term, Value};

/// The elimination of one variable.
pub struct Round {
    pub variable: Term,
    /// The formula that it went from.
    pub body: Formula,
    /// None for a Boolean, which just takes both values.
    pub steps: Option<Steps>,
    pub result: Formula,
}

/// An equivalent of `formula`, not simplified, and the rounds that led to it. A variable that is inside
/// an application stays bound.
pub fn eliminate(store: &mut Store, formula: Formula, budget: &Budget) -> Result<(Formula, Vec<Round>)> {
    let mut textbook = Textbook { budget, known: FxHashMap::default(), rounds: Vec::new() };
    Ok((textbook.formula(store, formula)?, textbook.rounds))
}

struct Textbook<'a> {
    budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
    rounds: Vec<Round>,
}

impl Textbook<'_> {
    fn exists(&mut self, store: &mut Store, variable: Term, body: Formula) -> Result<Formula> {
        if store.has_quantifier(body) || stuck_term(store, &[variable], body).is_some() {
            return Ok(store.exists(&[variable], body));
        }
        let (steps, result) = if store.sort(variable) == Sort::Bool {
            let mut case =
                |value| Substitution::new([(variable, Value::Bool(value))], self.budget).formula(store, body);
            let cases = [case(Formula::TRUE)?, case(Formula::FALSE)?];
            (None, store.or(cases))
        } else {
            let presburger = classic(store, body, self.budget)?;
            let steps = Steps::new(store, variable, presburger, self.budget)?;
            let result = steps.disjunction(store, variable, self.budget)?;
            (Some(steps), result)
        };
        self.rounds.push(Round { variable, body, steps, result });
        Ok(result)
    }
}

impl Rewrite for Textbook<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let positive = formula.positive();
        if store.has_quantifier(formula) && !self.known.contains_key(&positive) {
            self.budget.tick()?;
            let result = deep(|| match store.node(positive).clone() {
                Node::Exists(variables, body) => {
                    let body = self.formula(store, body)?;
                    variables.iter().rev().try_fold(body, |body, &variable| self.exists(store, variable, body))
                }
                _ => self.formula_from_parts(store, positive),
            })?;
            self.known.insert(positive, result);
        }
        Ok(self.known.get(&positive).map_or(formula, |result| result.negate_if(formula.is_negated())))
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        self.budget.tick()?;
        if store.has_quantifier(term) { deep(|| self.term_from_parts(store, term)) } else { Ok(None) }
    }
}
