//! Time, memory, stack and interruption: what keeps a call from taking its host down.
//!
//! Every long loop calls [`Budget::tick`], and every recursion over the input goes through [`deep`].
//! [`Budget::descend`] does both, and also polls on the way back up.
//! Heuristics read another clock, [`Budget::effort`], which only [`Budget::charge`] advances: a new poll changes no search.
//! Memory is what the calling thread has allocated and not freed, as the allocator reports it to [`record`].
//! Rust aborts when an allocation fails, so a call also stops while the system, under `ulimit -v` for instance,
//! still has room for whatever may be allocated before the next poll.

mod stack;

use std::cell::Cell;
use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Cause, Error, Result};
pub use stack::{deep, on_next_segment, release_segments};

/// The most bytes in an input, and in a result.
pub const MAX_TEXT: usize = 256 << 20;
/// The most levels of nesting in an input.
pub const MAX_NESTING: usize = 200_000;
/// The most digits in a numeral.
pub const MAX_DIGITS: usize = 100_000;

/// Steps between two looks at the clock. A step is about a microsecond of work, or less.
const STEPS_PER_POLL: usize = 256;
/// The bytes of text that a step reads or copies.
pub const BYTES_PER_STEP: usize = 128;
/// The bytes that a thread may allocate without asking whether the system has room.
const PETTY: usize = 1 << 20;

/// What one call may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The time that it may take.
    pub time: Option<Duration>,
    /// The bytes that it may hold.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, memory: usize::try_from(4u64 << 30).unwrap_or(usize::MAX) }
    }
}

