//! Interpretations, and the value of anything in one.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::store::Summary;
use super::{
    Contents, Formula, Function, Item, Linear, Monomial, Node, Renumbering, Selector, Sort, Store, Sum, Symbol, Term,
    TermKind, Value,
};
use crate::budget::deep;
use crate::num::{Int, Rational};

/// What an expression is in a model. Two constants of one sort are the same value just when they are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    Bool(bool),
    Int(Int),
    Real(Rational),
    /// The values of any other sort are numbered. The [`Contents`] of a model tell what an array or a datatype's holds.
    Element(Int),
}

impl Constant {
    /// The value of whatever a model leaves open.
    pub fn default_of(sort: Sort) -> Self {
        Self::of_number(sort, Int::ZERO)
    }

    /// The value of `sort` that `number` codes: false and true are 0 and 1, and an element is its number.
    pub fn of_number(sort: Sort, number: Int) -> Self {
        match sort {
            Sort::Bool => Self::Bool(!number.is_zero()),
            Sort::Int => Self::Int(number),
            Sort::Real => Self::Real(number.into()),
            Sort::Declared(_) | Sort::Array(_) | Sort::Datatype(_) => Self::Element(number),
        }
    }

    /// Whether it is the default of its sort.
    pub fn is_default(&self) -> bool {
        match self {
            Self::Bool(truth) => !truth,
            Self::Int(number) | Self::Element(number) => number.is_zero(),
            Self::Real(number) => number.numerator().is_zero(),
        }
    }

    /// The last of `starts` that an Int has reached, or else the first. Any other value stays.
    fn start_of_step(&self, starts: &[Int]) -> Self {
        let Self::Int(number) = self else { return self.clone() };
        Self::Int(
            starts.get(starts.partition_point(|start| start <= number).saturating_sub(1)).unwrap_or(number).clone(),
        )
    }

    /// The integer that it is, or the number of the element that it is.
    #[inline]
    pub fn into_int(self) -> Int {
        match self {
            Self::Int(number) | Self::Element(number) => number,
            _ => unreachable!("it is an Int or an element"),
        }
    }

    /// The value of an Int or a Real.
    #[inline]
    pub fn into_rational(self) -> Rational {
        if let Self::Real(number) = self { number } else { self.into_int().into() }
    }
}

/// A value for every variable and a table for every function. Whatever is not set is [`Constant::default_of`] its sort.
#[derive(Clone, Debug, Default)]
pub struct Model {
    variables: Vec<Option<Constant>>,
    pub functions: FxHashMap<Symbol, FxHashMap<Vec<Constant>, Constant>>,
    /// What selectors give on the values of other constructors than their own.
    pub stray_fields: FxHashMap<(Selector, Constant), Constant>,
    pub contents: Contents,
    /// The functions that change only where an Int argument reaches one of these numbers, which are in order. Their
    /// tables have only such arguments, and the first also stands for all below it.
    pub steps: FxHashMap<Symbol, Arc<[Int]>>,
}

impl Model {
    /// Forgets the sorts and the selectors that a rollback has taken from `store`.
    pub fn retain_sorts(&mut self, store: &Store) {
        self.contents.universes.retain(|sort, _| matches!(sort, Sort::Declared(name) if store.has_symbol(*name)));
        self.stray_fields.retain(|(selector, _), _| store.sorts.has_selector(*selector));
    }

    /// What `function` gives at `point`, a value of `sort`. Its first argument, if it has one, is of the sort `subject`.
    pub fn apply(
        &mut self,
        store: &Store,
        function: Function,
        point: &[Constant],
        [subject, sort]: [Sort; 2],
    ) -> Constant {
        let contents = &mut self.contents;
        let known = match function {
            Function::Declared(name) => self.functions.get(&name).and_then(|table| match self.steps.get(&name) {
                Some(starts) => {
                    table.get(&point.iter().map(|argument| argument.start_of_step(starts)).collect::<Vec<_>>())
                }
                None => table.get(point),
            }),
            Function::Select => return contents.read(store, subject, &point[0], &point[1]),
            Function::Store => return contents.write(store, sort, &point[0], point[1].clone(), point[2].clone()),
            Function::ConstantArray => return contents.constant_array(point[0].clone()),
            Function::Construct(constructor) => return contents.construct(store, constructor, point.to_vec()),
            Function::Test(constructor) => {
                let (made_by, _) = contents.take_apart(store, store.datatype_of(constructor), &point[0]);
                return Constant::Bool(made_by == constructor);
            }
            Function::Field(selector) => {
                let (constructor, place) = store.field_of(selector);
                match contents.take_apart(store, store.datatype_of(constructor), &point[0]) {
                    (made_by, fields) if made_by == constructor => return fields[place].clone(),
                    _ => self.stray_fields.get(&(selector, point[0].clone())),
                }
            }
        };
        known.map_or_else(|| Constant::default_of(sort), Constant::clone)
    }

