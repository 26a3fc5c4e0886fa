//! Making and releasing terms.

use libc::{c_char, c_int};

use super::call::{array, call, one};
use super::cooper_term;
use crate::ffi::boundary::boundary;
use crate::ffi::context::cooper_ctx;
use crate::ffi::pointers::{null_argument, text as text_of};
use crate::ffi::status::COOPER_OK;

/// The term, of any sort, that `text` is. It is read as cooper_eliminate() reads a formula, but the symbols that it
/// declares, or uses without a declaration, stay declared until the present level is popped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_parse(ctx: *mut cooper_ctx, text: *const c_char) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or a NUL-terminated string.
    unsafe { call(ctx, []).term(|session, [], budget| session.parse(text_of(text, "text")?, budget)) }
}

/// Declares the constant `name`, which needs no bars, with the SMT-LIB `sort`, and returns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_declare(
    ctx: *mut cooper_ctx,
    name: *const c_char,
    sort: *const c_char,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or NUL-terminated strings.
    unsafe {
        call(ctx, [])
            .term(|session, [], budget| session.declare(text_of(name, "name")?, text_of(sort, "sort")?, budget))
    }
}

/// The Int `value`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_integer(ctx: *mut cooper_ctx, value: i64) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, []) }.term(|session, [], budget| session.integer(value, budget))
}

/// A number of any size: an Int such as "-12", or a Real such as "1.5" or "-7/2".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_number(ctx: *mut cooper_ctx, text: *const c_char) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or a NUL-terminated string.
    unsafe { call(ctx, []).term(|session, [], budget| session.number(text_of(text, "text")?, budget)) }
}

/// `(head args...)`, with the meaning and the errors of that text. `head` is an SMT-LIB operator, such as "and", "<="
/// or "(_ divisible 3)", or a declared or defined symbol. With no arguments, it may also be a constant or "true".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_apply(
    ctx: *mut cooper_ctx,
    head: *const c_char,
    args: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, NULL or a NUL-terminated string, and NULL or `count` terms.
    unsafe {
        call(ctx, [array(args, count)])
            .term(|session, [args], budget| session.application(text_of(head, "head")?, args, budget))
    }
}

/// `exists variables. body`. Each of `variables` is a declared constant, or comes from cooper_term_arguments() on a
/// quantifier.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_exists(
    ctx: *mut cooper_ctx,
    body: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { call(ctx, [one(&body), array(variables, count)]) }
        .term(|session, [_, variables], budget| session.quantify(false, variables, body, budget))
}

/// `forall variables. body`, as for cooper_term_exists().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_forall(
    ctx: *mut cooper_ctx,
    body: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { call(ctx, [one(&body), array(variables, count)]) }
        .term(|session, [_, variables], budget| session.quantify(true, variables, body, budget))
}

/// `term` with each `from[i]` replaced by `to[i]`, all at once. `from` may hold any terms; they are sought in the
/// normal form that cooper_term_arguments() shows. The context remembers recent substitutions, so using the same `from`
/// and `to` again costs only what is new in `term`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_substitute(
    ctx: *mut cooper_ctx,
    term: cooper_term,
    from: *const cooper_term,
    to: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and twice NULL or `count` terms.
    unsafe { call(ctx, [one(&term), array(from, count), array(to, count)]) }
        .term(|session, [_, from, to], budget| session.substitute(term, from, to, budget))
}

/// The `term` of the context `source`, as a term of `ctx`, which must have declared its symbols too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_copy(
    ctx: *mut cooper_ctx,
    source: *mut cooper_ctx,
    term: cooper_term,
) -> cooper_term {
    // SAFETY: the caller passes NULL or live contexts. They may be one, for they are used in turn.
    let (here, there) = unsafe { (call(ctx, []), call(source, [one(&term)])) };
    boundary(|| {
        here.noted(match (source.is_null(), source == ctx) {
            (true, _) => Err(null_argument("source")),
            (_, true) => there.run(|session, _, _| session.retain(term)),
            _ => there
                .run(|session, _, budget| session.export(term, budget))
                .and_then(|text| here.run(|session, [], budget| session.import(&text, budget))),
        })
    })
}

/// Counts one more reference to `term`, and returns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_retain(ctx: *mut cooper_ctx, term: cooper_term) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&term)]) }.term(|session, _, _| session.retain(term))
}

/// Gives up one reference to `term`. Returns COOPER_OK or an error code. Assertions keep what they need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_release(ctx: *mut cooper_ctx, term: cooper_term) -> c_int {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { cooper_term_release_all(ctx, &term, 1) }
}

/// cooper_term_release() on each of `terms`. If some are not valid, the others are still released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_release_all(
    ctx: *mut cooper_ctx,
    terms: *const cooper_term,
    count: c_int,
) -> c_int {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    let (terms, unchecked, checked) = unsafe { (array(terms, count), call(ctx, []), call(ctx, [array(terms, count)])) };
    boundary(|| {
        let outcome = unchecked.run(|session, [], _| session.release(terms.unwrap_or_default()));
        if outcome.is_err() || terms.is_err() { checked.run(|_, _, _| outcome) } else { outcome }.map(|()| COOPER_OK)
    })
}
