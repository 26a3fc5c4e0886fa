//! Elimination, projection and simplification in a context.

use libc::c_char;

use super::boundary::boundary;
use super::context::{context, cooper_ctx};
use super::pointers::{into_malloc, text};

/// cooper(), with the symbols and options of `ctx`; its assertions play no part. `var` may name declared
/// constants, which then also go from the definitions that `wff` uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_eliminate(ctx: *mut cooper_ctx, wff: *const c_char, var: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or NUL-terminated strings.
        let (context, wff, var) = unsafe { (context(ctx)?, text(wff, "wff")?, text(var, "var")?) };
        into_malloc(&context.eliminate(wff, var)?)
    })
}

/// cooper_eliminate(), except that a variable that is stuck under a read or a function stays under an `exists`.
/// The result is equivalent to `exists var. wff`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_reduce(ctx: *mut cooper_ctx, wff: *const c_char, var: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or NUL-terminated strings.
        let (context, wff, var) = unsafe { (context(ctx)?, text(wff, "wff")?, text(var, "var")?) };
        into_malloc(&context.reduce(wff, var)?)
    })
}

/// A quantifier-free formula that follows from `exists var. wff`, and is equivalent to it unless a variable is stuck.
/// Over equality and functions it is the strongest such formula. Never use it under a negation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cover(ctx: *mut cooper_ctx, wff: *const c_char, var: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or NUL-terminated strings.
        let (context, wff, var) = unsafe { (context(ctx)?, text(wff, "wff")?, text(var, "var")?) };
        into_malloc(&context.cover(wff, var)?)
    })
}

/// One cube that implies `exists var. wff` and holds in some model of `wff` and the assertions, or "false" if
/// there is no such model. Asserting the negation of each cube in turn ends after finitely many, unless a variable is
/// stuck: that takes a free term that equals it in the model, or else its value there.
/// The model of the last check is the one used, if it satisfies `wff`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_project(ctx: *mut cooper_ctx, wff: *const c_char, var: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or NUL-terminated strings.
        let (context, wff, var) = unsafe { (context(ctx)?, text(wff, "wff")?, text(var, "var")?) };
        into_malloc(&context.project(wff, var)?)
    })
}

/// A term for each variable in `var`, as `((x t1) (y t2))`. Wherever the result of cooper_eliminate() holds, `wff`
/// holds at these terms. Each may use the free symbols, and the variables listed before it. If `var` is empty, the
/// variables are those of the outermost `exists` of `wff`. The option "output" does not apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_witness(ctx: *mut cooper_ctx, wff: *const c_char, var: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or NUL-terminated strings.
        let (context, wff, var) = unsafe { (context(ctx)?, text(wff, "wff")?, text(var, "var")?) };
        into_malloc(&context.witness(wff, var)?)
    })
}

/// A smaller, quantifier-free formula that is equivalent to `wff` given the assertions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_simplify(ctx: *mut cooper_ctx, wff: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or a NUL-terminated string.
        let (context, wff) = unsafe { (context(ctx)?, text(wff, "wff")?) };
        into_malloc(&context.simplify(wff)?)
    })
}

/// A small formula over the symbols that `a` and `b` share, which `a` implies and which contradicts `b`.
/// If the two contradict each other only given the assertions that have no name, then so does the result, and it may
/// use their symbols. If they have a model even so, the call fails with COOPER_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_interpolate(ctx: *mut cooper_ctx, a: *const c_char, b: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or NUL-terminated strings.
        let (context, a, b) = unsafe { (context(ctx)?, text(a, "a")?, text(b, "b")?) };
        into_malloc(&context.interpolate(a, b)?)
    })
}
