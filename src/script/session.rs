//! What lasts from one command to the next.

use super::Options;
use crate::budget::Budget;
use crate::error::Result;
use crate::syntax::smtlib::{Dialect, Elaborator, Environment};
use crate::term::{Formula, Store};

#[derive(Default)]
pub struct Session {
    pub options: Options,
    pub(super) store: Store,
    pub(super) environment: Environment,
    pub(super) assertions: Vec<Formula>,
}

impl Session {
    pub(super) fn elaborator<'a>(&'a mut self, dialect: Dialect, budget: &'a Budget) -> Elaborator<'a> {
        Elaborator::new(&mut self.store, &mut self.environment, dialect, budget)
    }

    /// Runs `job`, and forgets the names and terms that it made if it fails.
    pub(super) fn atomically<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let marks = (self.store.mark(), self.environment.mark());
        job(self).inspect_err(|_| {
            self.store.rollback(marks.0);
            self.environment.rollback(marks.1);
        })
    }

    /// Runs `job`, and then forgets the names and terms that it made, so that memory stays flat.
    pub(super) fn transiently<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let marks = (self.store.mark(), self.environment.mark());
        let result = job(self);
        self.store.rollback(marks.0);
        self.environment.rollback(marks.1);
        result
    }
}
