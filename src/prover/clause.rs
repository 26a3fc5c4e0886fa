//! The store of clauses: what each says, what it rests on, and where it stands in the search.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Range;

use smallvec::SmallVec;

use super::term::{Cell, Head, PerVariable, terms};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::sat::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(u32);

/// Where a clause comes from.
#[derive(Clone, Copy)]
pub enum Rule {
    /// The clause of the problem with this index.
    Input(u32),
    /// One case of a split, which holds by assuming its own name.
    Component {
        name: Lit,
        of: ClauseId,
    },
    Resolution([ClauseId; 2]),
    Factoring([ClauseId; 1]),
    /// The first premise, less a literal that the second cuts off.
    Simplification([ClauseId; 2]),
}

impl Rule {
    pub fn premises(&self) -> &[ClauseId] {
        match self {
            Self::Input(_) | Self::Component { .. } => &[],
            Self::Resolution(premises) | Self::Simplification(premises) => premises,
            Self::Factoring(premises) => premises,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// In no queue and no index: new, redundant, or resting on a case that is not assumed.
    Idle,
    /// Waiting to be the given clause.
    Passive,
    /// Every inference between active clauses has been made.
    Active,
    /// Redundant for as long as the assumptions of another clause hold.
    Frozen { by: ClauseId },
}

pub struct Clause {
    cells: Range<u32>,
    assumptions: Range<u32>,
    pub rule: Rule,
    pub state: State,
    /// The most resolution and factoring steps between it and an input clause.
    pub age: u32,
}

/// Invariants: a clause's cells are in the form that [`normalize`] gives; its assumptions are sorted, and are those
/// of its premises together; its premises have smaller ids.
#[derive(Default)]
pub struct Store {
    clauses: Vec<Clause>,
    cells: Vec<Cell>,
    assumptions: Vec<Lit>,
}

impl Store {
    pub fn push(&mut self, cells: &[Cell], rule: Rule) -> Result<ClauseId> {
        let mut assumptions: SmallVec<[Lit; 16]> =
            rule.premises().iter().flat_map(|&premise| self.assumptions(premise)).copied().collect();
        assumptions.sort_unstable();
        assumptions.dedup();
        let age = match rule {
            Rule::Input(_) => 0,
            Rule::Simplification([of, _]) | Rule::Component { of, .. } => self[of].age,
            Rule::Factoring([of]) => self[of].age + 1,
            Rule::Resolution([a, b]) => self[a].age.max(self[b].age) + 1,
        };
        if let Rule::Component { name, .. } = rule {
            assumptions.push(name);
        }
        let (cells, assumptions) = (append(&mut self.cells, cells)?, append(&mut self.assumptions, &assumptions)?);
        self.clauses.push(Clause { cells, assumptions, rule, state: State::Idle, age });
        Ok(ClauseId(self.clauses.len() as u32 - 1))
    }

    /// Forgets `first` and all later clauses. Nothing may refer to them.
    pub fn truncate(&mut self, first: ClauseId) {
        self.cells.truncate(self[first].cells.start as usize);
        self.assumptions.truncate(self[first].assumptions.start as usize);
        self.clauses.truncate(first.0 as usize);
    }

    #[inline]
    pub fn cells(&self, id: ClauseId) -> &[Cell] {
        &self.cells[self[id].cells.start as usize..self[id].cells.end as usize]
    }

    /// The names of the cases under which the clause holds.
    #[inline]
    pub fn assumptions(&self, id: ClauseId) -> &[Lit] {
        &self.assumptions[self[id].assumptions.start as usize..self[id].assumptions.end as usize]
    }

    /// Whether `id` holds in every case in which `other` does.
    pub fn outlasts(&self, id: ClauseId, other: ClauseId) -> bool {
        self.assumptions(id).iter().all(|name| self.assumptions(other).binary_search(name).is_ok())
    }
}

fn append<T: Copy>(arena: &mut Vec<T>, items: &[T]) -> Result<Range<u32>> {
    let too_many = |_| Error::Limit(Cause::new("the clauses exceed the limit of 2^32 symbols"));
    let range = arena.len() as u32..u32::try_from(arena.len() + items.len()).map_err(too_many)?;
    arena.extend_from_slice(items);
    Ok(range)
}

impl std::ops::Index<ClauseId> for Store {
    type Output = Clause;

    #[inline]
    fn index(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0 as usize]
    }
}

impl std::ops::IndexMut<ClauseId> for Store {
    fn index_mut(&mut self, id: ClauseId) -> &mut Clause {
        &mut self.clauses[id.0 as usize]
    }
}

/// The clause with each literal once, the largest first, and variables numbered as they occur; `None` for a
/// tautology. Clauses that differ only in order and naming mostly come out equal.
pub fn normalize(cells: &[Cell], budget: &Budget) -> Result<Option<Vec<Cell>>> {
    let mut signs = BTreeMap::new();
    for literal in terms(cells) {
        budget.spend(4 + literal.len())?;
        if *signs.entry(Atom(literal)).or_insert(literal[0].head) != literal[0].head {
            return Ok(None);
        }
    }
    let (mut normal, mut numbers, mut count) = (Vec::with_capacity(cells.len()), PerVariable::default(), 0);
    signs.keys().for_each(|atom| normal.extend_from_slice(atom.0));
    for cell in &mut normal {
        if let Some(number) = cell.head.variable().map(|variable| numbers.at(variable)) {
            if *number == 0 {
                count += 1;
                *number = count;
            }
            cell.head = Head::of_variable(*number as usize - 1);
        }
    }
    Ok(Some(normal))
}

/// A literal without regard to its sign, in an order where the names of variables count last.
struct Atom<'a>(&'a [Cell]);

impl Ord for Atom<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let [ours, theirs] = [self, other].map(|atom| atom.0[1..].iter().map(|cell| cell.head));
        (other.0.len().cmp(&self.0.len()))
            .then(self.0[0].head.symbol().cmp(&other.0[0].head.symbol()))
            .then_with(|| ours.clone().map(Head::blind).cmp(theirs.clone().map(Head::blind)))
            .then_with(|| ours.cmp(theirs))
    }
}

impl PartialOrd for Atom<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Atom<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Atom<'_> {}
