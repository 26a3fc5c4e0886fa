//! Building the terms of datatypes, and equalities of elements, in normal form.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Constructor, Formula, Function, Node, Selector, Sort, Store, Term, TermKind, Value};

/// The most constructors and `ite` terms that one equality or test looks into. It walks a tree, not the shared graph.
const MOST_UNFOLDED: usize = 32;

impl Store {
    /// `constructor` applied to `fields`.
    pub fn construct(&mut self, constructor: Constructor, fields: impl Into<Arc<[Value]>>) -> Term {
        let sort = Sort::Datatype(self.datatype_of(constructor));
        self.intern_term(TermKind::Apply(Function::Construct(constructor), fields.into()), sort)
    }

    /// `selector` applied to `term`. On another constructor than its own, it is an uninterpreted function.
    pub fn field(&mut self, selector: Selector, term: Term) -> Value {
        let (constructor, place) = self.field_of(selector);
        if let Some((_, fields)) = self.as_construction(term).filter(|(made_by, _)| *made_by == constructor) {
            return fields[place].clone();
        }
        let kind = TermKind::Apply(Function::Field(selector), [Value::Element(term)].into());
        let field = self.intern_term(kind, self.field_sort(selector));
        self.value(field)
    }

    /// `((_ is constructor) term)`. For a constructor without fields, that is an equality.
    pub fn test(&mut self, constructor: Constructor, term: Term) -> Formula {
        if self.constructors(self.datatype_of(constructor)).len() == 1 {
            Formula::TRUE
        } else if self.is_choice_of_constructions(term) {
            self.test_choice(constructor, term)
        } else if self.selectors(constructor).len() == 0 {
            let constant = self.construct(constructor, []);
            self.same(term, constant)
        } else {
            let kind = TermKind::Apply(Function::Test(constructor), [Value::Element(term)].into());
            let test = self.intern_term(kind, Sort::Bool);
            self.proposition(test)
        }
    }

    /// The constructor and the fields, if `term` applies a constructor.
    #[inline]
    pub fn as_construction(&self, term: Term) -> Option<(Constructor, &[Value])> {
        match self.as_application(term)? {
            (Function::Construct(constructor), fields) => Some((constructor, fields)),
            _ => None,
        }
    }

    /// The equality of two elements.
    #[inline]
    pub fn same(&mut self, a: Term, b: Term) -> Formula {
        match self.sort(a) {
            _ if a == b => Formula::TRUE,
            Sort::Declared(_) => self.intern_node(Node::Same(a.min(b), a.max(b))),
            _ => self.same_within(a, b, &mut { MOST_UNFOLDED }),
        }
    }

    fn same_within(&mut self, a: Term, b: Term, fuel: &mut usize) -> Formula {
        if a == b {
            return Formula::TRUE;
        }
        for (constant, other) in [(a, b), (b, a)] {
            if let Some((constructor, [])) = self.as_construction(constant)
                && self.is_choice_of_constructions(other)
            {
                return self.test_choice(constructor, other);
            }
        }
        match (self.kind(a).clone(), self.kind(b).clone()) {
            (TermKind::Apply(Function::Construct(f), _), TermKind::Apply(Function::Construct(g), _)) if f != g => {
                Formula::FALSE
            }
            (TermKind::Apply(f @ (Function::Construct(_) | Function::ConstantArray), xs), TermKind::Apply(g, ys))
                if f == g && *fuel > 0 =>
            {
                *fuel -= 1;
                let equal = |pair| match pair {
                    (&Value::Element(x), &Value::Element(y)) => self.same_within(x, y, fuel),
                    (x, y) => self.equal(x, y),
                };
                let parts: SmallVec<[_; 4]> = xs.iter().zip(ys.iter()).map(equal).collect();
                self.and(parts)
            }
            _ => self.intern_node(Node::Same(a.min(b), a.max(b))),
        }
    }

    /// Whether `term` applies a constructor, or is a small `ite` of such terms.
    fn is_choice_of_constructions(&self, term: Term) -> bool {
        let mut pending = SmallVec::<[Term; 8]>::from_slice(&[term]);
        for _ in 0..MOST_UNFOLDED {
            match pending.pop().map(|term| self.kind(term)) {
                None => return true,
                Some(TermKind::Apply(Function::Construct(_), _)) => {}
                Some(TermKind::Ite(_, branches)) => pending.extend(branches.iter().filter_map(Value::as_element)),
                Some(_) => break,
            }
        }
        false
    }

    /// When such a `choice` takes a branch that `constructor` makes.
    fn test_choice(&mut self, constructor: Constructor, choice: Term) -> Formula {
        match self.kind(choice).clone() {
            TermKind::Ite(condition, branches) => {
                let branches = branches.iter().filter_map(Value::as_element);
                let tests: SmallVec<[_; 2]> = branches.map(|branch| self.test_choice(constructor, branch)).collect();
                self.ite(condition, tests[0], tests[1])
            }
            kind => matches!(kind, TermKind::Apply(function, _) if function == Function::Construct(constructor)).into(),
        }
    }
}
