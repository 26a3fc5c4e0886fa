//! The truth of each predicate at each known point, and the cubes that tell the sides apart on those points.

use rustc_hash::{FxHashMap, FxHashSet};

use super::side::{Side, other};
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Node, Relation, Store, Sum};

/// A set of the points of one side, by their places.
#[derive(Clone, Default)]
pub struct Points(Vec<u64>);

impl Points {
    pub fn insert(&mut self, place: usize) {
        self.0.resize(self.0.len().max(place / 64 + 1), 0);
        self.0[place / 64] |= 1 << (place % 64);
    }

    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    pub fn contains(&self, place: usize) -> bool {
        self.word(place / 64) >> (place % 64) & 1 == 1
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn places(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..64 * self.0.len()).filter(|&place| self.contains(place))
    }

    /// The words of its members that are in `set` or, unless `inside`, that are not.
    fn select(&self, set: &Self, inside: bool) -> impl Iterator<Item = u64> {
        let flip = if inside { 0 } else { u64::MAX };
        self.0.iter().enumerate().map(move |(index, word)| word & (set.word(index) ^ flip))
    }

    fn count_where(&self, set: &Self, inside: bool) -> usize {
        self.select(set, inside).map(|word| word.count_ones() as usize).sum()
    }

    pub fn keep_where(&mut self, set: &Self, inside: bool) {
        self.0 = self.select(set, inside).collect();
    }
}

struct Predicate {
    formula: Formula,
    /// What it adds to the size of a cube.
    cost: usize,
    /// It decides between predicates that do equally well on the points.
    rank: Origin,
    /// For each side, the points at which it holds, among the first `known`.
    holds: [Points; 2],
    known: [usize; 2],
}

/// The kinds of predicates, from the likeliest to fit the known points by chance to the least likely.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// A subformula of a side, which counts as one literal.
    Subformula,
    /// An equation of numbers, from anywhere.
    Equation,
    /// A new comparison that [`is_weighted`], which counts as two literals.
    Weighted,
    /// An atom of a projection or a cover.
    Projection,
    /// An atom of a side.
    Input,
    /// A half-space between a whole region of one side and a whole region of the other.
    Separator,
    /// A bound on one term, from a projection.
    Bound,
    /// A Boolean symbol.
    Proposition,
}

/// Whether `atom` has a coefficient other than 1 and -1. In an unrolling that is often the number of steps, and a model
/// checker that is given `x + 2y >= 0`, then `x + 3y >= 0`, never ends.
pub fn is_weighted(store: &Store, atom: Formula) -> bool {
    store.node(atom).any_sum().is_some_and(|sum| store.monomials(sum).iter().any(|monomial| !monomial.1.is_unit()))
}

/// A conjunction that holds at some open points of one side, and at none of the other.
pub struct Cube {
    pub literals: Vec<Formula>,
    pub cost: usize,
    pub covered: Points,
}

/// The outcome of the search for a cube.
pub enum Found {
    Cube(Cube),
    /// An open point of the other side that agrees with the seed on every predicate.
    Twin(usize),
}

#[derive(Default)]
pub struct Table {
    predicates: Vec<Predicate>,
    formulas: FxHashSet<Formula>,
    bounds: FxHashMap<Sum, usize>,
}

impl Table {
    pub fn len(&self) -> usize {
        self.predicates.len()
    }

    /// How many predicates compare `sum` with a number.
    pub fn bounds_on(&self, sum: Sum) -> usize {
        self.bounds.get(&sum).copied().unwrap_or(0)
    }

