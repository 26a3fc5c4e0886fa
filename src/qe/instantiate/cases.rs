//! The cases of a variable in a model: values of its sort, each with a term that has it.
//!
//! The terms of the input are of generation 0, and an instance's new terms are one generation after those that were put
//! into it. If no sort's cases lead to further cases of its own, there are fewer generations than sorts.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::points::{Points, shifted};
use super::universal::Universal;
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::num::Int;
use crate::smt::{Solver, Steps};
use crate::term::{Constant, Evaluator, Formula, Linear, Mentions, Sort, Store, Term, Value};

/// The most values of a record that are all tried. An enumeration has as many as its declaration is long.
const MOST_RECORD_VALUES: u64 = 1 << 12;

pub(super) struct Case {
    pub value: Constant,
    pub term: Value,
    pub generation: usize,
}

/// A model, and the cases of each sort in it, the oldest generations first.
pub(super) struct Domains {
    pub model: Evaluator,
    pub by_sort: FxHashMap<Sort, Vec<Case>>,
    /// Whether each element of a declared sort is among them.
    pub is_complete: bool,
}

#[derive(Default)]
pub(super) struct Cases {
    /// The sorts of the variables, each with the terms that are cases in every model: all values of a finite sort, or
    /// else one that stands in if there is no other.
    sorts: Vec<(Sort, Vec<Value>)>,
    points: Points,
    /// The violations with their variables, until the first round searches them for points.
    unsearched: Vec<(Formula, Vec<Term>)>,
    /// For each instance that made terms, the number of terms after it, and its generation.
    births: Vec<(usize, usize)>,
    /// The number of terms before the first instance.
    input_terms: Option<usize>,
    /// The generations of the terms that name what the solver has made up.
    named: FxHashMap<Term, usize>,
    /// The highest generation of an instance that has an array or a datatype term of its own, for which the solver may
    /// make up more.
    fertile: usize,
}

/// Whether all the values of `sort` are written out.
fn is_listed(store: &Store, sort: Sort) -> bool {
    let is_small = store.cardinality(sort).finite().is_some_and(|count| count <= MOST_RECORD_VALUES);
    store.is_enumeration(sort) || (is_small && store.array_depth(sort) == 0)
}

/// All the values of such a sort.
fn values_of(store: &mut Store, sort: Sort) -> Vec<Value> {
    let Sort::Datatype(datatype) = sort else { return [Formula::FALSE, Formula::TRUE].map(Value::Bool).into() };
    let mut values = Vec::new();
    for constructor in store.constructors(datatype) {
        let mut rows = vec![Vec::new()];
        for selector in store.selectors(constructor) {
            let fields = deep(|| values_of(store, store.field_sort(selector)));
            let longer = |row: &Vec<Value>| {
                fields.iter().map(|field| [row, std::slice::from_ref(field)].concat()).collect::<Vec<_>>()
            };
            rows = rows.iter().flat_map(longer).collect();
        }
        values.extend(rows.into_iter().map(|row| Value::Element(store.construct(constructor, row))));
    }
    values
}

impl Cases {
    /// Prepares for the variables of `universal`. Returns whether their cases will stand for all their values.
    pub fn admit(&mut self, store: &mut Store, universal: &Universal, budget: &Budget) -> Result<bool> {
        let (mut is_exact, mut has_number) = (true, false);
        for &variable in &universal.variables {
            let sort = store.sort(variable);
            has_number |= matches!(sort, Sort::Int | Sort::Real);
            let is_covered = matches!(sort, Sort::Int | Sort::Declared(_)) || is_listed(store, sort);
            is_exact &= is_covered || !Mentions::new(&[variable]).within(store, universal.violation);
            if !self.sorts.iter().any(|known| known.0 == sort) {
                let terms = match sort {
                    Sort::Int => vec![Value::Int(Linear::default())],
                    _ if is_listed(store, sort) => values_of(store, sort),
                    _ => {
                        let any = store.variable(None, sort);
                        vec![store.value(any)]
                    }
                };
                budget.charge(terms.len())?;
                self.sorts.push((sort, terms));
            }
        }
        if store.has_function(universal.violation) {
            self.unsearched.push((universal.violation, universal.variables.to_vec()));
        }
        Ok(is_exact & (!has_number || self.points.admit(store, universal, budget)?))
    }

    /// Whether a case of `generation` shows that some sort leads to itself.
    pub fn is_open(&self, generation: usize) -> bool {
        generation >= self.sorts.len()
    }

    /// Takes note of the terms of an `instance` that has just been made.
    pub fn note_instance(
        &mut self,
        store: &Store,
        instance: Formula,
        generation: usize,
        budget: &Budget,
    ) -> Result<()> {
        let first = self.births.last().map_or(self.input_terms.unwrap_or(0), |birth| birth.0);
        if generation > self.fertile && store.terms_since(first).any(|term| is_structured(store, term)) {
            self.fertile = generation;
        }
        if store.term_count() > first {
            self.births.push((store.term_count(), generation));
        }
        self.points.search(store, instance, &[], generation, budget)
    }

