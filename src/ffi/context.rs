//! Contexts.

use std::cell::UnsafeCell;

use super::boundary::boundary;
use super::pointers::null_argument;
use crate::{Context, Interrupter, Result};

/// Declarations, definitions, assertions and options that last from call to call.
pub struct cooper_ctx {
    /// Outside the cell, since another thread uses it while a call has the context.
    interrupter: Interrupter,
    context: UnsafeCell<Context>,
}

/// The context behind a handle.
///
/// # Safety
/// `ctx` is NULL or a live handle, and no other thread is in a call on it, except `cooper_interrupt`.
pub(super) unsafe fn context<'a>(ctx: *mut cooper_ctx) -> Result<&'a mut Context> {
    // SAFETY: the handle is live, and `cooper_interrupt` does not look into the cell.
    unsafe { ctx.as_ref().map(|handle| &mut *handle.context.get()) }.ok_or_else(|| null_argument("ctx"))
}

/// A new, empty context. Release it with cooper_ctx_free().
#[unsafe(no_mangle)]
pub extern "C" fn cooper_ctx_new() -> *mut cooper_ctx {
    boundary(|| {
        let context = Context::new();
        Ok(Box::into_raw(Box::new(cooper_ctx { interrupter: context.interrupter(), context: context.into() })))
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
