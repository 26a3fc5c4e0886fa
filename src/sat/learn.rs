//! Learning from a conflict: resolution to the first unique implication point, then minimization.

use std::cmp::Reverse;

use super::clauses::{ClauseId, Kind};
use super::trail::Reason;
use super::tuning::{LONGEST_LEMMA, MINIMIZE_DEPTH};
use super::{Lit, Search, Theory, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    None,
    /// It is in the clause, or follows from those that are.
    Covered,
    /// It does not follow from the literals of the clause.
    Uncovered,
}

/// Scratch space. Between two conflicts nothing is marked.
#[derive(Debug, Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    clause: Vec<Lit>,
    explanation: Vec<Lit>,
    /// By level, whether the clause has a literal of it.
    levels: Vec<bool>,
}

impl Analysis {
    #[inline]
    fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::None);
    }
}

impl Search {
    /// Learns from a clause that is false, and backjumps to where the lesson applies.
    pub(super) fn learn(&mut self, theory: &mut impl Theory, conflict: ClauseId) {
        self.counts.conflicts += 1;
        let level = self.clauses.literals(conflict).iter().map(|&l| self.trail.level_of(l)).max().unwrap_or(0);
        self.backtrack(theory, level);
        if level == 0 {
            self.refuted = true;
            return;
        }
        let mut clause = std::mem::take(&mut self.analysis.clause);
        self.analysis.marks.resize(self.variable_count(), Mark::None);
        self.resolve(theory, conflict, &mut clause);
        let glue = self.minimize(theory, &mut clause);
        self.analysis.clear();
        self.order.decay();
        self.schedule.record(glue);
        if let Some(latest) = (1..clause.len()).max_by_key(|&place| self.trail.level_of(clause[place])) {
            clause.swap(1, latest);
            self.backtrack(theory, self.trail.level_of(clause[1]));
            let id = self.clauses.add(&clause, Kind::Learned { glue }, self.counts.conflicts as u32);
            self.trail.assign(clause[0], Reason::Clause(id));
        } else {
            self.backtrack(theory, 0);
            self.trail.assign(clause[0], Reason::None);
        }
        self.analysis.clause = clause;
    }

    /// Resolves `conflict` with reasons until one literal of the current level is left, which comes first in `clause`.
    fn resolve(&mut self, theory: &mut impl Theory, mut conflict: ClauseId, clause: &mut Vec<Lit>) {
        clause.clear();
        clause.push(Lit::FALSE);
        let (mut pending, mut place) = (0, self.trail.literals.len());
        loop {
            self.clauses.touch(conflict, self.counts.conflicts as u32);
            for &literal in self.clauses.literals(conflict) {
                let level = self.trail.level_of(literal);
                if level > 0 && self.analysis.marks[literal.var().index()] == Mark::None {
                    self.analysis.mark(literal.var(), Mark::Covered);
                    self.order.bump(literal.var());
                    if level == self.trail.level() { pending += 1 } else { clause.push(literal) }
                }
            }
            let is_marked = |literal: &Lit| self.analysis.marks[literal.var().index()] == Mark::Covered;
            place = self.trail.literals[..place].iter().rposition(is_marked).expect("a literal is pending");
            let literal = self.trail.literals[place];
            pending -= 1;
            if pending == 0 {
                clause[0] = !literal;
                return;
            }
            conflict = self.reason(theory, literal).expect("only the first literal of a level has no reason");
        }
    }

    /// Drops the literals that follow from the others. Returns the number of levels in the clause.
    fn minimize(&mut self, theory: &mut impl Theory, clause: &mut Vec<Lit>) -> u32 {
        self.analysis.levels.clear();
        self.analysis.levels.resize(self.trail.level() + 1, false);
        let mut glue = 0;
        for &literal in clause.iter() {
            glue += u32::from(!std::mem::replace(&mut self.analysis.levels[self.trail.level_of(literal)], true));
        }
        let asserting = clause[0];
        clause.retain(|&literal| literal == asserting || !self.follows(theory, !literal, 0));
        glue
    }

    /// Whether the true `literal` follows from other literals that are covered.
    fn follows(&mut self, theory: &mut impl Theory, literal: Lit, depth: usize) -> bool {
        let Some(reason) = self.reason(theory, literal) else { return false };
        (0..self.clauses.literals(reason).len()).all(|place| {
            let other = self.clauses.literals(reason)[place];
            let (mark, level) = (self.analysis.marks[other.var().index()], self.trail.level_of(other));
            if other == literal || level == 0 || mark == Mark::Covered {
                return true;
            }
            if mark == Mark::Uncovered || !self.analysis.levels[level] || depth == MINIMIZE_DEPTH {
                return false;
            }
            let covered = self.follows(theory, !other, depth + 1);
            self.analysis.mark(other.var(), if covered { Mark::Covered } else { Mark::Uncovered });
            covered
        })
    }

    /// The clause that made `literal` true.
    #[inline]
    fn reason(&mut self, theory: &mut impl Theory, literal: Lit) -> Option<ClauseId> {
        match self.trail.statuses[literal.var().index()].reason {
            Reason::None => None,
            Reason::Clause(id) => Some(id),
            Reason::Theory => {
                let source = self.trail.statuses[literal.var().index()].source;
                let id = self.explanation(|premises| {
                    theory.explain(literal, source, premises);
                    premises.push(!literal);
                });
                self.trail.statuses[literal.var().index()].reason = Reason::Clause(id);
                Some(id)
            }
        }
    }

    /// Stores the clause that forbids the literals that `write` gives. A short one that is false is kept: it
    /// propagates in directions that the theory does not.
    pub(super) fn explanation(&mut self, write: impl FnOnce(&mut Vec<Lit>)) -> ClauseId {
        let (literals, trail) = (&mut self.analysis.explanation, &self.trail);
        literals.clear();
        write(literals);
        literals.retain(|&literal| trail.level_of(literal) > 0);
        literals.iter_mut().for_each(|literal| *literal = !*literal);
        if literals.len() <= LONGEST_LEMMA && literals.last().is_some_and(|&literal| trail.is_false(literal)) {
            literals.sort_unstable_by_key(|&literal| Reverse((trail.level_of(literal), literal)));
            literals.dedup();
            if literals.len() >= 2 {
                return self.clauses.add(
                    literals,
                    Kind::Learned { glue: literals.len() as u32 },
                    self.counts.conflicts as u32,
                );
            }
        }
        self.clauses.add(literals, Kind::Explanation, 0)
    }

    /// Finds the earlier assumptions that make the one numbered `failed` false.
    pub(super) fn find_core(&mut self, theory: &mut impl Theory, failed: usize) {
        let assumption = self.assumptions[failed];
        self.core.push(failed);
        if self.trail.level_of(assumption) == 0 {
            return;
        }
        self.analysis.marks.resize(self.variable_count(), Mark::None);
        self.analysis.mark(assumption.var(), Mark::Covered);
        let mut next = 0;
        while let Some(&var) = self.analysis.marked.get(next) {
            next += 1;
            let literal = var.is(self.trail.is_true(var.is(true)));
            let Some(reason) = self.reason(theory, literal) else {
                self.core.push(self.trail.level_of(literal) - 1);
                continue;
            };
            for &other in self.clauses.literals(reason) {
                if self.trail.level_of(other) > 0 && self.analysis.marks[other.var().index()] == Mark::None {
                    self.analysis.mark(other.var(), Mark::Covered);
                }
            }
        }
        self.analysis.clear();
        self.core.sort_unstable();
    }
}
