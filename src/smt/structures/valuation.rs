//! The values of the classes of an assignment that the reviews have found no fault with.
//!
//! Classes of a declared sort or a datatype all get different values. Arrays get what their cells hold. Sorts are
//! taken by the depth of the arrays in them, so that the parts of a value come before it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::datatypes::Classes;
use super::weak::{Component, WeakGraph};
use crate::cc::Node;
use crate::num::Int;
use crate::simplex::Number;
use crate::smt::encode::Denotation;
use crate::smt::engine::Engine;
use crate::term::{Constant, Constructor, Contents, Datatype, Sort, Store};

/// The shape of a model in which quantifiers can be checked at finitely many points. Each declared sort has only the
/// elements that nodes stand for, and some arrays over the integers are step functions.
#[derive(Default)]
pub struct Steps {
    /// The sorts of those arrays.
    pub sorts: FxHashSet<Sort>,
    /// The indexes at which they may change, in order: all that are read or written, and the neighbours of the latter.
    pub starts: Vec<Int>,
}

pub struct Valuation<'a> {
    engine: &'a Engine,
    store: &'a Store,
    /// One over the value of delta.
    resolution: Int,
    /// By the root of each class of elements.
    values: FxHashMap<Node, Constant>,
    /// For each sort, the rank of the next value to try for a class that is free.
    ranks: FxHashMap<Sort, u64>,
    pub contents: Contents,
}

impl<'a> Valuation<'a> {
    pub fn new(engine: &'a Engine, store: &'a Store, steps: Option<&Steps>) -> Self {
        let has_arrays = !engine.dictionary.structures.arrays.entries().is_empty();
        let graph = has_arrays.then(|| WeakGraph::new(engine, &|_| Ok(())).expect("nothing stops it"));
        Self::with_graph(engine, store, graph.unwrap_or_default(), steps)
    }

    pub(super) fn with_graph(
        engine: &'a Engine,
        store: &'a Store,
        mut graph: WeakGraph,
        steps: Option<&Steps>,
    ) -> Self {
        let (values, ranks, contents) = Default::default();
        let mut this = Self { engine, store, resolution: engine.steps_of_delta(), values, ranks, contents };
        let universes = this.number_elements();
        let is_shaped = steps.is_some() || graph.limits_universe(store);
        if is_shaped {
            this.contents.universes = universes;
        }
        if engine.dictionary.structures.is_empty() {
            return this;
        }
        let (classes, components) = (engine.datatype_classes(), std::mem::take(&mut graph.components));
        let mut levels = BTreeMap::<u32, (Vec<_>, Vec<_>)>::new();
        for component in &components {
            levels.entry(store.array_depth(graph.classes[component.classes[0]].sort)).or_default().0.push(component);
        }
        for (place, class) in classes.all.iter().enumerate() {
            levels.entry(store.array_depth(Sort::Datatype(class.datatype))).or_default().1.push(place);
        }
        let shared = if components.is_empty() || is_shaped { Vec::new() } else { engine.shared_arrays() };
        let shared: FxHashSet<_> = shared.into_iter().map(|(array, _)| this.root(array)).collect();
        for (components, members) in levels.into_values() {
            for component in components {
                let is_shared = component.classes.iter().any(|&class| shared.contains(&graph.classes[class].root));
                this.fill_component(&mut graph, component, is_shared, steps);
            }
            this.fill_datatypes(&classes, &members);
        }
        this
    }

    fn root(&self, node: Node) -> Node {
        self.engine.theories.congruence.engine.find(node)
    }

    /// The value of a needed `node`, which is of `sort`.
    pub fn value(&self, sort: Sort, node: Node) -> Constant {
        if sort.is_element() { self.element(node) } else { self.number(sort, self.engine.node_value(node)) }
    }

    /// The value of a needed `node` that is neither a number nor a truth value.
    pub fn element(&self, node: Node) -> Constant {
        self.values[&self.root(node)].clone()
    }

    /// `number` as a value of `sort`.
    pub fn number(&self, sort: Sort, number: Number) -> Constant {
        match sort {
            Sort::Real => Constant::Real(number.at_delta(&self.resolution)),
            _ => Constant::of_number(sort, number.floor()),
        }
    }

    /// Numbers the classes of each declared sort from 0, and returns how many each has.
    fn number_elements(&mut self) -> FxHashMap<Sort, u64> {
        let (engine, mut counts) = (self.engine, FxHashMap::<Sort, u64>::default());
        let named = engine.dictionary.elements.entries().iter().map(|entry| entry.1);
        let anonymous = engine.dictionary.structures.anonymous.entries().iter().map(|entry| entry.0);
        for node in named.chain(anonymous).filter(|&node| engine.relevance.is_needed(node)) {
            if let &Denotation::Element(sort @ Sort::Declared(_)) = engine.dictionary.denotation(node) {
                self.values.entry(self.root(node)).or_insert_with(|| {
                    let count = counts.entry(sort).or_default();
                    *count += 1;
                    Constant::Element(Int::from(*count as i64 - 1))
                });
            }
        }
        counts
    }

