//! Trees to terms: names, binders and sorts. The operators are in [`application`](super::application).

use smallvec::SmallVec;

use super::arithmetic::negative;
use super::guesses::Guesses;
use super::operator::Operator;
use super::real_guesses::RealGuesses;
use super::{Binding, Environment, Expr, Kind, sort_name};
use crate::budget::{Budget, MAX_DIGITS};
use crate::error::{Error, Result, excerpt};
use crate::num::Int;
use crate::term::{Formula, Mentions, Sort, Store, Symbol, Term, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Every symbol must be declared.
    Script,
    /// A formula that is given alone. A symbol that is not declared gets the sort that its place calls for.
    Host,
    /// A formula that is given alone, in which every symbol must be declared.
    Strict,
}

/// Reads expressions into a store. After an error, the caller rolls back the store and the environment.
pub struct Elaborator<'a> {
    pub(super) store: &'a mut Store,
    pub(super) environment: &'a mut Environment,
    pub(super) budget: &'a Budget,
    pub(super) dialect: Dialect,
    pub(super) guesses: Guesses,
    pub(super) reals: RealGuesses,
    /// What the [`Kind::Given`] operands of the expression stand for.
    pub(super) operands: &'a [Value],
    /// What `:named` has named in a script.
    pub named: Vec<(Symbol, Value)>,
    /// The variables of the last `exists` that was read to its end.
    pub last_bound: Vec<Term>,
}

impl<'a> Elaborator<'a> {
    pub fn new(store: &'a mut Store, environment: &'a mut Environment, dialect: Dialect, budget: &'a Budget) -> Self {
        Self {
            store,
            environment,
            budget,
            dialect,
            guesses: Guesses::default(),
            reals: RealGuesses::default(),
            operands: &[],
            named: Vec::new(),
            last_bound: Vec::new(),
        }
    }

    /// A whole formula. A host's comes from `Reader::read_only`, with the declarations before it.
    pub fn read_formula(&mut self, expr: Expr<'_>) -> Result<Formula> {
        if self.dialect == Dialect::Script {
            return self.formula(expr);
        }
        self.read_alone(expr, Self::formula)
    }

    /// Two formulas of a host. A symbol that is not declared has one sort in both, and a declaration may stand before
    /// either, or before both in the same words.
    pub fn read_pair(&mut self, [first, second]: [Expr<'_>; 2]) -> Result<[Formula; 2]> {
        let words = |command: Expr<'_>| command.on_one_line(self.budget);
        let made = first.declarations().map(words).collect::<Result<rustc_hash::FxHashSet<_>>>()?;
        let mut more = Vec::new();
        for command in second.declarations() {
            more.extend((!made.contains(&words(command)?)).then_some(command));
        }
        self.read_alone(first, |this, first| {
            more.iter().try_for_each(|&command| this.declaration(command))?;
            Ok([this.formula(first)?, this.formula(second)?])
        })
    }

    /// A whole term of any sort, as a host gives it.
    pub fn read_term(&mut self, expr: Expr<'_>) -> Result<Value> {
        self.read_alone(expr, |this, expr| this.value(expr, None))
    }

    /// Reads `expr` and the declarations before it, until the guesses about other symbols stand.
    fn read_alone<T>(&mut self, expr: Expr<'_>, read: impl Fn(&mut Self, Expr<'_>) -> Result<T>) -> Result<T> {
        let marks = (self.store.mark(), self.environment.mark());
        loop {
            let declared = expr.declarations().try_for_each(|command| self.declaration(command));
            let result = declared.and_then(|()| read(self, expr));
            if !(self.guesses.revise() | self.reals.revise()) {
                return result;
            }
            self.store.rollback(marks.0);
            self.environment.rollback(marks.1);
        }
    }

    /// The symbol called `name`.
    #[inline]
    pub(super) fn symbol(&mut self, name: &str) -> Result<Symbol> {
        self.budget.copy(name.len()).map(|()| self.store.symbol(name))
    }

    /// The symbol that `token` must be.
    #[inline]
    pub(super) fn symbol_of(&mut self, token: Expr<'_>) -> Result<Symbol> {
        let symbol = self.symbol(token.expect_name()?)?;
        if token.is_primed() {
            self.environment.primed.bind_once(symbol, ());
        }
        Ok(symbol)
    }

    /// An expression of any sort. `wanted` is the sort that its place calls for, if it calls for one.
    pub fn value(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        match expr.kind() {
            Kind::Symbol => self.constant(expr, wanted),
            Kind::Numeral => Ok(Value::Int(self.numeral(expr, expr.text())?.into())),
            Kind::List => self.budget.descend(|| self.application(expr, wanted)),
            Kind::Read => self.budget.descend(|| self.bracketed_read(expr, wanted)),
            Kind::OtherNumber if expr.text().starts_with('#') => Err(expr.unsupported("unsupported bit-vector")),
            Kind::OtherNumber => self.unsigned(expr, expr.text()),
            Kind::String => Err(expr.unsupported("unsupported string")),
            Kind::Keyword => Err(expr.expected("a term")),
            Kind::Given => Ok(self.given(expr)),
        }
    }

