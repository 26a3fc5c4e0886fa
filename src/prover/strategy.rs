//! The choices that steer one search.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::term::{Cell, compare_atoms, first_term, starts, variables};
use crate::budget::Budget;
use crate::error::Result;

/// The form of the given-clause loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loop {
    /// All clauses are kept reduced.
    Otter,
    /// Only the active clauses are.
    Discount,
}

/// The sign of the literals that may be selected. The calculus is the same for either, up to renaming.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// Reasons forward from facts.
    Negative,
    /// Reasons backward from goals.
    Positive,
}

/// Which literals of a clause take part in inferences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// The best literal of the selectable sign; without one, the maximal literals.
    Signed,
    /// The maximal literal if there is only one; else as `Signed`.
    Maximal,
    /// The maximal literals if they are better together than any literal of the selectable sign; else as `Signed`.
    Either,
    /// The best literal of all. This loses completeness.
    Any,
}

/// What makes a literal the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Merit {
    /// Many symbols and variables.
    Large,
    /// Many symbols and few variables.
    Specific,
    /// Few partners among the active clauses.
    Lookahead,
}

/// One way to search.
#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// Which clauses are kept reduced.
    pub form: Loop,
    /// Which literals may be selected.
    pub sign: Sign,
    /// When one is.
    pub selection: Selection,
    /// Which one is.
    pub merit: Merit,
    /// Whether clauses are split into cases.
    pub splitting: bool,
    /// One given clause in this many is the oldest, and the others the lightest.
    pub age_period: u32,
}

/// Where some literals of a clause start.
pub type Literals = SmallVec<[u32; 4]>;

impl Strategy {
    /// Whether running out of inferences shows that there is a model.
    pub fn is_complete(&self) -> bool {
        self.selection != Selection::Any
    }

    pub(super) fn is_selectable(&self, literal: &[Cell]) -> bool {
        literal[0].head.is_negative() == (self.sign == Sign::Negative)
    }

    /// The literals of `clause` to resolve on. `partners` estimates how many resolvents a literal would have.
    pub(super) fn eligible(
        &self,
        clause: &[Cell],
        partners: impl Fn(&[Cell]) -> Result<usize>,
        budget: &Budget,
    ) -> Result<Literals> {
        if first_term(clause).len() == clause.len() {
            return Ok(smallvec![0]);
        }
        let cost = |start: u32| self.merit.cost(first_term(&clause[start as usize..]), &partners);
        let mut best = None;
        for start in starts(clause).filter(|&s| self.selection == Selection::Any || self.is_selectable(&clause[s..])) {
            let candidate = (cost(start as u32)?, start as u32);
            best = Some(best.unwrap_or(candidate).min(candidate));
        }
        let Some((least, best)) = best else { return maximal(clause, budget) };
        let unselected = match self.selection {
            Selection::Signed | Selection::Any => None,
            Selection::Maximal => Some(maximal(clause, budget)?).filter(|maximal| maximal.len() == 1),
            Selection::Either => {
                let maximal = maximal(clause, budget)?;
                let together = maximal.iter().try_fold(Cost::NOTHING, |sum, &start| cost(start).map(|c| sum.and(c)))?;
                (together < least).then_some(maximal)
            }
        };
        Ok(unselected.unwrap_or_else(|| smallvec![best]))
    }
}

/// How little resolving on some literals promises.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    partners: usize,
    generality: isize,
}

impl Cost {
    const NOTHING: Self = Self { partners: 0, generality: isize::MIN };

    fn and(self, other: Self) -> Self {
        Self { partners: self.partners + other.partners, generality: self.generality.max(other.generality) }
    }
}

impl Merit {
    fn cost(self, literal: &[Cell], partners: impl Fn(&[Cell]) -> Result<usize>) -> Result<Cost> {
        let open = if self == Self::Large { 0 } else { variables(literal).count() };
        let partners = if self == Self::Lookahead { partners(literal)? } else { 0 };
        Ok(Cost { partners, generality: 2 * open as isize - literal.len() as isize })
    }
}

/// The literals that no other exceeds.
fn maximal(clause: &[Cell], budget: &Budget) -> Result<Literals> {
    let mut maximal = Literals::new();
    for start in starts(clause) {
        let literal = first_term(&clause[start..]);
        let mut exceeded = false;
        let mut work = 0;
        maximal.retain(|&mut other| {
            let other = first_term(&clause[other as usize..]);
            let order = compare_atoms(other, literal);
            work += other.len();
            exceeded |= order == Some(Ordering::Greater);
            order != Some(Ordering::Less)
        });
        budget.spend(work)?;
        if !exceeded {
            maximal.push(start as u32);
        }
    }
    Ok(maximal)
}
