//! Integers of any size.
//!
//! Invariant: a value that fits an `i64` is `Small`, so equality and hashing are structural.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, ExtendedGcd, Gcd, RemEuclid, UnsignedAbs};

/// An integer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<IBig>),
}

use Repr::{Big, Small};

impl Int {
    pub const ZERO: Self = Self(Small(0));
    pub const ONE: Self = Self(Small(1));
    pub const MINUS_ONE: Self = Self(Small(-1));

    /// The value of a non-empty string of decimal digits.
    pub fn from_digits(digits: &str) -> Option<Self> {
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        digits.parse::<i64>().map(Self::from).or_else(|_| digits.parse().map(Self::from_big)).ok()
    }

    /// The value, if it fits a machine word.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(value) => Some(value),
            Big(_) => None,
        }
    }

    /// The nearest floating-point number, which may be infinite.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(value) => *value as f64,
            Big(value) => value.to_f64().value(),
        }
    }

    /// The value as a count: 0 if it is negative, `usize::MAX` if it is larger than that.
    pub fn to_count(&self) -> usize {
        let count = self.to_i64().and_then(|value| usize::try_from(value).ok());
        count.unwrap_or(if self.is_negative() { 0 } else { usize::MAX })
    }

    /// The machine words that it takes beyond the first: a measure of what arithmetic on it costs.
    #[inline]
    pub fn extra_words(&self) -> usize {
        match &self.0 {
            Small(_) => 0,
            Big(value) => value.bit_len() / 64,
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Whether it is 1 or -1.
    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self.0, Small(1 | -1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    /// How it compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Small(value) => value.cmp(&0),
            Big(value) => (**value).cmp(&IBig::ZERO),
        }
    }

    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// Adds `a * b`.
    #[inline(always)]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        if let (Small(total), Small(a), Small(b)) = (&mut self.0, &a.0, &b.0)
            && let Some(sum) = a.checked_mul(*b).and_then(|product| product.checked_add(*total))
        {
            *total = sum;
        } else {
            *self += a.combine_big(b, |a, b| a * b);
        }
    }

    /// SMT-LIB's `div`: the floor of the quotient if `divisor` is positive.
    #[inline]
    pub fn div_euclid(&self, divisor: &Self) -> Self {
        self.combine(divisor, i64::checked_div_euclid, |a, b| a.div_euclid(b))
    }

    /// The ceiling of the quotient by a positive `divisor`.
    #[inline]
    pub fn div_ceil(&self, divisor: &Self) -> Self {
        -(-self).div_euclid(divisor)
    }

    /// The quotient, rounded to the nearest integer.
    pub fn div_nearest(&self, divisor: &Self) -> Self {
        (self - self.rem_nearest(&divisor.abs())).div_euclid(divisor)
    }

    /// SMT-LIB's `mod`: never negative.
    #[inline]
    pub fn rem_euclid(&self, modulus: &Self) -> Self {
        self.combine(modulus, i64::checked_rem_euclid, |a, b| a.rem_euclid(b).into())
    }

    /// The residue nearest to zero, in `(-modulus/2, modulus/2]`, for a positive `modulus`.
    pub fn rem_nearest(&self, modulus: &Self) -> Self {
        let residue = self.rem_euclid(modulus);
        if residue > modulus - &residue { residue - modulus } else { residue }
    }

    /// Whether `multiple` is a multiple of this non-zero number.
    #[inline]
    pub fn divides(&self, multiple: &Self) -> bool {
        self.is_unit() || multiple.rem_euclid(self).is_zero()
    }

    /// The greatest common divisor: never negative, and 0 only for two zeros.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        self.combine(other, |a, b| word_gcd(a.unsigned_abs(), b.unsigned_abs()).try_into().ok(), |a, b| a.gcd(b).into())
    }

    /// The greatest common divisor of all of `numbers`.
    #[inline]
    pub fn gcd_of<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut gcd = Self::ZERO;
        for number in numbers {
            if gcd.is_one() || number.is_unit() {
                return Self::ONE;
            }
            gcd = number.gcd(&gcd);
        }
        gcd
    }

    /// The least common multiple of two non-zero numbers.
    pub fn lcm(&self, other: &Self) -> Self {
        (self.div_euclid(&self.gcd(other)) * other).abs()
    }

    /// The number whose product with this one is 1 modulo `modulus`, if the two are coprime.
    pub fn inverse_mod(&self, modulus: &Self) -> Option<Self> {
        let (gcd, inverse, _) = self.rem_euclid(modulus).big().as_ref().gcd_ext(modulus.big().as_ref());
        gcd.is_one().then(|| Self::from_big(inverse).rem_euclid(modulus))
    }

    /// `(g, a, b)` such that `g` is the gcd of the two numbers, and `a * self + b * other`.
    pub fn bezout(&self, other: &Self) -> (Self, Self, Self) {
        let (mut last, mut next) = ((self.clone(), Self::ONE, Self::ZERO), (other.clone(), Self::ZERO, Self::ONE));
        while !next.0.is_zero() {
            let quotient = last.0.div_euclid(&next.0);
            let rest = (last.0 - &quotient * &next.0, last.1 - &quotient * &next.1, last.2 - &quotient * &next.2);
            (last, next) = (next, rest);
        }
        if last.0.is_negative() { (-last.0, -last.1, -last.2) } else { last }
    }

    /// The numbers in both of two classes, each a residue and a positive modulus, as one class, if there are any.
    pub fn chinese_remainder(
        (first, step): (&Self, &Self),
        (residue, modulus): (&Self, &Self),
    ) -> Option<(Self, Self)> {
        let (common, gap) = (step.gcd(modulus), residue - first);
        if !common.divides(&gap) {
            return None;
        } else if common == *modulus {
            return Some((first.clone(), step.clone()));
        } else if common == *step {
            return Some((residue.clone(), modulus.clone()));
        }
        let period = modulus.div_euclid(&common);
        let inverse = step.div_euclid(&common).inverse_mod(&period).expect("the common factor is divided out");
        Some((first + (gap.div_euclid(&common) * inverse).rem_euclid(&period) * step, period * step))
    }

    /// Appends the decimal digits of the absolute value.
    pub fn write_magnitude(&self, out: &mut String) {
        use fmt::Write;
        // Writing to a string cannot fail.
        let _ = match &self.0 {
            Small(value) => write!(out, "{}", value.unsigned_abs()),
            Big(value) => write!(out, "{}", value.as_ref().unsigned_abs()),
        };
    }

    /// Applies `small` to two words, and `big` if they are not or if `small` overflows.
    #[inline]
    fn combine(&self, other: &Self, small: impl Fn(i64, i64) -> Option<i64>, big: fn(&IBig, &IBig) -> IBig) -> Self {
        if let (Small(a), Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Self(Small(result));
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(&IBig, &IBig) -> IBig) -> Self {
        Self::from_big(big(&self.big(), &other.big()))
    }

    fn from_big(value: IBig) -> Self {
        Self(i64::try_from(&value).map_or_else(|_| Big(Box::new(value)), Small))
    }

    fn big(&self) -> Cow<'_, IBig> {
        match &self.0 {
            Small(value) => Cow::Owned(IBig::from(*value)),
            Big(value) => Cow::Borrowed(value),
        }
    }
}

