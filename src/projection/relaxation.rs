//! Rows over the rationals: a quick, incomplete proof that they have no integer solution.

use rustc_hash::FxHashMap;

use super::{Interval, Range, Row};
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::num::Int;
use crate::simplex::{Number, Side, Simplex, Var};
use crate::term::{Linear, Monomial, RealSum, Sort, Store, Sum, Term, TermKind};

/// A set of values that a sum can be confined to. The default is the set of all.
pub trait Bounds: Default {
    fn bound(&self, side: Side) -> Option<Number>;

    /// Sets without holes that cover everything outside this one.
    fn complement(&self) -> impl Iterator<Item = Self>;
}

impl Bounds for Range {
    fn bound(&self, side: Side) -> Option<Number> {
        if side == Side::Lower { &self.lower } else { &self.upper }.clone().map(Number::from)
    }

    fn complement(&self) -> impl Iterator<Item = Self> {
        self.outside()
    }
}

impl Bounds for Interval {
    fn bound(&self, side: Side) -> Option<Number> {
        if side == Side::Lower { &self.lower } else { &self.upper }.clone()
    }

    fn complement(&self) -> impl Iterator<Item = Self> {
        self.outside()
    }
}

/// A simplex over terms, in which each floor term is tied to its dividend. Holes are ignored.
#[derive(Default)]
pub struct Relaxation {
    simplex: Simplex,
    terms: FxHashMap<Term, Var>,
    sums: FxHashMap<Sum, Var>,
    /// The floor terms: where rounding is most likely to matter.
    quotients: Vec<(Term, Var)>,
}

impl Relaxation {
    /// The variable for `sum`. Ask before the first scope opens: the ties of floor terms go with their scope.
    pub fn variable(&mut self, store: &Store, sum: Sum) -> Var {
        self.sums.get(&sum).copied().unwrap_or_else(|| {
            let var = self.combination(store, store.monomials(sum));
            self.sums.insert(sum, var);
            var
        })
    }

    /// A variable for `monomials`, of which there is at least one.
    pub fn combination(&mut self, store: &Store, monomials: &[Monomial]) -> Var {
        if let [(term, coefficient)] = monomials
            && coefficient.is_one()
        {
            return self.term(store, *term);
        }
        monomials.iter().for_each(|monomial| _ = self.term(store, monomial.0));
        self.simplex.add_row(monomials.iter().map(|(term, coefficient)| (self.terms[term], coefficient.clone())))
    }

    /// The variable for `term`.
    pub fn term(&mut self, store: &Store, term: Term) -> Var {
        if let Some(&var) = self.terms.get(&term) {
            return var;
        }
        let var = self.simplex.add_unknown(store.sort(term) == Sort::Int);
        self.terms.insert(term, var);
        if let TermKind::Div(dividend, divisor) = store.kind(term) {
            let remainder = dividend.plus_times(&-divisor, &term.into());
            let row = deep(|| self.combination(store, remainder.monomials()));
            self.restrict(row, &Range::between(-&remainder.constant, divisor - 1 - &remainder.constant));
            self.quotients.push((term, var));
        } else if let TermKind::Floor(reals) = store.kind(term) {
            let fraction = deep(|| self.combination(store, (&**reals - &term.into()).monomials()));
            self.restrict(fraction, &Interval { lower: Some(Number::ZERO), ..Interval::below(&Number::ONE) });
        }
        var
    }

    pub fn restrict(&mut self, var: Var, range: &impl Bounds) {
        for side in [Side::Lower, Side::Upper] {
            if let Some(bound) = range.bound(side) {
                self.simplex.tighten(var, side, bound, 0);
            }
        }
    }

    pub fn assume(&mut self, store: &Store, row: &Row) {
        let var = self.variable(store, row.sum);
        self.restrict(var, &row.range);
    }

