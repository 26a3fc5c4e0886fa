//! Arithmetic atoms as bounds in the simplex, and the atoms that those bounds imply.
//!
//! For an integer, `not (x <= k)` is `x >= k + 1`. For a real it is `x >= k + delta`, and `x < k` is the atom
//! `x <= k - delta`. A disequality is no bound: it moves a bound that touches it, and otherwise waits for the
//! assignment to be complete.

use super::{ARITHMETIC, TheorySolver};
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::{self, Lit, Trail};
use crate::simplex::{Number, Reason, Side, Simplex, Var};
use crate::smt::affine::{Affine, Summands};
use crate::smt::grounds::Grounds;
use crate::smt::table::{Scoped, Table};
use crate::smt::tuning::HOT_EQUALITY_USES;

/// How an atom compares its variable with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Equals,
    AtMost,
}

/// `var = value` or `var <= value`
#[derive(Clone, Debug)]
pub struct Atom {
    pub var: Var,
    pub relation: Relation,
    pub value: Number,
}

/// An atom in the list of its variable.
struct Rung {
    value: Number,
    relation: Relation,
    literal: Lit,
}

/// The lengths of the stacks at a `push`.
struct Level {
    grounds: usize,
    disequalities: usize,
    implied: usize,
}

/// Linear arithmetic over the rationals. Integrality only rounds its bounds.
#[derive(Default)]
pub struct Arithmetic {
    pub simplex: Simplex,
    /// By Boolean variable.
    atoms: Vec<Option<Atom>>,
    /// By simplex variable, its atoms in order of value and relation.
    ladders: Vec<Vec<Rung>>,
    sums: Table<Summands, Var>,
    grounds: Grounds,
    /// By Boolean variable, why it is implied, if it is so by this theory.
    causes: Vec<Option<Reason>>,
    /// By Boolean variable, in how many conflicts it has been a true equality.
    uses: Vec<u8>,
    /// The equalities that have reached [`HOT_EQUALITY_USES`], and wait for atoms for their halves.
    pub hot: Vec<sat::Var>,
    /// The Boolean variables that have a cause.
    implied: Vec<sat::Var>,
    /// The equalities that are false.
    disequalities: Vec<sat::Var>,
    levels: Vec<Level>,
    /// The number of simplex variables at each open scope.
    scopes: Vec<usize>,
}

impl Arithmetic {
    pub fn add_unknown(&mut self, is_integer: bool) -> Var {
        self.ladders.push(Vec::new());
        self.simplex.add_unknown(is_integer)
    }

    /// The variable for a primitive sum of unknowns, and whether it is new.
    pub fn variable(&mut self, sum: Summands) -> (Var, bool) {
        if let [(unknown, _)] = sum[..] {
            return (unknown, false);
        }
        if let Some(&var) = self.sums.get(&sum) {
            return (var, false);
        }
        let var = self.simplex.add_row(sum.iter().cloned());
        self.ladders.push(Vec::new());
        self.sums.insert(sum, var);
        (var, true)
    }

    /// The variable for a primitive sum of two or more unknowns, if it has one.
    pub fn find_sum(&self, sum: &Summands) -> Option<Var> {
        self.sums.get(sum).copied()
    }

    /// What `var` stands for, as a sum of unknowns.
    pub fn sum(&self, var: Var) -> Affine {
        Affine::of(&self.simplex, var)
    }

    fn place(&self, atom: &Atom) -> std::result::Result<usize, usize> {
        let ladder = &self.ladders[atom.var.index()];
        ladder.binary_search_by(|rung| (&rung.value, rung.relation).cmp(&(&atom.value, atom.relation)))
    }

    /// The literal that stands for `atom`, if there is one.
    pub fn find(&self, atom: &Atom) -> Option<Lit> {
        self.place(atom).ok().map(|place| self.ladders[atom.var.index()][place].literal)
    }

    /// Makes the newest Boolean variable stand for a new atom. Returns a measure of the work.
    pub fn define(&mut self, var: sat::Var, atom: Atom) -> usize {
        let place = self.place(&atom).expect_err("the atom is new");
        let ladder = &mut self.ladders[atom.var.index()];
        ladder.insert(place, Rung { value: atom.value.clone(), relation: atom.relation, literal: var.is(true) });
        self.atoms.resize(var.index(), None);
        self.atoms.push(Some(atom));
        self.causes.resize(self.atoms.len(), None);
        self.uses.resize(self.atoms.len(), 0);
        (ladder.len() - place) / 256
    }

