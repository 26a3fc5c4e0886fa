//! The classic form: `and`, `or`, `not`, comparisons and congruences, with no `ite` and no floor term.
//!
//! A floor term goes by cases on its remainder, so the result grows with the divisors.

use super::lift::lift_ite;
use crate::budget::{Budget, check_length};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Formula, Item, Linear, Memo, Memoized, Node, Store, Term, TermKind, memoized};

/// An equivalent of `formula`, which has no quantifier, in the classic form. Applications stay as they are.
pub fn classic(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    Expander { store, memo: Memo::new(budget) }.formula(formula)
}

/// Fails if a result with so many literals is sure to be too long.
pub fn check_count(literals: usize) -> Result<()> {
    check_length("result", literals.saturating_mul("(<= x 0) ".len()))
}

struct Expander<'a> {
    store: &'a mut Store,
    memo: Memo<'a>,
}

memoized!(Expander);

impl Expander<'_> {
    fn formula(&mut self, formula: Formula) -> Result<Formula> {
        if self.store.is_literal(formula) && self.store.has_only_variables(formula) {
            return Ok(formula);
        }
        self.formula_once(formula, Self::node)
    }

    fn node(&mut self, formula: Formula) -> Result<Formula> {
        match self.store.node(formula).clone() {
            Node::And(parts) => self.all(parts.iter().copied()),
            Node::Iff(a, b) => self.cases(a, b, !b),
            Node::Ite(condition, then, otherwise) => self.cases(condition, then, otherwise),
            node => match lift_ite(self.store, formula, self.memo.budget, &mut |_, _| true)? {
                Some((condition, then, otherwise)) => self.cases(condition, then, otherwise),
                None => self.atom(formula, &node),
            },
        }
    }

    fn all(&mut self, parts: impl IntoIterator<Item = Formula>) -> Result<Formula> {
        let parts = parts.into_iter().map(|part| self.formula(part)).collect::<Result<Vec<_>>>()?;
        Ok(self.store.and(parts))
    }

    fn cases(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Result<Formula> {
        let cases = [self.all([condition, then])?, self.all([!condition, otherwise])?];
        Ok(self.store.or(cases))
    }

    fn atom(&mut self, formula: Formula, node: &Node) -> Result<Formula> {
        let Some(mut sum) = node.sum().map(|sum| self.store.linear(sum)) else { return Ok(formula) };
        let floor = sum.terms().rev().find_map(|term| match self.store.kind(term) {
            TermKind::Div(dividend, divisor) => Some((term, Linear::clone(dividend), divisor.clone())),
            _ => None,
        });
        let Some((term, dividend, divisor)) = floor else { return Ok(formula) };
        if let (Node::AtMost(_, bound), Some(remainder)) = (node, self.store.as_remainder(&sum)) {
            return self.bounded_remainder(&dividend, &divisor, &(bound - remainder.offset));
        }
        let coefficient = sum.remove(term).unwrap_or_default();
        if let Node::AtMost(_, bound) = node
            && coefficient.abs() < divisor
            && !sum.terms().any(|term| self.store.has_division(term))
        {
            // The other side has the smaller divisor: c * floor(t / k) <= s says floor(t / k) <= floor(s / c).
            let limit = self.store.div(-sum + bound.clone(), &coefficient.abs()) * &divisor;
            let slack =
                if coefficient.is_negative() { &limit + &dividend } else { &limit - &dividend + (&divisor - 1) };
            let swapped = self.store.is_nonnegative(slack);
            return self.formula(swapped);
        }
        check_count(self.case_count(formula).saturating_mul(4))?;
        let scaled = scale(node, &divisor);
        let mut cases = Vec::new();
        for remainder in (0..divisor.to_count()).map(|remainder| Int::from(remainder as i64)) {
            self.memo.budget.tick()?;
            let multiple = dividend.clone() - remainder;
            let atom = self.store.with_sum(&scaled, (sum.clone() * &divisor).plus_times(&coefficient, &multiple));
            let condition = self.store.divides(&divisor, multiple);
            cases.push(self.all([condition, atom])?);
        }
        Ok(self.store.or(cases))
    }

    /// `dividend mod modulus <= bound`, by the residues that it allows or by those that it forbids.
    fn bounded_remainder(&mut self, dividend: &Linear, modulus: &Int, bound: &Int) -> Result<Formula> {
        let allowed = bound + 1;
        let forbid = modulus - &allowed < allowed;
        let (first, count) = if forbid { (allowed.clone(), modulus - allowed) } else { (Int::ZERO, allowed) };
        check_count(count.to_count().saturating_mul(2))?;
        let mut cases = Vec::new();
        for step in 0..count.to_count() {
            self.memo.budget.tick()?;
            let congruence = self.store.divides(modulus, dividend.clone() - (&first + step as i64));
            cases.push(self.formula(congruence)?);
        }
        Ok(self.store.or(cases).negate_if(forbid))
    }

    /// The product of the divisors of the floor terms in `atom`, outside applications.
    fn case_count(&self, atom: Formula) -> usize {
        let (mut todo, mut seen, mut count) = (vec![Item::from(atom)], Vec::<Term>::new(), 1usize);
        while let Some(item) = todo.pop().filter(|_| count < usize::MAX) {
            self.store.for_each_child(item, |child| {
                if let Item::Term(term) = child
                    && let TermKind::Div(_, divisor) = self.store.kind(term)
                    && !seen.contains(&term)
                    && count < usize::MAX
                {
                    count = count.saturating_mul(divisor.to_count());
                    seen.push(term);
                    todo.push(child);
                }
            });
        }
        count
    }
}

/// The atom that says of `factor * s` what `atom` says of `s`.
fn scale(atom: &Node, factor: &Int) -> Node {
    match atom {
        Node::AtMost(sum, bound) => Node::AtMost(*sum, bound * factor),
        Node::Equals(sum, value) => Node::Equals(*sum, value * factor),
        Node::Congruent { sum, residue, modulus } => {
            Node::Congruent { sum: *sum, residue: residue * factor, modulus: modulus * factor }
        }
        _ => atom.clone(),
    }
}
