//! One universal formula, and the search for the cases of its variables that violate it in a model.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::cases::Case;
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Evaluator, Formula, Mentions, Node, Sort, Store, Term};

/// The most variables that are kept because they may occur. One that does not occur multiplies the search for nothing.
const MOST_UNCHECKED_VARIABLES: usize = 4;

/// A case for each variable.
pub(super) type Tuple<'a> = SmallVec<[&'a Case; 4]>;

/// That no values of `variables` satisfy `violation`, wherever `name` holds.
pub(super) struct Universal {
    pub variables: SmallVec<[Term; 4]>,
    pub violation: Formula,
    pub name: Formula,
    /// What the caller blames for its instances.
    pub source: Option<usize>,
    /// The conjuncts of the violation, each after the number of variables that it takes to evaluate, in that order.
    tests: Vec<(usize, Formula)>,
}

/// The disjuncts of `violation`, which may each have fewer variables.
pub(super) fn alternatives(store: &Store, violation: Formula) -> SmallVec<[Formula; 1]> {
    let is_disjunction = violation.is_negated() && matches!(store.node(violation), Node::And(_) | Node::True);
    if is_disjunction { store.disjuncts(violation).into() } else { smallvec![violation] }
}

impl Universal {
    pub fn new(store: &Store, variables: &[Term], violation: Formula, name: Formula, source: Option<usize>) -> Self {
        let mut variables: SmallVec<_> =
            variables.iter().copied().filter(|&one| store.may_mention(violation, one)).collect();
        if variables.len() > MOST_UNCHECKED_VARIABLES {
            variables.retain(|one| Mentions::new(&[*one]).within(store, violation));
        }
        let needed =
            |test| variables.iter().rposition(|&one: &Term| store.may_mention(test, one)).map_or(0, |last| last + 1);
        let mut tests: Vec<_> = store.conjuncts(violation).into_iter().map(|test| (needed(test), test)).collect();
        tests.sort_unstable();
        Self { variables, violation, name, source, tests }
    }

    /// The first violations in `model`, at most `quota` of them, unless the effort passes `deadline` first.
    pub fn violations<'a>(
        &self,
        store: &Store,
        model: &mut Evaluator,
        domains: &'a FxHashMap<Sort, Vec<Case>>,
        quota: usize,
        deadline: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Tuple<'a>>>> {
        model.vary(&self.variables);
        let passes = |model: &mut Evaluator, bound: usize| {
            let first = self.tests.partition_point(|test| test.0 < bound);
            self.tests[first..].iter().take_while(|test| test.0 == bound).all(|test| model.holds(store, test.1))
        };
        let mut found = Vec::new();
        if !model.holds(store, self.name) || !passes(model, 0) {
            return Ok(Some(found));
        }
        let domains: SmallVec<[&[Case]; 4]> =
            self.variables.iter().map(|&one| &domains[&store.sort(one)][..]).collect();
        // For each variable so far, how many of its cases have been tried.
        let mut tried: SmallVec<[usize; 4]> = smallvec![0];
        let mut charged = model.model().contents.work;
        while let Some(&next) = tried.last().filter(|_| found.len() < quota) {
            let place = tried.len() - 1;
            if place == domains.len() {
                found.push(domains.iter().zip(&tried).map(|(cases, count)| &cases[count - 1]).collect());
                tried.pop();
            } else if let Some(case) = domains[place].get(next) {
                let work = model.model().contents.work;
                budget.charge(1 + work - std::mem::replace(&mut charged, work))?;
                if budget.effort() > deadline {
                    return Ok(None);
                }
                tried[place] += 1;
                model.bind(self.variables[place], case.value.clone());
                tried.extend(passes(model, place + 1).then_some(0));
            } else {
                tried.pop();
            }
        }
        Ok(Some(found))
    }
}
