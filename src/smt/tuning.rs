//! The thresholds of the solver, each with the reason for its value. None of them affects an answer.
//!
//! A *step* is a unit of [`Budget::effort`](crate::budget::Budget::effort), roughly a microsecond.

// The search

/// The conflicts after which a check looks for symmetry. That reads all assertions, which easy checks need not pay
/// for.
pub const EASY_CONFLICTS: usize = 30;
/// The conflicts that pay for the clauses of one congruence, so that those never outnumber the learned ones.
pub const CONFLICTS_PER_EXPANSION: usize = 4;
/// The uses in explanations after which a congruence becomes clauses. Z3's value.
pub const HOT_CONGRUENCE_USES: u32 = 10;
/// The conflicts after which an equality gets an atom for each of its bounds. One use may be chance, and waiting for
/// more only leaves more weak clauses behind.
pub const HOT_EQUALITY_USES: u8 = 2;
/// The most chains of equalities in one explanation whose congruences are counted. It keeps counting cheaper than
/// explaining.
pub const COUNTED_CHAINS: usize = 8;
/// How many unneeded Boolean variables a scratch layer may always hold. Collecting fewer would lose more learned
/// clauses than it saves time.
pub const TOLERATED_GARBAGE: usize = 512;

// Probing

/// With fewer Boolean variables there are so few paths that the search is quicker than probing.
pub const FEWEST_PROBED_VARIABLES: usize = 32;
/// Assertions that bring so many unknowns and sums at once are probed quickly before any search, because even the
/// first conflicts of a long unrolling fill the tableau. One step of a transition relation has fewer.
pub const EAGERLY_PROBED_NUMBERS: usize = 150;
/// The steps of search, for each Boolean variable, after which other assertions are probed quickly. An easy check
/// assigns each variable about once.
pub const EASY_STEPS_PER_VARIABLE: usize = 1;
/// The same for what a scope adds to assertions that have been probed. What that finds goes with the scope, so the
/// search may first spend about as much as probing would.
pub const SCOPED_STEPS_PER_VARIABLE: usize = 8;
/// The steps that it may take besides: a few dozen conflicts.
pub const EASY_BASE_STEPS: usize = 200;
/// The steps of search, for each Boolean variable and over all checks, after which the assertions are probed
/// thoroughly. It is about what that costs, so a problem that gains nothing takes at most twice as long.
pub const HARD_STEPS_PER_VARIABLE: usize = 25;
/// The further conflicts after which a check is probed quickly under its assumptions. That takes time in proportion to
/// the whole problem and blurs the core, so the many easy checks of a model checker must stay below it.
pub const CONFLICTS_BEFORE_PROBING: usize = 100;
/// The further steps, for each Boolean variable, after which that is done thoroughly. A second probing seldom helps,
/// so it waits for several times its cost.
pub const STUCK_STEPS_PER_VARIABLE: usize = 150;
/// The steps that quick probing may take for each Boolean variable. The unrollings of counters take half as many.
pub const QUICK_STEPS_PER_VARIABLE: usize = 8;
/// The steps that it may take for each case of a split that it visits, beyond one for each variable, so that it
/// gives up early on large cases.
pub const QUICK_STEPS_PER_CASE: usize = 12;
/// The steps that thorough probing may take for each new Boolean variable: enough for a few visits to each split of an
/// unrolling, and linear in the input where nothing is to be found.
pub const PROBING_STEPS_PER_VARIABLE: usize = 30;
/// The steps that it may take besides, so that one new bound can travel along older sums.
pub const PROBING_BASE_STEPS: usize = 200;
/// The most cases of a split. Covers the commands of a transition relation; more cases seldom share a bound.
pub const LARGEST_SPLIT: usize = 64;
/// The most cases that nested gates add to one split. It stops their product from growing exponentially.
pub const MOST_NESTED_CASES: usize = 16;
/// The most literals that are read of what one case implies. The first are its own; later ones belong to other steps.
pub const LARGEST_PROBED_CASE: usize = 64;
/// The most unknowns in a sum whose hull is sought. An assignment has a target and a few operands.
pub const LONGEST_HULL_SUM: usize = 8;
/// The most sums whose hull is sought for one split. Each is evaluated in each case.
pub const MOST_HULL_SUMS: usize = 64;
/// The most relations that are carried from one state to the next. Each becomes a row at every step.
pub const MOST_CARRIED_SUMS: usize = 6;
/// The most independent sums whose pairs are bounded. The pairs are quadratically many, and each becomes a row.
pub const MOST_PAIRED_SUMS: usize = 3;
/// How often a run probes one split: once for itself, and again for the bounds that come from either direction.
pub const VISITS_PER_SPLIT: u8 = 3;
/// How often a run propagates through one sum. Around a cycle, bounds can creep by 1 for ever.
pub const VISITS_PER_SUM: u8 = 8;
/// The most machine words, beyond the first, in a number of a range. Repeated doubling makes longer ones, of no use.
pub const MOST_RANGE_WORDS: usize = 4;

