//! What the store holds, and the ids that stand for it.

use std::cmp::Ordering;
use std::ops::Not;
use std::sync::Arc;

use super::{Linear, RealSum};
use crate::num::{Int, Rational};

macro_rules! id {
    ($(#[$doc:meta])* $Name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $Name(pub(super) u32);

        impl $Name {
            /// Its place in the store: ids count up from 0 in order of creation.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A name.
    Symbol
}
id! {
    /// A [`TermKind`] with its sort.
    Term
}
id! {
    /// The left side of an atom: monomials in order, with coprime coefficients, the first one positive.
    /// Parallel constraints therefore share their `Sum`.
    Sum
}

id! {
    /// The sort of the arrays from one sort to another.
    ArraySort
}
id! {
    /// What a datatype declaration names: a sort, or with parameters a sort constructor.
    Family
}
id! {
    /// The sort that a [`Family`] is, with sorts for its parameters.
    Datatype
}
id! {
    /// A constructor of a [`Datatype`].
    Constructor
}
id! {
    /// A field of a [`Constructor`].
    Selector
}

/// A [`Node`] or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub(super) fn of_node(index: u32) -> Self {
        Self(index << 1)
    }

    /// The place of its node in the store, which it shares with its negation.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its node, not negated.
    #[inline]
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    #[inline]
    pub fn negate_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 <= 1
    }
}

impl Not for Formula {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self.negate_if(true)
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Self {
        Self::TRUE.negate_if(!value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// An uninterpreted sort, known by its SMT-LIB text.
    Declared(Symbol),
    Array(ArraySort),
    Datatype(Datatype),
}

impl Sort {
    /// Whether its expressions are [`Value::Element`]s, and its equalities [`Node::Same`].
    #[inline]
    pub fn is_element(self) -> bool {
        !matches!(self, Self::Bool | Self::Int | Self::Real)
    }
}

/// What an application applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// An uninterpreted function or predicate.
    Declared(Symbol),
    /// It takes an array and an index.
    Select,
    /// It takes an array, an index and an element.
    Store,
    /// It takes the element that the array has everywhere.
    ConstantArray,
    /// It takes the fields, which a value of an enumeration has none of.
    Construct(Constructor),
    Field(Selector),
    /// Whether its argument is made by the constructor, which has fields and is not the only one.
    Test(Constructor),
}

/// An expression of any sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(Formula),
    Int(Linear),
    Real(RealSum),
    /// A term of a declared sort, an array sort or a datatype.
    Element(Term),
}

impl Value {
    #[inline]
    pub fn as_element(&self) -> Option<Term> {
        if let Self::Element(term) = self { Some(*term) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    /// A constant or a bound variable. Each is distinct, whatever its name; an engine's own have none.
    Variable(Option<Symbol>),
    /// An engine that does not know the function may take it for uninterpreted, but must not trust a model then.
    Apply(Function, Arc<[Value]>),
    /// The floor of a quotient. The divisor is above 1, and coprime to the coefficients taken together.
    Div(Arc<Linear>, Int),
    /// The floor of a sum of Real terms, which has no constant.
    Floor(Arc<Linear>),
    /// A choice between two values of one sort, which is not Bool. The condition is not negated.
    Ite(Formula, Arc<[Value; 2]>),
}

/// How a sum over the reals compares with a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
}

impl Relation {
    /// Whether it holds of two numbers that are in this `order`.
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
        }
    }
}

/// A formula that is not negated. Cloning one is cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    /// A variable or an application of sort Bool.
    Bool(Term),
    /// `sum <= bound`. In this atom and the next two, every term of the sum is an Int.
    AtMost(Sum, Int),
    /// `sum = value`
    Equals(Sum, Int),
    /// `sum mod modulus = residue`
    Congruent {
        sum: Sum,
        residue: Int,
        modulus: Int,
    },
    /// `sum < bound`, `sum <= bound` or `sum = bound`. The sum has a Real term, and may have Int terms too.
    Real(Sum, Relation, Rational),
    /// An equality of two elements, in order.
    Same(Term, Term),
    /// Two or more conjuncts, in order. Nested conjunctions are not flattened, so they stay shared.
    And(Arc<[Formula]>),
    /// Neither side is negated.
    Iff(Formula, Formula),
    /// Neither the condition nor the first branch is negated.
    Ite(Formula, Formula, Formula),
    Exists(Arc<[Term]>, Formula),
}

impl Node {
    pub fn is_atom(&self) -> bool {
        matches!(self, Self::Bool(_) | Self::Same(..)) || self.any_sum().is_some()
    }

    /// The left side of an atom over the integers.
    #[inline]
    pub fn sum(&self) -> Option<Sum> {
        match self {
            Self::AtMost(sum, _) | Self::Equals(sum, _) | Self::Congruent { sum, .. } => Some(*sum),
            _ => None,
        }
    }

    /// The left side of an atom over the integers or the reals.
    #[inline]
    pub fn any_sum(&self) -> Option<Sum> {
        if let Self::Real(sum, ..) = self { Some(*sum) } else { self.sum() }
    }
}
