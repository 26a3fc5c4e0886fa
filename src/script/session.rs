//! What lasts from one command to the next.
//!
//! The store, the names and the solver go back in step. What a check reads or derives lies on top of all else, in a
//! scope of its own that a run of checks shares, so that the solver keeps what it has made of their common atoms.
//! That scope is closed when it has grown large, and before anything lasting is added.

pub(super) mod collect;

use super::Options;
use super::answer::Answer;
use super::handles::{Handle, Handles};
use super::quantified;
use crate::budget::Budget;
use crate::error::{Position, Result};
use crate::smt::Solver;
use crate::syntax::smtlib::{AbstractValue, Dialect, Elaborator, Environment, EnvironmentMark, Expr};
use crate::term::{Formula, Mark, Store, Symbol};
use collect::Growth;

/// The most checks that share a scope, and the most formulas and terms that they may leave in it.
const CHECKS_PER_SCOPE: usize = 256;
const ENTRIES_PER_SCOPE: usize = 512;

#[derive(Default)]
pub struct Session {
    pub options: Options,
    pub(super) store: Store,
    pub(super) environment: Environment,
    /// It has the assertions that are not in `aside`.
    pub(super) solver: Solver,
    /// What the solver has been given.
    pub(super) loaded: Vec<Formula>,
    assertions: Vec<Formula>,
    /// The text of the assertions, each followed by a space.
    pub(super) written: String,
    /// The assertions that each check assumes instead: those with a name, for cores, or with a quantifier.
    pub(super) aside: Vec<Aside>,
    scopes: Vec<Scope>,
    checks: Option<Checks>,
    pub(super) answer: Answer,
    /// The abstract values whose axioms the last check assumed.
    pub(super) assumed_values: Vec<AbstractValue>,
    /// The first command that a script went on without. Until its level is popped, a model proves nothing.
    pub(super) dropped: Option<Dropped>,
    /// Under `:global-declarations`, what no `pop` may remove.
    globals: Option<Globals>,
    pub(super) handles: Handles,
    growth: Growth,
    /// Whether a job is running whose result must survive its rollbacks.
    keeps_terms: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Dropped {
    pub start: Position,
    depth: usize,
}

#[derive(Clone, Copy)]
struct Globals {
    /// The state after the last declaration or definition.
    marks: Marks,
    /// How many of the open scopes began before it.
    scopes: usize,
}

pub(super) struct Aside {
    pub formula: Formula,
    pub name: Option<Symbol>,
}

#[derive(Clone, Copy)]
pub(super) struct Marks {
    store: Mark,
    environment: EnvironmentMark,
}

/// The state before a `(push levels)`.
struct Scope {
    marks: Marks,
    assertions: usize,
    written: usize,
    loaded: usize,
    aside: usize,
    last_handle: Handle,
    /// The levels that are open, its own and those around it.
    depth: usize,
}

/// The scope of a run of checks.
struct Checks {
    marks: Marks,
    entries: usize,
    count: usize,
}

impl Session {
    /// What stands in `written` for an assertion that came without text. It is no formula.
    pub(super) const UNWRITTEN: &str = ":term";

    pub(super) fn elaborator<'a>(&'a mut self, dialect: Dialect, budget: &'a Budget) -> Elaborator<'a> {
        Elaborator::new(&mut self.store, &mut self.environment, dialect, budget)
    }

    /// The formulas that are asserted.
    pub fn assertions(&self) -> &[Formula] {
        &self.assertions
    }

    /// Runs `job`, which makes names and terms that last. They are forgotten if it fails.
    pub(super) fn atomically<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.end_checks();
        let marks = self.marks();
        job(self).inspect_err(|_| self.rollback(marks))
    }

