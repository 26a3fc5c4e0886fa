//! Quantifier elimination, for the program and the benchmarks.

use rustc_hash::FxHashSet;

use super::certificate::{SortDeclarations, certificate};
use crate::budget::Budget;
use crate::error::Result;
use crate::qe::textbook;
use crate::script::{Client, Flow, Query, Reply, Request, Session, Subject, Task, tactic_depth};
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
    /// The engine, which leaves a stuck variable under its quantifier.
    Reduce,
    /// The engine, with a weaker result where a variable is stuck.
    Cover,
    /// The engine, for one cube of the result.
    Project,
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
    /// Whether a symbol that is not declared is an error.
    pub strict: bool,
    /// The procedure.
    pub method: Method,
    /// Whether to find the witness of each elimination.
    pub witness: bool,
    /// Whether to write the certificate of each elimination.
    pub certificate: bool,
}

/// The outcome of one elimination.
pub struct Answer {
    /// The steps of the textbook procedure, if they were asked for.
    pub steps: Vec<Step>,
    /// The quantifier-free formula.
    pub text: String,
    /// Its literals, plus its distinct `div`, `mod`, `to_int`, `store` and `ite` terms.
    pub size: usize,
    /// A term for each variable, as `((x t1) (y t2))`, if that was asked for.
    pub witness: Option<String>,
    /// The script that checks the result, if that was asked for.
    pub certificate: Option<String>,
}

impl Job<'_> {
    /// Answers for the one formula of `text`. If it is a script, answers each `get-qe`, `get-qe-disjunct` and
    /// `simplify`, or without any, for the conjunction of its assertions. Returns the `variables` that occur nowhere.
    pub fn run(self, text: &str, budget: &Budget, mut report: impl FnMut(Answer)) -> Result<Vec<String>> {
        let mut absent = None::<Vec<String>>;
        self.for_each_query(text, budget, |query, style, sorts| {
            let unknown: FxHashSet<_> = query.unknown_names.iter().copied().collect();
            let so_far = absent.get_or_insert_with(|| query.unknown_names.iter().map(|&name| name.into()).collect());
            so_far.retain(|name| unknown.contains(&**name));
            Self { style, ..self }.answer(query, sorts).map(&mut report)
        })?;
        Ok(absent.unwrap_or_default())
    }

    /// Runs `job` on each query that [`Job::run`] answers, with the style, which is classic if this job or the script
    /// wants it, and the sorts in scope.
    pub(super) fn for_each_query(
        self,
        text: &str,
        budget: &Budget,
        mut job: impl FnMut(&mut Query, Style, &SortDeclarations) -> Result<()>,
    ) -> Result<()> {
        let mut session = Session::default();
        session.options.strict = self.strict;
        let mut sorts = SortDeclarations::default();
        if !is_script(text, budget)? {
            let mut reader = Reader::new(text)?;
            let request = Request::of_host(&mut reader, self.variables, budget)?;
            if let Subject::Alone(formula) = request.subject {
                formula.declarations().for_each(|command| sorts.follow(&session, command));
            }
            return match self.task() {
                Task::Eliminate => {
                    Session::query_once(request, &session.options, budget, |query| job(query, self.style, &sorts))
                }
                task => session.query(task, request, budget, |query| job(query, self.style, &sorts)),
            };
        }
        let runs_checks = text.contains("get-qe-disjunct");
        let mut queries = Queries { settings: self, job, sorts, runs_checks, answered: false };
        session.drive_all(text, budget, &mut queries)?;
        if !queries.answered {
            let assertions = session.assertions().to_vec();
            queries.answer(&mut session, Task::Eliminate, Subject::Conjunction(&assertions), budget)?;
        }
        Ok(())
    }

    /// What the job makes of a plain elimination.
    fn task(self) -> Task {
        match self.method {
            Method::Reduce => Task::Reduce,
            Method::Cover => Task::Cover,
            Method::Project => Task::Project,
            _ => Task::Eliminate,
        }
    }

    fn answer(self, query: &mut Query, sorts: &SortDeclarations) -> Result<Answer> {
        let steps = if self.method == Method::WithSteps { textbook_steps(query)? } else { Vec::new() };
        let result = if self.method == Method::Textbook {
            let (result, _) = textbook::eliminate(query.store, query.formula, query.budget)?;
            query.quantifier_free(result)?
        } else {
            query.answer()?
        };
        let result = query.in_style(result, self.style)?;
        let (text, size) = (query.print(result, self.style)?, query.store.size(result));
        let witness = (self.witness && query.is_elimination()).then(|| query.print_witness()).transpose()?;
        let certificate = (self.certificate && query.is_elimination()).then(|| certificate(query, result, sorts));
        Ok(Answer { steps, text, size, witness, certificate: certificate.transpose()? })
    }
}