    /// Runs `job`, and then undoes its restrictions.
    pub fn scoped<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        self.push();
        let result = job(self);
        self.pop();
        result
    }

    /// Opens a scope of restrictions.
    pub fn push(&mut self) {
        self.simplex.push();
    }

    /// Undoes the restrictions since the matching `push`.
    pub fn pop(&mut self) {
        self.simplex.pop();
    }

    /// False only if there is no integer solution.
    pub fn is_possible(&mut self, budget: &Budget) -> Result<bool> {
        const BRANCHINGS: usize = 3;
        self.survives_branching(&mut { BRANCHINGS }, budget)
    }

    fn survives_branching(&mut self, branchings: &mut usize, budget: &Budget) -> Result<bool> {
        if !self.simplex.check(budget)? {
            return Ok(false);
        }
        let fractional = self.quotients.iter().find(|(_, var)| self.simplex.value(*var).to_int().is_none());
        let Some(&(_, var)) = fractional.filter(|_| *branchings > 0) else { return Ok(true) };
        *branchings -= 1;
        let floor = self.simplex.value(var).floor();
        for half in [Range::at_least(&floor + 1), Range::at_most(floor)] {
            let possible = self.scoped(|this| {
                this.restrict(var, &half);
                this.survives_branching(branchings, budget)
            });
            if possible? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// False only if there is no integer solution with `var` in `range`.
    pub fn allows(&mut self, var: Var, range: &impl Bounds, budget: &Budget) -> Result<bool> {
        self.scoped(|this| {
            this.restrict(var, range);
            this.is_possible(budget)
        })
    }

    /// True only if `var` is in `range` in every integer solution.
    pub fn implies(&mut self, var: Var, range: &impl Bounds, budget: &Budget) -> Result<bool> {
        for outside in range.complement() {
            if self.allows(var, &outside, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A floor term that is `wanted` and can have only one value, and that value.
    pub fn fixed_quotient(&mut self, wanted: impl Fn(Term) -> bool, budget: &Budget) -> Result<Option<(Term, Int)>> {
        for (term, var) in self.quotients.clone().into_iter().filter(|quotient| wanted(quotient.0)) {
            if let Some(value) = self.only_value(var, budget)? {
                return Ok(Some((term, value)));
            }
        }
        Ok(None)
    }

    /// The value of the integer `var`, if it can have no other.
    pub fn only_value(&mut self, var: Var, budget: &Budget) -> Result<Option<Int>> {
        self.is_possible(budget)?;
        let value = self.simplex.value(var).round();
        Ok(self.implies(var, &Range::exactly(value.clone()), budget)?.then_some(value))
    }

    /// The last solution found, as a vector over the terms that is scaled to whole numbers.
    pub fn direction(&self) -> Linear {
        let scaled = |(&term, &var): (&Term, &Var)| RealSum::from(term) * &self.simplex.value(var).standard();
        RealSum::total(&self.terms.iter().map(scaled).collect::<Vec<_>>()).numerator().clone()
    }

    /// Whether `var` is `value` in the last solution found.
    pub fn is_at(&self, var: Var, value: &Number) -> bool {
        self.simplex.compare(var, value).is_eq()
    }

    /// Sets the range of each claim to everything if the others that remain imply it. Earlier ones go first.
    /// Halving makes it `n log n` restrictions, with a stack of bounds that cannot drop one from the middle.
    pub fn drop_implied<B: Bounds>(&mut self, claims: &mut [Claim<B>], budget: &Budget) -> Result<()> {
        if claims.iter().all(|claim| claim.needed) {
            return Ok(());
        }
        if let [claim] = claims {
            if self.implies(claim.var, &claim.range, budget)? {
                claim.range = B::default();
            }
            return Ok(());
        }
        let (first, second) = claims.split_at_mut(claims.len() / 2);
        self.drop_implied_given(first, second, budget)?;
        self.drop_implied_given(second, first, budget)
    }

    fn drop_implied_given<B: Bounds>(
        &mut self,
        claims: &mut [Claim<B>],
        given: &[Claim<B>],
        budget: &Budget,
    ) -> Result<()> {
        self.scoped(|this| {
            given.iter().for_each(|claim| this.restrict(claim.var, &claim.range));
            this.drop_implied(claims, budget)
        })
    }

    /// The literals of `rows`, as claims.
    pub fn claims<'a>(&mut self, store: &Store, rows: impl IntoIterator<Item = &'a Row>) -> Vec<Claim> {
        let mut claims = Vec::new();
        for Row { sum, range } in rows {
            let var = self.variable(store, *sum);
            claims.extend(range.parts().map(|range| Claim { sum: *sum, var, range, needed: false }));
        }
        claims
    }

    /// False only if `claims` leave no integer solution.
    pub fn allows_all(&mut self, claims: &[Claim], budget: &Budget) -> Result<bool> {
        self.scoped(|this| {
            claims.iter().for_each(|claim| this.restrict(claim.var, &claim.range));
            this.is_possible(budget)
        })
    }
}

/// Bounds on `sum` wherever `rows` hold. A side gets none if the sum reaches far, and the range is empty if the rows clash.
pub fn extent(store: &Store, rows: &[Row], sum: Sum, budget: &Budget) -> Result<Range> {
    /// Bounds are wanted in order to go through the values between them, which is hopeless at this distance.
    const FAR: i64 = 1 << 24;

    let mut relaxation = Relaxation::default();
    let var = relaxation.variable(store, sum);
    rows.iter().for_each(|row| relaxation.assume(store, row));
    if !relaxation.is_possible(budget)? {
        return Ok(Range::between(Int::ONE, Int::ZERO));
    }
    let start = relaxation.simplex.value(var).floor();
    let mut end = |sign: i64| {
        let mut reaches = |distance: i64| {
            let point = &start + sign * distance;
            relaxation.allows(var, &if sign > 0 { Range::at_least(point) } else { Range::at_most(point) }, budget)
        };
        if reaches(FAR)? {
            return Ok(None);
        }
        // The steps double until one goes too far, and then halve.
        let (mut reached, mut step) = (0, 1);
        while reaches(reached + step)? {
            (reached, step) = (reached + step, 2 * step);
        }
        while step > 1 {
            step /= 2;
            reached += if reaches(reached + step)? { step } else { 0 };
        }
        Ok(Some(&start + sign * reached))
    };
    Ok(Range { lower: end(-1)?, upper: end(1)?, holes: Vec::new() })
}

/// One literal about a sum, which may turn out to be implied.
pub struct Claim<B = Range> {
    pub sum: Sum,
    pub var: Var,
    pub range: B,
    /// Whether it is already known not to be implied.
    pub needed: bool,
}
