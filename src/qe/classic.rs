//! The classic form: `and`, `or`, `not`, comparisons and congruences, with no `ite` and no floor term.
//!
//! A floor term goes by cases on its remainder, so the result grows with the divisors. The cases are made under the
//! sign of their literal: negating a list of cases would give clauses, which multiply out to far more cubes.

use rustc_hash::FxHashMap;

use super::lift::lift_ite;
use crate::budget::{Budget, check_length};
use crate::error::{Cause, Error, Result};
use crate::num::{Int, Rational};
use crate::term::{Formula, Item, Linear, Node, Store, Term, TermKind};

/// An equivalent of `formula` in the classic form. Applications stay as they are.
/// It fails on `to_int`, which no finite list of cases replaces.
pub fn classic(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    Expander { store, budget, known: FxHashMap::default() }.formula(formula)
}

/// Fails if a result with so many literals is sure to be too long.
pub fn check_count(literals: usize) -> Result<()> {
    check_length("result", literals.saturating_mul("(<= x 0) ".len()))
}

struct Expander<'a> {
    store: &'a mut Store,
    budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
}

impl Expander<'_> {
    fn formula(&mut self, formula: Formula) -> Result<Formula> {
        if self.store.is_literal(formula) && self.store.has_only_variables(formula) {
            return Ok(formula);
        }
        if !self.known.contains_key(&formula) {
            let result = self.budget.descend(|| self.node(formula))?;
            self.known.insert(formula, result);
        }
        Ok(self.known[&formula])
    }

    fn node(&mut self, formula: Formula) -> Result<Formula> {
        let signed = |part: Formula| part.negate_if(formula.is_negated());
        match self.store.node(formula).clone() {
            Node::And(parts) if formula.is_negated() => {
                let parts = parts.iter().map(|&part| self.formula(!part)).collect::<Result<Vec<_>>>()?;
                Ok(self.store.or(parts))
            }
            Node::And(parts) => self.all(parts.iter().copied()),
            Node::Iff(a, b) => self.cases(a, signed(b), signed(!b)),
            Node::Ite(condition, then, otherwise) => self.cases(condition, signed(then), signed(otherwise)),
            Node::Exists(variables, body) => {
                let body = self.formula(signed(body))?;
                Ok(signed(self.store.exists(&variables, signed(body))))
            }
            node => match lift_ite(self.store, formula, self.budget, &mut |_, _| true)? {
                Some((condition, then, otherwise)) => self.cases(condition, then, otherwise),
                None => self.literal(formula, &node),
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

    fn literal(&mut self, literal: Formula, atom: &Node) -> Result<Formula> {
        let Some(sum) = atom.any_sum().map(|sum| self.store.linear(sum)) else { return Ok(literal) };
        if sum.terms().any(|term| matches!(self.store.kind(term), TermKind::Floor(_))) {
            return Err(Error::Unsupported(Cause::new(
                "the result needs to_int, which the classic form does not have",
            )));
        }
        let Some(floor) = Floor::last_of(self.store, &sum) else { return Ok(literal) };
        let simpler = match (atom, self.store.as_remainder(&sum)) {
            (Node::AtMost(_, bound), Some(remainder)) => {
                self.bounded_remainder(&floor.dividend, &floor.divisor, &(bound - remainder.offset))?
            }
            (Node::AtMost(_, bound), None) if floor.coefficient.abs() < floor.divisor && floor.is_alone(self.store) => {
                floor.turned_round(self.store, bound)
            }
            (Node::Equals(_, value), _) if floor.coefficient.is_unit() && floor.is_alone(self.store) => {
                let bounds =
                    [self.store.at_most(&sum, &value.clone().into()), self.store.at_most(&value.clone().into(), &sum)];
                self.store.and(bounds)
            }
            _ => return self.by_remainders(literal, &scale(atom, &floor.divisor), &floor),
        };
        self.formula(simpler.negate_if(literal.is_negated()))
    }

    /// A case for each remainder of `floor`. `scaled` is the atom of `literal`, times the divisor.
    fn by_remainders(&mut self, literal: Formula, scaled: &Node, floor: &Floor) -> Result<Formula> {
        check_count(self.case_count(literal).saturating_mul(4))?;
        let (rest, mut cases) = (floor.rest.clone() * &floor.divisor, Vec::new());
        for remainder in (0..floor.divisor.to_count()).map(|remainder| Int::from(remainder as i64)) {
            self.budget.tick()?;
            let multiple = floor.dividend.clone() - remainder;
            let sum = rest.plus_times(&floor.coefficient, &multiple);
            let atom = match scaled {
                Node::Real(_, relation, bound) => self.store.compare(&sum.into(), *relation, &bound.into()),
                _ => self.store.with_sum(scaled, sum),
            };
            let condition = self.store.divides(&floor.divisor, multiple);
            cases.push(self.all([condition, atom.negate_if(literal.is_negated())])?);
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
            self.budget.tick()?;
            cases.push(self.store.divides(modulus, dividend.clone() - (&first + step as i64)));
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

/// The sum `coefficient * floor(dividend / divisor) + rest`.
struct Floor {
    coefficient: Int,
    dividend: Linear,
    divisor: Int,
    rest: Linear,
}

impl Floor {
    fn last_of(store: &Store, sum: &Linear) -> Option<Self> {
        sum.terms().rev().find_map(|term| {
            let TermKind::Div(dividend, divisor) = store.kind(term) else { return None };
            let mut rest = sum.clone();
            Some(Self {
                coefficient: rest.remove(term)?,
                dividend: Linear::clone(dividend),
                divisor: divisor.clone(),
                rest,
            })
        })
    }

    fn is_alone(&self, store: &Store) -> bool {
        !self.rest.terms().any(|term| store.has_division(term))
    }

    /// That the sum is at most `bound`, with the floor on the other side, where its divisor is the coefficient:
    /// `c * floor(t / k) <= s` says `floor(t / k) <= floor(s / c)`.
    fn turned_round(&self, store: &mut Store, bound: &Int) -> Formula {
        let limit = store.div(-self.rest.clone() + bound.clone(), &self.coefficient.abs()) * &self.divisor;
        let slack = if self.coefficient.is_negative() {
            &limit + &self.dividend
        } else {
            &limit - &self.dividend + (&self.divisor - 1)
        };
        store.is_nonnegative(slack)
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
        Node::Real(sum, relation, bound) => {
            Node::Real(*sum, *relation, Rational::new(bound.numerator() * factor, bound.denominator().clone()))
        }
        _ => atom.clone(),
    }
}
