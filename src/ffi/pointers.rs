//! Reading the host's memory, and handing it memory from `malloc`.

use libc::c_char;

use crate::budget::{MAX_TEXT, check_length};
use crate::error::{Cause, Error, Result};

pub(super) fn null_argument(name: &str) -> Error {
    Error::Argument(Cause::new(format!("{name} is NULL")))
}

/// The text of the argument `name`.
///
/// # Safety
/// `pointer` is NULL, or a NUL-terminated string that does not change during `'a`.
pub(super) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    if pointer.is_null() {
        return Err(null_argument(name));
    }
    // SAFETY: `strnlen` stops at the terminator, so all the bytes that it counts are readable.
    let bytes = unsafe { std::slice::from_raw_parts(pointer.cast(), libc::strnlen(pointer, MAX_TEXT + 1)) };
    check_length("input", bytes.len())?;
    str::from_utf8(bytes).map_err(|_| {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        Error::Syntax(Cause::at(valid, valid.len(), format!("{name} is not valid UTF-8")))
    })
}

/// Room for `count` values, and at least one, from `malloc`.
pub(super) fn allocate<T>(count: usize) -> Result<*mut T> {
    // SAFETY: `malloc` has no precondition.
    let block = unsafe { libc::malloc(count.max(1).saturating_mul(size_of::<T>())) };
    if block.is_null() {
        return Err(Error::Limit(Cause::new("the result exceeds the system's memory limit")));
    }
    Ok(block.cast())
}

/// A copy of `text` for the host to free.
pub(super) fn into_malloc(text: &str) -> Result<*mut c_char> {
    check_length("result", text.len())?;
    let copy = allocate::<u8>(text.len() + 1)?;
    // SAFETY: `copy` is new, and has room for the text and its terminator.
    unsafe {
        copy.copy_from_nonoverlapping(text.as_ptr(), text.len());
        copy.add(text.len()).write(0);
    }
    Ok(copy.cast())
}

/// An array of copies of `texts`, for the host to free one by one.
pub(super) fn into_malloc_array(texts: &[String]) -> Result<*mut *mut c_char> {
    let array = allocate::<*mut c_char>(texts.len())?;
    for (count, text) in texts.iter().enumerate() {
        // SAFETY: the array has room for all the texts, and its first `count` entries come from `malloc`.
        unsafe {
            let copy = into_malloc(text).inspect_err(|_| {
                (0..count).for_each(|i| libc::free(array.add(i).read().cast()));
                libc::free(array.cast());
            });
            array.add(count).write(copy?);
        }
    }
    Ok(array)
}
