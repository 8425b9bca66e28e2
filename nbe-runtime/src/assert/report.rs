//! The text of a failed assertion, which stays under 10 kB however large the terms are.

use crate::print::{Excerpt, Readable, shorten};
use crate::syntax::{Builder, Flat, Judgement, Pos};
use similar::ChangeTag;
use similar::algorithms::{Capture, Replace, lcs};
use std::fmt;

/// Bytes for one term. A report has at most four, and a diff of two.
const TERM_BYTES: usize = 1200;
/// A term can be too large to walk, even with its shared parts named.
const MAX_PRINTED_SIZE: usize = 50_000_000;

pub struct Report {
    headline: &'static str,
    body: String,
}

/// It has no colours, since it becomes the payload of a panic.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.headline, self.body)
    }
}

impl Report {
    pub fn new(headline: &'static str) -> Report {
        Report { headline, body: String::new() }
    }

    pub fn paragraph(mut self, text: &str) -> Report {
        self.body += "\n";
        self.body += &shorten(text, 4 * TERM_BYTES);
        self
    }

    pub fn note(self, text: &str) -> Report {
        self.paragraph(&format!("note: {text}"))
    }

    pub fn signature(self, label: &str, term: &Judgement) -> Report {
        self.paragraph(&format!(
            "{label}: {}",
            shorten(&term.signature(TERM_BYTES / 2), TERM_BYTES / 2)
        ))
    }

    /// As it was written, if that is known.
    pub fn term(self, label: &str, term: &Judgement) -> Report {
        if let Some(text) = term.written.as_ref().and_then(|written| written.text.as_ref()) {
            return self.paragraph(&format!(
                "{label}:\n    {}",
                text.lines().collect::<Vec<_>>().join("\n    ")
            ));
        }
        match readable(term) {
            Some(term) => self.excerpt(label, &fit(term.printer().excerpt(Pos::ROOT, 0, 24))),
            None => self.paragraph(&format!("{label}: a term of {} nodes", term.expr.size())),
        }
    }

    pub fn sides(self, left: &Judgement, right: &Judgement) -> Report {
        self.term("left", left).term("right", right)
    }

    fn excerpt(self, label: &str, excerpt: &Excerpt) -> Report {
        let ellipsis = |is_cut: bool| is_cut.then_some("…");
        let lines = excerpt.lines.iter().map(|line| line.trim_end());
        let lines: Vec<_> = ellipsis(excerpt.cut_before)
            .into_iter()
            .chain(lines)
            .chain(ellipsis(excerpt.cut_after))
            .collect();
        self.paragraph(&format!("{label}:\n    {}", lines.join("\n    ")))
    }

    /// Both terms around the first place where they differ, and a diff of that place.
    pub fn difference(
        self,
        [(left_label, left), (right_label, right)]: [(&str, &Judgement); 2],
    ) -> Report {
        let (Some(Readable(left)), Some(Readable(right))) = (readable(left), readable(right))
        else {
            return self.term(left_label, left).term(right_label, right);
        };
        let (left_words, right_words) = (left.expr.flatten(), right.expr.flatten());
        let agree = |(a, b): &(&_, &_)| crate::syntax::Word::same_up_to_names(**a, **b);
        let focus = Pos(
            left_words.words().iter().zip(right_words.words()).take_while(agree).count() as u32,
        );
        // With the same names up to the difference, the diff shows nothing that does not matter.
        let right = left.with_expr(with_names_of(&left_words, &right_words, focus).into());
        let [left, right] =
            [left, right].map(|term| fit(Readable(term).printer().excerpt(focus, 12, 12)));
        self.excerpt(left_label, &left)
            .excerpt(right_label, &right)
            .diff([left_label, right_label], [&left, &right])
    }

    fn diff(self, [left_label, right_label]: [&str; 2], excerpts: [&Excerpt; 2]) -> Report {
        const CONTEXT: usize = 2;
        let [left, right] = excerpts
            .map(|excerpt| excerpt.lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>());
        // Excerpts are short, and naming one simple algorithm keeps the others out of users' builds.
        let mut edits = Replace::new(Capture::new());
        let Ok(()) = lcs::diff(&mut edits, &left, 0..left.len(), &right, 0..right.len());
        let edits = edits.into_inner().into_ops();
        // Each line of the diff, with the column of its caret if it has one.
        let mut lines: Vec<(String, Option<usize>)> = Vec::new();
        for change in edits.iter().flat_map(|edit| edit.iter_changes(&left, &right)) {
            let sign = match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            };
            let mut shown = excerpts.into_iter().zip([change.old_index(), change.new_index()]);
            let focus = shown.find(|(excerpt, line)| *line == Some(excerpt.focus.0));
            lines.push((
                format!("  {sign} {}", change.value()),
                focus.map(|(excerpt, _)| excerpt.focus.1),
            ));
        }
        let first = lines.iter().position(|(_, caret)| caret.is_some()).unwrap_or(0);
        let last = lines.iter().rposition(|(_, caret)| caret.is_some()).unwrap_or(0);
        let mut text = format!("first difference (- {left_label}, + {right_label}):");
        for (line, caret) in
            lines.iter().take(last + CONTEXT + 1).skip(first.saturating_sub(CONTEXT))
        {
            text += &format!("\n{line}");
            text.extend(caret.map(|column| format!("\n    {}^", " ".repeat(column.min(200)))));
        }
        self.paragraph(&text)
    }
}

fn readable(term: &Judgement) -> Option<Readable> {
    Some(Readable::new(term)).filter(|term| term.0.expr.size() <= MAX_PRINTED_SIZE)
}

/// Drops the lines farthest from the focus until the rest are within [`TERM_BYTES`].
fn fit(mut excerpt: Excerpt) -> Excerpt {
    excerpt.lines.iter_mut().for_each(|line| *line = shorten(line, 200));
    while excerpt.lines.iter().map(|line| line.len() + 5).sum::<usize>() > TERM_BYTES {
        if excerpt.focus.0 > excerpt.lines.len() / 2 {
            excerpt.lines.remove(0);
            (excerpt.focus.0, excerpt.cut_before) = (excerpt.focus.0 - 1, true);
        } else {
            excerpt.lines.pop();
            excerpt.cut_after = true;
        }
    }
    excerpt
}

/// `term`, with the names that `model` has before `end`.
fn with_names_of(model: &Flat, term: &Flat, end: Pos) -> Flat {
    let mut out = Builder::default();
    for pos in term.positions() {
        let name = if pos < end { model.hint(pos) } else { term.hint(pos) };
        out.push(term.op(pos), term.index(pos), name.as_ref());
    }
    out.finish()
}
