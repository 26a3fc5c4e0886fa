//! The geometry of a term graph, from `layout-rs`: where each node stands and which way each edge runs.
//!
//! The layout sees sizes and no names. It cannot be interrupted, so it is given only graphs that it finishes at once.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use serde_json::{Value, json};

use crate::cc::Node;
use crate::syntax::cc::{Picture, Vertex};

/// The most nodes that can be told apart on a page.
const MAX_NODES: usize = 60;
/// The most stretches of edge between two rows.
const MAX_STRETCHES: usize = 300;
/// The most characters in a label.
const MAX_LABEL: usize = 14;

/// In pixels: the height of a node, the width of a character in it, and the space around it.
const HEIGHT: f64 = 30.0;
const CHARACTER: f64 = 8.5;
const HALO: Point = Point { x: 36.0, y: 38.0 };

/// The `nodes`, `edges` and `conflict` of `picture`, or nothing if it is too large to read.
pub fn draw(picture: &Picture<'_>) -> Option<Value> {
    let vertices = &picture.vertices;
    if vertices.len() > MAX_NODES || stretches(vertices) > MAX_STRETCHES {
        return None;
    }
    let labels: Vec<_> = vertices.iter().map(|vertex| shortened(vertex.label, MAX_LABEL)).collect();
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let handles: Vec<_> = labels.iter().map(|label| graph.add_node(element(label))).collect();
    for (vertex, &handle) in vertices.iter().zip(&handles) {
        for (argument, label) in edges(vertex) {
            graph.add_edge(Arrow::simple_with_properties("", label), handle, handles[argument.index()]);
        }
    }
    let mut edges = Edges::default();
    if !handles.is_empty() {
        graph.do_it(false, false, false, &mut edges);
    }
    let nodes = vertices.iter().zip(labels).zip(handles).map(|((vertex, label), handle)| {
        let (Point { x, y }, size) = (graph.pos(handle).center(), graph.pos(handle).size(false));
        json!({ "label": label, "class": vertex.class.0, "x": x, "y": y, "width": size.x, "height": size.y })
    });
    let conflict = picture.conflict.map(|ends| ends.map(|node| node.0));
    Some(json!({ "nodes": nodes.collect::<Value>(), "edges": edges.0, "conflict": conflict }))
}

/// `text`, cut to `most` characters.
pub fn shortened(text: &str, most: usize) -> String {
    if text.chars().nth(most).is_none() { text.into() } else { text.chars().take(most - 1).chain(['…']).collect() }
}

/// How many rows the edges cross in all, with each node one row above its highest argument.
fn stretches(vertices: &[Vertex<'_>]) -> usize {
    let (mut heights, mut total) = (Vec::<usize>::new(), 0);
    for vertex in vertices {
        let below = || vertex.arguments.iter().map(|argument| heights[argument.index()]);
        let height = below().max().map_or(0, |highest| highest + 1);
        total += below().map(|lower| height - lower).sum::<usize>();
        heights.push(height);
    }
    total
}

fn element(label: &str) -> Element {
    let size = Point::new(HEIGHT.max(CHARACTER * (label.chars().count() + 2) as f64), HEIGHT);
    let element = Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size);
    Element { pos: Position::new(Point::zero(), size, Point::zero(), HALO), ..element }
}

/// Each distinct argument, with a label that lists its places if there is a choice of them.
fn edges(vertex: &Vertex<'_>) -> Vec<(Node, String)> {
    if let &[only] = vertex.arguments {
        return vec![(only, String::new())];
    }
    let mut edges = Vec::<(Node, String)>::new();
    for (&argument, place) in vertex.arguments.iter().zip(1..) {
        match edges.iter_mut().find(|edge| edge.0 == argument) {
            Some((_, label)) => *label += &format!(",{place}"),
            None => edges.push((argument, place.to_string())),
        }
    }
    edges
}

/// A canvas that keeps only the arrows, each as an SVG `path` with its `label`.
#[derive(Default)]
struct Edges(Vec<Value>);

impl RenderBackend for Edges {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _dashed: bool,
        _heads: (bool, bool),
        _look: &StyleAttr,
        label: Option<String>,
        _text: &str,
    ) {
        // The start and its control point; then for each cubic curve, the other control point and the end.
        let command = |(place, (a, b)): (usize, &(Point, Point))| {
            let (first, second) = [("M", "C"), ("", "")].get(place).unwrap_or(&("S", ""));
            format!("{first}{:.1},{:.1} {second}{:.1},{:.1} ", a.x, a.y, b.x, b.y)
        };
        self.0.push(json!({ "path": path.iter().enumerate().map(command).collect::<String>(), "label": label }));
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