    pub fn set(&mut self, variable: Term, value: Constant) {
        if self.variables.len() <= variable.index() {
            self.variables.resize(variable.index() + 1, None);
        }
        self.variables[variable.index()] = Some(value);
    }

    /// Follows a compaction of the store.
    pub fn renumber(&mut self, ids: &Renumbering) {
        let mut variables = (0..).map(Term);
        self.variables.retain(|_| variables.next().and_then(|variable| ids.survivor(variable)).is_some());
    }

    #[inline]
    pub fn get(&self, store: &Store, variable: Term) -> Constant {
        let value = self.variables.get(variable.index()).and_then(Option::as_ref);
        value.map_or_else(|| Constant::default_of(store.sort(variable)), Constant::clone)
    }
}

/// Evaluates quantifier-free formulas in a model, each shared part once.
pub struct Evaluator {
    model: Model,
    formulas: Vec<Option<bool>>,
    terms: FxHashMap<Term, Constant>,
    /// The [`Summary::bit`]s of the variables whose values may change, and what is known at their present values.
    varying: u64,
    passing: FxHashMap<Item, Constant>,
}

impl Evaluator {
    pub fn new(model: Model) -> Self {
        Self { model, formulas: Vec::new(), terms: FxHashMap::default(), varying: 0, passing: FxHashMap::default() }
    }

    /// The model, with the contents of all the values that have been worked out.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Gives a value to a variable that nothing evaluated so far mentions.
    pub fn extend(&mut self, variable: Term, value: Constant) {
        self.model.set(variable, value);
    }

    pub fn into_model(self) -> Model {
        self.model
    }

    /// Lets `variables`, and no others, be bound. What mentions one has been evaluated only while it could be.
    pub fn vary(&mut self, variables: &[Term]) {
        self.varying = variables.iter().fold(0, |bits, &variable| bits | Summary::bit(variable));
        self.passing.clear();
    }

    /// Gives a new value to a variable that may [`vary`](Self::vary).
    #[inline]
    pub fn bind(&mut self, variable: Term, value: Constant) {
        self.model.set(variable, value);
        self.passing.clear();
    }

    #[inline]
    fn varies(&self, store: &Store, item: Item) -> bool {
        self.varying != 0 && store.summary(item).variables & self.varying != 0
    }

    /// The value of an `item` that varies, which is worked out once for each binding.
    fn passing(&mut self, item: Item, evaluate: impl FnOnce(&mut Self) -> Constant) -> Constant {
        self.passing.get(&item).cloned().unwrap_or_else(|| {
            let value = deep(|| evaluate(self));
            self.passing.insert(item, value.clone());
            value
        })
    }

    pub fn holds(&mut self, store: &Store, formula: Formula) -> bool {
        if self.varies(store, formula.into()) {
            // The terms of an atom are remembered, so it need not be.
            let value = match store.node(formula) {
                atom if atom.is_atom() => self.node(store, atom),
                node => {
                    self.passing(formula.into(), |this| Constant::Bool(this.node(store, node))) == Constant::Bool(true)
                }
            };
            return value != formula.is_negated();
        }
        if self.formulas.len() <= formula.index() {
            self.formulas.resize(store.node_count(), None);
        }
        let value = self.formulas[formula.index()].unwrap_or_else(|| deep(|| self.node(store, store.node(formula))));
        self.formulas[formula.index()] = Some(value);
        value != formula.is_negated()
    }

