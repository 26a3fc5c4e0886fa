//! Bringing variables out from under the writes and constructors around them.
//!
//! Afterwards, what is read has no write or `ite` with a variable in it. An equality of arrays has one array at the
//! bottom of each side, and these two differ.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rules;
use crate::error::Result;
use crate::term::{
    Formula, Function, Item, Memo, Memoized, Mentions, Node, Rewrite, Sort, Store, Term, TermKind, Value, memoized,
};

/// An equality of arrays is written out index by index if its sort has no more indexes than this.
const FEW_INDEXES: usize = 256;

/// The writes and `ite` terms of an array, and what is at their bottom.
#[derive(Default)]
pub(super) struct Spine {
    pub bases: Vec<Term>,
    /// Every index that is written, in any branch.
    pub indexes: Vec<Value>,
    /// What hangs off it: those indexes, the values that are written, and the conditions.
    pub operands: Vec<Item>,
}

impl Spine {
    /// The spine of `array`, down to where it has no `bound` variable.
    pub fn of(store: &Store, bound: &mut Mentions, array: Term) -> Self {
        let (mut spine, mut todo) = (Self::default(), vec![array]);
        let (mut seen, mut written) = (FxHashSet::default(), FxHashSet::default());
        while let Some(term) = todo.pop() {
            match (store.as_write(term), store.kind(term)) {
                _ if !seen.insert(term) => {}
                (Some((older, index, value)), _) => {
                    [index, value].iter().for_each(|operand| operand.for_each_item(|item| spine.operands.push(item)));
                    spine.indexes.extend(written.insert(index).then(|| index.clone()));
                    todo.push(older);
                }
                (_, TermKind::Ite(condition, branches)) if bound.within(store, term) => {
                    spine.operands.push((*condition).into());
                    todo.extend(branches.iter().filter_map(Value::as_element));
                }
                _ => spine.bases.push(term),
            }
        }
        spine
    }
}

impl Rules<'_> {
    pub(super) fn unfold(&mut self, formula: Formula) -> Result<Formula> {
        Unfolder { memo: Memo::new(self.budget), bound: self.bound, calls: FxHashMap::default() }
            .formula(self.store, formula)
    }
}

/// All the values of `sort`, if it is Bool or a small enumeration.
pub(super) fn all_values(store: &mut Store, sort: Sort, most: usize) -> Option<Vec<Value>> {
    match sort {
        Sort::Bool => Some([true, false].map(|truth| Value::Bool(truth.into())).into()),
        Sort::Datatype(datatype) if store.is_enumeration(sort) && store.constructors(datatype).len() <= most => {
            Some(store.constructors(datatype).map(|by| Value::Element(store.construct(by, []))).collect())
        }
        _ => None,
    }
}

struct Unfolder<'a> {
    memo: Memo<'a>,
    bound: &'a mut Mentions,
    /// What a read, a selector or a test has given on a term, with the index if it is a read.
    calls: FxHashMap<(Function, Term, Option<Value>), Value>,
}

memoized!(Unfolder);

impl Rewrite for Unfolder<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.bound.within(store, formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| match *store.node(node) {
            Node::Same(a, b) => {
                let (a, b) = (this.value(store, &Value::Element(a))?, this.value(store, &Value::Element(b))?);
                this.equal(store, &a, &b)
            }
            _ => this.formula_from_parts(store, node),
        })
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        if store.is_variable(term) || !self.bound.within(store, term) {
            return Ok(None);
        }
        self.term_once(term, |this| match store.kind(term).clone() {
            TermKind::Apply(function @ (Function::Select | Function::Field(_) | Function::Test(_)), arguments) => {
                let subject = this.value(store, &arguments[0])?.as_element().expect("it is an array or a datatype");
                let index = arguments.get(1).map(|index| this.value(store, index)).transpose()?;
                let value = this.call(store, function, subject, index, store.sort(term))?;
                Ok((value != store.value(term)).then_some(value))
            }
            _ => this.term_from_parts(store, term),
        })
    }
}

