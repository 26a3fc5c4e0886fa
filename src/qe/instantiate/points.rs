//! The points of a problem: the numbers at which a numeric variable is tried.
//!
//! They are the indexes of the arrays and the arguments of the functions that such variables are given to, and the terms
//! that they are compared with. Writes and comparisons bring their neighbours too. Let each of those arrays and functions
//! keep its value from one integer point up to the next. If a variable is only given to them and compared, it then makes
//! no difference where between two points it lies.

use rustc_hash::FxHashSet;

use super::universal::Universal;
use crate::budget::Budget;
use crate::error::Result;
use crate::num::{Int, Rational};
use crate::term::{
    Formula, Function, Item, Linear, Mentions, Node, RealSum, Sort, Store, Sum, Symbol, Term, TermKind, Value,
};

/// What a number is given to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Host {
    Arrays(Sort),
    Function(Symbol),
}

#[derive(Default)]
pub(super) struct Points {
    /// Each with its generation, oldest first.
    pub all: Vec<(Value, usize)>,
    known: FxHashSet<Value>,
    hosts: FxHashSet<Host>,
    /// The `c` of each `x + c` that is given to a host. The points less that are worth a try too.
    pub shifts: Vec<Int>,
    /// How many integers next to a point are cases too. Variables that must differ need them.
    pub spread: usize,
    /// What has been searched for points.
    searched: FxHashSet<Item>,
}

/// The numbers that `term` gives to a host, and whether it writes at them.
fn given(store: &Store, term: Term) -> Option<(Host, &[Value], bool)> {
    match store.as_application(term)? {
        (Function::Declared(_), _) if store.as_distinct(term).is_some() => None,
        (Function::Declared(name), arguments) => Some((Host::Function(name), arguments, false)),
        (function @ (Function::Select | Function::Store), arguments) => {
            Some((Host::Arrays(store.sort_of(&arguments[0])), &arguments[1..2], function == Function::Store))
        }
        _ => None,
    }
}

impl Points {
    pub fn has_hosts(&self) -> bool {
        !self.hosts.is_empty()
    }

    pub fn array_sorts(&self) -> impl Iterator<Item = Sort> {
        self.hosts.iter().filter_map(|host| if let Host::Arrays(sort) = host { Some(*sort) } else { None })
    }

    pub fn functions(&self) -> impl Iterator<Item = Symbol> {
        self.hosts.iter().filter_map(|host| if let Host::Function(name) = host { Some(*name) } else { None })
    }

    pub fn add(&mut self, point: Value, generation: usize) {
        if self.known.insert(point.clone()) {
            self.all.push((point, generation));
        }
    }

    /// Adds `point` plus each of `offsets`.
    fn add_around(&mut self, point: &Value, offsets: &[i64], generation: usize) {
        for &offset in offsets {
            self.add(shifted(point, &offset.into()), generation);
        }
    }

    /// Takes note of what the numeric variables of `universal` are given to and compared with. Returns whether that is
    /// all that is done with them, and they are integers.
    pub fn admit(&mut self, store: &Store, universal: &Universal, budget: &Budget) -> Result<bool> {
        let (mut bound, mut is_exact) = (Mentions::new(&universal.variables), true);
        let is_variable = |term: Term| universal.variables.contains(&term);
        let has_variable = |value: &Value| value.sum().is_some_and(|sum| sum.terms().any(is_variable));
        for item in store.postorder([universal.violation]) {
            budget.charge(1)?;
            let term = match item {
                Item::Term(term) => term,
                Item::Formula(atom) => {
                    if let Some(sum) = store.node(atom).any_sum() {
                        is_exact &= self.admit_comparison(store, atom, sum, universal, &mut bound);
                    }
                    continue;
                }
            };
            let (host, numbers, is_write) =
                given(store, term).map_or((None, &[][..], false), |(h, n, w)| (Some(h), n, w));
            for number in numbers.iter().filter(|number| has_variable(number)) {
                self.hosts.extend(host);
                let shift = number.sum().map(|sum| sum.constant.clone()).filter(|shift| !shift.is_zero());
                self.shifts.extend(shift.filter(|shift| !self.shifts.contains(shift)));
                is_exact &= matches!(number, Value::Int(sum) if sum.as_term().is_some());
            }
            is_exact &= match store.kind(term) {
                TermKind::Variable(_) => true,
                TermKind::Apply(_, arguments) if is_write => {
                    !has_variable(&arguments[2])
                        && !matches!(&arguments[1], Value::Int(i) if i.terms().any(|t| bound.within(store, t)))
                }
                TermKind::Apply(_, arguments) => host.is_some() || !arguments.iter().any(has_variable),
                TermKind::Ite(_, branches) => !branches.iter().any(has_variable),
                TermKind::Div(sum, _) | TermKind::Floor(sum) => !sum.terms().any(is_variable),
            };
        }
        Ok(is_exact)
    }

