//! What a session has found, as text: classes, explanations, conflicts, pictures, and the report.

use std::fmt;

use super::session::{Answer, Session, argument};
use crate::budget::{BYTES_PER_STEP, Budget, MAX_TEXT, check_length};
use crate::cc::Node;
use crate::error::Result;
use crate::syntax::cc::{Dialect, Picture, Printer, Problem, Stage, Vertex, is_plain};

/// The classes of the input's terms, and their members, in the order of first appearance.
pub struct Classes {
    /// The members of each class.
    pub members: Vec<Vec<String>>,
    /// Equations such as `@7=f(@6)`. There are some only if the classes in full would be too long for a result.
    pub abbreviations: Vec<String>,
}

/// Why the literals have no model.
pub struct Blame {
    /// The two terms that clash.
    pub terms: [String; 2],
    /// Asserted literals that contradict each other.
    pub literals: Vec<String>,
}

impl fmt::Display for Classes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.members.iter().try_for_each(|members| writeln!(f, "{{{}}}", members.join(", ")))?;
        self.abbreviations.iter().try_for_each(|equation| writeln!(f, "{equation}"))
    }
}

impl fmt::Display for Blame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} clashes with {}", self.terms[0], self.terms[1])?;
        self.literals.iter().try_for_each(|literal| writeln!(f, "{literal}"))
    }
}

impl Session {
    /// The verdict, then the classes or the conflict.
    pub fn report(&mut self, budget: &Budget) -> Result<String> {
        let answer = self.answer(budget)?;
        let blame = if answer == Answer::Unsat { self.blame(budget)? } else { None };
        let report = match blame {
            Some(blame) => format!("{}\n{blame}", answer.name()),
            None => format!("{}\n{}", answer.name(), self.classes(budget)?),
        };
        check_length("result", report.len()).map(|()| report)
    }

    /// The classes under all the equalities, whether or not there is a conflict.
    pub fn classes(&mut self, budget: &Budget) -> Result<Classes> {
        let firsts = self.partition(budget)?;
        let mut printer = Printer::new(&self.problem, Dialect::Infix, budget);
        printer.abbreviated = too_long(&self.problem, budget)?;
        let mut classes = Classes { members: Vec::new(), abbreviations: Vec::new() };
        let mut rows = vec![0; firsts.len()];
        for node in self.problem.graph().nodes().filter(|&node| self.problem.is_term(node)) {
            let first = firsts[node.index()];
            if first == node {
                rows[node.index()] = classes.members.len();
                classes.members.push(Vec::with_capacity(1));
            }
            classes.members[rows[first.index()]].push(printer.piece(|printer| printer.term(node))?);
            if printer.abbreviated.get(node.index()) == Some(&true) {
                classes.abbreviations.push(printer.piece(|printer| printer.definition(node))?);
            }
        }
        Ok(classes)
    }

    /// The conflict, if the literals have no model.
    pub fn blame(&mut self, budget: &Budget) -> Result<Option<Blame>> {
        if self.is_satisfiable(budget)? {
            return Ok(None);
        }
        let (engine, problem) = self.explainer(budget)?;
        let Some(conflict) = engine.conflict(&problem.conjunction.literals, budget)? else { return Ok(None) };
        let mut printer = Printer::new(problem, Dialect::Infix, budget);
        let [a, b] = conflict.terms.map(|node| printer.piece(|printer| printer.term(node)));
        Ok(Some(Blame { terms: [a?, b?], literals: literals(problem, &conflict.literals, budget)? }))
    }

    /// Asserted literals that entail `a = b`, in their order. It is an error if there are none such.
    pub fn explain(&mut self, a: Node, b: Node, budget: &Budget) -> Result<Vec<String>> {
        self.check_ids(&[a, b])?;
        let (engine, problem) = self.explainer(budget)?;
        let places =
            engine.explain(a, b, budget)?.ok_or_else(|| argument("the literals do not make the two terms equal"))?;
        literals(problem, &places, budget)
    }

    /// The term graph with its closure.
    pub fn picture(&mut self, budget: &Budget) -> Result<Picture<'_>> {
        let conflict = if self.is_satisfiable(budget)? {
            None
        } else {
            let (engine, problem) = self.explainer(budget)?;
            engine.conflict(&problem.conjunction.literals, budget)?.map(|conflict| conflict.terms)
        };
        let firsts = self.partition(budget)?;
        let (problem, graph) = (&self.problem, self.problem.graph());
        budget.reserve(graph.node_count() * size_of::<Vertex<'_>>())?;
        let vertex = |node: Node| Vertex {
            label: problem.symbols.name(graph.symbol(node)),
            arguments: graph.arguments(node),
            class: if problem.is_term(node) { firsts[node.index()] } else { node },
        };
        let vertices = graph.nodes().map(|node| budget.tick().map(|()| vertex(node))).collect::<Result<_>>()?;
        Ok(Picture { vertices, conflict })
    }

    /// The term graph before and after closure, side by side, in DOT.
    pub fn dot(&mut self, budget: &Budget) -> Result<String> {
        self.picture(budget)?.dot(&[Stage::Before, Stage::After], budget)
    }
}

fn literals(problem: &Problem, places: &[usize], budget: &Budget) -> Result<Vec<String>> {
    let mut printer = Printer::new(problem, Dialect::Infix, budget);
    places.iter().map(|&place| printer.piece(|printer| printer.literal(problem.conjunction.literals[place]))).collect()
}

/// Which nodes to abbreviate: none if all terms fit in a result, and else the long ones. A term nested n deep has
/// n subterms, so their text grows with the square of the input's.
fn too_long(problem: &Problem, budget: &Budget) -> Result<Vec<bool>> {
    const LONG: usize = 80;
    const PUNCTUATION: usize = "{}\n".len();
    let graph = problem.graph();
    let (mut lengths, mut total) = (Vec::<usize>::with_capacity(graph.node_count()), "not entailed\n".len());
    for node in graph.nodes() {
        let arguments = graph.arguments(node);
        let name = problem.symbols.name(graph.symbol(node));
        budget.spend(1 + arguments.len() + name.len() / BYTES_PER_STEP)?;
        let bars = if is_plain(name) { 0 } else { "||".len() };
        let own = name.len() + bars + arguments.len() + arguments.len().min(1);
        let length = arguments.iter().map(|argument| lengths[argument.index()]).fold(own, usize::saturating_add);
        total = total.saturating_add(length).saturating_add(PUNCTUATION);
        lengths.push(length);
    }
    Ok(if total <= MAX_TEXT { Vec::new() } else { lengths.iter().map(|&length| length > LONG).collect() })
}
