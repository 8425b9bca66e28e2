//! A normal form as the tree of the questions that it asks.

use super::outline::{Outline, Row, TooLarge, drawable};
use crate::print::{Printer, Style};
use crate::syntax::{Judgement, Op, Pos, Scoped};
use std::fmt;

/// The case tree of a normal form: tests at its forks, and results at its leaves. It displays as
/// text.
#[derive(Clone, Debug)]
pub struct CaseTree(Outline);

/// Ends the label of a branch that no input reaches.
const RULED_OUT: &str = " (ruled out)";

/// Whether the subterms at two places are one term, with the same free variables.
fn is_same(term: &Scoped, a: Pos, b: Pos) -> bool {
    let words = |root: Pos| {
        (root.0..term.end(root).0).map(Pos).map(move |pos| {
            let binder = term.op(pos).is_variable().then(|| term.binder(pos));
            (
                term.op(pos),
                binder
                    .map(|binder| binder.map(|binder| binder.0.checked_sub(root.0).ok_or(binder))),
            )
        })
    };
    words(a).eq(words(b))
}

/// For each arm of the match at `pos`, whether a match around it has found another constructor in the same value.
fn ruled_out(printer: &Printer, pos: Pos) -> Vec<bool> {
    let term = printer.term();
    let around = (0..pos.0)
        .map(Pos)
        .filter(|&outer| term.op(outer) == Op::Match && is_same(term, outer.first(), pos.first()));
    let taken = around
        .flat_map(|outer| printer.injections(term.second(outer)))
        .filter(|(_, body)| body.is_some_and(|body| (body..term.end(body)).contains(&pos)));
    let taken = Vec::from_iter(taken.map(|(sides, _)| sides));
    Vec::from_iter(
        printer.injections(term.second(pos)).map(|(sides, _)| {
            taken.iter().any(|known| known.iter().zip(&sides).any(|(a, b)| a != b))
        }),
    )
}

impl CaseTree {
    /// If it `marks`, a branch says so when an earlier test rules it out.
    pub(crate) fn of(normal: &Judgement, marks: bool) -> Result<CaseTree, TooLarge> {
        let (annotated, printer) = drawable(normal, Style::Pretty)?;
        let (term, mut nodes) = (printer.term(), Vec::new());
        let text = |pos| printer.subterm(pos, usize::MAX);
        let asks = |pos: Pos| {
            (pos.0..term.end(pos).0).any(|at| matches!(term.op(Pos(at)), Op::Branch2 | Op::Bind))
        };
        let mut todo = vec![(0, String::new(), Some(Pos::ROOT))];
        while let Some((depth, label, pos)) = todo.pop() {
            let (text, branches) = match pos.map(|pos| (pos, term.op(pos))) {
                None => ("absurd".to_owned(), Vec::new()),
                Some((pos, _)) if !asks(pos) => (text(pos), Vec::new()),
                Some((mut pos, Op::Abs)) => {
                    let mut parameters = Vec::new();
                    while term.op(pos) == Op::Abs
                        && let [(pattern, Some(body))] = &printer.arms(pos.first())[..]
                    {
                        parameters.push(pattern.clone());
                        pos = *body;
                    }
                    match parameters.is_empty() {
                        true => ("λ".to_owned(), printer.arms(pos.first())),
                        false => (
                            format!("λ{}.", parameters.join(" ")),
                            vec![(String::new(), Some(pos))],
                        ),
                    }
                }
                Some((pos, Op::Match)) => {
                    let tested = if let Op::Unfold(_) = term.op(pos.first()) {
                        pos.first().first()
                    } else {
                        pos.first()
                    };
                    let mut arms = printer.arms(term.second(pos));
                    for ((pattern, _), is_ruled_out) in
                        arms.iter_mut().zip(ruled_out(&printer, pos))
                    {
                        *pattern += if marks && is_ruled_out { RULED_OUT } else { "" };
                    }
                    (format!("case {}", text(tested)), arms)
                }
                Some((pos, Op::Bind)) => {
                    (format!("bind {}", text(pos.first())), printer.arms(term.second(pos)))
                }
                Some((pos, op @ (Op::Pair | Op::Record)))
                    if annotated.ty(printer.origin(pos)).data().is_none() =>
                {
                    let parts = ["fst", "snd"]
                        .into_iter()
                        .map(str::to_owned)
                        .zip(term.children(pos).map(Some));
                    (if op == Op::Pair { "(_, _)" } else { "<_, _>" }.to_owned(), parts.collect())
                }
                Some((pos, _)) => (text(pos), Vec::new()),
            };
            nodes.push(Row { depth, text, label });
            todo.extend(branches.into_iter().rev().map(|(label, body)| (depth + 1, label, body)));
        }
        Ok(CaseTree(Outline(nodes)))
    }

    /// The tree as a graph for Graphviz.
    pub fn dot(&self) -> String {
        /// Graphviz cannot lay out a much longer line.
        const LINE: usize = 80;
        let quoted = |text: &str| {
            let characters: Vec<char> = text.chars().collect();
            let lines =
                characters.chunks(LINE).map(|line| String::from_iter(line).replace('&', "&amp;"));
            format!("\"{}\"", lines.collect::<Vec<_>>().join("\\n\" + \""))
        };
        let mut out = "digraph {\n  ordering=out;\n  node [fontname=\"Helvetica\", shape=box];\n  edge [fontname=\"Helvetica\"];\n".to_owned();
        for (at, node) in self.0.0.iter().enumerate() {
            let style = if self.0.children(at).next().is_some() {
                "rounded"
            } else {
                "filled, fillcolor=gray92"
            };
            out += &format!("  n{at} [label={}, style={style}];\n", quoted(&node.text));
            for child in self.0.children(at) {
                let label = &self.0.0[child].label;
                let style = if label.ends_with(RULED_OUT) {
                    ", style=dashed, color=gray50, fontcolor=gray50"
                } else {
                    ""
                };
                out += &format!(
                    "  n{at} -> n{child} [label={}{style}];\n",
                    quoted(&format!(" {label} "))
                );
            }
        }
        out + "}"
    }
}

impl fmt::Display for CaseTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write(f, |node| match &*node.label {
            "" => node.text.clone(),
            pattern => format!("{pattern} => {}", node.text),
        })
    }
}
