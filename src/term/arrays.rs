//! Building reads and writes of arrays in normal form.

use super::{Function, Sort, Store, Term, TermKind, Value};

/// The most writes that a read looks past. Without a bound, n reads of n writes would take quadratic time to build.
const MOST_SKIPPED_WRITES: usize = 1024;

impl Store {
    /// `(select array index)`
    pub fn select(&mut self, array: Term, index: Value) -> Value {
        let [_, element] = self.array_parts(self.sort(array)).expect("it is an array");
        let (mut source, mut skipped) = (array, 0);
        while let Some((older, written, value)) = self.as_write(source) {
            if *written == index {
                return value.clone();
            } else if !self.are_different(written, &index) {
                break;
            } else if skipped == MOST_SKIPPED_WRITES {
                source = array;
                break;
            }
            (source, skipped) = (older, skipped + 1);
        }
        if let Some(value) = self.as_constant_array(source) {
            return value.clone();
        }
        let read = self.intern_term(TermKind::Apply(Function::Select, [Value::Element(source), index].into()), element);
        self.value(read)
    }

    /// `(store array index value)`
    pub fn write(&mut self, mut array: Term, index: Value, value: Value) -> Term {
        if let Some((older, ..)) = self.as_write(array).filter(|(_, written, _)| **written == index) {
            array = older;
        }
        let is_read_back = self.as_term(&value).and_then(|term| self.as_read(term)) == Some((array, &index));
        if is_read_back || self.as_constant_array(array) == Some(&value) {
            return array;
        }
        self.intern_term(
            TermKind::Apply(Function::Store, [Value::Element(array), index, value].into()),
            self.sort(array),
        )
    }

    /// `((as const sort) value)`
    pub fn constant_array(&mut self, sort: Sort, value: Value) -> Term {
        self.intern_term(TermKind::Apply(Function::ConstantArray, [value].into()), sort)
    }

    /// The array and the index, if `term` is a `select`.
    pub fn as_read(&self, term: Term) -> Option<(Term, &Value)> {
        match self.as_application(term)? {
            (Function::Select, [Value::Element(array), index]) => Some((*array, index)),
            _ => None,
        }
    }

    /// The array, the index and the value, if `term` is a `store`.
    pub fn as_write(&self, term: Term) -> Option<(Term, &Value, &Value)> {
        match self.as_application(term)? {
            (Function::Store, [Value::Element(array), index, value]) => Some((*array, index, value)),
            _ => None,
        }
    }

    /// The value that `term` has everywhere, if it is a constant array.
    pub fn as_constant_array(&self, term: Term) -> Option<&Value> {
        match self.as_application(term)? {
            (Function::ConstantArray, [value]) => Some(value),
            _ => None,
        }
    }

    /// Whether two values of one sort differ at a glance: by a number, a sign or a constructor.
    pub fn are_different(&self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Bool(a), Value::Bool(b)) => *a == !*b,
            (Value::Int(a), Value::Int(b)) => a.constant != b.constant && a.monomials() == b.monomials(),
            (Value::Real(x), Value::Real(y)) => x != y && (x - y).numerator().is_constant(),
            (Value::Element(a), Value::Element(b)) => {
                self.as_construction(*a).zip(self.as_construction(*b)).is_some_and(|(a, b)| a.0 != b.0)
            }
            _ => unreachable!("they have one sort"),
        }
    }
}
