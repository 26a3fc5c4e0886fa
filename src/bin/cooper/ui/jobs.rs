//! The requests that are being computed, by the names that the page gave them.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cooper::Interrupter;
use cooper::internal::{Budget, Limits};

/// The most jobs at once, each of which may use all the memory that the limits allow.
pub const MAX_RUNNING: usize = 16;

/// Holds an entry for each [`Job`] that exists, under a serial number, since names may repeat.
pub struct Jobs {
    pub limits: Limits,
    running: Mutex<BTreeMap<usize, (String, Interrupter)>>,
}

/// A place among the running jobs, which is given up on drop.
pub struct Job<'a> {
    pub budget: Budget,
    jobs: &'a Jobs,
    serial: usize,
}

impl Jobs {
    pub fn new(limits: Limits) -> Self {
        Self { limits, running: Mutex::default() }
    }

    /// Starts the clock of a job, on the thread that is to run it, if there is room for one more.
    pub fn start(&self, name: &str) -> Option<Job<'_>> {
        let mut running = self.running();
        let serial = (0..MAX_RUNNING).find(|serial| !running.contains_key(serial))?;
        let interrupter = Interrupter::default();
        let budget = Budget::new(self.limits).interruptible(&interrupter);
        running.insert(serial, (name.into(), interrupter));
        Some(Job { budget, jobs: self, serial })
    }

    /// Interrupts the jobs called `name`, and tells whether there were any.
    pub fn cancel(&self, name: &str) -> bool {
        self.running().values().filter(|job| job.0 == name).inspect(|job| job.1.interrupt()).count() > 0
    }

    pub fn is_running(&self, name: &str) -> bool {
        self.running().values().any(|job| job.0 == name)
    }

    fn running(&self) -> MutexGuard<'_, BTreeMap<usize, (String, Interrupter)>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        self.jobs.running().remove(&self.serial);
    }
}
