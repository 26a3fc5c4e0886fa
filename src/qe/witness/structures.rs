//! Witnesses for arrays, datatypes and variables under applications, by the rules of [`structures`](crate::qe::structures).

use super::search::Search;
use crate::error::Result;
use crate::projection::{tidy, value_above};
use crate::qe::block::FEW_CUBES;
use crate::qe::cubes::Distributor;
use crate::qe::definitions::Equations;
use crate::qe::oracle::Effort;
use crate::qe::structures::{Equality, Removal, Rules, constant_term, stuck_variables};
use crate::qe::unstick::{MOST_CASES, open_quantifiers};
use crate::term::{Formula, Model, Sort, Store, Term, Value};

impl Search<'_> {
    /// Eliminates `variables` from `conjuncts`, rightly wherever `context` holds. A case in which one is stuck is skipped.
    pub(super) fn unstick(
        &mut self,
        store: &mut Store,
        variables: &[Term],
        conjuncts: &[Formula],
        context: &[Formula],
    ) -> Result<Formula> {
        let (formula, mut defined) = (store.and(conjuncts.iter().copied()), Vec::new());
        let (stuck, is_open) = (stuck_variables(store, &mut self.bound, conjuncts), !store.has_quantifier(formula));
        if let Some(opened) = open_quantifiers(store, &mut self.bound, conjuncts, self.budget)? {
            return self.exists(store, opened);
        }
        let mut rules = Rules::new(store, &mut self.bound, self.budget);
        if is_open && let Some(rest) = rules.constructive_step(&stuck, conjuncts)? {
            if let Some((variable, removal)) = rules.removed {
                let value = self.value_of(store, store.sort(variable), removal)?;
                self.trail.define(variable, value);
            }
            return self.exists(store, rest);
        }
        let Some(mut candidates) = tidy(store, conjuncts, &[], self.budget)? else { return Ok(Formula::FALSE) };
        candidates.extend(conjuncts);
        if let Some(rest) = self.substitute_definitions(store, &candidates, Equations::Any, &mut defined)? {
            self.define_all(defined);
            return self.exists(store, rest);
        }
        let mut cubes =
            Distributor::keeping_subformulas(&mut self.bound, self.budget).cubes(store, formula, FEW_CUBES)?;
        if cubes.is_none() {
            let effort = Effort::new(self.budget, usize::MAX);
            if is_open && let Some(result) = self.by_models(store, variables, conjuncts, context, effort)? {
                return Ok(result);
            }
            cubes = Distributor::keeping_subformulas(&mut self.bound, self.budget).cubes(store, formula, MOST_CASES)?;
        }
        let cases = cubes.map(|cubes| cubes.into_iter().map(|cube| store.and(cube)).collect::<Vec<_>>());
        if let Some(cases) = cases.filter(|cases| *cases != [formula]) {
            return self.each(store, cases);
        }
        let mut rules = Rules::new(store, &mut self.bound, self.budget);
        if let Some((variable, values)) = rules.cases(&stuck, conjuncts)? {
            let cases = values.iter().map(|value| rules.substitute(variable, value.clone(), conjuncts));
            let cases = cases.collect::<Result<_>>()?;
            return self.first_that_holds(store, variable, values, cases);
        }
        self.has_skipped = true;
        Ok(Formula::FALSE)
    }

    /// The value of a variable of `sort` that has gone by `removal`.
    fn value_of(&mut self, store: &mut Store, sort: Sort, removal: Removal) -> Result<Value> {
        match removal {
            Removal::Substituted(value) => Ok(value),
            Removal::Different(others) => self.different_from(store, sort, &others),
            Removal::Read { reads, denied } => self.table(store, sort, reads, &denied).map(Value::Element),
        }
    }

    /// An array of `sort` that has the index and the value of each of `reads`, and makes the `denied` equalities false.
    fn table(
        &mut self,
        store: &mut Store,
        sort: Sort,
        reads: Vec<(Value, Value)>,
        denied: &[Equality],
    ) -> Result<Term> {
        let [index_sort, element_sort] = store.array_parts(sort).expect("it is an array");
        // Each equality gets so many spare indexes that its writes, and the reads, cannot cover them all.
        let is_number = matches!(index_sort, Sort::Int | Sort::Real);
        let needs = |equality: &Equality| 1 + equality.indexes.len() + if is_number { 0 } else { reads.len() };
        let count = denied.iter().map(needs).sum();
        let mut spare = Vec::with_capacity(count);
        if is_number {
            let mut taken: Vec<_> = reads.iter().map(|read| read.0.clone()).collect();
            while spare.len() < count {
                taken = vec![value_above(store, index_sort, &taken, self.budget)?];
                spare.push(taken[0].clone());
            }
        } else {
            spare = self.distinct_values(store, index_sort, count)?;
        }

        let elsewhere = self.trail.default_of(store, element_sort, self.budget)?;
        let (mut array, mut spare) = (store.constant_array(sort, elsewhere), spare.into_iter());
        for equality in denied {
            for index in spare.by_ref().take(needs(equality)) {
                let theirs = store.select(equality.other, index.clone());
                let ours = self.different_from(store, element_sort, &[theirs])?;
                array = store.write(array, index, ours);
            }
        }
        Ok(reads.into_iter().fold(array, |array, (index, value)| store.write(array, index, value)))
    }

    /// A value of `sort`, which has more values than there are `others`, that is none of them.
    fn different_from(&mut self, store: &mut Store, sort: Sort, others: &[Value]) -> Result<Value> {
        if matches!(sort, Sort::Int | Sort::Real) {
            return value_above(store, sort, others, self.budget);
        }
        let mut candidates = self.distinct_values(store, sort, others.len() + 1)?;
        let mut value = candidates.pop().expect("there is one more than the others");
        for candidate in candidates.into_iter().rev() {
            self.budget.spend(others.len())?;
            let clashes: Vec<_> = others.iter().map(|other| store.equal(other, &candidate)).collect();
            let is_taken = store.or(clashes);
            value = store.choose(is_taken, value, candidate);
        }
        Ok(value)
    }

    /// The first `count` values of `sort`. An element of a declared sort in them is a new variable, which may be any.
    fn distinct_values(&self, store: &mut Store, sort: Sort, count: usize) -> Result<Vec<Value>> {
        let (mut model, mut elements) = (Model::default(), Vec::new());
        let mut nth = |rank| {
            let value = model.contents.nth(store, sort, rank);
            self.budget.tick().and_then(|()| constant_term(store, &model, (sort, &value), &mut elements, self.budget))
        };
        (0..count as u64).map(&mut nth).collect()
    }
}
