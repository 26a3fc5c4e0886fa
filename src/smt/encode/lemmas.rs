//! Instances of the axioms of arrays and datatypes. Each is made once, and is valid, so it needs no guard.
//!
//! The methods that a review calls make an instance needed, and return whether it was not.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::structures::Nodes;
use super::{Denotation, Encoder};
use crate::cc::Node;
use crate::error::Result;
use crate::sat::Lit;
use crate::simplex::Side;
use crate::smt::theory::Relation;
use crate::smt::tuning::MOST_EAGER_WRITES;
use crate::term::{Constant, Contents, Datatype, Function, Sort};

type Literals = SmallVec<[Lit; 3]>;

impl Encoder<'_> {
    fn need(&mut self, literals: &[Lit]) -> bool {
        let is_news = literals.iter().any(|&literal| !self.engine.relevance.is_needed(literal));
        literals.iter().for_each(|&literal| self.engine.require(literal));
        is_news
    }

    /// The literal for the equality of two nodes of any one sort.
    fn equality(&mut self, sides: [Node; 2]) -> Result<Lit> {
        match sides.map(|side| self.engine.dictionary.denotation(side)) {
            _ if self.are_different(sides[0], sides[1]) => Ok(Lit::FALSE),
            [&Denotation::Truth(p), &Denotation::Truth(q)] if p == q => Ok(Lit::TRUE),
            [&Denotation::Truth(p), &Denotation::Truth(q)] => Ok(self.engine.ite(p, q, !q)),
            _ => self.engine.same(sides, self.budget),
        }
    }

    /// Says that `sides` are equal in `case`, and returns the literal of that equality.
    fn equate_if(&mut self, case: Lit, sides: [Node; 2]) -> Result<Lit> {
        let known = self.engine.search.variable_count();
        let equality = self.equality(sides)?;
        if equality.var().index() >= known && self.engine.theories.congruence.link(equality.var()).is_some() {
            self.engine.search.set_passive(equality.var(), true);
        }
        self.engine.add_clause(&[!case, equality]);
        Ok(equality)
    }

    /// Makes `equality` false for good if bounds that hold for good rule it out. They came before it, so they have not
    /// implied that, and the search would find it out for one write after another.
    fn deny_if_out_of_bounds(&mut self, equality: Lit) {
        let arithmetic = &self.engine.theories.arithmetic;
        let Some(atom) = arithmetic.atom(equality.var()).filter(|_| self.engine.search.trail().level() == 0) else {
            return;
        };
        let [lower, upper] = [Side::Lower, Side::Upper].map(|side| arithmetic.simplex.bound(atom.var, side));
        let is_outside =
            lower.is_some_and(|lower| lower.value > atom.value) || upper.is_some_and(|upper| upper.value < atom.value);
        if is_outside && atom.relation == Relation::Equals && equality.is_positive() {
            self.engine.add_clause(&[!equality]);
        }
    }

    /// The literals of the lemma that says what `array`, a write or a constant array, has at `index`, and whether it
    /// is new.
    fn read_lemma(&mut self, array: Node, index: Node) -> Result<(Literals, bool)> {
        if let Some(literals) = self.engine.dictionary.structures.array_lemmas.get(&[array, index]) {
            return Ok((literals.clone(), false));
        }
        let (read, mut literals) = (self.lemma_read(array, index)?, Literals::new());
        match self.as_operation(array).expect("it is a write or a constant array").1[..] {
            [older, written, value] => {
                let hit = self.equality([written, index])?;
                self.deny_if_out_of_bounds(hit);
                literals.push(hit);
                if hit != Lit::FALSE {
                    literals.push(self.equate_if(hit, [read, value])?);
                }
                if hit != Lit::TRUE {
                    let earlier = self.lemma_read(older, index)?;
                    literals.push(self.equate_if(!hit, [read, earlier])?);
                }
            }
            ref parts => literals.push(self.equate_if(Lit::TRUE, [read, parts[0]])?),
        }
        literals.iter().for_each(|&literal| self.engine.relevance.link(read, literal));
        self.engine.dictionary.structures.array_lemmas.insert([array, index], literals.clone());
        self.engine.counted.array_lemmas += 1;
        Ok((literals, true))
    }

    fn lemma_read(&mut self, array: Node, index: Node) -> Result<Node> {
        let (read, [_, element]) = (self.read(array, index)?, self.array_parts(array));
        Ok(if element.is_element() { self.anonymous(read, element) } else { read })
    }

    /// Says what `array`, a write or a constant array, has at `index`.
    pub fn read_through(&mut self, array: Node, index: Node) -> Result<bool> {
        let (literals, is_new) = self.read_lemma(array, index)?;
        let read = self.read(array, index)?;
        let was_needed = self.engine.relevance.is_needed(read);
        let is_news = self.need(&literals);
        self.engine.relevance.require(read, &mut self.engine.search);
        Ok(is_new || is_news || !was_needed)
    }

    /// Says what `array` has at `index`, and so on down its writes, as far as `most` of them. A lemma is needed when
    /// its read is.
    fn unfold(&mut self, mut array: Node, index: Node, most: usize) -> Result<Vec<Lit>> {
        let mut all = Vec::new();
        for _ in 0..most {
            let Some((Function::Store | Function::ConstantArray, parts)) = self.as_operation(array) else { break };
            let (literals, is_new) = self.read_lemma(array, index)?;
            all.extend(literals);
            match parts[..] {
                [older, written, _] if is_new && written != index => array = older,
                _ => break,
            }
        }
        Ok(all)
    }

    /// Unfolds a read of the input, before any model has failed on it.
    pub(super) fn unfold_early(&mut self, array: Node, index: Node) -> Result<()> {
        self.unfold(array, index, MOST_EAGER_WRITES).map(drop)
    }

    /// Follows a read at `index` down all the writes that `write` is made on.
    pub fn read_beneath(&mut self, write: Node, index: Node) -> Result<()> {
        if let Some((Function::Store, parts)) =
            self.as_operation(write).filter(|(_, parts)| parts.get(1) != Some(&index))
        {
            let literals = self.unfold(parts[0], index, usize::MAX)?;
            self.need(&literals);
        }
        Ok(())
    }

    /// Has the search decide whether the arrays under two neighbouring `writes` of a path agree at `index`, if an
    /// equality of arrays lies between them. What it learns of that atom then serves all the ways from one to the other.
    pub fn compare_across(&mut self, writes: [Node; 2], index: Node) -> Result<()> {
        let [a, b] = writes.map(|write| self.engine.theories.congruence.engine.graph().arguments(write)[0]);
        if a != b && a != writes[1] && b != writes[0] {
            let reads = [self.lemma_read(a, index)?, self.lemma_read(b, index)?];
            let agree = self.equality(reads)?;
            self.need(&[agree]);
            self.engine.search.suggest(agree);
        }
        Ok(())
    }

    /// Says that two `arrays` are equal, or differ at a new index.
    pub fn extensionality(&mut self, [a, b]: [Node; 2]) -> Result<bool> {
        let key = [a.min(b), a.max(b)];
        // This also makes the search decide the equality, if it was left to propagation.
        let equality = self.engine.same(key, self.budget)?;
        if let Some(literals) = self.engine.dictionary.structures.array_lemmas.get(&key).cloned() {
            return Ok(self.need(&literals));
        }
        let [sort, _] = self.array_parts(a);
        let witness = self.free_node(sort).map(|witness| self.anonymous(witness, sort))?;
        let reads = [self.lemma_read(a, witness)?, self.lemma_read(b, witness)?];
        let agree = self.equality(reads)?;
        self.engine.add_clause(&[equality, !agree]);
        self.engine.relevance.link(equality, agree);
        self.engine.dictionary.structures.array_lemmas.insert(key, smallvec![equality, agree]);
        self.engine.counted.array_lemmas += 1;
        self.unfold_early(a, witness)?;
        self.unfold_early(b, witness)?;
        self.need(&[equality, agree]);
        Ok(true)
    }

    /// An index of `sort` that differs from all of `indexes`, if the sort is sure to have one.
    pub fn spare_index(&mut self, sort: Sort, indexes: &[Node]) -> Result<Option<(Node, bool)>> {
        let structures = &self.engine.dictionary.structures;
        let spare = structures.spare_indexes.get(&sort).copied();
        let avoided = structures.avoided.entries().iter().filter(|entry| Some(entry.0[0]) == spare).count();
        let is_new = |&&index: &&Node| spare.is_none_or(|spare| structures.avoided.get(&[spare, index]).is_none());
        if (avoided + indexes.iter().filter(is_new).count()) as u64 >= self.store.cardinality(sort).least {
            return Ok(None);
        }
        let spare = match spare {
            Some(spare) => spare,
            None => {
                let spare = self.free_node(sort)?;
                self.engine.dictionary.structures.spare_indexes.insert(sort, spare);
                self.anonymous(spare, sort)
            }
        };
        let mut is_news = false;
        for &index in indexes {
            let known = self.engine.dictionary.structures.avoided.get(&[spare, index]).copied();
            let equality = known.map_or_else(|| self.equality([spare, index]), Ok)?;
            if known.is_none() {
                self.engine.dictionary.structures.avoided.insert([spare, index], equality);
                self.engine.add_clause(&[!equality]);
            }
            is_news |= self.need(&[equality]) || known.is_none();
        }
        Ok(Some((spare, is_news)))
    }

    /// A node for each of the `count` values of `sort`.
    pub fn all_values(&mut self, sort: Sort, count: u64) -> Result<Vec<Node>> {
        let mut contents = Contents::default();
        let node = |rank| {
            let value = contents.nth(self.store, sort, rank);
            self.constant_node(&contents, sort, &value)
        };
        (0..count).map(node).collect()
    }

    /// The node for a `value` of a finite `sort`.
    fn constant_node(&mut self, contents: &Contents, sort: Sort, value: &Constant) -> Result<Node> {
        let (store, budget) = (self.store, self.budget);
        budget.descend(|| match (sort, store.array_parts(sort)) {
            (Sort::Datatype(datatype), _) => {
                let (constructor, fields) = contents.take_apart(store, datatype, value);
                let fields = store.selectors(constructor).zip(fields.iter());
                let nodes =
                    fields.map(|(selector, field)| self.constant_node(contents, store.field_sort(selector), field));
                let nodes = nodes.collect::<Result<_>>()?;
                self.construct(constructor, nodes)
            }
            (_, Some([index_sort, element_sort])) => {
                let (elsewhere, exceptions) = contents.table(store, sort, value).expect("the sort is finite");
                let elsewhere = self.constant_node(contents, element_sort, &elsewhere)?;
                let mut array = self.apply(Function::ConstantArray, smallvec![elsewhere], sort)?;
                for (index, element) in &exceptions {
                    let index = self.constant_node(contents, index_sort, index)?;
                    let parts = Nodes::from_buf([array, index, self.constant_node(contents, element_sort, element)?]);
                    array = self.apply(Function::Store, parts, sort)?;
                }
                Ok(array)
            }
            _ => Ok(self.engine.truth_values()[usize::from(value.is_default())]),
        })
    }

    /// The literals that say which constructor makes `subject`, of which one holds.
    pub(super) fn cases_of(&mut self, subject: Node, datatype: Datatype) -> Result<Arc<[Lit]>> {
        if let Some(cases) = self.engine.dictionary.structures.splits.get(&subject) {
            return Ok(cases.clone());
        }
        let cases = self.store.constructors(datatype).map(|constructor| self.is_made_by(constructor, subject));
        let cases: Arc<[Lit]> = cases.collect::<Result<_>>()?;
        self.engine.add_clause(&cases);
        self.engine.dictionary.structures.splits.insert(subject, cases.clone());
        Ok(cases)
    }

    /// Says that some constructor makes `subject`.
    pub fn split(&mut self, subject: Node, datatype: Datatype) -> Result<bool> {
        let is_new = self.engine.dictionary.structures.splits.get(&subject).is_none();
        let cases = self.cases_of(subject, datatype)?;
        self.engine.search.suggest(cases[self.store.constructor_place(self.store.base_constructor(datatype))]);
        Ok(self.need(&cases) || is_new)
    }
}
