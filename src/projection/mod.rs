//! Elimination from a conjunction of literals. Real variables go first, by [`reals`].
//!
//! For integers, cheap exact rules are tried in order, and cases are split only when none applies:
//!
//! 1. [`system`] normalizes, and merges parallel bounds.
//! 2. [`equalities`] solves equations, congruences among them.
//! 3. [`shadow`] is Fourier-Motzkin where that is exact, with floor terms where they make it so.
//! 4. [`prune`] drops what the rational relaxation shows to be idle.
//! 5. [`split`] finds the fewest cases, along the [`direction`] that needs the fewest.
//! 6. [`tidy`] removes implied literals from each resulting cube.
//!
//! Given a model, the same rules follow only the case that holds in it, and yield one cube.
//! Given a [`trail`], each notes the value that it leaves to its unknown, which for a shadow is a [`choice`].
//! [`textbook`] is Cooper's own procedure, the reference for all this.

mod choice;
mod congruences;
mod decision;
mod direction;
mod equalities;
mod facts;
mod interval;
mod occurrences;
mod project;
mod prune;
mod range;
mod ranges;
mod reals;
mod relaxation;
mod shadow;
mod split;
mod system;
pub mod textbook;
mod tidy;
mod trail;

pub use choice::{last_integer, value_above, value_before, value_within};
pub use facts::Facts;
pub use interval::{Constraint, Interval};
pub use project::{Projection, project, project_in_model, project_on_trail};
pub use range::{Range, Row};
pub use reals::{meets_reals, needs_model_for_trail};
pub use relaxation::extent;
pub use tidy::tidy;
pub use trail::{Binding, Case, Trail};
