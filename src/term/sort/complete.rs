//! Completing new sorts: the constructors of each datatype, its smallest value, and the number of its values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cardinality, ConstructorEntry, Measure, PARAMETER_MARK, SelectorEntry};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result, excerpt};
use crate::term::{ArraySort, Constructor, Datatype, Sort, Store};

/// The most datatypes that one sort may bring in. A family that applies itself to ever larger sorts has no end of them.
const MOST_IMPLIED_DATATYPES: usize = 10_000;

impl Cardinality {
    fn combine(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let least = operation(self.least, other.least).min(Self::PLENTY);
        Self { least, is_open: self.is_open || other.is_open }
    }
}

impl Store {
    /// Completes the sorts that have been interned since the last call. After an error, the store must be rolled back.
    pub fn complete_sorts(&mut self, budget: &Budget) -> Result<()> {
        let first_array = self.sorts.arrays.partition_point(|entry| entry.measure.is_some());
        let first = self.sorts.datatypes.partition_point(|entry| entry.measure.is_some());
        let (mut next, most) = (first, self.sorts.datatypes.len() + MOST_IMPLIED_DATATYPES);
        while next < self.sorts.datatypes.len() {
            if next >= most {
                let message = format!("a datatype exceeds the limit of {MOST_IMPLIED_DATATYPES} instances");
                return Err(Error::Limit(Cause::new(message)));
            }
            self.add_constructors(Datatype(next as u32), budget)?;
            next += 1;
        }
        let datatypes = (first..next).map(|index| Sort::Datatype(Datatype(index as u32)));
        let arrays = (first_array..self.sorts.arrays.len()).map(|index| Sort::Array(ArraySort(index as u32)));
        let sorts: Vec<_> = datatypes.chain(arrays).collect();
        if !sorts.is_empty() {
            self.measure_all(&sorts, budget)?;
            self.choose_bases(first)?;
        }
        Ok(())
    }

    fn add_constructors(&mut self, datatype: Datatype, budget: &Budget) -> Result<()> {
        let (variants, arguments) =
            (self.variants(self.family(datatype)).clone(), self.datatype(datatype).arguments.clone());
        let start = self.sorts.constructors.len() as u32;
        for variant in variants.iter() {
            budget.tick()?;
            let (constructor, first) = (Constructor(self.sorts.constructors.len() as u32), self.sorts.selectors.len());
            for &(name, pattern) in &variant.fields {
                let sort =
                    if arguments.is_empty() { pattern } else { self.with_arguments(pattern, &arguments, budget)? };
                self.sorts.selectors.push(SelectorEntry { name, constructor, sort });
            }
            let selectors = first as u32..self.sorts.selectors.len() as u32;
            self.sorts.constructors.push(ConstructorEntry { name: variant.name, datatype, selectors });
        }
        let entry = &mut self.sorts.datatypes[datatype.index()];
        entry.constructors = start..start + variants.len() as u32;
        entry.is_enumeration = variants.iter().all(|variant| variant.fields.is_empty());
        Ok(())
    }

    /// `pattern` with `arguments` for its parameters.
    fn with_arguments(&mut self, pattern: Sort, arguments: &[Sort], budget: &Budget) -> Result<Sort> {
        if let Some(&argument) = self.as_parameter(pattern).and_then(|place| arguments.get(place)) {
            return Ok(argument);
        }
        let mut parts = self.sort_arguments(pattern).to_vec();
        for part in &mut parts {
            *part = budget.descend(|| self.with_arguments(*part, arguments, budget))?;
        }
        match pattern {
            Sort::Array(_) => self.array_sort(parts[0], parts[1]),
            Sort::Datatype(datatype) => self.instance(self.family(datatype), &parts).map(Sort::Datatype),
            _ if self.sort_name(pattern).contains(PARAMETER_MARK) => {
                Err(Error::Unsupported(Cause::new("unsupported parameter of a datatype under a declared sort")))
            }
            _ => Ok(pattern),
        }
    }

    /// The sorts that the values of `sort` are made of.
    fn parts_of(&self, sort: Sort) -> Vec<Sort> {
        let Sort::Datatype(datatype) = sort else { return self.sort_arguments(sort).to_vec() };
        let selectors = self.constructors(datatype).flat_map(|constructor| self.selectors(constructor));
        selectors.map(|selector| self.field_sort(selector)).collect()
    }

