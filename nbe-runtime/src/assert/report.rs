//! The text of a failed assertion, which stays under 10 kB however large the terms are.

use crate::print::{Excerpt, Printer, shorten};
use crate::syntax::{Builder, Flat, Judgement, Pos};
use similar::{Algorithm, ChangeTag, capture_diff_slices};
use std::fmt::Arguments;
use std::io::IsTerminal;

/// Bytes for one term. A report has at most four, and a diff of two.
const TERM_BYTES: usize = 1200;
/// A term that shares its parts can be too large even to walk.
const MAX_PRINTED_SIZE: usize = 50_000_000;

pub struct Report {
    headline: &'static str,
    body: String,
    is_coloured: bool,
}

impl Report {
    pub fn new(headline: &'static str) -> Report {
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Report {
            headline,
            body: String::new(),
            is_coloured: !no_color && std::io::stderr().is_terminal(),
        }
    }

    pub fn finish(self, assertion: &str, message: Option<Arguments<'_>>) -> String {
        let message = message.map(|message| format!(": {message}")).unwrap_or_default();
        format!("`{assertion}!` failed{message}\n{}{}", self.headline, self.body)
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

    pub fn term(self, label: &str, term: &Judgement) -> Report {
        match printer(term) {
            Some(printer) => self.excerpt(label, &fit(printer.excerpt(Pos::ROOT, 0, 24))),
            None => self.paragraph(&format!("{label}: a term of {} nodes", term.expr.size())),
        }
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
        if right.expr.size() > MAX_PRINTED_SIZE || left.expr.size() > MAX_PRINTED_SIZE {
            return self.term(left_label, left).term(right_label, right);
        }
        let (left_words, right_words) = (left.expr.flatten(), right.expr.flatten());
        let agree = |(a, b): &(&_, &_)| crate::syntax::Word::same_up_to_names(**a, **b);
        let focus = Pos(
            left_words.words().iter().zip(right_words.words()).take_while(agree).count() as u32,
        );
        // With the same names up to the difference, the diff shows nothing that does not matter.
        let right = left.with_expr(with_names_of(&left_words, &right_words, focus).into());
        let [left, right] =
            [left, &right].map(|term| fit(Printer::of(term).excerpt(focus, 12, 12)));
        self.excerpt(left_label, &left)
            .excerpt(right_label, &right)
            .diff([left_label, right_label], [&left, &right])
    }

    fn diff(self, [left_label, right_label]: [&str; 2], excerpts: [&Excerpt; 2]) -> Report {
        const CONTEXT: usize = 2;
        let start = |excerpt: &Excerpt| excerpt.focus.0.saturating_sub(CONTEXT);
        let [left, right] = excerpts.map(|excerpt| {
            &excerpt.lines[start(excerpt)..excerpt.lines.len().min(excerpt.focus.0 + CONTEXT + 1)]
        });
        let mut text = format!("first difference (- {left_label}, + {right_label}):");
        for change in capture_diff_slices(Algorithm::Myers, left, right)
            .iter()
            .flat_map(|op| op.iter_changes(left, right))
        {
            let (sign, colour) = match change.tag() {
                ChangeTag::Equal => (' ', None),
                ChangeTag::Delete => ('-', Some(31)),
                ChangeTag::Insert => ('+', Some(32)),
            };
            let line = format!("  {sign} {}", change.value().trim_end());
            text += &match colour.filter(|_| self.is_coloured) {
                Some(colour) => format!("\n\x1b[{colour}m{line}\x1b[0m"),
                None => format!("\n{line}"),
            };
            let shown = excerpts.into_iter().zip([change.old_index(), change.new_index()]);
            let mut focused =
                shown.filter(|(excerpt, line)| *line == Some(excerpt.focus.0 - start(excerpt)));
            if let Some((excerpt, _)) = focused.next() {
                text += &format!("\n    {}^", " ".repeat(excerpt.focus.1.min(80)));
            }
        }
        self.paragraph(&text)
    }
}

fn printer(term: &Judgement) -> Option<Printer> {
    (term.expr.size() <= MAX_PRINTED_SIZE).then(|| Printer::of(term))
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
