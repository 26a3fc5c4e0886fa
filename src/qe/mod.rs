//! Elimination under Boolean structure, and simplification.
//!
//! [`blocks`] takes the quantifiers from the inside out and pushes each as far in as it goes. It uses
//! [`definitions`] and [`direct`] substitution where they are cheap, and otherwise [`enumerate`]s the
//! [`implicant`]s of models and projects each. [`simplify`] then shrinks the result, by [`contextual`]
//! redundancy and by a two-level [`cover`] that is then [`factor`]ed.

mod blocks;
mod classic;
mod components;
mod contextual;
mod cover;
mod cubes;
mod decide;
mod definitions;
mod direct;
mod enumerate;
mod factor;
mod implicant;
mod lift;
mod oracle;
mod progression;
mod regroup;
mod simplify;
#[cfg(any(test, feature = "cli"))]
pub mod textbook;

pub use blocks::{eliminate, eliminate_roughly, open_block, stuck_term};
pub use classic::classic;
pub use cubes::classic_cubes;
pub use decide::{Decision, decide};
pub use enumerate::Projector;
pub use simplify::simplify;

/// A conjunction of literals, and perhaps of subformulas that are treated as such.
type Cube = Vec<crate::term::Formula>;
