//! Int and Real terms, as sums of unknowns or as choices among constants.
//!
//! A term that can take only a few values, such as a program counter, has a literal for each. Comparing it with a
//! constant is then pure Boolean structure, and it gets an unknown only if it occurs in a longer sum.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cases::Case;
use super::{Denotation, Encoder, Literals};
use crate::error::Result;
use crate::num::Int;
use crate::sat::Lit;
use crate::simplex::Var;
use crate::smt::affine::{Affine, Summands};
use crate::smt::theory::Relation;
use crate::smt::tuning::{LARGEST_CHOICE, LARGEST_COUNTER};
use crate::term::{Formula, Linear, Monomial, Sort, Sum, Term, TermKind, Value};

/// Values in order, each with the literal that says that it is taken. Just one is.
pub type Choice = Arc<[(Int, Lit)]>;

/// What an Int or Real term is encoded as.
#[derive(Clone)]
pub enum Numeric {
    Sum(Affine),
    /// Of two values or more.
    Choice(Choice),
}

/// `factor * choice + constant`
pub(super) struct Scaled {
    choice: Choice,
    factor: Int,
    constant: Int,
}

impl Scaled {
    fn values(&self) -> impl Iterator<Item = (Int, Lit)> {
        self.choice.iter().map(|(value, literal)| (value * &self.factor + &self.constant, *literal))
    }
}

/// A sum whose terms are encoded.
pub(super) enum Operand {
    Sum(Affine),
    Choice(Scaled),
}

impl Operand {
    /// `times * self + plus`, for a `times` that is not zero.
    pub(super) fn scaled(self, times: &Int, plus: &Int) -> Self {
        match self {
            Self::Sum(sum) => {
                let sum = if times.is_one() { sum } else { sum.times(times) };
                Self::Sum(Affine { constant: sum.constant + plus, ..sum })
            }
            Self::Choice(Scaled { choice, factor, constant }) => {
                Self::Choice(Scaled { choice, factor: factor * times, constant: constant * times + plus })
            }
        }
    }
}

impl<'a> Encoder<'a> {
    /// The literal for `sum <= value` or `sum = value`.
    pub(super) fn comparison(&mut self, sum: Sum, relation: Relation, value: &Int) -> Result<Lit> {
        self.operand(self.store.monomials(sum), -value, &[]).and_then(|excess| self.compare(excess, relation))
    }

    /// The literal for `excess <= 0` or `excess = 0`.
    pub(super) fn compare(&mut self, excess: Operand, relation: Relation) -> Result<Lit> {
        match (excess, relation) {
            (Operand::Sum(excess), Relation::AtMost) => self.engine.compare(excess, relation, self.budget),
            (Operand::Sum(excess), Relation::Equals) => self.engine.is_zero(excess, self.budget),
            (Operand::Choice(Scaled { choice, factor, constant }), Relation::Equals) => {
                let place = choice.binary_search_by_key(&(-&constant).div_euclid(&factor), |(value, _)| value.clone());
                Ok(place.ok().filter(|_| factor.divides(&constant)).map_or(Lit::FALSE, |place| choice[place].1))
            }
            (Operand::Choice(excess), Relation::AtMost) => {
                self.budget.charge(excess.choice.len() / 8)?;
                let (above, within): (Vec<_>, Vec<_>) = excess.values().partition(|(value, _)| value.is_positive());
                let mut none_of =
                    |values: &[(Int, Lit)]| self.engine.and(values.iter().map(|value| !value.1).collect());
                Ok(if above.len() < within.len() { none_of(&above) } else { !none_of(&within) })
            }
        }
    }

    /// The literal for `sum mod modulus = residue`.
    pub(super) fn congruence(&mut self, sum: Sum, residue: &Int, modulus: &Int) -> Result<Lit> {
        let dividend = self.affine(self.store.monomials(sum), Int::ZERO)?;
        let quotient = self.quotient(dividend.clone(), modulus)?;
        let excess = dividend.plus_times(&-modulus, &quotient).minus(&residue.clone().into());
        self.engine.compare(excess, Relation::Equals, self.budget)
    }

    pub(super) fn affine(&mut self, monomials: &[Monomial], constant: Int) -> Result<Affine> {
        self.operand(monomials, constant, &[]).and_then(|operand| self.as_sum(operand))
    }

