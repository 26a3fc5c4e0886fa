//! A problem together with the procedure that decides it: what every entry point works on.
//!
//! Assertions only add to the problem, all or nothing. The procedure catches up when there is a question.

use crate::budget::Budget;
use crate::cc::{Engine, Literal, Node, Symbol, Textbook, Theory, Variant};
use crate::error::{Cause, Error, Result};
use crate::syntax::cc::{Mark, Problem, Role, read_literals, read_problem, read_term};

/// A way to compute the closure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// The incremental engine, with a signature table: O(n log n).
    #[default]
    Fast,
    /// Nelson and Oppen's procedure.
    Textbook,
    /// That procedure with path compression, union by rank and forbidden sets.
    Heuristic,
}

impl Algorithm {
    /// Each algorithm, after the name that users give it.
    pub const NAMED: [(&str, Self); 3] =
        [("fast", Self::Fast), ("textbook", Self::Textbook), ("heuristic", Self::Heuristic)];
}

/// The verdict on a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The literals have a model.
    Sat,
    /// They have none.
    Unsat,
    /// The goal holds in each of their models.
    Entailed,
    /// It fails in some.
    NotEntailed,
}

impl Answer {
    /// The first line of the report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Entailed => "entailed",
            Self::NotEntailed => "not entailed",
        }
    }
}

/// A problem and its closure.
pub struct Session {
    pub(super) problem: Problem,
    pub(super) goal: Option<Vec<Literal>>,
    engine: Theory<Engine>,
    /// If present, it gives the verdict and the classes, and the engine runs only for explanations.
    baseline: Option<Theory<Textbook>>,
    scopes: Vec<Mark>,
}

impl Default for Session {
    fn default() -> Self {
        let engine = Theory::new(Engine::default());
        Self { problem: Problem::default(), goal: None, engine, baseline: None, scopes: Vec::new() }
    }
}

/// Evaluates `$body` with `$theory` as the session's chosen procedure, whatever its type.
macro_rules! with_theory {
    ($session:ident, $theory:ident => $body:expr) => {
        match (&mut $session.baseline, &mut $session.engine) {
            (Some($theory), _) => $body,
            (None, $theory) => $body,
        }
    };
}

/// Questions about a whole problem.
impl Session {
    /// Reads a problem in any notation, for `algorithm` to decide.
    pub fn read(text: &str, algorithm: Algorithm, budget: &Budget) -> Result<Self> {
        let baseline = match algorithm {
            Algorithm::Fast => None,
            Algorithm::Textbook => Some(Theory::new(Textbook::new(Variant::Plain))),
            Algorithm::Heuristic => Some(Theory::new(Textbook::new(Variant::Heuristic))),
        };
        let mut session = Self { baseline, ..Self::default() };
        session.goal = read_problem(text, &mut session.problem, budget)?;
        session.problem.conjunction.shrink_to_fit();
        session.problem.check_size().map(|()| session)
    }

    /// The verdict.
    pub fn answer(&mut self, budget: &Budget) -> Result<Answer> {
        self.answer_with_progress(budget, &|_, _| ())
    }

    /// The verdict. Now and then `progress` hears how many nodes are done, and of how many.
    pub fn answer_with_progress(&mut self, budget: &Budget, progress: &dyn Fn(usize, usize)) -> Result<Answer> {
        let conjunction = &self.problem.conjunction;
        let satisfiable = with_theory!(self, theory => theory.decide(conjunction, budget, progress))?;
        let Some(goal) = &self.goal else { return Ok(if satisfiable { Answer::Sat } else { Answer::Unsat }) };
        for &literal in goal {
            if !with_theory!(self, theory => theory.entails(literal, conjunction.graph(), budget))? {
                return Ok(Answer::NotEntailed);
            }
        }
        Ok(Answer::Entailed)
    }

    /// Whether the literals entail `a = b`. Contradictory ones entail everything.
    pub fn equal(&mut self, a: Node, b: Node, budget: &Budget) -> Result<bool> {
        self.check_ids(&[a, b])?;
        let (engine, problem) = self.explainer(budget)?;
        engine.entails(Literal::Equal(a, b), problem.graph(), budget)
    }

    pub(super) fn is_satisfiable(&mut self, budget: &Budget) -> Result<bool> {
        with_theory!(self, theory => theory.decide(&self.problem.conjunction, budget, &|_, _| ()))
    }

