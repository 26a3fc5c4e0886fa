//! Writing terms and literals so that they read back the same.

use std::borrow::Cow;
use std::fmt::Write;

use super::cursor::{Dialect, is_plain};
use super::problem::Problem;
use crate::budget::{Budget, check_length};
use crate::cc::{Literal, Node};
use crate::error::Result;

/// `name`, between bars if it needs them.
pub fn spelling(name: &str) -> Cow<'_, str> {
    if is_plain(name) { name.into() } else { format!("|{name}|").into() }
}

/// Writes pieces of one result, which together keep to the limit on its length.
pub struct Printer<'a> {
    problem: &'a Problem,
    budget: &'a Budget,
    dialect: Dialect,
    /// Which nodes are written as `@` and their number. It may be empty.
    pub abbreviated: Vec<bool>,
    /// The piece being written.
    pub text: String,
    /// The length of the pieces taken.
    taken: usize,
    /// The length at which to work out how long the open term will be.
    next_forecast: usize,
    /// The arguments still to write in each open bracket.
    open: Vec<&'a [Node]>,
}

impl<'a> Printer<'a> {
    pub fn new(problem: &'a Problem, dialect: Dialect, budget: &'a Budget) -> Self {
        let (abbreviated, text, open) = Default::default();
        Self { problem, budget, dialect, abbreviated, text, taken: 0, next_forecast: 1 << 20, open }
    }

    /// What `write` writes.
    pub fn piece(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<String> {
        write(self)?;
        self.taken += self.text.len();
        Ok(std::mem::take(&mut self.text))
    }

    pub fn term(&mut self, node: Node) -> Result<()> {
        self.begin(node)?;
        self.finish()
    }

    /// Writes the equation that gives the meaning of the abbreviation of `node`.
    pub fn definition(&mut self, node: Node) -> Result<()> {
        self.term(node)?;
        self.text.push('=');
        self.expand(node)?;
        self.finish()
    }

    pub fn literal(&mut self, literal: Literal) -> Result<()> {
        let ([before, between, after], first, second) = match (literal, self.dialect) {
            (Literal::Equal(a, b), Dialect::Infix) => (["", "=", ""], a, Some(b)),
            (Literal::Equal(a, b), Dialect::Prefix) => (["(= ", " ", ")"], a, Some(b)),
            (Literal::Distinct(a, b), Dialect::Infix) => (["", "!=", ""], a, Some(b)),
            (Literal::Distinct(a, b), Dialect::Prefix) => (["(not (= ", " ", "))"], a, Some(b)),
            (Literal::Holds(node), _) => (["", "", ""], node, None),
            (Literal::Fails(node), Dialect::Infix) => (["-", "", ""], node, None),
            (Literal::Fails(node), Dialect::Prefix) => (["(not ", "", ")"], node, None),
        };
        self.text.push_str(before);
        self.term(first)?;
        self.text.push_str(between);
        second.map_or(Ok(()), |second| self.term(second))?;
        self.text.push_str(after);
        Ok(())
    }

    /// Writes `node` up to its first argument.
    fn begin(&mut self, node: Node) -> Result<()> {
        if self.abbreviated.get(node.index()) != Some(&true) {
            return self.expand(node);
        }
        let _ = write!(self.text, "@{}", node.0); // Writing to a string cannot fail.
        self.budget.tick()
    }

    fn expand(&mut self, node: Node) -> Result<()> {
        let graph = self.problem.graph();
        let (name, arguments) = (self.problem.symbols.name(graph.symbol(node)), graph.arguments(node));
        self.budget.copy(name.len())?;
        let name = spelling(name);
        self.text.extend(match (arguments, self.dialect) {
            ([], _) => ["", &name, ""],
            (_, Dialect::Infix) => ["", &name, "("],
            (_, Dialect::Prefix) => ["(", &name, " "],
        });
        self.open.extend((!arguments.is_empty()).then_some(arguments));
        check_length("result", self.taken + self.text.len())?;
        if self.text.len() > self.next_forecast && self.abbreviated.is_empty() { self.forecast() } else { Ok(()) }
    }

    /// Fails if the open term, which sharing can make exponentially long, is sure to pass the limit.
    #[cold]
    fn forecast(&mut self) -> Result<()> {
        let (graph, mut lengths) = (self.problem.graph(), Vec::<usize>::new());
        for node in graph.nodes() {
            self.budget.tick()?;
            let arguments = graph.arguments(node).iter().map(|argument| lengths[argument.index()].saturating_add(1));
            lengths.push(arguments.fold(self.problem.symbols.name(graph.symbol(node)).len(), usize::saturating_add));
        }
        self.next_forecast = 4 * self.text.len();
        let rest = self.open.iter().copied().flatten().map(|argument| lengths[argument.index()]);
        check_length("result", rest.fold(self.taken + self.text.len(), usize::saturating_add))
    }

    /// Writes the rest of the open applications.
    fn finish(&mut self) -> Result<()> {
        let comma = if self.dialect == Dialect::Infix { ',' } else { ' ' };
        let mut is_first = true;
        while let Some(arguments) = self.open.last_mut() {
            let next = arguments.split_off_first();
            let depth = self.open.len();
            if let Some(&argument) = next {
                self.text.extend((!is_first).then_some(comma));
                self.begin(argument)?;
            } else {
                self.text.push(')');
                self.open.pop();
            }
            is_first = self.open.len() > depth;
        }
        Ok(())
    }
}
