//! The review of arrays: reads over writes, constant arrays, and extensionality.
//!
//! Where two facts about one cell disagree, the read is carried along the writes between them, with a lemma and a new
//! read for each write (de Moura and Bjorner 2009). One lemma for the whole path would be shorter, but branching code
//! has exponentially many paths.

use rustc_hash::{FxHashMap, FxHashSet};

use super::amended;
use super::valuation::{Steps, Valuation};
use super::weak::{Bridge, WeakGraph};
use crate::budget::Budget;
use crate::cc::Node;
use crate::error::{Cause, Error, Result};
use crate::smt::encode::Encoder;
use crate::smt::engine::{Engine, Review};
use crate::term::{Function, Sort, Store};

impl Engine {
    pub(super) fn review_arrays(&mut self, store: &Store, budget: &Budget) -> Result<Review> {
        if self.dictionary.structures.arrays.entries().is_empty() {
            return Ok(Review::Accepted);
        }
        let graph = WeakGraph::new(self, &|steps| budget.charge(steps))?;
        if !graph.conflicts.is_empty() {
            return amended(self.carry_reads(&graph, store, budget)?);
        }
        for bridge in &graph.bridges {
            if self.cross(bridge, store, budget)? {
                return Ok(Review::Amended);
            }
        }
        self.review_differences(graph, store, budget)
    }

    /// Adds the lemmas for the conflicts of `graph`, and returns whether one is news.
    fn carry_reads(&mut self, graph: &WeakGraph, store: &Store, budget: &Budget) -> Result<bool> {
        let (mut encoder, mut is_news) = (Encoder::new(self, store, budget), false);
        for &facts @ [first, second] in &graph.conflicts {
            let (writes, searched) = graph.path(facts);
            budget.charge(searched)?;
            writes.windows(2).try_for_each(|pair| encoder.compare_across([pair[0], pair[1]], second.index))?;
            for array in writes.into_iter().chain(first.source).chain(second.source) {
                is_news |= encoder.read_through(array, second.index)?;
            }
            // Otherwise each review would take the read past one more write.
            if let (Some(write), None) = (first.source, second.source) {
                encoder.read_beneath(write, second.index)?;
            }
        }
        Ok(is_news)
    }

    /// Reads the constant arrays of `bridge` at an index that its writes miss, or else at all indexes. Returns whether
    /// that is news. If not, the writes cover all the indexes that there are.
    fn cross(&mut self, bridge: &Bridge, store: &Store, budget: &Budget) -> Result<bool> {
        let [sort, _] = store.array_parts(bridge.sort).expect("it is an array");
        let elements = if let Sort::Declared(_) = sort { self.oldest_members(sort) } else { Vec::new() };
        let written: Vec<_> = bridge.writes.iter().map(|write| write.index).collect();
        let (mut encoder, mut arrays) = (Encoder::new(self, store, budget), bridge.ends.to_vec());
        let indexes = match (encoder.spare_index(sort, &written)?, store.cardinality(sort).finite()) {
            (Some((spare, is_news)), _) => {
                arrays.extend(bridge.writes.iter().map(|write| write.node));
                return amended(is_news | read_all(&mut encoder, &arrays, &[spare])?).map(|_| true);
            }
            (None, Some(count)) => encoder.all_values(sort, count)?,
            (None, None) if !elements.is_empty() => elements,
            (None, None) => return Err(open_index_sort()),
        };
        read_all(&mut encoder, &arrays, &indexes)
    }

    /// The oldest member that is needed of each class of the declared `sort`.
    fn oldest_members(&self, sort: Sort) -> Vec<Node> {
        let mut members: Vec<_> =
            self.relevance.nodes().filter(|&node| self.dictionary.sort(node) == Some(sort)).collect();
        let mut seen = FxHashSet::default();
        members.sort_unstable();
        members.retain(|&node| seen.insert(self.theories.congruence.engine.find(node)));
        members
    }