    #[inline]
    pub fn atom(&self, var: sat::Var) -> Option<&Atom> {
        self.atoms.get(var.index())?.as_ref()
    }

    /// Forgets the atoms of the Boolean variables from `count` on.
    pub fn truncate(&mut self, count: usize) {
        self.uses.truncate(count);
        self.hot.retain(|var| var.index() < count);
        let dropped = self.atoms.drain(count.min(self.atoms.len())..).flatten();
        let mut touched: Vec<Var> = dropped.map(|atom| atom.var).collect();
        touched.sort_unstable();
        touched.dedup();
        touched.into_iter().for_each(|var| self.ladders[var.index()].retain(|rung| rung.literal.var().index() < count));
    }

    /// Whether the atom of `var` holds of the present values, if it has one.
    #[inline]
    pub fn holds(&self, var: sat::Var) -> Option<bool> {
        let atom = self.atom(var)?;
        let comparison = self.simplex.compare(atom.var, &atom.value);
        Some(if atom.relation == Relation::Equals { comparison.is_eq() } else { comparison.is_le() })
    }

    /// The equalities that are false.
    pub fn disequalities(&self) -> &[sat::Var] {
        &self.disequalities
    }

    /// The next value beyond `value` that a bound of `var` on `side` permits: a step of 1, or of delta for a real.
    #[inline]
    pub fn inward(&self, var: Var, value: &Number, side: Side) -> Number {
        let step = if self.simplex.is_integer(var) { Number::ONE } else { Number::DELTA };
        if side == Side::Lower { value + &step } else { value - &step }
    }

    /// By side, the reasons for the bounds of a true `equality`: the inequality that says just that, if it is true.
    #[inline]
    fn reasons_of_equality(&self, equality: Lit, trail: &Trail) -> [Reason; 2] {
        if self.uses[equality.var().index()] < HOT_EQUALITY_USES {
            return [Grounds::of(equality); 2];
        }
        let halves = self.halves(equality.var());
        let reason = |side: Side| {
            let half = self.find(&halves[side as usize]).map(|half| half.negated_if(side == Side::Lower));
            Grounds::of(half.filter(|&half| trail.is_true(half)).unwrap_or(equality))
        };
        [reason(Side::Lower), reason(Side::Upper)]
    }

    /// For the atom `x = k` of `equality`: the atoms `x < k` and `x <= k`.
    pub fn halves(&self, equality: sat::Var) -> [Atom; 2] {
        let Atom { var, value, .. } = self.atom(equality).expect("it is an equality");
        [self.inward(*var, value, Side::Upper), value.clone()].map(|value| Atom {
            var: *var,
            relation: Relation::AtMost,
            value,
        })
    }

    /// Counts the true equalities among the `literals` of a conflict.
    fn count_uses(&mut self, literals: &[Lit]) {
        for literal in literals.iter().filter(|literal| literal.is_positive()) {
            if self.atom(literal.var()).is_some_and(|atom| atom.relation == Relation::Equals) {
                let uses = &mut self.uses[literal.var().index()];
                *uses = uses.saturating_add(1);
                self.hot.extend((*uses == HOT_EQUALITY_USES).then_some(literal.var()));
            }
        }
    }

    /// Asserts a bound, moved past the disequalities that it touches, and implies the atoms that it decides.
    fn tighten(&mut self, var: Var, side: Side, mut value: Number, mut reason: Reason, trail: &mut Trail) -> bool {
        loop {
            let old = self.simplex.bound(var, side).map(|bound| bound.value.clone());
            if !self.simplex.tighten(var, side, value.clone(), reason) || self.simplex.is_crossed() {
                return !self.simplex.is_crossed();
            }
            let Some(equality) = self.climb(var, side, &value, old.as_ref(), reason, trail) else { return true };
            if !trail.is_false(equality) {
                if self.simplex.is_fixed(var) && trail.is_open(equality.var()) {
                    let ends = [Side::Lower, Side::Upper].map(|side| self.simplex.bound(var, side));
                    let cause = self.grounds.join(ends.into_iter().flatten().map(|bound| bound.reason));
                    self.imply(equality, cause, trail);
                }
                return true;
            }
            (value, reason) = (self.inward(var, &value, side), self.grounds.join([reason, Grounds::of(!equality)]));
        }
    }

