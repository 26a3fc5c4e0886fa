//! Simultaneous replacement of any terms by others.

use rustc_hash::FxHashMap;

use super::store::Summary;
use super::{Formula, Linear, Node, RealSum, Rewrite, Sort, Store, Term, Value};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::{Int, Rational};

/// Replaces terms by others, which it does not look into. It remembers what it has made of each part, so the next
/// formula costs only what is new in it; the store must keep those parts for as long as the replacement is used.
#[derive(Default)]
pub struct Replacement {
    formulas: FxHashMap<Formula, Formula>,
    terms: FxHashMap<Term, Option<Value>>,
    /// Numbers, which go only where they stand alone, as an argument or a branch.
    numbers: FxHashMap<Value, Value>,
    sums: Vec<SumRule>,
    /// The variables to rename in quantifiers.
    bound: FxHashMap<Term, Term>,
    /// The [`Summary::bit`]s of the variables in what is replaced. What has none of them stays.
    variables: u64,
    /// Whether that test is off, because something without a variable is replaced.
    looks_everywhere: bool,
}

/// That `from` is `to`. It applies to each sum that has a multiple of the monomials of `from`, whatever its constant:
/// a normal form does not keep the brackets that a sum was written with.
struct SumRule {
    from: Linear,
    to: RealSum,
    sort: Sort,
}

impl Replacement {
    /// Also replaces `from` by `to`, which has its sort.
    pub fn add(&mut self, store: &Store, from: &Value, to: Value) {
        let mut variables = 0;
        from.for_each_item(|item| variables |= store.summary(item).variables);
        self.variables |= variables;
        self.looks_everywhere |= variables == 0;
        match (from, to) {
            (Value::Bool(from), Value::Bool(to)) => {
                self.formulas.insert(from.positive(), to.negate_if(from.is_negated()));
            }
            (_, to) => match (store.as_term(from), from.as_real(), to.as_real()) {
                (Some(term), ..) => _ = self.terms.insert(term, Some(to)),
                (None, Some(sum), Some(to)) if !sum.numerator().is_constant() => {
                    let to = to * &sum.denominator().clone().into();
                    self.sums.push(SumRule { from: sum.numerator().clone(), to, sort: store.sort_of(from) });
                }
                _ => _ = self.numbers.insert(from.clone(), to),
            },
        }
    }

    /// Also renames the variable `from`, where it is used and where it is bound.
    pub fn rename(&mut self, store: &mut Store, from: Term, to: Term) {
        self.bound.insert(from, to);
        self.terms.insert(from, Some(store.value(to)));
        self.variables |= Summary::bit(from);
    }

    /// How many parts it remembers.
    pub fn size(&self) -> usize {
        self.formulas.len() + self.terms.len()
    }

    pub fn apply(&mut self, store: &mut Store, value: &Value, budget: &Budget) -> Result<Value> {
        Replacer { rules: self, budget }.value(store, value)
    }

    /// The same for a formula.
    pub fn formula(&mut self, store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
        Replacer { rules: self, budget }.formula(store, formula)
    }

    fn leaves_alone(&self, store: &Store, item: super::Item) -> bool {
        let may_bind = !self.bound.is_empty() && store.has_quantifier(item);
        store.summary(item).variables & self.variables == 0 && !self.looks_everywhere && !may_bind
    }

    /// What remains of `sum` without the replaced sums in it, and what takes their place.
    fn split(&self, sum: &Linear, sort: Sort) -> Option<(Linear, RealSum)> {
        let (mut rest, mut parts) = (sum.clone(), Vec::new());
        for SumRule { from, to, .. } in self.sums.iter().filter(|rule| sort == Sort::Real || rule.sort == sort) {
            let ratio =
                |(term, unit): &(Term, Int)| Some(Rational::new(rest.coefficient(*term)?.clone(), unit.clone()));
            let mut ratios = from.monomials().iter().map(ratio);
            let Some(Some(times)) = ratios.next() else { continue };
            if ratios.all(|other| other.as_ref() == Some(&times)) && (sort == Sort::Real || times.to_int().is_some()) {
                from.terms().for_each(|term| _ = rest.remove(term));
                parts.push((to - &Linear::from(from.constant.clone()).into()) * &times);
            }
        }
        (!parts.is_empty()).then(|| (rest, RealSum::total(&parts)))
    }
}

