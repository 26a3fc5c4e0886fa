//! Reading a formula of one integer by trying its values.
//!
//! If the variable is compared only with numbers, and otherwise occurs only in remainders, then the formula is periodic
//! between one number and the next. One period of each stretch tells all, however tangled the remainders are.

use rustc_hash::FxHashMap;

use super::periodic::LONGEST_PERIOD;
use super::values::Run;
use super::{Algebra, Cell, Union, Values};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Constant, Evaluator, Formula, Item, Model, Monomial, Node, Store, Term, TermKind};

/// The most evaluations of one node in a scan: some hundredths of a second.
const MOST_EVALUATIONS: usize = 1_000_000;

/// How a formula depends on its variable.
struct Pattern {
    variable: Term,
    period: Int,
    /// In order, the numbers at which a comparison with the variable may turn.
    turns: Vec<Int>,
    nodes: usize,
}

impl Pattern {
    fn of(store: &Store, formula: Formula) -> Option<Self> {
        // The long-run slope of each term, in units of 1 / `period`. So the term grows by just that in each period.
        let (mut slopes, mut period) = (FxHashMap::<Term, Int>::default(), Int::ONE);
        let (mut variable, mut turns, items) = (None, Vec::new(), store.postorder([formula]));
        for &item in &items {
            let slope =
                |sum: &[Monomial]| sum.iter().fold(Int::ZERO, |all, (term, factor)| all + factor * &slopes[term]);
            let (growth, divisor) = match item {
                Item::Term(term) => match store.kind(term) {
                    TermKind::Variable(_) if variable.replace(term).is_none() => (period.clone(), &Int::ONE),
                    TermKind::Div(dividend, divisor) => (slope(dividend.monomials()), divisor),
                    _ => return None,
                },
                Item::Formula(atom) => match store.node(atom) {
                    Node::Congruent { sum, modulus, .. } => (slope(store.monomials(*sum)), modulus),
                    Node::AtMost(sum, bound) | Node::Equals(sum, bound) => {
                        match store.monomials(*sum) {
                            [(term, _)] if store.is_variable(*term) => turns.extend([bound.clone(), bound + 1]),
                            sum if slope(sum).is_zero() => {}
                            _ => return None,
                        }
                        continue;
                    }
                    _ => continue,
                },
            };
            let stretch = divisor.div_euclid(&growth.gcd(divisor));
            if !stretch.is_one() {
                period = Some(period * &stretch).filter(|period| period.to_count() <= LONGEST_PERIOD)?;
                slopes.values_mut().for_each(|slope| *slope *= &stretch);
            }
            if let Item::Term(term) = item {
                slopes.insert(term, (growth * stretch).div_euclid(divisor));
            }
        }
        turns.sort_unstable();
        turns.dedup();
        Some(Self { variable: variable?, period, turns, nodes: items.len() })
    }
}

impl Algebra<'_> {
    /// The cells of `formula`, whose variables are integers, if it has just one and a short period.
    pub fn scan(&mut self, formula: Formula) -> Result<Option<Union>> {
        let Some(Pattern { variable, period, turns, nodes }) = Pattern::of(self.store, formula) else {
            return Ok(None);
        };
        if period.is_one() || (turns.len() + 1) * period.to_count() * nodes > MOST_EVALUATIONS {
            return Ok(None);
        }
        let firsts = std::iter::once(None).chain(turns.iter().cloned().map(Some));
        let lasts = turns.iter().map(|turn| Some(turn - 1)).chain([None]);
        let set = |mut runs: Vec<Run>| {
            runs.sort_unstable();
            Values::new(Int::ONE, &Int::ZERO, runs)
        };
        let (mut cells, alone) = (Union::new(), self.store.primitive(variable.into()).0);
        let remainder = self.store.modulo(variable.into(), &period);
        // The last remainders, while the stretches that have them go on. A short stretch may agree with them too.
        let mut open: Option<(Option<Int>, Values)> = None;
        let mut close = |store: &mut Store, open: Option<(Option<Int>, Values)>, last: Option<Int>| {
            let Some((first, remainders)) = open else { return };
            let cell = Cell::default().with_row(alone, set(vec![Run { first, last }]));
            let is_all = remainders.count() == period.to_count();
            cells.extend(cell.and_then(|cell| {
                if is_all { Some(cell) } else { cell.with_linear(store, remainder.clone(), &remainders) }
            }));
        };
        let mut points = Vec::new();
        for stretch in firsts.zip(lasts).map(|(first, last)| Run { first, last }) {
            let start =
                stretch.first.clone().or_else(|| Some(stretch.last.as_ref()? - &period + 1)).unwrap_or_default();
            let length = stretch.width().map_or(period.clone(), |width| (width + 1).min(period.clone()));
            self.budget.charge(length.to_count() * nodes / 8)?;
            let tried = (0..length.to_count()).map(|offset| &start + offset as i64);
            let (members, others): (Vec<_>, Vec<_>) = tried.partition(|value| {
                let mut model = Model::default();
                model.set(variable, Constant::Int(value.clone()));
                Evaluator::new(model).holds(self.store, formula)
            });
            let is_open = |value: &Int| open.as_ref().is_some_and(|open| open.1.contains(&value.rem_euclid(&period)));
            if length < period && !others.iter().any(is_open) {
                points.extend(members.into_iter().filter(|value| !is_open(value)).map(Run::point));
            } else if others.iter().any(is_open) || !members.iter().all(is_open) {
                close(self.store, open.take(), Some(&start - 1));
                if length < period {
                    points.extend(members.into_iter().map(Run::point));
                } else {
                    let remainders = members.iter().map(|value| Run::point(value.rem_euclid(&period))).collect();
                    open = Some((stretch.first, set(remainders)));
                }
            }
        }
        close(self.store, open, None);
        cells.extend(Cell::default().with_row(alone, set(points)));
        Ok(Some(cells))
    }
}
