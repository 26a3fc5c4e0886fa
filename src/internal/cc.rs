//! Congruence closure, for the program.
//!
//! [`Session::read`] reads a problem for one [`Algorithm`]. The session then gives the verdict, the classes, the
//! conflict, statistics, explanations and pictures, each under a budget. [`Recipe`] generates problems.

use serde_json::{Map, Value, json};

use crate::budget::Budget;
pub use crate::cc::Node;
pub use crate::driver::cc::{Algorithm, Answer, Blame, Classes, Notation, Recipe, Session, Statistics};
use crate::error::Result;
pub use crate::syntax::cc::{Picture, Stage, Vertex};

/// The report as an object: `verdict`; `classes`, unless it is `unsat`; `conflict`, if the literals have one.
pub fn report_json(session: &mut Session, budget: &Budget) -> Result<Value> {
    let answer = session.answer(budget)?;
    let mut report = Map::from_iter([("verdict".into(), answer.name().into())]);
    if let Some(Blame { terms, literals }) = session.blame(budget)? {
        report.insert("conflict".into(), json!({ "terms": terms, "literals": literals }));
    }
    if answer != Answer::Unsat {
        let Classes { members, abbreviations } = session.classes(budget)?;
        report.insert("classes".into(), members.into());
        if !abbreviations.is_empty() {
            report.insert("abbreviations".into(), abbreviations.into());
        }
    }
    budget.poll().map(|()| report.into())
}
