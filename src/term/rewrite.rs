//! Rebuilding terms and formulas from changed parts, and substitution.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::store::Summary;
use super::{Formula, Linear, Node, RealSum, Store, Term, TermKind, Value};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::{Int, Rational};

/// A bottom-up transformation. It says what happens to a formula and to a term, usually by way of
/// `formula_from_parts` and `term_from_parts`, and of [`Memoized`].
pub trait Rewrite {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula>;

    /// What replaces `term`, or `None` if it stays.
    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>>;

    /// What replaces `sum`, whose terms are all Int, or `None` if it stays.
    fn linear(&mut self, store: &mut Store, sum: &Linear) -> Result<Option<Linear>> {
        let (mut monomials, mut constant) = (SmallVec::<[_; 8]>::new(), sum.constant.clone());
        let mut changed = false;
        for (term, factor) in sum.monomials() {
            if let Some(Value::Int(value)) = self.term(store, *term)? {
                monomials.extend(value.monomials().iter().map(|(term, coefficient)| (*term, coefficient * factor)));
                constant += value.constant * factor;
                changed = true;
            } else {
                monomials.push((*term, factor.clone()));
            }
        }
        Ok(changed.then(|| Linear::new(monomials, constant)))
    }

    /// What replaces a `sum` of Int and Real terms, or `None` if it stays.
    fn real_sum(&mut self, store: &mut Store, sum: &Linear) -> Result<Option<RealSum>> {
        let (mut kept, mut parts) = (SmallVec::<[_; 8]>::new(), SmallVec::<[_; 3]>::new());
        for (term, factor) in sum.monomials() {
            match self.term(store, *term)? {
                Some(Value::Int(value)) => parts.push(RealSum::from(value * factor)),
                Some(Value::Real(value)) => parts.push(value * &factor.clone().into()),
                _ => kept.push((*term, factor.clone())),
            }
        }
        if parts.is_empty() {
            return Ok(None);
        }
        parts.push(Linear::new(kept, sum.constant.clone()).into());
        Ok(Some(RealSum::total(&parts)))
    }

    fn value(&mut self, store: &mut Store, value: &Value) -> Result<Value> {
        let changed = match value {
            Value::Bool(formula) => Some(Value::Bool(self.formula(store, *formula)?)),
            Value::Int(sum) => self.linear(store, sum)?.map(Value::Int),
            Value::Real(sum) => self
                .real_sum(store, sum.numerator())?
                .map(|numerator| Value::Real(numerator * &Rational::new(Int::ONE, sum.denominator().clone()))),
            Value::Element(term) => self.term(store, *term)?,
        };
        Ok(changed.unwrap_or_else(|| value.clone()))
    }

    /// `formula`, with its immediate parts rewritten.
    fn formula_from_parts(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let node = store.node(formula).clone();
        let rebuilt = match node {
            Node::True => None,
            Node::Bool(term) => match self.term(store, term)? {
                Some(Value::Bool(formula)) => Some(formula),
                _ => None,
            },
            Node::AtMost(sum, _) | Node::Equals(sum, _) | Node::Congruent { sum, .. } => {
                let sum = store.linear(sum);
                self.linear(store, &sum)?.map(|sum| store.with_sum(&node, sum))
            }
            Node::Real(sum, relation, bound) => {
                let sum = store.linear(sum);
                self.real_sum(store, &sum)?.map(|sum| store.compare(&sum, relation, &RealSum::from(&bound)))
            }
            Node::Same(a, b) => {
                let (a, b) = (self.value(store, &Value::Element(a))?, self.value(store, &Value::Element(b))?);
                Some(store.equal(&a, &b))
            }
            Node::And(parts) => {
                let mut rewritten = SmallVec::<[Formula; 8]>::new();
                for &part in parts.iter() {
                    rewritten.push(self.formula(store, part)?);
                    if rewritten.last() == Some(&Formula::FALSE) {
                        break;
                    }
                }
                (rewritten[..] != parts[..]).then(|| store.and(rewritten))
            }
            Node::Iff(a, b) => {
                let (a, b) = (self.formula(store, a)?, self.formula(store, b)?);
                Some(store.iff(a, b))
            }
            Node::Ite(condition, then, otherwise) => Some(match self.formula(store, condition)? {
                Formula::TRUE => self.formula(store, then)?,
                Formula::FALSE => self.formula(store, otherwise)?,
                condition => {
                    let (then, otherwise) = (self.formula(store, then)?, self.formula(store, otherwise)?);
                    store.ite(condition, then, otherwise)
                }
            }),
            Node::Exists(variables, body) => {
                let body = self.formula(store, body)?;
                Some(store.exists(&variables, body))
            }
        };
        Ok(rebuilt.map_or(formula, |rebuilt| rebuilt.negate_if(formula.is_negated())))
    }

