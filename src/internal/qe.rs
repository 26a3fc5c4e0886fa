//! Quantifier elimination, for the program and the benchmarks.

use crate::budget::Budget;
use crate::error::Result;
use crate::qe::textbook;
use crate::script::{Flow, Query, Request, Session};
pub use crate::syntax::smtlib::Style;
pub use crate::syntax::smtlib::steps::Step;
use crate::syntax::smtlib::{Expr, Reader, read_names, steps};

/// Which procedure eliminates.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Method {
    /// The engine.
    #[default]
    Engine,
    /// The engine, after the steps of the textbook procedure.
    WithSteps,
    /// The textbook procedure alone, with its result as it comes.
    Textbook,
}

/// What to eliminate, and how.
#[derive(Clone, Copy, Default)]
pub struct Job<'a> {
    /// Symbols, separated by spaces or commas.
    pub variables: &'a str,
    /// The form of the results.
    pub style: Style,
    /// The procedure.
    pub method: Method,
}

/// The outcome of one elimination.
pub struct Answer {
    /// The steps of the textbook procedure, if they were asked for.
    pub steps: Vec<Step>,
    /// The quantifier-free formula.
    pub text: String,
    /// Its literals, plus its distinct `div`, `mod` and `ite` terms.
    pub size: usize,
}

impl Job<'_> {
    /// Answers for the one formula of `text`. If it is a script, answers each `get-qe`, or without any,
    /// for the conjunction of its assertions. Other questions in a script are passed over.
    pub fn run(self, text: &str, budget: &Budget, mut report: impl FnMut(Answer)) -> Result<()> {
        for_each_query(text, self.variables, budget, |query, wanted| {
            let style = if wanted == Style::Classic { wanted } else { self.style };
            Self { style, ..self }.answer(query).map(&mut report)
        })
    }

    fn answer(self, query: &mut Query) -> Result<Answer> {
        let steps = if self.method == Method::WithSteps { textbook_steps(query)? } else { Vec::new() };
        let result = if self.method == Method::Textbook {
            let (result, _) = textbook::eliminate(query.store, query.formula, query.budget)?;
            query.quantifier_free(result)?
        } else {
            query.eliminate()?
        };
        let result = query.in_style(result, self.style)?;
        Ok(Answer { steps, text: query.print(result, self.style)?, size: query.store.size(result) })
    }
}

/// Runs `job` on each formula that [`Job::run`] answers for, with the style that the script has set.
pub(super) fn for_each_query(
    text: &str,
    variables: &str,
    budget: &Budget,
    mut job: impl FnMut(&mut Query, Style) -> Result<()>,
) -> Result<()> {
    if !Reader::new(text)?.read(budget)?.is_some_and(is_command) {
        let mut reader = Reader::new(text)?;
        return Session::query_once(Request::of_host(&mut reader, variables, budget)?, budget, |query| {
            job(query, Style::default())
        });
    }
    let (mut session, mut reader, mut answered) = (Session::default(), Reader::new(text)?, false);
    while let Some(command) = reader.read(budget)? {
        match command.head() {
            Some("get-qe") => {
                let request = Request { variables, ..Request::of_command(command, "(get-qe formula)")? };
                let style = session.options.style;
                session.query(request, budget, |query| job(query, style))?;
                answered = true;
            }
            Some(name) if name.starts_with("get-") || name.starts_with("check-sat") || name == "simplify" => {}
            _ if session.run(command, &mut String::new(), budget)? == Flow::Exit => break,
            _ => {}
        }
    }
    let style = session.options.style;
    if answered { Ok(()) } else { session.query_assertions(variables, budget, |query| job(query, style)) }
}

/// What the textbook procedure does to the formula of `query`, a variable after another.
pub(super) fn textbook_steps(query: &mut Query) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    for round in &textbook::eliminate(query.store, query.formula, query.budget)?.1 {
        steps.extend(steps::describe(query.store, round, query.budget)?);
    }
    Ok(steps)
}

/// Fails unless `variables` is a list of symbols.
pub fn check_variables(variables: &str) -> Result<()> {
    read_names(variables, &Budget::default()).map(drop)
}

fn is_command(expr: Expr) -> bool {
    const STARTS: [&str; 6] = ["declare-", "define-", "set-", "get-", "check-sat", "reset-"];
    const WORDS: [&str; 7] = ["assert", "push", "pop", "echo", "exit", "reset", "simplify"];
    expr.head().is_some_and(|name| WORDS.contains(&name) || STARTS.iter().any(|start| name.starts_with(start)))
}
