//! Circular lists in one arena, joined and parted again in constant time.
//!
//! Swapping the successors of two links joins their rings if they are different, and parts them if they are one.

/// A list, named by one of its links. It stays valid, as a name of the whole, when it is joined to another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ring(u32);

impl Ring {
    pub const EMPTY: Self = Self(u32::MAX);
}

struct Link<T> {
    next: u32,
    item: T,
}

/// The links of many rings. Changes must be undone in the reverse of their order.
pub struct Rings<T>(Vec<Link<T>>);

impl<T> Default for Rings<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// A walk round a ring that borrows nothing between its steps.
pub struct Walk {
    last: u32,
    at: Option<u32>,
}

impl From<Ring> for Walk {
    fn from(ring: Ring) -> Self {
        Self { last: ring.0, at: (ring != Ring::EMPTY).then_some(ring.0) }
    }
}

impl<T: Copy> Rings<T> {
    /// Adds `item` to `ring`.
    #[inline]
    pub fn push(&mut self, ring: &mut Ring, item: T) {
        let link = self.0.len() as u32;
        self.0.push(Link { next: link, item });
        self.join(Ring(link), ring);
    }

    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    /// Undoes the last [`push`](Self::push), which was to `ring`.
    pub fn pop(&mut self, ring: &mut Ring) {
        self.part(Ring(self.0.len() as u32 - 1), ring);
        self.0.pop();
    }

    /// Adds the items of `from` to `into`.
    #[inline]
    pub fn join(&mut self, from: Ring, into: &mut Ring) {
        if *into == Ring::EMPTY {
            *into = from;
        } else {
            self.swap_successors(from, *into);
        }
    }

    /// Undoes [`join`](Self::join).
    #[inline]
    pub fn part(&mut self, from: Ring, into: &mut Ring) {
        if *into == from {
            *into = Ring::EMPTY;
        } else {
            self.swap_successors(from, *into);
        }
    }

    /// The next item of `walk`.
    #[inline]
    pub fn step(&self, walk: &mut Walk) -> Option<T> {
        let link = &self.0[walk.at? as usize];
        walk.at = (link.next != walk.last).then_some(link.next);
        Some(link.item)
    }

    #[inline]
    fn swap_successors(&mut self, from: Ring, into: Ring) {
        if from != Ring::EMPTY {
            let (from, into) = (from.0 as usize, into.0 as usize);
            (self.0[from].next, self.0[into].next) = (self.0[into].next, self.0[from].next);
        }
    }
}
