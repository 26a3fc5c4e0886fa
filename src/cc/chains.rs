//! Linked lists in one arena. One that has been walked is joined to another, and parted again, in constant time.

use prefetch_index::prefetch_index;

/// A list, named by its first link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Chain(u32);

impl Chain {
    pub const EMPTY: Self = Self(u32::MAX);
}

/// Where two chains were joined: the last link of the first one.
#[derive(Clone, Copy)]
pub struct Seam(Chain);

struct Link<T> {
    rest: Chain,
    item: T,
}

/// The links of many chains. Changes must be undone in the reverse of their order.
pub struct Chains<T>(Vec<Link<T>>);

impl<T> Default for Chains<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// A walk along a chain that borrows nothing between its steps.
pub struct Walk {
    whole: Chain,
    passed: Seam,
    rest: Chain,
}

impl From<Chain> for Walk {
    fn from(chain: Chain) -> Self {
        Self { whole: chain, passed: Seam(Chain::EMPTY), rest: chain }
    }
}

impl<T: Copy> Chains<T> {
    /// Puts `item` at the front of `chain`.
    #[inline]
    pub fn push(&mut self, chain: &mut Chain, item: T) {
        let rest = std::mem::replace(chain, Chain(self.0.len() as u32));
        self.0.push(Link { rest, item });
    }

    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    /// Undoes the last [`push`](Self::push), which was to `chain`.
    pub fn pop(&mut self, chain: &mut Chain) {
        *chain = self.0.pop().expect("only what was pushed is popped").rest;
    }

    /// The next item of `walk`.
    #[inline]
    pub fn step(&self, walk: &mut Walk) -> Option<T> {
        let link = self.0.get(walk.rest.0 as usize)?;
        (walk.passed, walk.rest) = (Seam(walk.rest), link.rest);
        Some(link.item)
    }

    /// Fetches what the next step of `walk` will read.
    #[inline]
    pub fn prefetch(&self, walk: &Walk) {
        prefetch_index(&self.0, walk.rest.0 as usize);
    }

    /// Puts the chain of a finished `walk` at the front of `into`.
    #[inline]
    pub fn join(&mut self, walk: Walk, into: &mut Chain) -> Seam {
        if let Some(last) = self.0.get_mut(walk.passed.0.0 as usize) {
            last.rest = std::mem::replace(into, walk.whole);
        }
        walk.passed
    }

    /// Undoes [`join`](Self::join).
    #[inline]
    pub fn part(&mut self, Seam(last): Seam, into: &mut Chain) {
        if let Some(last) = self.0.get_mut(last.0 as usize) {
            *into = std::mem::replace(&mut last.rest, Chain::EMPTY);
        }
    }
}