impl Unfolder<'_> {
    /// `function` on `subject`, and on `index` if it is a read. The result has `sort`.
    fn call(
        &mut self,
        store: &mut Store,
        function: Function,
        subject: Term,
        index: Option<Value>,
        sort: Sort,
    ) -> Result<Value> {
        let key = (function, subject, index.clone());
        if let Some(known) = self.calls.get(&key) {
            return Ok(known.clone());
        }
        let has_variable = self.bound.within(store, subject);
        let value = self.memo.budget.descend(|| match (store.kind(subject).clone(), &index) {
            (TermKind::Ite(condition, branches), _) if has_variable => {
                let [then, otherwise] =
                    branches.each_ref().map(|branch| branch.as_element().expect("it has their sort"));
                let then = self.call(store, function, then, index.clone(), sort)?;
                let otherwise = self.call(store, function, otherwise, index.clone(), sort)?;
                Ok(choose_flat(store, condition, then, otherwise))
            }
            (TermKind::Apply(Function::Store, parts), Some(read)) if has_variable => {
                let is_hit = self.equal(store, read, &parts[1])?;
                let older = parts[0].as_element().expect("it is an array");
                let older = self.call(store, function, older, index.clone(), sort)?;
                Ok(store.choose(is_hit, parts[2].clone(), older))
            }
            _ => Ok(store.call(function, [Value::Element(subject)].into_iter().chain(index.clone()).collect(), sort)),
        })?;
        self.calls.insert(key, value.clone());
        Ok(value)
    }

    /// The equality of two values that are unfolded.
    fn equal(&mut self, store: &mut Store, a: &Value, b: &Value) -> Result<Formula> {
        let (Some(s), Some(t)) = (a.as_element(), b.as_element()) else { return Ok(store.equal(a, b)) };
        let plain = store.same(s, t);
        if !matches!(store.node(plain), Node::Same(x, y) if [*x, *y] == [s.min(t), s.max(t)]) {
            return self.formula(store, plain);
        } else if !self.bound.within(store, plain) {
            return Ok(plain);
        }
        let key = (Function::Store, s, Some(b.clone()));
        if let Some(&Value::Bool(known)) = self.calls.get(&key) {
            return Ok(known);
        }
        let result = self.memo.budget.descend(|| match store.sort(s) {
            Sort::Array(_) => self.equal_arrays(store, s, t),
            _ => self.equal_elements(store, s, t),
        })?;
        let result = result.unwrap_or(plain);
        self.calls.insert(key, Value::Bool(result));
        Ok(result)
    }

    /// The equality of `side` and `other`, by the cases of the `ite` that is under the writes of `side`.
    fn by_cases(&mut self, store: &mut Store, side: Term, other: Term) -> Result<Option<Formula>> {
        let (mut writes, mut base) = (Vec::new(), side);
        while let Some((older, index, value)) = store.as_write(base) {
            writes.push((index.clone(), value.clone()));
            base = older;
        }
        let TermKind::Ite(condition, branches) = store.kind(base).clone() else { return Ok(None) };
        let mut case = |store: &mut Store, branch: &Value| {
            let start = branch.as_element().expect("it has their sort");
            let side = writes
                .iter()
                .rev()
                .fold(start, |array, (index, value)| store.write(array, index.clone(), value.clone()));
            self.equal(store, &Value::Element(side), &Value::Element(other))
        };
        let (then, otherwise) = (case(store, &branches[0])?, case(store, &branches[1])?);
        Ok(Some(store.ite(condition, then, otherwise)))
    }

    fn equal_elements(&mut self, store: &mut Store, s: Term, t: Term) -> Result<Option<Formula>> {
        for (side, other) in [(s, t), (t, s)] {
            if self.bound.within(store, side) && matches!(store.kind(side), TermKind::Ite(..)) {
                return self.by_cases(store, side, other);
            }
        }
        for (side, other) in [(s, t), (t, s)] {
            let Some((constructor, fields)) = store.as_construction(side).map(|(by, fields)| (by, fields.to_vec()))
            else {
                continue;
            };
            if is_built_from(store, side, other) {
                return Ok(Some(Formula::FALSE));
            } else if self.bound.is_one(other) || !self.bound.within(store, side) {
                continue;
            }
            let mut parts = vec![store.test(constructor, other)];
            for (selector, field) in store.selectors(constructor).zip(&fields) {
                let theirs = store.field(selector, other);
                parts.push(if parts[0] == Formula::FALSE { parts[0] } else { self.equal(store, field, &theirs)? });
            }
            return Ok(Some(store.and(parts)));
        }
        Ok(None)
    }

    fn equal_arrays(&mut self, store: &mut Store, s: Term, t: Term) -> Result<Option<Formula>> {
        let [index_sort, element_sort] = store.array_parts(store.sort(s)).expect("they are arrays");
        let (mut parts, indexes) = (Vec::new(), all_values(store, index_sort, FEW_INDEXES));
        let indexes = match indexes {
            Some(all) => all,
            None => {
                let [left, right] = [s, t].map(|side| Spine::of(store, self.bound, side));
                let (&[ours], &[theirs]) = (&left.bases[..], &right.bases[..]) else {
                    return if left.bases.len() > 1 { self.by_cases(store, s, t) } else { self.by_cases(store, t, s) };
                };
                let indexes = [left.indexes, right.indexes].concat();
                if ours != theirs {
                    // That the bases agree outside the indexes can be said without the variables, if these have none.
                    let elsewhere = indexes.iter().fold(ours, |array, index| {
                        let value = store.select(theirs, index.clone());
                        store.write(array, index.clone(), value)
                    });
                    parts.push(store.same(elsewhere, theirs));
                    let mut inputs = indexes.iter().cloned().chain([ours, theirs].map(Value::Element));
                    if inputs.any(|input| self.bound.within_value(store, &input)) {
                        return Ok(None);
                    }
                }
                indexes
            }
        };
        for index in indexes {
            let left = self.call(store, Function::Select, s, Some(index.clone()), element_sort)?;
            let right = self.call(store, Function::Select, t, Some(index), element_sort)?;
            parts.push(self.equal(store, &left, &right)?);
        }
        Ok(Some(store.and(parts)))
    }
}

/// An `ite`. If one branch is an `ite` that falls back on the other, as a read through a conditional write gives, the two
/// become one. Otherwise each such write would double the paths to the bottom.
fn choose_flat(store: &mut Store, condition: Formula, then: Value, otherwise: Value) -> Value {
    for (outer, inner, fallback) in [(condition, &then, &otherwise), (!condition, &otherwise, &then)] {
        if let Some(TermKind::Ite(test, branches)) = store.as_term(inner).map(|term| store.kind(term).clone())
            && let Some(place) = branches.iter().position(|branch| branch == fallback)
        {
            let both = store.and([outer, test.negate_if(place == 0)]);
            return store.choose(both, branches[1 - place].clone(), fallback.clone());
        }
    }
    store.choose(condition, then, otherwise)
}

/// Whether constructors alone lead from `whole` down to `part`.
fn is_built_from(store: &Store, whole: Term, part: Term) -> bool {
    let (mut todo, mut seen) = (vec![whole], FxHashSet::default());
    while let Some(term) = todo.pop() {
        let fields = store.as_construction(term).into_iter().flat_map(|(_, fields)| fields);
        todo.extend(fields.filter_map(Value::as_element).filter(|&field| seen.insert(field)));
    }
    seen.contains(&part)
}
