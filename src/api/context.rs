//! Declarations, definitions, assertions and options that last from call to call.

use super::poison::Poison;
use super::{Kind, Verdict};
use crate::budget::{Budget, Interrupter};
use crate::error::{Error, Result};
use crate::script::Session;

/// Declarations, definitions, assertions and options that last from call to call.
///
/// ```
/// let mut context = cooper::Context::new();
/// context.eval("(declare-const n Int) (define-fun small ((x Int)) Bool (< x 10))")?;
/// assert_eq!(context.eval("(get-qe (exists ((x Int)) (and (< n x) (small x))))")?, "(<= n 8)\n");
/// # Ok::<(), cooper::Error>(())
/// ```
#[derive(Default)]
pub struct Context {
    session: Session,
    interrupter: Interrupter,
    /// The bytes that earlier calls have left in the session. They count against the memory limit.
    held: usize,
    poison: Poison,
}

impl Context {
    /// An empty context with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs SMT-LIB commands and returns what they print. It stops at the first error; the commands
    /// before that one keep their effect.
    pub fn eval(&mut self, script: &str) -> Result<String> {
        self.in_session(|session, budget| session.eval(script, budget))
    }

    /// Decides the assertions, together with the formula `wff` if it is given. The context does not keep `wff`;
    /// `get-value` and `get-model` show the model afterwards.
    ///
    /// ```
    /// use cooper::Verdict;
    ///
    /// let mut context = cooper::Context::new();
    /// context.eval("(declare-const x Int) (assert (< 0 x 4))")?;
    /// assert_eq!(context.check(Some("(= (* 2 x) 8)"))?, Verdict::Unsat);
    /// assert_eq!(context.check(Some("(= (* 2 x) 6)"))?, Verdict::Sat);
    /// assert_eq!(context.eval("(get-value (x))")?, "((x 3))\n");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn check(&mut self, wff: Option<&str>) -> Result<Verdict> {
        self.in_session(|session, budget| Ok(if session.check(wff, budget)? { Verdict::Sat } else { Verdict::Unsat }))
    }

    /// Sets `timeout` (milliseconds per call, 0 for none), `memory` (MiB), `output` (`compact` or `classic`) or
    /// `strict` (`true` or `false`: whether a symbol that is not declared is an error).
    pub fn set_option(&mut self, name: &str, value: &str) -> Result<()> {
        self.poison.guard(|| self.session.options.set(name, value))
    }

    /// A handle by which another thread can stop this context's calls.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// Runs a job on the session, under its limits.
    pub(crate) fn in_session<T: Answer>(&mut self, job: impl FnOnce(&mut Session, &Budget) -> Result<T>) -> Result<T> {
        self.poison.guard(|| {
            let budget = Budget::new(self.session.options.limits).holding(self.held).interruptible(&self.interrupter);
            let depth = self.session.depth();
            let answer = job(&mut self.session, &budget);
            // What a failed call or a closed scope leaves behind must not crowd out the next call.
            if matches!(answer, Err(Error::Limit(_))) || (self.session.depth() < depth && budget.is_half_full()) {
                self.session.shrink();
            }
            // The answer leaves with the caller, and so does an error.
            self.held = budget.held().saturating_sub(answer.as_ref().map_or_else(|error| error.bytes(), Answer::bytes));
            answer
        })
    }

    /// Runs a job that needs nothing of the context but its limits.
    pub(super) fn limited<T>(&mut self, job: impl FnOnce(&Budget) -> Result<T>) -> Result<T> {
        let budget = Budget::new(self.session.options.limits).holding(self.held).interruptible(&self.interrupter);
        self.poison.guard(|| job(&budget))
    }
}

/// What a call returns.
pub(crate) trait Answer {
    /// The bytes that it has allocated.
    fn bytes(&self) -> usize {
        0
    }
}

impl Answer for String {
    fn bytes(&self) -> usize {
        self.capacity()
    }
}

impl<T> Answer for Vec<T> {
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

impl Answer for Verdict {}
impl Answer for Kind {}
impl Answer for () {}
impl Answer for i32 {}
impl Answer for i64 {}
impl Answer for (i64, i64) {}
