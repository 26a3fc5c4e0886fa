//! Quantifier elimination without a context.

use libc::{c_char, c_int};

use super::boundary::boundary;
use super::pointers::{into_malloc, into_malloc_array, null_argument, text};

/// A quantifier-free formula that is equivalent over the integers to `exists var. wff`, or NULL.
///
/// `wff` is an SMT-LIB formula whose symbols need no declaration; declarations may come before it. `var` lists any
/// number of symbols, separated by spaces or commas. The result is SMT-LIB on one line; it may use let, ite, and div
/// and mod by constants. MCMT's `a[i]` and `x'` are read, and the result spells them the same way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooper(wff: *const c_char, var: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or NUL-terminated strings.
        let (wff, var) = unsafe { (text(wff, "wff")?, text(var, "var")?) };
        into_malloc(&crate::eliminate(wff, var)?)
    })
}

/// cooper(), in the classic form: only and, or, not, linear comparisons and `(= (mod t k) 0)`.
/// Its size grows with the coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooperToStr(wff: *const c_char, var: *const c_char) -> *mut c_char {
    boundary(|| {
        // SAFETY: the caller passes NULL or NUL-terminated strings.
        let (wff, var) = unsafe { (text(wff, "wff")?, text(var, "var")?) };
        into_malloc(&crate::eliminate_classic(wff, var)?)
    })
}

/// cooperToStr(), as `*len` disjuncts that are each a conjunction of literals. Free each string and the array.
/// For false, the array is not NULL and `*len` is 0. On failure it is NULL and `*len` is 0 too, so test the array:
/// a caller that looks only at `*len` takes a failure for false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cooperToArray(wff: *const c_char, var: *const c_char, len: *mut c_int) -> *mut *mut c_char {
    boundary(|| {
        if len.is_null() {
            return Err(null_argument("len"));
        }
        // SAFETY: the caller passes room for an int, and NULL or NUL-terminated strings.
        let (wff, var) = unsafe {
            len.write(0);
            (text(wff, "wff")?, text(var, "var")?)
        };
        let cubes = crate::eliminate_cubes(wff, var)?;
        // SAFETY: as above. The limit on a result's length keeps the count within an int.
        into_malloc_array(&cubes).inspect(|_| unsafe { len.write(cubes.len() as c_int) })
    })
}
