//! The Solve tab. The whole script has one budget, which no `set-option` can raise.

use std::time::Instant;

use serde_json::{Value, json};

use super::{Stop, describe, milliseconds};
use crate::budget::Budget;
use crate::error::Result;
use crate::script::{Client, Flow, Reply, Session};
use crate::syntax::smtlib::Expr;

/// The `responses` of a script, and the `error` that ended it if the text is to blame.
///
/// Every verdict comes with its model, core or reason. A script that prints nothing is checked at its end.
pub fn solve(text: &str, budget: &Budget) -> std::result::Result<Value, Stop> {
    let start = Instant::now();
    let (mut session, mut transcript) = (Session::default(), Transcript::default());
    let mut outcome = session.drive_all(text, budget, &mut transcript);
    if outcome.is_ok() && transcript.responses.is_empty() {
        outcome = session.drive_all("(check-sat)", budget, &mut transcript);
    }
    let error = outcome.as_ref().err().filter(|error| error.position().is_some()).map(describe);
    let answer = json!({ "responses": transcript.responses, "error": error, "milliseconds": milliseconds(start) });
    match outcome {
        Err(error) if error.position().is_none() => Err(Stop { error, partial: Some(answer) }),
        _ => Ok(answer),
    }
}

#[derive(Default)]
struct Transcript {
    responses: Vec<Value>,
}

impl Client for Transcript {
    fn reply(&mut self, session: &mut Session, command: Expr<'_>, reply: Reply, budget: &Budget) -> Result<Flow> {
        match reply {
            Reply::Verdict(verdict) => {
                let evidence = evidence(session, verdict, budget)?;
                self.responses.push(json!({ "command": command.excerpt(), "verdict": verdict, "output": evidence }));
            }
            Reply::Text(output) if !self.repeats_evidence(&output) => {
                self.responses.push(json!({ "command": command.excerpt(), "output": output }));
            }
            Reply::Text(_) | Reply::Nothing => {}
        }
        Ok(Flow::Continue)
    }
}

impl Transcript {
    fn repeats_evidence(&self, output: &str) -> bool {
        self.responses.last().is_some_and(|last| last["verdict"].is_string() && last["output"] == output)
    }
}

/// What backs the `verdict` just given. It is empty for `unsat` without named assertions.
fn evidence(session: &mut Session, verdict: &str, budget: &Budget) -> Result<String> {
    let question = match verdict {
        "sat" => "(get-model)",
        "unsat" => "(get-unsat-core)",
        _ => "(get-info :reason-unknown)",
    };
    let answer = session.eval(question, budget)?;
    Ok(if answer == "()\n" { "" } else { answer.trim_end() }.into())
}
