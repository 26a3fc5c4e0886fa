//! Elements and applications, as nodes of the congruence graph.

use smallvec::SmallVec;

use super::cases::Case;
use super::{Denotation, Encoder};
use crate::cc;
use crate::error::{Cause, Error, Result};
use crate::sat::Lit;
use crate::smt::relevance::Vertex;
use crate::smt::theory::Link;
use crate::term::{Formula, Function, Sort, Term, TermKind, Value};

pub(super) fn unsupported() -> Error {
    Error::Unsupported(Cause::new("unsupported datatype, or update or equality of arrays"))
}

impl<'a> Encoder<'a> {
    /// Says that `equality` holds of `choice` in `case`. Nothing else cares whether it holds, if it is newer than
    /// the first `known` variables, so the search need not decide it.
    pub(super) fn define_case(&mut self, choice: Vertex, case: Lit, equality: Lit, known: usize) {
        if equality.var().index() >= known {
            self.engine.search.set_passive(equality.var(), true);
        }
        self.engine.add_clause(&[!case, equality]);
        [case, equality].into_iter().for_each(|literal| self.engine.relevance.link(choice, literal));
    }

    /// The node for a term of a declared sort.
    pub(super) fn element(&mut self, term: Term) -> Result<cc::Node> {
        if let Some(&node) = self.engine.dictionary.elements.get(&term) {
            return Ok(node);
        }
        self.budget.descend(|| self.new_element(term))
    }

    fn new_element(&mut self, term: Term) -> Result<cc::Node> {
        let node = match self.store.kind(term) {
            _ if matches!(self.store.sort(term), Sort::Datatype(_)) => return Err(unsupported()),
            TermKind::Apply(function, arguments) => {
                let node = self.application(term, *function, arguments)?;
                self.engine.denote(node, Denotation::Element);
                node
            }
            TermKind::Ite(condition, branches) => self.element_choice(*condition, branches)?,
            _ => self.engine.leaf(Denotation::Element),
        };
        self.engine.dictionary.elements.insert(term, node);
        Ok(node)
    }

    fn element_choice(&mut self, condition: Formula, branches: &'a [Value; 2]) -> Result<cc::Node> {
        let cases = self.cases(condition, branches)?;
        let nodes = cases.iter().map(|Case { branch, .. }| self.node(branch)).collect::<Result<Vec<_>>>()?;
        if nodes.iter().all(|&node| node == nodes[0]) {
            return Ok(nodes[0]);
        }
        let choice = self.engine.leaf(Denotation::Element);
        for (case, branch) in cases.iter().zip(nodes) {
            self.budget.revisit()?;
            let (guard, known) = (self.guard(case), self.engine.search.variable_count());
            let equality = self.engine.same([choice, branch], self.budget)?;
            self.define_case(choice.into(), guard, equality, known);
        }
        Ok(choice)
    }

    /// A new literal for a term of sort Bool.
    pub(super) fn proposition(&mut self, term: Term) -> Result<Lit> {
        let TermKind::Apply(function, arguments) = self.store.kind(term) else {
            let literal = self.engine.fresh();
            self.engine.dictionary.propositions.insert(term, literal);
            return Ok(literal);
        };
        let [truth, falsity] = self.engine.truth_values();
        let (node, literal) = (self.application(term, *function, arguments)?, self.engine.fresh());
        self.engine.denote(node, Denotation::Truth(literal));
        self.engine.theories.congruence.define(literal.var(), Link::Predicate { node, truth, falsity });
        self.engine.relevance.link(literal, node);
        Ok(literal)
    }

    /// A new node, which the caller is to give its denotation.
    pub(super) fn application(&mut self, term: Term, function: Function, arguments: &[Value]) -> Result<cc::Node> {
        let symbol = match function {
            Function::Declared(name) => name.index() as u32,
            Function::Select if self.store.sort_of(&arguments[1]) != Sort::Bool => u32::MAX - 1,
            _ => return Err(unsupported()),
        };
        let arguments: SmallVec<[_; 4]> = arguments.iter().map(|value| self.node(value)).collect::<Result<_>>()?;
        let engine = &mut *self.engine;
        engine.search.backtrack(&mut engine.theories, 0);
        let node = engine.theories.congruence.engine.add(cc::Symbol(symbol), &arguments);
        arguments.into_iter().for_each(|argument| engine.relevance.link(node, argument));
        engine.dictionary.applications.insert(node, term);
        Ok(node)
    }

    pub(super) fn node(&mut self, value: &Value) -> Result<cc::Node> {
        match value {
            Value::Element(term) => self.element(*term),
            Value::Int(sum) => {
                self.affine(sum.monomials(), sum.constant.clone()).map(|sum| self.engine.number_node(sum))
            }
            Value::Real(sum) => self.real_sum(sum).map(|sum| self.engine.number_node(sum)),
            Value::Bool(formula) => self.literal(*formula).map(|literal| self.engine.truth_node(literal)),
        }
    }
}
