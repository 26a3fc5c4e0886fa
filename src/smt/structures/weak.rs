//! Weak equivalence (Christ and Hoenicke 2015): which reads of an assignment must agree.
//!
//! The classes of arrays are the vertices of a graph, and the writes its edges. Two arrays agree at an index if a path
//! joins them that has no write at that index. Such a set of classes, for one index, is a *cell*.
//!
//! All cells are found in one search. In its tree, each edge begins a cell for the index of its write, and the root has
//! one for every index. An edge outside the tree joins the cells at its two ends.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cc::Node;
use crate::error::Result;
use crate::simplex::Number;
use crate::smt::engine::Engine;
use crate::term::{Function, Sort};

/// The number of the value of an index.
type Key = usize;
/// The cell that begins at a class has the number of that class. Those of the roots come after all these.
type Cell = usize;

/// That an array of `class` has `element` at `index`.
#[derive(Clone, Copy)]
pub(super) struct Fact {
    class: usize,
    key: Key,
    pub index: Node,
    pub element: Node,
    /// The write or the constant array that says so, unless a read does.
    pub source: Option<Node>,
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    pub node: Node,
    pub index: Node,
    key: Key,
    /// The classes of the new and of the old array.
    ends: [usize; 2],
}

/// A constant array and its element.
#[derive(Clone, Copy)]
pub(super) struct Uniform {
    pub node: Node,
    pub element: Node,
}

pub(super) struct Class {
    pub root: Node,
    pub sort: Sort,
    writes: SmallVec<[usize; 2]>,
    facts: SmallVec<[Fact; 2]>,
    constants: SmallVec<[Uniform; 1]>,
    /// Its distance from the root of its tree, once the search has reached it.
    depth: Option<usize>,
    /// The class above it, the write between the two, and the cell that the class above has for that write's index.
    parent: Option<(usize, usize, Cell)>,
}

/// Classes that writes connect.
pub(super) struct Component {
    /// The root first, and each class after its parent.
    pub classes: Vec<usize>,
    /// The constant array at the root. If there is none, the component has none.
    pub base: Option<Uniform>,
    /// The cells of the root, each with its index.
    pub cells: Vec<(Cell, Node)>,
}

/// Two constant arrays with different elements, and writes that lead from one to the other.
pub(super) struct Bridge {
    pub ends: [Node; 2],
    pub sort: Sort,
    pub writes: Vec<Write>,
}

#[derive(Default)]
pub(super) struct WeakGraph {
    pub classes: Vec<Class>,
    writes: Vec<Write>,
    pub components: Vec<Component>,
    /// A union-find structure over the cells.
    leaders: Vec<Cell>,
    /// For each cell that leads, the fact that gives it its element.
    contents: Vec<Option<Fact>>,
    /// Pairs of facts that give one cell different elements.
    pub conflicts: Vec<[Fact; 2]>,
    pub bridges: Vec<Bridge>,
}

/// What the search needs only while it runs.
struct Search<'a> {
    engine: &'a Engine,
    charge: &'a dyn Fn(usize) -> Result<()>,
    /// For each key, the cell of the present class.
    present: Vec<Option<Cell>>,
    placed: Vec<(Cell, Fact)>,
    component: Component,
}

impl WeakGraph {
    /// The graph of the nodes that are needed. `charge` hears of the work, and may stop it.
    pub fn new(engine: &Engine, charge: &dyn Fn(usize) -> Result<()>) -> Result<Self> {
        let mut graph = Self::default();
        let keys = graph.collect(engine);
        graph.leaders = (0..graph.classes.len()).collect();
        let empty = || Component { classes: Vec::new(), base: None, cells: Vec::new() };
        let mut search = Search { engine, charge, present: vec![None; keys], placed: Vec::new(), component: empty() };
        let mut roots: Vec<_> = (0..graph.classes.len()).collect();
        roots.sort_by_key(|&class| graph.classes[class].constants.is_empty());
        for root in roots {
            if graph.classes[root].depth.is_none() {
                graph.search_from(root, &mut search)?;
                graph.components.push(std::mem::replace(&mut search.component, empty()));
            }
        }
        // A read is best compared with a write or a constant array, if its cell has one.
        search.placed.sort_by_key(|(_, fact)| fact.source.is_none());
        graph.contents = vec![None; graph.leaders.len()];
        for (cell, fact) in search.placed {
            let leader = graph.leader(cell);
            let first = *graph.contents[leader].get_or_insert(fact);
            if first.element != fact.element && engine.node_value(first.element) != engine.node_value(fact.element) {
                graph.conflicts.push([first, fact]);
            }
        }
        Ok(graph)
    }

