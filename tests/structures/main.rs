//! Arrays, datatypes and quantified assertions, through scripts.

mod examples;
mod language;
mod quantifiers;
mod random;

/// The responses to `script`, with spaces for the ends of lines.
#[track_caller]
fn responses(script: &str) -> String {
    let output = cooper::Context::new().eval(script).unwrap_or_else(|error| panic!("{error}\n{script}"));
    output.split_whitespace().collect::<Vec<_>>().join(" ")
}