    pub(super) fn of_sort(&mut self, expr: Expr<'_>, sort: Sort) -> Result<Value> {
        let value = self.value(expr, Some(sort))?;
        self.fit(expr, value, sort)
    }

    /// The `value` of `expr`, in a place that calls for `sort`.
    #[inline]
    pub(super) fn fit(&mut self, expr: Expr<'_>, value: Value, sort: Sort) -> Result<Value> {
        match self.store.sort_of(&value) {
            found if found == sort => {
                self.reals.keep_integer(self.store, &value);
                Ok(value)
            }
            Sort::Int if sort == Sort::Real => Ok(Value::Real(self.widen(value))),
            _ => self.wrong_sort(expr, &value, sort),
        }
    }

    pub(super) fn formula(&mut self, expr: Expr<'_>) -> Result<Formula> {
        match self.value(expr, Some(Sort::Bool))? {
            Value::Bool(formula) => Ok(formula),
            other => self.wrong_sort(expr, &other, Sort::Bool).map(|_| Formula::TRUE),
        }
    }

    /// An error, unless only a guess was wrong: then any formula will do until the next reading.
    pub(super) fn wrong_sort(&mut self, expr: Expr<'_>, found: &Value, wanted: Sort) -> Result<Value> {
        if wanted == Sort::Bool && self.guesses.retract(found) {
            return Ok(Value::Bool(Formula::TRUE));
        }
        Err(self.sort_error(expr, found, wanted))
    }

    #[cold]
    pub(super) fn sort_error(&self, expr: Expr<'_>, found: &Value, wanted: Sort) -> Error {
        let [wanted, found] = [wanted, self.store.sort_of(found)].map(|sort| excerpt(sort_name(self.store, sort)));
        Error::Sort(expr.cause(format!("expected {wanted}, but {} has sort {found}", expr.excerpt())))
    }

    pub(super) fn numeral(&self, expr: Expr<'_>, digits: &str) -> Result<Int> {
        if digits.len() > MAX_DIGITS {
            return Err(too_many_digits(expr));
        }
        let number = Int::from_digits(digits).ok_or_else(|| expr.expected("a numeral"))?;
        self.check_number(expr, &number).map(|()| number)
    }

    /// Fails if `number`, which `expr` gave rise to, is clearly longer than a numeral may be.
    #[inline]
    pub(super) fn check_number(&self, expr: Expr<'_>, number: &Int) -> Result<()> {
        const DIGITS_PER_WORD: usize = 19;
        let words = number.extra_words();
        if words * DIGITS_PER_WORD > MAX_DIGITS {
            Err(too_many_digits(expr))
        } else {
            self.budget.poll_often_if_long(words)
        }
    }

    fn constant(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let symbol = self.symbol_of(expr)?;
        match self.environment.get(symbol) {
            Some(&Binding::Variable(term)) => Ok(self.store.value(term)),
            Some(Binding::Value(value) | Binding::Named(value)) => Ok(value.clone()),
            Some(&Binding::Constructor { family, place }) => self.construction(expr, family, place, wanted),
            Some(_) => Err(Error::Sort(expr.cause(format!("{} is a function and needs arguments", expr.excerpt())))),
            None => match self.store.name(symbol) {
                name @ ("true" | "false") => Ok(Value::Bool((name == "true").into())),
                _ => self.unbound_constant(expr, symbol, wanted),
            },
        }
    }

    fn unbound_constant(&mut self, expr: Expr<'_>, symbol: Symbol, wanted: Option<Sort>) -> Result<Value> {
        let text = expr.text();
        let below_zero = text.strip_prefix('-').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let above_zero = text.strip_prefix('+').filter(|rest| rest.split('.').all(is_numeral));
        if let Some(digits) = below_zero.or(above_zero) {
            let magnitude = self.unsigned(expr, digits)?;
            return Ok(if below_zero.is_some() { negative(magnitude) } else { magnitude });
        }
        if Operator::reserved(self.store.name(symbol)).is_some() {
            return Err(Error::Syntax(expr.cause(format!("the operator {text} belongs at the start of a list"))));
        }
        if let Some(value) = self.abstract_value(symbol, wanted) {
            return Ok(value);
        }
        let sort = self.undeclared_sort(expr, symbol, wanted)?;
        let variable = self.store.variable(Some(symbol), sort);
        self.environment.globals.bind(symbol, Binding::Variable(variable));
        let value = self.store.value(variable);
        if wanted.is_none() {
            self.guesses.guess(&value, Some(symbol));
        }
        Ok(value)
    }