    /// `constant` plus `monomials`, some of whose terms have the values in `bindings`.
    pub(super) fn operand(
        &mut self,
        monomials: &[Monomial],
        mut constant: Int,
        bindings: &[(Term, &Int)],
    ) -> Result<Operand> {
        let (mut summands, mut choices) = (Summands::new(), Vec::new());
        for (term, factor) in monomials {
            let known = bindings.iter().find(|binding| binding.0 == *term);
            match known.map_or_else(|| self.numeric(*term), |(_, value)| Ok(Numeric::Sum((*value).clone().into())))? {
                Numeric::Sum(sum) => {
                    summands.extend(sum.summands.into_iter().map(|(var, coefficient)| (var, coefficient * factor)));
                    constant += sum.constant * factor;
                }
                Numeric::Choice(choice) => choices.push((choice, factor)),
            }
        }
        if let (true, [(choice, factor)]) = (summands.is_empty(), &choices[..]) {
            return Ok(Operand::Choice(Scaled { choice: choice.clone(), factor: (*factor).clone(), constant }));
        }
        for (choice, factor) in choices {
            summands.push((self.chosen(choice)?, factor.clone()));
        }
        Ok(Operand::Sum(Affine::new(summands, constant)))
    }

    fn as_sum(&mut self, operand: Operand) -> Result<Affine> {
        match operand {
            Operand::Sum(sum) => Ok(sum),
            Operand::Choice(Scaled { choice, factor, constant }) => {
                Ok(Affine::from(constant).plus_times(&factor, &self.chosen(choice)?.into()))
            }
        }
    }

    /// The unknown that has the value of `choice`.
    fn chosen(&mut self, choice: Choice) -> Result<Var> {
        if let Some(&unknown) = self.engine.dictionary.chosen.get(&choice) {
            return Ok(unknown);
        }
        let unknown = self.engine.theories.arithmetic.add_unknown(true);
        for (value, guard) in choice.iter() {
            self.define_numeric_case(unknown, *guard, value.clone().into(), &Int::ONE)?;
        }
        self.engine.probing.add_split(Lit::TRUE, &choice.iter().map(|(_, guard)| *guard).collect::<Literals>());
        self.confine(unknown, &unknown.into(), &choice[0].0, &(&choice[choice.len() - 1].0 + 1))?;
        self.engine.dictionary.chosen.insert(choice, unknown);
        Ok(unknown)
    }

    /// Says that `unknown` is `value / denominator` if `guard` holds.
    fn define_numeric_case(&mut self, unknown: Var, guard: Lit, value: Affine, denominator: &Int) -> Result<()> {
        self.budget.revisit()?;
        let known = self.engine.search.variable_count();
        let equality = if denominator.is_one() {
            self.engine.equal(unknown.into(), value, self.budget)?
        } else {
            self.engine.compare(value.plus_times(&-denominator, &unknown.into()), Relation::Equals, self.budget)?
        };
        self.define_case(unknown.into(), guard, equality, known);
        Ok(())
    }

    /// Says, as part of the definition of `unknown`, that `least <= sum < beyond`.
    fn confine(&mut self, unknown: Var, sum: &Affine, least: &Int, beyond: &Int) -> Result<()> {
        for (end, is_missed) in [(least, false), (beyond, true)] {
            let is_reached =
                self.engine.compare(Affine::from(end.clone()).minus(sum), Relation::AtMost, self.budget)?;
            let bound = is_reached.negated_if(is_missed);
            self.engine.add_clause(&[bound]);
            self.engine.relevance.link(unknown, bound);
        }
        Ok(())
    }

    pub(super) fn numeric(&mut self, term: Term) -> Result<Numeric> {
        if let Some(numeric) = self.engine.dictionary.numbers.get(&term) {
            return Ok(numeric.clone());
        }
        self.budget.descend(|| self.new_numeric(term))
    }

    fn new_numeric(&mut self, term: Term) -> Result<Numeric> {
        let is_integer = self.store.sort(term) == Sort::Int;
        let numeric = match self.store.kind(term) {
            TermKind::Variable(_) => Numeric::Sum(self.engine.theories.arithmetic.add_unknown(is_integer).into()),
            TermKind::Apply(function, arguments) => {
                let node = self.application(term, *function, arguments)?;
                let Denotation::Number(sum) = self.engine.dictionary.denotation(node) else {
                    unreachable!("it is one")
                };
                Numeric::Sum(sum.clone())
            }
            TermKind::Div(dividend, divisor) => {
                let dividend = self.affine(dividend.monomials(), dividend.constant.clone())?;
                Numeric::Sum(self.quotient(dividend, divisor)?)
            }
            TermKind::Floor(reals) => Numeric::Sum(self.floor(reals)?),
            TermKind::Ite(condition, branches) => self.numeric_choice(*condition, branches, is_integer)?,
        };
        self.engine.dictionary.numbers.insert(term, numeric.clone());
        Ok(numeric)
    }

