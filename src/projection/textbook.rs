//! Cooper's procedure as the textbooks give it (Cooper 1972; Bradley and Manna 2007, chapter 7).
//!
//! It is complete and easy to trust, but its result grows with the least common multiple of the coefficients.
//! It is the reference in tests and benchmarks, and what `cooper qe --steps` shows. It keeps its own plain tree
//! of atoms, so that it shares no rule with the engine that it checks.

use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Formula, Linear, Mentions, Node, Store, Term};

/// How an atom compares its sum `t` with zero.
#[derive(Clone)]
pub enum Relation {
    /// `0 = t`
    Zero,
    /// `0 != t`
    NonZero,
    /// `0 < t`
    Positive,
    /// `k | t`
    Multiple(Int),
    /// `not (k | t)`
    NonMultiple(Int),
}

/// One node of a [`Normal`] form.
#[derive(Clone)]
pub enum Part {
    Atom(Relation, Linear),
    /// A formula that does not mention the variable.
    Other(Formula),
    /// The conjunction of the parts at these places.
    And(Vec<usize>),
    Or(Vec<usize>),
}

/// A formula in negation normal form: its parts, children first, the last being the whole.
#[derive(Clone, Default)]
pub struct Normal(pub Vec<Part>);

/// The steps that eliminate one variable `x`.
pub struct Steps {
    pub normal: Normal,
    /// The least common multiple of the coefficients of `x`.
    pub scale: Int,
    /// The formula with `x` standing for `scale * x`, so that its coefficients are 1 or -1.
    pub unit: Normal,
    /// What `unit` becomes for all `x` that are small enough.
    pub minus_infinity: Normal,
    /// The values of `x` just below which `unit` may turn from false to true.
    pub boundary: Vec<Linear>,
    /// The least common multiple of the moduli.
    pub period: Int,
}

impl Steps {
    /// The steps for `exists x. formula`, where `x` occurs in `formula` only as a summand of its atoms.
    pub fn new(store: &Store, x: Term, formula: Formula, budget: &Budget) -> Result<Self> {
        let mut normal = Normal::default();
        normal.add(store, formula, &mut Mentions::new(&[x]), budget)?;

        let coefficients = normal.atoms().filter_map(|(_, sum)| sum.coefficient(x));
        let scale = coefficients.fold(Int::ONE, |scale, coefficient| scale.lcm(coefficient));
        let mut unit = normal.map(|relation, sum| with_unit_coefficient(relation, sum, x, &scale));
        if !scale.is_one() {
            let whole = unit.0.len() - 1;
            unit.0.extend([Part::Atom(Relation::Multiple(scale.clone()), x.into()), Part::And(vec![whole, whole + 1])]);
        }

        let minus_infinity = unit.map(|relation, sum| match relation {
            Relation::Zero => Part::Other(Formula::FALSE),
            Relation::NonZero => Part::Other(Formula::TRUE),
            Relation::Positive => Part::Other(sum.coefficient(x).is_some_and(Int::is_negative).into()),
            _ => Part::Atom(relation.clone(), sum.clone()),
        });

        let (mut boundary, mut period) = (Vec::new(), Int::ONE);
        for (relation, sum) in unit.atoms() {
            budget.spend(1 + boundary.len() / 64)?;
            let minus_t = &Linear::from(x) - sum;
            let point = match relation {
                Relation::Zero => Some(minus_t - Int::ONE),
                Relation::NonZero => Some(minus_t),
                Relation::Positive => sum.coefficient(x).is_some_and(Int::is_positive).then_some(minus_t),
                Relation::Multiple(k) | Relation::NonMultiple(k) => {
                    period = period.lcm(k);
                    None
                }
            };
            boundary.extend(point.filter(|point| !boundary.contains(point)));
        }
        Ok(Self { normal, scale, unit, minus_infinity, boundary, period })
    }

    /// The disjunction, for `j` from 1 to the period, of `minus_infinity[j]` and of each `unit[b + j]`.
    pub fn disjunction(&self, store: &mut Store, x: Term, budget: &Budget) -> Result<Formula> {
        let count = self.period.to_count();
        budget.reserve(count.saturating_mul(1 + self.boundary.len()).saturating_mul(64))?;
        let mut disjuncts = Vec::new();
        for j in (1..=count).map(|j| Int::from(j as i64)) {
            disjuncts.push(self.minus_infinity.at(store, x, &j.clone().into(), budget)?);
            for point in &self.boundary {
                disjuncts.push(self.unit.at(store, x, &(point.clone() + j.clone()), budget)?);
            }
        }
        Ok(store.or(disjuncts))
    }
}

