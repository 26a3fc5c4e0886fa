//! A term as a head and its arguments: what applying that head to them gives back.

use super::print_arithmetic::write_number;
use super::{Environment, Printer, Style};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::{Int, Rational};
use crate::term::{Formula, Function, Linear, Node, RealSum, Relation, Sort, Store, Term, TermKind, Value};

/// What stands at the top of a term.
pub enum Head {
    Truth(bool),
    Number(Rational, Sort),
    Variable(Term),
    /// With the sort of its result.
    Function(Function, Sort),
    Operator(&'static str),
    /// An operator with an index or a sort, such as `(_ divisible 3)`.
    Indexed(String),
    Quantifier(&'static str),
}

impl Head {
    pub fn of(store: &Store, value: &Value) -> Self {
        if let Some(term) = store.as_term(value) {
            return Self::of_term(store, term);
        }
        let Some(sum) = value.as_real() else {
            let Value::Bool(formula) = value else { unreachable!("any other value is a term") };
            return Self::of_formula(store, *formula);
        };
        match (sum.as_constant(), sum.numerator()) {
            (Some(number), _) => Self::Number(number, store.sort_of(value)),
            (_, numerator) if numerator.monomials().len() > 1 || !numerator.constant.is_zero() => Self::Operator("+"),
            (_, numerator) if numerator.as_term().is_some() && sum.denominator().is_one() => Self::Operator("to_real"),
            _ => Self::Operator("*"),
        }
    }

    fn of_term(store: &Store, term: Term) -> Self {
        match store.kind(term) {
            TermKind::Variable(_) => Self::Variable(term),
            TermKind::Apply(..) if store.as_distinct(term).is_some() => Self::Operator("distinct"),
            TermKind::Apply(function, _) => Self::Function(*function, store.sort(term)),
            TermKind::Div(..) => Self::Operator("div"),
            TermKind::Floor(_) => Self::Operator("to_int"),
            TermKind::Ite(..) => Self::Operator("ite"),
        }
    }

    fn of_formula(store: &Store, formula: Formula) -> Self {
        Self::Operator(match (store.node(formula), formula.is_negated()) {
            (Node::True, negated) => return Self::Truth(!negated),
            (Node::Exists(..), negated) => return Self::Quantifier(if negated { "forall" } else { "exists" }),
            (Node::And(_), false) => "and",
            (Node::And(_), true) => "or",
            (Node::AtMost(..) | Node::Real(_, Relation::AtMost, _), false) => "<=",
            (Node::AtMost(..) | Node::Real(_, Relation::Less, _), true) => ">=",
            (Node::Real(_, Relation::Less, _), false) => "<",
            (Node::Real(_, Relation::AtMost, _), true) => ">",
            (_, true) => "not",
            (Node::Bool(term), _) => return Self::of_term(store, *term),
            (Node::Congruent { modulus, .. }, _) => return Self::Indexed(format!("(_ divisible {modulus})")),
            (Node::Equals(..) | Node::Real(_, Relation::Equal, _) | Node::Same(..) | Node::Iff(..), _) => "=",
            (Node::Ite(..), _) => "ite",
        })
    }

    /// The head as SMT-LIB writes it.
    pub fn text(self, store: &Store, environment: &Environment, budget: &Budget) -> Result<String> {
        let mut text = String::new();
        match self {
            Self::Truth(truth) => text = truth.to_string(),
            Self::Number(number, sort) => write_number(&mut text, &number, sort),
            Self::Variable(variable) => match *store.kind(variable) {
                TermKind::Variable(Some(name)) => environment.write_name(&mut text, store, name),
                _ => text = format!("_{}", variable.index()),
            },
            Self::Function(function, sort) => {
                text = Printer::new(store, Style::Compact, budget)
                    .spelling_as(environment)
                    .print_function(function, sort)?
            }
            Self::Operator(name) | Self::Quantifier(name) => text = name.into(),
            Self::Indexed(operator) => text = operator,
        }
        Ok(text)
    }
}

/// The arguments that go with the [`Head`] of `value`. Those of a quantifier are new variables, and its body over them.
pub fn arguments(store: &mut Store, value: &Value, budget: &Budget) -> Result<Vec<Value>> {
    let arguments = match (store.as_term(value), value.as_real(), value) {
        (Some(term), ..) => arguments_of_term(store, term),
        (_, Some(sum), _) => arguments_of_sum(store, &sum, store.sort_of(value)),
        (.., Value::Bool(formula)) => arguments_of_formula(store, *formula, budget)?,
        _ => unreachable!("any other value is a term"),
    };
    budget.spend(arguments.len()).map(|()| arguments)
}

fn arguments_of_term(store: &Store, term: Term) -> Vec<Value> {
    match store.kind(term) {
        TermKind::Variable(_) => Vec::new(),
        TermKind::Apply(_, arguments) => arguments.to_vec(),
        TermKind::Div(dividend, divisor) => vec![Value::Int((**dividend).clone()), integer(divisor.clone())],
        TermKind::Floor(reals) => vec![Value::Real((**reals).clone().into())],
        TermKind::Ite(condition, branches) => vec![Value::Bool(*condition), branches[0].clone(), branches[1].clone()],
    }
}

fn arguments_of_sum(store: &mut Store, sum: &RealSum, sort: Sort) -> Vec<Value> {
    let part = |numerator: Linear| fraction(numerator, sum.denominator(), sort);
    let constant = &sum.numerator().constant;
    match sum.numerator().monomials() {
        [] => Vec::new(),
        [(term, factor)] if constant.is_zero() && factor == sum.denominator() => vec![store.value(*term)],
        [(term, factor)] if constant.is_zero() => {
            vec![part(factor.clone().into()), fraction((*term).into(), &Int::ONE, sort)]
        }
        monomials => {
            let multiples = monomials.iter().map(|(term, factor)| Linear::from(*term) * factor);
            multiples.chain((!constant.is_zero()).then(|| constant.clone().into())).map(part).collect()
        }
    }
}

fn arguments_of_formula(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Vec<Value>> {
    if let Some(sides) = sides_of_comparison(store, formula) {
        return Ok(sides.into());
    }
    let negated = formula.is_negated();
    Ok(match store.node(formula).clone() {
        Node::True => Vec::new(),
        Node::And(parts) => parts.iter().map(|part| Value::Bool(part.negate_if(negated))).collect(),
        Node::Exists(variables, body) => {
            let (variables, body) = store.open_quantifier(&variables, body.negate_if(negated), budget)?;
            variables.into_iter().map(|variable| store.value(variable)).chain([Value::Bool(body)]).collect()
        }
        _ if negated => vec![Value::Bool(!formula)],
        Node::Bool(term) => arguments_of_term(store, term),
        Node::Congruent { sum, residue, .. } => vec![Value::Int(store.minus(sum, &residue))],
        Node::Same(a, b) => vec![store.value(a), store.value(b)],
        Node::Iff(a, b) => [a, b].map(Value::Bool).into(),
        Node::Ite(condition, then, otherwise) => [condition, then, otherwise].map(Value::Bool).into(),
        Node::AtMost(..) | Node::Equals(..) | Node::Real(..) => unreachable!("it is a comparison"),
    })
}

/// A sum without a constant and a number, if the head of `formula` compares those.
fn sides_of_comparison(store: &Store, formula: Formula) -> Option<[Value; 2]> {
    Some(match (store.node(formula), formula.is_negated()) {
        (Node::AtMost(sum, bound), true) => [Value::Int(store.linear(*sum)), integer(bound + 1)],
        (Node::AtMost(sum, bound) | Node::Equals(sum, bound), false) => {
            [Value::Int(store.linear(*sum)), integer(bound.clone())]
        }
        (Node::Real(sum, relation, bound), negated) if !negated || *relation != Relation::Equal => {
            [Value::Real(store.linear(*sum).into()), Value::Real(bound.into())]
        }
        _ => return None,
    })
}

/// Each coefficient of a sum followed by its term, and then the constant. For a comparison, the sum is its left side
/// less its right side.
pub fn coefficients(store: &mut Store, value: &Value) -> Option<Vec<Value>> {
    let (sum, sort) = match value {
        Value::Bool(formula) => {
            let [left, right] = sides_of_comparison(store, *formula)?;
            (&left.as_real()? - &right.as_real()?, store.sort_of(&left))
        }
        _ => (value.as_real()?, store.sort_of(value)),
    };
    let number = |numerator: &Int| fraction(numerator.clone().into(), sum.denominator(), sort);
    let pairs = sum.numerator().monomials().iter().flat_map(|(term, factor)| [number(factor), store.value(*term)]);
    Some(pairs.chain([number(&sum.numerator().constant)]).collect())
}

fn integer(number: Int) -> Value {
    Value::Int(number.into())
}

/// The quotient as an expression of `sort`. For an Int, the denominator is 1.
fn fraction(numerator: Linear, denominator: &Int, sort: Sort) -> Value {
    if sort == Sort::Int { Value::Int(numerator) } else { Value::Real(RealSum::new(numerator, denominator.clone())) }
}
