//! A random model of the theory of lists. Literals that are true in it are satisfiable together.

use rustc_hash::FxHashMap;

use super::Symbol;
use super::index::mix;

/// An element of the model.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value(pub u32);

/// The first `basic` values are those of constants and uninterpreted functions; the even ones among them are
/// pairs, of basic values. Every later value is a pair that `cons` has made. No two values are the same pair.
pub struct Model {
    basic: u32,
    salt: u32,
    /// The parts of each value, or `None` for an atom.
    parts: Vec<Option<[Value; 2]>>,
    pairs: FxHashMap<[Value; 2], Value>,
}

impl Model {
    /// A model with `basic` values, at least two. Each `salt` gives another.
    pub fn new(basic: u32, salt: u32) -> Self {
        let pair = |value: u32| [Value((value + 1) % basic), Value(mix(salt, value) % basic)];
        let parts: Vec<_> = (0..basic).map(|value| value.is_multiple_of(2).then(|| pair(value))).collect();
        let pairs = parts.iter().zip(0..).filter_map(|(&parts, value)| Some((parts?, Value(value)))).collect();
        Self { basic, salt, parts, pairs }
    }

    /// The value of the function `symbol` at `arguments`.
    pub fn apply(&mut self, symbol: Symbol, arguments: &[Value]) -> Value {
        match (symbol, arguments) {
            (Symbol::CONS, &[head, tail]) => *self.pairs.entry([head, tail]).or_insert_with(|| {
                self.parts.push(Some([head, tail]));
                Value(self.parts.len() as u32 - 1)
            }),
            (Symbol::CAR | Symbol::CDR, &[list]) => match self.parts[list.0 as usize] {
                Some(parts) => parts[usize::from(symbol == Symbol::CDR)],
                None => list,
            },
            _ => Value(self.arbitrary(symbol, arguments) % self.basic),
        }
    }

    /// Whether the predicate `symbol` holds of `argument`.
    pub fn holds(&self, symbol: Symbol, argument: Value) -> bool {
        match symbol {
            Symbol::ATOM => self.parts[argument.0 as usize].is_none(),
            _ => self.arbitrary(symbol, &[argument]).is_multiple_of(2),
        }
    }

    fn arbitrary(&self, symbol: Symbol, arguments: &[Value]) -> u32 {
        arguments.iter().fold(mix(self.salt, symbol.0), |hash, value| mix(hash, value.0))
    }
}
