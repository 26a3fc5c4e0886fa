//! Trees to terms: what each operator and function means. Numbers are in [`arithmetic`](super::arithmetic).

use smallvec::SmallVec;

use super::operator::{Operator, foreign};
use super::tree::Elements;
use super::{Binding, Dialect, Elaborator, Expr, Kind};
use crate::error::{Error, Result};
use crate::term::{Formula, Rewrite, Sort, Substitution, Symbol, Value};

pub(super) type Formulas = SmallVec<[Formula; 8]>;
type Values = SmallVec<[Value; 2]>;

fn wrong_count(expr: Expr<'_>, wanted: &str) -> Error {
    let (name, count) = (expr.parts().next().map(Expr::excerpt).unwrap_or_default(), expr.parts().count() - 1);
    Error::Sort(expr.cause(format!("{name} takes {wanted}, but has {count}")))
}

pub(super) fn arguments(expr: Expr<'_>) -> Elements<'_> {
    let mut elements = expr.parts();
    elements.next();
    elements
}

pub(super) fn exactly<const N: usize>(expr: Expr<'_>) -> Result<[Expr<'_>; N]> {
    arguments(expr).exactly().ok_or_else(|| wrong_count(expr, &count_of_arguments(N)))
}

pub(super) fn at_least(expr: Expr<'_>, count: usize) -> Result<Elements<'_>> {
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
        let is_function = matches!(
            self.environment.get(symbol),
            Some(
                Binding::Function { .. }
                    | Binding::Macro { .. }
                    | Binding::Constructor { .. }
                    | Binding::Selector { .. }
            )
        );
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
            Store => self.write(expr, wanted),
            Match => self.case_analysis(expr, wanted),
            Div if wanted == Some(Sort::Bool) => {
                let [dividend, divisor] = exactly(expr)?;
                self.divisibility(expr, dividend, divisor).map(Value::Bool)
            }
            Add | Subtract | Multiply => self.sum(expr),
            Divide => self.quotient(expr).map(Value::Real),
            ToReal | ToInt | IsInt => self.conversion(operator, expr),
            Div | Mod => self.division(operator, expr).map(Value::Int),
            Abs => self.absolute(expr),
            Equal if self.is_congruence(expr) => self.congruence(expr).map(Value::Bool),
            Equal | Iff | Distinct => self.equality(operator, expr).map(Value::Bool),
            Less | AtMost | Greater | AtLeast => self.comparison(operator, expr).map(Value::Bool),
            Not => Ok(Value::Bool(!self.formula(exactly::<1>(expr)?[0])?)),
            And | Or | Implies | Xor => self.connective(operator, expr).map(Value::Bool),
            Exists => self.quantifier(expr).map(|(variables, body)| {
                self.last_bound = variables;
                Value::Bool(self.store.exists(&self.last_bound, body))
            }),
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

    /// Expressions that must have one sort. Among Reals, an Int is widened.
    fn alike<'e>(&mut self, exprs: impl Iterator<Item = Expr<'e>>, mut sort: Option<Sort>) -> Result<Values> {
        let (mut values, mut has_real) = (Values::new(), false);
        for expr in exprs {
            self.budget.tick()?;
            let open = sort == Some(Sort::Int) && values.first().is_some_and(|first| self.guesses.is_open(first));
            let mut value = self.value(expr, sort.filter(|_| !open))?;
            let found = self.store.sort_of(&value);
            has_real |= found == Sort::Real;
            match (*sort.get_or_insert(found), found) {
                (expected, _) if expected == found => self.guesses.link(values.first().unwrap_or(&value), &value),
                (Sort::Int, Sort::Real) | (Sort::Real, Sort::Int) => {}
                (_, Sort::Bool) if open && self.guesses.retract(&values[0]) => value = values[0].clone(),
                (expected, _) => value = self.wrong_sort(expr, &value, expected)?,
            }
            values.push(value);
        }
        if has_real || sort == Some(Sort::Real) {
            return Ok(values.into_iter().map(|value| Value::Real(self.widen(value))).collect());
        }
        self.reals.link(self.store, values.iter().filter_map(Value::sum).flat_map(|sum| sum.terms()));
        Ok(values)
    }

    #[inline(never)]
    fn equality(&mut self, operator: Operator, expr: Expr<'_>) -> Result<Formula> {
        let (operands, sort) = (at_least(expr, 2)?, (operator == Operator::Iff).then_some(Sort::Bool));
        let values = match self.telling_side_first(operands.clone()) {
            Some(sides) => self.alike(sides.into_iter(), sort)?,
            None => self.alike(operands, sort)?,
        };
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

    /// The two sides of an equality in reverse, if only the second can tell that they are no numbers.
    fn telling_side_first<'e>(&self, sides: Elements<'e>) -> Option<[Expr<'e>; 2]> {
        let [first, second] = sides.exactly().filter(|_| self.dialect == Dialect::Host)?;
        let binding = |name| self.environment.get(self.store.find_symbol(name)?);
        let is_element = match binding(second.name().or(second.head()).unwrap_or_default()) {
            Some(&Binding::Variable(term)) => self.store.sort(term).is_element(),
            Some(Binding::Constructor { .. }) => true,
            _ => second.head() == Some("store") || second.elements().next().and_then(Expr::head) == Some("as"),
        };
        (is_element && binding(first.name()?).is_none()).then_some([second, first])
    }

    #[inline(never)]
    fn ite(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let [condition, then, otherwise] = exactly(expr)?;
        let condition = self.formula(condition)?;
        let branches = self.alike([then, otherwise].into_iter(), wanted)?;
        let value = self.store.choose(condition, branches[0].clone(), branches[1].clone());
        self.reals.choice(self.store, &value);
        if branches.iter().all(|branch| self.guesses.is_open(branch)) {
            self.guesses.guess(&value, None);
            self.guesses.link(&value, &branches[0]);
        }
        Ok(value)
    }

    /// An application whose head is not a symbol: `((_ divisible k) t)`, a tester, or `((as function sort) t ...)`.
    #[inline(never)]
    fn compound_head(&mut self, expr: Expr<'_>, head: Expr<'_>) -> Result<Value> {
        let is_built_in = |name| Operator::reserved(name).or(Operator::unreserved(name)).is_some();
        match head.elements().exactly() {
            Some([mark, name, k]) if (mark.text(), name.text(), k.kind()) == ("_", "divisible", Kind::Numeral) => {
                self.divisibility(expr, exactly::<1>(expr)?[0], k).map(Value::Bool)
            }
            Some([mark, is, name]) if (mark.text(), is.text()) == ("_", "is") => self.indexed_test(expr, name),
            Some([mark, name, sort]) if (mark.text(), name.text()) == ("as", "const") => {
                self.constant_array(expr, sort)
            }
            Some([mark, name, sort]) if mark.text() == "as" && name.name().is_some_and(|name| !is_built_in(name)) => {
                let (function, sort) = (self.symbol_of(name)?, self.sort(sort)?);
                let value = self.call(expr, name, function, Some(sort))?;
                self.fit(expr, value, sort)
            }
            _ if matches!(head.head(), Some("_" | "as")) => Err(head.unsupported("unsupported operator")),
            _ => Err(head.expected("an operator")),
        }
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
                let arguments = self.actuals(expr, function, &parameters)?;
                let term = self.store.apply(function, arguments, result);
                let value = self.store.value(term);
                self.guesses.read_again(&value, function);
                Ok(value)
            }
            Some(Binding::Macro { parameters, body }) => {
                let (parameters, body) = (parameters.clone(), body.clone());
                let sorts: Vec<_> = parameters.iter().map(|&parameter| self.store.sort(parameter)).collect();
                let arguments = self.actuals(expr, function, &sorts)?;
                Substitution::new(parameters.iter().copied().zip(arguments), self.budget).value(self.store, &body)
            }
            Some(&Binding::Constructor { family, place }) => self.construction(expr, family, place, wanted),
            Some(&Binding::Selector { family, place, field }) => self.selection(expr, family, place, field),
            Some(_) => Err(Error::Sort(head.cause(format!("{} is not a function", head.excerpt())))),
            None => self.first_call(expr, head, function, wanted),
        }
    }

    /// Declares `function` as its first application suggests, and applies it.
    fn first_call(&mut self, expr: Expr<'_>, head: Expr<'_>, function: Symbol, wanted: Option<Sort>) -> Result<Value> {
        // Z3 also has this name for a tester.
        if let Some(tested) = self.store.name(function).strip_prefix("is-").and_then(|c| self.constructor_named(c)) {
            return self.test(expr, tested);
        }
        match self.store.name(function) {
            "true" | "false" => return Err(head.expected("an operator")),
            name => foreign(name).map_or(Ok(()), |what| Err(expr.unsupported(what)))?,
        }
        let result = self.undeclared_sort(head, function, wanted)?;
        let arguments = at_least(expr, 1)?.enumerate().map(|(place, argument)| {
            let value = self.value(argument, None)?;
            self.reals.argument(self.store, function, place, &value);
            let is_widened = matches!(value, Value::Int(_)) && self.reals.takes_real(function, place);
            Ok(if is_widened { Value::Real(self.widen(value)) } else { value })
        });
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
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

    fn actuals(&mut self, expr: Expr<'_>, function: Symbol, sorts: &[Sort]) -> Result<Vec<Value>> {
        if arguments(expr).count() != sorts.len() {
            return Err(wrong_count(expr, &count_of_arguments(sorts.len())));
        }
        let actual = |(place, (argument, &sort))| {
            if sort != Sort::Int || !self.reals.is_undeclared(function) {
                return self.of_sort(argument, sort);
            }
            // The parameter is an Int only by default. If it is given a Real, any number will do until the next reading.
            let value = self.number(argument)?;
            self.reals.argument(self.store, function, place, &value);
            Ok(if matches!(value, Value::Int(_)) { value } else { Value::Int(Default::default()) })
        };
        arguments(expr).zip(sorts).enumerate().map(actual).collect()
    }
}
