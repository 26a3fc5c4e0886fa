//! The jobs of a context, by handle.

use libc::c_int;

use super::call::{array, call, one};
use super::cooper_term;
use crate::ffi::context::cooper_ctx;
use crate::ffi::status::{COOPER_OK, COOPER_SAT, COOPER_UNSAT};
use crate::script::Task;

/// What `task` gives for `exists variables. formula`.
///
/// # Safety
/// `ctx` is NULL or a live context, and `variables` is NULL or points to `count` terms.
unsafe fn answer(
    task: Task,
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: as the caller says.
    unsafe { call(ctx, [one(&formula), array(variables, count)]) }
        .term(|session, [_, variables], budget| session.answer_by_handle(task, formula, variables, budget))
}

/// cooper_eliminate(), by handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_eliminate(
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { answer(Task::Eliminate, ctx, formula, variables, count) }
}

/// cooper_reduce(), by handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_reduce(
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { answer(Task::Reduce, ctx, formula, variables, count) }
}

/// cooper_cover(), by handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_cover(
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { answer(Task::Cover, ctx, formula, variables, count) }
}

/// cooper_project(), by handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_project(
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { answer(Task::Project, ctx, formula, variables, count) }
}

/// cooper_witness(), by handle: an array of `count` terms, one for each of `variables` in their order, or NULL. None
/// mentions any of the variables, so cooper_term_substitute() takes the two arrays as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_witness(
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    variables: *const cooper_term,
    count: c_int,
) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { call(ctx, [one(&formula), array(variables, count)]) }
        .terms(Some(&mut 0), |session, [_, variables], budget| session.witness_by_handle(formula, variables, budget))
}

/// cooper_simplify(), by handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_simplify(ctx: *mut cooper_ctx, formula: cooper_term) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { answer(Task::Simplify, ctx, formula, std::ptr::null(), 0) }
}

/// cooper_interpolate(), by handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_interpolate(ctx: *mut cooper_ctx, a: cooper_term, b: cooper_term) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&a), one(&b)]) }
        .term(|session, _, budget| Ok(session.interpolants_by_handle(&[a, b], budget)?[0]))
}

/// An array of `count - 1` interpolants, one for each cut of two or more `parts`. Each, with the next part,
/// implies the next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_interpolants(
    ctx: *mut cooper_ctx,
    parts: *const cooper_term,
    count: c_int,
) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { call(ctx, [array(parts, count)]) }
        .terms(Some(&mut 0), |session, [parts], budget| session.interpolants_by_handle(parts, budget))
}

/// An array of conjunctions of literals whose union is `formula`; none for false. They have no quantifier and no ite,
/// and under the option "output" they are in the classic form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_cubes(
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    count: *mut c_int,
) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or room for an int.
    unsafe { call(ctx, [one(&formula)]).terms(count.as_mut(), |session, _, budget| session.cubes(formula, budget)) }
}

/// Opens a level, as (push) does. Returns COOPER_OK or an error code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_push(ctx: *mut cooper_ctx) -> c_int {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, []) }.code(|session, [], _| session.push().map(|()| COOPER_OK))
}

/// Closes the innermost level, as (pop) does. Returns COOPER_OK or an error code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_pop(ctx: *mut cooper_ctx) -> c_int {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, []) }.code(|session, [], _| session.pop().map(|()| COOPER_OK))
}

/// Asserts `formula`, until the present level is popped. Returns COOPER_OK or an error code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_assert(ctx: *mut cooper_ctx, formula: cooper_term) -> c_int {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&formula)]) }
        .code(|session, _, budget| session.assert_by_handle(formula, budget).map(|()| COOPER_OK))
}

/// Decides the assertions together with `assumptions`, which may be any formulas, and returns COOPER_SAT, COOPER_UNSAT
/// or an error code. Assumptions that begin as those of the last check did cost nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_check(
    ctx: *mut cooper_ctx,
    assumptions: *const cooper_term,
    count: c_int,
) -> c_int {
    // SAFETY: the caller passes NULL or a live context, and NULL or `count` terms.
    unsafe { call(ctx, [array(assumptions, count)]) }.code(|session, [assumptions], budget| {
        Ok(if session.check_by_handle(assumptions, budget)? { COOPER_SAT } else { COOPER_UNSAT })
    })
}

/// After COOPER_SAT, from any kind of check: the value of `term` in the model, as (get-value ...) shows it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_value(ctx: *mut cooper_ctx, term: cooper_term) -> cooper_term {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&term)]) }.term(|session, _, budget| session.value(term, budget))
}

/// After COOPER_UNSAT from cooper_term_check(): an array of some of its assumptions, in their order, that contradict
/// the assertions. It need not be minimal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_core(ctx: *mut cooper_ctx, count: *mut c_int) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or room for an int.
    unsafe { call(ctx, []).terms(count.as_mut(), |session, [], budget| session.core(budget)) }
}
