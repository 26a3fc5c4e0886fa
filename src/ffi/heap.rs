//! Tuning of the C library's heap. Only the program asks for it, since a host's heap is the host's own affair.

/// Prepares the heap for the work on an input of `length` bytes.
///
/// On a large input, page faults take a fifth of the time. So the heap grows once, in huge pages, and stays grown.
/// Pages that are never touched cost nothing, and if a step fails the heap works as it did.
pub fn prepare_heap(length: usize) {
    const SMALL_INPUT: usize = 100 << 10;
    if length > SMALL_INPUT {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        grow_in_huge_pages(length.saturating_mul(32).min(1 << 30));
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn grow_in_huge_pages(bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    const DEFAULT_MMAP_MAX: libc::c_int = 1 << 16;
    // SAFETY: the options and the advice change no contents, and the advice covers only a part of our own block.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, libc::c_int::MAX);
        libc::mallopt(libc::M_MMAP_MAX, 0);
        let block = libc::malloc(bytes + HUGE_PAGE);
        libc::mallopt(libc::M_MMAP_MAX, DEFAULT_MMAP_MAX);
        if !block.is_null() {
            let first_huge_page = block.map_addr(|start| (start + 1).next_multiple_of(HUGE_PAGE));
            libc::madvise(first_huge_page, bytes, libc::MADV_HUGEPAGE);
            // What lies before it stays allocated and untouched, so that the next allocation is in a huge page.
            std::hint::black_box(libc::realloc(block, first_huge_page.addr() - block.addr()));
        }
    }
}