/// Stops a context's current call from another thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Makes the call in progress fail with [`Error::Interrupted`]. Later calls are not affected.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The limits of one call, running.
#[derive(Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    memory: usize,
    /// The meter's reading when this call began.
    baseline: isize,
    /// The bytes that earlier calls left allocated.
    inherited: usize,
    interrupter: Option<Interrupter>,
    steps: Cell<usize>,
    effort: Cell<usize>,
    steps_per_poll: Cell<usize>,
    next_poll: Cell<usize>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl Budget {
    /// Starts the clock.
    pub fn new(limits: Limits) -> Self {
        // The host may have used up the room that an earlier call found.
        ROOM_ENDS.set(ROOM_ENDS.get().min(ALLOCATED.get().wrapping_add_unsigned(PETTY)));
        Self {
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)),
            memory: limits.memory,
            baseline: ALLOCATED.get(),
            inherited: 0,
            interrupter: None,
            steps: Cell::new(0),
            effort: Cell::new(0),
            steps_per_poll: Cell::new(STEPS_PER_POLL),
            next_poll: Cell::new(STEPS_PER_POLL),
        }
    }

    /// Counts `bytes` that earlier calls left allocated.
    pub fn holding(self, bytes: usize) -> Self {
        Self { inherited: bytes, ..self }
    }

    /// Listens to `interrupter` from now on.
    pub fn interruptible(self, interrupter: &Interrupter) -> Self {
        interrupter.0.store(false, Ordering::Relaxed);
        Self { interrupter: Some(interrupter.clone()), ..self }
    }

    /// Accounts for one step, and fails once a limit is reached.
    #[inline]
    pub fn tick(&self) -> Result<()> {
        self.spend(1)
    }

    /// Accounts for several steps at once.
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        self.steps.set(self.steps.get().wrapping_add(steps));
        if self.steps.get() < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Like [`Self::spend`], for work that heuristics weigh: it also counts as [`Self::effort`].
    #[inline]
    pub fn charge(&self, steps: usize) -> Result<()> {
        self.effort.set(self.effort.get().wrapping_add(steps));
        self.spend(steps)
    }

    /// Runs one level of a recursion as a step, on a stack that cannot overflow.
    ///
    /// Most of the work can lie on the way back up, so leaving a level may poll too, and fail after `level` has
    /// succeeded. Whatever must not be lost with its result, `level` itself records.
    #[inline]
    pub fn descend<T>(&self, level: impl FnOnce() -> Result<T>) -> Result<T> {
        self.tick()?;
        let result = deep(level)?;
        self.revisit().map(|()| result)
    }

    /// Accounts for more work on a step that is already counted: the next poll comes nearer, and [`Self::steps`] stays.
    #[inline]
    pub fn revisit(&self) -> Result<()> {
        self.next_poll.set(self.next_poll.get().saturating_sub(1));
        self.spend(0)
    }

    /// Accounts for a step that is about to copy `bytes` bytes of text, such as a name, which may have any length.
    #[inline]
    pub fn copy(&self, bytes: usize) -> Result<()> {
        if bytes <= BYTES_PER_STEP { self.tick() } else { self.copy_long(bytes) }
    }

    #[cold]
    fn copy_long(&self, bytes: usize) -> Result<()> {
        self.reserve(bytes)?;
        self.spend(bytes / BYTES_PER_STEP)
    }

    /// Polls at every step from now on, if a number is in play whose machine `words`, beyond the first, make each step slow.
    #[inline]
    pub fn poll_often_if_long(&self, words: usize) -> Result<()> {
        /// From about this many words, one product takes as long as the usual stretch between two polls.
        const SLOW_WORDS: usize = 16;
        if words < SLOW_WORDS {
            return Ok(());
        }
        self.steps_per_poll.set(1);
        self.next_poll.set(0);
        self.tick()
    }

    /// The steps charged so far: a clock that reads the same on every run, for bounding optional work.
    pub fn effort(&self) -> usize {
        self.effort.get()
    }

    /// All steps taken so far, charged or not.
    pub fn steps(&self) -> usize {
        self.steps.get()
    }

    /// Checks every limit now.
    #[cold]
    pub fn poll(&self) -> Result<()> {
        if self.interrupter.as_ref().is_some_and(|flag| flag.0.load(Ordering::Relaxed)) {
            return Err(Error::Interrupted);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() + self.time_to_free() >= deadline) {
            return Err(Error::Timeout);
        }
        self.reserve(0)?;
        self.next_poll.set(self.steps.get().wrapping_add(self.steps_per_poll.get()));
        Ok(())
    }

    /// How long before its deadline the call must stop, to have freed what it has built soon after it.
    fn time_to_free(&self) -> Duration {
        /// So much is freed well within the delay that a timeout may have.
        const FREED_PROMPTLY: usize = 128 << 20;
        const MICROSECONDS_PER_MIB: u64 = 400;
        let excess = self.held().saturating_sub(self.inherited).saturating_sub(FREED_PROMPTLY);
        Duration::from_micros((excess >> 20) as u64 * MICROSECONDS_PER_MIB)
    }

    /// Fails if `bytes` more would pass the memory limit.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        if self.held().saturating_add(bytes) > self.memory {
            return Err(Error::Limit(Cause::new(format!("memory limit of {} MiB reached", self.memory >> 20))));
        }
        if ALLOCATED.get().saturating_add_unsigned(bytes) > ROOM_ENDS.get() { self.find_room(bytes) } else { Ok(()) }
    }

    /// Fails unless the system has room for `bytes`, for some growth, and for the largest table to double after that.
    #[cold]
    fn find_room(&self, bytes: usize) -> Result<()> {
        /// For the thread's own stack, and the allocator's bookkeeping.
        const MARGIN: usize = 16 << 20;
        let growth = bytes.saturating_add(self.held() / 8 + PETTY);
        let doubled = growth.saturating_add(self.held()).saturating_mul(2);
        let mut trial = Vec::<u8>::new();
        if trial.try_reserve_exact(growth.saturating_add(doubled).saturating_add(MARGIN)).is_err() {
            return Err(Error::Limit(Cause::new("the system's memory limit is nearly reached")));
        }
        drop(black_box(trial));
        ROOM_ENDS.set(ALLOCATED.get().saturating_add_unsigned(growth));
        Ok(())
    }

    /// Whether half of the memory is in use.
    pub fn is_half_full(&self) -> bool {
        self.held() > self.memory / 2
    }

    /// The bytes that count against the memory limit.
    pub fn held(&self) -> usize {
        self.inherited.saturating_add_signed(ALLOCATED.get().wrapping_sub(self.baseline))
    }
}

