//! The thresholds of the simplex, each with the reason for its value. None of them affects an answer.

/// Bland's rule takes over after so many pivots for each variable, plus [`BLAND_BASE`]. A check that makes progress
/// moves each variable about once, and Bland's rule is slow, so it waits until cycling is likely.
pub const BLAND_PIVOTS_PER_VARIABLE: usize = 2;
/// Keeps Bland's rule out of small problems, where a few detours are normal.
pub const BLAND_BASE: usize = 50;

/// The work that the row of a sum without bounds may cause before it leaves the tableau, in updates of its value.
/// That is about what it costs to put the row back.
pub const IDLE_WORK: u8 = 16;
/// What a substitution in a row costs in those units.
pub const PIVOT_WORK: u8 = 6;
/// The entries that a pivot rewrites in a step of the budget, which is about a microsecond.
pub const ENTRIES_PER_STEP: usize = 32;

/// The tableau is *filled* when it has so many times more entries than the problem has variables and summands.
/// Ordinary problems stay below that, and a chain passes it after a small part of its pivots.
pub const FILL_FACTOR: usize = 4;
/// A tableau of up to so many entries is never filled: it fits the cache, and its pivots are cheap.
pub const FILL_BASE: usize = 2000;
/// The entries that pivots must rewrite, for each variable and summand, to pay for one search of shortest paths.
pub const WORK_PER_GRAPH_SEARCH: usize = 8;
/// The tableau is *overfilled* at so many times the size of the problem. It is above [`FILL_FACTOR`], since the graph
/// is the cheaper remedy.
pub const OVERFILL_FACTOR: usize = 8;
/// A tableau of up to so many entries, about a megabyte, is never overfilled: it is cheaper to keep than to rebuild.
pub const OVERFILL_BASE: usize = 20_000;

/// The most broken rows among which the steepest is sought. Reading them all then costs about as much as the pivot;
/// with more, the oldest goes first.
pub const MOST_PRICED_ROWS: usize = 128;
/// What delta counts for in that choice: less than the gaps between the constants of most problems.
pub const PRICED_DELTA: f64 = 1e-6;