/// The client that hands each query of a script to `job`, and passes over the questions whose answer is no formula.
struct Queries<'a, J> {
    settings: Job<'a>,
    job: J,
    sorts: SortDeclarations,
    /// A check matters only if a projection may follow its model.
    runs_checks: bool,
    answered: bool,
}

impl<J: FnMut(&mut Query, Style, &SortDeclarations) -> Result<()>> Queries<'_, J> {
    fn answer(&mut self, session: &mut Session, task: Task, subject: Subject, budget: &Budget) -> Result<()> {
        if self.settings.style == Style::Classic {
            session.options.style = Style::Classic;
        }
        let (request, style) = (Request { subject, variables: self.settings.variables }, session.options.style);
        self.answered = true;
        let task = if matches!(task, Task::Eliminate) { self.settings.task() } else { task };
        session.query(task, request, budget, |query| (self.job)(query, style, &self.sorts))
    }
}

impl<J: FnMut(&mut Query, Style, &SortDeclarations) -> Result<()>> Client for Queries<'_, J> {
    fn execute(&mut self, session: &mut Session, command: Expr<'_>, budget: &Budget) -> Result<Reply> {
        let name = command.head().unwrap_or_default();
        let is_needed = self.runs_checks && matches!(name, "check-sat" | "check-sat-assuming" | "check-sat-using");
        if let Some(task) = Task::of_command(name) {
            self.answer(session, task, Request::of_command(command)?.subject, budget)?;
        } else if name == "apply" {
            tactic_depth(command, budget)?;
            let assertions = session.assertions().to_vec();
            self.answer(session, Task::Reduce, Subject::Conjunction(&assertions), budget)?;
        } else if is_needed || !is_other_question(name) {
            session.execute(command, budget)?;
            self.sorts.follow(session, command);
        }
        Ok(Reply::Nothing)
    }

    fn reply(&mut self, _: &mut Session, _: Expr<'_>, _: Reply, _: &Budget) -> Result<Flow> {
        Ok(Flow::Continue)
    }
}

/// Whether the command `name` is a check, or asks about a check or the solver.
fn is_other_question(name: &str) -> bool {
    const STARTS: [&str; 10] = [
        "get-qe-witness",
        "check-sat",
        "get-unsat-",
        "get-model",
        "get-value",
        "get-assertions",
        "get-assignment",
        "get-proof",
        "get-info",
        "get-option",
    ];
    STARTS.iter().any(|start| name.starts_with(start))
}

/// What the textbook procedure does to the formula of `query`, a variable after another.
pub(super) fn textbook_steps(query: &mut Query) -> Result<Vec<Step>> {
    let mut steps = Vec::new();
    if query.store.has_real(query.formula) {
        steps.push(Step {
            title: "note",
            text: "steps are shown for integer variables only, and not among reals".into(),
        });
    }
    for round in &textbook::eliminate(query.store, query.formula, query.budget)?.1 {
        steps.extend(steps::describe(query.store, round, query.budget)?);
    }
    Ok(steps)
}

/// Fails unless `variables` is a list of symbols.
pub fn check_variables(variables: &str) -> Result<()> {
    read_names(variables, &Budget::default()).map(drop)
}

/// Whether `text` is a script, and not one formula, with or without declarations before it.
fn is_script(text: &str, budget: &Budget) -> Result<bool> {
    let (mut reader, mut has_declarations) = (Reader::new(text)?, false);
    while let Some(expr) = reader.read(budget)? {
        if !expr.is_declaration() {
            return Ok(is_command(expr) || (has_declarations && reader.read(budget)?.is_some()));
        }
        has_declarations = true;
    }
    Ok(has_declarations)
}

/// Whether `expr` is a command other than a declaration.
fn is_command(expr: Expr) -> bool {
    const STARTS: [&str; 4] = ["set-", "get-", "check-sat", "reset-"];
    const WORDS: [&str; 7] = ["assert", "push", "pop", "echo", "exit", "reset", "simplify"];
    expr.head().is_some_and(|name| WORDS.contains(&name) || STARTS.iter().any(|start| name.starts_with(start)))
}
