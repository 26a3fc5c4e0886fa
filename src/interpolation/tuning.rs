//! The thresholds of interpolation. Effort is in the budget's steps, of which a millisecond has a few thousand.

/// If the second side has only shared symbols, its negation is an interpolant. Up to this size that is the first
/// candidate, which saves refuting the two sides again. A larger one takes longer to prune than a list to learn.
pub const LARGEST_READY_MADE: usize = 200;

/// The effort for pruning a candidate: this many steps, and this share of what the first candidate took.
pub const PRUNING_STEPS: usize = 200_000;
pub const PRUNING_PERCENT: usize = 100;

/// The same for all attempts at a smaller candidate.
pub const RELEARNING_STEPS: usize = 10_000;
pub const RELEARNING_PERCENT: usize = 50;

/// The conflicts between two looks at the effort, in a check that may be given up.
pub const CONFLICTS_PER_LOOK: usize = 200;

/// After this many counterexamples to one rule, its predicates are taken to fit the models only by chance.
pub const MISSES_BEFORE_SEPARATING: usize = 4;

/// The models of each side for which a cube is worked out, before the best of those cubes is checked.
pub const SEEDS: usize = 2;

/// Once a sum has this many bounds, new ones are put halfway between the sides. Otherwise they may creep.
pub const BOUNDS_BEFORE_BISECTING: usize = 8;

/// A list of this many rules may be spelling out a subformula, such as a parity, so those become predicates too.
pub const RULES_BEFORE_SUBFORMULAS: usize = 32;

/// How often a variable that is stuck may be replaced by its value in a model, which need never end.
pub const MOST_FIXED_VALUES: usize = 64;

/// The models that a side keeps: as many as have this many values in all, within these limits.
pub const KEPT_VALUES: usize = 1 << 20;
pub const KEPT_MODELS: (usize, usize) = (128, 1024);
