//! Errors at run time, each with its line, column and source snippet.

use super::Diagnostic;
use super::lex::is_line_end;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::fmt;

/// Why a text is not a well-typed term. It displays every mistake with its source line.
#[derive(Clone, PartialEq, Eq)]
pub struct ParseError {
    message: String,
    line: usize,
    column: usize,
    report: String,
}

impl ParseError {
    pub(super) fn new(text: &str, errors: Vec<Diagnostic>) -> ParseError {
        let places: Vec<_> = errors.iter().map(|error| Place::of(text, error.span.start)).collect();
        let reports: Vec<_> =
            errors.iter().zip(&places).map(|(error, place)| render(text, error, place)).collect();
        let (line, column) = (places[0].line, places[0].column);
        ParseError {
            message: errors[0].message.clone(),
            line,
            column,
            report: reports.join("\n\n"),
        }
    }

    /// What the first mistake is, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line of the first mistake, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the first mistake, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

struct Place {
    line: usize,
    column: usize,
    line_start: usize,
}

impl Place {
    fn of(text: &str, offset: usize) -> Place {
        let start = if offset > 0 && text.starts_with('\u{feff}') { 3 } else { 0 };
        let mut place = Place { line: 1, column: 1, line_start: start };
        for (at, c) in text[..offset].char_indices().filter(|(at, _)| *at >= start) {
            place.column += 1;
            if is_line_end(c) && !text[at..].starts_with("\r\n") {
                place = Place { line: place.line + 1, column: 1, line_start: at + c.len_utf8() };
            }
        }
        place
    }
}

fn render(text: &str, error: &Diagnostic, place: &Place) -> String {
    /// Bytes of a long line that are shown on each side of the mistake's start.
    const MARGIN: usize = 60;
    let start = error.span.start;
    let line_end = text[start..].find(is_line_end).map_or(text.len(), |length| start + length);
    let from = text.ceil_char_boundary(start.saturating_sub(MARGIN).max(place.line_start));
    let to = text.floor_char_boundary(line_end.min(start + MARGIN));
    let before = if from > place.line_start { "…" } else { "" };
    let after = if to < line_end { "…" } else { " " };
    let source = format!("{before}{}{after}", &text[from..to]);
    let caret = before.len() + start - from..before.len() + error.span.end.min(to) - from;

    let snippet = Snippet::source(&source).line_start(place.line);
    let footer = |(label, text): &(&str, String)| {
        if *label == "help" { Level::HELP } else { Level::NOTE }.message(text.clone())
    };
    let group = Level::ERROR
        .primary_title(&error.message)
        .element(snippet.annotation(AnnotationKind::Primary.span(caret)))
        .elements(error.footers.iter().map(footer));
    let report = Renderer::plain().term_width(8 * MARGIN).render(&[group]);
    // The renderer would count the column from the start of the window, not of the line.
    let gutter = " ".repeat(place.line.to_string().len());
    let origin = format!("{gutter}--> line {}, column {}", place.line, place.column);
    let mut lines: Vec<_> = report.lines().map(str::trim_end).collect();
    lines.insert(1, &origin);
    lines.join("\n")
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

/// The same report on lines of its own, since `unwrap` is where most readers meet it.
impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.report)
    }
}

impl std::error::Error for ParseError {}