// Encoding

/// How many parts of shared conjunctions one conjunction may copy. A few save a gate; no limit would be exponential.
pub const MOST_SPLICED_COPIES: usize = 8;
/// The most unknowns in a definition that is substituted. Longer ones would fill the sums that use the variable.
pub const LONGEST_DEFINITION: usize = 3;
/// The most values of a term that has a literal for each: enough for a program counter.
pub const LARGEST_CHOICE: usize = 1024;
/// The most values of one that is shifted or scaled within another. A counter soon has more, and is better as a sum.
pub const LARGEST_COUNTER: usize = 16;
/// The most tests on the way to a branch whose outcome is put into it. Each nested branch copies them.
pub const MOST_BINDINGS: usize = 4;
/// The most parts of one disjunct that are searched for equalities. That search is quadratic.
pub const LARGEST_CASE: usize = 32;

// Symmetry

/// The most constants in a domain. A set of them is a bit mask.
pub const LARGEST_DOMAIN: usize = 32;
/// The most domains that are tried. Each costs passes over all assertions.
pub const MOST_DOMAINS: usize = 3;
/// How many times larger flattening may make the formulas, which without sharing can grow exponentially.
pub const FLATTENING_GROWTH: usize = 16;

// Moving values apart

/// How often moving values may fail to halve the faults before the search is asked. More tries seldom succeed.
pub const FAILED_SPREADS: usize = 3;
/// The moves that may go by without a new record, for each sum that is zero at the start. It keeps a failure linear.
pub const STALE_MOVES_PER_ZERO: usize = 2;
/// Beyond this many sums, an unknown that has room for as many steps moves far, since the near places are contested.
pub const CROWD: usize = 32;

// Arrays and datatypes

/// The most constructors whose cases a term gets as it is encoded. With more, most cases would never be used.
pub const MOST_EAGER_CASES: usize = 16;
/// The most constructors that are said to differ in pairs, which propagates best. More are told apart by their bits.
pub const MOST_PAIRED_CONSTRUCTORS: usize = 128;
/// The most writes at other indexes that a read looks past as it is encoded. It keeps that linear in the reads.
pub const MOST_SKIPPED_WRITES: usize = 4096;
/// The most writes that a read gets lemmas for as it is encoded. Below those, it waits for a model to fail.
pub const MOST_EAGER_WRITES: usize = 16;

// Integers

/// The branches that are tried before the first system. They are far cheaper, and often enough.
pub const FIRST_BRANCHES: usize = 2;
/// The steps that the first system of a check may take: enough for a small one. It doubles at each setback.
pub const FIRST_ALLOWANCE: usize = 500;
/// How often the allowance may run out before branching stops. By then it is several seconds.
pub const SETBACKS: u32 = 14;
/// The steps on systems that count as one branching, for a caller who limits those.
pub const STEPS_PER_BRANCHING: usize = 16;
/// The allowances that a system with reals may spend on one integer solution after another: a few rounds that each
/// take all of theirs, or many easy ones.
pub const MIXED_ALLOWANCES: usize = 8;
/// The most faces that pairing the bounds of one real may add. It keeps their number linear.
pub const MOST_ADDED_FACES: usize = 8;
/// The most cuts at the root. Each is derived from those before it, and has longer coefficients.
pub const MOST_CUTS: usize = 4;
/// The largest coefficient of a cut. Products of a few such still fit a machine word.
pub const LARGEST_CUT_COEFFICIENT: i64 = 1 << 10;
/// The most variables for which a lattice reduction is worth its cost, which is at least cubic.
pub const LARGEST_DIMENSION: usize = 80;
/// Two columns are exchanged if that shrinks the first, squared, below this share: Lovasz's parameter. Nearer to 1
/// gives a better basis, more slowly.
pub const EXCHANGE_BELOW: f64 = 0.9;
/// A constraint with one bound counts as so many times wider than the widest with two, so that those come first.
pub const OPEN_WIDTH: f64 = 4.0;
/// The original variables count as so many times wider than that. They only keep the columns independent.
pub const VARIABLE_WIDTH: f64 = 1024.0;