    /// For each node, the first of its class.
    pub(super) fn partition(&mut self, budget: &Budget) -> Result<Vec<Node>> {
        with_theory!(self, theory => theory.partition(&self.problem.conjunction, budget))
    }

    pub(super) fn merges(&self) -> usize {
        self.baseline.as_ref().map_or_else(|| self.engine.merges(), Theory::merges)
    }

    /// The engine, up to date, and the problem.
    pub(super) fn explainer(&mut self, budget: &Budget) -> Result<(&mut Theory<Engine>, &Problem)> {
        self.engine.decide(&self.problem.conjunction, budget, &|_, _| ())?;
        Ok((&mut self.engine, &self.problem))
    }

    pub(super) fn check_ids(&self, nodes: &[Node]) -> Result<()> {
        let foreign = nodes.iter().find(|node| node.index() >= self.problem.graph().node_count());
        foreign.map_or(Ok(()), |node| Err(argument(format!("{} is not the id of a term", node.0 as i32))))
    }
}

/// Changes. One that fails leaves no trace.
impl Session {
    /// Adds the term `text`, or finds it.
    pub fn term(&mut self, text: &str, budget: &Budget) -> Result<Node> {
        budget.reserve(0)?;
        self.problem.transact(|problem| read_term(text, problem, budget))
    }

    pub(crate) fn symbol(&mut self, name: &str, arity: usize, budget: &Budget) -> Result<Symbol> {
        if name.is_empty() || name.contains('|') {
            return Err(argument("a name must not be empty or contain `|`"));
        }
        if i32::try_from(arity).is_err() {
            return Err(argument("the arity is out of range"));
        }
        budget.reserve(name.len())?;
        self.problem.transact(|problem| {
            let symbol = problem.symbol(name, arity);
            check_arity(problem, symbol, arity).map(|()| symbol)
        })
    }

    pub(crate) fn apply(&mut self, symbol: Symbol, arguments: &[Node], budget: &Budget) -> Result<Node> {
        if symbol.0 as usize >= self.problem.symbols.count() {
            return Err(argument(format!("{} is not the id of a symbol", symbol.0 as i32)));
        }
        self.with_terms(arguments, budget, |problem| {
            check_arity(problem, symbol, arguments.len())?;
            problem.symbols.cast(symbol, Role::Function)?;
            Ok(problem.apply(symbol, arguments))
        })
    }

    pub(crate) fn assert(&mut self, text: &str, budget: &Budget) -> Result<()> {
        budget.reserve(0)?;
        self.problem.transact(|problem| read_literals(text, problem, budget))
    }

    /// Asserts `relation(a, b)`.
    pub(crate) fn relate(
        &mut self,
        relation: fn(Node, Node) -> Literal,
        a: Node,
        b: Node,
        budget: &Budget,
    ) -> Result<()> {
        self.with_terms(&[a, b], budget, |problem| {
            problem.assert(relation(a, b));
            Ok(())
        })
    }

    pub(crate) fn push(&mut self, budget: &Budget) -> Result<()> {
        budget.reserve(0)?;
        self.explainer(budget)?.0.push();
        self.scopes.push(self.problem.mark());
        Ok(())
    }

    pub(crate) fn pop(&mut self) -> Result<()> {
        let mark = self.scopes.pop().ok_or_else(|| argument("pop without a matching push"))?;
        self.problem.restore(mark);
        self.engine.pop();
        Ok(())
    }

    /// Makes a change that uses the caller's `nodes` as terms.
    fn with_terms<T>(
        &mut self,
        nodes: &[Node],
        budget: &Budget,
        change: impl FnOnce(&mut Problem) -> Result<T>,
    ) -> Result<T> {
        self.check_ids(nodes)?;
        budget.reserve(size_of_val(nodes))?;
        self.problem.transact(|problem| {
            nodes.iter().try_for_each(|&node| problem.symbols.cast(problem.graph().symbol(node), Role::Function))?;
            change(problem)
        })
    }
}

fn check_arity(problem: &Problem, symbol: Symbol, given: usize) -> Result<()> {
    if problem.symbols.arity(symbol) == given { Ok(()) } else { Err(problem.symbols.wrong_arity(symbol, given, None)) }
}

pub(super) fn argument(message: impl Into<String>) -> Error {
    Error::Argument(Cause::new(message))
}
