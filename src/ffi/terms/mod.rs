//! Terms by handle.

// The header lists the functions in the order of these modules.
mod build;

mod jobs;

mod inspect;

mod call;
mod failures;

pub(super) use failures::Failures;

/// A term of one context, or, if it is negative, an error code.
///
/// - Equal terms have equal handles. Each call that returns a handle counts one reference to it, which
///   cooper_term_release() gives up. A host that releases none is still correct.
/// - A handle outlives a pop, unless that removes a symbol of its term. (reset) ends all handles. One that is stale,
///   released or from another context is COOPER_ERR_ARGUMENT, and is never taken for another term.
/// - An error code that is passed for a term makes the call fail with that code and the first error's message.
/// - An array of terms is returned with its length in `*count`, and a reference to each. Release those, and free()
///   the array. On failure it is NULL, and `*count` is 0.
pub type cooper_term = i64;
