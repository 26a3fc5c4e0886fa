//! Delta-rationals: `a + b * delta`, for rationals `a` and `b` and a positive `delta` that is as small as need be.
//!
//! They turn the strict bound `x < 3` into the weak one `x <= 3 - delta` (Dutertre and de Moura 2006).
//!
//! Invariant: the two parts share one positive denominator, the three integers have no common factor, and they are
//! `Small` if all fit a word. So equality and hashing are structural.

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroI64;
use std::ops::{Add, Neg, Sub};

use crate::num::{Int, Rational, word_gcd};

/// A delta-rational.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// The numerator of the standard part, that of the multiple of delta, and the denominator.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, i64, NonZeroI64),
    Big(Box<[Int; 3]>),
}

use Repr::{Big, Small};

const WHOLE: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl Number {
    pub const ZERO: Self = Self(Small(0, 0, WHOLE));
    pub const ONE: Self = Self(Small(1, 0, WHOLE));
    pub const DELTA: Self = Self(Small(0, 1, WHOLE));

    /// `(standard + infinitesimal * delta) / denominator`, for a denominator that is not zero.
    fn new(standard: Int, infinitesimal: Int, denominator: Int) -> Self {
        let mut parts = [denominator, standard, infinitesimal];
        let common = Int::gcd_of(&parts) * if parts[0].is_negative() { -1 } else { 1 };
        if !common.is_one() {
            parts.iter_mut().for_each(|part| *part = part.div_euclid(&common));
        }
        parts.rotate_left(1);
        match (parts[0].to_i64(), parts[1].to_i64(), parts[2].to_i64().and_then(NonZeroI64::new)) {
            (Some(standard), Some(infinitesimal), Some(denominator)) => {
                Self(Small(standard, infinitesimal, denominator))
            }
            _ => Self(Big(Box::new(parts))),
        }
    }

    /// The quotient by a `denominator` that is not zero.
    pub fn fraction(numerator: Int, denominator: Int) -> Self {
        if denominator.is_one() { numerator.into() } else { Self::new(numerator, Int::ZERO, denominator) }
    }

    #[inline]
    fn parts(&self) -> [Int; 3] {
        match &self.0 {
            Small(standard, infinitesimal, denominator) => {
                [(*standard).into(), (*infinitesimal).into(), denominator.get().into()]
            }
            Big(parts) => (**parts).clone(),
        }
    }

    /// Its value when delta is `1 / steps`.
    pub fn at_delta(&self, steps: &Int) -> Rational {
        let [standard, infinitesimal, denominator] = self.parts();
        if infinitesimal.is_zero() {
            return Rational::new(standard, denominator);
        }
        Rational::new(standard * steps + infinitesimal, denominator * steps)
    }

    /// A count such that, if delta is 1 over that or less, it has the sign that it has for an infinitesimal delta.
    pub fn steps_to_keep_sign(&self) -> Int {
        let [standard, infinitesimal, _] = self.parts();
        let is_opposed = !standard.is_zero() && standard.sign() == infinitesimal.sign().reverse();
        if is_opposed { infinitesimal.abs().div_euclid(&standard.abs()) + 1 } else { Int::ONE }
    }

    /// Roughly its value for the given `delta`.
    #[inline]
    pub fn approximate(&self, delta: f64) -> f64 {
        let [standard, infinitesimal, denominator] = self.parts();
        (standard.to_f64() + infinitesimal.to_f64() * delta) / denominator.to_f64()
    }

    /// Its value when delta is 0.
    pub fn standard(&self) -> Rational {
        let [standard, _, denominator] = self.parts();
        Rational::new(standard, denominator)
    }

    /// The number with the same standard part, and -1, 0 or 1 times delta according to the sign of its own multiple.
    #[inline]
    pub fn with_unit_delta(self) -> Self {
        if self.is_standard() {
            return self;
        }
        let [standard, infinitesimal, denominator] = self.parts();
        Self::new(standard, &denominator * infinitesimal.sign() as i64, denominator)
    }

    /// Whether it has no multiple of delta.
    #[inline]
    pub fn is_standard(&self) -> bool {
        match &self.0 {
            Small(_, infinitesimal, _) => *infinitesimal == 0,
            Big(parts) => parts[1].is_zero(),
        }
    }

    /// Its quotient by delta, if its standard part is 0.
    pub fn in_deltas(&self) -> Option<Self> {
        let [standard, infinitesimal, denominator] = self.parts();
        standard.is_zero().then(|| Self::fraction(infinitesimal, denominator))
    }

    /// The value, if it is an integer.
    #[inline]
    pub fn to_int(&self) -> Option<Int> {
        match &self.0 {
            Small(value, 0, WHOLE) => Some((*value).into()),
            Small(..) => None,
            Big(parts) => (parts[1].is_zero() && parts[2].is_one()).then(|| parts[0].clone()),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, 0, _))
    }

    /// The machine words, beyond the first, in its longest integer.
    #[inline]
    pub fn extra_words(&self) -> usize {
        match &self.0 {
            Small(..) => 0,
            Big(parts) => parts.iter().map(Int::extra_words).max().unwrap_or(0),
        }
    }

    #[inline]
    pub fn floor(&self) -> Int {
        self.to_int().unwrap_or_else(|| {
            let [standard, infinitesimal, denominator] = self.parts();
            (standard - i64::from(infinitesimal.is_negative())).div_euclid(&denominator)
        })
    }

    pub fn ceiling(&self) -> Int {
        self.to_int().unwrap_or_else(|| self.floor() + 1)
    }

    /// The nearest integer.
    pub fn round(&self) -> Int {
        self.to_int().unwrap_or_else(|| (self + &Self::fraction(Int::ONE, 2.into())).floor())
    }

    /// Its product with `times / over`, for an `over` that is not zero.
    #[inline]
    pub fn scaled(&self, times: &Int, over: &Int) -> Self {
        let mut product = Self::ZERO;
        product.add_scaled(self, times, over);
        product
    }

    /// Adds `value * times / over`, for an `over` that is not zero.
    #[inline]
    pub fn add_scaled(&mut self, value: &Self, times: &Int, over: &Int) {
        if let (Small(a, b, WHOLE), Small(c, d, WHOLE), Some(times), true) =
            (&mut self.0, &value.0, times.to_i64(), over.is_one())
            && let Some(standard) = c.checked_mul(times).and_then(|product| product.checked_add(*a))
            && let Some(infinitesimal) = d.checked_mul(times).and_then(|product| product.checked_add(*b))
        {
            (*a, *b) = (standard, infinitesimal);
        } else {
            self.add_fraction(value, times, over);
        }
    }

    fn add_fraction(&mut self, value: &Self, times: &Int, over: &Int) {
        *self = self.sum_in_words(value, times, over).unwrap_or_else(|| {
            let ([a, b, own], [c, d, other]) = (self.parts(), value.parts());
            let other = other * over;
            let common = own.gcd(&other);
            let (stretch, times) = (other.div_euclid(&common), own.div_euclid(&common) * times);
            Self::new(a * &stretch + c * &times, b * &stretch + d * &times, own * stretch)
        });
    }

    /// `self + value * times / over`, unless that takes more than double words or does not fit single ones.
    #[inline]
    fn sum_in_words(&self, value: &Self, times: &Int, over: &Int) -> Option<Self> {
        let (&Small(a, b, own), &Small(c, d, other)) = (&self.0, &value.0) else { return None };
        let (times, other) = (times.to_i64()?, other.get().checked_mul(over.to_i64()?)?);
        let (times, other) = if other < 0 { (times.checked_neg()?, other.checked_neg()?) } else { (times, other) };
        let (stretch, times) = match own.get() {
            own if own == other => (1, times),
            own => {
                let common = word_gcd(own as u64, other as u64) as i64;
                (other / common, times.checked_mul(own / common)?)
            }
        };
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        let parts = [product(a, stretch) + product(c, times), product(b, stretch) + product(d, times)];
        let denominator = own.get().checked_mul(stretch)?;
        let remainder = |part: i128, modulus: u64| match u64::try_from(part.unsigned_abs()) {
            Ok(part) => part,
            Err(_) => (part.unsigned_abs() % u128::from(modulus)) as u64,
        };
        let common = parts.iter().fold(denominator as u64, |common, &part| word_gcd(remainder(part, common), common));
        let reduced = |part: i128| match i64::try_from(part) {
            Ok(part) => Some(if common == 1 { part } else { part / common as i64 }),
            Err(_) => i64::try_from(part / i128::from(common)).ok(),
        };
        Some(Self(Small(reduced(parts[0])?, reduced(parts[1])?, NonZeroI64::new(reduced(denominator.into())?)?)))
    }

    #[cold]
    fn compare_big(&self, other: &Self) -> Ordering {
        let ([a, b, own], [c, d, other]) = (self.parts(), other.parts());
        (a * &other).cmp(&(c * &own)).then_with(|| (b * other).cmp(&(d * own)))
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let (&Small(a, b, own), &Small(c, d, theirs)) = (&self.0, &other.0) else { return self.compare_big(other) };
        if own == theirs {
            return (a, b).cmp(&(c, d));
        }
        let times = |part: i64, denominator: NonZeroI64| i128::from(part) * i128::from(denominator.get());
        times(a, theirs).cmp(&times(c, own)).then_with(|| times(b, theirs).cmp(&times(d, own)))
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Number {
    type Output = Number;
    #[inline]
    fn add(self, other: Self) -> Number {
        let mut sum = self.clone();
        sum.add_scaled(other, &Int::ONE, &Int::ONE);
        sum
    }
}

impl Sub for &Number {
    type Output = Number;
    #[inline]
    fn sub(self, other: Self) -> Number {
        let mut difference = self.clone();
        difference.add_scaled(other, &Int::MINUS_ONE, &Int::ONE);
        difference
    }
}

impl Neg for &Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Self {
        Self(Small(value, 0, WHOLE))
    }
}

