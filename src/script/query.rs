//! A formula that a host or a command asks about, from its text to the text of the answer.

use rustc_hash::FxHashSet;

use super::Options;
use crate::budget::{Budget, check_length};
use crate::error::{Cause, Error, Result, excerpt};
use crate::qe::{self, Projector};
use crate::smt::Solver;
use crate::syntax::smtlib::{Binding, Dialect, Elaborator, Environment, Expr, Printer, Reader, Style, read_names};
use crate::term::{Evaluator, Formula, Function, Item, Model, Node, Store, Term, TermKind, Value};

const OTHER_WAYS: &str = "reduce keeps it bound, project gives it one value, and cover gives a weaker formula";

/// A formula in a session's store, with what it was read from.
pub struct Query<'a> {
    pub store: &'a mut Store,
    pub budget: &'a Budget,
    pub formula: Formula,
    /// The names to eliminate that are neither declared nor used.
    pub unknown_names: Vec<&'a str>,
    /// The variables that the request names, or else those of the `exists` that it is written as.
    pub(super) bound: Vec<Term>,
    /// The answer, if the task was not plain elimination.
    pub(super) answer: Option<Formula>,
    environment: &'a Environment,
    source: Option<Expr<'a>>,
}

/// What a host or a command asks about: `exists variables. subject`.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub subject: Subject<'a>,
    pub variables: &'a str,
}

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// A formula that is given alone.
    Alone(Expr<'a>),
    /// The formula of a command.
    Operand(Expr<'a>),
    /// The conjunction of formulas that are in the store.
    Conjunction(&'a [Formula]),
    /// `exists variables. formula`, whose parts are in the store.
    Built { formula: Formula, variables: &'a [Term] },
}

impl<'a> Request<'a> {
    /// The formula of `(command formula)`.
    pub fn of_command(command: Expr<'a>) -> Result<Self> {
        let malformed = || command.expected(&format!("({} formula)", command.head().unwrap_or_default()));
        let [_, formula] = command.elements().exactly().ok_or_else(malformed)?;
        Ok(Self { subject: Subject::Operand(formula), variables: "" })
    }

    pub fn of_host(reader: &'a mut Reader<'_>, variables: &'a str, budget: &Budget) -> Result<Self> {
        Ok(Self { subject: Subject::Alone(reader.read_only(budget)?), variables })
    }

    /// The text of the subject, if it has one.
    pub(super) fn source(self) -> Option<Expr<'a>> {
        match self.subject {
            Subject::Alone(source) | Subject::Operand(source) => Some(source),
            Subject::Conjunction(_) | Subject::Built { .. } => None,
        }
    }

    pub(super) fn read(
        self,
        store: &'a mut Store,
        environment: &'a mut Environment,
        options: &Options,
        budget: &'a Budget,
    ) -> Result<Query<'a>> {
        /// About this many lists and tokens bring one new symbol or atom.
        const TOKENS_PER_ENTRY: usize = 4;
        let source = self.source();
        store.reserve((source.map_or(0, Expr::weight) / TOKENS_PER_ENTRY + 8).min(1 << 15));
        let mut bound = Vec::new();
        let mut read = |dialect, source: Expr<'_>| {
            let mut elaborator = Elaborator::new(store, environment, dialect, budget);
            let formula = elaborator.read_formula(source);
            if source.head() == Some("exists") && self.variables.is_empty() {
                bound = elaborator.last_bound;
            }
            formula
        };
        let body = match self.subject {
            Subject::Alone(source) => read(options.host_dialect(), source)?,
            Subject::Operand(source) => read(Dialect::Script, source)?,
            Subject::Conjunction(formulas) => store.and(formulas.iter().copied()),
            Subject::Built { formula, variables } => {
                bound = variables.to_vec();
                bound.sort_unstable();
                store.exists(&bound, formula)
            }
        };
        let (variables, mut unknown_names) = variables_called(store, environment, self.variables, budget)?;
        if let Some(source) = source.filter(|_| !unknown_names.is_empty()) {
            let mut unused: FxHashSet<_> = unknown_names.iter().copied().collect();
            source.names().try_for_each(|name| budget.copy(name.len()).map(|()| _ = unused.remove(name)))?;
            unknown_names.retain(|name| unused.remove(name));
        }
        if let Some(name) = unknown_names.first().filter(|_| options.strict) {
            let message = format!("cannot eliminate {}: it is neither declared nor used", excerpt(name));
            return Err(Error::Sort(Cause::new(message)));
        }
        let formula = store.exists(&variables, body);
        let bound = if variables.is_empty() { bound } else { variables };
        Ok(Query { formula, store, budget, unknown_names, bound, answer: None, environment, source })
    }
}

