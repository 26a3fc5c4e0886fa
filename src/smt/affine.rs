//! Linear sums of simplex variables.

use smallvec::SmallVec;

use crate::num::{Int, Rational, sparse};
use crate::simplex::{Number, Simplex, Var};

/// Variables and their coefficients.
pub type Summands = SmallVec<[(Var, Int); 2]>;

/// A constant plus multiples of variables.
///
/// Invariant: the summands are in order of variable, each variable once, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Affine {
    pub summands: Summands,
    pub constant: Int,
}

impl Affine {
    /// The sum of `constant` and any summands, in any order.
    pub fn new(mut summands: Summands, constant: Int) -> Self {
        sparse::normalize(&mut summands);
        Self { summands, constant }
    }

    /// What `var` stands for, as a sum of unknowns.
    pub fn of(simplex: &Simplex, var: Var) -> Self {
        match simplex.definition(var) {
            [] => var.into(),
            summands => Self { summands: summands.into(), constant: Int::ZERO },
        }
    }

    /// A positive multiple of `self - value`.
    pub fn above(&self, value: &Rational) -> Self {
        let mut excess = self.times(value.denominator());
        excess.constant -= value.numerator();
        excess
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.summands.iter().map(|summand| summand.0)
    }

    pub fn coefficient(&self, var: Var) -> Option<&Int> {
        self.summands.binary_search_by_key(&var, |summand| summand.0).ok().map(|place| &self.summands[place].1)
    }

    /// Takes `var` out, and returns its coefficient.
    pub fn remove(&mut self, var: Var) -> Option<Int> {
        self.summands.binary_search_by_key(&var, |summand| summand.0).ok().map(|place| self.summands.remove(place).1)
    }

    /// `self + factor * other`
    pub fn plus_times(&self, factor: &Int, other: &Self) -> Self {
        let mut summands = Summands::with_capacity(self.summands.len() + other.summands.len());
        sparse::add_scaled(&mut summands, &self.summands, factor, &other.summands);
        Self { summands, constant: &self.constant + factor * &other.constant }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus_times(&Int::MINUS_ONE, other)
    }

    pub fn times(&self, factor: &Int) -> Self {
        Self::default().plus_times(factor, self)
    }

    /// Makes the coefficients coprime and the first one positive, and returns what that divided them by.
    /// The constant stays as it is. There must be a summand.
    pub fn make_primitive(&mut self) -> Int {
        let content = Int::gcd_of(self.summands.iter().map(|summand| &summand.1));
        let divisor = if self.summands[0].1.is_negative() { -content } else { content };
        if !divisor.is_one() {
            self.summands.iter_mut().for_each(|summand| summand.1 = summand.1.div_euclid(&divisor));
        }
        divisor
    }

    /// Its value, given an integer for each variable.
    pub fn at(&self, point: &[Int]) -> Int {
        self.summands.iter().fold(self.constant.clone(), |total, (var, factor)| total + factor * &point[var.index()])
    }

    /// Its value, given each variable's.
    pub fn evaluate(&self, value: impl Fn(Var) -> Number) -> Number {
        let mut total = Number::from(self.constant.clone());
        self.summands.iter().for_each(|(var, factor)| total.add_scaled(&value(*var), factor, &Int::ONE));
        total
    }
}

impl From<Var> for Affine {
    fn from(var: Var) -> Self {
        let mut summands = Summands::new();
        summands.push((var, Int::ONE));
        Self { summands, constant: Int::ZERO }
    }
}

impl From<Int> for Affine {
    fn from(constant: Int) -> Self {
        Self { summands: Summands::new(), constant }
    }
}
