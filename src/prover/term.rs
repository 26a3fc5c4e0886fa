//! Flat terms: a term is the slice of its cells in preorder, so no operation on it recurses.
//!
//! A literal is a term whose head carries its sign, and a clause is its literals one after another.
//! Two terms are equal just when their slices are.

use std::cmp::Ordering;

/// A variable, or a symbol with a sign. Symbols sort before variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Head(u32);

impl Head {
    const VARIABLE: u32 = 1 << 31;

    pub const fn of_symbol(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub const fn of_variable(index: usize) -> Self {
        Self(index as u32 | Self::VARIABLE)
    }

    #[inline]
    pub fn variable(self) -> Option<usize> {
        self.is_variable().then_some((self.0 ^ Self::VARIABLE) as usize)
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        self.0 >= Self::VARIABLE
    }

    /// The index of a head that is not a variable.
    #[inline]
    pub fn symbol(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The head itself if it is a symbol, and one value for all variables.
    #[inline]
    pub fn blind(self) -> Self {
        self.min(Self::of_variable(0))
    }
}

/// One occurrence of a symbol or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub head: Head,
    /// The number of cells in the term that starts here.
    pub size: u32,
}

impl Cell {
    /// A cell that holds its arity where its size belongs, until [`measure`] has run.
    pub fn unmeasured(head: Head, arity: usize) -> Self {
        Self { head, size: arity as u32 }
    }
}

/// Turns a sequence of [`Cell::unmeasured`] into terms.
pub fn measure(cells: &mut [Cell]) {
    for start in (0..cells.len()).rev() {
        cells[start].size = (0..cells[start].size).fold(1, |size, _| size + cells[start + size as usize].size);
    }
}

/// The term at the start of `cells`.
#[inline]
pub fn first_term(cells: &[Cell]) -> &[Cell] {
    &cells[..cells[0].size as usize]
}

/// The terms of a sequence: the literals of a clause, for one.
pub fn terms(mut cells: &[Cell]) -> impl Iterator<Item = &[Cell]> + Clone {
    std::iter::from_fn(move || cells.split_off(..cells.first()?.size as usize))
}

/// Where each term of a sequence starts.
pub fn starts(cells: &[Cell]) -> impl Iterator<Item = usize> + Clone {
    terms(cells).scan(0, |start, term| Some(std::mem::replace(start, *start + term.len())))
}

/// The arguments of the term at the start of `cells`.
pub fn arguments(cells: &[Cell]) -> impl Iterator<Item = &[Cell]> + Clone {
    terms(&first_term(cells)[1..])
}

/// Every occurrence of a variable.
pub fn variables(cells: &[Cell]) -> impl Iterator<Item = usize> {
    cells.iter().filter_map(|cell| cell.head.variable())
}

pub fn is_ground(cells: &[Cell]) -> bool {
    variables(cells).next().is_none()
}

/// A number for each variable, zero at first.
#[derive(Default)]
pub struct PerVariable(smallvec::SmallVec<[u32; 32]>);

impl PerVariable {
    #[inline]
    pub fn at(&mut self, variable: usize) -> &mut u32 {
        if variable >= self.0.len() {
            self.0.resize(variable + 1, 0);
        }
        &mut self.0[variable]
    }
}

/// Compares two atoms by size and then symbol by symbol, if every instance of them compares the same way.
/// Like Knuth and Bendix's order, this one is total and well founded on ground atoms. Signs are ignored.
pub fn compare_atoms(left: &[Cell], right: &[Cell]) -> Option<Ordering> {
    let by_shape = left.len().cmp(&right.len()).then(left[0].head.symbol().cmp(&right[0].head.symbol()));
    let order = match by_shape {
        Ordering::Equal => match left.iter().zip(right).skip(1).find(|(a, b)| a.head != b.head) {
            None => return Some(Ordering::Equal),
            Some((a, b)) if a.head.is_variable() || b.head.is_variable() => return None,
            Some((a, b)) => a.head.cmp(&b.head),
        },
        _ => by_shape,
    };
    let (greater, lesser) = if order.is_gt() { (left, right) } else { (right, left) };
    let mut spare = PerVariable::default();
    variables(greater).for_each(|variable| *spare.at(variable) += 1);
    for variable in variables(lesser) {
        *spare.at(variable) = spare.at(variable).checked_sub(1)?;
    }
    Some(order)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prover::sample::Sampler;

    #[test]
    fn the_order_is_total_on_ground_atoms_and_survives_instantiation() {
        let mut sampler = Sampler::new(1);
        let mut ordered = 0;
        for _ in 0..20_000 {
            let (left, right, values) = (sampler.literal(), sampler.literal(), sampler.ground_values());
            let ground = compare_atoms(&Sampler::substitute(&left, &values), &Sampler::substitute(&right, &values));
            assert!(ground.is_some());
            if let Some(order) = compare_atoms(&left, &right) {
                assert_eq!(ground, Some(order));
                ordered += 1;
            }
        }
        assert!(ordered > 1000);
    }
}
