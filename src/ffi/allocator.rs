//! The allocator that reports to the meter, which the memory limit reads.

use std::alloc::{GlobalAlloc, Layout};

use crate::budget::record;

/// Any allocator, with its bytes counted toward the memory limit.
///
/// The feature `meter` installs it around the system's allocator. A host with a global allocator of its own turns
/// that feature off, and wraps its own:
///
/// ```
/// use std::alloc::System as Mine;
///
/// # #[cfg(not(feature = "meter"))]
/// #[global_allocator]
/// static ALLOCATOR: cooper::Metered<Mine> = cooper::Metered::new(Mine);
/// ```
#[derive(Debug, Default)]
pub struct Metered<A>(A);

impl<A> Metered<A> {
    /// Wraps `allocator`.
    pub const fn new(allocator: A) -> Self {
        Self(allocator)
    }

    /// The allocator inside.
    pub const fn get_ref(&self) -> &A {
        &self.0
    }
}

#[cfg(feature = "meter")]
#[global_allocator]
static ALLOCATOR: Metered<std::alloc::System> = Metered::new(std::alloc::System);

/// `block`, with its `growth` recorded unless the allocation failed.
#[inline]
fn counted(block: *mut u8, growth: isize) -> *mut u8 {
    if !block.is_null() {
        record(growth);
    }
    block
}

// SAFETY: each method passes its arguments on to the allocator inside, and `record` does not allocate.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Metered<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { self.0.alloc(layout) }, layout.size() as isize)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { self.0.alloc_zeroed(layout) }, layout.size() as isize)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: the caller upholds the same contract.
        unsafe { self.0.dealloc(block, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { self.0.realloc(block, layout, size) }, size as isize - layout.size() as isize)
    }
}
