//! The Congruence tab. A term is known by the number of its node, which is the same each time a text is read.

use std::time::Instant;

use serde_json::{Value, json};

use super::{drawing, milliseconds};
use crate::budget::Budget;
use crate::cc::Node;
use crate::driver::cc::{Algorithm, Blame, Session};
use crate::error::Result;
use crate::syntax::cc::Picture;

/// The most terms to list.
const MAX_LISTED: usize = 1000;
/// The most characters to show of each.
const MAX_TERM: usize = 200;
/// The most bytes that all terms together may take, for any to be listed. That grows with the square of their depth.
const MAX_SPELLED: usize = 16 << 20;

/// The verdict, the conflict, the statistics, and the graph and the classes if they are small enough to read.
pub fn congruence(text: &str, algorithm: Algorithm, budget: &Budget) -> Result<Value> {
    let start = Instant::now();
    let mut session = Session::read(text, algorithm, budget)?;
    let verdict = session.answer(budget)?.name();
    let (milliseconds, statistics) = (milliseconds(start), session.statistics().named());
    let blame = session.blame(budget)?;
    let conflict = blame.map(|Blame { terms, literals }| json!({ "terms": terms, "literals": literals }));
    let picture = session.picture(budget)?;
    let (graph, spelled) = (drawing::draw(&picture), spelled_length(&picture));
    let listing = (spelled <= MAX_SPELLED).then(|| list_classes(&mut session, budget)).transpose()?;
    Ok(json!({
        "verdict": verdict,
        "milliseconds": milliseconds,
        "statistics": statistics,
        "conflict": conflict,
        "graph": graph,
        "listing": listing,
    }))
}

/// About the length of all the terms of `picture`, written out.
fn spelled_length(picture: &Picture<'_>) -> usize {
    let mut lengths = Vec::<usize>::with_capacity(picture.vertices.len());
    for vertex in &picture.vertices {
        let arguments = vertex.arguments.iter().map(|argument| lengths[argument.index()]);
        lengths.push(arguments.fold(vertex.label.len() + "()".len(), usize::saturating_add));
    }
    lengths.into_iter().fold(0, usize::saturating_add)
}

/// The first `classes` as lists of `node` and `text`, and the number of terms that are `unlisted`.
fn list_classes(session: &mut Session, budget: &Budget) -> Result<Value> {
    let classes = session.classes(budget)?;
    let unlisted = classes.members.iter().map(Vec::len).sum::<usize>().saturating_sub(MAX_LISTED);
    let (mut listed, mut room) = (Vec::<Value>::new(), MAX_LISTED);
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
    Ok(json!({ "classes": listed, "unlisted": unlisted }))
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