    /// Runs `job`, and then forgets the names and terms that it made, so that memory stays flat.
    pub(super) fn transiently<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.forget_undeclared();
        self.after_check(job)
    }

    /// Like `transiently`, but `job` also sees the symbols that the last check used without declaring them.
    pub(super) fn after_check<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let marks = self.marks();
        let result = job(self);
        self.rollback(marks);
        result
    }

    /// Runs `job`, and leaves all the terms that it makes in the store.
    pub(super) fn keeping_terms<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        self.keeps_terms = true;
        let result = job(self);
        self.keeps_terms = false;
        result
    }

    /// Runs `job` on a solver that has all the assertions, and then forgets what it made and asserted.
    pub(super) fn with_solver<T>(
        &mut self,
        budget: &Budget,
        job: impl FnOnce(&mut Store, &mut Environment, &mut Solver) -> Result<T>,
    ) -> Result<T> {
        self.keep_model();
        self.transiently(|Self { store, environment, solver, aside, .. }| {
            let depth = solver.depth();
            solver.push();
            let asserted = aside
                .iter()
                .try_for_each(|a| quantified::eliminate(store, a.formula, budget).map(|f| solver.assert(f)));
            let result = asserted.and_then(|()| job(store, environment, solver));
            (depth..solver.depth()).for_each(|_| solver.pop());
            result
        })
    }

    /// Prepares for a check that makes terms of its own.
    pub(super) fn begin_check(&mut self) {
        let entries = self.entries();
        let is_full =
            |checks: &Checks| checks.count >= CHECKS_PER_SCOPE || entries > checks.entries + ENTRIES_PER_SCOPE;
        if self.checks.as_ref().is_some_and(is_full) {
            self.end_checks();
        }
        self.forget_undeclared();
        match &mut self.checks {
            Some(checks) => checks.count += 1,
            None => {
                self.solver.push();
                self.checks = Some(Checks { marks: self.marks(), entries: self.entries(), count: 1 });
            }
        }
    }

    /// Closes the scope of the checks, if it is open. The answer to the last one stays.
    pub(super) fn end_checks(&mut self) {
        if let Some(checks) = self.checks.take() {
            self.keep_model();
            self.solver.pop();
            self.rollback(checks.marks);
            // The name of a function that was never declared is free for another.
            if let Answer::Sat(Some(model)) = &mut self.answer {
                model.functions.retain(|&name, _| self.environment.get(name).is_some());
                model.retain_sorts(&self.store);
            }
        }
    }

    /// Forgets the symbols that the last check used without declaring them.
    pub(super) fn forget_undeclared(&mut self) {
        if let Some(checks) = &self.checks {
            self.environment.rollback(checks.marks.environment);
        }
    }

    /// Declares those symbols for good if `expr` has one of them, which then keeps its value. If not, forgets them.
    pub(super) fn adopt_or_forget_undeclared(&mut self, expr: Expr<'_>) {
        let Some(mark) = self.checks.as_ref().map(|checks| checks.marks.environment) else { return };
        let is_undeclared = |symbol| self.environment.is_bound_since(symbol, mark);
        if expr.names().filter_map(|name| self.store.find_symbol(name)).any(is_undeclared) {
            self.keep_names()
        } else {
            self.forget_undeclared()
        }
    }

    /// Makes all names so far last as declarations do, though the scope of the checks may be open.
    fn keep_names(&mut self) {
        let marks = self.marks();
        self.checks.iter_mut().for_each(|checks| checks.marks = marks);
        self.keep_if_global();
    }

    /// Adds an assertion that was read `atomically`.
    pub(super) fn assert(&mut self, formula: Formula, written: &str, name: Option<Symbol>) {
        self.answer = Answer::None;
        self.written.extend([written, " "]);
        self.assertions.push(formula);
        if name.is_some() {
            self.aside.push(Aside { formula, name });
        } else if self.store.has_quantifier(formula) {
            let parts = self.store.conjuncts(formula).into_iter();
            for formula in parts {
                if self.store.has_quantifier(formula) {
                    self.aside.push(Aside { formula, name })
                } else {
                    self.load(formula)
                }
            }
        } else {
            self.load(formula);
        }
    }

    /// The number of levels that are pushed.
    pub fn depth(&self) -> usize {
        self.scopes.last().map_or(0, |scope| scope.depth)
    }

    /// Notes that the script goes on without the command at `start`, which may have been an assertion or a declaration.
    pub(super) fn note_dropped_command(&mut self, start: Position) {
        self.dropped = self.dropped.or(Some(Dropped { start, depth: self.depth() }));
    }

    /// Switches `:global-declarations`, while no level is pushed.
    pub(super) fn set_global_declarations(&mut self, is_on: bool) {
        self.end_checks();
        (self.options.global_declarations, self.globals) = (is_on, None);
        self.keep_if_global();
    }

    /// Under `:global-declarations`, makes all names so far outlive their levels.
    pub(super) fn keep_if_global(&mut self) {
        if self.options.global_declarations {
            self.globals = Some(Globals { marks: self.marks(), scopes: self.scopes.len() });
        }
    }

    /// Removes everything. The options that a host can set stay, and so does `:print-success`.
    pub(super) fn reset(&mut self) {
        let options =
            Options { global_declarations: false, inert: Default::default(), logic_advice: None, ..self.options };
        *self = Self { options, ..Self::default() };
    }

    /// Removes all levels and assertions, and the names that are not global.
    pub(super) fn reset_assertions(&mut self) {
        let old = std::mem::take(self);
        self.options = old.options;
        if let Some(Globals { marks, .. }) = old.globals {
            (self.store, self.environment, self.handles) = (old.store, old.environment, old.handles);
            self.rollback(marks);
            self.keep_if_global();
        }
    }

    /// Pushes or pops levels until there are `depth`.
    pub(super) fn set_depth(&mut self, depth: usize) {
        self.answer = Answer::None;
        self.dropped = self.dropped.filter(|dropped| dropped.depth <= depth);
        self.end_checks();
        while let Some(scope) = self.scopes.pop_if(|scope| scope.depth > depth) {
            self.solver.pop();
            self.assertions.truncate(scope.assertions);
            self.loaded.truncate(scope.loaded);
            self.aside.truncate(scope.aside);
            self.written.truncate(scope.written);
            let marks = match &mut self.globals {
                Some(globals) if globals.scopes > self.scopes.len() => {
                    globals.scopes = self.scopes.len();
                    globals.marks
                }
                _ => scope.marks,
            };
            if self.handles.pinned.is_some()
                && let Some(withdrawn) = self.environment.withdrawn_by(&self.store, marks.environment)
            {
                self.handles.withdraw(&self.store, withdrawn, scope.last_handle, marks.store);
            }
            self.rollback(marks);
        }
        if self.depth() < depth {
            self.solver.push();
            let (assertions, written, aside) = (self.assertions.len(), self.written.len(), self.aside.len());
            self.scopes.push(Scope {
                marks: self.marks(),
                assertions,
                written,
                loaded: self.loaded.len(),
                aside,
                last_handle: self.handles.table.last(),
                depth,
            });
        }
    }

    /// Frees what only earlier calls needed: empty room in the tables, and all that the solver has derived.
    pub fn shrink(&mut self) {
        self.end_checks();
        self.keep_model();
        if self.handles.pinned.is_some() {
            let tracer = self.trace();
            self.collect(tracer);
        }
        self.restart_solver();
        self.store.shrink();
        self.environment.shrink();
        self.scopes.shrink_to_fit();
        self.assertions.shrink_to_fit();
        self.written.shrink_to_fit();
        self.loaded.shrink_to_fit();
        self.aside.shrink_to_fit();
    }

    /// Makes the solver forget all but its assertions and its levels. The scope of the checks is closed.
    fn restart_solver(&mut self) {
        self.solver.clear();
        let mut start = 0;
        for scope in &self.scopes {
            self.loaded[start..scope.loaded].iter().for_each(|&formula| self.solver.assert(formula));
            self.solver.push();
            start = scope.loaded;
        }
        self.loaded[start..].iter().for_each(|&formula| self.solver.assert(formula));
    }

    fn load(&mut self, formula: Formula) {
        self.loaded.push(formula);
        self.solver.assert(formula);
    }

    fn entries(&self) -> usize {
        self.store.node_count() + self.store.term_count()
    }

    pub(super) fn marks(&self) -> Marks {
        Marks { store: self.store.mark(), environment: self.environment.mark() }
    }

    /// Forgets the names made since `marks`, and the terms too, as far as no handle may need them.
    pub(super) fn rollback(&mut self, marks: Marks) {
        if !self.keeps_terms {
            self.store.rollback(self.handles.pinned.map_or(marks.store, |pinned| pinned.max(marks.store)));
        }
        self.environment.rollback(marks.environment);
    }
}
