//! Congruence closure.

use libc::{c_char, c_int};

use super::boundary::boundary;
use super::pointers::{into_malloc, null_argument, text};
use super::status::{COOPER_OK, verdict_code};
use crate::budget::Budget;
use crate::cc::{Node, Symbol};
use crate::{Cause, Congruence, Error, Result, SymbolId, TermId, solve_congruence};

/// A conjunction of equalities, disequalities, predicates and list literals, built and asked step by step.
/// A call that fails changes nothing.
pub struct cooper_cc(Congruence);

/// The conjunction behind a handle.
///
/// # Safety
/// `cc` is NULL or a live handle that no other thread is using.
pub(super) unsafe fn congruence<'a>(cc: *mut cooper_cc) -> Result<&'a mut Congruence> {
    // SAFETY: the caller's promise.
    unsafe { cc.as_mut() }.map(|handle| &mut handle.0).ok_or_else(|| null_argument("cc"))
}

/// The `count` term ids at `ids`.
///
/// # Safety
/// `ids` is NULL or points at that many ints.
unsafe fn terms(ids: *const c_int, count: c_int) -> Result<Vec<TermId>> {
    match natural(count, "count")? {
        0 => Ok(Vec::new()),
        _ if ids.is_null() => Err(null_argument("args")),
        count => {
            // SAFETY: the caller's promise.
            let ids = unsafe { std::slice::from_raw_parts(ids, count) };
            Budget::default().copy(size_of_val(ids)).map(|()| ids.iter().map(|&id| term_id(id)).collect())
        }
    }
}

/// A negative id becomes one that is too large, and is refused as such.
fn term_id(id: c_int) -> TermId {
    TermId(Node(id as u32))
}

fn natural(number: c_int, name: &str) -> Result<usize> {
    number.try_into().map_err(|_| Error::Argument(Cause::new(format!("{name} is negative"))))
}

/// Decides a problem in any notation. The first line of the report is "sat", "unsat", "entailed" or
/// "not entailed"; then come the classes or, after "unsat", the two terms that clash and the literals to blame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_solve(problem: *const c_char) -> *mut c_char {
    // SAFETY: the caller passes NULL or a NUL-terminated string.
    boundary(|| into_malloc(&solve_congruence(unsafe { text(problem, "problem") }?)?))
}

/// A new, empty conjunction. Release it with cooper_cc_free().
#[unsafe(no_mangle)]
pub extern "C" fn cooper_cc_new() -> *mut cooper_cc {
    boundary(|| Ok(Box::into_raw(Box::new(cooper_cc(Congruence::new())))))
}

/// Releases a conjunction. NULL is allowed. The last error stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_free(cc: *mut cooper_cc) {
    if !cc.is_null() {
        // SAFETY: the caller gives up a handle from `cooper_cc_new`.
        drop(unsafe { Box::from_raw(cc) });
    }
}

/// The id of the term written "f(a,b)" or "(f a b)". It is not negative, and the same term has the same id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_term(cc: *mut cooper_cc, term: *const c_char) -> c_int {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or a NUL-terminated string.
        let (cc, term) = unsafe { (congruence(cc)?, text(term, "term")?) };
        cc.term(term).map(|TermId(node)| node.0 as c_int)
    })
}

/// The id of the symbol `name`, which takes `arity` arguments. Any name without a `|` will do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_symbol(cc: *mut cooper_cc, name: *const c_char, arity: c_int) -> c_int {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or a NUL-terminated string.
        let (cc, name) = unsafe { (congruence(cc)?, text(name, "name")?) };
        cc.symbol(name, natural(arity, "arity")?).map(|SymbolId(symbol)| symbol.0 as c_int)
    })
}

/// The id of the term that applies `symbol` to the `count` terms at `args`, which may be NULL for a constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_apply(cc: *mut cooper_cc, symbol: c_int, args: *const c_int, count: c_int) -> c_int {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or `count` ids.
        let (cc, arguments) = unsafe { (congruence(cc)?, terms(args, count)?) };
        cc.apply(SymbolId(Symbol(symbol as u32)), &arguments).map(|TermId(node)| node.0 as c_int)
    })
}

/// Asserts literals in any notation: all of them or, after an error, none. Returns COOPER_OK even if they clash.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_assert(cc: *mut cooper_cc, literals: *const c_char) -> c_int {
    boundary(|| {
        // SAFETY: the caller passes NULL or a live handle, and NULL or a NUL-terminated string.
        let (cc, literals) = unsafe { (congruence(cc)?, text(literals, "literals")?) };
        cc.assert(literals).map(|()| COOPER_OK)
    })
}

/// Asserts a = b. Returns COOPER_OK even if that causes a conflict.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_merge(cc: *mut cooper_cc, a: c_int, b: c_int) -> c_int {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| unsafe { congruence(cc) }?.merge(term_id(a), term_id(b)).map(|()| COOPER_OK))
}

/// Asserts a != b. Returns COOPER_OK even if that causes a conflict.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_separate(cc: *mut cooper_cc, a: c_int, b: c_int) -> c_int {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| unsafe { congruence(cc) }?.separate(term_id(a), term_id(b)).map(|()| COOPER_OK))
}

/// COOPER_SAT if the literals have a model, else COOPER_UNSAT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_check(cc: *mut cooper_cc) -> c_int {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| unsafe { congruence(cc) }?.check().map(verdict_code))
}

/// 1 if the literals entail a = b, else 0. Contradictory ones entail everything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_equal(cc: *mut cooper_cc, a: c_int, b: c_int) -> c_int {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| unsafe { congruence(cc) }?.equal(term_id(a), term_id(b)).map(c_int::from))
}

/// Opens a scope.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_push(cc: *mut cooper_cc) -> c_int {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| unsafe { congruence(cc) }?.push().map(|()| COOPER_OK))
}

/// Closes the last scope, and forgets the literals, terms and symbols that first appeared in it. Their ids may be
/// given out again. With no scope open it fails with COOPER_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_pop(cc: *mut cooper_cc) -> c_int {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| unsafe { congruence(cc) }?.pop().map(|()| COOPER_OK))
}

/// Asserted literals that entail a = b by themselves, one a line. Fails with COOPER_ERR_ARGUMENT if a = b is not
/// entailed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_explain(cc: *mut cooper_cc, a: c_int, b: c_int) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| into_malloc(&unsafe { congruence(cc) }?.explain(term_id(a), term_id(b))?))
}

/// Asserted literals that contradict each other, one a line. Fails with COOPER_ERR_ARGUMENT if there is a model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_conflict(cc: *mut cooper_cc) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| into_malloc(&unsafe { congruence(cc) }?.conflict()?))
}

/// The classes of the terms, one a line, as "{a, f(a,b)}".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_classes(cc: *mut cooper_cc) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| into_malloc(&unsafe { congruence(cc) }?.classes()?))
}

/// The term graph before and after closure, in the DOT language of Graphviz.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper_cc_dot(cc: *mut cooper_cc) -> *mut c_char {
    // SAFETY: the caller passes NULL or a live handle.
    boundary(|| into_malloc(&unsafe { congruence(cc) }?.dot()?))
}
