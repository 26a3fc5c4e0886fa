//! A tree of `ite` terms as a flat list of cases, just one of which applies.
//!
//! An inner `ite` that nothing else uses needs no unknown or node of its own. A chain of tests of one sum against
//! constants is a *switch*: its tests exclude each other, so each guards its branch alone.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Encoder, Literals, as_equation};
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::smt::tuning::MOST_BINDINGS;
use crate::term::{Formula, Item, Sum, Term, TermKind, Value};

/// A branch, which applies if `given` is true and each of `failed` is false.
pub struct Case<'a> {
    pub given: Lit,
    pub failed: Literals,
    /// The term that `failed` compare with constants, if they do.
    pub subject: Option<Term>,
    pub branch: &'a Value,
    /// Terms whose value is known in this case.
    pub bindings: SmallVec<[(Term, &'a Int); 2]>,
}

impl<'a> Encoder<'a> {
    /// Notes which of the `ite` terms under `roots` have more than one use, of those that are not yet encoded.
    pub(super) fn find_shared_choices(&mut self, roots: &[Formula]) -> Result<()> {
        let mut pending: Vec<Item> =
            roots.iter().filter(|&&root| self.store.has_ite_term(root)).map(|&root| root.into()).collect();
        let mut seen = FxHashSet::default();
        while let Some(item) = pending.pop() {
            self.budget.charge(1)?;
            match item {
                Item::Formula(formula) if self.known(formula).is_some() => {}
                Item::Term(term) if self.is_encoded(term) => {}
                _ if seen.insert(item) => {
                    self.store
                        .for_each_child(item, |child| pending.extend(self.store.has_ite_term(child).then_some(child)));
                }
                Item::Term(term) => _ = self.shared.insert(term),
                Item::Formula(_) => {}
            }
        }
        Ok(())
    }

    pub(super) fn is_encoded(&self, term: Term) -> bool {
        self.engine.dictionary.numbers.get(&term).is_some() || self.engine.dictionary.elements.get(&term).is_some()
    }

    /// The condition and the branches of `value`, if it is an `ite` that only one other uses.
    fn private_choice(&self, value: &Value) -> Option<(Formula, &'a [Value; 2])> {
        let term = match value {
            Value::Int(sum) => sum.as_term()?,
            Value::Element(term) => *term,
            Value::Real(sum) => sum.numerator().as_term().filter(|_| sum.denominator().is_one())?,
            Value::Bool(_) => return None,
        };
        let TermKind::Ite(condition, branches) = self.store.kind(term) else { return None };
        (!self.shared.contains(&term) && !self.is_encoded(term)).then_some((*condition, branches))
    }

    /// The cases of an `ite` in the order written, without those that are known not to apply.
    pub(super) fn cases(&mut self, condition: Formula, branches: &'a [Value; 2]) -> Result<Vec<Case<'a>>> {
        let (mut leaves, mut pending) = (Vec::new(), Vec::new());
        self.switch(Lit::TRUE, &[], (condition, branches), &mut pending)?;
        while let Some(case) = pending.pop() {
            match self.private_choice(case.branch) {
                Some(choice) => {
                    let given = self.guard(&case);
                    self.switch(given, &case.bindings, choice, &mut pending)?;
                }
                None => leaves.push(case),
            }
        }
        leaves.reverse();
        Ok(leaves)
    }

    /// Appends the cases of the switch that starts with `choice`.
    fn switch(
        &mut self,
        given: Lit,
        bindings: &[(Term, &'a Int)],
        mut choice: (Formula, &'a [Value; 2]),
        cases: &mut Vec<Case<'a>>,
    ) -> Result<()> {
        let tested = self.test(choice.0).map(|(sum, _)| sum);
        let subject =
            tested.and_then(|sum| if let [(term, _)] = self.store.monomials(sum) { Some(*term) } else { None });
        let (mut failed, mut seen) = (Literals::new(), FxHashSet::default());
        loop {
            self.budget.charge(1)?;
            let (condition, [then, otherwise]) = choice;
            let literal = self.literal(condition).map(|literal| self.engine.settled(literal))?;
            if literal != Lit::FALSE && (tested.is_none() || seen.insert(condition)) {
                let binding = subject.zip(self.test(condition).map(|(_, value)| value));
                let bindings = bindings.iter().copied().chain(binding).take(MOST_BINDINGS).collect();
                let given = self.engine.and(Literals::from_slice(&[given, literal]));
                cases.push(Case { given, failed: Literals::new(), subject: None, branch: then, bindings });
                failed.push(literal);
            }
            match self.private_choice(otherwise) {
                _ if literal == Lit::TRUE => return Ok(()),
                Some(next) if tested.is_some() && self.test(next.0).map(|(sum, _)| sum) == tested => choice = next,
                _ => {
                    cases.push(Case { given, failed, subject, branch: otherwise, bindings: bindings.into() });
                    return Ok(());
                }
            }
        }
    }

    fn test(&self, condition: Formula) -> Option<(Sum, &'a Int)> {
        as_equation(self.store.node(condition))
    }

    /// The literal that says that `case` applies.
    pub(super) fn guard(&mut self, case: &Case) -> Lit {
        self.engine.and(case.failed.iter().map(|&test| !test).chain([case.given]).collect())
    }
}
