//! Elimination under Boolean structure, and simplification.
//!
//! | modules | job |
//! | --- | --- |
//! | `quantifiers`, `block` | take blocks of variables innermost first, push each inward, and choose a method |
//! | `definitions`, `direct` | eliminate by substitution, which keeps the structure |
//! | `commands`, `paths` | read the steps of a program: merge its commands, or follow each path |
//! | `cells`, `chain`, `unroll`, `finite` | eliminate from unions of cells: along an unrolling, and over finite ranges |
//! | `implicant`, `enumerate` | eliminate by projecting one implicant after another |
//! | `decompose` | take a formula apart where those are too many |
//! | `structures`, `unstick` | eliminate arrays, datatypes and variables under applications |
//! | `reduce`, `uniform` | what to do with a stuck variable: keep it bound, or find a cover |
//! | `finish`, `shape` | choose how to simplify a result: as cells, by `points`, or by `simplify` |
//! | `simplify` | shrink a result, by `propagate`, `contextual`, `cover`, `progression`, `factor` and `regroup` |
//! | `classic`, `cubes` | the classic forms of a result |
//! | `decide`, `instantiate` | satisfiability with quantifiers |
//! | `witness` | a term for each eliminated variable |
//! | `textbook` | Cooper's procedure on a whole formula |

mod block;
mod cells;
mod chain;
mod classic;
mod commands;
mod components;
mod contextual;
mod cover;
mod cubes;
mod decide;
mod decompose;
mod definitions;
mod direct;
mod enumerate;
mod factor;
mod finish;
mod finite;
mod implicant;
mod instantiate;
mod lift;
mod oracle;
mod paths;
mod points;
mod progression;
mod propagate;
mod quantifiers;
mod reduce;
mod regroup;
mod shape;
mod simplify;
mod structures;
#[cfg(any(test, feature = "cli"))]
pub mod textbook;
mod uniform;
mod unroll;
mod unstick;
mod witness;

pub use classic::classic;
pub use cubes::{classic_cubes, cubes};
pub use decide::{Decision, decide};
pub use definitions::{Equations, substitute_definitions};
pub use enumerate::Projector;
pub use factor::factor;
pub use implicant::Implicants;
pub use oracle::Effort;
pub use quantifiers::{eliminate, eliminate_roughly, open_block};
pub use reduce::reduce;
pub use simplify::simplify;
pub use structures::stuck_term;
pub use uniform::cover;
#[cfg(feature = "cli")]
pub use witness::{Obligation, obligations};
pub use witness::{closed, no_witness, witness};

/// A conjunction of literals, and perhaps of subformulas that are treated as such.
type Cube = Vec<crate::term::Formula>;
