//! Trees to terms: what each operator and function means.

use smallvec::SmallVec;

use super::operator::{Operator, foreign};
use super::tree::Elements;
use super::{Binding, Elaborator, Expr, Kind};
use crate::budget::deep;
use crate::error::{Error, Result};
use crate::num::Int;
use crate::term::{Formula, Linear, Monomial, Rewrite, Sort, Substitution, Symbol, Value};

type Formulas = SmallVec<[Formula; 8]>;
type Values = SmallVec<[Value; 2]>;

/// A sum being gathered, in any order. However its `+` and `-` nest, it is sorted once.
#[derive(Default)]
struct Summands {
    monomials: SmallVec<[Monomial; 4]>,
    constant: Int,
}

fn wrong_count(expr: Expr<'_>, wanted: &str) -> Error {
    let (name, count) = (expr.parts().next().map(Expr::excerpt).unwrap_or_default(), expr.parts().count() - 1);
    Error::Sort(expr.cause(format!("{name} takes {wanted}, but has {count}")))
}

fn arguments(expr: Expr<'_>) -> Elements<'_> {
    let mut elements = expr.parts();
    elements.next();
    elements
}

fn exactly<const N: usize>(expr: Expr<'_>) -> Result<[Expr<'_>; N]> {
    arguments(expr).exactly().ok_or_else(|| wrong_count(expr, &count_of_arguments(N)))
}

fn at_least(expr: Expr<'_>, count: usize) -> Result<Elements<'_>> {
    let enough = arguments(expr).nth(count - 1).is_some();
    if enough {
        Ok(arguments(expr))
    } else {
        Err(wrong_count(expr, &format!("at least {}", count_of_arguments(count))))
    }
}

fn count_of_arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}

impl Elaborator<'_> {
    pub(super) fn application(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let head = expr.elements().next().ok_or_else(|| expr.expected("a term"))?;
        let Some(name) = head.name() else { return self.compound_head(expr, head) };
        if let Some(operator) = Operator::reserved(name) {
            return self.operation(operator, expr, wanted);
        }
        let symbol = self.symbol_of(head)?;
        let is_function =
            matches!(self.environment.get(symbol), Some(Binding::Function { .. } | Binding::Macro { .. }));
        match Operator::unreserved(name) {
            Some(operator) if !is_function => self.operation(operator, expr, wanted),
            _ => self.call(expr, head, symbol, wanted),
        }
    }

    fn operation(&mut self, operator: Operator, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        use Operator::*;
        match operator {
            Let => self.let_binder(expr, wanted),
            Annotate => self.annotated(expr, wanted),
            Ite => self.ite(expr, wanted),
            As => self.qualified(expr),
            Select => exactly(expr).and_then(|[array, index]| self.select(array, &[index], wanted)),
            Div if wanted == Some(Sort::Bool) => {
                let [dividend, divisor] = exactly(expr)?;
                self.divisibility(expr, dividend, divisor).map(Value::Bool)
            }
            Add | Subtract | Multiply => self.sum(expr).map(Value::Int),
            Div | Mod => self.division(operator, expr).map(Value::Int),
            Abs => self.absolute(expr),
            Equal if self.is_congruence(expr) => self.congruence(expr).map(Value::Bool),
            Equal | Iff | Distinct => self.equality(operator, expr).map(Value::Bool),
            Less | AtMost | Greater | AtLeast => self.comparison(operator, expr).map(Value::Bool),
            Not => Ok(Value::Bool(!self.formula(exactly::<1>(expr)?[0])?)),
            And | Or | Implies | Xor => self.connective(operator, expr).map(Value::Bool),
            Exists => self.quantifier(expr).map(|(variables, body)| Value::Bool(self.store.exists(&variables, body))),
            Forall => self.quantifier(expr).map(|(variables, body)| Value::Bool(self.store.forall(&variables, body))),
        }
    }

    #[inline(never)]
    fn connective(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Formula> {
        let operands =
            if matches!(operator, Operator::And | Operator::Or) { arguments(expr) } else { at_least(expr, 2)? };
        let mut parts = Formulas::new();
        for operand in operands {
            self.budget.tick()?;
            parts.push(self.formula(operand)?);
        }
        let last = parts.len().saturating_sub(1);
        Ok(match operator {
            Operator::And => self.store.and(parts),
            Operator::Or => self.store.or(parts),
            Operator::Implies => self.store.or(parts.iter().enumerate().map(|(i, part)| part.negate_if(i < last))),
            _ => parts.into_iter().fold(Formula::FALSE, |parity, part| !self.store.iff(parity, part)),
        })
    }

    /// Expressions that must have one sort.
    fn alike<'e>(&mut self, exprs: impl Iterator<Item = Expr<'e>>, mut sort: Option<Sort>) -> Result<Values> {
        let mut values = Values::new();
        for expr in exprs {
            self.budget.tick()?;
            let open = sort == Some(Sort::Int) && values.first().is_some_and(|first| self.guesses.is_open(first));
            let mut value = self.value(expr, sort.filter(|_| !open))?;
            let found = self.store.sort_of(&value);
            match *sort.get_or_insert(found) {
                expected if expected == found => self.guesses.link(values.first().unwrap_or(&value), &value),
                _ if open && found == Sort::Bool && self.guesses.retract(&values[0]) => value = values[0].clone(),
                expected => value = self.wrong_sort(expr, &value, expected)?,
            }
            values.push(value);
        }
        Ok(values)
    }

    #[inline(never)]
    fn equality(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Formula> {
        let values = self.alike(at_least(expr, 2)?, (operator == Operator::Iff).then_some(Sort::Bool))?;
        if self.as_array(self.store.sort_of(&values[0])).is_some() {
            return Err(expr.unsupported("unsupported equality of arrays"));
        }
        if operator == Operator::Distinct {
            return self.store.distinct(&values, self.budget);
        }
        let mut parts = Formulas::new();
        for pair in values.windows(2) {
            self.budget.tick()?;
            parts.push(self.store.equal(&pair[0], &pair[1]));
        }
        Ok(self.store.and(parts))
    }

    #[inline(never)]
    fn comparison(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Formula> {
        let (mut parts, mut previous) = (Formulas::new(), None);
        for operand in at_least(expr, 2)? {
            let right = self.integer(operand)?;
            if let Some(left) = &previous {
                self.budget.tick()?;
                parts.push(match operator {
                    Operator::AtMost => self.store.at_most(left, &right),
                    Operator::AtLeast => self.store.at_most(&right, left),
                    Operator::Less => !self.store.at_most(&right, left),
                    _ => !self.store.at_most(left, &right),
                });
            }
            previous = Some(right);
        }
        Ok(self.store.and(parts))
    }

    #[inline(never)]
    fn ite(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let [condition, then, otherwise] = exactly(expr)?;
        let condition = self.formula(condition)?;
        let branches = self.alike([then, otherwise].into_iter(), wanted)?;
        let value = self.store.choose(condition, branches[0].clone(), branches[1].clone());
        if branches.iter().all(|branch| self.guesses.is_open(branch)) {
            self.guesses.guess(&value, None);
            self.guesses.link(&value, &branches[0]);
        }
        Ok(value)
    }

    #[inline(never)]
    fn sum(&mut self, expr: Expr<'_>) -> Result<Linear> {
        let mut summands = Summands::default();
        self.gather(expr, &Int::ONE, &mut summands)?;
        Ok(Linear::new(summands.monomials, summands.constant))
    }

    /// Adds `factor * expr` to `summands`.
    fn gather(&mut self, expr: Expr<'_>, factor: &Int, summands: &mut Summands) -> Result<()> {
        self.budget.tick()?;
        let sum = match expr.head() {
            Some("+") => return deep(|| arguments(expr).try_for_each(|part| self.gather(part, factor, summands))),
            Some("-") => {
                let (negated, only) = (-factor, arguments(expr).nth(1).is_none());
                let signed = |i| if i > 0 || only { &negated } else { factor };
                let mut parts = at_least(expr, 1)?.enumerate();
                return deep(|| parts.try_for_each(|(i, part)| self.gather(part, signed(i), summands)));
            }
            Some("*") => self.product(expr)?,
            _ => self.integer(expr)?,
        };
        self.budget.spend(sum.monomials().len() / 16)?;
        summands.monomials.extend(sum.monomials().iter().map(|(term, coefficient)| (*term, coefficient * factor)));
        summands.constant += sum.constant * factor;
        Ok(())
    }

    fn product(&mut self, expr: Expr<'_>) -> Result<Linear> {
        let mut product = Linear::from(Int::ONE);
        for operand in at_least(expr, 1)? {
            product = match self.integer(operand)? {
                factor if product.is_constant() => factor * &product.constant,
                factor if factor.is_constant() => product * &factor.constant,
                _ => return Err(expr.unsupported("non-linear term")),
            };
            self.check_number(expr, &product.constant)?;
            product.monomials().iter().try_for_each(|monomial| self.check_number(expr, &monomial.1))?;
        }
        Ok(product)
    }

    #[inline(never)]
    fn division(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Linear> {
        if operator == Operator::Mod {
            let [dividend, modulus] = exactly(expr)?;
            let (dividend, modulus) = (self.integer(dividend)?, self.divisor(expr, modulus)?);
            return Ok(self.store.modulo(dividend, &modulus));
        }
        let mut operands = at_least(expr, 2)?;
        let dividend = self.integer(operands.next().unwrap_or(expr))?;
        operands.try_fold(dividend, |dividend, divisor| {
            let divisor = self.divisor(expr, divisor)?;
            Ok(self.store.div(dividend, &divisor))
        })
    }

    /// The non-zero constant by which `division` divides.
    fn divisor(&mut self, division: Expr<'_>, divisor: Expr<'_>) -> Result<Int> {
        match self.integer(divisor)? {
            sum if !sum.is_constant() => Err(division.unsupported("non-linear term")),
            sum if sum.constant.is_zero() => Err(division.unsupported("division by zero in")),
            sum => Ok(sum.constant),
        }
    }

    #[inline(never)]
    fn divisibility(&mut self, expr: Expr<'_>, dividend: Expr<'_>, divisor: Expr<'_>) -> Result<Formula> {
        let (dividend, divisor) = (self.integer(dividend)?, self.divisor(expr, divisor)?);
        Ok(self.store.divides(&divisor, dividend))
    }

    /// Whether an equation is `(= (mod t k) numeral)`, which needs no floor term.
    fn is_congruence(&self, expr: Expr<'_>) -> bool {
        let is_built_in = || self.store.find_symbol("mod").is_none_or(|name| self.environment.get(name).is_none());
        arguments(expr)
            .exactly()
            .is_some_and(|[left, right]| right.kind() == Kind::Numeral && left.head() == Some("mod") && is_built_in())
    }

    #[inline(never)]
    fn congruence(&mut self, expr: Expr<'_>) -> Result<Formula> {
        let [remainder, residue] = exactly(expr)?;
        let [dividend, modulus] = exactly(remainder)?;
        let (dividend, modulus) = (self.integer(dividend)?, self.divisor(remainder, modulus)?);
        let residue = self.numeral(residue, residue.text())?;
        Ok(if residue < modulus.abs() { self.store.divides(&modulus, dividend - residue) } else { Formula::FALSE })
    }

    /// An application whose head is not a symbol: `((_ divisible k) t)` or `((as function sort) t ...)`.
    #[inline(never)]
    fn compound_head(&mut self, expr: Expr<'_>, head: Expr<'_>) -> Result<Value> {
        let is_built_in = |name| name == "const" || Operator::reserved(name).or(Operator::unreserved(name)).is_some();
        match head.elements().exactly() {
            Some([mark, name, k]) if (mark.text(), name.text(), k.kind()) == ("_", "divisible", Kind::Numeral) => {
                self.divisibility(expr, exactly::<1>(expr)?[0], k).map(Value::Bool)
            }
            Some([mark, name, sort]) if mark.text() == "as" && name.name().is_some_and(|name| !is_built_in(name)) => {
                let (function, sort) = (self.symbol_of(name)?, self.sort(sort)?);
                let value = self.call(expr, name, function, Some(sort))?;
                if self.store.sort_of(&value) == sort { Ok(value) } else { self.wrong_sort(expr, &value, sort) }
            }
            _ if matches!(head.head(), Some("_" | "as")) => Err(head.unsupported("unsupported operator")),
            _ => Err(head.expected("an operator")),
        }
    }

    #[inline(never)]
    fn absolute(&mut self, expr: Expr<'_>) -> Result<Value> {
        let sum = self.integer(exactly::<1>(expr)?[0])?;
        let nonnegative = self.store.is_nonnegative(sum.clone());
        Ok(self.store.choose(nonnegative, Value::Int(sum.clone()), Value::Int(-sum)))
    }

    /// An application of a declared, a defined or, in the host dialect, an unknown function.
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        expr: Expr<'_>,
        head: Expr<'_>,
        function: Symbol,
        wanted: Option<Sort>,
    ) -> Result<Value> {
        match self.environment.get(function) {
            Some(Binding::Function { parameters, result }) => {
                let (parameters, result) = (parameters.clone(), *result);
                let arguments = self.actuals(expr, &parameters)?;
                let term = self.store.apply(function, arguments, result);
                let value = self.store.value(term);
                self.guesses.read_again(&value, function);
                Ok(value)
            }
            Some(Binding::Macro { parameters, body }) => {
                let (parameters, body) = (parameters.clone(), body.clone());
                let sorts: Vec<_> = parameters.iter().map(|&parameter| self.store.sort(parameter)).collect();
                let arguments = self.actuals(expr, &sorts)?;
                Substitution::new(parameters.iter().copied().zip(arguments), self.budget).value(self.store, &body)
            }
            Some(_) => Err(Error::Sort(head.cause(format!("{} is not a function", head.excerpt())))),
            None => self.first_call(expr, head, function, wanted),
        }
    }

    /// Declares `function` as its first application suggests, and applies it.
    fn first_call(&mut self, expr: Expr<'_>, head: Expr<'_>, function: Symbol, wanted: Option<Sort>) -> Result<Value> {
        match self.store.name(function) {
            "true" | "false" => return Err(head.expected("an operator")),
            name => foreign(name).map_or(Ok(()), |what| Err(expr.unsupported(what)))?,
        }
        let result = self.undeclared_sort(head, function, wanted)?;
        let arguments = at_least(expr, 1)?.map(|argument| self.value(argument, None)).collect::<Result<Vec<_>>>()?;
        let parameters = arguments.iter().map(|argument| self.store.sort_of(argument)).collect();
        match self.environment.get(function) {
            None => self.environment.globals.bind(function, Binding::Function { parameters, result }),
            // An argument has applied it already.
            Some(Binding::Function { parameters: known, result: sort }) if *known == parameters && *sort == result => {}
            Some(_) => return Err(Error::Sort(head.cause(format!("{} is used with two signatures", head.excerpt())))),
        }
        let term = self.store.apply(function, arguments, result);
        let value = self.store.value(term);
        if wanted.is_none() {
            self.guesses.guess(&value, Some(function));
        }
        Ok(value)
    }

    fn actuals(&mut self, expr: Expr<'_>, sorts: &[Sort]) -> Result<Vec<Value>> {
        if arguments(expr).count() != sorts.len() {
            return Err(wrong_count(expr, &count_of_arguments(sorts.len())));
        }
        arguments(expr).zip(sorts).map(|(argument, &sort)| self.of_sort(argument, sort)).collect()
    }
}
