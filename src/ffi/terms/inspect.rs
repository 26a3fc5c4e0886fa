//! Taking terms apart.

use libc::{c_char, c_int};

use super::call::{call, one};
use super::cooper_term;
use crate::Kind;
use crate::error::{Cause, Error};
use crate::ffi::context::cooper_ctx;
use crate::ffi::pointers::null_argument;
use crate::ffi::status::COOPER_OK;

/// The formula false.
pub const COOPER_KIND_FALSE: c_int = 0;
/// The formula true.
pub const COOPER_KIND_TRUE: c_int = 1;
/// An Int or a Real without a symbol.
pub const COOPER_KIND_NUMBER: c_int = 2;
/// A declared constant, an abstract value, or a variable of an opened quantifier.
pub const COOPER_KIND_VARIABLE: c_int = 3;
/// A declared function or a datatype's selector, applied.
pub const COOPER_KIND_FUNCTION: c_int = 4;
/// A datatype's constructor, applied; or a value of an enumeration.
pub const COOPER_KIND_CONSTRUCTOR: c_int = 5;
/// An operator of SMT-LIB, applied.
pub const COOPER_KIND_OPERATOR: c_int = 6;
/// exists or forall.
pub const COOPER_KIND_QUANTIFIER: c_int = 7;

/// `term` as SMT-LIB, on one line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_print(ctx: *mut cooper_ctx, term: cooper_term) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&term)]) }.text(|session, _, budget| session.print(term, budget))
}

/// The sort of `term`, as SMT-LIB writes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_sort(ctx: *mut cooper_ctx, term: cooper_term) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&term)]) }.text(|session, _, _| session.sort_text(term))
}

/// What stands at the top of `term`: a COOPER_KIND, or an error code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_kind(ctx: *mut cooper_ctx, term: cooper_term) -> c_int {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&term)]) }.code(|session, _, _| {
        Ok(match Kind::of(&session.head(term)?) {
            Kind::False => COOPER_KIND_FALSE,
            Kind::True => COOPER_KIND_TRUE,
            Kind::Number => COOPER_KIND_NUMBER,
            Kind::Variable => COOPER_KIND_VARIABLE,
            Kind::Function => COOPER_KIND_FUNCTION,
            Kind::Constructor => COOPER_KIND_CONSTRUCTOR,
            Kind::Operator => COOPER_KIND_OPERATOR,
            Kind::Quantifier => COOPER_KIND_QUANTIFIER,
        })
    })
}

/// The operator or the symbol at the top of `term`, in its normal form; for a term without arguments, its text.
/// Unless it is a quantifier, cooper_term_apply() on that and on cooper_term_arguments() gives `term` again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_head(ctx: *mut cooper_ctx, term: cooper_term) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&term)]) }.text(|session, _, budget| session.head_text(term, budget))
}

/// An array of the arguments of `term`. Those of a comparison of numbers are a sum without a constant, and a number.
/// Those of a quantifier are new variables with the names of its own, and then its body over them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_arguments(
    ctx: *mut cooper_ctx,
    term: cooper_term,
    count: *mut c_int,
) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or room for an int.
    unsafe { call(ctx, [one(&term)]).terms(count.as_mut(), |session, _, budget| session.arguments(term, budget)) }
}

/// An array of the parts of `formula` that are not conjunctions, through any nesting of "and"; none for true.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_conjuncts(
    ctx: *mut cooper_ctx,
    formula: cooper_term,
    count: *mut c_int,
) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or room for an int.
    unsafe { call(ctx, [one(&formula)]).terms(count.as_mut(), |session, _, budget| session.conjuncts(formula, budget)) }
}

/// An array of the declared constants in `term`, in the order of their declarations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_variables(
    ctx: *mut cooper_ctx,
    term: cooper_term,
    count: *mut c_int,
) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or room for an int.
    unsafe { call(ctx, [one(&term)]).terms(count.as_mut(), |session, _, budget| session.variables(term, budget)) }
}

/// For the Int or Real `c1*t1 + ... + cn*tn + k`, the array c1, t1, ..., cn, tn, k. No ti is a sum or a number.
/// For a comparison with the head "<", "<=", "=", ">=" or ">", the same for its left side less its right side.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_coefficients(
    ctx: *mut cooper_ctx,
    term: cooper_term,
    count: *mut c_int,
) -> *mut cooper_term {
    // SAFETY: the caller passes NULL or a live context, and NULL or room for an int.
    unsafe { call(ctx, [one(&term)]).terms(count.as_mut(), |session, _, budget| session.coefficients(term, budget)) }
}

/// The number that `term` is, of any size, as "-12" or "7/2".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_to_number(ctx: *mut cooper_ctx, term: cooper_term) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live context.
    unsafe { call(ctx, [one(&term)]) }.text(|session, _, budget| session.number_text(term, budget))
}

/// Stores the number that `term` is, in lowest terms and with a positive denominator. Returns COOPER_OK, or
/// COOPER_ERR_ARGUMENT if it is no number or does not fit. If `denominator` is NULL, the number must be whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_term_to_int64(
    ctx: *mut cooper_ctx,
    term: cooper_term,
    numerator: *mut i64,
    denominator: *mut i64,
) -> c_int {
    // SAFETY: the caller passes NULL or a live context, and twice NULL or room for a number.
    let (call, numerator, denominator) = unsafe { (call(ctx, [one(&term)]), numerator.as_mut(), denominator.as_mut()) };
    call.code(|session, _, budget| {
        let (numerator, fraction) =
            (numerator.ok_or_else(|| null_argument("numerator"))?, session.fraction(term, budget)?);
        match denominator {
            Some(denominator) => *denominator = fraction.1,
            None if fraction.1 == 1 => {}
            None => return Err(Error::Argument(Cause::new("the number is not whole"))),
        }
        *numerator = fraction.0;
        Ok(COOPER_OK)
    })
}
