//! Sets of integers, as runs within one residue class.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use crate::num::Int;
use crate::projection::Range;

/// No set gets more runs than this. Its formula would be of no use to a host, and one operation must stay short
/// enough to go without polling.
pub const MOST_RUNS: usize = 1 << 14;

/// The members of a residue class from `first` to `last`. `None` is no end.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Run {
    pub first: Option<Int>,
    pub last: Option<Int>,
}

impl Run {
    pub fn between(first: Int, last: Int) -> Self {
        Self { first: Some(first), last: Some(last) }
    }

    pub fn point(value: Int) -> Self {
        Self { first: Some(value.clone()), last: Some(value) }
    }

    /// Its only member, if it has just one.
    pub fn value(&self) -> Option<&Int> {
        self.first.as_ref().filter(|_| self.first == self.last)
    }

    /// The distance between its ends, if it has both.
    pub fn width(&self) -> Option<Int> {
        Some(self.last.as_ref()? - self.first.as_ref()?)
    }

    fn is_empty(&self) -> bool {
        matches!((&self.first, &self.last), (Some(first), Some(last)) if first > last)
    }
}

/// Compares two upper ends, of which `None` is the greatest.
fn compare_lasts(a: &Option<Int>, b: &Option<Int>) -> Ordering {
    a.is_none().cmp(&b.is_none()).then_with(|| a.cmp(b))
}

type Runs = SmallVec<[Run; 1]>;

/// A set of integers. Equal sets are equal as values of this type.
///
/// Invariants: `stride` is the gcd of the differences between members, so it is 0 if there are fewer than two.
/// `residue` is what they all leave modulo `stride`, or the one member. The runs are in order, their ends are
/// members, and a number of the class is missing between each two.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Values {
    stride: Int,
    residue: Int,
    runs: Runs,
}

impl Values {
    pub fn point(value: Int) -> Self {
        Self { stride: Int::ZERO, runs: smallvec![Run::point(value.clone())], residue: value }
    }

    /// The numbers that leave `residue` modulo a positive `modulus`.
    pub fn class(residue: &Int, modulus: &Int) -> Self {
        Self::new(modulus.clone(), residue, [Run { first: None, last: None }])
    }

    /// The members of a class within `runs`, which are in order of their lower ends. `stride` is positive.
    pub fn new(stride: Int, residue: &Int, runs: impl IntoIterator<Item = Run>) -> Self {
        let mut merged = Runs::new();
        for mut run in runs {
            if !stride.is_one() {
                run.first.iter_mut().for_each(|first| *first += (residue - &*first).rem_euclid(&stride));
                run.last.iter_mut().for_each(|last| *last -= (&*last - residue).rem_euclid(&stride));
            }
            let reaches = |before: &Run| before.last.as_ref().is_none_or(|last| run.first <= Some(last + &stride));
            match merged.last_mut() {
                _ if run.is_empty() => {}
                Some(before) if reaches(before) => {
                    if compare_lasts(&before.last, &run.last).is_lt() {
                        before.last = run.last;
                    }
                }
                _ => merged.push(run),
            }
        }
        let Some(start) = merged.first() else { return Self::default() };
        // Isolated points may lie in a coarser class.
        if let Some(start) = start.value().filter(|_| merged.iter().all(|run| run.value().is_some())).cloned() {
            let coarser = merged.iter().filter_map(Run::value).fold(Int::ZERO, |gcd, at| gcd.gcd(&(at - &start)));
            if coarser.is_zero() {
                return Self::point(start);
            } else if coarser != stride {
                return Self::new(coarser, &start, merged);
            }
        }
        Self { residue: residue.rem_euclid(&stride), stride, runs: merged }
    }

    pub fn of_range(range: Range) -> Self {
        let firsts = [range.lower].into_iter().chain(range.holes.iter().map(|hole| Some(hole + 1)));
        let lasts = range.holes.iter().map(|hole| Some(hole - 1)).chain([range.upper]);
        Self::new(Int::ONE, &Int::ZERO, firsts.zip(lasts).map(|(first, last)| Run { first, last }))
    }

    pub fn stride(&self) -> &Int {
        &self.stride
    }

    pub fn residue(&self) -> &Int {
        &self.residue
    }

    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Whether it is a whole residue class.
    pub fn is_class(&self) -> bool {
        self.runs[..] == [Run { first: None, last: None }]
    }

    pub fn is_everything(&self) -> bool {
        self.stride.is_one() && self.is_class()
    }

    /// Whether it is all the integers between two ends.
    pub fn is_interval(&self) -> bool {
        self.runs.len() == 1 && self.stride <= Int::ONE
    }

    /// Its only member, if it has just one.
    pub fn value(&self) -> Option<&Int> {
        (self.stride.is_zero() && !self.is_empty()).then_some(&self.residue)
    }

    pub fn least(&self) -> Option<&Int> {
        self.runs.first()?.first.as_ref()
    }

    pub fn greatest(&self) -> Option<&Int> {
        self.runs.last()?.last.as_ref()
    }

    /// The smallest interval around it.
    pub fn hull(&self) -> Range {
        Range { lower: self.least().cloned(), upper: self.greatest().cloned(), holes: Vec::new() }
    }