    /// Adds `formula`, which has only shared symbols, unless it is there.
    pub fn add(&mut self, store: &Store, formula: Formula, origin: Origin) {
        let formula = formula.positive();
        if formula.is_constant() || !self.formulas.insert(formula) {
            return;
        }
        let is_new = matches!(origin, Origin::Projection | Origin::Separator);
        let origin = if is_new && is_weighted(store, formula) { Origin::Weighted } else { origin };
        let cost = match origin {
            Origin::Subformula => 1,
            _ => store.size(formula).max(1) + usize::from(origin == Origin::Weighted),
        };
        let node = store.node(formula);
        node.any_sum().into_iter().for_each(|sum| *self.bounds.entry(sum).or_default() += 1);
        let rank = match (node, origin) {
            (Node::Bool(_), _) => Origin::Proposition,
            (Node::Equals(..) | Node::Real(_, Relation::Equal, _), _) => Origin::Equation,
            (_, Origin::Projection) if node.any_sum().is_some_and(|sum| store.monomials(sum).len() == 1) => {
                Origin::Bound
            }
            _ => origin,
        };
        self.predicates.push(Predicate { formula, cost, rank, holds: Default::default(), known: [0, 0] });
    }

    /// Evaluates the new predicates, and at the new points.
    pub fn update(&mut self, store: &Store, sides: &mut [Side; 2], budget: &Budget) -> Result<()> {
        let mut evaluations = 0;
        for predicate in &mut self.predicates {
            for (side, Side { points, .. }) in sides.iter_mut().enumerate() {
                for (place, point) in points.iter_mut().enumerate().skip(predicate.known[side]) {
                    budget.tick()?;
                    evaluations += 1;
                    if point.model.holds(store, predicate.formula) {
                        predicate.holds[side].insert(place);
                    }
                }
                predicate.known[side] = points.len();
            }
        }
        budget.charge(evaluations / 4)
    }

    /// Forgets what it knows about the points of `side`.
    pub fn forget(&mut self, side: usize) {
        for predicate in &mut self.predicates {
            (predicate.holds[side], predicate.known[side]) = Default::default();
        }
    }

    /// Whether some predicate differs between a point of each side.
    pub fn tells_apart(&self, pair: [usize; 2]) -> bool {
        self.predicates.iter().any(|Predicate { holds, .. }| holds[0].contains(pair[0]) != holds[1].contains(pair[1]))
    }

    /// A short cube that holds at the point `seed` of `side`, and at many of its `open` points.
    pub fn cube(&self, side: usize, seed: usize, open: &[Points; 2], budget: &Budget) -> Result<Found> {
        let rival = other(side);
        let sign = |predicate: &Predicate| predicate.holds[side].contains(seed);
        let (mut own, mut rivals, mut chosen) = (open[side].clone(), open[rival].clone(), Vec::new());
        while rivals.count() > 0 {
            budget.charge(1 + self.len() * (own.0.len() + rivals.0.len()) / 64)?;
            // Greedily, the literal that separates the most pairs of points for its cost.
            let scored = self.predicates.iter().filter_map(|predicate| {
                let excluded = rivals.count_where(&predicate.holds[rival], !sign(predicate));
                let pairs = || excluded * own.count_where(&predicate.holds[side], sign(predicate));
                (excluded > 0).then(|| (pairs() * 64 / predicate.cost, predicate))
            });
            let Some((_, best)) = scored.max_by_key(|(score, predicate)| (*score, predicate.rank)) else {
                return Ok(Found::Twin(rivals.places().next().expect("a rival is left")));
            };
            own.keep_where(&best.holds[side], sign(best));
            rivals.keep_where(&best.holds[rival], sign(best));
            chosen.push(best);
        }
        let meet = |chosen: &[&Predicate], of: usize| {
            let mut points = open[of].clone();
            chosen.iter().for_each(|predicate| points.keep_where(&predicate.holds[of], sign(predicate)));
            points
        };
        // Later literals may have made an earlier one idle.
        for place in (0..chosen.len()).rev() {
            budget.charge(1 + chosen.len() / 4)?;
            let predicate = chosen.remove(place);
            if meet(&chosen, rival).count() > 0 {
                chosen.insert(place, predicate);
            }
        }
        Ok(Found::Cube(Cube {
            literals: chosen.iter().map(|predicate| predicate.formula.negate_if(!sign(predicate))).collect(),
            cost: chosen.iter().map(|predicate| predicate.cost).sum(),
            covered: meet(&chosen, side),
        }))
    }
}
