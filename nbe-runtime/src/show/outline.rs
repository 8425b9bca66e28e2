//! A small tree of labels, and its text.

use crate::print::{Printer, Readable, Style};
use crate::syntax::Judgement;
use crate::typing::Annotated;
use std::fmt;

/// No picture is drawn of a term with more nodes.
const MAX_NODES: usize = 2_000;

/// A picture would be too large to read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TooLarge(pub(super) String);

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "too large to draw: {}", self.0)
    }
}

impl std::error::Error for TooLarge {}

pub fn check_nodes(count: usize) -> Result<(), TooLarge> {
    if count > MAX_NODES {
        Err(TooLarge(format!("the term has {count} nodes, and the limit is {MAX_NODES}")))
    } else {
        Ok(())
    }
}

/// The types and the text of a term that is small enough to draw.
pub fn drawable(term: &Judgement, style: Style) -> Result<(Annotated, Printer), TooLarge> {
    check_nodes(term.expr.size())?;
    let data = term.written.as_ref().map_or(&[][..], |written| &written.data);
    let annotated = Readable::annotate(term, data).unwrap_or_else(|| Annotated::of(term));
    let printer = Printer::resugared(term, &annotated, style);
    Ok((annotated, printer))
}

#[derive(Clone, Debug)]
pub struct Row {
    pub depth: usize,
    pub text: String,
    /// The rule of a judgement, or the pattern that leads to a node of a case tree.
    pub label: String,
}

/// Nodes in prefix order.
#[derive(Clone, Debug, Default)]
pub struct Outline(pub Vec<Row>);

impl Outline {
    pub fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        let depth = self.0[parent].depth;
        let below = (parent + 1..self.0.len()).take_while(move |&at| self.0[at].depth > depth);
        below.filter(move |&at| self.0[at].depth == depth + 1)
    }

    /// One line to a node, with branches drawn before it.
    pub fn write(&self, f: &mut fmt::Formatter<'_>, line: impl Fn(&Row) -> String) -> fmt::Result {
        let mut goes_on = Vec::new();
        for (at, node) in self.0.iter().enumerate() {
            if let Some(above) = node.depth.checked_sub(1) {
                let next = self.0[at + 1..].iter().find(|later| later.depth <= node.depth);
                let has_sibling = next.is_some_and(|next| next.depth == node.depth);
                goes_on.truncate(above);
                let margin: String =
                    goes_on.iter().map(|&more| if more { "│  " } else { "   " }).collect();
                write!(f, "\n{margin}{}", if has_sibling { "├─ " } else { "└─ " })?;
                goes_on.push(has_sibling);
            }
            f.write_str(&line(node))?;
        }
        Ok(())
    }
}