    /// Gives an index at which they differ to arrays that must differ, but would get one value.
    fn review_differences(&mut self, graph: WeakGraph, store: &Store, budget: &Budget) -> Result<Review> {
        let trail = self.search.trail();
        let equalities = self.dictionary.structures.array_equalities.entries().iter();
        let denied = equalities.filter(|(atom, _)| {
            self.relevance.is_needed(*atom) && trail.is_false(*atom) && !trail.is_passive(atom.var())
        });
        let (mut pairs, shared): (Vec<_>, _) = (denied.map(|entry| entry.1).collect(), self.shared_arrays());
        let has_few_elements = graph.limits_universe(store);
        if has_few_elements && self.has_open_index_sort(store) {
            return Err(open_index_sort());
        } else if pairs.is_empty() && shared.len() < 2 {
            return Ok(Review::Accepted);
        }
        budget.charge(self.relevance.nodes().count())?;
        let steps = (has_few_elements || self.is_under_quantifiers).then(|| self.coarsest_steps(&graph, store));
        let (valuation, mut holders) =
            (Valuation::with_graph(self, store, graph, steps.as_ref()), FxHashMap::default());
        budget.charge(valuation.contents.work)?;
        pairs.retain(|&[a, b]| valuation.element(a) == valuation.element(b));
        for &(array, sort) in &shared {
            pairs.extend(holders.insert((sort, valuation.element(array)), array).map(|other| [other, array]));
        }
        let (mut encoder, mut is_news) = (Encoder::new(self, store, budget), false);
        for &pair in &pairs {
            is_news |= encoder.extensionality(pair)?;
        }
        if pairs.is_empty() { Ok(Review::Accepted) } else { amended(is_news) }
    }

    /// The shape in which arrays differ only where one is read or written. They then differ in any other shape too.
    fn coarsest_steps(&self, graph: &WeakGraph, store: &Store) -> Steps {
        let mut steps = Steps::default();
        for component in &graph.components {
            let sort = graph.classes[component.classes[0]].sort;
            if let Some([Sort::Int, _]) = store.array_parts(sort) {
                steps.sorts.insert(sort);
                steps.starts.extend(component.cells.iter().map(|&(_, index)| self.node_value(index).floor()));
            }
        }
        steps.starts.sort_unstable();
        steps.starts.dedup();
        steps
    }

    /// A member of each class of arrays that needs a value of its own: an argument, an index or a field.
    pub(super) fn shared_arrays(&self) -> Vec<(Node, Sort)> {
        let (dictionary, congruence) = (&self.dictionary, &self.theories.congruence.engine);
        let arguments =
            |node: Node| if self.relevance.is_needed(node) { congruence.graph().arguments(node) } else { &[] };
        let of_functions = dictionary.applications.entries().iter().flat_map(|entry| arguments(entry.0));
        let of_operations =
            dictionary.structures.operations.entries().iter().flat_map(|&(node, function)| match function {
                Function::Select | Function::Store => arguments(node).get(1..2).unwrap_or_default(),
                Function::Construct(_) => arguments(node),
                _ => &[],
            });
        let distinctions = dictionary.distinctions.entries().iter().filter(|entry| self.relevance.is_needed(entry.0));
        let nodes = of_functions.chain(of_operations).chain(distinctions.flat_map(|entry| entry.1.iter()));
        let mut arrays: Vec<_> = nodes
            .filter_map(|&node| Some((node, dictionary.sort(node).filter(|s| matches!(s, Sort::Array(_)))?)))
            .collect();
        let mut seen = FxHashSet::default();
        arrays.sort_unstable_by_key(|array| array.0);
        arrays.retain(|array| seen.insert(congruence.find(array.0)));
        arrays
    }

    /// Whether the number of indexes of some array depends on a declared sort, though they are not of that sort.
    /// Equal arrays of such a sort might be given different forms, once declared sorts are finite.
    pub(in crate::smt) fn has_open_index_sort(&self, store: &Store) -> bool {
        let arrays =
            self.dictionary.structures.arrays.entries().iter().filter(|entry| self.relevance.is_needed(entry.0));
        arrays.filter_map(|entry| store.array_parts(entry.1)).any(|[index, _]| {
            let size = store.cardinality(index);
            size.is_open && !size.is_plenty() && !matches!(index, Sort::Declared(_))
        })
    }
}

impl WeakGraph {
    /// Whether a model of it has no more elements of a declared sort than its nodes are.
    pub(super) fn limits_universe(&self, store: &Store) -> bool {
        self.bridges.iter().any(|bridge| matches!(store.array_parts(bridge.sort), Some([Sort::Declared(_), _])))
    }
}

/// Says what each of `arrays` has at each of `indexes`, and returns whether that is news.
fn read_all(encoder: &mut Encoder, arrays: &[Node], indexes: &[Node]) -> Result<bool> {
    let mut pairs = arrays.iter().flat_map(|&array| indexes.iter().map(move |&index| (array, index)));
    pairs.try_fold(false, |is_news, (array, index)| Ok(is_news | encoder.read_through(array, index)?))
}

fn open_index_sort() -> Error {
    Error::Unsupported(Cause::new("the answer depends on the size of an index sort that is made of a declared sort"))
}
