//! Collecting the terms that handles have kept from being rolled back, and that nothing needs any more.
//!
//! A collection renumbers the store, so the solver starts afresh. It comes once the store has grown by as much as the
//! last one cost, which keeps the cost for each term constant.

use super::{Marks, Session};
use crate::script::answer::{Answer, Blamed};
use crate::term::{Ids, Tracer};

/// The growth, in entries, that never causes a collection. It is a few MiB, and tens of thousands of checks.
const TOLERATED_GROWTH: usize = 1 << 16;
/// Under a low memory limit, each tolerated entry must have so many bytes of it, of which it takes at most a fifth.
const LIMIT_PER_ENTRY: usize = 1024;
/// So many allocated bytes count as another entry, for a conjunction or a number may have any length.
const BYTES_PER_ENTRY: usize = 256;
/// A collection that is due takes place only if one entry in so many is garbage.
const LEAST_SHARE_OF_GARBAGE: usize = 8;
/// Following so many references costs as much as moving an entry.
const VISITS_PER_ENTRY: usize = 8;

/// What tells when the next collection is due. All is measured in entries of the store.
#[derive(Default)]
pub(super) struct Growth {
    /// What the last collection left, and what it cost.
    survivors: usize,
    cost: usize,
    /// The memory that making handles has taken since.
    bulk: usize,
}

impl Session {
    /// Keeps the terms and the names made since `marks` for a handle. They have taken `bytes`.
    pub(in crate::script) fn keep_since(&mut self, marks: Marks, bytes: usize) {
        let now = self.marks();
        self.handles.pinned = Some(now.store);
        if now.store != marks.store {
            self.growth.bulk += bytes / BYTES_PER_ENTRY;
        }
        if now.environment != marks.environment {
            self.keep_names();
        }
    }

    /// Collects if the store has grown enough, or if most of a great many handles have gone.
    #[inline]
    pub(in crate::script) fn collect_if_due(&mut self) {
        let (Growth { survivors, cost, bulk }, table) = (&self.growth, &self.handles.table);
        let tolerated = TOLERATED_GROWTH.min(self.options.limits.memory / LIMIT_PER_ENTRY);
        let has_grown = self.entries() + bulk > survivors + cost + tolerated;
        let has_emptied = table.peak() > tolerated.max(self.entries() / 8).max(8 * table.len());
        if (has_grown || has_emptied) && self.handles.pinned.is_some() {
            self.collect_if_worthwhile(has_emptied);
        }
    }

    /// Collects unless that would free little: then the solver keeps what it has learned.
    #[cold]
    fn collect_if_worthwhile(&mut self, has_emptied: bool) {
        self.end_checks();
        let tracer = self.trace();
        let is_bulky = self.growth.bulk > self.entries();
        if !has_emptied && !is_bulky && tracer.garbage() < self.entries() / LEAST_SHARE_OF_GARBAGE {
            return self.measure_growth_from_here(tracer.visits);
        }
        self.keep_model();
        self.collect(tracer);
        self.restart_solver();
        if has_emptied {
            self.store.shrink();
        }
    }

    /// Begins a collection. The scope of the checks is closed.
    pub(super) fn trace(&mut self) -> Tracer {
        // Those that only the last check mentioned are gone with its scope.
        let (terms, nodes) = (self.store.term_count(), self.store.node_count());
        self.assumed_values.retain(|value| value.constant.index() < terms && value.axiom.index() < nodes);
        let mut tracer = self.store.tracer(None);
        self.visit_ids(&mut tracer);
        self.handles.table.after(0).for_each(|(_, value)| _ = tracer.value(value));
        self.store.trace_parts(&mut tracer);
        tracer
    }

    /// Compacts the store. The model is out of the solver, which must be restarted afterwards.
    pub(super) fn collect(&mut self, tracer: Tracer) {
        let visits = tracer.visits;
        let mut ids = self.store.compact(tracer);
        self.visit_ids(&mut ids);
        self.handles.renumber(&mut ids);
        if let Answer::Sat(Some(model)) = &mut self.answer {
            model.renumber(&ids);
        }
        let scopes = self.scopes.iter_mut().map(|scope| &mut scope.marks);
        scopes
            .chain(self.globals.as_mut().map(|globals| &mut globals.marks))
            .for_each(|marks| marks.store = ids.mark(marks.store));
        self.measure_growth_from_here(visits);
    }

    fn measure_growth_from_here(&mut self, visits: usize) {
        let cost = self.entries() + self.handles.table.len() + visits / VISITS_PER_ENTRY;
        self.growth = Growth { survivors: self.entries(), cost, bulk: 0 };
    }

    /// Passes over the ids that the session needs. Every field is named, so that a new one cannot be overlooked.
    fn visit_ids(&mut self, ids: &mut impl Ids) {
        let Self {
            environment,
            loaded,
            assertions,
            aside,
            answer,
            assumed_values,
            // These have ids, and `collect` sees to them.
            store: _,
            solver: _,
            handles: _,
            scopes: _,
            checks: _,
            globals: _,
            // These have none.
            options: _,
            written: _,
            dropped: _,
            growth: _,
            keeps_terms: _,
        } = self;
        environment.visit_ids(ids);
        assumed_values.iter_mut().for_each(|value| value.visit_ids(ids));
        let blamed = match answer {
            Answer::Unsat { assumptions: Blamed::Built(formulas), .. } => &mut formulas[..],
            _ => &mut [],
        };
        let aside = aside.iter_mut().map(|aside| &mut aside.formula);
        loaded
            .iter_mut()
            .chain(assertions)
            .chain(aside)
            .chain(blamed)
            .for_each(|formula| *formula = ids.formula(*formula));
    }
}
