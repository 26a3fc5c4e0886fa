//! Cooper's textbook procedure on a whole formula: one variable at a time, innermost first.

use super::classic::classic;
use super::structures::stuck_term;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::textbook::Steps;
use crate::term::{
    Formula, Item, Memo, Memoized, Mentions, Node, Rewrite, Sort, Store, Substitution, Term, TermKind, Value, memoized,
    replaces_quantifiers,
};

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
/// an application, or among reals, stays bound.
pub fn eliminate(store: &mut Store, formula: Formula, budget: &Budget) -> Result<(Formula, Vec<Round>)> {
    let mut textbook = Textbook { memo: Memo::new(budget), rounds: Vec::new() };
    Ok((textbook.formula(store, formula)?, textbook.rounds))
}

/// Whether `body` compares `variable` with a Real, or has a floor that the procedure could not write out.
fn is_among_reals(store: &Store, variable: Term, body: Formula) -> bool {
    let mut mentions = Mentions::new(&[variable]);
    store.has_real(body)
        && store.postorder([body]).into_iter().any(|item| match item {
            Item::Term(term) => matches!(store.kind(term), TermKind::Floor(_)),
            Item::Formula(part) => store.is_literal(part) && store.has_real(part) && mentions.within(store, part),
        })
}

struct Textbook<'a> {
    memo: Memo<'a>,
    rounds: Vec<Round>,
}

memoized!(Textbook);
replaces_quantifiers!(Textbook, quantified);

impl Textbook<'_> {
    fn quantified(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let Node::Exists(variables, body) = store.node(formula).clone() else { unreachable!("it is quantified") };
        let body = self.formula(store, body)?;
        variables.iter().rev().try_fold(body, |body, &variable| self.exists(store, variable, body))
    }

    fn exists(&mut self, store: &mut Store, variable: Term, body: Formula) -> Result<Formula> {
        if store.has_quantifier(body)
            || is_among_reals(store, variable, body)
            || stuck_term(store, &[variable], body).is_some()
        {
            return Ok(store.exists(&[variable], body));
        }
        let (steps, result) = if store.sort(variable) == Sort::Bool {
            let mut case =
                |value| Substitution::new([(variable, Value::Bool(value))], self.memo.budget).formula(store, body);
            let cases = [case(Formula::TRUE)?, case(Formula::FALSE)?];
            (None, store.or(cases))
        } else {
            let presburger = classic(store, body, self.memo.budget)?;
            let steps = Steps::new(store, variable, presburger, self.memo.budget)?;
            let result = steps.disjunction(store, variable, self.memo.budget)?;
            (Some(steps), result)
        };
        self.rounds.push(Round { variable, body, steps, result });
        Ok(result)
    }
}
