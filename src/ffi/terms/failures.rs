//! Finding the error behind a code that a host passes back for a term.

use libc::c_int;

use crate::error::{Cause, Error};
use crate::ffi::status::{code_of, error_of};

/// How many errors are kept. One expression of a host seldom has more.
const KEPT: usize = 32;

/// The latest errors of the calls on one context that return a term, oldest first.
#[derive(Default)]
pub struct Failures(Vec<Error>);

impl Failures {
    /// Notes that a call has returned the code of `error` for a term.
    pub fn note(&mut self, error: &Error) {
        if let Some(place) = self.0.iter().rposition(|old| old == error).or((self.0.len() == KEPT).then_some(0)) {
            self.0.remove(place);
        }
        self.0.push(error.clone());
    }

    /// The first error behind the negative `codes`, of which there is one at least. If a code is there n times, it
    /// stands for the last n errors that had it.
    pub fn first_behind(&self, mut codes: Vec<i64>) -> Error {
        let (unexplained, mut first) = (codes[0], None);
        for error in self.0.iter().rev() {
            if let Some(place) = codes.iter().position(|&code| code == i64::from(code_of(error))) {
                codes.swap_remove(place);
                first = Some(error);
            }
        }
        first.cloned().unwrap_or_else(|| {
            let cause = Cause::new(format!("the error code {unexplained} was passed for a term"));
            error_of(c_int::try_from(unexplained).unwrap_or(c_int::MIN), cause)
        })
    }
}
