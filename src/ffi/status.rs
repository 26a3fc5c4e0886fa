//! Codes, the last error, the version, and releasing results.

use std::cell::{Cell, RefCell};

use libc::{c_char, c_int, c_void};

use crate::{Cause, Error, Verdict};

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
/// An argument is NULL, a foreign id, a term that is not valid, or an unknown option.
pub const COOPER_ERR_ARGUMENT: c_int = -6;
/// A bug in the library. If it may have damaged the handle, every later call on that fails too. It can be freed.
pub const COOPER_ERR_INTERNAL: c_int = -7;

/// There is a model.
pub const COOPER_SAT: c_int = 1;
/// There is no model.
pub const COOPER_UNSAT: c_int = 0;

/// Room for a message and its terminator. Messages quote only excerpts of the input, so they fit.
const MESSAGE_BYTES: usize = 1024;

thread_local! {
    static CODE: Cell<c_int> = const { Cell::new(COOPER_OK) };
    // An array, because a thread-local with a destructor keeps the library from unloading.
    static MESSAGE: RefCell<[u8; MESSAGE_BYTES]> = const { RefCell::new([0; MESSAGE_BYTES]) };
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

pub(super) fn code_of(error: &Error) -> c_int {
    match error {
        Error::Syntax(_) => COOPER_ERR_SYNTAX,
        Error::Sort(_) => COOPER_ERR_SORT,
        Error::Unsupported(_) => COOPER_ERR_UNSUPPORTED,
        Error::Limit(_) | Error::Timeout => COOPER_ERR_LIMIT,
        Error::Interrupted => COOPER_ERR_INTERRUPTED,
        Error::Argument(_) => COOPER_ERR_ARGUMENT,
        Error::Internal(_) => COOPER_ERR_INTERNAL,
    }
}

/// An error with `code`, or with COOPER_ERR_ARGUMENT if there is no such code.
pub(super) fn error_of(code: c_int, cause: Cause) -> Error {
    match code {
        COOPER_ERR_SYNTAX => Error::Syntax(cause),
        COOPER_ERR_SORT => Error::Sort(cause),
        COOPER_ERR_UNSUPPORTED => Error::Unsupported(cause),
        COOPER_ERR_LIMIT => Error::Limit(cause),
        COOPER_ERR_INTERRUPTED => Error::Interrupted,
        COOPER_ERR_INTERNAL => Error::Internal(cause),
        _ => Error::Argument(cause),
    }
}

/// Keeps `error` as this thread's last, and returns its code.
pub(super) fn set_error(error: &Error) -> c_int {
    let code = code_of(error);
    CODE.set(code);
    let message = error.to_string();
    let length = (0..MESSAGE_BYTES.min(message.len() + 1)).rfind(|&end| message.is_char_boundary(end)).unwrap_or(0);
    MESSAGE.with_borrow_mut(|slot| {
        slot[..length].copy_from_slice(&message.as_bytes()[..length]);
        slot[length] = 0;
    });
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
        _ => MESSAGE.with(|slot| slot.as_ptr().cast_const().cast()),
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

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    #[test]
    fn a_long_message_is_cut_between_characters() {
        set_error(&Error::Syntax(Cause::new("é".repeat(MESSAGE_BYTES))));
        // SAFETY: the message ends with NUL, and lasts until the next call.
        let message = unsafe { CStr::from_ptr(cooper_last_error()) };
        assert_eq!(message.to_str(), Ok(&*"é".repeat(MESSAGE_BYTES / 2 - 1)));
    }
}
