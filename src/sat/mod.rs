//! Boolean search.
