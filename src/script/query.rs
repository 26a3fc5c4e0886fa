//! A formula that a host or a command asks about, from its text to the text of the answer.

use crate::budget::{Budget, check_length};
use crate::error::{Cause, Error, Result, excerpt};
use crate::qe::{self, Projector};
use crate::smt::Solver;
use crate::syntax::smtlib::{Binding, Dialect, Elaborator, Environment, Expr, Printer, Reader, Style, read_names};
use crate::term::{Evaluator, Formula, Item, Model, Node, Store, Term, TermKind, Value};

/// A formula in a session's store, with what it was read from.
pub struct Query<'a> {
    pub store: &'a mut Store,
    pub budget: &'a Budget,
    pub formula: Formula,
    pub(super) source: Option<Expr<'a>>,
}

/// What a host or a command asks about: `exists variables. source`.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub source: Expr<'a>,
    pub variables: &'a str,
    pub dialect: Dialect,
}

impl<'a> Request<'a> {
    /// The formula of a command that must look like `shape`.
    pub fn of_command(command: Expr<'a>, shape: &str) -> Result<Self> {
        let [source] = command.operands(shape)?;
        Ok(Self { source, variables: "", dialect: Dialect::Script })
    }

    pub fn of_host(reader: &'a mut Reader<'_>, variables: &'a str, budget: &Budget) -> Result<Self> {
        Ok(Self { source: reader.read_only(budget)?, variables, dialect: Dialect::Host })
    }

    pub(super) fn read(
        self,
        store: &'a mut Store,
        environment: &mut Environment,
        budget: &'a Budget,
    ) -> Result<Query<'a>> {
        /// About this many lists and tokens bring one new symbol or atom.
        const TOKENS_PER_ENTRY: usize = 4;
        store.reserve((self.source.weight() / TOKENS_PER_ENTRY + 8).min(1 << 15));
        let body = Elaborator::new(store, environment, self.dialect, budget).read_formula(self.source)?;
        let variables = variables_called(store, environment, self.variables, budget)?;
        Ok(Query { formula: store.exists(&variables, body), store, budget, source: Some(self.source) })
    }
}

/// The variables that `list` names. A name that stands for nothing has nothing to eliminate.
pub(super) fn variables_called(
    store: &Store,
    environment: &Environment,
    list: &str,
    budget: &Budget,
) -> Result<Vec<Term>> {
    let names = read_names(list, budget)?;
    let mut variables = Vec::with_capacity(names.len());
    for name in names {
        budget.tick()?;
        match store.find_symbol(name).and_then(|symbol| environment.get(symbol)) {
            Some(Binding::Variable(variable)) => variables.push(*variable),
            Some(binding) => {
                let what = if matches!(binding, Binding::Function { .. }) { "a function" } else { "a definition" };
                return Err(Error::Unsupported(Cause::new(format!(
                    "cannot eliminate {}: it is {what}",
                    excerpt(name)
                ))));
            }
            None => {}
        }
    }
    variables.sort_unstable();
    variables.dedup();
    Ok(variables)
}

impl Query<'_> {
    /// The formula without its quantifiers, simplified.
    pub fn eliminate(&mut self) -> Result<Formula> {
        let result = qe::eliminate(self.store, self.formula, self.budget)?;
        self.quantifier_free(result)
    }

    /// `formula`, with only what `style` allows.
    pub fn in_style(&mut self, formula: Formula, style: Style) -> Result<Formula> {
        if style == Style::Classic { qe::classic(self.store, formula, self.budget) } else { Ok(formula) }
    }

    pub fn print(&mut self, formula: Formula, style: Style) -> Result<String> {
        let formula = self.in_style(formula, style)?;
        Printer::new(self.store, style, self.budget).print_formula(formula)
    }

    /// `result`, unless a quantifier is stuck in it.
    pub fn quantifier_free(&self, result: Formula) -> Result<Formula> {
        if !self.store.has_quantifier(result) {
            return Ok(result);
        }
        let stuck = self.store.postorder([result]).into_iter().find_map(|item| match item {
            Item::Formula(formula) => match self.store.node(formula) {
                Node::Exists(variables, body) => qe::stuck_term(self.store, variables, *body),
                _ => None,
            },
            Item::Term(_) => None,
        });
        let term =
            stuck.ok_or_else(|| Error::Unsupported(Cause::new("cannot eliminate a variable inside an application")))?;
        let text = Printer::new(self.store, Style::Compact, self.budget).print(&Value::Element(term))?;
        let (place, problem) = match self.store.kind(term) {
            TermKind::Apply(function, _) => (self.locate(self.store.name(*function), &text), "a variable inside"),
            _ => (self.source, "a variable that is neither Int nor Bool:"),
        };
        let message = format!("cannot eliminate {problem} {}", excerpt(&text));
        Err(Error::Unsupported(match place {
            Some(place) => place.cause(message),
            None => Cause::new(message),
        }))
    }

    /// Where the source has `text`, or else applies `function`.
    fn locate(&self, function: &str, text: &str) -> Option<Expr<'_>> {
        let (mut todo, mut first) = (vec![self.source?], None);
        while let Some(expr) = todo.pop() {
            if expr.head() == Some(function) {
                if expr.text() == text {
                    return Some(expr);
                }
                first = first.or(Some(expr));
            }
            let height = todo.len();
            todo.extend(expr.elements());
            todo[height..].reverse();
        }
        first.or(self.source)
    }

    /// A cube of the projection of `formula` that holds in some model of it and of what `solver` has, or false.
    /// `candidate` is a model of the latter, and is the one used if it will do.
    pub(super) fn cube(
        &mut self,
        formula: Formula,
        solver: &mut Solver,
        candidate: Option<Model>,
        style: Style,
    ) -> Result<Formula> {
        let (variables, body) =
            if formula.is_negated() { (Vec::new(), formula) } else { qe::open_block(self.store, formula) };
        let body = qe::eliminate_roughly(self.store, body, self.budget)?;
        let body = self.quantifier_free(body)?;
        let mut candidate = candidate.map(Evaluator::new);
        let mut model = match candidate.take_if(|model| model.holds(self.store, body)) {
            Some(model) => model,
            None if solver.check(self.store, &[body], self.budget)? => Evaluator::new(solver.model(self.store)),
            None => return Ok(Formula::FALSE),
        };
        let mut projector = if qe::stuck_term(self.store, &variables, body).is_none() {
            Projector::to_literals(&variables, body)
        } else {
            let projection = qe::eliminate_roughly(self.store, formula, self.budget)?;
            Projector::to_literals(&[], self.quantifier_free(projection)?)
        };
        let mut cube = projector.cube(self.store, &mut model, self.budget)?;
        if style == Style::Classic && self.store.has_division(cube) {
            let cases = qe::classic(self.store, cube, self.budget)?;
            cube = Projector::to_literals(&[], cases).cube(self.store, &mut model, self.budget)?;
        }
        Ok(cube)
    }

    /// The result in the classic form, a cube at a time.
    pub fn cubes(&mut self) -> Result<Vec<String>> {
        let (result, mut length) = (self.eliminate()?, 0);
        let cubes = qe::classic_cubes(self.store, result, self.budget)?.into_iter().map(|cube| {
            let text = Printer::new(self.store, Style::Classic, self.budget).print_formula(cube)?;
            length += text.len();
            check_length("result", length).map(|()| text)
        });
        cubes.collect()
    }
}