impl From<Int> for Number {
    #[inline]
    fn from(value: Int) -> Self {
        value.to_i64().map_or_else(|| Self(Big(Box::new([value, Int::ZERO, Int::ONE]))), Self::from)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [standard, infinitesimal, denominator] = self.parts();
        write!(f, "({standard} + {infinitesimal} delta)/{denominator}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Delta is 1 over this, which is small beside any of the numbers here.
    fn steps() -> Int {
        (0..12).fold(Int::ONE, |power, _| power * i64::MAX)
    }

    fn integer(random: &mut fastrand::Rng) -> Int {
        let small = Int::from(random.i64(1..7) * if random.bool() { 1 } else { -1 });
        small * [1, 1, 1, 1 << 31, 3 << 40, i64::MAX / 3, i64::MIN][random.usize(..7)]
    }

    fn number(random: &mut fastrand::Rng) -> Number {
        let [standard, infinitesimal] = [(); 2].map(|()| integer(random) * i64::from(random.u8(..3) > 0));
        Number::new(standard, infinitesimal, if random.bool() { Int::ONE } else { integer(random) })
    }

    #[test]
    fn arithmetic_and_order_agree_with_a_tiny_delta() {
        let (mut random, steps) = (fastrand::Rng::with_seed(1), steps());
        for _ in 0..3000 {
            let (mut sum, value) = (number(&mut random), number(&mut random));
            let (times, over) = (integer(&mut random), integer(&mut random));
            let mut expected = sum.at_delta(&steps);
            let mut difference = expected.clone();
            difference.add_scaled(&value.at_delta(&steps), &Int::MINUS_ONE, &Int::ONE);
            assert_eq!(sum.cmp(&value), difference.numerator().sign());
            assert_eq!(sum.floor(), expected.floor());
            assert_eq!(sum.at_delta(&sum.steps_to_keep_sign()).numerator().sign(), expected.numerator().sign());
            sum.add_scaled(&value, &times, &over);
            expected.add_scaled(&value.at_delta(&steps), &times, &over);
            assert_eq!(sum.at_delta(&steps), expected);
            let [standard, infinitesimal, denominator] = sum.parts();
            assert_eq!(sum, Number::new(standard, infinitesimal, denominator));
        }
    }
}
