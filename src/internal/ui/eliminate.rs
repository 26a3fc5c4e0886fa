//! The Eliminate tab.

use std::time::Instant;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::{Stop, describe, milliseconds, plot};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::internal::qe::{Job, Step, textbook_steps};
use crate::script::Query;
use crate::syntax::math;
use crate::syntax::smtlib::read_names;

/// How much of an elimination to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The result.
    Result,
    /// The result, and the steps of the textbook procedure.
    Steps,
}

/// The `results` for a formula or a script, as `cooper qe` finds them.
pub fn eliminate(text: &str, job: Job<'_>, detail: Detail, budget: &Budget) -> std::result::Result<Value, Stop> {
    let names = read_names(job.variables, budget)?;
    let mut results = Vec::new();
    let outcome = job.for_each_query(text, budget, |query, style, _| {
        answer(query, &names, Job { style, ..job }, detail).map(|result| results.push(result))
    });
    let answer = json!({ "results": results });
    match outcome {
        Ok(()) => Ok(answer),
        Err(error) => Err(Stop { error, partial: (!results.is_empty()).then_some(answer) }),
    }
}

/// Whether `error` says that a name to eliminate stands for something other than a variable.
pub fn is_about_variables(error: &Error) -> bool {
    error.position().is_none()
        && error.to_string().starts_with("cannot eliminate")
        && error.to_string().contains(": it is ")
}

fn answer(query: &mut Query, names: &[&str], job: Job<'_>, detail: Detail) -> Result<Value> {
    let (start, style) = (Instant::now(), job.style);
    let result = query.answer().and_then(|result| query.in_style(result, style))?;
    let smtlib = query.print(result, style)?;
    let (axes, absent) = (plot::axes(query.store, result), FxHashSet::from_iter(&query.unknown_names));
    let mut answer = json!({
        "milliseconds": milliseconds(start),
        "size": query.store.size(result),
        "math": math::transcribe(&smtlib, query.budget)?,
        "smtlib": smtlib,
        "declarations": axes.as_deref().map(plot::declarations),
        "plottable": axes.is_some(),
        "hasReal": axes.is_some_and(|axes| axes.iter().any(|axis| axis.is_real)),
        "variables": names.iter().filter(|name| !absent.contains(name)).collect::<Vec<_>>(),
        "absent": query.unknown_names,
    });
    if job.witness {
        match query.print_witness() {
            Ok(witness) => answer["witness"] = witness.into(),
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(error) => answer["witnessError"] = describe(&error),
        }
    }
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
