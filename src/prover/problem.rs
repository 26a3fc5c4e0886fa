//! A problem: symbols and clauses. Equality gets its meaning from axioms that are added to it.

use super::term::{Cell, Head, measure};
use crate::budget::Budget;
use crate::error::Result;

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
        self.add_axiom(&[&equal(0, 0)], budget)?;
        self.add_axiom(&[&unequal(0, 1), &equal(1, 0)], budget)?;
        self.add_axiom(&[&unequal(0, 1), &unequal(1, 2), &equal(0, 2)], budget)?;
        let mut distinct = Vec::new();
        for index in 1..self.symbols.len() {
            let (head, symbol) = (Head::of_symbol(index), self.symbols[index]);
            for position in 0..symbol.arity {
                self.add_congruence(head, symbol, position, budget)?;
            }
            if symbol.kind == Kind::Distinct {
                let constant = Cell::unmeasured(head, 0);
                for &other in &distinct {
                    self.add_axiom(&[&[Cell::unmeasured(Self::EQUALITY.negated(), 2), other, constant]], budget)?;
                }
                distinct.push(constant);
            }
        }
        Ok(())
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

fn variable(index: usize) -> Cell {
    Cell::unmeasured(Head::of_variable(index), 0)
}

fn equal(left: usize, right: usize) -> [Cell; 3] {
    [Cell::unmeasured(Problem::EQUALITY, 2), variable(left), variable(right)]
}

fn unequal(left: usize, right: usize) -> [Cell; 3] {
    [Cell::unmeasured(Problem::EQUALITY.negated(), 2), variable(left), variable(right)]
}
