//! Array and datatype sorts, interned with their parts.
//!
//! A declaration makes a [`Family`]: a datatype that may have sort parameters. A [`Datatype`] is a family with sorts
//! for those, and has constructors and selectors of its own.
//!
//! Datatypes refer to each other, so a sort is made in two steps: it is interned by its parts, and then
//! [`Store::complete_sorts`] works out the rest. Only complete sorts may be given to terms.

mod complete;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ArraySort, Constructor, Datatype, Family, Selector, Sort, Store, Symbol};
use crate::error::{Cause, Error, Result};

/// The longest text of a sort, in bytes. A few definitions can double it many times.
const LONGEST_NAME: usize = 10_000;
/// What the text of a sort parameter starts with. No symbol of SMT-LIB has a backslash in it.
const PARAMETER_MARK: char = '\\';

/// How many values a sort has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cardinality {
    /// The number that it has in every model, up to [`Cardinality::PLENTY`]. A declared sort has one.
    pub least: u64,
    /// Whether it may have more, if a declared sort among its parts has.
    pub is_open: bool,
}

impl Cardinality {
    /// More values than a store has terms, which is as good as infinitely many.
    pub const PLENTY: u64 = 1 << 32;

    const INFINITE: Self = Self::exactly(Self::PLENTY);

    const fn exactly(least: u64) -> Self {
        Self { least, is_open: false }
    }

    pub fn is_plenty(self) -> bool {
        self.least == Self::PLENTY
    }

    /// The number of values, if that is not plenty and the same in every model.
    pub fn finite(self) -> Option<u64> {
        (!self.is_open && !self.is_plenty()).then_some(self.least)
    }
}

/// A constructor as it is declared. Its sorts may mention [`Store::sort_parameter`]s.
pub struct Variant {
    pub name: Symbol,
    pub fields: Vec<(Symbol, Sort)>,
}

/// What a sort has from its parts.
#[derive(Clone, Copy)]
struct Measure {
    cardinality: Cardinality,
    array_depth: u32,
}

struct ArrayEntry {
    name: Symbol,
    parts: [Sort; 2],
    measure: Option<Measure>,
}

struct FamilyEntry {
    /// The name as it is written, with bars if it needs them.
    spelling: Symbol,
    arity: usize,
    variants: Arc<[Variant]>,
}

struct DatatypeEntry {
    name: Symbol,
    family: Family,
    arguments: Arc<[Sort]>,
    constructors: Range<u32>,
    /// The constructor of its smallest value.
    base: Constructor,
    is_enumeration: bool,
    measure: Option<Measure>,
}

struct ConstructorEntry {
    name: Symbol,
    datatype: Datatype,
    selectors: Range<u32>,
}

struct SelectorEntry {
    name: Symbol,
    constructor: Constructor,
    sort: Sort,
}

#[derive(Default)]
pub(super) struct Sorts {
    arrays: Vec<ArrayEntry>,
    array_index: FxHashMap<[Sort; 2], ArraySort>,
    families: Vec<FamilyEntry>,
    datatypes: Vec<DatatypeEntry>,
    datatype_index: FxHashMap<(Family, Arc<[Sort]>), Datatype>,
    constructors: Vec<ConstructorEntry>,
    selectors: Vec<SelectorEntry>,
}

/// The length of each table of [`Sorts`] at some moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SortsMark([u32; 5]);

impl Sorts {
    pub fn mark(&self) -> SortsMark {
        let Self { arrays, families, datatypes, constructors, selectors, .. } = self;
        SortsMark(
            [arrays.len(), families.len(), datatypes.len(), constructors.len(), selectors.len()].map(|n| n as u32),
        )
    }

    pub fn rollback(&mut self, mark: SortsMark) {
        let [arrays, families, datatypes, constructors, selectors] = mark.0.map(|length| length as usize);
        self.arrays.drain(arrays..).for_each(|entry| _ = self.array_index.remove(&entry.parts));
        for entry in self.datatypes.drain(datatypes..) {
            self.datatype_index.remove(&(entry.family, entry.arguments));
        }
        self.families.truncate(families);
        self.constructors.truncate(constructors);
        self.selectors.truncate(selectors);
    }

    pub fn has_selector(&self, selector: Selector) -> bool {
        selector.index() < self.selectors.len()
    }
}

