//! Between the reals and the integers.

use crate::error::Result;
use crate::num::{Int, Rational};
use crate::projection::system::Work;
use crate::projection::{Constraint, Range};
use crate::simplex::Number;
use crate::term::{
    Constant, Formula, Linear, Memo, Memoized, Mentions, RealSum, Relation, Rewrite, Sort, Store, Term, TermKind,
    Value, memoized,
};

impl Work<'_> {
    /// `cube` with a new integer `n` for each `to_int(r)` that has a `bound` variable, and with `n <= r < n + 1`;
    /// and the new integers.
    pub(super) fn name_floors(&mut self, bound: &mut Mentions, cube: &[Formula]) -> Result<(Vec<Formula>, Vec<Term>)> {
        let mut namer = Namer { memo: Memo::new(self.budget), bound, named: Vec::new() };
        let mut literals = Vec::with_capacity(cube.len());
        for &literal in cube {
            let has_floor = self.store.has_real(literal) && self.store.has_division(literal);
            literals.push(if has_floor { namer.formula(self.store, literal)? } else { literal });
        }
        for &(name, floor) in &namer.named {
            let TermKind::Floor(reals) = self.store.kind(floor) else { continue };
            let fraction = &**reals - &name.into();
            literals.push(!self.store.compare_with_zero(fraction.clone(), Relation::Less));
            literals.push(self.store.compare_with_zero(fraction - Int::ONE, Relation::Less));
            if let Some(model) = &mut self.model {
                let value = model.term(self.store, floor);
                model.extend(name, Constant::Int(value));
            }
        }
        Ok((literals, namer.named.into_iter().map(|pair| pair.0).collect()))
    }
}

struct Namer<'a> {
    memo: Memo<'a>,
    bound: &'a mut Mentions,
    /// Each new integer, and the term that it stands for.
    named: Vec<(Term, Term)>,
}

memoized!(Namer);

impl Rewrite for Namer<'_> {
    fn formula(&mut self, store: &mut Store, literal: Formula) -> Result<Formula> {
        if self.bound.within(store, literal) { self.formula_from_parts(store, literal) } else { Ok(literal) }
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        if store.is_variable(term) || !self.bound.within(store, term) {
            return Ok(None);
        }
        self.term_once(term, |this| {
            if !matches!(store.kind(term), TermKind::Floor(_)) {
                return this.term_from_parts(store, term);
            }
            let name = store.variable(None, Sort::Int);
            this.named.push((name, term));
            Ok(Some(store.value(name)))
        })
    }
}

/// What a comparison over the reals says of the `bound` integers in it: that an integer sum is in a range, and a
/// condition on the parameters. It is no disequality, and has no bound Real.
pub fn integer_bounds(store: &mut Store, bound: &mut Mentions, row: &Constraint) -> (Linear, Range, Formula) {
    let has_unknown: Vec<_> =
        store.monomials(row.sum).iter().map(|m| m.0).filter(|&term| bound.within(store, term)).collect();
    let (mut unknowns, parameters) = store.linear(row.sum).split(|monomial| has_unknown.contains(&monomial.0));
    let content = unknowns.content();
    unknowns.divide(&content);
    // The value of the unknowns at which the whole sum is `end`.
    let at = |end: &Number| {
        (&RealSum::from(&end.standard()) - &parameters.clone().into()) * &Rational::new(Int::ONE, content.clone())
    };
    let (end, rounds_up, range) = match (&row.interval.lower, &row.interval.upper) {
        (Some(value), Some(_)) => {
            let value = at(value);
            return (&unknowns - &store.floor(&value), Range::exactly(Int::ZERO), store.is_integer(&value));
        }
        (Some(lower), None) if lower.is_standard() => (lower, true, Range::at_least(Int::ZERO)),
        (Some(lower), None) => (lower, false, Range::at_least(Int::ONE)),
        (None, Some(upper)) if upper.is_standard() => (upper, false, Range::at_most(Int::ZERO)),
        (None, Some(upper)) => (upper, true, Range::at_most(Int::MINUS_ONE)),
        (None, None) => unreachable!("disequalities are split first"),
    };
    let rounded = if rounds_up { -store.floor(&-at(end)) } else { store.floor(&at(end)) };
    (&unknowns - &rounded, range, Formula::TRUE)
}
