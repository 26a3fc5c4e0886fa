//! The one place where errors and panics become return values.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

use libc::c_int;

use super::status::{clear_error, set_error};
use crate::budget::deep;
use crate::error::{Cause, Error, Result};

/// A C return type with a way to say that the call failed.
pub(super) trait Returned {
    fn failure(code: c_int) -> Self;
}

impl<T> Returned for *mut T {
    fn failure(_: c_int) -> Self {
        std::ptr::null_mut()
    }
}

impl Returned for c_int {
    fn failure(code: c_int) -> Self {
        code
    }
}

impl Returned for () {
    fn failure(_: c_int) {}
}

thread_local! {
    static INSIDE: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of an exported function, and records how it went.
pub(super) fn boundary<T: Returned>(body: impl FnOnce() -> Result<T>) -> T {
    silence_panics();
    INSIDE.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| deep(body))).unwrap_or_else(|panic| Err(internal(&*panic)));
    INSIDE.set(false);
    clear_error();
    outcome.unwrap_or_else(|error| T::failure(set_error(&error)))
}

/// Keeps our panics off the host's standard error. Those of other Rust code in the process still show.
fn silence_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();
    PREVIOUS.get_or_init(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(|info| {
            if let Some(previous) = PREVIOUS.get().filter(|_| !INSIDE.get()) {
                previous(info);
            }
        }));
        previous
    });
}

fn internal(panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    Error::Internal(Cause::new(text.unwrap_or("panic")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ffi::status::{COOPER_ERR_INTERNAL, cooper_last_error_code};

    #[test]
    fn a_panic_becomes_a_code() {
        assert_eq!(boundary::<c_int>(|| panic!("a bug")), COOPER_ERR_INTERNAL);
        assert_eq!(cooper_last_error_code(), COOPER_ERR_INTERNAL);
    }
}
