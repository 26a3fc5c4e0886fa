//! Arrays and datatypes, as nodes of the congruence graph.
//!
//! Reads, writes, constructors and selectors are functions to congruence. A constructor also brings hidden nodes, by
//! which congruence alone finds that it is injective and differs from the others. The rest is left to
//! [`lemmas`](super::lemmas).

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Denotation, Encoder};
use crate::cc::{self, Node, Reason};
use crate::error::Result;
use crate::sat::Lit;
use crate::smt::relevance::Vertex;
use crate::smt::table::{Scoped, Table};
use crate::smt::theory::Link;
use crate::smt::tuning::{MOST_EAGER_CASES, MOST_PAIRED_CONSTRUCTORS, MOST_SKIPPED_WRITES};
use crate::term::{Constructor, Function, Selector, Sort, Term, Value};

pub type Nodes = SmallVec<[Node; 3]>;

/// The kinds of symbol in the congruence graph. Each numbers its own from 0.
#[derive(Clone, Copy)]
enum Kind {
    Declared,
    Select,
    Store,
    ConstantArray,
    Constructor,
    Selector,
    /// It maps a value to the tag of its constructor.
    Tag,
    /// It maps a tag to one bit of its number.
    Bit,
}

const KINDS: u32 = Kind::Bit as u32 + 1;

impl Kind {
    fn symbol(self, number: usize) -> cc::Symbol {
        cc::Symbol(number as u32 * KINDS + self as u32)
    }
}

/// The symbol for `function` with a result of `sort`.
pub(super) fn symbol(function: Function, sort: Sort) -> cc::Symbol {
    match (function, sort) {
        (Function::Declared(name), _) => Kind::Declared.symbol(name.index()),
        (Function::Select, _) => Kind::Select.symbol(0),
        (Function::Store, _) => Kind::Store.symbol(0),
        (Function::ConstantArray, Sort::Array(sort)) => Kind::ConstantArray.symbol(sort.index()),
        (Function::Construct(constructor), _) => Kind::Constructor.symbol(constructor.index()),
        (Function::Field(selector), _) => Kind::Selector.symbol(selector.index()),
        _ => unreachable!("a tester is an equality, and a constant array is an array"),
    }
}

/// Whether `symbol` makes an array. Two classes of arrays may have one value, so it may give both at one point.
pub fn makes_array(symbol: cc::Symbol) -> bool {
    [Kind::Store, Kind::ConstantArray].iter().any(|&kind| symbol.0 % KINDS == kind as u32)
}

/// The nodes and the lemmas of arrays and datatypes.
#[derive(Default)]
pub struct Structures {
    /// What each node applies, if that is neither uninterpreted nor hidden.
    pub operations: Table<Node, Function>,
    applied: Table<(cc::Symbol, Nodes), Node>,
    /// For each constructor, a node that differs from those of the others. In an enumeration, it is the value.
    tags: Table<Constructor, Node>,
    /// The nodes of array sorts, and those of datatypes.
    pub arrays: Table<Node, Sort>,
    pub data: Table<Node, Sort>,
    pub array_equalities: Table<Lit, [Node; 2]>,
    /// The nodes that lemmas have brought in, which stand for no term.
    pub anonymous: Table<Node, Sort>,
    /// Those of them that have since been given a variable.
    pub named: Table<Node, Term>,
    /// The literals of each lemma: about a write or a constant array and an index, or about two arrays.
    pub(super) array_lemmas: Table<[Node; 2], SmallVec<[Lit; 3]>>,
    /// For a node of a datatype, that it is made by each constructor.
    pub(super) splits: Table<Node, Arc<[Lit]>>,
    /// For a sort, an index that is none of those in `avoided`.
    pub(super) spare_indexes: Table<Sort, Node>,
    pub(super) avoided: Table<[Node; 2], Lit>,
}

impl Structures {
    fn tables(&mut self) -> [&mut dyn Scoped; 12] {
        [
            &mut self.operations,
            &mut self.applied,
            &mut self.tags,
            &mut self.arrays,
            &mut self.data,
            &mut self.array_equalities,
            &mut self.anonymous,
            &mut self.named,
            &mut self.array_lemmas,
            &mut self.splits,
            &mut self.spare_indexes,
            &mut self.avoided,
        ]
    }

    pub fn is_empty(&self) -> bool {
        self.arrays.entries().is_empty() && self.data.entries().is_empty()
    }
}

impl Scoped for Structures {
    fn open_scope(&mut self) {
        self.tables().into_iter().for_each(Scoped::open_scope);
    }

    fn close_scope(&mut self) {
        self.tables().into_iter().for_each(Scoped::close_scope);
    }
}

