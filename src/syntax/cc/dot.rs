//! The term graph as a picture, and in the DOT language of Graphviz.

use std::fmt::Write;

use crate::budget::{Budget, check_length};
use crate::cc::Node;
use crate::error::Result;

/// Which classes to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// None: each node stands alone.
    Before,
    /// Those of the closure, with the conflict.
    After,
}

/// A node, as it is drawn.
pub struct Vertex<'a> {
    /// The name of its symbol.
    pub label: &'a str,
    /// Where its edges lead, in order.
    pub arguments: &'a [Node],
    /// The first node of its class after closure. The application of a predicate stands alone.
    pub class: Node,
}

/// The term graph with its closure.
pub struct Picture<'a> {
    /// A vertex for each node, in the order of their numbers.
    pub vertices: Vec<Vertex<'a>>,
    /// The two nodes that clash, if the literals have no model.
    pub conflict: Option<[Node; 2]>,
}

impl Picture<'_> {
    /// One graph in DOT, with a cluster for each of `stages`.
    pub fn dot(&self, stages: &[Stage], budget: &Budget) -> Result<String> {
        let mut dot = Dot { picture: self, text: "digraph congruence {\n  node [shape=ellipse];\n".into(), budget };
        stages.iter().try_for_each(|&stage| dot.stage(stage))?;
        Ok(dot.text + "}\n")
    }
}

impl Stage {
    fn name(self) -> &'static str {
        match self {
            Self::Before => "before",
            Self::After => "after",
        }
    }
}

struct Dot<'a> {
    picture: &'a Picture<'a>,
    text: String,
    budget: &'a Budget,
}

impl Dot<'_> {
    fn stage(&mut self, stage: Stage) -> Result<()> {
        let (name, vertices) = (stage.name(), &self.picture.vertices);
        self.line(format_args!("  subgraph cluster_{name} {{\n    label=\"{name} closure\";"))?;
        let class = |&node: &usize| if stage == Stage::After { vertices[node].class.index() } else { node };
        let mut nodes: Vec<_> = (0..vertices.len()).collect();
        nodes.sort_by_cached_key(class);
        nodes.chunk_by(|a, b| class(a) == class(b)).try_for_each(|members| self.class(stage, members))?;
        for (node, vertex) in vertices.iter().enumerate() {
            for (Node(argument), position) in vertex.arguments.iter().zip(1..) {
                let label = if vertex.arguments.len() > 1 { format!(" [label=\"{position}\"]") } else { String::new() };
                self.line(format_args!("    {name}{node} -> {name}{argument}{label};"))?;
            }
        }
        if let (Stage::After, Some([Node(a), Node(b)])) = (stage, self.picture.conflict) {
            let style = "label=\"conflict\", color=red, fontcolor=red, style=dashed, dir=none, constraint=false";
            self.line(format_args!("    {name}{a} -> {name}{b} [{style}];"))?;
        }
        self.line(format_args!("  }}"))
    }

    fn class(&mut self, stage: Stage, members: &[usize]) -> Result<()> {
        if let [node] = *members {
            return self.node(stage, node, "    ");
        }
        let style = "label=\"\"; style=\"rounded,filled\"; color=steelblue; fillcolor=aliceblue;";
        self.line(format_args!("    subgraph cluster_class{} {{\n      {style}", members[0]))?;
        members.iter().try_for_each(|&node| self.node(stage, node, "      "))?;
        self.line(format_args!("    }}"))
    }

    fn node(&mut self, stage: Stage, node: usize, indent: &str) -> Result<()> {
        let clashes = stage == Stage::After && self.picture.conflict.iter().flatten().any(|end| end.index() == node);
        let style = if clashes { ", color=red, fontcolor=red" } else { "" };
        let name = self.picture.vertices[node].label;
        self.budget.copy(name.len().saturating_mul(LONGEST_ESCAPE))?;
        let label = escaped(name);
        self.line(format_args!("{indent}{}{node} [label=\"{label}\"{style}];", stage.name()))
    }

    fn line(&mut self, line: std::fmt::Arguments<'_>) -> Result<()> {
        let _ = writeln!(self.text, "{line}"); // Writing to a string cannot fail.
        check_length("result", self.text.len())?;
        self.budget.tick()
    }
}

/// The most bytes that [`escaped`] makes of one.
const LONGEST_ESCAPE: usize = "&amp;".len();

/// `name`, fit to stand between quotes. Graphviz reads backslash escapes and HTML entities there.
fn escaped(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for c in name.chars() {
        match c {
            '"' | '\\' => text.extend(['\\', c]),
            '&' => text.push_str("&amp;"),
            '\n' => text.push_str("\\n"),
            _ => text.push(if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }),
        }
    }
    text
}
