//! The prover.

use libc::c_char;

use super::boundary::boundary;
use super::context::{context, cooper_ctx};
use super::pointers::{into_malloc, text};

/// Searches for a refutation of TPTP cnf clauses, under the limits of `ctx`. Returns the line
/// "% SZS status Satisfiable", or "% SZS status Unsatisfiable" and a refutation in TSTP.
/// Fails with COOPER_ERR_UNSUPPORTED on `include`, `fof` and typed input, and with COOPER_ERR_LIMIT if a limit ends
/// the search. Set a timeout: the search need not end by itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_prove(ctx: *mut cooper_ctx, tptp: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or a NUL-terminated string.
        let (context, tptp) = unsafe { (context(ctx)?, text(tptp, "tptp")?) };
        into_malloc(&context.prove(tptp)?)
    })
}
