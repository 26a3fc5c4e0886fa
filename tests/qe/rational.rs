//! The meaning of SMT-LIB text over the rationals. It shares no code with the library.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::oracle::Sexp;

/// A fraction in lowest terms, with a positive denominator. The tests' numbers are small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Q(i128, i128);

impl Q {
    pub fn new(numerator: i128, denominator: i128) -> Self {
        let (mut a, mut b) = (numerator.abs(), denominator.abs());
        while b > 0 {
            (a, b) = (b, a % b);
        }
        Self(numerator / a * denominator.signum(), denominator.abs() / a)
    }

    pub fn floor(self) -> Self {
        Self(self.0.div_euclid(self.1), 1)
    }

    /// As a constant of sort Real.
    pub fn text(self) -> String {
        let size = if self.1 == 1 { format!("{}.0", self.0.abs()) } else { format!("(/ {} {})", self.0.abs(), self.1) };
        if self.0 < 0 { format!("(- {size})") } else { size }
    }
}

impl From<i64> for Q {
    fn from(value: i64) -> Self {
        Self(value.into(), 1)
    }
}

impl Add for Q {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.0 * other.1 + other.0 * self.1, self.1 * other.1)
    }
}

impl Neg for Q {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}

impl Sub for Q {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Q {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(self.0 * other.0, self.1 * other.1)
    }
}

impl Div for Q {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::new(self.0 * other.1, self.1 * other.0)
    }
}

impl Ord for Q {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0 * other.1).cmp(&(other.0 * self.1))
    }
}

impl PartialOrd for Q {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Values of symbols, the newest last. False and true are 0 and 1.
pub type Point = Vec<(String, Q)>;

/// The values that a quantifier tries for a variable, given those of the variables around it.
pub type Candidates<'a> = &'a dyn Fn(&str, &Point) -> Vec<Q>;

pub fn holds(formula: &Sexp, point: &Point, candidates: Candidates) -> bool {
    value(formula, &mut point.clone(), candidates) == 1.into()
}

pub fn value(expression: &Sexp, point: &mut Point, candidates: Candidates) -> Q {
    let truth = |holds: bool| Q::from(i64::from(holds));
    let (zero, one) = (truth(false), truth(true));
    let (head, Some((_, operands))) = (expression.head(), expression.items().split_first()) else {
        let name = expression.head();
        let (whole, fraction) = name.split_once('.').unwrap_or((name, ""));
        return match point.iter().rev().find(|entry| entry.0 == name) {
            Some(entry) => entry.1,
            None if name == "true" || name == "false" => truth(name == "true"),
            None => Q::new([whole, fraction].concat().parse().expect(name), 10i128.pow(fraction.len() as u32)),
        };
    };
    let under = |bindings: Vec<(String, Q)>, point: &mut Point| {
        let height = point.len();
        point.extend(bindings);
        let result = value(&operands[1], point, candidates);
        point.truncate(height);
        result
    };
    match head {
        "let" => {
            let bind = |pair: &Sexp| (pair.head().into(), value(&pair.items()[1], point, candidates));
            return under(operands[0].items().iter().map(bind).collect(), point);
        }
        "exists" | "forall" => {
            let (name, wanted) = (operands[0].head(), truth(head == "exists"));
            let found = candidates(name, point).into_iter().any(|at| under(vec![(name.into(), at)], point) == wanted);
            return if found { wanted } else { one - wanted };
        }
        "and" => return truth(operands.iter().all(|part| value(part, point, candidates) == one)),
        "or" => return truth(operands.iter().any(|part| value(part, point, candidates) == one)),
        _ => {}
    }
    let values: Vec<_> = operands.iter().map(|operand| value(operand, point, candidates)).collect();
    let chain = |relation: fn(&Q, &Q) -> bool| truth(values.windows(2).all(|pair| relation(&pair[0], &pair[1])));
    let fold = |operation: fn(Q, Q) -> Q| values.iter().copied().reduce(operation).unwrap();
    match head {
        "not" => one - values[0],
        "ite" => values[if values[0] == zero { 2 } else { 1 }],
        "=" => chain(Q::eq),
        "<" => chain(Q::lt),
        "<=" => chain(Q::le),
        ">" => chain(Q::gt),
        ">=" => chain(Q::ge),
        "-" if values.len() == 1 => -values[0],
        "-" => fold(Q::sub),
        "+" => fold(Q::add),
        "*" => fold(Q::mul),
        "/" => fold(Q::div),
        "div" => fold(Q::div).floor(),
        "mod" => values[0] - fold(Q::div).floor() * values[1],
        "abs" => values[0].max(-values[0]),
        "to_real" => values[0],
        "to_int" => values[0].floor(),
        "is_int" => truth(values[0] == values[0].floor()),
        _ => panic!("{head} is not an operator"),
    }
}
