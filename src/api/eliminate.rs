//! Quantifier elimination, projection and simplification.

use lexpr::Value;

use super::Context;
use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::script::{Options, Query, Request, Session, Task};
use crate::syntax::smtlib::{Reader, Style, from_lisp, to_lisp};

fn once<T>(formula: &str, variables: &str, job: impl FnOnce(&mut Query) -> Result<T>) -> Result<T> {
    let (budget, mut reader) = (Budget::default(), Reader::new(formula)?);
    deep(|| Session::query_once(Request::of_host(&mut reader, variables, &budget)?, &Options::default(), &budget, job))
}

/// A quantifier-free formula that is equivalent over the integers to `exists variables. formula`.
///
/// Spaces or commas separate the `variables`. Symbols need no declaration, but declarations may come before the
/// formula.
///
/// ```
/// assert_eq!(cooper::eliminate("(= (* 3 y) (+ (* 2 x) 3))", "x")?, "(= (mod y 2) 1)");
/// # Ok::<(), cooper::Error>(())
/// ```
pub fn eliminate(formula: &str, variables: &str) -> Result<String> {
    once(formula, variables, |query| query.eliminate().and_then(|result| query.print(result, Style::Compact)))
}

/// [`eliminate`], in the classic form: only `and`, `or`, `not`, comparisons and `(= (mod t k) 0)`.
///
/// ```
/// assert_eq!(cooper::eliminate_classic("(= y (+ (* 3 x) 1))", "x")?, "(= (mod (- y 1) 3) 0)");
/// # Ok::<(), cooper::Error>(())
/// ```
pub fn eliminate_classic(formula: &str, variables: &str) -> Result<String> {
    once(formula, variables, |query| query.eliminate().and_then(|result| query.print(result, Style::Classic)))
}

/// [`eliminate_classic`], as disjuncts that are each a conjunction of literals. `false` has none.
///
/// ```
/// assert_eq!(cooper::eliminate_cubes("(and (= x 1) (or (< y x) p))", "x")?, ["p", "(<= y 0)"]);
/// # Ok::<(), cooper::Error>(())
/// ```
pub fn eliminate_cubes(formula: &str, variables: &str) -> Result<Vec<String>> {
    once(formula, variables, |query| query.cubes())
}

/// [`eliminate`], on trees. A numeral beyond 64 bits is a symbol made of its digits.
///
/// ```
/// use cooper::lexpr::from_str;
/// let result = cooper::eliminate_value(&from_str("(< 5 x y)").unwrap(), "x")?;
/// assert_eq!(result, from_str("(>= y 7)").unwrap());
/// # Ok::<(), cooper::Error>(())
/// ```
pub fn eliminate_value(formula: &Value, variables: &str) -> Result<Value> {
    let budget = Budget::default();
    // A position would be one in text that the caller has never seen.
    let result = eliminate(&from_lisp(formula, &budget)?, variables).map_err(|error| error.relocate(|_| None))?;
    Ok(to_lisp(Reader::new(&result)?.read_only(&budget)?))
}

impl Context {
    /// [`eliminate`], with this context's symbols and options. The assertions play no part.
    ///
    /// ```
    /// let mut context = cooper::Context::new();
    /// context.eval("(declare-const x Int) (declare-const next Int) (define-fun step () Bool (= next (+ x 2)))")?;
    /// assert_eq!(context.eliminate("(and step (> next 10))", "next")?, "(>= x 9)");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn eliminate(&mut self, formula: &str, variables: &str) -> Result<String> {
        self.request(formula, variables, Task::Eliminate)
    }

    /// [`Context::eliminate`], except that a variable that is stuck under a read or a function stays under an `exists`.
    ///
    /// ```
    /// let reduced = cooper::Context::new().reduce("(and (< i t n) (> (a i) 0))", "i t")?;
    /// assert_eq!(reduced, "(exists ((i Int)) (and (>= (a i) 1) (<= (+ i 2) n)))");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn reduce(&mut self, formula: &str, variables: &str) -> Result<String> {
        self.request(formula, variables, Task::Reduce)
    }

    /// A quantifier-free formula that follows from `exists variables. formula`, and is equivalent to it unless a
    /// variable is stuck. Over equality and functions it is the strongest such formula.
    ///
    /// ```
    /// let cover = cooper::Context::new().cover("(and (= (f e a) u) (= (f e b) v))", "e")?;
    /// assert_eq!(cover, "(or (not (= a b)) (= u v))");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn cover(&mut self, formula: &str, variables: &str) -> Result<String> {
        self.request(formula, variables, Task::Cover)
    }

    /// One cube that implies `exists variables. formula` and holds in some model of `formula` and the
    /// assertions, or `false` if there is no such model. Blocking each cube in turn comes to an end, unless a
    /// variable is stuck: that takes a free term that equals it in the model, or else its value there.
    ///
    /// ```
    /// let mut context = cooper::Context::new();
    /// context.eval("(declare-const y Int) (assert (> y 0))")?;
    /// assert_eq!(context.project("(or (< 5 x y) (< y x -5))", "x")?, "(>= y 7)");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn project(&mut self, formula: &str, variables: &str) -> Result<String> {
        self.request(formula, variables, Task::Project)
    }

    /// A smaller, quantifier-free formula that is equivalent to `formula` given the assertions.
    ///
    /// ```
    /// let mut context = cooper::Context::new();
    /// context.eval("(declare-const y Int) (assert (> y 0))")?;
    /// assert_eq!(context.simplify("(or (< y 0) (and (>= y 0) p))")?, "p");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn simplify(&mut self, formula: &str) -> Result<String> {
        self.request(formula, "", Task::Simplify)
    }

    /// A term for each of `variables`, as `((x t1) (y t2))`: wherever the result of [`Context::eliminate`] holds,
    /// `formula` holds at these terms. Each may use the free symbols, and the variables listed before it. Without
    /// `variables`, they are those of the formula's outermost `exists`.
    ///
    /// ```
    /// let mut context = cooper::Context::new();
    /// assert_eq!(context.witness("(and (< a x b) (= y (* 2 x)))", "x y")?, "((x (+ a 1)) (y (* 2 x)))");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn witness(&mut self, formula: &str, variables: &str) -> Result<String> {
        self.in_session(|session, budget| {
            session.witness_in_text(Request::of_host(&mut Reader::new(formula)?, variables, budget)?, budget)
        })
    }

    /// A small formula over the symbols that `a` and `b` share, which `a` implies and which contradicts `b`.
    ///
    /// If the two contradict each other only given the assertions that have no name, then so does the result, and it
    /// may use their symbols. If they have a model even so, that is [`Error::Argument`](crate::Error).
    ///
    /// ```
    /// let interpolant = cooper::Context::new().interpolate("(and (= x 0) (= y 1))", "(>= x z y)")?;
    /// assert_eq!(interpolant, "(< x y)");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn interpolate(&mut self, a: &str, b: &str) -> Result<String> {
        self.in_session(|session, budget| session.interpolate(a, b, budget))
    }

    fn request(&mut self, formula: &str, variables: &str, task: Task) -> Result<String> {
        self.in_session(|session, budget| {
            session.answer_in_text(task, Request::of_host(&mut Reader::new(formula)?, variables, budget)?, budget)
        })
    }
}
