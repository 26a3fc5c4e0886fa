//! The one place where errors and panics become return values.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

use libc::c_int;

use super::status::{clear_error, set_error};
use crate::budget::{on_next_segment, release_segments};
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

impl Returned for i64 {
    fn failure(code: c_int) -> Self {
        code.into()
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
    let outcome = on_next_segment(|| {
        silence_panics();
        INSIDE.set(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| Err(internal(&*panic)));
        INSIDE.set(false);
        outcome
    });
    clear_error();
    let no_stack = || Err(Error::Limit(Cause::new("the system's memory limit leaves no room for a stack")));
    outcome.unwrap_or_else(no_stack).unwrap_or_else(|error| T::failure(set_error(&error)))
}

/// Runs when the library is unloaded, so that a host that loads it again and again does not grow.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".fini_array")]
static ON_UNLOAD: extern "C" fn() = {
    extern "C" fn release() {
        release_segments();
    }
    release
};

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
    use crate::ffi::cc::*;
    use crate::ffi::context::*;
    use crate::ffi::prove::cooper_prove;
    use crate::ffi::queries::cooper_eliminate;
    use crate::ffi::status::{COOPER_ERR_INTERNAL, COOPER_SAT, cooper_last_error_code};

    #[test]
    fn a_panic_becomes_a_code() {
        assert_eq!(boundary::<c_int>(|| panic!("a bug")), COOPER_ERR_INTERNAL);
        assert_eq!(cooper_last_error_code(), COOPER_ERR_INTERNAL);
    }

    #[test]
    fn a_context_fails_from_its_first_panic_on() {
        let (ctx, other) = (cooper_ctx_new(), cooper_ctx_new());
        let failed = |result: *mut libc::c_char| result.is_null() && cooper_last_error_code() == COOPER_ERR_INTERNAL;
        // SAFETY: the handles are live until they are freed, and the strings end with NUL.
        unsafe {
            let half_done = boundary(|| context(ctx)?.in_session::<String>(|_, _| panic!("a bug")).map(|_| 0));
            assert_eq!(half_done, COOPER_ERR_INTERNAL);
            assert_eq!(cooper_check(ctx, c"true".as_ptr()), COOPER_ERR_INTERNAL);
            assert_eq!(cooper_set_option(ctx, c"timeout".as_ptr(), c"1".as_ptr()), COOPER_ERR_INTERNAL);
            assert!(failed(cooper_eval(ctx, c"(reset)".as_ptr())));
            assert!(failed(cooper_eliminate(ctx, c"true".as_ptr(), c"".as_ptr())));
            assert!(failed(cooper_prove(ctx, c"".as_ptr())));
            cooper_ctx_free(ctx);
            assert_eq!(cooper_check(other, c"true".as_ptr()), COOPER_SAT);
            cooper_ctx_free(other);
        }
    }

    #[test]
    fn a_conjunction_fails_from_its_first_panic_on() {
        let cc = cooper_cc_new();
        // SAFETY: the handle is live until it is freed, and the string ends with NUL.
        unsafe {
            assert_eq!(cooper_cc_check(cc), COOPER_SAT);
            assert_eq!(boundary::<c_int>(|| congruence(cc)?.run(|_, _| panic!("a bug"))), COOPER_ERR_INTERNAL);
            assert_eq!(cooper_cc_check(cc), COOPER_ERR_INTERNAL);
            assert_eq!(cooper_cc_term(cc, c"a".as_ptr()), COOPER_ERR_INTERNAL);
            assert_eq!(cooper_cc_pop(cc), COOPER_ERR_INTERNAL);
            cooper_cc_free(cc);
        }
    }
}
