//! The Congruence tab. A term is known by the number of its node, which is the same each time a text is read.

use std::time::Instant;

use serde_json::{Value, json};

use super::{drawing, milliseconds};
use crate::budget::Budget;
use crate::cc::Node;
use crate::error::Result;
use crate::syntax::cc::{Algorithm, Blame, Session};

/// The most terms to list.
const MAX_LISTED: usize = 1000;
/// The most characters to show of each.
const MAX_TERM: usize = 200;

/// The verdict, the conflict, the statistics, the classes, and the graph if it is small enough to read.
pub fn congruence(text: &str, algorithm: Algorithm, budget: &Budget) -> Result<Value> {
    let start = Instant::now();
    let mut session = Session::read(text, algorithm, budget)?;
    let verdict = session.answer(budget)?.name();
    let (milliseconds, statistics) = (milliseconds(start), session.statistics().named());
    let blame = session.blame(budget)?;
    let conflict = blame.map(|Blame { terms, literals }| json!({ "terms": terms, "literals": literals }));
    let graph = drawing::draw(&session.picture(budget)?);
    let (classes, unlisted) = list_classes(&mut session, budget)?;
    Ok(json!({
        "verdict": verdict,
        "milliseconds": milliseconds,
        "statistics": statistics,
        "conflict": conflict,
        "graph": graph,
        "classes": classes,
        "unlisted": unlisted,
    }))
}

/// The first classes as lists of `node` and `text`, and the number of terms that are left out.
fn list_classes(session: &mut Session, budget: &Budget) -> Result<(Vec<Value>, usize)> {
    let classes = session.classes(budget)?;
    let total: usize = classes.members.iter().map(Vec::len).sum();
    // An abbreviation would read back as a new constant.
    let mut room = if classes.abbreviations.is_empty() { MAX_LISTED.min(total) } else { 0 };
    let (mut listed, unlisted) = (Vec::new(), total - room);
    for members in &classes.members {
        if room == 0 {
            break;
        }
        let shown = &members[..members.len().min(room)];
        room -= shown.len();
        let member = |text: &String| {
            Ok(json!({ "node": session.term(text, budget)?.0, "text": drawing::shortened(text, MAX_TERM) }))
        };
        listed.push(shown.iter().map(member).collect::<Result<_>>()?);
    }
    Ok((listed, unlisted))
}

/// The `literals` that put two nodes in one class; null if they are in two.
pub fn explain(text: &str, [a, b]: [Node; 2], budget: &Budget) -> Result<Value> {
    let mut session = Session::read(text, Algorithm::Fast, budget)?;
    // The picture closes the graph past any conflict, which would otherwise explain everything.
    let vertices = session.picture(budget)?.vertices;
    let [first, second] = [a, b].map(|node| vertices.get(node.index()).map(|vertex| vertex.class));
    let literals = if first == second { Some(session.explain(a, b, budget)?) } else { None };
    Ok(json!({ "literals": literals }))
}