    /// Implies the atoms between the `old` bound of `var` and the `new`. Returns the equality at the new, if any.
    fn climb(
        &mut self,
        var: Var,
        side: Side,
        new: &Number,
        old: Option<&Number>,
        reason: Reason,
        trail: &mut Trail,
    ) -> Option<Lit> {
        let ladder = &self.ladders[var.index()];
        let start = ladder.partition_point(|rung| rung.value < *new);
        let touched = ladder.get(start).filter(|rung| rung.relation == Relation::Equals && rung.value == *new);
        let mut imply = |literal: Lit| {
            if trail.is_open(literal.var()) {
                trail.imply(literal, ARITHMETIC);
                self.causes[literal.var().index()] = Some(reason);
                self.implied.push(literal.var());
            }
        };
        if side == Side::Lower {
            let below = ladder[..start].iter().rev().take_while(|rung| old.is_none_or(|old| rung.value >= *old));
            below.for_each(|rung| imply(!rung.literal));
        } else {
            let above = ladder[start + usize::from(touched.is_some())..].iter();
            let above = above.take_while(|rung| old.is_none_or(|old| rung.value <= *old));
            above.for_each(|rung| imply(rung.literal.negated_if(rung.relation == Relation::Equals)));
        }
        touched.map(|rung| rung.literal)
    }

    fn imply(&mut self, literal: Lit, cause: Reason, trail: &mut Trail) {
        trail.imply(literal, ARITHMETIC);
        self.causes[literal.var().index()] = Some(cause);
        self.implied.push(literal.var());
    }

    /// Appends the literals behind the reasons of some bounds.
    pub fn literals(&mut self, reasons: &[Reason], literals: &mut Vec<Lit>) {
        self.grounds.expand(reasons, |code| literals.push(Lit::from_code(code)));
    }
}

impl TheorySolver for Arithmetic {
    #[inline]
    fn push(&mut self) {
        self.simplex.push();
        let (disequalities, implied) = (self.disequalities.len(), self.implied.len());
        self.levels.push(Level { grounds: self.grounds.size(), disequalities, implied });
    }

    #[inline]
    fn pop(&mut self, count: usize) {
        (0..count).for_each(|_| self.simplex.pop());
        let Some(level) = self.levels.drain(self.levels.len() - count..).next() else { return };
        self.grounds.truncate(level.grounds);
        self.disequalities.truncate(level.disequalities);
        self.implied.drain(level.implied..).for_each(|var| self.causes[var.index()] = None);
    }

    #[inline]
    fn assert(&mut self, literal: Lit, trail: &mut Trail, _: &Budget) -> Result<bool> {
        // What the bounds imply adds nothing to them.
        let Some(atom) = self.atom(literal.var()).filter(|_| self.causes[literal.var().index()].is_none()) else {
            return Ok(true);
        };
        let (Atom { var, relation, value }, reason) = (atom.clone(), Grounds::of(literal));
        Ok(match (relation, literal.is_positive()) {
            (Relation::AtMost, true) => self.tighten(var, Side::Upper, value, reason, trail),
            (Relation::AtMost, false) => {
                self.tighten(var, Side::Lower, self.inward(var, &value, Side::Lower), reason, trail)
            }
            (Relation::Equals, true) => {
                let [lower, upper] = self.reasons_of_equality(literal, trail);
                self.tighten(var, Side::Lower, value.clone(), lower, trail)
                    && self.tighten(var, Side::Upper, value, upper, trail)
            }
            (Relation::Equals, false) => {
                self.disequalities.push(literal.var());
                [Side::Lower, Side::Upper].into_iter().all(|side| match self.simplex.bound(var, side) {
                    Some(bound) if bound.value == value => {
                        let reason = self.grounds.join([bound.reason, reason]);
                        self.tighten(var, side, self.inward(var, &value, side), reason, trail)
                    }
                    _ => true,
                })
            }
        })
    }

    /// Whether the bounds have a rational solution.
    #[inline]
    fn check(&mut self, _: &mut Trail, budget: &Budget) -> Result<bool> {
        self.simplex.check(budget)
    }

    fn explain_conflict(&mut self, literals: &mut Vec<Lit>) {
        self.grounds.expand(self.simplex.conflict(), |code| literals.push(Lit::from_code(code)));
        self.count_uses(literals);
    }

    fn explain(&mut self, literal: Lit, premises: &mut Vec<Lit>) {
        let cause = self.causes[literal.var().index()].expect("this theory implied the literal");
        self.literals(&[cause], premises);
    }
}

impl Scoped for Arithmetic {
    fn open_scope(&mut self) {
        self.sums.open_scope();
        self.scopes.push(self.simplex.variable_count());
    }

    fn close_scope(&mut self) {
        let count = self.scopes.pop().expect("a scope is open");
        self.sums.close_scope();
        self.simplex.truncate(count);
        self.ladders.truncate(count);
    }
}
