//! The shortest way that can be found to say that a sum lies in a set.

use super::values::{Run, Values};
use crate::num::Int;
use crate::projection::Range;
use crate::term::{Formula, Linear, Store};

/// What a congruence adds to the size of a formula: a literal and a `mod` term.
const CONGRUENCE_SIZE: usize = 2;

/// A set that takes no more literals than this is not searched for a period: two classes would take as many.
const SHORT: usize = 6;

/// Periods are looked for among this many successive runs.
const LONGEST_PERIOD: usize = 12;

/// A period of more residue classes than this would cost more to try than it is likely to save.
const MOST_CLASSES: usize = 64;

impl Values {
    /// The formula that says that `sum` is a member.
    pub fn formula(&self, store: &mut Store, sum: &Linear) -> Formula {
        if let Some(formula) = self.as_window(store, sum) {
            return formula;
        }
        let classes: Vec<_> = self.classes().iter().map(|class| class.plain_formula(store, sum)).collect();
        store.or(classes)
    }

    /// About the size of its formula.
    pub fn size(&self) -> usize {
        self.size_as_ranges().min(self.count())
    }

    /// Progressions that are together the set: few, if it is a few that interleave.
    pub fn pieces(&self) -> Vec<Self> {
        self.classes().iter().flat_map(Self::progressions).collect()
    }

    fn plain_formula(&self, store: &mut Store, sum: &Linear) -> Formula {
        // Two neighbours are as short as an interval, which is one cube instead of two.
        let is_pair = self.count() == 2 && self.is_interval();
        if self.count() <= self.size_as_ranges() && !is_pair {
            let points: Vec<_> = self.members().map(|member| store.is_zero(sum.clone() - member)).collect();
            return store.or(points);
        }
        let mut cases = Vec::new();
        for range in self.ranges() {
            let mut literals = Vec::new();
            range.write(store, sum, &mut literals);
            cases.push(store.and(literals));
        }
        let parts = [store.or(cases), store.divides(self.stride(), sum.clone() - self.residue().clone())];
        store.and(parts)
    }

    /// The runs, joined across each gap of one member: a hole is one literal, and two more ends are two.
    fn ranges(&self) -> Vec<Range> {
        let mut ranges: Vec<Range> = Vec::new();
        for Run { first, last } in self.runs().iter().cloned() {
            let hole = first.as_ref().map(|first| first - self.stride());
            match ranges.last_mut() {
                Some(range) if range.upper.as_ref().map(|upper| upper + self.stride()) == hole => {
                    range.holes.extend(hole);
                    range.upper = last;
                }
                _ => ranges.push(Range { lower: first, upper: last, holes: Vec::new() }),
            }
        }
        ranges
    }

    fn size_as_ranges(&self) -> usize {
        let class = if *self.stride() > Int::ONE { CONGRUENCE_SIZE } else { 0 };
        class + self.ranges().iter().map(|range| range.parts().count()).sum::<usize>()
    }

    /// The set, split by the remainder modulo a period if that makes it shorter.
    fn classes(&self) -> Vec<Self> {
        let (mut best, mut least) = (vec![self.clone()], self.size());
        if least <= SHORT {
            return best;
        }
        let middle = &self.runs()[self.runs().len() / 3..];
        let starts: Vec<_> = middle.iter().filter_map(|run| run.first.as_ref()).take(LONGEST_PERIOD).collect();
        for period in starts.iter().skip(1).map(|&start| start - starts[0]) {
            if period.div_euclid(self.stride()).to_count() > MOST_CLASSES {
                break;
            }
            let residues = Self::new(self.stride().clone(), self.residue(), [Run::between(Int::ZERO, &period - 1)]);
            let classes = residues.members().map(|residue| self.meet(&Self::class(&residue, &period)));
            let classes: Vec<_> = classes.filter(|class| !class.is_empty()).collect();
            let size = classes.iter().map(Self::size).sum();
            if size < least {
                (best, least) = (classes, size);
            }
        }
        best
    }

    /// A bound on a remainder, if the runs are equally long and equally spaced.
    fn as_window(&self, store: &mut Store, sum: &Linear) -> Option<Formula> {
        let ([first, second, ..], start, end) = (self.runs(), self.least()?, self.greatest()?) else { return None };
        let (period, width) = (second.first.as_ref()? - start, first.width()?);
        let follows = |pair: &[Run]| pair[0].first.as_ref().map(|first| first + &period) == pair[1].first;
        let is_regular =
            self.runs().windows(2).all(follows) && self.runs().iter().all(|run| run.width().as_ref() == Some(&width));
        if !is_regular || self.size() <= SHORT {
            return None;
        }
        let remainder = store.modulo(sum.clone() - start.clone(), &period);
        let mut literals = vec![store.at_most(&remainder, &width.into())];
        literals.push(store.divides(self.stride(), sum.clone() - start.clone()));
        Range::between(start.clone(), end.clone()).write(store, sum, &mut literals);
        Some(store.and(literals))
    }
}
