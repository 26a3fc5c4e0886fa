//! Keeps a handle from answering after a panic, which may have left it half updated.

use crate::budget::deep;
use crate::error::{Cause, Error, Result};

/// Set while a call runs, so that it stays set if the call never returns.
#[derive(Default)]
pub(super) struct Poison(bool);

impl Poison {
    /// Runs one call on a handle, unless an earlier one has panicked.
    #[inline]
    pub fn guard<T>(&mut self, call: impl FnOnce() -> Result<T>) -> Result<T> {
        if std::mem::replace(&mut self.0, true) {
            return Err(Error::Internal(Cause::new(
                "an earlier call on this handle hit a bug, so it can only be freed",
            )));
        }
        let result = deep(call);
        self.0 = false;
        result
    }
}
