//! The Eliminate tab.

use std::time::Instant;

use serde_json::{Value, json};

use super::{describe, milliseconds, plot};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::internal::qe::{Job, Step, Style, textbook_steps};
use crate::script::Query;
use crate::syntax::math;

/// How much of an elimination to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The result.
    Result,
    /// The result, and the steps of the textbook procedure.
    Steps,
}

/// The `results` for a formula or a script, as `cooper qe` finds them.
pub fn eliminate(text: &str, variables: &str, style: Style, detail: Detail, budget: &Budget) -> Result<Value> {
    let mut results = Vec::new();
    Job { variables, style, ..Job::default() }
        .for_each_query(text, budget, |query, _| answer(query, style, detail).map(|result| results.push(result)))?;
    Ok(json!({ "results": results }))
}

fn answer(query: &mut Query, style: Style, detail: Detail) -> Result<Value> {
    let start = Instant::now();
    let result = query.answer().and_then(|result| query.in_style(result, style))?;
    let smtlib = query.print(result, style)?;
    let mut answer = json!({
        "milliseconds": milliseconds(start),
        "size": query.store.size(result),
        "math": math::transcribe(&smtlib, query.budget)?,
        "smtlib": smtlib,
        "plottable": plot::axes(query.store, result).is_some(),
    });
    if detail == Detail::Steps {
        // The textbook procedure often reaches a limit where the engine does not. The result stands without it.
        match textbook_steps(query) {
            Ok(steps) => answer["steps"] = steps.into_iter().map(|Step { title, text }| json!([title, text])).collect(),
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(error) => answer["stepsError"] = describe(&error),
        }
    }
    Ok(answer)
}
