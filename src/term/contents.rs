//! What the arrays and the datatype values of a model hold.
//!
//! Each is a [`Constant::Element`] whose number stands for an entry here. The entries are hash-consed and in canonical
//! form, so equal values have equal numbers, however deep or shared they are. In every sort, 0 is the smallest value:
//! the array of default elements, or the base constructor on default fields. An enumeration's values are numbered as
//! its constructors are.
//!
//! An array is the value that it has almost everywhere, and a treap of the exceptions. The priorities are hashes, so a
//! set of exceptions has one shape, and a write shares all but one path with the array before it. Over the integers
//! an array is a step function, as a quantifier may need it to be: the treap has the indexes at which the value changes.

use std::cmp::{Ordering, Reverse};
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Cardinality, Constant, Constructor, Datatype, Sort, Store};
use crate::budget::deep;
use crate::num::Int;

/// The most rows that a table may have beyond one for each step. A longer one is harder to read than the steps.
const MOST_TABULATED_REPEATS: usize = 1000;

/// The number of a [`Branch`], or 0 for the empty tree.
type Tree = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Branch {
    index: Constant,
    value: Constant,
    /// The smaller and the greater indexes.
    children: [Tree; 2],
    size: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Entry {
    Array { elsewhere: Constant, exceptions: Tree },
    Branch(Branch),
    Data { place: u32, fields: Arc<[Constant]> },
}

#[derive(Clone, Debug, Default)]
pub struct Contents {
    /// The entry with the number `n` is at `n - 1`.
    entries: Vec<Entry>,
    numbers: FxHashMap<Entry, u32>,
    /// The declared sorts that have only so many elements. The others have infinitely many.
    pub universes: FxHashMap<Sort, u64>,
    /// What [`Contents::nth`] has made.
    ranked: FxHashMap<(Sort, u64), Constant>,
    /// How many entries and rows it has looked up. A caller charges that to its budget.
    pub work: usize,
}

fn element(number: u32) -> Constant {
    Constant::Element(i64::from(number).into())
}

fn number_of(constant: &Constant) -> u32 {
    constant.clone().into_int().to_i64().expect("an element has a small number") as u32
}

fn priority(index: &Constant) -> (u64, &Constant) {
    // One round of this hash leaves consecutive numbers in order.
    (FxBuildHasher.hash_one(FxBuildHasher.hash_one(index)), index)
}

/// The least of the most frequent values of `table`, which has each with an index.
fn most_frequent(table: &[(Constant, Constant)]) -> Constant {
    let mut values: Vec<_> = table.iter().map(|row| &row.0).collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).min_by_key(|run| Reverse(run.len())).expect("no sort is empty")[0].clone()
}

impl Contents {
    fn intern(&mut self, entry: Entry) -> u32 {
        self.work += 1;
        *self.numbers.entry(entry).or_insert_with_key(|entry| {
            self.entries.push(entry.clone());
            self.entries.len() as u32
        })
    }

    fn entry(&self, number: u32) -> Option<&Entry> {
        self.entries.get(number.checked_sub(1)? as usize)
    }

    /// A value that is not below any made so far, but for those of enumerations.
    pub fn newest(&self) -> Constant {
        element(self.entries.len() as u32)
    }

    pub fn construct(&mut self, store: &Store, constructor: Constructor, fields: Vec<Constant>) -> Constant {
        let (datatype, place) = (store.datatype_of(constructor), store.constructor_place(constructor) as u32);
        element(if store.is_enumeration(Sort::Datatype(datatype)) {
            place
        } else if constructor == store.base_constructor(datatype) && fields.iter().all(Constant::is_default) {
            0
        } else {
            self.intern(Entry::Data { place, fields: fields.into() })
        })
    }

    /// The constructor and the fields of a `value` of `datatype`.
    pub fn take_apart(&self, store: &Store, datatype: Datatype, value: &Constant) -> (Constructor, Arc<[Constant]>) {
        let number = number_of(value);
        if store.is_enumeration(Sort::Datatype(datatype)) {
            return (store.constructor(datatype, number as usize), Arc::default());
        }
        if let Some(Entry::Data { place, fields }) = self.entry(number) {
            return (store.constructor(datatype, *place as usize), fields.clone());
        }
        let base = store.base_constructor(datatype);
        (base, store.selectors(base).map(|selector| Constant::default_of(store.field_sort(selector))).collect())
    }

    /// The array that has `value` everywhere.
    pub fn constant_array(&mut self, value: Constant) -> Constant {
        self.array(value, 0)
    }

    fn array(&mut self, elsewhere: Constant, exceptions: Tree) -> Constant {
        let is_smallest = exceptions == 0 && elsewhere.is_default();
        element(if is_smallest { 0 } else { self.intern(Entry::Array { elsewhere, exceptions }) })
    }

