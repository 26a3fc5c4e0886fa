//! Removing an array variable (Komuravelli, Bjorner, Gurfinkel and McMillan 2015).
//!
//! An equality with writes on its sides says that the two arrays at the bottom agree outside the written indexes, so
//! one is the other with new values there. An array that is only read is a function, and its reads get names
//! (Ackermann). It can always differ from other arrays, at an index that nothing reads, if there are plenty.

use super::unfold::Spine;
use super::{Removal, Rules};
use crate::error::Result;
use crate::term::{Formula, Item, Mentions, Node, Replacement, Term, Value};

/// An equality that has the variable at the bottom of one side only.
pub struct Equality {
    literal: Formula,
    sides: [Term; 2],
    /// What is at the bottom of the other side.
    pub other: Term,
    /// The indexes that are written, on either side.
    pub indexes: Vec<Value>,
}

impl Rules<'_> {
    /// `conjuncts`, which are unfolded, without the array `variable`, if that takes no cases.
    pub(super) fn remove_array(&mut self, variable: Term, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        let [index, element] = self.store.array_parts(self.store.sort(variable)).expect("it is an array");
        let can_differ = self.store.cardinality(index).is_plenty() && self.store.cardinality(element).least > 1;
        let (mut itself, mut kept, mut denied) = (Mentions::new(&[variable]), Vec::new(), Vec::new());
        self.budget.charge(conjuncts.len())?;
        for &conjunct in conjuncts {
            match self.equality(variable, &mut itself, conjunct) {
                Some(equality) if !conjunct.is_negated() => {
                    return self.solve(variable, &mut itself, equality, conjuncts).map(Some);
                }
                Some(equality) if can_differ => denied.push(equality),
                _ => kept.push(conjunct),
            }
        }
        self.name_reads(variable, &mut itself, &kept, denied)
    }

    fn equality(&mut self, variable: Term, itself: &mut Mentions, literal: Formula) -> Option<Equality> {
        let Node::Same(a, b) = *self.store.node(literal) else { return None };
        if self.store.sort(a) != self.store.sort(variable) || !itself.within(self.store, literal) {
            return None;
        }
        let [left, right] = [a, b].map(|side| Spine::of(self.store, self.bound, side));
        let other = match (&left.bases[..], &right.bases[..]) {
            (&[base], &[other]) | (&[other], &[base]) if base == variable => other,
            _ => return None,
        };
        (!itself.within(self.store, other)).then(|| Equality {
            literal,
            sides: [a, b],
            other,
            indexes: [left.indexes, right.indexes].concat(),
        })
    }

    fn solve(
        &mut self,
        variable: Term,
        itself: &mut Mentions,
        equality: Equality,
        conjuncts: &[Formula],
    ) -> Result<Formula> {
        let (mut solution, mut conjuncts) = (equality.other, conjuncts.to_vec());
        conjuncts.retain(|&conjunct| conjunct != equality.literal);
        for mut index in equality.indexes {
            self.budget.tick()?;
            let [left, right] = equality.sides.map(|side| self.store.select(side, index.clone()));
            let agreement = self.store.equal(&left, &right);
            conjuncts.push(self.unfold(agreement)?);
            let read = self.store.select(variable, index.clone());
            let value = self.name(read);
            // The solution must not mention the variable, as an index that reads it would.
            if itself.within_value(self.store, &index) {
                let name = self.name(index.clone());
                conjuncts.push(self.store.equal(&name, &index));
                index = name;
            }
            solution = self.store.write(solution, index, value);
        }
        let solved = self.substitute(variable, Value::Element(solution), &conjuncts)?;
        self.unfold(solved)
    }

    /// `conjuncts` with a new variable for each read of `variable`, if it is only read. The `denied`
    /// equalities have been dropped.
    fn name_reads(
        &mut self,
        variable: Term,
        itself: &mut Mentions,
        conjuncts: &[Formula],
        denied: Vec<Equality>,
    ) -> Result<Option<Formula>> {
        let mut reads = Vec::new();
        for item in self.store.postorder(conjuncts.iter().copied().filter(|&part| itself.within(self.store, part))) {
            self.budget.charge(1)?;
            let mut uses = 0;
            self.store.for_each_child(item, |child| uses += usize::from(child == variable.into()));
            match item {
                _ if uses == 0 => {}
                Item::Term(term) if uses == 1 && self.store.as_read(term).is_some_and(|read| read.0 == variable) => {
                    reads.push(term);
                }
                _ => return Ok(None),
            }
        }
        let (mut naming, mut named) = (Replacement::default(), Vec::new());
        for &read in &reads {
            let index = self.store.as_read(read).expect("it is a read").1.clone();
            let read = self.store.value(read);
            let name = self.name(read.clone());
            naming.add(self.store, &read, name.clone());
            named.push((index, name));
        }
        let formula = Value::Bool(self.store.and(conjuncts.iter().copied()));
        let Value::Bool(formula) = naming.apply(self.store, &formula, self.budget)? else { unreachable!("sorts stay") };
        let mut parts = vec![formula];
        for place in 0..named.len() {
            named[place].0 = naming.apply(self.store, &named[place].0, self.budget)?;
            let (index, name) = &named[place];
            for (earlier_index, earlier_name) in &named[..place] {
                self.budget.charge(1)?;
                let clause = [!self.store.equal(index, earlier_index), self.store.equal(name, earlier_name)];
                parts.push(self.store.or(clause));
            }
        }
        self.removed = Some((variable, Removal::Read { reads: named, denied }));
        Ok(Some(self.store.and(parts)))
    }
}
