//! Trees to terms: the operators on numbers. An operation is over the reals if one of its operands is a Real.

use smallvec::SmallVec;

use super::application::{Formulas, arguments, at_least, exactly};
use super::operator::Operator;
use super::{Elaborator, Expr, Kind};
use crate::budget::deep;
use crate::error::Result;
use crate::num::{Int, Rational};
use crate::term::{Formula, Linear, Monomial, RealSum, Relation, Sort, Value};

/// A sum being gathered, in any order. However its `+` and `-` nest, it is sorted once.
#[derive(Default)]
struct Summands {
    /// Those of the operands of sort Int.
    monomials: SmallVec<[Monomial; 4]>,
    constant: Int,
    reals: Vec<RealSum>,
}

impl Elaborator<'_> {
    /// An Int or a Real.
    #[inline]
    pub(super) fn number(&mut self, expr: Expr<'_>) -> Result<Value> {
        match self.value(expr, Some(Sort::Int))? {
            number @ (Value::Int(_) | Value::Real(_)) => Ok(number),
            other => Err(self.sort_error(expr, &other, Sort::Int)),
        }
    }

    fn integer(&mut self, expr: Expr<'_>) -> Result<Linear> {
        match self.of_sort(expr, Sort::Int)? {
            Value::Int(sum) => Ok(sum),
            _ => unreachable!("its sort is Int"),
        }
    }

    fn real(&mut self, expr: Expr<'_>) -> Result<RealSum> {
        self.of_sort(expr, Sort::Real).map(|value| self.widen(value))
    }

    /// A `number` that stands where a Real belongs.
    pub(super) fn widen(&mut self, number: Value) -> RealSum {
        match number {
            Value::Int(sum) => {
                self.reals.widen(self.store, &sum);
                sum.into()
            }
            Value::Real(sum) => sum,
            _ => unreachable!("it is a number"),
        }
    }

    /// A numeral, or a decimal, without its sign.
    pub(super) fn unsigned(&self, expr: Expr<'_>, text: &str) -> Result<Value> {
        let Some((whole, fraction)) = text.split_once('.') else {
            return Ok(Value::Int(self.numeral(expr, text)?.into()));
        };
        if whole.is_empty() || fraction.is_empty() {
            return Err(expr.expected("a decimal"));
        }
        let fraction = fraction.trim_end_matches('0');
        if fraction.is_empty() {
            return Ok(Value::Real(Linear::from(self.numeral(expr, whole)?).into()));
        }
        let numerator = self.numeral(expr, &[whole, fraction].concat())?;
        let denominator = self.numeral(expr, &["1", &"0".repeat(fraction.len())].concat())?;
        Ok(Value::Real(RealSum::new(numerator.into(), denominator)))
    }

    #[inline(never)]
    pub(super) fn comparison(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Formula> {
        let (mut parts, mut previous) = (Formulas::new(), None);
        for operand in at_least(expr, 2)? {
            let right = self.number(operand)?;
            if let Some(left) = &previous {
                self.budget.tick()?;
                parts.push(match operator {
                    Operator::AtMost => self.at_most(left, &right),
                    Operator::AtLeast => self.at_most(&right, left),
                    Operator::Less => !self.at_most(&right, left),
                    _ => !self.at_most(left, &right),
                });
            }
            previous = Some(right);
        }
        Ok(self.store.and(parts))
    }

    fn at_most(&mut self, a: &Value, b: &Value) -> Formula {
        if let (Value::Int(a), Value::Int(b)) = (a, b) {
            self.reals.link(self.store, a.terms().chain(b.terms()));
            return self.store.at_most(a, b);
        }
        let (a, b) = (self.widen(a.clone()), self.widen(b.clone()));
        self.store.compare(&a, Relation::AtMost, &b)
    }

    #[inline(never)]
    pub(super) fn sum(&mut self, expr: Expr<'_>) -> Result<Value> {
        let mut summands = Summands::default();
        self.gather(expr, &Int::ONE, &mut summands)?;
        let Summands { monomials, constant, mut reals } = summands;
        let integers = Value::Int(Linear::new(monomials, constant));
        if reals.is_empty() {
            return Ok(integers);
        }
        reals.push(self.widen(integers));
        // The common denominator grows with each summand, so it is checked before the sum is made.
        let mut denominator = Int::ONE;
        for part in &reals {
            denominator = denominator.lcm(part.denominator());
            self.check_number(expr, &denominator)?;
        }
        Ok(Value::Real(RealSum::total(&reals)))
    }

    /// Adds `factor * expr` to `summands`.
    fn gather(&mut self, expr: Expr<'_>, factor: &Int, summands: &mut Summands) -> Result<()> {
        self.budget.tick()?;
        let number = match expr.head() {
            Some("+") => return deep(|| arguments(expr).try_for_each(|part| self.gather(part, factor, summands))),
            Some("-") => {
                let (negated, only) = (-factor, arguments(expr).nth(1).is_none());
                let signed = |i| if i > 0 || only { &negated } else { factor };
                let mut parts = at_least(expr, 1)?.enumerate();
                return deep(|| parts.try_for_each(|(i, part)| self.gather(part, signed(i), summands)));
            }
            Some("*") => self.product(expr)?,
            _ => self.number(expr)?,
        };
        self.budget.spend(number.sum().map_or(0, |sum| sum.monomials().len() / 16))?;
        if let Value::Int(sum) = number {
            summands.monomials.extend(sum.monomials().iter().map(|(term, coefficient)| (*term, coefficient * factor)));
            summands.constant += sum.constant * factor;
        } else {
            summands.reals.push(self.widen(number) * &factor.clone().into());
        }
        Ok(())
    }

    fn product(&mut self, expr: Expr<'_>) -> Result<Value> {
        let mut product = Value::Int(Int::ONE.into());
        for operand in at_least(expr, 1)? {
            product = match (product, self.number(operand)?) {
                (Value::Int(a), Value::Int(b)) if a.is_constant() => Value::Int(b * &a.constant),
                (Value::Int(a), Value::Int(b)) if b.is_constant() => Value::Int(a * &b.constant),
                (a, b) => {
                    let (a, b) = (self.widen(a), self.widen(b));
                    match (a.as_constant(), b.as_constant()) {
                        (Some(factor), _) => Value::Real(b * &factor),
                        (_, Some(factor)) => Value::Real(a * &factor),
                        _ => return Err(expr.unsupported("non-linear term")),
                    }
                }
            };
            match &product {
                Value::Real(sum) => self.check_fraction(expr, sum)?,
                _ => product.sum().into_iter().try_for_each(|sum| self.check_sum(expr, sum))?,
            }
        }
        Ok(product)
    }

    /// `(/ dividend divisor ...)`
    #[inline(never)]
    pub(super) fn quotient(&mut self, expr: Expr<'_>) -> Result<RealSum> {
        let mut operands = at_least(expr, 2)?;
        let dividend = self.real(operands.next().unwrap_or(expr))?;
        operands.try_fold(dividend, |dividend, divisor| {
            let divisor = self.real(divisor)?.as_constant().ok_or_else(|| expr.unsupported("non-linear term"))?;
            if divisor == Rational::ZERO {
                return Err(expr.unsupported("division by zero in"));
            }
            let quotient = dividend * &Rational::new(divisor.denominator().clone(), divisor.numerator().clone());
            self.check_fraction(expr, &quotient).map(|()| quotient)
        })
    }

    fn check_sum(&self, expr: Expr<'_>, sum: &Linear) -> Result<()> {
        self.check_number(expr, &sum.constant)?;
        sum.monomials().iter().try_for_each(|monomial| self.check_number(expr, &monomial.1))
    }

    fn check_fraction(&self, expr: Expr<'_>, sum: &RealSum) -> Result<()> {
        self.check_number(expr, sum.denominator())?;
        self.check_sum(expr, sum.numerator())
    }

    /// `to_real`, `to_int` or `is_int`
    #[inline(never)]
    pub(super) fn conversion(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Value> {
        let [operand] = exactly(expr)?;
        if operator == Operator::ToReal {
            let number = self.number(operand)?;
            self.reals.keep_integer(self.store, &number);
            return Ok(Value::Real(self.widen(number)));
        }
        let real = self.real(operand)?;
        Ok(match operator {
            Operator::ToInt => Value::Int(self.store.floor(&real)),
            _ => Value::Bool(self.store.is_integer(&real)),
        })
    }

    #[inline(never)]
    pub(super) fn absolute(&mut self, expr: Expr<'_>) -> Result<Value> {
        let number = self.number(exactly::<1>(expr)?[0])?;
        let nonnegative = self.at_most(&Value::Int(Linear::default()), &number);
        let value = self.store.choose(nonnegative, number.clone(), negative(number));
        self.reals.choice(self.store, &value);
        Ok(value)
    }

    #[inline(never)]
    pub(super) fn division(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Linear> {
        if operator == Operator::Mod {
            let [dividend, modulus] = exactly(expr)?;
            let (dividend, modulus) = (self.integer(dividend)?, self.divisor(expr, modulus)?);
            return Ok(self.store.modulo(dividend, &modulus));
        }
        let mut operands = at_least(expr, 2)?;
        let dividend = self.integer(operands.next().unwrap_or(expr))?;
        operands.try_fold(dividend, |dividend, divisor| {
            let divisor = self.divisor(expr, divisor)?;
            Ok(self.store.div(dividend, &divisor))
        })
    }

    /// The non-zero constant by which `division` divides.
    fn divisor(&mut self, division: Expr<'_>, divisor: Expr<'_>) -> Result<Int> {
        match self.integer(divisor)? {
            sum if !sum.is_constant() => Err(division.unsupported("non-linear term")),
            sum if sum.constant.is_zero() => Err(division.unsupported("division by zero in")),
            sum => Ok(sum.constant),
        }
    }

    #[inline(never)]
    pub(super) fn divisibility(&mut self, expr: Expr<'_>, dividend: Expr<'_>, divisor: Expr<'_>) -> Result<Formula> {
        let (dividend, divisor) = (self.integer(dividend)?, self.divisor(expr, divisor)?);
        Ok(self.store.divides(&divisor, dividend))
    }

    /// Whether an equation is `(= (mod t k) numeral)`, which needs no floor term.
    pub(super) fn is_congruence(&self, expr: Expr<'_>) -> bool {
        let is_built_in = || self.store.find_symbol("mod").is_none_or(|name| self.environment.get(name).is_none());
        arguments(expr)
            .exactly()
            .is_some_and(|[left, right]| right.kind() == Kind::Numeral && left.head() == Some("mod") && is_built_in())
    }

    #[inline(never)]
    pub(super) fn congruence(&mut self, expr: Expr<'_>) -> Result<Formula> {
        let [remainder, residue] = exactly(expr)?;
        let [dividend, modulus] = exactly(remainder)?;
        let (dividend, modulus) = (self.integer(dividend)?, self.divisor(remainder, modulus)?);
        let residue = self.numeral(residue, residue.text())?;
        Ok(if residue < modulus.abs() { self.store.divides(&modulus, dividend - residue) } else { Formula::FALSE })
    }
}

/// `-number`
pub(super) fn negative(number: Value) -> Value {
    match number {
        Value::Int(sum) => Value::Int(-sum),
        Value::Real(sum) => Value::Real(-sum),
        _ => unreachable!("it is a number"),
    }
}
