//! Another Rust static library in the same host, with a runtime of its own.

/// Returns 1, after unwinding through its own frames.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_catches_a_panic() -> i32 {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).is_err().into()
}
