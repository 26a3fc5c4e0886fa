//! Elements and applications, as nodes of the congruence graph.

use super::cases::Case;
use super::structures::{Nodes, symbol};
use super::{Denotation, Encoder};
use crate::cc;
use crate::error::Result;
use crate::sat::Lit;
use crate::smt::relevance::Vertex;
use crate::term::{Formula, Function, Sort, Term, TermKind, Value};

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

    /// The node for a term of a declared sort, an array sort or a datatype.
    pub(super) fn element(&mut self, term: Term) -> Result<cc::Node> {
        if let Some(&node) = self.engine.dictionary.elements.get(&term) {
            return Ok(node);
        }
        self.budget.descend(|| self.new_element(term))
    }

    fn new_element(&mut self, term: Term) -> Result<cc::Node> {
        let sort = self.store.sort(term);
        let node = match self.store.kind(term) {
            TermKind::Apply(function, arguments) => self.application(term, *function, arguments)?,
            TermKind::Ite(condition, branches) => self.element_choice(*condition, branches, sort)?,
            _ => self.free_node(sort)?,
        };
        self.engine.dictionary.elements.insert(term, node);
        Ok(node)
    }

    fn element_choice(&mut self, condition: Formula, branches: &'a [Value; 2], sort: Sort) -> Result<cc::Node> {
        let cases = self.cases(condition, branches)?;
        let nodes = cases.iter().map(|Case { branch, .. }| self.node(branch)).collect::<Result<Vec<_>>>()?;
        if nodes.iter().all(|&node| node == nodes[0]) {
            return Ok(nodes[0]);
        }
        let choice = self.engine.leaf(Denotation::Element(sort));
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
        match self.store.as_application(term) {
            Some((Function::Test(constructor), [subject])) => self.test_constructor(constructor, subject),
            Some((function, arguments)) => {
                let node = self.application(term, function, arguments)?;
                let &Denotation::Truth(literal) = self.engine.dictionary.denotation(node) else {
                    unreachable!("it is Bool")
                };
                Ok(literal)
            }
            None => {
                let literal = self.engine.fresh();
                self.engine.dictionary.propositions.insert(term, literal);
                Ok(literal)
            }
        }
    }

    /// The node for `term`, which applies `function` and is not yet encoded.
    pub(super) fn application(&mut self, term: Term, function: Function, arguments: &[Value]) -> Result<cc::Node> {
        let arguments: Nodes = arguments.iter().map(|value| self.node(value)).collect::<Result<_>>()?;
        let sort = self.store.sort(term);
        if !matches!(function, Function::Declared(_)) {
            return self.operation(function, arguments, sort);
        }
        let node = self.new_node(symbol(function, sort), &arguments, sort)?;
        self.engine.dictionary.applications.insert(node, term);
        self.limit_to_enumeration(node).map(|()| node)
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
