//! The clauses, end to end in one arena in the order of their creation, and unit propagation over them.
//!
//! Invariant: each clause but an explanation is watched by its first two literals. When one of those is false, the
//! clause is satisfied, or else the other one is its last hope and is inactive, or it is yet to be propagated.

use super::Lit;
use super::trail::{Reason, Trail};

/// The words before a clause's literals: its length, its kind, and when it was last used.
const HEADER: usize = 3;

/// A clause's place in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseId(u32);

impl ClauseId {
    pub const FIRST: Self = Self(0);
}

/// How long a clause lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// As long as its variables.
    Given,
    /// While it is useful. Its *glue* is the number of levels that it spanned when it was learned.
    Learned { glue: u32 },
    /// Until the next compaction. It explains one assignment, and is not watched.
    Explanation,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    blocker: Lit,
    /// Twice the clause's id, plus 1 if the blocker is its only other literal.
    tagged: u32,
}

impl Watch {
    fn clause(self) -> ClauseId {
        ClauseId(self.tagged >> 1)
    }

    fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }
}

/// The clause database.
#[derive(Debug, Default)]
pub struct Clauses {
    arena: Vec<Lit>,
    /// By literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// The number of learned clauses.
    pub learned: usize,
    /// The words of the arena that explanations take.
    pub explanation_words: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Whether the watches are those of the first two literals of each clause, and the learned clauses are counted.
    pub fn is_well_formed(&self) -> bool {
        let is_first_or_second = |(index, watches): (usize, &Vec<Watch>)| {
            watches
                .iter()
                .all(|watch| self.literals(watch.clause())[..2].iter().any(|literal| literal.index() == index))
        };
        let watched = || self.ids().map(|id| self.kind(id)).filter(|&kind| kind != Kind::Explanation);
        self.watches.iter().enumerate().all(is_first_or_second)
            && self.watches.iter().map(Vec::len).sum::<usize>() == 2 * watched().count()
            && self.learned == watched().filter(|&kind| kind != Kind::Given).count()
    }

    /// The id that the next clause will have.
    pub fn end(&self) -> ClauseId {
        ClauseId(self.arena.len() as u32)
    }

