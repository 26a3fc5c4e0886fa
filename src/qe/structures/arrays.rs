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
    /// That side first.
    pub(super) sides: [Term; 2],
    /// What hangs off the spine of that side.
    pub(super) operands: Vec<Item>,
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
        let (sides, ours, theirs) =
            if left.bases == [variable] { ([a, b], left, right) } else { ([b, a], right, left) };
        let [other] = theirs.bases[..] else { return None };
        (ours.bases == [variable] && !itself.within(self.store, other)).then(|| Equality {
            literal,
            sides,
            operands: ours.operands,
            other,
            indexes: [ours.indexes, theirs.indexes].concat(),
        })
    }

    fn solve(
        &mut self,
        variable: Term,
        itself: &mut Mentions,
        equality: Equality,
        conjuncts: &[Formula],
    ) -> Result<Formula> {
        let mut conjuncts = conjuncts.to_vec();
        conjuncts.retain(|&conjunct| conjunct != equality.literal);
        let (mut solution, indexes) = match self.by_rewriting(variable, itself, &equality, &mut conjuncts)? {
            Some(reads) => (equality.sides[1], reads),
            None => {
                for index in &equality.indexes {
                    let [left, right] = equality.sides.map(|side| self.store.select(side, index.clone()));
                    let agreement = self.store.equal(&left, &right);
                    conjuncts.push(self.unfold(agreement)?);
                }
                (equality.other, equality.indexes)
            }
        };
        for mut index in indexes {
            self.budget.tick()?;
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

    /// The reads of `variable` under `roots`, innermost first and each with its index, if it has no other use there.
    pub(super) fn reads(
        &mut self,
        variable: Term,
        itself: &mut Mentions,
        roots: impl Iterator<Item = Item>,
    ) -> Result<Option<Vec<(Term, Value)>>> {
        let mut reads = Vec::new();
        for item in self.store.postorder(roots.filter(|&root| itself.within(self.store, root))) {
            self.budget.charge(1)?;
            let mut uses = 0;
            self.store.for_each_child(item, |child| uses += usize::from(child == variable.into()));
            match item {
                _ if uses == 0 => {}
                Item::Term(term) if uses == 1 => match self.store.as_read(term) {
                    Some((array, index)) if array == variable => reads.push((term, index.clone())),
                    _ => return Ok(None),
                },
                _ => return Ok(None),
            }
        }
        Ok(Some(reads))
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
        let Some(reads) = self.reads(variable, itself, conjuncts.iter().map(|&part| part.into()))? else {
            return Ok(None);
        };
        let (mut naming, mut named) = (Replacement::default(), Vec::new());
        for (read, index) in reads {
            let read = self.store.value(read);
            let name = self.name(read.clone());
            naming.add(self.store, &read, name.clone());
            named.push((index, name));
        }
        let formula = self.store.and(conjuncts.iter().copied());
        let mut parts = vec![naming.formula(self.store, formula, self.budget)?];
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
