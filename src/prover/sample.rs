//! Random terms, and the plainest matching there is, for the tests.

use super::problem::{Kind, Symbol};
use super::term::{Cell, Head, arguments, measure, terms};

/// The arities of two constants, two functions and three predicates.
const ARITIES: [usize; 7] = [0, 0, 1, 2, 1, 2, 3];
const VARIABLES: usize = 3;

pub struct Sampler(fastrand::Rng);

impl Sampler {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn symbols() -> Vec<Symbol> {
        let kind = |symbol| if symbol < 4 { Kind::Function } else { Kind::Predicate };
        ARITIES.iter().enumerate().map(|(symbol, &arity)| Symbol { kind: kind(symbol), arity }).collect()
    }

    pub fn large_term(&mut self) -> Vec<Cell> {
        self.application(3, 0.1)
    }

    pub fn literal(&mut self) -> Vec<Cell> {
        let predicate = self.0.usize(4..7);
        let mut cells = self.application(predicate, 0.4);
        if self.0.bool() {
            cells[0].head = cells[0].head.negated();
        }
        cells
    }

    pub fn clause(&mut self, lengths: std::ops::Range<usize>) -> Vec<Cell> {
        (0..self.0.usize(lengths)).flat_map(|_| self.literal()).collect()
    }

    /// A ground term for each variable.
    pub fn ground_values(&mut self) -> Vec<Vec<Cell>> {
        let symbols = [(); VARIABLES].map(|()| self.0.usize(..3));
        symbols.map(|symbol| self.application(symbol, 0.)).into()
    }

    fn application(&mut self, symbol: usize, variable_share: f32) -> Vec<Cell> {
        let mut cells = vec![Cell::unmeasured(Head::of_symbol(symbol), ARITIES[symbol])];
        let mut open = ARITIES[symbol];
        while open > 0 {
            let function = self.0.usize(..if cells.len() < 6 { 4 } else { 2 });
            let cell = match self.0.f32() < variable_share {
                true => Cell::unmeasured(Head::of_variable(self.0.usize(..VARIABLES)), 0),
                false => Cell::unmeasured(Head::of_symbol(function), ARITIES[function]),
            };
            open = open - 1 + cell.size as usize;
            cells.push(cell);
        }
        measure(&mut cells);
        cells
    }

    pub fn substitute(term: &[Cell], values: &[Vec<Cell>]) -> Vec<Cell> {
        if let Some(variable) = term[0].head.variable() {
            return values[variable].clone();
        }
        let below: Vec<_> = arguments(term).flat_map(|argument| Self::substitute(argument, values)).collect();
        [vec![Cell { head: term[0].head, size: below.len() as u32 + 1 }], below].concat()
    }
}

type Values<'a> = [Option<&'a [Cell]>; VARIABLES];

fn extend_match<'a>(pattern: &[Cell], term: &'a [Cell], values: &mut Values<'a>) -> bool {
    match pattern[0].head.variable() {
        Some(variable) => *values[variable].get_or_insert(term) == term,
        None if pattern[0].head != term[0].head => false,
        None => arguments(pattern).zip(arguments(term)).all(|(pattern, term)| extend_match(pattern, term, values)),
    }
}

/// Whether one substitution maps the literals of `general` to different literals of `special`.
pub fn subsumes(general: &[Cell], special: &[Cell]) -> bool {
    fn embed<'a>(patterns: &[&[Cell]], targets: &[&'a [Cell]], values: Values<'a>) -> bool {
        let Some((pattern, patterns)) = patterns.split_first() else { return true };
        (0..targets.len()).any(|i| {
            let (mut values, others) = (values, [&targets[..i], &targets[i + 1..]].concat());
            extend_match(pattern, targets[i], &mut values) && embed(patterns, &others, values)
        })
    }
    embed(&terms(general).collect::<Vec<_>>(), &terms(special).collect::<Vec<_>>(), Values::default())
}

/// `clause` with the sign changed of the literal at `start`.
pub fn flipped(clause: &[Cell], start: usize) -> Vec<Cell> {
    let mut cells = clause.to_vec();
    cells[start].head = cells[start].head.negated();
    cells
}