    /// Fills in the classes and the writes. Returns the number of keys.
    fn collect(&mut self, engine: &Engine) -> usize {
        let (structures, congruence) = (&engine.dictionary.structures, &engine.theories.congruence.engine);
        let (mut places, mut keys) = (FxHashMap::default(), FxHashMap::<Number, Key>::default());
        for &(node, sort) in structures.arrays.entries().iter().filter(|entry| engine.relevance.is_needed(entry.0)) {
            places.entry(congruence.find(node)).or_insert_with_key(|&root| {
                let (writes, facts, constants) = Default::default();
                self.classes.push(Class { root, sort, writes, facts, constants, depth: None, parent: None });
                self.classes.len() - 1
            });
        }
        let class_of = |array: Node| places[&congruence.find(array)];
        let mut key_of = |index: Node| {
            let next = keys.len();
            *keys.entry(engine.node_value(index)).or_insert(next)
        };
        for &(node, function) in structures.operations.entries() {
            match (function, congruence.graph().arguments(node)) {
                _ if !engine.relevance.is_needed(node) => {}
                (Function::Select, &[array, index]) => {
                    let (class, key) = (class_of(array), key_of(index));
                    self.classes[class].facts.push(Fact { class, key, index, element: node, source: None });
                }
                (Function::Store, &[array, index, element]) => {
                    let (ends @ [class, _], key) = ([class_of(node), class_of(array)], key_of(index));
                    self.classes[class].facts.push(Fact { class, key, index, element, source: Some(node) });
                    ends.iter().for_each(|&end| self.classes[end].writes.push(self.writes.len()));
                    self.writes.push(Write { node, index, key, ends });
                }
                (Function::ConstantArray, &[element]) => {
                    self.classes[class_of(node)].constants.push(Uniform { node, element });
                }
                _ => {}
            }
        }
        keys.len()
    }

    fn other_end(&self, write: usize, class: usize) -> usize {
        let [new, old] = self.writes[write].ends;
        if new == class { old } else { new }
    }

    /// A depth-first search, so that each edge outside the tree leads to an ancestor.
    fn search_from(&mut self, root: usize, search: &mut Search) -> Result<()> {
        search.component.base = self.classes[root].constants.first().copied();
        self.enter(root, 0, search)?;
        let mut path = vec![(root, 0)];
        while let Some((class, followed)) = path.last_mut() {
            let class = *class;
            let Some(&write) = self.classes[class].writes.get(*followed) else {
                if let Some((_, write, outer)) = self.classes[class].parent {
                    search.present[self.writes[write].key] = Some(outer);
                }
                path.pop();
                continue;
            };
            *followed += 1;
            let (child, Write { key, index, .. }) = (self.other_end(write, class), self.writes[write]);
            if self.classes[child].depth.is_none() {
                self.classes[child].parent = Some((class, write, self.cell(key, index, search)));
                search.present[key] = Some(child);
                self.enter(child, path.len(), search)?;
                path.push((child, 0));
            }
        }
        for &class in &search.component.classes {
            self.classes[class].facts.iter().for_each(|fact| search.present[fact.key] = None);
        }
        Ok(())
    }

    /// The cell of the present class for `key`, which is that of `index`.
    fn cell(&mut self, key: Key, index: Node, search: &mut Search) -> Cell {
        *search.present[key].get_or_insert_with(|| {
            let cell = self.leaders.len();
            self.leaders.push(cell);
            search.component.cells.push((cell, index));
            if let Some(Uniform { node, element }) = search.component.base {
                let class = search.component.classes[0];
                search.placed.push((cell, Fact { class, key, index, element, source: Some(node) }));
            }
            cell
        })
    }