    fn open(&self, store: &Store, sort: Sort, array: &Constant) -> (Constant, Tree) {
        match self.entry(number_of(array)) {
            Some(Entry::Array { elsewhere, exceptions }) => (elsewhere.clone(), *exceptions),
            _ => (Constant::default_of(store.array_parts(sort).expect("it is an array")[1]), 0),
        }
    }

    /// What an `array` of `sort` has at `index`.
    pub fn read(&self, store: &Store, sort: Sort, array: &Constant, index: &Constant) -> Constant {
        let (mut elsewhere, mut tree) = self.open(store, sort, array);
        while let Some(branch) = self.branch(tree) {
            match index.cmp(&branch.index) {
                Ordering::Equal => return branch.value.clone(),
                Ordering::Less => tree = branch.children[0],
                Ordering::Greater => {
                    if let Constant::Int(_) = index {
                        elsewhere = branch.value.clone();
                    }
                    tree = branch.children[1];
                }
            }
        }
        elsewhere
    }

    /// An `array` of `sort`, with `value` at `index`.
    pub fn write(&mut self, store: &Store, sort: Sort, array: &Constant, index: Constant, value: Constant) -> Constant {
        if let Constant::Int(index) = index {
            return self.fill(store, sort, array, [Some(index.clone()), Some(index + 1)], value);
        }
        let ((elsewhere, tree), [index_sort, _]) =
            (self.open(store, sort, array), store.array_parts(sort).expect("it is an array"));
        // Over a finite universe, an array is listed by how it differs from its value at the first element.
        let rebased = self.universes.get(&index_sort).copied().filter(|_| index.is_default() && value != elsewhere);
        let [below, above] = self.split(tree, &index);
        let middle = if value == elsewhere { 0 } else { self.grow(index, value, [0, 0]) };
        let below = self.join(below, middle);
        let exceptions = self.join(below, above);
        let array = self.array(elsewhere, exceptions);
        // Over a finite sort, it is listed by how it differs from its most frequent value.
        let crowded =
            store.cardinality(index_sort).finite().filter(|&count| 2 * u64::from(self.size(exceptions)) >= count);
        let Some(count) = rebased.or(crowded) else { return array };
        let indexes: Vec<_> = (0..count).map(|rank| self.nth(store, index_sort, rank)).collect();
        let table: Vec<_> = indexes.into_iter().map(|index| (self.read(store, sort, &array, &index), index)).collect();
        self.work += table.len();
        let usual = if rebased.is_some() { table[0].0.clone() } else { most_frequent(&table) };
        self.tabulated(table, usual)
    }

    /// An `array` of `sort` over the integers, with `value` from the start of `range` up to before its end.
    pub fn fill(
        &mut self,
        store: &Store,
        sort: Sort,
        array: &Constant,
        range: [Option<Int>; 2],
        value: Constant,
    ) -> Constant {
        let ((mut first, tree), [start, end]) = (self.open(store, sort, array), range);
        let (mut below, mut above) = (0, 0);
        if let Some(end) = end.map(Constant::Int) {
            let after = self.read(store, sort, array, &end);
            let (step, rest) =
                (if after == value { 0 } else { self.grow(end.clone(), after, [0, 0]) }, self.split(tree, &end)[1]);
            above = self.join(step, rest);
        }
        if let Some(start) = start {
            let before = self.read(store, sort, array, &Constant::Int(&start - 1));
            let rest = self.split(tree, &Constant::Int(start.clone()))[0];
            let step = if before == value { 0 } else { self.grow(Constant::Int(start), value, [0, 0]) };
            below = self.join(rest, step);
        } else {
            first = value;
        }
        let changes = self.join(below, above);
        self.array(first, changes)
    }

    /// The array with these values, each with its index, which are all that there are.
    fn tabulated(&mut self, mut table: Vec<(Constant, Constant)>, elsewhere: Constant) -> Constant {
        table.retain(|row| row.0 != elsewhere);
        table.sort_unstable_by(|a, b| a.1.cmp(&b.1));
        let exceptions = table.into_iter().fold(0, |tree, (value, index)| {
            let last = self.grow(index, value, [0, 0]);
            self.join(tree, last)
        });
        self.array(elsewhere, exceptions)
    }

    /// What an `array` of `sort` has almost everywhere, and the other indexes in order, each with its value. There is no
    /// such table for an array over the integers whose [`steps`](Self::steps) are long.
    pub fn table(&self, store: &Store, sort: Sort, array: &Constant) -> Option<(Constant, Vec<(Constant, Constant)>)> {
        let (elsewhere, steps) = self.steps(store, sort, array);
        if !matches!(steps.first(), Some((Constant::Int(_), _))) {
            return Some((elsewhere, steps));
        }
        let mut rows = Vec::new();
        for (place, (start, value)) in steps.iter().enumerate().filter(|(_, step)| step.1 != elsewhere) {
            let (mut index, end) = (start.clone().into_int(), steps.get(place + 1)?.0.clone().into_int());
            while index < end {
                (rows.len() < steps.len() + MOST_TABULATED_REPEATS).then_some(())?;
                rows.push((Constant::Int(index.clone()), value.clone()));
                index += Int::ONE;
            }
        }
        Some((elsewhere, rows))
    }

