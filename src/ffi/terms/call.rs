//! What the functions on terms share: their arrays, and error codes in place of terms.

use libc::{c_char, c_int};

use super::cooper_term;
use crate::api::Answer;
use crate::budget::Budget;
use crate::error::{Cause, Error, Result};
use crate::ffi::boundary::boundary;
use crate::ffi::context::{context, cooper_ctx, failures};
use crate::ffi::pointers::{allocate, into_malloc, null_argument};
use crate::script::Session;

/// A call on a context, with the terms that it was given.
pub(super) struct Call<'a, const N: usize> {
    ctx: *mut cooper_ctx,
    inputs: [Input<'a>; N],
}

/// An argument that is a term or an array of terms, unless it is not a valid array.
pub(super) type Input<'a> = std::result::Result<&'a [cooper_term], &'static str>;

/// The terms of each [`Input`].
type Lists<'a, const N: usize> = [&'a [cooper_term]; N];

pub(super) fn one(term: &cooper_term) -> Input<'_> {
    Ok(std::slice::from_ref(term))
}

/// # Safety
/// `terms` is NULL, or points to `count` terms that do not change during `'a`.
pub(super) unsafe fn array<'a>(terms: *const cooper_term, count: c_int) -> Input<'a> {
    match usize::try_from(count) {
        Err(_) => Err("count is negative"),
        Ok(0) => Ok(&[]),
        Ok(_) if terms.is_null() => Err("an array of terms is NULL"),
        // SAFETY: the caller vouches for the length.
        Ok(count) => Ok(unsafe { std::slice::from_raw_parts(terms, count) }),
    }
}

/// # Safety
/// `ctx` is NULL or a live handle, and no other thread is in a call on it while the result is used.
pub(super) unsafe fn call<const N: usize>(ctx: *mut cooper_ctx, inputs: [Input; N]) -> Call<N> {
    Call { ctx, inputs }
}

impl<const N: usize> Call<'_, N> {
    /// Runs `job` on the context's session, unless an error code is among the terms.
    pub fn run<T: Answer>(&self, job: impl FnOnce(&mut Session, Lists<N>, &Budget) -> Result<T>) -> Result<T> {
        // SAFETY: `call` has been promised this.
        let (context, failures) = unsafe { (context(self.ctx)?, failures(self.ctx)?) };
        let mut lists = [&[][..]; N];
        for (list, input) in lists.iter_mut().zip(self.inputs) {
            *list = input.map_err(|problem| Error::Argument(Cause::new(problem)))?;
        }
        let codes = || lists.iter().flat_map(|list| list.iter().copied()).filter(|&term| term < 0);
        if codes().next().is_some() {
            return Err(failures.first_behind(codes().collect()));
        }
        context.in_session(|session, budget| job(session, lists, budget))
    }

    /// The body of a function that returns a term.
    pub fn term(self, job: impl FnOnce(&mut Session, Lists<N>, &Budget) -> Result<cooper_term>) -> cooper_term {
        boundary(|| self.noted(self.run(job)))
    }

    /// `outcome`, whose error is kept in case its code comes back for a term.
    pub fn noted(&self, outcome: Result<cooper_term>) -> Result<cooper_term> {
        // SAFETY: `call` has been promised this.
        outcome.inspect_err(|error| unsafe { failures(self.ctx) }.into_iter().for_each(|failures| failures.note(error)))
    }

    /// The body of a function that returns a code.
    pub fn code(self, job: impl FnOnce(&mut Session, Lists<N>, &Budget) -> Result<c_int>) -> c_int {
        boundary(|| self.run(job))
    }

    /// The body of a function that returns text.
    pub fn text(self, job: impl FnOnce(&mut Session, Lists<N>, &Budget) -> Result<String>) -> *mut c_char {
        boundary(|| into_malloc(&self.run(job)?))
    }

    /// The body of a function that returns an array of terms, and its length in `count`.
    pub fn terms(
        self,
        mut count: Option<&mut c_int>,
        job: impl FnOnce(&mut Session, Lists<N>, &Budget) -> Result<Vec<cooper_term>>,
    ) -> *mut cooper_term {
        boundary(|| {
            let count = count.take().ok_or_else(|| null_argument("count"))?;
            *count = 0;
            let terms = self.run(job)?;
            let length =
                c_int::try_from(terms.len()).map_err(|_| Error::Limit(Cause::new("too many terms for an int")))?;
            let array = allocate::<cooper_term>(terms.len())?;
            // SAFETY: the array is new, and has room for the terms.
            unsafe { array.copy_from_nonoverlapping(terms.as_ptr(), terms.len()) };
            *count = length;
            Ok(array)
        })
    }
}
