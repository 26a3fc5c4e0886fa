//! A range for each simplex variable, with changes that can be undone.

use smallvec::SmallVec;

use super::range::Range;
use crate::num::Int;
use crate::sat::Lit;
use crate::simplex::{Side, Simplex, Var};
use crate::smt::affine::Affine;
use crate::smt::theory::{Arithmetic, Atom, Relation};

/// What is known of the values of unknowns and sums. The range of a sum need not reflect those of its unknowns.
#[derive(Default)]
pub struct Ranges {
    /// By variable.
    ranges: Vec<Range>,
    /// By unknown, the sums that mention it, oldest first.
    uses: Vec<SmallVec<[Var; 4]>>,
    /// The ranges that were replaced, oldest first.
    trail: Vec<(Var, Range)>,
}

impl Ranges {
    /// Takes in the variables that are new in `simplex`.
    pub fn extend(&mut self, simplex: &Simplex) {
        for var in (self.ranges.len()..simplex.variable_count()).map(Var::from_index) {
            self.ranges.push(if simplex.is_integer(var) { Range::INTEGERS } else { Range::REALS });
            self.uses.push(SmallVec::new());
            simplex.definition(var).iter().for_each(|(unknown, _)| self.uses[unknown.index()].push(var));
        }
    }

    /// Forgets the variables from `count` on, which `simplex` still has and the trail does not.
    pub fn truncate(&mut self, simplex: &Simplex, count: usize) {
        for var in (count..self.ranges.len()).map(Var::from_index) {
            simplex.definition(var).iter().for_each(|(unknown, _)| _ = self.uses[unknown.index()].pop());
        }
        self.ranges.truncate(count);
        self.uses.truncate(count);
    }

    pub fn get(&self, var: Var) -> &Range {
        &self.ranges[var.index()]
    }

    pub fn uses(&self, unknown: Var) -> &[Var] {
        &self.uses[unknown.index()]
    }

    pub fn set(&mut self, var: Var, range: Range) {
        self.trail.push((var, std::mem::replace(&mut self.ranges[var.index()], range)));
    }

    /// A state for [`Ranges::undo`] to return to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(var, range)| self.ranges[var.index()] = range);
    }

    /// The variable that a true `literal` restricts, with a range for it. A disequality can only move an end.
    pub fn restriction(&self, arithmetic: &Arithmetic, literal: Lit) -> Option<(Var, Range)> {
        let Atom { var, relation, value } = arithmetic.atom(literal.var())?;
        let beyond = |side| Range::bounded(side, arithmetic.inward(*var, value, side));
        let is_end = |side| self.get(*var).end(side) == Some(value);
        let range = match (relation, literal.is_positive()) {
            (Relation::Equals, true) => Range::exactly(value),
            (Relation::AtMost, true) => Range::bounded(Side::Upper, value.clone()),
            (Relation::Equals, false) if is_end(Side::Upper) => beyond(Side::Upper),
            (Relation::Equals, false) if !is_end(Side::Lower) => return None,
            (_, false) => beyond(Side::Lower),
        };
        Some((*var, range))
    }

    /// The range of a sum of unknowns and a constant, by interval arithmetic.
    fn add_up(&self, summands: &[(Var, Int)], constant: &Int) -> Range {
        let mut total = Range::point(constant.clone());
        summands.iter().for_each(|(var, factor)| total = total.plus_times(factor, self.get(*var)));
        total
    }

    /// The range of `sum`, from its unknowns and from the variable that stands for it. `None` if those disagree.
    pub fn evaluate(&self, arithmetic: &Arithmetic, mut sum: Affine) -> Option<Range> {
        let range = self.add_up(&sum.summands, &sum.constant);
        if sum.summands.len() < 2 {
            return Some(range);
        }
        let factor = sum.make_primitive();
        match arithmetic.find_sum(&sum.summands).map(|var| self.get(var)).filter(|own| !own.is_trivial()) {
            Some(own) => range.meet(&Range::point(sum.constant).plus_times(&factor, own)),
            None => Some(range),
        }
    }
}