    /// What an `array` of `sort` over the integers begins with, and the indexes at which that changes, in order.
    pub fn steps(&self, store: &Store, sort: Sort, array: &Constant) -> (Constant, Vec<(Constant, Constant)>) {
        let (elsewhere, tree) = self.open(store, sort, array);
        let (mut rows, mut pending) = (Vec::new(), vec![tree]);
        while let Some(tree) = pending.pop() {
            if let Some(branch) = self.branch(tree) {
                rows.push((branch.index.clone(), branch.value.clone()));
                pending.extend(branch.children);
            }
        }
        rows.sort_unstable();
        (elsewhere, rows)
    }

    fn branch(&self, tree: Tree) -> Option<&Branch> {
        if let Some(Entry::Branch(branch)) = self.entry(tree) { Some(branch) } else { None }
    }

    fn size(&self, tree: Tree) -> u32 {
        self.branch(tree).map_or(0, |branch| branch.size)
    }

    fn grow(&mut self, index: Constant, value: Constant, children: [Tree; 2]) -> Tree {
        let size = 1 + self.size(children[0]) + self.size(children[1]);
        self.intern(Entry::Branch(Branch { index, value, children, size }))
    }

    /// The parts of `tree` below and above `at`.
    fn split(&mut self, tree: Tree, at: &Constant) -> [Tree; 2] {
        let Some(Branch { index, value, mut children, .. }) = self.branch(tree).cloned() else { return [0, 0] };
        if index == *at {
            return children;
        }
        let side = usize::from(*at > index);
        let mut parts = deep(|| self.split(children[side], at));
        children[side] = parts[1 - side];
        parts[1 - side] = self.grow(index, value, children);
        parts
    }

    /// The union of two trees, where all the indexes of the first are smaller.
    fn join(&mut self, below: Tree, above: Tree) -> Tree {
        let (Some(low), Some(high)) = (self.branch(below), self.branch(above)) else { return below.max(above) };
        let is_low_on_top = priority(&low.index) > priority(&high.index);
        let Branch { index, value, children: [left, right], .. } = if is_low_on_top { low } else { high }.clone();
        let children =
            deep(|| if is_low_on_top { [left, self.join(right, above)] } else { [self.join(below, left), right] });
        self.grow(index, value, children)
    }

    /// The value of `sort` that has `rank`, which is below its [`Cardinality::least`] or the size of its universe.
    /// Different ranks have different values.
    pub fn nth(&mut self, store: &Store, sort: Sort, rank: u64) -> Constant {
        if rank == 0 || !matches!(sort, Sort::Array(_) | Sort::Datatype(_)) || store.is_enumeration(sort) {
            return Constant::of_number(sort, Int::from(rank as i64));
        }
        if let Some(known) = self.ranked.get(&(sort, rank)) {
            return known.clone();
        }
        let value = deep(|| match sort {
            Sort::Datatype(datatype) => self.nth_construction(store, datatype, rank),
            _ => self.nth_array(store, sort, rank),
        });
        self.ranked.insert((sort, rank), value.clone());
        value
    }

    /// The constructors take consecutive ranks, the base first. Within one, the fields are the digits of the rank.
    fn nth_construction(&mut self, store: &Store, datatype: Datatype, mut rank: u64) -> Constant {
        let base = store.base_constructor(datatype);
        for constructor in std::iter::once(base).chain(store.constructors(datatype).filter(|&other| other != base)) {
            let Cardinality { least: count, .. } = store.constructor_cardinality(constructor);
            if rank < count {
                let digit = |selector| self.next_digit(store, store.field_sort(selector), &mut rank);
                let fields = store.selectors(constructor).map(digit).collect();
                return self.construct(store, constructor, fields);
            }
            rank -= count;
        }
        unreachable!("the rank is below the number of values")
    }

    /// The elements are the digits of the rank.
    fn nth_array(&mut self, store: &Store, sort: Sort, mut rank: u64) -> Constant {
        let [index_sort, element_sort] = store.array_parts(sort).expect("it is an array");
        let (mut array, mut place) = (element(0), 0);
        while rank > 0 {
            let (index, value) = (self.nth(store, index_sort, place), self.next_digit(store, element_sort, &mut rank));
            (array, place) = (self.write(store, sort, &array, index, value), place + 1);
        }
        array
    }

    /// Takes the lowest digit off `rank`, as a value of `sort`.
    fn next_digit(&mut self, store: &Store, sort: Sort, rank: &mut u64) -> Constant {
        let radix = store.cardinality(sort).least;
        let digit = *rank % radix;
        *rank /= radix;
        self.nth(store, sort, digit)
    }
}
