//! The thresholds of the Boolean search, each with the reason for its value. None of them affects an answer.

// Decisions

/// What a conflict leaves of the activity of earlier ones. A little below MiniSat's 0.95, since most checks are short.
pub const ACTIVITY_DECAY: f32 = 0.92;

// Guidance by earlier questions

/// Assertions with this many new variables are taken for one more step of an unrolling, and those move ahead at once: else
/// each check gives values to all the earlier steps, at few conflicts but ever more pivots. A lemma mostly brings fewer,
/// and assumptions do not count: proofs that ask about lemmas and cubes take several times as long if theirs move ahead.
pub const FEWEST_VARIABLES_OF_STEP: usize = 24;
/// The conflicts after which any new variables move ahead and the last assignment is replayed. The many easy checks of a
/// model checker stay below it: they do better with the order that they have, and the values that suit the theory.
pub const CONFLICTS_BEFORE_REPLAY: usize = 30;
/// The conflicts in a turn with replay, or without. A replay that helps is done within a few such turns, and one that
/// does not costs half of the search.
pub const CONFLICTS_PER_TURN: usize = 256;

// Learning

/// How many reasons deep minimization looks. It bounds a recursion, and deeper proofs of redundancy are rare.
pub const MINIMIZE_DEPTH: usize = 24;
/// The most literals in a conflict of the theory that is kept as a clause. Longer ones seldom propagate.
pub const LONGEST_LEMMA: usize = 8;

// Restarts, as in Glucose (Audemard and Simon 2012)

/// The fewest conflicts between two restarts: enough for the recent glue to be that of the present run.
pub const SHORTEST_RUN: usize = 50;
/// The most. The caller regains control at each restart, and adds its lemmas then.
pub const LONGEST_RUN: usize = 1000;
/// The conflicts over which the recent glue is averaged: less than a run.
pub const RECENT_WINDOW: f32 = 32.0;
/// The conflicts over which the usual glue is averaged: several of the longest runs.
pub const USUAL_WINDOW: f32 = 4096.0;
/// A restart is due when the recent glue exceeds the usual by this factor, which keeps noise from causing one.
pub const RESTART_MARGIN: f32 = 1.1;

// Forgetting

/// The learned clauses that are kept at first. Glucose's value.
pub const FIRST_CAPACITY: usize = 2000;
/// How many more are kept after each clearing, so that every search ends. Glucose's value.
pub const CAPACITY_STEP: usize = 300;
/// Beyond this glue, clauses are equally poor, and only their last use ranks them.
pub const WORST_GLUE: u32 = 8;
/// The words that explanations may always take, so that a small arena is not compacted over and over.
pub const TOLERATED_EXPLANATION_WORDS: usize = 1 << 16;

// Effort, in steps of the budget, which are about a microsecond

/// What it costs to learn from a conflict.
pub const STEPS_PER_CONFLICT: usize = 8;
/// The literals that are propagated in a step.
pub const PROPAGATIONS_PER_STEP: usize = 8;