    /// Measures `sorts` by their strongly connected components, parts first (Gabow's path-based search).
    fn measure_all(&mut self, sorts: &[Sort], budget: &Budget) -> Result<()> {
        // The sorts that are entered but not measured, the place of each, and the places at which components begin.
        let (mut open, mut places, mut starts) = (Vec::new(), FxHashMap::<Sort, usize>::default(), Vec::new());
        let mut steps: Vec<_> = sorts.iter().map(|&sort| (sort, true)).collect();
        while let Some((sort, is_entering)) = steps.pop() {
            budget.tick()?;
            match places.get(&sort) {
                _ if self.measure(sort).is_some() => {}
                Some(&place) if is_entering => starts.truncate(starts.partition_point(|&start| start <= place)),
                Some(&place) => {
                    if starts.pop_if(|start| *start == place).is_some() {
                        self.measure_component(&open.split_off(place))?;
                    }
                }
                None => {
                    places.insert(sort, open.len());
                    starts.push(open.len());
                    open.push(sort);
                    steps.push((sort, false));
                    steps.extend(self.parts_of(sort).into_iter().map(|part| (part, true)));
                }
            }
        }
        Ok(())
    }

    /// Measures sorts that are all parts of each other, and whose other parts are measured.
    fn measure_component(&mut self, component: &[Sort]) -> Result<()> {
        let parts: Vec<_> = component.iter().flat_map(|&sort| self.parts_of(sort)).map(|p| self.measure(p)).collect();
        let is_recursive = parts.iter().any(Option::is_none);
        let array_depth = parts.iter().flatten().map(|part| part.array_depth).max().unwrap_or(0);
        for &sort in component {
            match sort {
                Sort::Array(_) if is_recursive => {
                    let name = excerpt(self.sort_name(sort));
                    return Err(Error::Unsupported(Cause::new(format!("unsupported recursion through {name}"))));
                }
                Sort::Array(array) => {
                    let [index, element] = self.sorts.arrays[array.index()].parts.map(|part| self.cardinality(part));
                    let power = |base: u64, exponent: u64| base.saturating_pow(exponent.min(u64::BITS.into()) as u32);
                    let cardinality = if element.finite() == Some(1) { element } else { element.combine(index, power) };
                    self.sorts.arrays[array.index()].measure =
                        Some(Measure { cardinality, array_depth: array_depth + 1 });
                }
                Sort::Datatype(datatype) => {
                    let add = |all: Cardinality, constructor| {
                        all.combine(self.constructor_cardinality(constructor), u64::saturating_add)
                    };
                    let cardinality = if is_recursive {
                        Cardinality::INFINITE
                    } else {
                        self.constructors(datatype).fold(Cardinality::exactly(0), add)
                    };
                    self.sorts.datatypes[datatype.index()].measure = Some(Measure { cardinality, array_depth });
                }
                _ => unreachable!("the other sorts need no measuring"),
            }
        }
        Ok(())
    }

    /// How many values `constructor` makes.
    pub fn constructor_cardinality(&self, constructor: Constructor) -> Cardinality {
        let fields = self.selectors(constructor).map(|selector| self.cardinality(self.field_sort(selector)));
        fields.fold(Cardinality::exactly(1), |all, field| all.combine(field, u64::saturating_mul))
    }

    /// Finds a constructor for the smallest value of each datatype from the `first` on, breadth first.
    fn choose_bases(&mut self, first: usize) -> Result<()> {
        let datatypes = (first as u32..self.sorts.datatypes.len() as u32).map(Datatype);
        // For each constructor, how many of its fields have no value yet, and for each datatype, those that wait for it.
        let (mut missing, mut waiting) = (FxHashMap::default(), FxHashMap::<Datatype, Vec<Constructor>>::default());
        let mut ready = Vec::new();
        for constructor in datatypes.clone().flat_map(|datatype| self.constructors(datatype)) {
            for selector in self.selectors(constructor) {
                if let Sort::Datatype(field) = self.field_sort(selector)
                    && field.index() >= first
                {
                    *missing.entry(constructor).or_insert(0) += 1;
                    waiting.entry(field).or_default().push(constructor);
                }
            }
            ready.extend((!missing.contains_key(&constructor)).then_some(constructor));
        }
        ready.sort_by_key(|&constructor| self.selectors(constructor).len());
        let (mut inhabited, mut next) = (FxHashSet::default(), 0);
        while let Some(&constructor) = ready.get(next) {
            next += 1;
            let datatype = self.datatype_of(constructor);
            if inhabited.insert(datatype) {
                self.sorts.datatypes[datatype.index()].base = constructor;
                for waiter in waiting.remove(&datatype).unwrap_or_default() {
                    missing.entry(waiter).and_modify(|count| *count -= 1);
                    ready.extend((missing[&waiter] == 0).then_some(waiter));
                }
            }
        }
        match datatypes.into_iter().find(|datatype| !inhabited.contains(datatype)) {
            Some(empty) => {
                let name = excerpt(self.name(self.sorts.families[self.family(empty).index()].spelling));
                Err(Error::Sort(Cause::new(format!("the datatype {name} has no finite value"))))
            }
            None => Ok(()),
        }
    }
}
