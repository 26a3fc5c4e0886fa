//! Solving for an array that is written far more often than it is read.
//!
//! Writing twice is writing once. So if the writes `W` turn any array into `b`, they turn `b` into itself, and `W(a) = b`
//! says no more than `W(b) = b`, and that `a` agrees with `b` wherever `W` does not write. Only the indexes at which `a`
//! is read need new values, and no two written indexes are compared.

use rustc_hash::FxHashMap;

use super::{Equality, Rules};
use crate::error::Result;
use crate::term::{Formula, Mentions, Term, TermKind, Value};

/// With no more writes than this beyond the reads, the general rule is used. Its literal for each written index is plainer
/// than an equality of arrays, as long as there are few indexes to compare and no condition to take cases on.
const FEW_WRITES: usize = 3;

/// What some writes make of another array, and for each of some indexes whether they write there.
#[derive(Clone)]
struct Rewritten {
    array: Term,
    hits: Vec<Formula>,
}

impl Rules<'_> {
    /// Adds to `conjuncts` what `equality` says, if `variable` is its other side but for the indexes that are returned.
    /// `None` if the variable has many reads, or a use besides those and the equality, or if an index is bound: it would
    /// be stuck in the equality that is left.
    pub(super) fn by_rewriting(
        &mut self,
        variable: Term,
        itself: &mut Mentions,
        equality: &Equality,
        conjuncts: &mut Vec<Formula>,
    ) -> Result<Option<Vec<Value>>> {
        let [ours, theirs] = equality.sides;
        let few = if self.store.has_ite_term(ours) { 1 } else { FEW_WRITES };
        if equality.indexes.len() <= few || itself.within(self.store, theirs) {
            return Ok(None);
        }
        if equality.indexes.iter().any(|index| self.bound.within_value(self.store, index)) {
            return Ok(None);
        }
        let roots = conjuncts.iter().map(|&part| part.into()).chain(equality.operands.iter().copied());
        let reads = self.reads(variable, itself, roots)?;
        let Some(reads) = reads.filter(|reads| reads.len() + few < equality.indexes.len()) else {
            return Ok(None);
        };
        let indexes: Vec<_> = reads.into_iter().map(|read| read.1).collect();
        let bottom = Rewritten { array: theirs, hits: vec![Formula::FALSE; indexes.len()] };
        let Rewritten { array, hits } =
            self.rewrite(ours, &indexes, &mut FxHashMap::from_iter([(variable, bottom)]))?;
        conjuncts.push(self.store.same(array, theirs));
        for (index, hit) in indexes.iter().zip(hits) {
            let [before, after] = [variable, theirs].map(|array| self.store.select(array, index.clone()));
            let is_kept = self.store.equal(&before, &after);
            conjuncts.push(self.store.or([hit, is_kept]));
        }
        Ok(Some(indexes))
    }

    /// Does the writes of `array` again. `done` has what its bottom, and each part so far, has become.
    fn rewrite(&mut self, array: Term, indexes: &[Value], done: &mut FxHashMap<Term, Rewritten>) -> Result<Rewritten> {
        if let Some(known) = done.get(&array) {
            return Ok(known.clone());
        }
        let element = |value: &Value| value.as_element().expect("it is an array");
        let result = self.budget.descend(|| {
            if let TermKind::Ite(condition, branches) = self.store.kind(array).clone() {
                let then = self.rewrite(element(&branches[0]), indexes, done)?;
                let otherwise = self.rewrite(element(&branches[1]), indexes, done)?;
                let array = self.store.choose(condition, Value::Element(then.array), Value::Element(otherwise.array));
                let hits = then.hits.into_iter().zip(otherwise.hits).map(|(a, b)| self.choose_hit(condition, a, b));
                return Ok(Rewritten { array: element(&array), hits: hits.collect::<Result<_>>()? });
            }
            let (older, written, value) = self.store.as_write(array).expect("the variable is its only bottom");
            let (written, value) = (written.clone(), value.clone());
            let Rewritten { array, mut hits } = self.rewrite(older, indexes, done)?;
            self.budget.charge(indexes.len())?;
            for (hit, index) in hits.iter_mut().zip(indexes) {
                let is_here = self.store.equal(index, &written);
                *hit = self.store.or([*hit, is_here]);
            }
            Ok(Rewritten { array: self.store.write(array, written, value), hits })
        })?;
        done.insert(array, result.clone());
        Ok(result)
    }

    /// The `ite` of two disjunctions, with the disjuncts outside that both have: those of the earlier writes.
    fn choose_hit(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Result<Formula> {
        let [then, otherwise] = [then, otherwise].map(|hit| self.store.conjuncts(!hit));
        self.budget.charge(1 + (then.len() + otherwise.len()) / 8)?;
        let (mut misses, then): (Vec<_>, Vec<_>) = then.iter().partition(|part| otherwise.binary_search(part).is_ok());
        let otherwise = self.store.and(otherwise.into_iter().filter(|part| misses.binary_search(part).is_err()));
        let then = self.store.and(then);
        misses.push(self.store.ite(condition, then, otherwise));
        Ok(!self.store.and(misses))
    }
}