    /// The sort of a constant, or of a function's result, that is met without a declaration.
    pub(super) fn undeclared_sort(&mut self, name: Expr<'_>, symbol: Symbol, wanted: Option<Sort>) -> Result<Sort> {
        match self.dialect {
            Dialect::Script | Dialect::Strict => {
                Err(Error::Sort(name.cause(format!("{} is not declared", name.excerpt()))))
            }
            Dialect::Host => Ok(match (wanted, self.reals.meet_undeclared(symbol)) {
                (None, _) if self.guesses.is_boolean(symbol) => Sort::Bool,
                (None | Some(Sort::Int | Sort::Real), is_real) => {
                    if is_real {
                        Sort::Real
                    } else {
                        Sort::Int
                    }
                }
                (Some(sort), _) => sort,
            }),
        }
    }

    /// `(as name sort)`
    pub(super) fn qualified(&mut self, expr: Expr<'_>) -> Result<Value> {
        let [name, sort] = expr.operands("(as name sort)")?;
        let sort = self.sort(sort)?;
        self.of_sort(name, sort)
    }

    /// `(let ((name value) ...) body)`
    pub(super) fn let_binder(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let [bindings, body] = expr.operands("(let ((name term) ...) term)")?;
        let mut values = SmallVec::<[_; 1]>::new();
        for binding in bindings.expect_list("bindings")? {
            let [name, value] = binding.elements().exactly().ok_or_else(|| binding.expected("(name term)"))?;
            values.push((name, self.value(value, None)?));
        }
        let height = self.environment.locals.height();
        for (name, value) in values {
            let symbol = self.local_name(name, height)?;
            self.environment.locals.bind(symbol, Binding::Value(value));
        }
        let value = self.value(body, wanted)?;
        self.environment.locals.truncate(height);
        Ok(value)
    }

    /// The variables and the body of a quantifier.
    pub(super) fn quantifier(&mut self, expr: Expr<'_>) -> Result<(Vec<Term>, Formula)> {
        let [variables, body] = expr.operands("a list of variables and a formula after the quantifier")?;
        let height = self.environment.locals.height();
        let parts = (self.bind_variables(variables)?, self.formula(body)?);
        self.environment.locals.truncate(height);
        Ok(parts)
    }

    pub(super) fn bind_variables(&mut self, list: Expr<'_>) -> Result<Vec<Term>> {
        let height = self.environment.locals.height();
        let bind = |pair: Expr<'_>| {
            let [name, sort] = pair.elements().exactly().ok_or_else(|| pair.expected("(name sort)"))?;
            let (symbol, sort) = (self.local_name(name, height)?, self.sort(sort)?);
            let variable = self.store.variable(Some(symbol), sort);
            self.environment.locals.bind(symbol, Binding::Variable(variable));
            Ok(variable)
        };
        list.expect_list("sorted variables")?.map(bind).collect()
    }

    /// One of the names of a binder that was opened at `height`.
    pub(super) fn local_name(&mut self, name: Expr<'_>, height: usize) -> Result<Symbol> {
        let symbol = self.symbol_of(name)?;
        if self.environment.locals.is_bound_since(symbol, height) {
            return Err(Error::Syntax(name.cause(format!("{} is bound twice", name.excerpt()))));
        }
        Ok(symbol)
    }

    /// `(! term :keyword value ...)`. Only `:named` has a meaning, and only in a script.
    pub(super) fn annotated(&mut self, expr: Expr<'_>, wanted: Option<Sort>) -> Result<Value> {
        let mut parts = expr.elements().skip(1).peekable();
        let value = self.value(parts.next().ok_or_else(|| expr.expected("(! term :attribute ...)"))?, wanted)?;
        while let Some(keyword) = parts.next() {
            if keyword.kind() != Kind::Keyword {
                return Err(keyword.expected("an attribute"));
            }
            let argument = parts.next_if(|part| part.kind() != Kind::Keyword);
            if keyword.text() == ":named" && self.dialect == Dialect::Script {
                if !self.is_closed(&value) {
                    return Err(Error::Sort(keyword.cause("a term with a bound variable cannot be :named")));
                }
                let symbol = self.new_name(argument.unwrap_or(keyword))?;
                self.environment.globals.bind(symbol, Binding::Named(value.clone()));
                self.named.push((symbol, value.clone()));
            }
        }
        Ok(value)
    }

    /// Whether `value` mentions none of the variables that are bound around it.
    fn is_closed(&self, value: &Value) -> bool {
        let variables = self.environment.locals.iter().filter_map(|(_, binding)| match binding {
            Binding::Variable(variable) => Some(*variable),
            _ => None,
        });
        let (mut bound, mut closed) = (Mentions::new(&variables.collect::<Vec<_>>()), true);
        value.for_each_item(|item| closed &= !bound.within(self.store, item));
        closed
    }
}

fn is_numeral(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn too_many_digits(expr: Expr<'_>) -> Error {
    Error::Limit(expr.cause(format!("a number exceeds the limit of {MAX_DIGITS} digits")))
}
