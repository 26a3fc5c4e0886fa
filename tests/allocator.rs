//! A host with a global allocator of its own. `make test` runs this without the feature `meter`.
#![cfg(not(feature = "meter"))]

use std::alloc::System;

use cooper::{Context, Error, Metered};

#[global_allocator]
static ALLOCATOR: Metered<System> = Metered::new(System);

#[test]
fn the_memory_limit_holds() {
    let script: String = (0..100_000).map(|i| format!("(declare-const x{i} Int)")).collect();
    let mut context = Context::new();
    context.set_option("memory", "2").unwrap();
    let error = context.eval(&script).unwrap_err();
    assert!(matches!(error, Error::Limit(_)) && error.to_string().contains("2 MiB"), "{error}");
    context.set_option("memory", "200").unwrap();
    assert_eq!(context.eval(&format!("(reset) {script} (check-sat)")).unwrap(), "sat\n");
}
