//! Solving for an array whose cells are updated in place, as those of a histogram are.
//!
//! Before a write, the array was what it is afterwards, but for the old value of one cell. An update such as `a[i] += 1`
//! tells that value. So the writes are undone from the last to the first, and no two written indexes are compared.

use super::{Removal, Rules};
use crate::error::Result;
use crate::term::{Formula, Mentions, Node, RealSum, Replacement, Sort, Store, Term, Value};

/// The indexes of so many writes can meet in just five ways. With no more updates the general rule finds a plainer result,
/// and with more other writes, each of which leaves a variable, it is no slower.
const FEW_WRITES: usize = 3;

/// That `value` is written to `array` at `index`.
struct Write {
    array: Term,
    index: Value,
    value: Value,
    /// The old value of the cell, if this is an update: a sum with that in it, and with no other use of the variable.
    old: Option<Term>,
}

impl Write {
    /// The only value that the cell can have had, if this is an update and leaves `new` there.
    fn inverse(&self, store: &mut Store, new: &Value) -> Option<Value> {
        let (old, difference) = (self.old?, RealSum::total(&[self.value.as_real()?, -new.as_real()?]));
        let root = RealSum::root(difference.numerator().clone(), old);
        Some(if store.sort(old) == Sort::Int { Value::Int(store.floor(&root)) } else { Value::Real(root) })
    }
}

impl Rules<'_> {
    /// `conjuncts` without an array variable, if one of them equates many updates of it with another array.
    pub(super) fn by_undoing(&mut self, conjuncts: &[Formula]) -> Result<Option<Formula>> {
        for &literal in conjuncts.iter().filter(|literal| !literal.is_negated()) {
            let Node::Same(a, b) = *self.store.node(literal) else { continue };
            for (ours, theirs) in [(a, b), (b, a)] {
                if let Some(writes) = self.updates(ours, theirs)? {
                    let others = self.store.and(conjuncts.iter().copied().filter(|&part| part != literal));
                    return self.undo(&writes, theirs, others).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// The writes of `array`, last first, if they are many, nearly all updates, and start from a variable that is neither in
    /// `other` nor in an index.
    fn updates(&mut self, mut array: Term, other: Term) -> Result<Option<Vec<Write>>> {
        let (store, mut writes) = (&*self.store, Vec::new());
        while let Some((older, index, value)) = store.as_write(array) {
            self.budget.charge(1)?;
            writes.push(Write { array: older, index: index.clone(), value: value.clone(), old: None });
            array = older;
        }
        if writes.len() <= FEW_WRITES || !self.bound.is_one(array) {
            return Ok(None);
        }
        let mut itself = Mentions::new(&[array]);
        if itself.within(store, other) || writes.iter().any(|write| itself.within_value(store, &write.index)) {
            return Ok(None);
        }
        for Write { array, index, value, old } in &mut writes {
            let Some(sum) = value.as_real() else { return Ok(None) };
            if let [only] = sum.numerator().terms().filter(|&term| itself.within(store, term)).collect::<Vec<_>>()[..] {
                *old = (store.as_read(only) == Some((*array, index))).then_some(only);
            }
        }
        let updates = writes.iter().filter(|write| write.old.is_some()).count();
        Ok((updates > FEW_WRITES && writes.len() - updates <= FEW_WRITES).then_some(writes))
    }

    /// That `writes` end in the array `after`, and `rest`, without the variable that they start from.
    fn undo(&mut self, writes: &[Write], mut after: Term, rest: Formula) -> Result<Formula> {
        let (mut undone, mut parts) = (Replacement::default(), vec![rest]);
        for write in writes {
            let [old, new] = [write.array, after].map(|array| self.store.select(array, write.index.clone()));
            parts.push(self.store.equal(&new, &write.value));
            let old = write.inverse(self.store, &new).unwrap_or_else(|| self.name(old));
            after = self.store.write(after, write.index.clone(), old);
            undone.add(self.store, &Value::Element(write.array), Value::Element(after));
        }
        let variable = writes.last().expect("there are many").array;
        self.removed = Some((variable, Removal::Substituted(Value::Element(after))));
        let formula = self.store.and(parts);
        undone.formula(self.store, formula, self.budget)
    }
}
