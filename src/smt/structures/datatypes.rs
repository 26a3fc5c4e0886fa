//! The review of datatypes: splitting, and the occurs check (Barrett, Shikanian and Tinelli 2007).
//!
//! A class without a constructor may stay so if nothing selects from it and its sort has a value to spare.

use rustc_hash::FxHashMap;

use super::amended;
use crate::budget::Budget;
use crate::cc::Node;
use crate::error::Result;
use crate::sat::Lit;
use crate::smt::encode::Encoder;
use crate::smt::engine::{Engine, Review};
use crate::term::{Constructor, Datatype, Function, Sort, Store};

/// A class of the congruence graph whose sort is a datatype.
pub(super) struct Class {
    /// Its oldest member that is needed, or else one that a selector is applied to.
    pub member: Node,
    pub datatype: Datatype,
    pub construction: Option<(Constructor, Node)>,
    is_selected_from: bool,
}

/// The classes that are needed, and the place of each by its root.
pub(super) struct Classes {
    pub all: Vec<Class>,
    pub places: FxHashMap<Node, usize>,
}

impl Engine {
    pub(super) fn datatype_classes(&self) -> Classes {
        let (structures, congruence) = (&self.dictionary.structures, &self.theories.congruence.engine);
        let (mut all, mut places) = (Vec::new(), FxHashMap::default());
        for &(member, sort) in structures.data.entries() {
            if let (true, Sort::Datatype(datatype)) = (self.relevance.is_needed(member), sort) {
                places.entry(congruence.find(member)).or_insert_with(|| {
                    all.push(Class { member, datatype, construction: None, is_selected_from: false });
                    all.len() - 1
                });
            }
        }
        for &(node, function) in structures.operations.entries().iter().take_while(|_| !places.is_empty()) {
            match function {
                _ if !self.relevance.is_needed(node) => {}
                Function::Construct(constructor) => {
                    all[places[&congruence.find(node)]].construction.get_or_insert((constructor, node));
                }
                Function::Field(_) => {
                    let subject = congruence.graph().arguments(node)[0];
                    let class = &mut all[places[&congruence.find(subject)]];
                    (class.member, class.is_selected_from) = (subject, true);
                }
                _ => {}
            }
        }
        Classes { all, places }
    }

    pub(super) fn review_datatypes(&mut self, store: &Store, budget: &Budget) -> Result<Review> {
        let classes = self.datatype_classes();
        let cycles = self.cycles(store, &classes, budget)?;
        if !cycles.is_empty() {
            cycles.iter().for_each(|clause| self.search.add_lemma(&mut self.theories, clause));
            return Ok(Review::Amended);
        }
        let mut counts = FxHashMap::<Datatype, u64>::default();
        classes.all.iter().for_each(|class| *counts.entry(class.datatype).or_default() += 1);
        let has_spare_value = |class: &Class| {
            let sort = Sort::Datatype(class.datatype);
            let size = store.cardinality(sort);
            size.is_plenty() || (store.is_enumeration(sort) && counts[&class.datatype] <= size.least)
        };
        let open = classes.all.iter().filter(|class| class.construction.is_none());
        let (mut encoder, mut news) = (Encoder::new(self, store, budget), None);
        for class in open.filter(|class| class.is_selected_from || !has_spare_value(class)) {
            *news.get_or_insert(false) |= encoder.split(class.member, class.datatype)?;
        }
        news.map_or(Ok(Review::Accepted), amended)
    }

    /// Clauses that each deny a cycle of classes, in which each is a field of the one before. No class is in two.
    fn cycles(&mut self, store: &Store, classes: &Classes, budget: &Budget) -> Result<Vec<Vec<Lit>>> {
        let congruence = &mut self.theories.congruence.engine;
        let (mut is_entered, mut clauses) = (vec![false; classes.all.len()], Vec::new());
        // The classes from the start to the present one, each with its constructor and the fields that it has followed.
        let (mut path, mut depths) = (Vec::<(usize, Node, usize)>::new(), vec![None; classes.all.len()]);
        for start in 0..classes.all.len() {
            let mut next = Some(start).filter(|_| !store.is_enumeration(Sort::Datatype(classes.all[start].datatype)));
            loop {
                if let Some(class) = next
                    && !std::mem::replace(&mut is_entered[class], true)
                    && let Some((_, node)) = classes.all[class].construction
                {
                    depths[class] = Some(path.len());
                    path.push((class, node, 0));
                }
                let Some((class, node, followed)) = path.last_mut() else { break };
                let field = congruence.graph().arguments(*node).get(*followed).copied();
                *followed += 1;
                next = field.and_then(|field| classes.places.get(&congruence.find(field)).copied());
                if field.is_none() {
                    depths[*class] = None;
                    path.pop();
                } else if let Some(depth) = next.and_then(|class| depths[class]) {
                    let (cycle, mut reasons) = (path.split_off(depth), Vec::new());
                    for (place, &(class, node, followed)) in cycle.iter().enumerate() {
                        budget.charge(1)?;
                        let field = congruence.graph().arguments(node)[followed - 1];
                        congruence.explain(field, cycle[(place + 1) % cycle.len()].1, &mut reasons);
                        depths[class] = None;
                    }
                    clauses.push(reasons.into_iter().map(|reason| !Lit::from_code(reason.0)).collect());
                }
            }
        }
        Ok(clauses)
    }
}