    fn node(&mut self, store: &Store, node: &Node) -> bool {
        match node {
            Node::True => true,
            Node::Bool(term) => self.constant(store, *term) == Constant::Bool(true),
            Node::AtMost(sum, bound) => self.sum(store, *sum) <= *bound,
            Node::Equals(sum, value) => self.sum(store, *sum) == *value,
            Node::Congruent { sum, residue, modulus } => self.sum(store, *sum).rem_euclid(modulus) == *residue,
            Node::Real(sum, relation, bound) => relation.holds(self.real_sum(store, store.monomials(*sum)).cmp(bound)),
            Node::Same(a, b) => self.constant(store, *a) == self.constant(store, *b),
            Node::And(parts) => parts.iter().all(|&part| self.holds(store, part)),
            Node::Iff(a, b) => self.holds(store, *a) == self.holds(store, *b),
            Node::Ite(condition, then, otherwise) => {
                let branch = if self.holds(store, *condition) { then } else { otherwise };
                self.holds(store, *branch)
            }
            Node::Exists(..) => unreachable!("quantifiers are eliminated before a formula is evaluated"),
        }
    }

    pub fn sum(&mut self, store: &Store, sum: Sum) -> Int {
        store.monomials(sum).iter().fold(Int::ZERO, |total, (term, factor)| total + factor * self.term(store, *term))
    }

    pub fn linear(&mut self, store: &Store, sum: &Linear) -> Int {
        sum.evaluate(|term| self.term(store, term))
    }

    /// The value of a sum of Int and Real terms.
    pub fn real_sum(&mut self, store: &Store, monomials: &[Monomial]) -> Rational {
        let mut total = Rational::ZERO;
        for (term, factor) in monomials {
            total.add_scaled(&self.constant(store, *term).into_rational(), factor, &Int::ONE);
        }
        total
    }

    /// The value of `numerator / denominator`, where the sum has Int and Real terms.
    pub fn quotient(&mut self, store: &Store, numerator: &Linear, denominator: &Int) -> Rational {
        let mut total = Rational::new(numerator.constant.clone(), denominator.clone());
        total.add_scaled(&self.real_sum(store, numerator.monomials()), &Int::ONE, denominator);
        total
    }

    pub fn value(&mut self, store: &Store, value: &Value) -> Constant {
        match value {
            Value::Bool(formula) => Constant::Bool(self.holds(store, *formula)),
            Value::Int(sum) => Constant::Int(self.linear(store, sum)),
            Value::Real(sum) => Constant::Real(self.quotient(store, sum.numerator(), sum.denominator())),
            Value::Element(term) => self.constant(store, *term),
        }
    }

    /// The value of a term of sort Int.
    #[inline]
    pub fn term(&mut self, store: &Store, term: Term) -> Int {
        self.constant(store, term).into_int()
    }

    /// The value of a term of any sort.
    #[inline]
    pub fn constant(&mut self, store: &Store, term: Term) -> Constant {
        if store.is_variable(term) { self.model.get(store, term) } else { self.compound(store, term) }
    }

    fn compound(&mut self, store: &Store, term: Term) -> Constant {
        if self.varies(store, term.into()) {
            return match store.as_read(term) {
                // Such a read costs less than remembering it.
                Some((array, &Value::Element(index))) if store.is_variable(array) && store.is_variable(index) => {
                    let [contents, index] = [array, index].map(|variable| self.model.get(store, variable));
                    self.model.contents.read(store, store.sort(array), &contents, &index)
                }
                _ => self.passing(term.into(), |this| this.work_out(store, term)),
            };
        }
        if let Some(known) = self.terms.get(&term) {
            return known.clone();
        }
        let value = deep(|| self.work_out(store, term));
        self.terms.insert(term, value.clone());
        value
    }

    fn work_out(&mut self, store: &Store, term: Term) -> Constant {
        match store.kind(term) {
            TermKind::Variable(_) => self.model.get(store, term),
            TermKind::Apply(_, values) if store.as_distinct(term).is_some() => {
                let mut seen = FxHashSet::default();
                Constant::Bool(values.iter().all(|value| seen.insert(self.value(store, value))))
            }
            TermKind::Apply(function, arguments) => {
                let point: SmallVec<[_; 3]> = arguments.iter().map(|argument| self.value(store, argument)).collect();
                let subject = arguments.first().map_or(Sort::Bool, |argument| store.sort_of(argument));
                self.model.apply(store, *function, &point, [subject, store.sort(term)])
            }
            TermKind::Div(dividend, divisor) => Constant::Int(self.linear(store, dividend).div_euclid(divisor)),
            TermKind::Floor(reals) => Constant::Int(self.real_sum(store, reals.monomials()).floor()),
            TermKind::Ite(condition, branches) => {
                let branch = usize::from(!self.holds(store, *condition));
                self.value(store, &branches[branch])
            }
        }
    }
}