    fn enter(&mut self, class: usize, depth: usize, search: &mut Search) -> Result<()> {
        (search.charge)(1)?;
        self.classes[class].depth = Some(depth);
        search.component.classes.push(class);
        for place in 0..self.classes[class].facts.len() {
            let fact = self.classes[class].facts[place];
            let cell = self.cell(fact.key, fact.index, search);
            search.placed.push((cell, fact));
        }
        let tree_edge = self.classes[class].parent.map(|(_, write, _)| write);
        for write in self.classes[class].writes.clone().into_iter().filter(|&write| Some(write) != tree_edge) {
            if let Some(top) = self.classes[self.other_end(write, class)].depth {
                (search.charge)((depth - top) / 4)?;
                self.close_cycle(class, top, self.writes[write].key, search);
            }
        }
        for constant in self.classes[class].constants.clone() {
            (search.charge)(depth / 4)?;
            self.place_constant(class, constant, search);
        }
        Ok(())
    }

    /// Joins the cells of `class` with those of its ancestor at the depth `top`, except at `written`.
    fn close_cycle(&mut self, mut class: usize, top: usize, written: Key, search: &Search) {
        let is_below_top =
            |this: &Self, cell: Cell| this.classes.get(cell).is_some_and(|class| class.depth > Some(top));
        while let Some((parent, write, outer)) = self.classes[class].parent.filter(|_| is_below_top(self, class)) {
            let key = self.writes[write].key;
            if let Some(inner) = search.present[key].filter(|_| key != written && !is_below_top(self, outer)) {
                let (inner, outer) = (self.leader(inner), self.leader(outer));
                self.leaders[inner] = outer;
            }
            class = parent;
        }
    }

    /// Gives the element of a `constant` array of `class` to the cells in which that differs from the root.
    fn place_constant(&mut self, class: usize, constant: Uniform, search: &mut Search) {
        let (mut writes, mut lower) = (Vec::new(), class);
        while let Some((parent, write, _)) = self.classes[lower].parent {
            let Write { key, index, .. } = self.writes[write];
            if search.present[key] == Some(lower) {
                search
                    .placed
                    .push((lower, Fact { class, key, index, element: constant.element, source: Some(constant.node) }));
            }
            writes.push(self.writes[write]);
            lower = parent;
        }
        let base = search.component.base.expect("constant arrays are the first roots");
        if search.engine.node_value(base.element) != search.engine.node_value(constant.element) {
            self.bridges.push(Bridge { ends: [base.node, constant.node], sort: self.classes[class].sort, writes });
        }
    }

    fn leader(&mut self, mut cell: Cell) -> Cell {
        while self.leaders[cell] != cell {
            self.leaders[cell] = self.leaders[self.leaders[cell]];
            cell = self.leaders[cell];
        }
        cell
    }

    /// The node of the element that `cell` has, if anything says what it has.
    pub fn element(&mut self, cell: Cell) -> Option<Node> {
        let leader = self.leader(cell);
        self.contents[leader].map(|fact| fact.element)
    }

    /// The class above `class`, and the index at which the two may differ.
    pub fn parent(&self, class: usize) -> Option<(usize, Node)> {
        self.classes[class].parent.map(|(parent, write, _)| (parent, self.writes[write].index))
    }

    /// The fewest writes that lead from one of two `facts` of a cell to the other, and how many classes were searched.
    pub fn path(&self, [to, from]: [Fact; 2]) -> (Vec<Node>, usize) {
        let (mut arrivals, mut queue) = (FxHashMap::from_iter([(from.class, None)]), VecDeque::from([from.class]));
        while let Some(class) = queue.pop_front().filter(|_| !arrivals.contains_key(&to.class)) {
            for &write in self.classes[class].writes.iter().filter(|&&write| self.writes[write].key != from.key) {
                arrivals.entry(self.other_end(write, class)).or_insert_with_key(|&next| {
                    queue.push_back(next);
                    Some(write)
                });
            }
        }
        let (mut writes, mut class) = (Vec::new(), to.class);
        while let Some(write) = arrivals[&class] {
            writes.push(self.writes[write].node);
            class = self.other_end(write, class);
        }
        (writes, arrivals.len())
    }
}
