//! The Solve tab. The whole script has one budget, which no `set-option` can raise.

use std::time::Instant;

use serde_json::{Value, json};

use super::{describe, milliseconds};
use crate::budget::Budget;
use crate::error::Result;
use crate::script::{Flow, Session};
use crate::syntax::smtlib::Reader;

/// The `responses` of a script, and the `error` that ended it if the text is to blame.
///
/// Every verdict comes with its model, core or reason. A script that prints nothing is checked at its end.
pub fn solve(text: &str, budget: &Budget) -> Result<Value> {
    let start = Instant::now();
    let mut transcript = Transcript { session: Session::default(), responses: Vec::new(), budget };
    let mut outcome = transcript.run(text);
    if outcome.is_ok() && transcript.responses.is_empty() {
        outcome = transcript.run("(check-sat)");
    }
    let error = match outcome {
        Err(error) if error.position().is_none() => return Err(error),
        outcome => outcome.err().map(|error| describe(&error)),
    };
    Ok(json!({ "responses": transcript.responses, "error": error, "milliseconds": milliseconds(start) }))
}

struct Transcript<'a> {
    session: Session,
    responses: Vec<Value>,
    budget: &'a Budget,
}

impl Transcript<'_> {
    fn run(&mut self, text: &str) -> Result<()> {
        let mut reader = Reader::new(text)?;
        while let Some(command) = reader.read(self.budget)? {
            let mut output = String::new();
            if self.session.run(command, &mut output, self.budget)? == Flow::Exit {
                break;
            }
            let (output, shown) = (output.trim_end(), command.excerpt());
            if matches!(command.head(), Some("check-sat" | "check-sat-assuming")) {
                let evidence = self.evidence(output)?;
                self.responses.push(json!({ "command": shown, "verdict": output, "output": evidence }));
            } else if !output.is_empty() && !self.repeats_evidence(output) {
                self.responses.push(json!({ "command": shown, "output": output }));
            }
        }
        Ok(())
    }

    /// What backs the `verdict` just given. It is empty for `unsat` without named assertions.
    fn evidence(&mut self, verdict: &str) -> Result<String> {
        let question = match verdict {
            "sat" => "(get-model)",
            "unsat" => "(get-unsat-core)",
            _ => "(get-info :reason-unknown)",
        };
        let answer = self.session.eval(question, self.budget)?;
        Ok(if answer == "()\n" { "" } else { answer.trim_end() }.into())
    }

    fn repeats_evidence(&self, output: &str) -> bool {
        self.responses.last().is_some_and(|last| last["verdict"].is_string() && last["output"] == output)
    }
}