/// A replacement at work.
struct Replacer<'a> {
    rules: &'a mut Replacement,
    budget: &'a Budget,
}

impl Replacer<'_> {
    fn node(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let Node::Exists(variables, body) = store.node(formula) else { return self.formula_from_parts(store, formula) };
        let renamed: Vec<_> =
            variables.iter().map(|variable| *self.rules.bound.get(variable).unwrap_or(variable)).collect();
        let body = self.formula(store, *body)?;
        Ok(store.exists(&renamed, body))
    }
}

impl Rewrite for Replacer<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let node = formula.positive();
        let result = match self.rules.formulas.get(&node) {
            Some(&known) => known,
            None if self.rules.leaves_alone(store, node.into()) => node,
            None => {
                let result = self.budget.descend(|| self.node(store, node))?;
                self.rules.formulas.insert(node, result);
                result
            }
        };
        Ok(result.negate_if(formula.is_negated()))
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        match self.rules.terms.get(&term) {
            Some(known) => Ok(known.clone()),
            None if store.is_variable(term) || self.rules.leaves_alone(store, term.into()) => Ok(None),
            None => {
                let result = self.budget.descend(|| self.term_from_parts(store, term))?;
                self.rules.terms.insert(term, result.clone());
                Ok(result)
            }
        }
    }

    fn linear(&mut self, store: &mut Store, sum: &Linear) -> Result<Option<Linear>> {
        let Some((rest, replaced)) = self.split(sum, Sort::Int)? else { return Summands(self).linear(store, sum) };
        Ok(Some(&Summands(self).linear(store, &rest)?.unwrap_or(rest) + replaced.numerator()))
    }

    fn real_sum(&mut self, store: &mut Store, sum: &Linear) -> Result<Option<RealSum>> {
        let Some((rest, replaced)) = self.split(sum, Sort::Real)? else { return Summands(self).real_sum(store, sum) };
        let rest = Summands(self).real_sum(store, &rest)?.unwrap_or(rest.into());
        Ok(Some(RealSum::total(&[rest, replaced])))
    }

    fn value(&mut self, store: &mut Store, value: &Value) -> Result<Value> {
        let changed = match value {
            _ if self.rules.numbers.contains_key(value) => self.rules.numbers.get(value).cloned(),
            Value::Int(sum) => self.linear(store, sum)?.map(Value::Int),
            Value::Real(sum) => self
                .real_sum(store, sum.numerator())?
                .map(|numerator| Value::Real(numerator * &Rational::new(Int::ONE, sum.denominator().clone()))),
            _ => return Summands(self).value(store, value),
        };
        Ok(changed.unwrap_or_else(|| value.clone()))
    }
}

impl Replacer<'_> {
    fn split(&self, sum: &Linear, sort: Sort) -> Result<Option<(Linear, RealSum)>> {
        if self.rules.sums.is_empty() {
            return Ok(None);
        }
        self.budget.spend(self.rules.sums.len()).map(|()| self.rules.split(sum, sort))
    }
}

/// Replaces in a sum term by term.
struct Summands<'r, 'a>(&'r mut Replacer<'a>);

impl Rewrite for Summands<'_, '_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        self.0.formula(store, formula)
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        self.0.term(store, term)
    }
}

impl Value {
    /// An Int or a Real, as a Real.
    pub fn as_real(&self) -> Option<RealSum> {
        match self {
            Self::Int(sum) => Some(sum.clone().into()),
            Self::Real(sum) => Some(sum.clone()),
            _ => None,
        }
    }
}

impl Store {
    /// The term whose [`Store::value`] is `value`, if there is one.
    pub fn as_term(&self, value: &Value) -> Option<Term> {
        match value {
            Value::Bool(formula) => match *self.node(*formula) {
                Node::Bool(term) if !formula.is_negated() => Some(term),
                _ => None,
            },
            Value::Int(sum) => sum.as_term(),
            Value::Real(sum) => {
                sum.numerator().as_term().filter(|&term| sum.denominator().is_one() && self.sort(term) == Sort::Real)
            }
            Value::Element(term) => Some(*term),
        }
    }
}
