//! Elimination under Boolean structure, and simplification.
//!
//! | modules | job |
//! | --- | --- |
//! | `quantifiers`, `block` | take blocks of variables innermost first, push each inward, and choose a method |
//! | `definitions`, `direct` | eliminate by substitution, which keeps the structure |
//! | `implicant`, `enumerate` | eliminate by projecting one implicant after another |
//! | `simplify` | shrink a result, by `contextual`, `cover`, `progression`, `factor` and `regroup` |
//! | `classic`, `cubes` | the classic forms of a result |
//! | `decide` | satisfiability with quantifiers |
//! | `textbook` | Cooper's procedure on a whole formula |

mod block;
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
mod quantifiers;
mod regroup;
mod simplify;
#[cfg(any(test, feature = "cli"))]
pub mod textbook;

pub use block::stuck_term;
pub use classic::classic;
pub use cubes::classic_cubes;
pub use decide::{Decision, decide};
pub use enumerate::Projector;
pub use quantifiers::{eliminate, eliminate_roughly, open_block};
pub use simplify::simplify;

/// A conjunction of literals, and perhaps of subformulas that are treated as such.
type Cube = Vec<crate::term::Formula>;
