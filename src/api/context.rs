//! Declarations, definitions, assertions and options that last from call to call.

use crate::budget::{Budget, Interrupter, Limits};
use crate::error::Result;

/// Declarations, definitions, assertions and options that last from call to call.
#[derive(Default)]
pub struct Context {
    limits: Limits,
    interrupter: Interrupter,
}

impl Context {
    /// An empty context with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// A handle by which another thread can stop this context's calls.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// Runs a job that needs nothing of the context but its limits.
    pub(super) fn limited<T>(&mut self, job: impl FnOnce(&Budget) -> Result<T>) -> Result<T> {
        job(&Budget::new(self.limits).interruptible(&self.interrupter))
    }
}
