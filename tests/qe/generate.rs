//! Seeded random formulas over the integers `y` and `z` and the Boolean `p`.

use dashu_int::IBig;
use fastrand::Rng;

use crate::oracle::{Point, WINDOW};

#[derive(Clone, Copy, PartialEq)]
pub enum Coefficients {
    UpTo(i64),
    /// Small ones, and ones within a few of a multiple of 2^63.
    AroundWordSize,
}

pub struct Generator {
    pub rng: Rng,
    coefficients: Coefficients,
    /// Whether each integer quantifier confines its variable to the oracle's window.
    pub confined: bool,
    /// Whether terms may use `ite`, `abs`, `div` and `mod`.
    pub rich: bool,
    integers: Vec<String>,
    booleans: Vec<String>,
}

/// The seeds of a property test that takes `count` of them by default.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("QE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn numeral(value: &IBig) -> String {
    if *value < IBig::ZERO { format!("(- {})", -value) } else { value.to_string() }
}

impl Generator {
    pub fn new(seed: u64, coefficients: Coefficients) -> Self {
        let (integers, booleans) = (vec!["y".into(), "z".into()], vec!["p".into()]);
        Self { rng: Rng::with_seed(seed), coefficients, confined: true, rich: true, integers, booleans }
    }

    pub fn point(&mut self) -> Point {
        let reach = [2, 6, 25][self.rng.usize(..3)];
        let values =
            [("y", self.rng.i64(-reach..=reach)), ("z", self.rng.i64(-reach..=reach)), ("p", self.rng.i64(0..=1))];
        values.map(|(name, value)| (name.into(), value.into())).into()
    }

    fn coefficient(&mut self) -> String {
        let size = match self.coefficients {
            _ if self.rng.u8(..3) == 0 => IBig::ONE,
            Coefficients::UpTo(most) => self.rng.i64(1..=most).into(),
            Coefficients::AroundWordSize => (IBig::from(self.rng.u8(1..=2)) << 63) + self.rng.i64(-2..=2),
        };
        numeral(&if self.rng.bool() { size } else { -size })
    }

    fn sum(&mut self, depth: usize) -> String {
        let mut summands = vec![numeral(&self.rng.i64(-9..=9).into())];
        for _ in 0..self.rng.usize(1..=3) {
            summands.push(format!("(* {} {})", self.coefficient(), self.term(depth)));
        }
        format!("(+ {})", summands.join(" "))
    }

    fn term(&mut self, depth: usize) -> String {
        match if depth > 0 && self.rich { self.rng.u8(..24) } else { u8::MAX } {
            0 => format!("(div {} {})", self.sum(depth - 1), self.coefficient()),
            1 => format!("(mod {} {})", self.sum(depth - 1), self.coefficient()),
            2 => format!("(ite {} {} {})", self.literal(depth - 1), self.term(depth - 1), self.sum(depth - 1)),
            3 => format!("(abs {})", self.sum(depth - 1)),
            // The newest variables are the likeliest.
            _ => {
                self.integers[self.rng.usize(..self.integers.len()).max(self.rng.usize(..self.integers.len()))].clone()
            }
        }
    }

    fn literal(&mut self, depth: usize) -> String {
        match self.rng.u8(..16) {
            0 => self.booleans[self.rng.usize(..self.booleans.len())].clone(),
            1 => format!("(= (mod {} {}) 0)", self.sum(depth), self.coefficient()),
            2 => format!("(not {})", self.literal(depth)),
            3 => format!("(= {} {})", self.term(depth), self.sum(depth)),
            4 => format!("(= {} 0)", self.sum(depth)),
            5 | 6 => format!("(distinct {} {})", self.term(depth), self.sum(0)),
            relation => format!("({} {} 0)", ["<", "<=", ">", ">="][usize::from(relation) % 4], self.sum(depth)),
        }
    }

    pub fn cube(&mut self, most: usize) -> String {
        let literals: Vec<_> = (0..self.rng.usize(2..=most)).map(|_| self.literal(2)).collect();
        format!("(and {})", literals.join(" "))
    }

    /// A quantifier-free formula with shared subformulas.
    pub fn formula(&mut self, depth: usize) -> String {
        let Some(below) = depth.checked_sub(1) else { return self.literal(1) };
        match self.rng.u8(..10) {
            0 => format!("(ite {} {} {})", self.formula(0), self.formula(below), self.formula(below)),
            1 => format!("({} {} {})", ["=", "xor", "=>"][self.rng.usize(..3)], self.formula(0), self.formula(below)),
            2 => {
                let (name, shared) = (format!("s{}", self.booleans.len()), self.formula(below));
                self.booleans.push(name.clone());
                let body = format!("(or (and {name} {}) (and (not {name}) {}))", self.formula(below), self.formula(0));
                self.booleans.pop();
                format!("(let (({name} {shared})) {body})")
            }
            3 => {
                let (guard, variable) = (self.formula(0), self.term(0));
                format!(
                    "(and (or {guard} (= {variable} {})) (or (not {guard}) (= {variable} {})))",
                    self.term(0),
                    self.sum(0)
                )
            }
            4..=6 => format!("(and {} {} {})", self.formula(below), self.formula(below), self.formula(0)),
            _ => format!("(or {} {})", self.formula(below), self.formula(below)),
        }
    }

    /// `exists` over `count` new integers, and sometimes a Boolean.
    pub fn exists(&mut self, count: usize, body: impl FnOnce(&mut Self) -> String) -> String {
        let (integers, booleans) = (self.integers.len(), self.booleans.len());
        let (mut binders, mut limits) = (String::new(), String::new());
        for name in (integers..integers + count).map(|i| format!("x{i}")) {
            binders += &format!("({name} Int)");
            if self.confined {
                limits += &format!("(<= (- {}) {name} {}) ", self.rng.i64(2..=WINDOW), self.rng.i64(2..=WINDOW));
            }
            self.integers.push(name);
        }
        if self.rng.u8(..3) == 0 {
            binders += &format!("(q{booleans} Bool)");
            self.booleans.push(format!("q{booleans}"));
        }
        let formula = format!("(exists ({binders}) (and {limits}{}))", body(self));
        self.integers.truncate(integers);
        self.booleans.truncate(booleans);
        formula
    }

    /// Nested blocks of one variable each, alternately existential and universal.
    pub fn alternation(&mut self, blocks: usize) -> String {
        let Some(inner) = blocks.checked_sub(1) else { return self.formula(1) };
        self.exists(1, |this| format!("(not (and {} {}))", this.literal(0), this.alternation(inner)))
    }
}