/// The variables that `list` names, and the names in it that stand for nothing.
fn variables_called<'a>(
    store: &Store,
    environment: &Environment,
    list: &'a str,
    budget: &Budget,
) -> Result<(Vec<Term>, Vec<&'a str>)> {
    let names = read_names(list, budget)?;
    let (mut variables, mut unknown) = (Vec::with_capacity(names.len()), Vec::new());
    for name in names {
        budget.tick()?;
        match store.find_symbol(name).and_then(|symbol| environment.get(symbol)) {
            Some(Binding::Variable(variable)) => variables.push(*variable),
            Some(binding) => {
                let what = match binding {
                    Binding::Function { .. } | Binding::Selector { .. } => "a function",
                    Binding::Constructor { .. } => "a constructor",
                    _ => "a definition",
                };
                return Err(Error::Unsupported(Cause::new(format!(
                    "cannot eliminate {}: it is {what}",
                    excerpt(name)
                ))));
            }
            None => unknown.push(name),
        }
    }
    variables.sort_unstable();
    variables.dedup();
    Ok((variables, unknown))
}

impl Query<'_> {
    /// What the task of the query gives.
    pub fn answer(&mut self) -> Result<Formula> {
        self.answer.map_or_else(|| self.eliminate(), Ok)
    }

    /// Whether the answer is the formula without its quantifiers, whatever is asserted.
    pub fn is_elimination(&self) -> bool {
        self.answer.is_none()
    }

    pub(super) fn printer(&self, style: Style) -> Printer<'_> {
        Printer::new(self.store, style, self.budget).spelling_as(self.environment)
    }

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
        self.printer(style).print_formula(formula)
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
        let text = self.printer(Style::Compact).print(&Value::Element(term))?;
        let (place, problem) = match self.store.kind(term) {
            TermKind::Apply(function, _) => {
                let name = match *function {
                    Function::Declared(name) => self.store.name(name),
                    Function::Field(selector) => self.store.name(self.store.selector_name(selector)),
                    Function::Store => "store",
                    _ => "select",
                };
                (self.locate(name, &text), "a variable inside")
            }
            _ => (self.source, "a variable that no equation defines:"),
        };
        let message = format!("cannot eliminate {problem} {}; {OTHER_WAYS}", excerpt(&text));
        Err(Error::Unsupported(match place {
            Some(place) => place.cause(message),
            None => Cause::new(message),
        }))
    }

    /// Where the source has `text`, or else applies `function`.
    fn locate(&self, function: &str, text: &str) -> Option<Expr<'_>> {
        let (mut todo, mut first) = (vec![self.source?], None);
        while let Some(expr) = todo.pop() {
            if expr.text() == text {
                return Some(expr);
            }
            if expr.head() == Some(function) {
                first = first.or(Some(expr));
            }
            let height = todo.len();
            todo.extend(expr.parts());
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
        let mut cube = Projector::to_literals(&variables, body).cube(self.store, &mut model, self.budget)?;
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
            let text = self.printer(Style::Classic).print_formula(cube)?;
            length += text.len();
            check_length("result", length).map(|()| text)
        });
        cubes.collect()
    }
}
