//! Solving for an array whose cells are updated in place, as those of a histogram are.
//!
//! Before a write, the array was what it is afterwards, but for the old value of one cell. An update such as `a[i] += 1`
//! defines that value. So the writes are undone from the last to the first, and no two written indexes are compared.

use super::{Removal, Rules};
use crate::error::Result;
use crate::term::{Formula, Mentions, Node, Replacement, Store, Term, Value};

/// The indexes of so many updates can meet in just five ways, and the general rule finds a plainer result.
const FEW_UPDATES: usize = 3;

/// That `value` is written to `array` at `index`.
struct Write {
    array: Term,
    index: Value,
    value: Value,
}

impl Write {
    /// Whether the value is a sum with the old value in it.
    fn is_update(&self, store: &Store) -> bool {
        let is_old = |term| store.as_read(term) == Some((self.array, &self.index));
        self.value.as_real().is_some_and(|sum| sum.numerator().monomials().iter().any(|monomial| is_old(monomial.0)))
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

    /// The writes of `array`, last first, if many are updates, and they start from a variable that is neither in `other`
    /// nor in an index.
    fn updates(&mut self, mut array: Term, other: Term) -> Result<Option<Vec<Write>>> {
        let mut writes = Vec::new();
        while let Some((older, index, value)) = self.store.as_write(array) {
            self.budget.charge(1)?;
            writes.push(Write { array: older, index: index.clone(), value: value.clone() });
            array = older;
        }
        if !self.bound.is_one(array) || writes.iter().filter(|it| it.is_update(self.store)).count() <= FEW_UPDATES {
            return Ok(None);
        }
        let mut itself = Mentions::new(&[array]);
        let is_circular =
            itself.within(self.store, other) || writes.iter().any(|it| itself.within_value(self.store, &it.index));
        Ok((!is_circular).then_some(writes))
    }

    /// That `writes` end in the array `after`, and `rest`, without the variable that they start from.
    fn undo(&mut self, writes: &[Write], mut after: Term, rest: Formula) -> Result<Formula> {
        let (mut undone, mut parts) = (Replacement::default(), vec![rest]);
        for Write { array, index, value } in writes {
            let [old, new] = [*array, after].map(|array| self.store.select(array, index.clone()));
            parts.push(self.store.equal(&new, value));
            let old = self.name(old);
            after = self.store.write(after, index.clone(), old);
            undone.add(self.store, &Value::Element(*array), Value::Element(after));
        }
        let variable = writes.last().expect("there are many").array;
        self.removed = Some((variable, Removal::Substituted(Value::Element(after))));
        let formula = self.store.and(parts);
        undone.formula(self.store, formula, self.budget)
    }
}