    /// The same for an `atom` over `sum`.
    fn admit_comparison(
        &mut self,
        store: &Store,
        atom: Formula,
        sum: Sum,
        universal: &Universal,
        bound: &mut Mentions,
    ) -> bool {
        let (variables, rest) = store.linear(sum).split(|monomial| universal.variables.contains(&monomial.0));
        if variables.is_constant() {
            return true;
        } else if rest.terms().any(|term| bound.within(store, term)) {
            return false;
        }
        match (store.node(atom), variables.monomials()) {
            (Node::AtMost(_, limit) | Node::Equals(_, limit), [(_, sign)]) if sign.is_unit() => {
                let point = Value::Int((-rest + limit.clone()) * sign);
                let is_equation = matches!(store.node(atom), Node::Equals(..));
                let offsets = if is_equation {
                    &[0, -1, 1][..]
                } else if sign.is_one() {
                    &[0, 1]
                } else {
                    &[0, -1]
                };
                self.add_around(&point, offsets, 0);
                true
            }
            (node @ (Node::AtMost(_, limit) | Node::Equals(_, limit)), [(_, a), (_, b)])
                if *a == -b && rest.is_constant() =>
            {
                let count = universal.variables.iter().filter(|&&one| store.sort(one) == Sort::Int).count();
                self.spread = self.spread.max(count - 1);
                limit.is_zero() || (*limit == Int::MINUS_ONE && matches!(node, Node::AtMost(..)))
            }
            (Node::Real(_, _, limit), [(variable, factor)]) if store.sort(*variable) == Sort::Real => {
                let point = (&RealSum::from(limit) - &rest.into()) * &Rational::new(Int::ONE, factor.clone());
                self.add_around(&Value::Real(point), &[0, -1, 1], 0);
                false
            }
            _ => false,
        }
    }

    /// Adds the numbers that `formula` gives to hosts, but for those that mention a `bound` variable.
    pub fn search(
        &mut self,
        store: &Store,
        formula: Formula,
        bound: &[Term],
        generation: usize,
        budget: &Budget,
    ) -> Result<()> {
        let (mut pending, mut bound) = (vec![Item::from(formula)], Mentions::new(bound));
        while let Some(item) = pending.pop().filter(|_| !self.hosts.is_empty()) {
            if !store.has_function(item) || !self.searched.insert(item) {
                continue;
            }
            budget.charge(1)?;
            store.for_each_child(item, |child| pending.push(child));
            if let Item::Term(term) = item
                && let Some((_, numbers, is_write)) = given(store, term).filter(|given| self.hosts.contains(&given.0))
            {
                for number in numbers {
                    if number.sum().is_some_and(|sum| !sum.terms().any(|term| bound.within(store, term))) {
                        self.add_around(number, if is_write { &[0, -1, 1] } else { &[0] }, generation);
                    }
                }
            }
        }
        Ok(())
    }
}

/// `number + offset`
pub(super) fn shifted(number: &Value, offset: &Int) -> Value {
    match number {
        Value::Int(sum) => Value::Int(sum.clone() + offset.clone()),
        Value::Real(sum) => Value::Real(sum - &Linear::from(-offset).into()),
        _ => unreachable!("it is a number"),
    }
}
