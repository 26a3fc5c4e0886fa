//! Terms to text: sums and their comparisons. Reals follow the strict rules: `2.0`, and `(to_real n)`.

use smallvec::SmallVec;

use super::{Printer, Style};
use crate::budget::deep;
use crate::error::Result;
use crate::num::{Int, Rational};
use crate::term::{Linear, Monomial, RealSum, Relation, Sort, Sum, Term, TermKind, Value};

/// A fraction with up to this many decimal places is written as a decimal.
const MOST_PLACES: usize = 9;

/// Appends `number` as a constant of `sort`, which is Int or Real.
pub(super) fn write_number(out: &mut String, number: &Rational, sort: Sort) {
    let (numerator, denominator) = (number.numerator(), number.denominator());
    let (open, close) = if numerator.is_negative() { ("(- ", ")") } else { ("", "") };
    out.push_str(open);
    let power = |places: usize| Int::from(10i64.pow(places as u32));
    if denominator.is_one() {
        numerator.write_magnitude(out);
        out.push_str(if sort == Sort::Real { ".0" } else { "" });
    } else if let Some(places) = (1..=MOST_PLACES).find(|&places| denominator.divides(&power(places))) {
        let digits = (numerator.abs() * power(places).div_euclid(denominator)).to_string();
        let digits = format!("{digits:0>width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        out.extend([whole, ".", fraction]);
    } else {
        out.extend(["(/ ", &numerator.abs().to_string(), ".0 ", &denominator.to_string(), ".0)"]);
    }
    out.push_str(close);
}

/// The magnitudes of some monomials, and a constant, added up.
struct Side<'a> {
    monomials: SmallVec<[&'a Monomial; 8]>,
    constant: Rational,
}

impl<'a> Side<'a> {
    /// The monomials of `sum` that have the coefficients above zero, and those that have them below.
    fn both(sum: &'a Linear) -> [Self; 2] {
        [Int::is_positive, Int::is_negative].map(|sign| Self {
            monomials: sum.monomials().iter().filter(|monomial| sign(&monomial.1)).collect(),
            constant: Rational::ZERO,
        })
    }

    fn is_zero(&self) -> bool {
        self.monomials.is_empty() && self.constant == Rational::ZERO
    }
}

impl Printer<'_> {
    /// `sum <= 0` over the integers.
    pub(super) fn inequality(&mut self, sum: Linear) -> Result<()> {
        let shown = self.layout.shown(self.store, sum.clone());
        let is_strict = shown.constant.is_one() && Side::both(&shown).iter().all(|side| !side.is_zero());
        let (operator, sum) = if is_strict { ("<", sum - Int::ONE) } else { ("<=", sum) };
        self.relation(operator, sum, &Int::ONE, Sort::Int)
    }

    /// An atom over the reals, or its negation.
    pub(super) fn comparison(&mut self, sum: Sum, relation: Relation, bound: &Rational, negated: bool) -> Result<()> {
        let difference = self.store.minus_fraction(sum, bound);
        let (operator, difference) = match (relation, negated) {
            (Relation::Less, false) => ("<", difference),
            (Relation::Less, true) => ("<=", -difference),
            (Relation::AtMost, false) => ("<=", difference),
            (Relation::AtMost, true) => ("<", -difference),
            (Relation::Equal, true) => {
                return self.list("not", [()], |this, ()| this.comparison(sum, relation, bound, false));
            }
            (Relation::Equal, false) => match self.store.split_off_floor(&difference) {
                Some((sign, reals, rest)) if rest.plus_times(&sign, &reals) == Linear::default() => {
                    return self.list("is_int", [(*reals).clone().into()], |this, sum| this.real(&sum));
                }
                _ => ("=", difference),
            },
        };
        self.relation(operator, difference, bound.denominator(), Sort::Real)
    }

    /// Compares `sum / scale` with zero, with everything on the side where it is positive. `scale` divides the
    /// coefficients.
    pub(super) fn relation(&mut self, operator: &str, sum: Linear, scale: &Int, sort: Sort) -> Result<()> {
        let mut sum = self.layout.shown(self.store, sum);
        let mut operator = operator;
        if sum.monomials().iter().all(|monomial| monomial.1.is_negative()) {
            sum = -sum;
            operator = match operator {
                "<" => ">",
                "<=" => ">=",
                _ => operator,
            };
        }
        let constant = Rational::new(sum.constant.clone(), scale.clone());
        sum.divide(scale);
        let [mut left, mut right] = Side::both(&sum);
        if constant > Rational::ZERO && !right.is_zero() {
            left.constant = constant
        } else {
            right.constant = -constant
        }
        self.list(operator, [left, right], |this, side| this.plus(&side, sort))
    }

    pub(super) fn congruence(&mut self, sum: Linear, residue: &Int, modulus: &Int) -> Result<()> {
        let (sum, residue) = match self.style {
            Style::Compact => (sum, residue),
            Style::Classic => (sum + (-residue).rem_nearest(modulus), &Int::ZERO),
        };
        self.out.push_str("(= ");
        self.division("mod", sum, modulus)?;
        self.out.push(' ');
        residue.write_magnitude(&mut self.out);
        self.put(")")
    }

    /// The floor `term`: as `mod`, as `div`, or as one `to_int` together with a `to_int` in its dividend.
    pub(super) fn quotient(&mut self, term: Term, dividend: &Linear, divisor: &Int) -> Result<()> {
        if self.layout.remainders.contains(&term) {
            return self.division("mod", dividend.clone(), divisor);
        }
        let is_named = |term: Term| self.names.contains_key(&term.into());
        match self.store.split_off_floor(dividend).filter(|_| !dividend.terms().any(is_named)) {
            None => self.division("div", dividend.clone(), divisor),
            Some((sign, reals, rest)) => {
                // floor((n - floor(r)) / k) is -floor((r - n + k - 1) / k).
                let (open, close) = if sign.is_one() { ("(to_int ", ")") } else { ("(- (to_int ", "))") };
                let rounding = if sign.is_one() { Int::ZERO } else { divisor - 1 };
                self.out.push_str(open);
                self.real(&RealSum::new(reals.plus_times(&sign, &rest) + rounding, divisor.clone()))?;
                self.put(close)
            }
        }
    }

    fn division(&mut self, operator: &str, dividend: Linear, divisor: &Int) -> Result<()> {
        self.out.extend(["(", operator, " "]);
        self.linear(dividend)?;
        self.out.push(' ');
        divisor.write_magnitude(&mut self.out);
        self.put(")")
    }

    pub(super) fn linear(&mut self, sum: Linear) -> Result<()> {
        self.difference(sum, &Int::ONE, Sort::Int)
    }

    pub(super) fn real(&mut self, sum: &RealSum) -> Result<()> {
        if sum.denominator().divides(&sum.numerator().content()) {
            return self.difference(sum.numerator().clone(), sum.denominator(), Sort::Real);
        }
        self.out.push_str("(/ ");
        self.difference(sum.numerator().clone(), &Int::ONE, Sort::Real)?;
        self.out.push(' ');
        write_number(&mut self.out, &sum.denominator().clone().into(), Sort::Real);
        self.put(")")
    }

    /// `sum / scale` as what is added less what is taken away. `scale` divides the coefficients.
    fn difference(&mut self, sum: Linear, scale: &Int, sort: Sort) -> Result<()> {
        let mut sum = self.layout.shown(self.store, sum);
        let constant = Rational::new(sum.constant.clone(), scale.clone());
        sum.divide(scale);
        let [mut added, mut taken] = Side::both(&sum);
        if constant < Rational::ZERO && !added.is_zero() {
            taken.constant = -constant
        } else {
            added.constant = constant
        }
        if taken.is_zero() {
            return self.plus(&added, sort);
        }
        self.out.push_str("(- ");
        if added.is_zero() {
            self.plus(&taken, sort)?;
        } else {
            self.plus(&added, sort)?;
            self.summands(&taken, sort)?;
        }
        self.put(")")
    }

    fn plus(&mut self, side: &Side, sort: Sort) -> Result<()> {
        match side.monomials[..] {
            [] => write_number(&mut self.out, &side.constant, sort),
            [only] if side.constant == Rational::ZERO => self.magnitude(only, sort)?,
            _ => {
                self.out.push_str("(+");
                self.summands(side, sort)?;
                self.out.push(')');
            }
        }
        Ok(())
    }

    fn summands(&mut self, side: &Side, sort: Sort) -> Result<()> {
        for monomial in &side.monomials {
            self.out.push(' ');
            self.magnitude(monomial, sort)?;
        }
        if side.constant != Rational::ZERO {
            self.out.push(' ');
            write_number(&mut self.out, &side.constant, sort);
        }
        Ok(())
    }

    fn magnitude(&mut self, (term, coefficient): &Monomial, sort: Sort) -> Result<()> {
        if coefficient.is_unit() {
            return self.summand(*term, sort);
        }
        self.out.push_str("(* ");
        write_number(&mut self.out, &coefficient.abs().into(), sort);
        self.out.push(' ');
        self.summand(*term, sort)?;
        self.put(")")
    }

    /// `term` in a sum of `sort`.
    fn summand(&mut self, term: Term, sort: Sort) -> Result<()> {
        let store = self.store;
        match store.kind(term) {
            _ if store.sort(term) == sort => self.term(term),
            // A choice between numerals is read as an Int, but a logic without integers has no `to_real`.
            TermKind::Ite(condition, branches) if !self.names.contains_key(&term.into()) => {
                let [then, otherwise] =
                    branches.each_ref().map(|branch| Value::Real(branch.sum().cloned().unwrap_or_default().into()));
                deep(|| self.list("ite", [&Value::Bool(*condition), &then, &otherwise], Self::value))
            }
            _ => self.list("to_real", [term], Self::term),
        }
    }
}
