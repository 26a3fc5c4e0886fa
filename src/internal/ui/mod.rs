//! The jobs of the web page. Each takes text and gives the JSON that the page shows.
//!
//! Nothing here is markup: the page builds its elements from this data, so a user's text stays text.

mod congruence;
mod drawing;
mod eliminate;
mod plot;
mod prove;
mod region;
mod solve;

use serde_json::{Value, json};

pub use congruence::{congruence, explain};
pub use eliminate::{Detail, eliminate, is_about_variables};
pub use plot::{Window, plot};
pub use prove::prove;
pub use solve::solve;

use crate::error::Error;

/// The end of a job that has not finished.
pub struct Stop {
    /// The cause.
    pub error: Error,
    /// The answer so far, if a script had begun to give one.
    pub partial: Option<Value>,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self { error, partial: None }
    }
}

/// The `message` of `error`, and its `line` and `column` if the input is to blame.
pub fn describe(error: &Error) -> Value {
    let message = error.clone().relocate(|_| None).to_string();
    match error.position() {
        Some(position) => json!({ "message": message, "line": position.line, "column": position.column }),
        None => json!({ "message": message }),
    }
}

/// The time since `start`, in milliseconds.
fn milliseconds(start: std::time::Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}