    pub fn words(&self) -> usize {
        self.arena.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = ClauseId> {
        let exists = |id: &ClauseId| *id < self.end();
        std::iter::successors(Some(ClauseId::FIRST).filter(exists), move |&id| Some(self.after(id)).filter(exists))
    }

    #[inline]
    fn after(&self, id: ClauseId) -> ClauseId {
        ClauseId(id.0 + HEADER as u32 + self.arena[id.0 as usize].code())
    }

    #[inline]
    pub fn literals(&self, id: ClauseId) -> &[Lit] {
        &self.arena[id.0 as usize + HEADER..self.after(id).0 as usize]
    }

    pub fn kind(&self, id: ClauseId) -> Kind {
        match self.arena[id.0 as usize + 1].code() {
            0 => Kind::Given,
            1 => Kind::Explanation,
            code => Kind::Learned { glue: code - 2 },
        }
    }

    /// The time of the last [`Clauses::touch`].
    pub fn last_use(&self, id: ClauseId) -> u32 {
        self.arena[id.0 as usize + 2].code()
    }

    #[inline]
    pub fn touch(&mut self, id: ClauseId, time: u32) {
        self.arena[id.0 as usize + 2] = Lit::from_code(time);
    }

    /// Stores a clause. Unless it is an explanation, it has two literals or more.
    pub fn add(&mut self, literals: &[Lit], kind: Kind, time: u32) -> ClauseId {
        let id = self.end();
        assert!(id.0 < 1 << 31, "too many clauses");
        let code = match kind {
            Kind::Given => 0,
            Kind::Explanation => 1,
            Kind::Learned { glue } => glue + 2,
        };
        self.arena.extend([literals.len() as u32, code, time].map(Lit::from_code));
        self.arena.extend_from_slice(literals);
        self.attach(id);
        id
    }

    fn attach(&mut self, id: ClauseId) {
        let literals = self.literals(id);
        match self.kind(id) {
            Kind::Explanation => self.explanation_words += HEADER + literals.len(),
            kind => {
                let (first, second, tagged) = (literals[0], literals[1], id.0 << 1 | u32::from(literals.len() == 2));
                self.watches[first.index()].push(Watch { blocker: second, tagged });
                self.watches[second.index()].push(Watch { blocker: first, tagged });
                self.learned += usize::from(kind != Kind::Given);
            }
        }
    }

    /// Of the clauses from `start` on, drops the explanations and those that `keep` refuses, and closes the gaps.
    /// `keep` is shown each clause with its old id and the one that it would get.
    pub fn compact(&mut self, start: ClauseId, mut keep: impl FnMut(&[Lit], ClauseId, ClauseId) -> bool) {
        self.detach_from(start);
        let (mut old, mut new) = (start, start);
        while old < self.end() {
            let next = self.after(old);
            if self.kind(old) != Kind::Explanation && keep(self.literals(old), old, new) {
                self.arena.copy_within(old.0 as usize..next.0 as usize, new.0 as usize);
                self.attach(new);
                new = self.after(new);
            }
            old = next;
        }
        self.arena.truncate(new.0 as usize);
    }

    fn detach_from(&mut self, start: ClauseId) {
        if start == ClauseId::FIRST {
            self.watches.iter_mut().for_each(Vec::clear);
            (self.learned, self.explanation_words) = (0, 0);
            return;
        }
        let mut watched = Vec::new();
        let mut id = start;
        while id < self.end() {
            match self.kind(id) {
                Kind::Explanation => self.explanation_words -= HEADER + self.literals(id).len(),
                kind => {
                    watched.extend_from_slice(&self.literals(id)[..2]);
                    self.learned -= usize::from(kind != Kind::Given);
                }
            }
            id = self.after(id);
        }
        watched.sort_unstable();
        watched.dedup();
        for literal in watched {
            self.watches[literal.index()].retain(|watch| watch.clause() < start);
        }
    }

    /// Drops the variables from `count` on and their clauses, none of which comes before `start`.
    pub fn truncate(&mut self, count: usize, start: ClauseId) {
        self.compact(start, |literals, _, _| literals.iter().all(|literal| literal.var().index() < count));
        self.watches.truncate(2 * count);
    }

    /// Whether `literal` is the last hope of a binary clause.
    pub fn is_forced(&self, literal: Lit, trail: &Trail) -> bool {
        self.watches[literal.index()].iter().any(|watch| watch.is_binary() && trail.is_false(watch.blocker))
    }

    /// Assigns every active literal that is the last hope of a clause. Returns a clause that is false, if it meets one.
    pub fn propagate(&mut self, trail: &mut Trail) -> Option<ClauseId> {
        while let Some(&literal) = trail.literals.get(trail.propagated) {
            trail.propagated += 1;
            if self.watches[(!literal).index()].is_empty() {
                continue;
            }
            let mut watches = std::mem::take(&mut self.watches[(!literal).index()]);
            let conflict = self.visit(!literal, &mut watches, trail);
            self.watches[(!literal).index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    #[inline]
    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>, trail: &mut Trail) -> Option<ClauseId> {
        let mut kept = 0;
        for place in 0..watches.len() {
            let mut watch = watches[place];
            if !watch.is_binary() && !trail.is_true(watch.blocker) && self.rewatch(falsified, &mut watch, trail) {
                continue;
            }
            watches[kept] = watch;
            kept += 1;
            match trail.value(watch.blocker) {
                Some(false) => {
                    watches.drain(kept..=place);
                    return Some(watch.clause());
                }
                None if trail.statuses[watch.blocker.var().index()].active => {
                    trail.assign(watch.blocker, Reason::Clause(watch.clause()));
                }
                _ => {}
            }
        }
        watches.truncate(kept);
        None
    }

    /// Makes the other watched literal the blocker. Unless that is true, tries to move the watch off `falsified`.
    #[inline]
    fn rewatch(&mut self, falsified: Lit, watch: &mut Watch, trail: &Trail) -> bool {
        let start = watch.clause().0 as usize;
        let length = self.arena[start].code() as usize;
        let [first, second, rest @ ..] = &mut self.arena[start + HEADER..start + HEADER + length] else { return false };
        let other = Lit::from_code(first.code() ^ second.code() ^ falsified.code());
        watch.blocker = other;
        if trail.is_true(other) {
            return false;
        }
        let Some(replacement) = rest.iter_mut().find(|literal| !trail.is_false(**literal)) else { return false };
        (*first, *second, *replacement) = (other, *replacement, falsified);
        self.watches[second.index()].push(*watch);
        true
    }
}