    fn next_rank(&mut self, sort: Sort) -> u64 {
        let rank = self.ranks.entry(sort).or_default();
        *rank += 1;
        *rank - 1
    }

    /// What the arrays of `component` have where no cell says. If one of them `is_shared`, it had better be unlike that
    /// of the other components, which saves the search for an index at which they differ.
    fn background(&mut self, component: &Component, sort: Sort, is_shared: bool) -> Constant {
        let [_, element] = self.store.array_parts(sort).expect("it is an array");
        let value = match component.base {
            Some(base) => self.value(element, base.element),
            None if !is_shared => Constant::default_of(element),
            None => match self.next_rank(sort) % self.store.cardinality(sort).least {
                rank if rank < self.store.cardinality(element).least => self.contents.nth(self.store, element, rank),
                rank => return self.contents.nth(self.store, sort, rank),
            },
        };
        self.contents.constant_array(value)
    }

    fn fill_component(&mut self, graph: &mut WeakGraph, component: &Component, is_shared: bool, steps: Option<&Steps>) {
        let (store, sort) = (self.store, graph.classes[component.classes[0]].sort);
        let [index_sort, element_sort] = store.array_parts(sort).expect("it is an array");
        let starts = steps.filter(|steps| steps.sorts.contains(&sort)).map(|steps| &steps.starts);
        let background = self.background(component, sort, is_shared);
        let write = |this: &mut Self, array: &Constant, index: Node, element: Option<Node>| {
            let index = this.value(index_sort, index);
            let element = match element {
                Some(element) => this.value(element_sort, element),
                None => this.contents.read(store, sort, &background, &index),
            };
            let Some(starts) = starts else { return this.contents.write(store, sort, array, index, element) };
            let index = index.into_int();
            let end = starts.get(starts.partition_point(|start| *start <= index)).cloned();
            let start = Some(index).filter(|index| starts.first().is_some_and(|first| first < index));
            this.contents.fill(store, sort, array, [start, end], element)
        };
        let mut root = background.clone();
        for &(cell, index) in &component.cells {
            root = write(self, &root, index, graph.element(cell));
        }
        for &class in &component.classes {
            let value = match graph.parent(class) {
                Some((parent, index)) => {
                    let above = self.values[&graph.classes[parent].root].clone();
                    write(self, &above, index, graph.element(class))
                }
                None => root.clone(),
            };
            self.values.insert(graph.classes[class].root, value);
        }
    }

    /// A new value of `datatype`. That of an enumeration is none of the constructors that are `taken`.
    fn spare_value(&mut self, datatype: Datatype, taken: &FxHashSet<Constructor>) -> Constant {
        let (store, sort) = (self.store, Sort::Datatype(datatype));
        loop {
            let (rank, newest) = (self.next_rank(sort), self.contents.newest());
            let value = self.contents.nth(store, sort, rank);
            let is_free = || !taken.contains(&store.constructor(datatype, rank as usize));
            if store.is_enumeration(sort).then(is_free).unwrap_or(value > newest) {
                return value;
            }
        }
    }

    /// Gives values to `members`, which are places in `classes`, fields first.
    ///
    /// A class without a constructor gets a value that is no part of any so far, and only when all that can be built
    /// has been. Whatever is built later has that value in it, so no two classes get the same.
    fn fill_datatypes(&mut self, classes: &Classes, members: &[usize]) {
        let (store, graph) = (self.store, self.engine.theories.congruence.engine.graph());
        let (mut missing, mut waiting) =
            (FxHashMap::<usize, usize>::default(), FxHashMap::<Node, Vec<usize>>::default());
        let (mut ready, mut free, mut taken) = (Vec::new(), Vec::new(), FxHashSet::default());
        for &member in members {
            let Some((constructor, node)) = classes.all[member].construction else {
                free.push(member);
                continue;
            };
            taken.insert(constructor);
            for root in graph.arguments(node).iter().map(|&field| self.root(field)) {
                if classes.places.contains_key(&root) && !self.values.contains_key(&root) {
                    *missing.entry(member).or_default() += 1;
                    waiting.entry(root).or_default().push(member);
                }
            }
            ready.extend((!missing.contains_key(&member)).then_some(member));
        }
        free.reverse();
        while let Some(member) = ready.pop().or_else(|| free.pop()) {
            let class = &classes.all[member];
            let value = match class.construction {
                Some((constructor, node)) => {
                    let fields = store.selectors(constructor).zip(graph.arguments(node));
                    let fields =
                        fields.map(|(selector, &field)| self.value(store.field_sort(selector), field)).collect();
                    self.contents.construct(store, constructor, fields)
                }
                None => self.spare_value(class.datatype, &taken),
            };
            self.values.insert(self.root(class.member), value);
            for waiter in waiting.remove(&self.root(class.member)).unwrap_or_default() {
                missing.entry(waiter).and_modify(|count| *count -= 1);
                ready.extend((missing[&waiter] == 0).then_some(waiter));
            }
        }
    }
}