    /// `term`, with its immediate parts rewritten, or `None` if it stays.
    fn term_from_parts(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        Ok(match store.kind(term).clone() {
            TermKind::Variable(_) => None,
            TermKind::Apply(function, arguments) => {
                let rewritten = arguments.iter().map(|value| self.value(store, value)).collect::<Result<Arc<[_]>>>()?;
                (rewritten != arguments).then(|| store.call(function, rewritten, store.sort(term)))
            }
            TermKind::Div(dividend, divisor) => {
                self.linear(store, &dividend)?.map(|dividend| Value::Int(store.div(dividend, &divisor)))
            }
            TermKind::Floor(reals) => self.real_sum(store, &reals)?.map(|reals| Value::Int(store.floor(&reals))),
            TermKind::Ite(condition, branches) => match self.formula(store, condition)? {
                Formula::TRUE => Some(self.value(store, &branches[0])?),
                Formula::FALSE => Some(self.value(store, &branches[1])?),
                rewritten => {
                    let (then, otherwise) = (self.value(store, &branches[0])?, self.value(store, &branches[1])?);
                    let changed = rewritten != condition || then != branches[0] || otherwise != branches[1];
                    changed.then(|| store.choose(rewritten, then, otherwise))
                }
            },
        })
    }
}

/// What a [`Rewrite`] has already made of formulas and terms. Each new one costs a step of the budget.
pub struct Memo<'a> {
    pub budget: &'a Budget,
    formulas: FxHashMap<Formula, Formula>,
    terms: FxHashMap<Term, Option<Value>>,
}

impl<'a> Memo<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, formulas: FxHashMap::default(), terms: FxHashMap::default() }
    }

    /// Records that `formula` becomes `result`.
    pub fn set(&mut self, formula: Formula, result: Formula) {
        self.formulas.insert(formula.positive(), result.negate_if(formula.is_negated()));
    }
}

/// A transformation that handles each shared part once, on a stack that cannot overflow.
pub trait Memoized<'a>: Sized {
    fn memo(&mut self) -> &mut Memo<'a>;

    /// What `rewrite` makes of the node of `formula`, under the sign of `formula`.
    fn formula_once(
        &mut self,
        formula: Formula,
        rewrite: impl FnOnce(&mut Self, Formula) -> Result<Formula>,
    ) -> Result<Formula> {
        let node = formula.positive();
        let result = match self.memo().formulas.get(&node) {
            Some(&known) => known,
            None => {
                self.memo().budget.descend(|| rewrite(self, node)).inspect(|&result| self.memo().set(node, result))?
            }
        };
        Ok(result.negate_if(formula.is_negated()))
    }

    /// What `rewrite` makes of `term`.
    fn term_once(
        &mut self,
        term: Term,
        rewrite: impl FnOnce(&mut Self) -> Result<Option<Value>>,
    ) -> Result<Option<Value>> {
        if let Some(known) = self.memo().terms.get(&term) {
            return Ok(known.clone());
        }
        self.memo()
            .budget
            .descend(|| rewrite(self))
            .inspect(|result| _ = self.memo().terms.insert(term, result.clone()))
    }
}

/// Implements [`Memoized`] for a type with a field `memo`.
macro_rules! memoized {
    ($Type:ident) => {
        impl<'a> $crate::term::Memoized<'a> for $Type<'a> {
            fn memo(&mut self) -> &mut $crate::term::Memo<'a> {
                &mut self.memo
            }
        }
    };
}
pub(crate) use memoized;

/// Implements [`Rewrite`] for a [`Memoized`] type, whose `method` says what becomes of a formula that is an `exists`.
/// It is given the outermost ones, and whatever has no quantifier stays.
macro_rules! replaces_quantifiers {
    ($Type:ident, $method:ident) => {
        impl $crate::term::Rewrite for $Type<'_> {
            fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
                if !store.has_quantifier(formula) {
                    return Ok(formula);
                }
                self.formula_once(formula, |this, node| match store.node(node) {
                    $crate::term::Node::Exists(..) => this.$method(store, node),
                    _ => this.formula_from_parts(store, node),
                })
            }

            fn term(&mut self, store: &mut Store, term: $crate::term::Term) -> Result<Option<$crate::term::Value>> {
                if !store.has_quantifier(term) {
                    return Ok(None);
                }
                self.term_once(term, |this| this.term_from_parts(store, term))
            }
        }
    };
}
pub(crate) use replaces_quantifiers;

/// Replaces variables by values, and goes on into those values: the bindings must have no cycle.
pub struct Substitution<'a> {
    memo: Memo<'a>,
    bindings: FxHashMap<Term, Value>,
    bits: u64,
}

memoized!(Substitution);

impl<'a> Substitution<'a> {
    pub fn new(bindings: impl IntoIterator<Item = (Term, Value)>, budget: &'a Budget) -> Self {
        let bindings: FxHashMap<_, _> = bindings.into_iter().collect();
        let bits = bindings.keys().fold(0, |bits, &variable| bits | Summary::bit(variable));
        Self { memo: Memo::new(budget), bindings, bits }
    }
}

impl Rewrite for Substitution<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if store.summary(formula.into()).variables & self.bits == 0 {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| this.formula_from_parts(store, node))
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        let is_untouched = store.summary(term.into()).variables & self.bits == 0;
        if is_untouched || store.is_variable(term) && !self.bindings.contains_key(&term) {
            return Ok(None);
        }
        self.term_once(term, |this| match this.bindings.get(&term).cloned() {
            Some(value) => this.value(store, &value).map(Some),
            None => this.term_from_parts(store, term),
        })
    }
}