impl Encoder<'_> {
    /// A node of `sort` that is equal to `function` on `nodes`. The function is of arrays or datatypes, and no tester.
    pub(super) fn operation(&mut self, function: Function, nodes: Nodes, sort: Sort) -> Result<Node> {
        match function {
            Function::Select => self.simplified_read(nodes[0], nodes[1]),
            Function::Construct(constructor) => self.construct(constructor, nodes),
            Function::Field(selector) => {
                let field = self.field(selector, nodes[0])?;
                self.split_early(nodes[0], field).map(|()| field)
            }
            _ => self.apply(function, nodes, sort),
        }
    }

    /// The literal that says that `constructor` makes `subject`.
    pub(super) fn test_constructor(&mut self, constructor: Constructor, subject: &Value) -> Result<Lit> {
        let node = self.node(subject)?;
        let literal = self.is_made_by(constructor, node)?;
        self.split_early(node, literal).map(|()| literal)
    }

    /// The function that `node` applies and its arguments, if that is one of arrays or datatypes.
    pub(super) fn as_operation(&self, node: Node) -> Option<(Function, Nodes)> {
        let function = *self.engine.dictionary.structures.operations.get(&node)?;
        Some((function, self.engine.theories.congruence.engine.graph().arguments(node).into()))
    }

    /// A node that is equal to `array` at `index`. Definitions have made writes visible that the term did not show.
    fn simplified_read(&mut self, mut array: Node, index: Node) -> Result<Node> {
        for _ in 0..MOST_SKIPPED_WRITES {
            match self.as_operation(array) {
                Some((Function::ConstantArray, parts)) => return Ok(parts[0]),
                Some((Function::Store, parts)) if parts[1] == index => return Ok(parts[2]),
                Some((Function::Store, parts)) if self.are_different(parts[1], index) => array = parts[0],
                _ => break,
            }
            self.budget.charge(1)?;
        }
        let read = self.read(array, index)?;
        self.unfold_early(array, index).map(|()| read)
    }

    /// Whether two nodes of one sort differ by a number, a sign or a constructor.
    pub(super) fn are_different(&self, a: Node, b: Node) -> bool {
        let dictionary = &self.engine.dictionary;
        match (dictionary.denotation(a), dictionary.denotation(b)) {
            (Denotation::Number(x), Denotation::Number(y)) => x.constant != y.constant && x.summands == y.summands,
            (Denotation::Truth(p), Denotation::Truth(q)) => *p == !*q,
            _ => matches!(
                [a, b].map(|node| dictionary.structures.operations.get(&node)),
                [Some(Function::Construct(f)), Some(Function::Construct(g))] if f != g
            ),
        }
    }

    /// The node that applies `select` to `array` and `index`.
    pub(super) fn read(&mut self, array: Node, index: Node) -> Result<Node> {
        let [_, element] = self.array_parts(array);
        self.apply(Function::Select, Nodes::from_slice(&[array, index]), element)
    }

    /// The sorts of the indexes and of the elements of `array`.
    pub(super) fn array_parts(&self, array: Node) -> [Sort; 2] {
        self.engine.dictionary.sort(array).and_then(|sort| self.store.array_parts(sort)).expect("it is an array")
    }

    fn field(&mut self, selector: Selector, subject: Node) -> Result<Node> {
        let (constructor, place) = self.store.field_of(selector);
        match self.as_operation(subject) {
            Some((function, fields)) if function == Function::Construct(constructor) => Ok(fields[place]),
            _ => self.apply(Function::Field(selector), Nodes::from_slice(&[subject]), self.store.field_sort(selector)),
        }
    }

    /// The literal that says that `constructor` makes `subject`: it is that constructor on its own fields.
    pub(super) fn is_made_by(&mut self, constructor: Constructor, subject: Node) -> Result<Lit> {
        if let Some((Function::Construct(maker), _)) = self.as_operation(subject) {
            return Ok(Lit::constant(maker == constructor));
        }
        let mut fields = Nodes::new();
        for selector in self.store.selectors(constructor) {
            let field = self.field(selector, subject)?;
            fields.push(self.anonymous(field, self.store.field_sort(selector)));
        }
        let rebuilt = self.construct(constructor, fields)?;
        self.engine.same([subject, rebuilt], self.budget)
    }

    /// Notes that `node` may stand for no term.
    pub(super) fn anonymous(&mut self, node: Node, sort: Sort) -> Node {
        let anonymous = &mut self.engine.dictionary.structures.anonymous;
        if anonymous.get(&node).is_none() {
            anonymous.insert(node, sort);
        }
        node
    }

    pub(super) fn construct(&mut self, constructor: Constructor, fields: Nodes) -> Result<Node> {
        let datatype = self.store.datatype_of(constructor);
        let (function, sort) = (Function::Construct(constructor), Sort::Datatype(datatype));
        let known = self.engine.theories.congruence.engine.graph().node_count();
        let node = self.apply(function, fields.clone(), sort)?;
        if node.index() < known {
            return Ok(node);
        }
        for (selector, field) in self.store.selectors(constructor).zip(fields) {
            self.equate_hidden(Kind::Selector.symbol(selector.index()), node, field)?;
        }
        if self.store.is_enumeration(sort) {
            self.add_tag(constructor, node)?;
        } else if self.store.constructors(datatype).len() > 1 {
            let tag = match self.engine.dictionary.structures.tags.get(&constructor) {
                Some(&tag) => tag,
                None => {
                    let tag = self.engine.leaf(Denotation::Tag);
                    self.add_tag(constructor, tag).map(|()| tag)?
                }
            };
            self.equate_hidden(Kind::Tag.symbol(0), node, tag)?;
        }
        Ok(node)
    }

    /// Makes the new node `tag` differ from those of the other constructors.
    fn add_tag(&mut self, constructor: Constructor, tag: Node) -> Result<()> {
        let siblings = self.store.constructors(self.store.datatype_of(constructor));
        if siblings.len() <= MOST_PAIRED_CONSTRUCTORS {
            for other in siblings.filter_map(|other| self.engine.dictionary.structures.tags.get(&other)) {
                self.engine.theories.congruence.engine.separate(tag, *other, Reason::AXIOM);
            }
        } else {
            let (place, truth_values) = (self.store.constructor_place(constructor), self.engine.truth_values());
            for bit in 0..=siblings.len().ilog2() as usize {
                self.equate_hidden(Kind::Bit.symbol(bit), tag, truth_values[place >> bit & 1])?;
            }
        }
        self.engine.dictionary.structures.tags.insert(constructor, tag);
        Ok(())
    }

    /// Says for good that `symbol` gives `result` on `argument`, which is new.
    fn equate_hidden(&mut self, symbol: cc::Symbol, argument: Node, result: Node) -> Result<()> {
        let engine = &mut *self.engine;
        let node = engine.theories.congruence.engine.add(symbol, &[argument]);
        engine.dictionary.denotations.insert(node, engine.dictionary.denotation(result).clone());
        [argument, result].into_iter().for_each(|part| engine.relevance.link(node, part));
        engine.theories.congruence.engine.merge(node, result, Reason::AXIOM, self.budget)
    }

    /// The one node that applies `function` to `arguments`.
    pub(super) fn apply(&mut self, function: Function, arguments: Nodes, sort: Sort) -> Result<Node> {
        let key = (symbol(function, sort), arguments);
        if let Some(&node) = self.engine.dictionary.structures.applied.get(&key) {
            return Ok(node);
        }
        let node = self.new_node(key.0, &key.1, sort)?;
        self.engine.dictionary.structures.operations.insert(node, function);
        self.engine.dictionary.structures.applied.insert(key, node);
        self.limit_to_enumeration(node).map(|()| node)
    }

    /// A new node of `sort` that nothing constrains.
    pub(super) fn free_node(&mut self, sort: Sort) -> Result<Node> {
        let node = self.new_node(cc::Symbol(u32::MAX), &[], sort)?;
        self.limit_to_enumeration(node).map(|()| node)
    }

    /// A new node of `sort` that applies `symbol`, with the literal or the unknown that it stands for.
    pub(super) fn new_node(&mut self, symbol: cc::Symbol, arguments: &[Node], sort: Sort) -> Result<Node> {
        self.budget.charge(1)?;
        let engine = &mut *self.engine;
        let truth_values = (sort == Sort::Bool).then(|| engine.truth_values());
        engine.search.backtrack(&mut engine.theories, 0);
        let node = engine.theories.congruence.engine.add(symbol, arguments);
        arguments.iter().for_each(|&argument| engine.relevance.link(node, argument));
        if let Some([truth, falsity]) = truth_values {
            let literal = engine.fresh();
            engine.denote(node, Denotation::Truth(literal));
            engine.theories.congruence.define(literal.var(), Link::Predicate { node, truth, falsity });
            engine.relevance.link(literal, node);
        } else if sort.is_element() {
            engine.denote(node, Denotation::Element(sort));
        } else {
            let unknown = engine.theories.arithmetic.add_unknown(sort == Sort::Int);
            engine.denote(node, Denotation::Number(unknown.into()));
            engine.relevance.link(unknown, node);
        }
        Ok(node)
    }

    /// Gives a new `node` its cases at once, if it is of a small enumeration.
    pub(super) fn limit_to_enumeration(&mut self, node: Node) -> Result<()> {
        match self.engine.dictionary.sort(node) {
            Some(sort) if self.store.is_enumeration(sort) => self.split_early(node, node),
            _ => Ok(()),
        }
    }

    /// Has `user` need the cases of `subject`, unless they are many. Those wait until a model lacks them.
    fn split_early(&mut self, subject: Node, user: impl Into<Vertex> + Copy) -> Result<()> {
        let Some(Sort::Datatype(datatype)) = self.engine.dictionary.sort(subject) else { return Ok(()) };
        let is_made = matches!(self.as_operation(subject), Some((Function::Construct(_), _)));
        if !is_made && self.store.constructors(datatype).len() <= MOST_EAGER_CASES {
            self.cases_of(subject, datatype)?.iter().for_each(|&case| self.engine.relevance.link(user, case));
        }
        Ok(())
    }
}
