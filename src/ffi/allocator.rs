//! The system allocator, reporting to the meter that the memory limit reads.

use std::alloc::{GlobalAlloc, Layout, System};

use crate::budget::record;

struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

/// `block`, with its `growth` recorded unless the allocation failed.
#[inline]
fn counted(block: *mut u8, growth: isize) -> *mut u8 {
    if !block.is_null() {
        record(growth);
    }
    block
}

// SAFETY: each method passes its arguments on to the system allocator, and `record` does not allocate.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { System.alloc(layout) }, layout.size() as isize)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { System.alloc_zeroed(layout) }, layout.size() as isize)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        counted(unsafe { System.realloc(block, layout, size) }, size as isize - layout.size() as isize)
    }
}