/// Fails if `what`, an input or a result of `bytes` bytes, is too long.
pub fn check_length(what: &str, bytes: usize) -> Result<()> {
    if bytes > MAX_TEXT {
        return Err(Error::Limit(Cause::new(format!("the {what} exceeds the limit of {} MiB", MAX_TEXT >> 20))));
    }
    Ok(())
}

thread_local! {
    static ALLOCATED: Cell<isize> = const { Cell::new(0) };
    /// The meter's reading up to which the system is known to have room.
    static ROOM_ENDS: Cell<isize> = const { Cell::new(PETTY as isize) };
}

/// Tells the meter that this thread holds `change` bytes more.
#[inline]
pub fn record(change: isize) {
    ALLOCATED.with(|bytes| bytes.set(bytes.get().wrapping_add(change)));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run_out(budget: &Budget) -> Result<()> {
        (0..=STEPS_PER_POLL).try_for_each(|_| budget.tick())
    }

    #[test]
    fn a_passed_deadline_stops_the_next_poll() {
        let budget = Budget::new(Limits { time: Some(Duration::ZERO), ..Limits::default() });
        assert_eq!(run_out(&budget), Err(Error::Timeout));
    }

    #[test]
    fn polling_is_no_effort() {
        let budget = Budget::default();
        budget.charge(7).unwrap();
        run_out(&budget).unwrap();
        budget.descend(|| budget.spend(100)).unwrap();
        assert_eq!(budget.effort(), 7);
    }

    #[test]
    fn a_call_sets_time_aside_only_for_much_memory_of_its_own() {
        let budget = Budget::default().holding(1 << 30);
        record(100 << 20);
        assert_eq!(budget.time_to_free(), Duration::ZERO);
        record(1028 << 20);
        assert_eq!(budget.time_to_free(), Duration::from_millis(400));
        record(-(1128 << 20));
    }

    #[test]
    fn an_interrupt_reaches_only_the_call_in_progress() {
        let interrupter = Interrupter::default();
        interrupter.interrupt();
        let budget = Budget::default().interruptible(&interrupter);
        assert_eq!(run_out(&budget), Ok(()));
        interrupter.interrupt();
        assert_eq!(run_out(&budget), Err(Error::Interrupted));
    }

    #[test]
    fn an_interrupt_at_the_bottom_of_a_recursion_is_seen_on_the_way_up() {
        fn climb(levels: usize, budget: &Budget, interrupter: &Interrupter, climbed: &mut usize) -> Result<()> {
            if levels == 0 {
                interrupter.interrupt();
                return Ok(());
            }
            budget.descend(|| climb(levels - 1, budget, interrupter, climbed).map(|()| *climbed += 1))
        }
        let (interrupter, mut climbed) = (Interrupter::default(), 0);
        let budget = Budget::default().interruptible(&interrupter);
        assert_eq!(climb(10_000, &budget, &interrupter, &mut climbed), Err(Error::Interrupted));
        assert!(climbed <= STEPS_PER_POLL);
        assert_eq!(budget.steps(), 10_000);
    }

    #[test]
    #[cfg(feature = "meter")]
    fn memory_counts_until_it_is_freed() {
        let budget = Budget::new(Limits { memory: 1 << 20, ..Limits::default() });
        let block = black_box(vec![0u8; 2 << 20]);
        assert!(matches!(budget.poll(), Err(Error::Limit(_))));
        drop(block);
        assert_eq!(budget.poll(), Ok(()));
    }
}
