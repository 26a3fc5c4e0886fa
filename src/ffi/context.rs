//! Contexts.

use std::cell::UnsafeCell;

use libc::{c_char, c_int};

use super::boundary::boundary;
use super::pointers::{into_malloc, null_argument, text};
use super::status::{COOPER_OK, verdict_code};
use super::terms::Failures;
use crate::{Context, Interrupter, Result};

/// Declarations, definitions, assertions and options that last from call to call.
pub struct cooper_ctx {
    /// Outside the cell, since another thread uses it while a call has the context.
    interrupter: Interrupter,
    context: UnsafeCell<Context>,
    failures: UnsafeCell<Failures>,
}

/// The context behind a handle.
///
/// # Safety
/// `ctx` is NULL or a live handle, and no other thread is in a call on it, except `cooper_interrupt`.
pub(super) unsafe fn context<'a>(ctx: *mut cooper_ctx) -> Result<&'a mut Context> {
    // SAFETY: the handle is live, and `cooper_interrupt` does not look into the cell.
    unsafe { ctx.as_ref().map(|handle| &mut *handle.context.get()) }.ok_or_else(|| null_argument("ctx"))
}

/// The errors of a context's calls that return a term.
///
/// # Safety
/// As for [`context`].
pub(super) unsafe fn failures<'a>(ctx: *mut cooper_ctx) -> Result<&'a mut Failures> {
    // SAFETY: the handle is live, and `cooper_interrupt` does not look into the cell.
    unsafe { ctx.as_ref().map(|handle| &mut *handle.failures.get()) }.ok_or_else(|| null_argument("ctx"))
}

/// A new, empty context. Release it with cooper_ctx_free().
#[unsafe(no_mangle)]
pub extern "C" fn cooper_ctx_new() -> *mut cooper_ctx {
    boundary(|| {
        let context = Context::new();
        Ok(Box::into_raw(Box::new(cooper_ctx {
            interrupter: context.interrupter(),
            context: context.into(),
            failures: UnsafeCell::default(),
        })))
    })
}

/// Releases a context. NULL is allowed. The last error stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_ctx_free(ctx: *mut cooper_ctx) {
    if !ctx.is_null() {
        // SAFETY: the caller gives up a handle from `cooper_ctx_new`.
        drop(unsafe { Box::from_raw(ctx) });
    }
}

/// Makes the call in progress on `ctx` fail with COOPER_ERR_INTERRUPTED; later calls are not affected.
/// It may be called from another thread or from a signal handler. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_interrupt(ctx: *mut cooper_ctx) {
    // SAFETY: the caller passes NULL or a live handle.
    if let Some(handle) = unsafe { ctx.as_ref() } {
        handle.interrupter.interrupt();
    }
}

/// Runs SMT-LIB commands and returns what they print, which may be "". It stops at the first error and
/// returns NULL; the commands before that one keep their effect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_eval(ctx: *mut cooper_ctx, script: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or a NUL-terminated string.
        let (context, script) = unsafe { (context(ctx)?, text(script, "script")?) };
        into_malloc(&context.eval(script)?)
    })
}

/// Decides `wff` (NULL for none) together with the assertions, and returns COOPER_SAT, COOPER_UNSAT or an error
/// code. The context does not keep `wff`. After COOPER_SAT, cooper_eval() answers (get-value ...) and (get-model).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_check(ctx: *mut cooper_ctx, wff: *const c_char) -> c_int {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or a NUL-terminated string.
        let (context, wff) = unsafe { (context(ctx)?, (!wff.is_null()).then(|| text(wff, "wff")).transpose()?) };
        context.check(wff).map(verdict_code)
    })
}

/// Sets "timeout" (milliseconds per call, "0" for none), "memory" (MiB), "output" ("compact" or "classic") or
/// "strict" ("true" or "false"). Under "strict", a symbol that is not declared is COOPER_ERR_SORT, and so is a name in
/// `var` that is neither declared nor used. Returns COOPER_OK or an error code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_set_option(ctx: *mut cooper_ctx, name: *const c_char, value: *const c_char) -> c_int {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or NUL-terminated strings.
        let (context, name, value) = unsafe { (context(ctx)?, text(name, "name")?, text(value, "value")?) };
        context.set_option(name, value).map(|()| COOPER_OK)
    })
}
