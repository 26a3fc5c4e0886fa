//! Building formulas from formulas.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Formula, Node, Relation, Store, Term, TermKind, Value};

impl Store {
    pub fn and(&mut self, conjuncts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts: SmallVec<[Formula; 16]> = conjuncts.into_iter().filter(|&part| part != Formula::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Formula::TRUE,
            [only] => only,
            [Formula::FALSE, ..] => Formula::FALSE,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => self.intern_node(Node::And(parts[..].into())),
        }
    }

    pub fn or(&mut self, disjuncts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(disjuncts.into_iter().map(|part| !part))
    }

    pub fn iff(&mut self, a: Formula, b: Formula) -> Formula {
        let (low, high) = (a.min(b).positive(), a.max(b).positive());
        let same_signs = match low {
            _ if low == high => Formula::TRUE,
            Formula::TRUE => high,
            _ => self.intern_node(Node::Iff(low, high)),
        };
        same_signs.negate_if(a.is_negated() != b.is_negated())
    }

    pub fn ite(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        if condition.is_negated() {
            return self.ite(!condition, otherwise, then);
        }
        match (then, otherwise) {
            _ if condition == Formula::TRUE || then == otherwise => then,
            _ if then == Formula::TRUE || then == condition => self.or([condition, otherwise]),
            _ if then == Formula::FALSE || then == !condition => self.and([!condition, otherwise]),
            _ if otherwise == Formula::TRUE || otherwise == !condition => self.or([!condition, then]),
            _ if otherwise == Formula::FALSE || otherwise == condition => self.and([condition, then]),
            _ if then == !otherwise => self.iff(condition, then),
            _ => {
                let flip = then.is_negated();
                self.intern_node(Node::Ite(condition, then.positive(), otherwise.negate_if(flip))).negate_if(flip)
            }
        }
    }

    /// `ite` on two values of any one sort.
    pub fn choose(&mut self, condition: Formula, then: Value, otherwise: Value) -> Value {
        match (then, otherwise) {
            (then, otherwise) if condition.is_negated() => self.choose(!condition, otherwise, then),
            (Value::Bool(then), Value::Bool(otherwise)) => Value::Bool(self.ite(condition, then, otherwise)),
            (then, otherwise) if condition == Formula::TRUE || then == otherwise => then,
            (then, otherwise) => {
                let sort = self.sort_of(&then);
                let term = self.intern_term(TermKind::Ite(condition, Arc::new([then, otherwise])), sort);
                self.value(term)
            }
        }
    }

    /// `=` on two values of any one sort.
    pub fn equal(&mut self, a: &Value, b: &Value) -> Formula {
        match (a, b) {
            (Value::Bool(a), Value::Bool(b)) => self.iff(*a, *b),
            (Value::Int(a), Value::Int(b)) => self.is_zero(a - b),
            (Value::Real(a), Value::Real(b)) => self.compare(a, Relation::Equal, b),
            (Value::Element(a), Value::Element(b)) => self.same(*a, *b),
            _ => unreachable!("the sides of an equality have one sort"),
        }
    }

    pub fn exists(&mut self, variables: &[Term], body: Formula) -> Formula {
        if variables.is_empty() || body.is_constant() {
            return body;
        }
        self.intern_node(Node::Exists(variables.into(), body))
    }

    pub fn forall(&mut self, variables: &[Term], body: Formula) -> Formula {
        !self.exists(variables, !body)
    }
}
