//! What a conjunction is made of.

use super::Node;

/// A claim about terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    /// `a = b`.
    Equal(Node, Node),
    /// `a != b`.
    Distinct(Node, Node),
    /// A predicate holds. This has no consequence unless the same symbol fails somewhere, so it also serves for a
    /// bare term, whose symbol may yet turn out to be a predicate.
    Holds(Node),
    /// A predicate does not hold.
    Fails(Node),
}

impl Literal {
    /// The opposite claim.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal(a, b) => Self::Distinct(a, b),
            Self::Distinct(a, b) => Self::Equal(a, b),
            Self::Holds(node) => Self::Fails(node),
            Self::Fails(node) => Self::Holds(node),
        }
    }
}
