//! A problem: symbols and clauses. Equality gets its meaning from axioms that are added to it.
//!
//! Ground clauses need a function's congruence only between the applications that occur in them (Ackermann): a model
//! of those instances defines the function on the classes of their arguments, and any value will do elsewhere. No
//! axiom then builds a new term, so a strategy that selects negative literals runs out of inferences.

use super::term::{Cell, Head, arguments, first_term, is_ground, measure};
use crate::budget::Budget;
use crate::error::Result;

/// The most cells that instances of congruence may take together. Their number is quadratic in the input.
const MAX_INSTANCE_CELLS: usize = 1 << 18;

/// What a symbol denotes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Predicate,
    Function,
    /// A constant that differs from every other of this kind.
    Distinct,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Symbol {
    pub kind: Kind,
    pub arity: usize,
}

/// Invariants: a [`Head`] indexes `symbols` and has that arity; symbol 0 is equality.
pub struct Problem {
    pub symbols: Vec<Symbol>,
    pub clauses: Vec<Vec<Cell>>,
}

impl Default for Problem {
    fn default() -> Self {
        Self { symbols: vec![Symbol { kind: Kind::Predicate, arity: 2 }], clauses: Vec::new() }
    }
}

impl Problem {
    pub const EQUALITY: Head = Head::of_symbol(0);

    /// Makes equality a congruence that keeps distinct constants apart, if some clause mentions it.
    pub fn axiomatize_equality(&mut self, budget: &Budget) -> Result<()> {
        let mut cells = self.clauses.iter().flatten();
        if !cells.any(|cell| [Self::EQUALITY, Self::EQUALITY.negated()].contains(&cell.head)) {
            return Ok(());
        }
        let instances = self.congruence_instances(budget)?;
        self.add_axiom(&[&equal(0, 0)], budget)?;
        self.add_axiom(&[&unequal(0, 1), &equal(1, 0)], budget)?;
        self.add_axiom(&[&unequal(0, 1), &unequal(1, 2), &equal(0, 2)], budget)?;
        let mut distinct = Vec::new();
        for index in 1..self.symbols.len() {
            let (head, symbol) = (Head::of_symbol(index), self.symbols[index]);
            if symbol.kind == Kind::Predicate || instances.is_none() {
                for position in 0..symbol.arity {
                    self.add_congruence(head, symbol, position, budget)?;
                }
            }
            if symbol.kind == Kind::Distinct {
                let constant = Cell::unmeasured(head, 0);
                for &other in &distinct {
                    self.add_axiom(&[&[Cell::unmeasured(Self::EQUALITY.negated(), 2), other, constant]], budget)?;
                }
                distinct.push(constant);
            }
        }
        self.clauses.extend(instances.into_iter().flatten());
        Ok(())
    }

    /// Congruence for each pair of applications of a function, if the clauses are ground and the pairs are few.
    fn congruence_instances(&self, budget: &Budget) -> Result<Option<Vec<Vec<Cell>>>> {
        if !self.clauses.iter().all(|clause| is_ground(clause)) {
            return Ok(None);
        }
        let mut applications: Vec<Vec<&[Cell]>> = vec![Vec::new(); self.symbols.len()];
        let (mut instances, mut size) = (Vec::new(), 0);
        for mut rest in self.clauses.iter().map(Vec::as_slice) {
            while let Some(symbol) = rest.first().map(|cell| cell.head.symbol()) {
                let (term, earlier) = (first_term(rest), &mut applications[symbol]);
                budget.spend(1 + earlier.len() * term.len())?;
                if earlier.contains(&term) {
                    rest = &rest[term.len()..];
                    continue;
                }
                rest = &rest[1..];
                if self.symbols[symbol].kind == Kind::Function {
                    for other in earlier.iter() {
                        let instance = congruence_instance(other, term);
                        size += instance.len();
                        if size > MAX_INSTANCE_CELLS {
                            return Ok(None);
                        }
                        instances.push(instance);
                    }
                    earlier.push(term);
                }
            }
        }
        Ok(Some(instances))
    }

    /// The axiom that equals may replace each other as the argument at `position`.
    fn add_congruence(&mut self, head: Head, symbol: Symbol, position: usize, budget: &Budget) -> Result<()> {
        let apply = |head, replaced| -> Vec<Cell> {
            let arguments = (0..symbol.arity).map(|i| variable(if i == position { replaced } else { i }));
            [Cell::unmeasured(head, symbol.arity)].into_iter().chain(arguments).collect()
        };
        let (premise, replaced) = (unequal(position, symbol.arity), apply(head, symbol.arity));
        match symbol.kind {
            Kind::Predicate => self.add_axiom(&[&premise, &apply(head.negated(), position), &replaced], budget),
            _ => self.add_axiom(&[&premise, &equal(0, 0)[..1], &apply(head, position), &replaced], budget),
        }
    }

    fn add_axiom(&mut self, parts: &[&[Cell]], budget: &Budget) -> Result<()> {
        let mut cells = parts.concat();
        budget.spend(cells.len())?;
        measure(&mut cells);
        self.clauses.push(cells);
        Ok(())
    }
}

/// The clause that two applications of one function are equal if their arguments are.
fn congruence_instance(left: &[Cell], right: &[Cell]) -> Vec<Cell> {
    let literal = |head, a: &[Cell], b: &[Cell]| [&[Cell { head, size: 1 + a[0].size + b[0].size }], a, b].concat();
    let differing = arguments(left).zip(arguments(right)).filter(|(a, b)| a != b);
    let premises = differing.flat_map(|(a, b)| literal(Problem::EQUALITY.negated(), a, b));
    premises.chain(literal(Problem::EQUALITY, left, right)).collect()
}

fn variable(index: usize) -> Cell {
    Cell::unmeasured(Head::of_variable(index), 0)
}

fn equal(left: usize, right: usize) -> [Cell; 3] {
    [Cell::unmeasured(Problem::EQUALITY, 2), variable(left), variable(right)]
}

fn unequal(left: usize, right: usize) -> [Cell; 3] {
    [Cell::unmeasured(Problem::EQUALITY.negated(), 2), variable(left), variable(right)]
}
