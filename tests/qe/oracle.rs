//! The meaning of SMT-LIB text, by brute force. It shares no code with the library.

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid, RemEuclid};

/// A quantifier tries the integers up to this far from zero.
pub const WINDOW: i64 = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

use Sexp::{Atom, List};

/// Values of symbols, the newest last. False and true are 0 and 1.
pub type Point = Vec<(String, IBig)>;

pub fn parse(text: &str) -> Sexp {
    let mut open = vec![Vec::new()];
    for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let done = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => List(open.pop().unwrap()),
            _ => Atom(token.into()),
        };
        open.last_mut().unwrap().push(done);
    }
    assert!(open.len() == 1 && open[0].len() == 1, "not one expression: {text}");
    open.remove(0).remove(0)
}

impl Sexp {
    pub fn items(&self) -> &[Sexp] {
        match self {
            List(items) => items,
            Atom(_) => &[],
        }
    }

    /// The symbol that it is, or that it starts with.
    pub fn head(&self) -> &str {
        match self {
            Atom(name) => name,
            List(items) => items[0].head(),
        }
    }

    pub fn words(&self) -> Vec<&str> {
        match self {
            Atom(name) => vec![name],
            List(items) => items.iter().flat_map(Self::words).collect(),
        }
    }

    pub fn holds(&self, point: &Point) -> bool {
        self.holds_within(point, WINDOW)
    }

    pub fn holds_within(&self, point: &Point, window: i64) -> bool {
        self.value(&mut point.clone(), window).is_one()
    }

    fn value(&self, point: &mut Point, window: i64) -> IBig {
        let truth = |holds: bool| IBig::from(u8::from(holds));
        let List(items) = self else {
            return match self.head() {
                "true" | "false" => truth(self.head() == "true"),
                name => match point.iter().rev().find(|entry| entry.0 == name) {
                    Some(entry) => entry.1.clone(),
                    None => name.parse().unwrap_or_else(|_| panic!("{name} is not free in the input")),
                },
            };
        };
        let (operator, operands) = (self.head(), &items[1..]);
        match operator {
            "and" => return truth(operands.iter().all(|part| part.value(point, window).is_one())),
            "or" => return truth(operands.iter().any(|part| part.value(point, window).is_one())),
            "exists" => return truth(operands[1].takes(true, operands[0].items(), point, window)),
            "forall" => return truth(!operands[1].takes(false, operands[0].items(), point, window)),
            "let" => {
                let bind = |pair: &Sexp| (pair.head().into(), pair.items()[1].value(point, window));
                let bindings: Point = operands[0].items().iter().map(bind).collect();
                let height = point.len();
                point.extend(bindings);
                let value = operands[1].value(point, window);
                point.truncate(height);
                return value;
            }
            _ => {}
        }
        let values: Vec<_> = operands.iter().map(|operand| operand.value(point, window)).collect();
        let chain =
            |relation: fn(&IBig, &IBig) -> bool| truth(values.windows(2).all(|pair| relation(&pair[0], &pair[1])));
        match (operator, &values[..]) {
            ("not", [a]) => truth(a.is_zero()),
            ("=>", [a, b]) => truth(a <= b),
            ("xor" | "distinct", [a, b]) => truth(a != b),
            ("ite", [condition, a, b]) => if condition.is_one() { a } else { b }.clone(),
            ("=", _) => chain(IBig::eq),
            ("<", _) => chain(IBig::lt),
            ("<=", _) => chain(IBig::le),
            (">", _) => chain(IBig::gt),
            (">=", _) => chain(IBig::ge),
            ("+", _) => values.iter().sum(),
            ("*", _) => values.iter().product(),
            ("-", [a]) => -a,
            ("-", [a, rest @ ..]) => a - rest.iter().sum::<IBig>(),
            ("abs", [a]) => a.abs(),
            ("div", [a, b]) => a.div_euclid(b),
            ("mod", [a, b]) => a.rem_euclid(b).into(),
            _ => panic!("not standard SMT-LIB: {self:?}"),
        }
    }

    /// Whether some values of `variables` give this formula the truth value `wanted`.
    fn takes(&self, wanted: bool, variables: &[Sexp], point: &mut Point, window: i64) -> bool {
        let Some((variable, rest)) = variables.split_first() else {
            return self.value(point, window).is_one() == wanted;
        };
        let mut values = if variable.items()[1].head() == "Bool" { 0..=1 } else { -window..=window };
        values.any(|value| {
            point.push((variable.head().into(), value.into()));
            let found = self.takes(wanted, rest, point, window);
            point.pop();
            found
        })
    }

    /// Whether it is a Boolean symbol, a linear comparison, `(= (mod t k) 0)`, or the negation of one.
    pub fn is_classic_literal(&self) -> bool {
        let is_linear = |term: &Sexp| !term.words().iter().any(|word| ["div", "mod", "ite", "let"].contains(word));
        match (self.head(), self.items()) {
            (_, []) => true,
            ("not", [_, atom]) => atom.head() != "not" && atom.is_classic_literal(),
            ("=", [_, left, right]) if left.head() == "mod" => is_linear(&left.items()[1]) && right.head() == "0",
            ("=" | "<" | "<=" | ">=", [_, left, right]) => {
                is_linear(left) && is_linear(right) && !left.head().starts_with(['p', 'q'])
            }
            _ => false,
        }
    }

    pub fn is_classic(&self) -> bool {
        let is_connective = ["and", "or", "not"].contains(&self.head());
        if is_connective { self.items()[1..].iter().all(Self::is_classic) } else { self.is_classic_literal() }
    }

    /// The parts of a conjunction, or else the formula itself.
    pub fn conjuncts(&self) -> &[Sexp] {
        if self.head() == "and" { &self.items()[1..] } else { std::slice::from_ref(self) }
    }
}
