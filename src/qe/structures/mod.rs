//! Exact steps that take variables of array sorts and datatypes, and variables under applications, toward arithmetic.
//!
//! | module | job |
//! | --- | --- |
//! | `unfold` | pushes reads, selectors and equalities through the writes and constructors that have a variable |
//! | `arrays` | solves an array variable from an equality, or names its reads |
//! | `rewrites` | solves one that is written far more often than read |
//! | `undo` | solves one whose cells are updated in place |
//! | `pairwise` | removes an array whose reads are only bounded |
//! | `cases` | the few values, or the constructors, that a variable can have |
//! | `constants` | a model's values as terms |
//!
//! A step may bring new variables. Each comes with its value, so that a model of the old formula extends to the new.

mod arrays;
mod cases;
mod constants;
mod pairwise;
mod rewrites;
mod undo;
mod unfold;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Item, Mentions, Node, Rewrite, Sort, Store, Substitution, Term, TermKind, Value};
pub use arrays::Equality;
pub use constants::constant_term;

/// An application with one of `variables` inside it, or else such a variable that is neither a number nor a Bool.
pub fn stuck_term(store: &Store, variables: &[Term], formula: Formula) -> Option<Term> {
    if !store.has_application(formula) && variables.iter().all(|&variable| !store.sort(variable).is_element()) {
        return None;
    }
    let mut bound = Mentions::new(variables);
    let terms = store.postorder([formula]).into_iter().filter_map(|item| match item {
        Item::Term(term) if bound.within(store, term) => Some(term),
        _ => None,
    });
    let (applications, others): (Vec<_>, Vec<_>) =
        terms.partition(|&term| matches!(store.kind(term), TermKind::Apply(..)));
    let element = others.into_iter().find(|&term| store.sort(term).is_element() && store.is_variable(term));
    applications.first().copied().or(element)
}

/// In order, the `bound` variables of `conjuncts` that arithmetic cannot remove: those inside an application or a
/// quantifier, and those that are neither numbers nor Booleans.
pub fn stuck_variables(store: &Store, bound: &mut Mentions, conjuncts: &[Formula]) -> Vec<Term> {
    let mut is_plain = |part: Formula| {
        store.has_only_variables(part) && store.node(part).any_sum().is_some() || !bound.within(store, part)
    };
    let suspects: Vec<_> = conjuncts.iter().copied().filter(|&part| !is_plain(part)).collect();
    let mut roots = store.postorder(suspects);
    roots.retain(|&item| {
        let is_opaque = match item {
            Item::Term(term) if store.is_variable(term) => store.sort(term).is_element(),
            Item::Term(term) => matches!(store.kind(term), TermKind::Apply(..)),
            Item::Formula(part) => matches!(store.node(part), Node::Exists(..)),
        };
        is_opaque && bound.within(store, item)
    });
    let variables = store.postorder(roots).into_iter().filter_map(|item| match item {
        Item::Term(term) if bound.is_one(term) => Some(term),
        _ => None,
    });
    let mut variables: Vec<_> = variables.collect();
    variables.sort_unstable();
    variables
}

/// How a rule has removed a variable, which tells what value it can have.
pub enum Removal {
    Substituted(Value),
    /// It only had to be none of these.
    Different(Vec<Value>),
    /// An array was only read, at these indexes with these values, and said to differ from others.
    Read {
        reads: Vec<(Value, Value)>,
        denied: Vec<Equality>,
    },
}

/// The rules, on quantifier-free conjuncts under `exists bound`.
pub struct Rules<'a> {
    pub store: &'a mut Store,
    /// It gains the new variables.
    pub bound: &'a mut Mentions,
    pub budget: &'a Budget,
    /// Each new variable, and its value in a model of the formula that the step began with.
    pub introduced: Vec<(Term, Value)>,
    /// The variable that has gone last, unless its rule gives it no value.
    pub removed: Option<(Term, Removal)>,
}

impl<'a> Rules<'a> {
    pub fn new(store: &'a mut Store, bound: &'a mut Mentions, budget: &'a Budget) -> Self {
        Self { store, bound, budget, introduced: Vec::new(), removed: None }
    }

    /// An equivalent that is nearer to having none of the `stuck` variables, if a rule gives one without cases.
    pub fn step(&mut self, stuck: &[Term], conjuncts: &[Formula]) -> Result<Option<Formula>> {
        match self.pairwise(stuck, conjuncts)? {
            None => self.constructive_step(stuck, conjuncts),
            rest => Ok(rest),
        }
    }

    /// The same, by a rule that tells of a variable that goes how it is `removed`.
    pub fn constructive_step(&mut self, stuck: &[Term], conjuncts: &[Formula]) -> Result<Option<Formula>> {
        // Unfolding would hide which value an update is made from.
        if let Some(rest) = self.by_undoing(conjuncts)? {
            return Ok(Some(rest));
        }
        let formula = self.store.and(conjuncts.iter().copied());
        let unfolded = self.unfold(formula)?;
        if unfolded != formula {
            return Ok(Some(unfolded));
        }
        for &variable in stuck {
            let result = match self.store.sort(variable) {
                Sort::Array(_) => self.remove_array(variable, conjuncts)?,
                Sort::Datatype(_) => self.remove_datatype(variable, conjuncts)?,
                _ => None,
            };
            if result.is_some() {
                return Ok(result);
            }
        }
        Ok(None)
    }

    /// Builds `variable` from new fields if its constructor is known, or drops it if it only has to be different.
    fn remove_datatype(&mut self, variable: Term, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        let sort @ Sort::Datatype(datatype) = self.store.sort(variable) else { return Ok(None) };
        self.budget.charge(conjuncts.len())?;
        let mut itself = Mentions::new(&[variable]);
        let (own, others): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&part| itself.within(self.store, part));
        let denied_value = |&part: &Formula| match *self.store.node(part) {
            Node::Same(a, b) if part.is_negated() && [a, b].contains(&variable) => {
                Some(if a == variable { b } else { a }).filter(|&other| !itself.within(self.store, other))
            }
            _ => None,
        };
        if let Some(denied) = own.iter().map(denied_value).collect::<Option<Vec<_>>>()
            && (own.len() as u64) < self.store.cardinality(sort).least
        {
            self.removed = Some((variable, Removal::Different(denied.into_iter().map(Value::Element).collect())));
            return Ok(Some(self.store.and(others)));
        }
        let own: FxHashSet<_> = own.into_iter().chain([Formula::TRUE]).collect();
        let Some(constructor) =
            self.store.constructors(datatype).find(|&by| own.contains(&self.store.test(by, variable)))
        else {
            return Ok(None);
        };
        let value = self.construction(constructor, variable);
        self.substitute(variable, value, conjuncts).map(Some)
    }

    /// A new variable that has `value`.
    fn name(&mut self, value: Value) -> Value {
        let variable = self.store.variable(None, self.store.sort_of(&value));
        self.bound.add(variable);
        self.introduced.push((variable, value));
        self.store.value(variable)
    }

    /// The conjunction of `conjuncts`, with `value` for `variable`.
    pub fn substitute(&mut self, variable: Term, value: Value, conjuncts: &[Formula]) -> Result<Formula> {
        let formula = self.store.and(conjuncts.iter().copied());
        self.removed = Some((variable, Removal::Substituted(value.clone())));
        Substitution::new([(variable, value)], self.budget).formula(self.store, formula)
    }
}