impl Store {
    /// A sort as SMT-LIB writes it.
    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Real => "Real",
            Sort::Declared(name) => self.name(name),
            Sort::Array(array) => self.name(self.sorts.arrays[array.index()].name),
            Sort::Datatype(datatype) => self.name(self.datatype(datatype).name),
        }
    }

    /// The text of the sort constructor that is spelled `head`, applied to `arguments`.
    pub fn applied_sort_name(&mut self, head: &str, arguments: &[Sort]) -> Result<Symbol> {
        if arguments.is_empty() {
            return Ok(self.symbol(head));
        }
        let arguments: Vec<_> = arguments.iter().map(|&sort| self.sort_name(sort)).collect();
        if arguments.iter().map(|argument| argument.len()).sum::<usize>() > LONGEST_NAME {
            return Err(Error::Limit(Cause::new(format!("a sort exceeds the limit of {LONGEST_NAME} bytes"))));
        }
        let text = format!("({head} {})", arguments.join(" "));
        Ok(self.symbol(&text))
    }

    /// `(Array index element)`, which may still have to be completed.
    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort> {
        let parts = [index, element];
        if let Some(&known) = self.sorts.array_index.get(&parts) {
            return Ok(Sort::Array(known));
        }
        let (name, array) = (self.applied_sort_name("Array", &parts)?, ArraySort(self.sorts.arrays.len() as u32));
        self.sorts.arrays.push(ArrayEntry { name, parts, measure: None });
        self.sorts.array_index.insert(parts, array);
        Ok(Sort::Array(array))
    }

    /// The sorts of the indexes and of the elements, if `sort` is an array sort.
    #[inline]
    pub fn array_parts(&self, sort: Sort) -> Option<[Sort; 2]> {
        if let Sort::Array(array) = sort { Some(self.sorts.arrays[array.index()].parts) } else { None }
    }

    /// A new family with `arity` parameters. It must be given its variants before the sorts are completed.
    pub fn declare_family(&mut self, spelling: &str, arity: usize) -> Family {
        let spelling = self.symbol(spelling);
        self.sorts.families.push(FamilyEntry { spelling, arity, variants: Arc::new([]) });
        Family(self.sorts.families.len() as u32 - 1)
    }

    pub fn define_family(&mut self, family: Family, variants: Vec<Variant>) {
        self.sorts.families[family.index()].variants = variants.into();
    }

    pub fn arity(&self, family: Family) -> usize {
        self.sorts.families[family.index()].arity
    }

    pub fn variants(&self, family: Family) -> &Arc<[Variant]> {
        &self.sorts.families[family.index()].variants
    }

    /// What stands for the parameter at `place` in the variants of a family.
    pub fn sort_parameter(&mut self, place: usize) -> Sort {
        Sort::Declared(self.symbol(&format!("{PARAMETER_MARK}{place}")))
    }

    /// The place of the parameter that `sort` is, if it is one.
    fn as_parameter(&self, sort: Sort) -> Option<usize> {
        self.sort_name(sort).strip_prefix(PARAMETER_MARK)?.parse().ok()
    }

    /// Fills in `arguments`, as far as that makes `pattern`, a sort with parameters, into `sort`.
    pub fn infer_arguments(&self, pattern: Sort, sort: Sort, arguments: &mut [Option<Sort>]) {
        let mut pairs = vec![(pattern, sort)];
        while let Some((pattern, sort)) = pairs.pop() {
            if let Some(argument) = self.as_parameter(pattern).and_then(|place| arguments.get_mut(place)) {
                // A numeral fits a Real too.
                if argument.is_none() || (*argument, sort) == (Some(Sort::Int), Sort::Real) {
                    *argument = Some(sort);
                }
            }
            pairs.extend(self.sort_arguments(pattern).iter().copied().zip(self.sort_arguments(sort).iter().copied()));
        }
    }

    /// The sorts that an array sort or a family is applied to in `sort`.
    fn sort_arguments(&self, sort: Sort) -> &[Sort] {
        match sort {
            Sort::Array(array) => &self.sorts.arrays[array.index()].parts,
            Sort::Datatype(datatype) => &self.datatype(datatype).arguments,
            _ => &[],
        }
    }

    /// `family` applied to `arguments`, which may still have to be completed.
    pub fn instance(&mut self, family: Family, arguments: &[Sort]) -> Result<Datatype> {
        let key = (family, Arc::from(arguments));
        if let Some(&known) = self.sorts.datatype_index.get(&key) {
            return Ok(known);
        }
        let head = self.name(self.sorts.families[family.index()].spelling).to_owned();
        let (name, datatype) = (self.applied_sort_name(&head, arguments)?, Datatype(self.sorts.datatypes.len() as u32));
        self.sorts.datatypes.push(DatatypeEntry {
            name,
            family,
            arguments: key.1.clone(),
            constructors: 0..0,
            base: Constructor(0),
            is_enumeration: false,
            measure: None,
        });
        self.sorts.datatype_index.insert(key, datatype);
        Ok(datatype)
    }

    #[inline]
    fn datatype(&self, datatype: Datatype) -> &DatatypeEntry {
        &self.sorts.datatypes[datatype.index()]
    }

    pub fn family(&self, datatype: Datatype) -> Family {
        self.datatype(datatype).family
    }

    /// The constructors of `datatype`, as they were declared.
    pub fn constructors(&self, datatype: Datatype) -> impl ExactSizeIterator<Item = Constructor> + Clone + use<> {
        self.datatype(datatype).constructors.clone().map(Constructor)
    }

    /// The constructor that was declared at `place`.
    pub fn constructor(&self, datatype: Datatype, place: usize) -> Constructor {
        Constructor(self.datatype(datatype).constructors.start + place as u32)
    }

    /// The place of `constructor` among those of its datatype.
    pub fn constructor_place(&self, constructor: Constructor) -> usize {
        (constructor.0 - self.datatype(self.datatype_of(constructor)).constructors.start) as usize
    }

    /// The constructor of the smallest value of `datatype`. That of an enumeration is its first.
    pub fn base_constructor(&self, datatype: Datatype) -> Constructor {
        self.datatype(datatype).base
    }

    pub fn datatype_of(&self, constructor: Constructor) -> Datatype {
        self.sorts.constructors[constructor.index()].datatype
    }

    pub fn constructor_name(&self, constructor: Constructor) -> Symbol {
        self.sorts.constructors[constructor.index()].name
    }

    /// Whether the sorts of its arguments leave the sort of `constructor` open, as with `nil`.
    pub fn is_ambiguous(&self, constructor: Constructor) -> bool {
        let family = self.family(self.datatype_of(constructor));
        let mut arguments = vec![None; self.arity(family)];
        if !arguments.is_empty() {
            let fields = &self.variants(family)[self.constructor_place(constructor)].fields;
            fields.iter().for_each(|&(_, sort)| self.infer_arguments(sort, sort, &mut arguments));
        }
        arguments.contains(&None)
    }

    /// The selectors of the fields of `constructor`, in order.
    pub fn selectors(&self, constructor: Constructor) -> impl ExactSizeIterator<Item = Selector> + Clone + use<> {
        self.sorts.constructors[constructor.index()].selectors.clone().map(Selector)
    }

    /// The constructor that `selector` takes apart, and the place of its field.
    pub fn field_of(&self, selector: Selector) -> (Constructor, usize) {
        let constructor = self.sorts.selectors[selector.index()].constructor;
        (constructor, (selector.0 - self.sorts.constructors[constructor.index()].selectors.start) as usize)
    }

    pub fn field_sort(&self, selector: Selector) -> Sort {
        self.sorts.selectors[selector.index()].sort
    }

    pub fn selector_name(&self, selector: Selector) -> Symbol {
        self.sorts.selectors[selector.index()].name
    }

    /// Whether `sort` is a datatype whose constructors have no fields.
    #[inline]
    pub fn is_enumeration(&self, sort: Sort) -> bool {
        matches!(sort, Sort::Datatype(datatype) if self.datatype(datatype).is_enumeration)
    }

    pub fn cardinality(&self, sort: Sort) -> Cardinality {
        self.measure(sort).expect("the sort is complete").cardinality
    }

    /// How deep arrays are nested in the values of `sort`. It is less for the parts of an array, and no more for the
    /// fields of a datatype.
    pub fn array_depth(&self, sort: Sort) -> u32 {
        self.measure(sort).expect("the sort is complete").array_depth
    }

    fn measure(&self, sort: Sort) -> Option<Measure> {
        let cardinality = match sort {
            Sort::Bool => Cardinality::exactly(2),
            Sort::Int | Sort::Real => Cardinality::INFINITE,
            Sort::Declared(_) => Cardinality { least: 1, is_open: true },
            Sort::Array(array) => return self.sorts.arrays[array.index()].measure,
            Sort::Datatype(datatype) => return self.datatype(datatype).measure,
        };
        Some(Measure { cardinality, array_depth: 0 })
    }
}