    /// The distance from one member of a run to the next.
    fn step(&self) -> &Int {
        if self.stride.is_zero() { &Int::ONE } else { &self.stride }
    }

    /// The number of members, or `usize::MAX` if there are more.
    pub fn count(&self) -> usize {
        let count = |run: &Run| run.width().map_or(usize::MAX, |width| (width.div_euclid(self.step()) + 1).to_count());
        self.runs.iter().map(count).fold(0, usize::saturating_add)
    }

    /// The members of a finite set, in order.
    pub fn members(&self) -> impl Iterator<Item = Int> {
        self.runs.iter().flat_map(|run| {
            std::iter::successors(run.first.clone(), |at| (run.last.as_ref() > Some(at)).then(|| at + self.step()))
        })
    }

    /// Each run, as a set.
    pub fn progressions(&self) -> impl Iterator<Item = Self> {
        self.runs.iter().map(|run| Self::new(self.step().clone(), &self.residue, [run.clone()]))
    }

    pub fn contains(&self, value: &Int) -> bool {
        let place = self.runs.partition_point(|run| run.last.as_ref().is_some_and(|last| last < value));
        self.runs.get(place).is_some_and(|run| run.first.as_ref() <= Some(value))
            && self.step().divides(&(value - &self.residue))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        if let Some(value) = self.value() {
            return other.contains(value);
        }
        let is_within = other.least() <= self.least()
            && other.greatest().is_none_or(|greatest| self.greatest().is_some_and(|own| own <= greatest));
        is_within && (other.is_interval() || self.meet(other) == *self)
    }

    pub fn meet(&self, other: &Self) -> Self {
        for (one, set) in [(self, other), (other, self)] {
            if one.stride.is_zero() {
                return if set.contains(&one.residue) { one.clone() } else { Self::default() };
            }
        }
        let Some((residue, stride)) =
            Int::chinese_remainder((&self.residue, &self.stride), (&other.residue, &other.stride))
        else {
            return Self::default();
        };
        let (mut left, mut right) = (&self.runs[..], &other.runs[..]);
        let overlaps = std::iter::from_fn(|| {
            let (a, b) = (left.first()?, right.first()?);
            let earlier = if compare_lasts(&a.last, &b.last).is_le() { &mut left } else { &mut right };
            let last = earlier[0].last.clone();
            *earlier = &earlier[1..];
            Some(Run { first: a.first.clone().max(b.first.clone()), last })
        });
        Self::new(stride, &residue, overlaps)
    }

    /// The union of `sets`, unless it needs more than `most_runs` on the way: one with a coarser stride than the
    /// union falls apart into its members.
    pub fn union(sets: &[&Self], most_runs: usize) -> Option<Self> {
        let sets = || sets.iter().copied().filter(|set| !set.is_empty());
        let Some(first) = sets().next() else { return Some(Self::default()) };
        let stride = sets().fold(Int::ZERO, |gcd, set| gcd.gcd(&set.stride).gcd(&(&set.residue - &first.residue)));
        if stride.is_zero() {
            return Some(first.clone());
        }
        let needs = |set: &Self| if set.stride == stride { set.runs.len() } else { set.count() };
        if sets().map(needs).fold(0, usize::saturating_add) > most_runs {
            return None;
        }
        let mut runs = SmallVec::<[Run; 4]>::new();
        for set in sets() {
            if set.stride == stride {
                runs.extend(set.runs.iter().cloned());
            } else {
                runs.extend(set.members().map(Run::point));
            }
        }
        runs.sort_by(|a, b| a.first.cmp(&b.first));
        Some(Self::new(stride, &first.residue, runs))
    }

    /// The numbers `factor * v + offset` for its members `v`. The factor is not 0.
    pub fn image(&self, factor: &Int, offset: &Int) -> Self {
        self.mapped(factor.is_negative(), &self.stride * factor.abs(), |value| value * factor + offset)
    }

    /// The numbers `v` for which `factor * v + offset` is a member. The factor is not 0.
    pub fn preimage(&self, factor: &Int, offset: &Int) -> Self {
        let divide = |set: &Self| {
            let stride = set.stride.div_euclid(&factor.abs());
            set.mapped(factor.is_negative(), stride, |value| (value - offset).div_euclid(factor))
        };
        if factor.is_unit() { divide(self) } else { divide(&self.meet(&Self::class(offset, &factor.abs()))) }
    }

    /// The set after an affine `map`, which turns its stride into `stride`.
    fn mapped(&self, reverses: bool, stride: Int, map: impl Fn(&Int) -> Int) -> Self {
        if self.is_empty() {
            return Self::default();
        }
        let ends = |run: &Run| Run { first: run.first.as_ref().map(&map), last: run.last.as_ref().map(&map) };
        let mut runs: Runs = self.runs.iter().map(ends).collect();
        if reverses {
            runs.reverse();
            runs.iter_mut().for_each(|run| std::mem::swap(&mut run.first, &mut run.last));
        }
        let residue = map(&self.residue);
        Self { residue: if stride.is_zero() { residue } else { residue.rem_euclid(&stride) }, stride, runs }
    }
}