/// The atom multiplied so that `x` has the coefficient `scale`, with `x` then standing for `scale * x`.
/// Only an inequality keeps a negative sign.
fn with_unit_coefficient(relation: &Relation, sum: &Linear, x: Term, scale: &Int) -> Part {
    let mut rest = sum.clone();
    let coefficient = rest.remove(x).expect("an atom mentions the variable");
    let size = scale.div_euclid(&coefficient.abs());
    let relation = match relation {
        Relation::Multiple(k) => Relation::Multiple(k * &size),
        Relation::NonMultiple(k) => Relation::NonMultiple(k * &size),
        _ => relation.clone(),
    };
    let rest = rest * &size;
    let sum = match (coefficient.is_negative(), &relation) {
        (false, _) => &rest + &x.into(),
        (true, Relation::Positive) => &rest - &x.into(),
        (true, _) => &Linear::from(x) - &rest,
    };
    Part::Atom(relation, sum)
}

impl Normal {
    /// Adds the negation normal form of `formula`, and returns its place.
    fn add(&mut self, store: &Store, formula: Formula, x: &mut Mentions, budget: &Budget) -> Result<usize> {
        budget.tick()?;
        let (negated, mentioned) = (formula.is_negated(), x.within(store, formula));
        let mut all = |normal: &mut Self, parts: &[Formula]| -> Result<Vec<usize>> {
            deep(|| parts.iter().map(|&part| normal.add(store, part, x, budget)).collect())
        };
        let mut branches = |normal: &mut Self, condition: Formula, then: Formula, otherwise: Formula| -> Result<Part> {
            let then = all(normal, &[condition, then.negate_if(negated)])?;
            let otherwise = all(normal, &[!condition, otherwise.negate_if(negated)])?;
            normal.0.extend([Part::And(then), Part::And(otherwise)]);
            Ok(Part::Or(vec![normal.0.len() - 2, normal.0.len() - 1]))
        };
        let part = match store.node(formula) {
            _ if !mentioned => Part::Other(formula),
            Node::AtMost(sum, bound) if negated => Part::Atom(Relation::Positive, store.minus(*sum, bound)),
            Node::AtMost(sum, bound) => Part::Atom(Relation::Positive, -store.minus(*sum, &(bound + 1))),
            Node::Equals(sum, value) => {
                Part::Atom(if negated { Relation::NonZero } else { Relation::Zero }, store.minus(*sum, value))
            }
            Node::Congruent { sum, residue, modulus } => {
                let relation = if negated { Relation::NonMultiple } else { Relation::Multiple };
                Part::Atom(relation(modulus.clone()), store.minus(*sum, residue))
            }
            Node::Iff(a, b) => branches(self, *a, *b, !*b)?,
            Node::Ite(condition, then, otherwise) => branches(self, *condition, *then, *otherwise)?,
            Node::And(parts) if negated => Part::Or(all(self, &parts.iter().map(|&part| !part).collect::<Vec<_>>())?),
            Node::And(parts) => Part::And(all(self, parts)?),
            _ => unreachable!("the variable is only a summand"),
        };
        self.0.push(part);
        Ok(self.0.len() - 1)
    }

    fn atoms(&self) -> impl Iterator<Item = (&Relation, &Linear)> {
        self.0.iter().filter_map(|part| match part {
            Part::Atom(relation, sum) => Some((relation, sum)),
            _ => None,
        })
    }

    fn map(&self, atom: impl Fn(&Relation, &Linear) -> Part) -> Self {
        let map = |part: &Part| match part {
            Part::Atom(relation, sum) => atom(relation, sum),
            _ => part.clone(),
        };
        Self(self.0.iter().map(map).collect())
    }

    /// The formula, with `value` for `x`.
    fn at(&self, store: &mut Store, x: Term, value: &Linear, budget: &Budget) -> Result<Formula> {
        budget.spend(self.0.len())?;
        let mut formulas: Vec<Formula> = Vec::with_capacity(self.0.len());
        for part in &self.0 {
            let formula = match part {
                Part::Other(formula) => *formula,
                Part::And(places) => store.and(places.iter().map(|&place| formulas[place])),
                Part::Or(places) => store.or(places.iter().map(|&place| formulas[place])),
                Part::Atom(relation, sum) => {
                    let mut sum = sum.clone();
                    sum.substitute(x, value);
                    match relation {
                        Relation::Zero => store.is_zero(sum),
                        Relation::NonZero => !store.is_zero(sum),
                        Relation::Positive => store.is_nonnegative(sum - Int::ONE),
                        Relation::Multiple(k) => store.divides(k, sum),
                        Relation::NonMultiple(k) => !store.divides(k, sum),
                    }
                }
            };
            formulas.push(formula);
        }
        Ok(formulas[formulas.len() - 1])
    }
}