/// The greatest common divisor of two words. It is quickest if `b` is the smaller.
#[inline]
pub fn word_gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Self {
        Self(Small(value))
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.sign(),
            (Small(_), Big(_)) => other.sign().reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Implements an operator for every mix of owned and borrowed operands, and for a word on the right.
macro_rules! operator {
    ($Trait:ident $method:ident, $Assign:ident $assign:ident, $checked:ident) => {
        operator!(@binary $Trait $method $checked: (&Int, &Int) (&Int, Int) (Int, &Int) (Int, Int));
        operator!(@word $Trait $method: &Int, Int);
        impl $Assign<&Int> for Int {
            #[inline]
            fn $assign(&mut self, other: &Int) {
                *self = (&*self).$method(other);
            }
        }
        impl $Assign<Int> for Int {
            #[inline]
            fn $assign(&mut self, other: Int) {
                self.$assign(&other);
            }
        }
    };
    (@binary $Trait:ident $method:ident $checked:ident: $(($Left:ty, $Right:ty))*) => {$(
        impl $Trait<$Right> for $Left {
            type Output = Int;
            #[inline]
            fn $method(self, other: $Right) -> Int {
                self.combine(&other, i64::$checked, |a, b| a.$method(b))
            }
        }
    )*};
    (@word $Trait:ident $method:ident: $($Left:ty),*) => {$(
        impl $Trait<i64> for $Left {
            type Output = Int;
            #[inline]
            fn $method(self, other: i64) -> Int {
                self.$method(Int::from(other))
            }
        }
    )*};
}

operator!(Add add, AddAssign add_assign, checked_add);
operator!(Sub sub, SubAssign sub_assign, checked_sub);
operator!(Mul mul, MulAssign mul_assign, checked_mul);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.big(), f)
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [i64; 11] = [i64::MIN, i64::MIN + 1, -(1 << 32), -6, -1, 0, 1, 2, 9, 1 << 62, i64::MAX];

    fn wide(value: i128) -> Int {
        Int::from_big(value.into())
    }

    #[test]
    fn arithmetic_agrees_with_wider_words_at_the_edges() {
        for (a, b) in EDGES.iter().flat_map(|&a| EDGES.map(|b| (i128::from(a), i128::from(b)))) {
            assert_eq!(wide(a) + wide(b), wide(a + b));
            assert_eq!(wide(a) - wide(b), wide(a - b));
            assert_eq!(wide(a) * wide(b), wide(a * b));
            assert_eq!(wide(a * b).cmp(&wide(a + b)), (a * b).cmp(&(a + b)));
            if b != 0 {
                assert_eq!(wide(a).div_euclid(&wide(b)), wide(a.div_euclid(b)));
                assert_eq!(wide(a * 7 + 3).rem_euclid(&wide(b)), wide((a * 7 + 3).rem_euclid(b)));
                assert_eq!(wide(a * b).gcd(&wide(b)), wide(b.abs()));
            }
        }
    }

    #[test]
    fn inverses_exist_for_coprime_numbers() {
        assert_eq!(wide(-3).inverse_mod(&wide(7)), Some(wide(2)));
        assert_eq!(wide(4).inverse_mod(&wide(6)), None);
    }
}
