//! Exact fractions.
//!
//! Invariant: the denominator is positive and coprime to the numerator, so equality is structural.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Neg;

use super::Int;

/// A fraction. Arithmetic on those that are integers costs no division.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Int,
    denominator: Int,
}

impl Rational {
    pub const ZERO: Self = Self { numerator: Int::ZERO, denominator: Int::ONE };

    /// The quotient by a `denominator` that is not zero.
    #[inline]
    pub fn new(numerator: Int, denominator: Int) -> Self {
        if denominator.is_one() {
            return Self { numerator, denominator };
        }
        let gcd = numerator.gcd(&denominator);
        let common = if denominator.is_negative() { -gcd } else { gcd };
        if common.is_one() {
            return Self { numerator, denominator };
        }
        Self { numerator: numerator.div_euclid(&common), denominator: denominator.div_euclid(&common) }
    }

    #[inline]
    pub fn numerator(&self) -> &Int {
        &self.numerator
    }

    #[inline]
    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    /// The value, if it is an integer.
    #[inline]
    pub fn to_int(&self) -> Option<&Int> {
        self.denominator.is_one().then_some(&self.numerator)
    }

    pub fn floor(&self) -> Int {
        self.numerator.div_euclid(&self.denominator)
    }

    /// The nearest integer.
    pub fn round(&self) -> Int {
        (&self.numerator * 2 + &self.denominator).div_euclid(&(&self.denominator * 2))
    }

    /// Adds `value * times / over`, for an `over` that is not zero.
    #[inline]
    pub fn add_scaled(&mut self, value: &Self, times: &Int, over: &Int) {
        if self.denominator.is_one() && value.denominator.is_one() && over.is_one() {
            self.numerator += &value.numerator * times;
        } else {
            self.add_fraction(&value.numerator * times, &value.denominator * over);
        }
    }

    fn add_fraction(&mut self, numerator: Int, denominator: Int) {
        *self = if denominator == self.denominator {
            Self::new(numerator + &self.numerator, denominator)
        } else {
            Self::new(numerator * &self.denominator + &self.numerator * &denominator, denominator * &self.denominator)
        };
    }

    /// How far `target` lies above it.
    #[inline]
    pub fn distance_to(&self, target: &Int) -> Self {
        Self { numerator: target * &self.denominator - &self.numerator, denominator: self.denominator.clone() }
    }

    /// How it compares with an integer.
    #[inline]
    pub fn compare(&self, other: &Int) -> Ordering {
        match self.to_int() {
            Some(value) => value.cmp(other),
            None => self.numerator.cmp(&(other * &self.denominator)),
        }
    }
}

impl From<Int> for Rational {
    #[inline]
    fn from(numerator: Int) -> Self {
        Self { numerator, denominator: Int::ONE }
    }
}

impl Neg for Rational {
    type Output = Self;
    fn neg(self) -> Self {
        Self { numerator: -self.numerator, denominator: self.denominator }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.numerator, self.denominator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fraction(numerator: i64, denominator: i64) -> Rational {
        Rational::new(numerator.into(), denominator.into())
    }

    #[test]
    fn sums_agree_with_cross_multiplication() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [a, c, times] = [(); 3].map(|()| random.i64(-9..9));
            let [b, d, over] = [(); 3].map(|()| random.i64(1..7) * if random.bool() { 1 } else { -1 });
            let mut sum = fraction(a, b);
            sum.add_scaled(&fraction(c, d), &times.into(), &over.into());
            assert_eq!(sum, fraction(a * d * over + c * times * b, b * d * over));
            assert!(sum.denominator().is_positive());
        }
    }

    #[test]
    fn rounding_goes_the_right_way_below_zero() {
        assert_eq!(fraction(7, -3).floor(), Int::from(-3));
        assert_eq!(fraction(7, -3).round(), Int::from(-2));
        assert_eq!(fraction(7, -3).compare(&Int::from(-2)), Ordering::Less);
        assert_eq!(fraction(7, -3).distance_to(&Int::from(-2)), fraction(1, 3));
    }
}
