//! The C ABI. Its doc comments become `include/cooper.h`.
//!
//! An exported function only translates: [`boundary`] turns errors and panics into return values, and
//! [`pointers`] handles the host's memory.

#![allow(non_camel_case_types, non_snake_case)]

// The header lists the functions in the order of these modules.
mod eliminate;

mod status;

mod context;

mod queries;

mod terms;

mod cc;
mod prove;

pub mod allocator;
mod boundary;
#[cfg(feature = "cli")]
pub mod heap;
mod pointers;
