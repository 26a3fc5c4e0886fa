//! Codes, the last error, the version, and releasing results.

use std::cell::{Cell, RefCell};
use std::ffi::CString;

use libc::{c_char, c_int, c_void};

use crate::{Error, Verdict};

/// The call succeeded.
pub const COOPER_OK: c_int = 0;
/// The input is not well formed.
pub const COOPER_ERR_SYNTAX: c_int = -1;
/// A term has the wrong sort, or a symbol the wrong number of arguments.
pub const COOPER_ERR_SORT: c_int = -2;
/// The input is outside what the library decides.
pub const COOPER_ERR_UNSUPPORTED: c_int = -3;
/// A limit on time, memory or size was reached.
pub const COOPER_ERR_LIMIT: c_int = -4;
/// cooper_interrupt() stopped the call.
pub const COOPER_ERR_INTERRUPTED: c_int = -5;
/// An argument is NULL, a foreign id, or an unknown option.
pub const COOPER_ERR_ARGUMENT: c_int = -6;
/// A bug in the library.
pub const COOPER_ERR_INTERNAL: c_int = -7;

/// There is a model.
pub const COOPER_SAT: c_int = 1;
/// There is no model.
pub const COOPER_UNSAT: c_int = 0;

thread_local! {
    static CODE: Cell<c_int> = const { Cell::new(COOPER_OK) };
    // Touched only after a failure: a thread-local with a destructor keeps the library from unloading.
    static MESSAGE: RefCell<CString> = RefCell::default();
}

pub(super) fn verdict_code(verdict: Verdict) -> c_int {
    match verdict {
        Verdict::Sat => COOPER_SAT,
        Verdict::Unsat => COOPER_UNSAT,
    }
}

pub(super) fn clear_error() {
    CODE.set(COOPER_OK);
}

/// Keeps `error` as this thread's last, and returns its code.
pub(super) fn set_error(error: &Error) -> c_int {
    let code = match error {
        Error::Syntax(_) => COOPER_ERR_SYNTAX,
        Error::Sort(_) => COOPER_ERR_SORT,
        Error::Unsupported(_) => COOPER_ERR_UNSUPPORTED,
        Error::Limit(_) | Error::Timeout => COOPER_ERR_LIMIT,
        Error::Interrupted => COOPER_ERR_INTERRUPTED,
        Error::Argument(_) => COOPER_ERR_ARGUMENT,
        Error::Internal(_) => COOPER_ERR_INTERNAL,
    };
    CODE.set(code);
    // The slot is gone only while the thread exits; the code is then all that the host gets.
    let _ = MESSAGE.try_with(|slot| slot.replace(CString::new(error.to_string()).unwrap_or_default()));
    code
}

/// Releases a string or an array that the library returned, as free() does. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_free(result: *mut c_void) {
    // SAFETY: the caller passes NULL or a block from `malloc`.
    unsafe { libc::free(result) }
}

/// The message of this thread's last call, or "" if it succeeded. Valid until the thread's next call.
#[unsafe(no_mangle)]
pub extern "C" fn cooper_last_error() -> *const c_char {
    match CODE.get() {
        COOPER_OK => c"".as_ptr(),
        _ => MESSAGE.try_with(|slot| slot.borrow().as_ptr()).unwrap_or(c"".as_ptr()),
    }
}

/// The code of this thread's last call: COOPER_OK or a COOPER_ERR code.
#[unsafe(no_mangle)]
pub extern "C" fn cooper_last_error_code() -> c_int {
    CODE.get()
}

/// The library's version, as "major.minor.patch". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn cooper_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