    /// An integer `q` with `0 <= dividend - divisor * q < divisor`.
    pub(super) fn quotient(&mut self, dividend: Affine, divisor: &Int) -> Result<Affine> {
        if dividend.summands.is_empty() {
            return Ok(dividend.constant.div_euclid(divisor).into());
        }
        let key = (dividend, divisor.clone());
        if let Some(&quotient) = self.engine.dictionary.quotients.get(&key) {
            return Ok(quotient.into());
        }
        let quotient = self.engine.theories.arithmetic.add_unknown(true);
        self.confine(quotient, &key.0.plus_times(&-divisor, &quotient.into()), &Int::ZERO, divisor)?;
        self.engine.probing.add_quotient();
        self.engine.dictionary.quotients.insert(key, quotient);
        Ok(quotient.into())
    }

    fn numeric_choice(&mut self, condition: Formula, branches: &'a [Value; 2], is_integer: bool) -> Result<Numeric> {
        let mut cases = Vec::new();
        for case in self.cases(condition, branches)? {
            self.budget.revisit()?;
            let (sum, _) = as_fraction(case.branch);
            cases.push((self.operand(sum.monomials(), sum.constant.clone(), &case.bindings)?, case));
        }
        let size = |operand: &Operand| match operand {
            Operand::Sum(sum) => sum.summands.is_empty().then_some(1),
            Operand::Choice(Scaled { choice, factor, constant }) => {
                (choice.len() <= LARGEST_COUNTER || (factor.is_one() && constant.is_zero())).then_some(choice.len())
            }
        };
        let is_whole = cases.iter().all(|(_, case)| as_fraction(case.branch).1.is_one());
        let total = cases.iter().map(|(operand, _)| size(operand)).sum::<Option<usize>>();
        if is_whole && total.is_some_and(|total| total <= LARGEST_CHOICE) {
            return self.choice_among(cases);
        }
        let mut sums = Vec::new();
        for (operand, case) in cases {
            sums.push((self.as_sum(operand)?, case));
        }
        if is_whole && sums.iter().all(|(sum, _)| *sum == sums[0].0) {
            return Ok(Numeric::Sum(sums.swap_remove(0).0));
        }
        let unknown = self.engine.theories.arithmetic.add_unknown(is_integer);
        let mut guards = Literals::new();
        for (sum, case) in sums {
            let guard = self.guard(&case);
            self.define_numeric_case(unknown, guard, sum, as_fraction(case.branch).1)?;
            guards.push(guard);
        }
        self.engine.probing.add_split(Lit::TRUE, &guards);
        Ok(Numeric::Sum(unknown.into()))
    }

    /// The term whose cases are constants and choices.
    fn choice_among(&mut self, cases: Vec<(Operand, Case)>) -> Result<Numeric> {
        let mut ways = Vec::new();
        for (operand, case) in cases {
            match operand {
                Operand::Sum(sum) => ways.push((sum.constant, self.guard(&case))),
                Operand::Choice(scaled) => {
                    self.budget.charge(scaled.choice.len())?;
                    // In the default of a switch on this very choice, each value passes the tests or fails them all.
                    let subject = case.subject.and_then(|subject| self.engine.dictionary.numbers.get(&subject));
                    let is_subject =
                        matches!(subject, Some(Numeric::Choice(other)) if Arc::ptr_eq(other, &scaled.choice));
                    let guard = if is_subject { case.given } else { self.guard(&case) };
                    let failed: FxHashSet<Lit> = case.failed.iter().copied().collect();
                    for (value, literal) in scaled.values().filter(|(_, literal)| !failed.contains(literal)) {
                        ways.push((value, self.engine.and(Literals::from_slice(&[guard, literal]))));
                    }
                }
            }
        }
        ways.retain(|way| way.1 != Lit::FALSE);
        ways.sort();
        let mut either =
            |ways: &[(Int, Lit)]| (ways[0].0.clone(), !self.engine.and(ways.iter().map(|way| !way.1).collect()));
        let choice: Vec<_> = ways.chunk_by(|a, b| a.0 == b.0).map(&mut either).collect();
        // No way is left only if the assertions contradict each other.
        let only = || choice.first().map_or(Int::ZERO, |only| only.0.clone());
        Ok(if choice.len() < 2 { Numeric::Sum(only().into()) } else { Numeric::Choice(choice.into()) })
    }
}

/// The numerator and the denominator of an Int or a Real.
fn as_fraction(value: &Value) -> (&Linear, &Int) {
    static ONE: Int = Int::ONE;
    match value {
        Value::Int(sum) => (sum, &ONE),
        Value::Real(sum) => (sum.numerator(), sum.denominator()),
        _ => unreachable!("the branches of a number are numbers"),
    }
}
