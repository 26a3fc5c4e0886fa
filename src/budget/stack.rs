//! Recursion of any depth, on stack segments that the library maps itself.
//!
//! A host may call from a coroutine, whose stack has no bounds that the library could learn, and may even lie inside
//! the thread's own. So the host's stack counts as nearly full, and the outermost [`deep`] always moves to a segment.
//! Mapping one takes longer than a small call, so some are kept from call to call.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, TryLockError};

use corosensei::stack::{DefaultStack, Stack};

use super::record;

/// The size of a segment: a few hundred levels of most recursions. Pages that are never touched cost nothing.
const SEGMENT: usize = 1 << 20;
/// The room that a level starts with, for its own frames and for all that it calls without [`deep`].
const RED_ZONE: usize = 96 << 10;
/// How many of its segments a call keeps for the next. With the second, a loop that crosses the end of the first
/// does not map a segment in each round.
const KEPT_PER_CALL: usize = 2;
/// The most segments that a process keeps. With more calls than that in progress, the others map their own.
const KEPT_PER_PROCESS: usize = 128;

/// A kept segment, locked while it is in use. Each has a cache line to itself, so that threads do not slow each other.
#[repr(align(128))]
struct Slot(Mutex<Option<DefaultStack>>);

// Not thread-local, because a thread-local with a destructor keeps the library from unloading.
static KEPT: [Slot; KEPT_PER_PROCESS] = [const { Slot(Mutex::new(None)) }; KEPT_PER_PROCESS];

/// The segment that a thread is running on.
#[derive(Clone, Copy)]
struct Current {
    /// The lowest address at which a level may start.
    floor: usize,
    /// How many segments are in use, this one included.
    count: usize,
}

thread_local! {
    /// On the host's stack, no address is high enough.
    static CURRENT: Cell<Current> = const { Cell::new(Current { floor: usize::MAX, count: 0 }) };
    /// The slots that this thread's last call used, which are probably still free.
    static LAST_SLOTS: [Cell<usize>; KEPT_PER_CALL] = const { [const { Cell::new(0) }; KEPT_PER_CALL] };
}

/// Runs one level of a recursion, on another segment if this one is nearly full.
///
/// # Panics
/// If no segment can be mapped. The polls of a budget stop a call well before that.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    let marker = 0u8;
    if (&raw const marker).addr() >= CURRENT.get().floor {
        level()
    } else {
        on_next_segment(level).expect("the system has no room for more stack")
    }
}

/// Runs `level` on another segment, unless the system has no room for one.
#[inline(never)]
pub fn on_next_segment<T>(level: impl FnOnce() -> T) -> Option<T> {
    let (mut level, mut result) = (Some(level), None);
    switch(&mut || result = level.take().map(|level| level()));
    result
}

/// Calls `run` on another segment, if there is one to be had.
fn switch(run: &mut dyn FnMut()) {
    let outer = CURRENT.get();
    let (mut kept, mut own) = (free_slot(outer.count), None);
    let place = kept.as_deref_mut().unwrap_or(&mut own);
    if place.is_none() {
        *place = DefaultStack::new(SEGMENT).ok();
    }
    let Some(segment) = place else { return };
    // The first segment stands in for the host's stack, which the memory limit does not cover.
    let bytes = if outer.count > 0 { SEGMENT as isize } else { 0 };
    record(bytes);
    let _back = Return { outer, bytes };
    CURRENT.set(Current { floor: segment.limit().get() + RED_ZONE, count: outer.count + 1 });
    corosensei::on_stack(segment, run);
}

/// Notes the return from a segment, even by a panic.
struct Return {
    outer: Current,
    bytes: isize,
}

impl Drop for Return {
    fn drop(&mut self) {
        CURRENT.set(self.outer);
        record(-self.bytes);
    }
}

/// A slot for the segment that comes after `count` others, if that one is to be kept.
fn free_slot(count: usize) -> Option<MutexGuard<'static, Option<DefaultStack>>> {
    LAST_SLOTS.with(|slots| {
        let last = slots.get(count)?;
        let mut places = (last.get()..KEPT_PER_PROCESS).chain(0..last.get());
        places.find_map(|place| KEPT[place].take_if_free().inspect(|_| last.set(place)))
    })
}

impl Slot {
    fn take_if_free(&self) -> Option<MutexGuard<'_, Option<DefaultStack>>> {
        match self.0.try_lock() {
            Ok(segment) => Some(segment),
            // A panic has passed through the segment, which is none the worse for it.
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}

/// Unmaps the kept segments that are not in use.
pub fn release_segments() {
    KEPT.iter().filter_map(Slot::take_if_free).for_each(|mut segment| *segment = None);
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    /// Takes a KiB of stack for each level, and returns the number of segments at the bottom.
    fn descend(levels: usize, bottom: fn()) -> usize {
        let frame = black_box([0u8; 1024]);
        if levels == 0 {
            bottom();
            return CURRENT.get().count;
        }
        deep(|| descend(levels - 1, bottom)) + usize::from(black_box(&frame)[0])
    }

    #[test]
    fn a_panic_leaves_every_segment() {
        assert!(std::panic::catch_unwind(|| descend(5000, || panic!("at the bottom"))).is_err());
        assert_eq!(CURRENT.get().count, 0);
        assert_eq!(descend(10, || ()), 1);
        assert!(descend(5000, || ()) > 5);
    }
}