    fn generation(&self, term: Term) -> usize {
        match self.named.get(&term) {
            Some(&generation) => generation,
            None if self.input_terms.is_some_and(|count| term.index() < count) => 0,
            None => {
                self.births.get(self.births.partition_point(|birth| birth.0 <= term.index())).map_or(0, |birth| birth.1)
            }
        }
    }

    /// The model that `solver` has of its assertions and of `assumptions`, in the shape that has these cases.
    pub fn domains(
        &mut self,
        store: &mut Store,
        solver: &mut Solver,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Result<Domains> {
        if self.input_terms.is_none() {
            self.input_terms = Some(store.term_count());
            if self.points.has_hosts() {
                let ground =
                    solver.assertions().chain(assumptions.iter().copied()).map(|formula| (formula, Vec::new()));
                for (formula, bound) in ground.chain(self.unsearched.drain(..)) {
                    self.points.search(store, formula, &bound, 0, budget)?;
                }
            }
        }
        for term in solver.name_anonymous(store) {
            let generation = *self.named.entry(term).or_insert(self.fertile);
            if !store.sort(term).is_element() {
                self.points.add(store.value(term), generation);
            }
        }
        let mut model = self.shaped_model(store, solver);
        budget.charge(model.model().contents.work)?;
        let (mut by_sort, mut is_complete) = (FxHashMap::default(), solver.allows_finite_sorts(store));
        for (sort, standing) in &self.sorts {
            let mut terms = match sort {
                Sort::Int | Sort::Real => self.numbers(store, *sort),
                _ if is_listed(store, *sort) => Vec::new(),
                _ => {
                    let elements = solver.elements().filter(|&term| store.sort(term) == *sort);
                    elements.map(|term| (Value::Element(term), self.generation(term))).collect()
                }
            };
            if terms.is_empty() {
                terms.extend(standing.iter().map(|term| (term.clone(), 0)));
            }
            budget.charge(terms.len())?;
            terms.sort_by_key(|term| term.1);
            let mut seen = FxHashSet::default();
            let cases =
                terms.into_iter().map(|(term, generation)| Case { value: model.value(store, &term), term, generation });
            let cases: Vec<_> = cases.filter(|case| seen.insert(case.value.clone())).collect();
            is_complete &= model.model().contents.universes.get(sort).is_none_or(|&count| count == cases.len() as u64);
            by_sort.insert(*sort, cases);
        }
        Ok(Domains { model, by_sort, is_complete })
    }

    fn shaped_model(&self, store: &Store, solver: &Solver) -> Evaluator {
        let mut steps = Steps::default();
        let declared = self.sorts.iter().map(|sort| sort.0).filter(|sort| matches!(sort, Sort::Declared(_)));
        let mut model = solver.shaped_model(store, &steps);
        if self.points.has_hosts() {
            // The steps change nothing at the points themselves, so those keep their values.
            let mut plain = Evaluator::new(model);
            let integers = self.points.all.iter().filter(|point| matches!(point.0, Value::Int(_)));
            steps.starts = integers.map(|point| plain.value(store, &point.0).into_int()).collect();
            steps.starts.sort_unstable();
            steps.starts.dedup();
            steps.sorts = self
                .points
                .array_sorts()
                .filter(|&sort| matches!(store.array_parts(sort), Some([Sort::Int, _])))
                .collect();
            model = solver.shaped_model(store, &steps);
            let starts: Arc<[Int]> = steps.starts.into();
            model.steps = self.points.functions().map(|function| (function, starts.clone())).collect();
        }
        declared.for_each(|sort| _ = model.contents.universes.entry(sort).or_insert(1));
        Evaluator::new(model)
    }

    /// The points of `sort`, and the numbers near them that are tried too, each with its generation.
    fn numbers(&self, store: &Store, sort: Sort) -> Vec<(Value, usize)> {
        let mut points: Vec<_> =
            self.points.all.iter().filter(|point| store.sort_of(&point.0) == sort).cloned().collect();
        if points.is_empty() && sort == Sort::Int {
            points.push((Value::Int(Linear::default()), 0));
        }
        let spread = (1..=self.points.spread as i64).flat_map(|distance| [distance, -distance].map(Int::from));
        let offsets: Vec<_> = spread.chain(self.points.shifts.iter().map(|shift| -shift)).collect();
        let near =
            offsets.iter().flat_map(|offset| points.iter().map(move |point| (shifted(&point.0, offset), point.1 + 1)));
        let near: Vec<_> = near.collect();
        points.extend(near);
        points
    }
}

/// Whether `term` is an array or has fields.
fn is_structured(store: &Store, term: Term) -> bool {
    matches!(store.sort(term), sort @ (Sort::Array(_) | Sort::Datatype(_)) if !store.is_enumeration(sort))
}
