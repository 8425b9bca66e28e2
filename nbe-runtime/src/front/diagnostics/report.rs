//! Errors at run time, each with its line, column and source snippet.

use super::diagnostic::{Diagnostic, Located};
use super::source::Source;
use crate::front::lex::is_line_end;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::fmt;

/// Why a text is not a well-typed term or module. It displays every mistake with its source line.
#[derive(Clone, PartialEq, Eq)]
pub struct ParseError(pub(crate) Vec<Located>);

impl ParseError {
    pub(crate) fn new(mut mistakes: Vec<Located>) -> ParseError {
        let mut seen = FxHashSet::default();
        mistakes.retain(|mistake| seen.insert(mistake.report.clone()));
        ParseError(mistakes)
    }

    /// For a file that cannot be read at all.
    pub(crate) fn unreadable(path: Option<String>, message: String) -> ParseError {
        ParseError(vec![Located {
            report: format!("error: {message}"),
            message,
            path,
            line: 1,
            column: 1,
        }])
    }

    /// What the first mistake is, in one line.
    pub fn message(&self) -> &str {
        &self.0[0].message
    }

    /// The file that has the first mistake, if it is in one.
    pub fn path(&self) -> Option<&std::path::Path> {
        self.0[0].path.as_deref().map(AsRef::as_ref)
    }

    /// The line of the first mistake, from 1.
    pub fn line(&self) -> usize {
        self.0[0].line
    }

    /// The column of the first mistake, in characters from 1.
    pub fn column(&self) -> usize {
        self.0[0].column
    }
}

/// Something that is accepted, but is probably a slip. It displays with its source line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(crate) Located);

impl Warning {
    /// What the slip is, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Its line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// Its column, in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.report)
    }
}

/// Gives diagnostics their places in one source.
pub struct Locator<'a> {
    source: &'a Source,
    line_starts: OnceCell<Vec<usize>>,
}

struct Place {
    line: usize,
    column: usize,
    line_start: usize,
}

impl<'a> Locator<'a> {
    /// It reads the text only when it is first asked.
    pub fn new(source: &'a Source) -> Locator<'a> {
        Locator { source, line_starts: OnceCell::new() }
    }

    fn place(&self, offset: usize) -> Place {
        let text = &self.source.text;
        let starts = self.line_starts.get_or_init(|| {
            let ends = text
                .char_indices()
                .filter(|&(at, c)| is_line_end(c) && !text[at..].starts_with("\r\n"));
            let first = if text.starts_with('\u{feff}') { 3 } else { 0 };
            [first].into_iter().chain(ends.map(|(at, c)| at + c.len_utf8())).collect()
        });
        let line = starts.partition_point(|&start| start <= offset).max(1);
        let line_start = starts[line - 1].min(offset);
        Place { line, column: text[line_start..offset].chars().count() + 1, line_start }
    }

    /// `file:line:column`, or the same in words if there is no file.
    pub fn position(&self, offset: usize) -> String {
        let Place { line, column, .. } = self.place(offset);
        match &self.source.path {
            Some(path) => format!("{path}:{line}:{column}"),
            None => format!("line {line}, column {column}"),
        }
    }

    fn locate(&self, level: Level<'_>, error: &Diagnostic) -> Located {
        if let Some(located) = &error.elsewhere {
            return Located::clone(located);
        }
        let place = self.place(error.span.start);
        let report =
            render(&self.source.text, level, error, &place, &self.position(error.span.start));
        Located {
            message: error.message.clone(),
            path: self.source.path.clone(),
            line: place.line,
            column: place.column,
            report,
        }
    }

    /// `mistake`, with its source line.
    pub fn error(&self, mistake: &Diagnostic) -> Located {
        self.locate(Level::ERROR, mistake)
    }

    /// There must be at least one.
    pub fn errors(&self, mistakes: &[Diagnostic]) -> ParseError {
        ParseError::new(mistakes.iter().map(|mistake| self.error(mistake)).collect())
    }

    /// `slip`, with its source line.
    pub fn warning(&self, slip: &Diagnostic) -> Warning {
        Warning(self.locate(Level::WARNING, slip))
    }
}

fn render(
    text: &str,
    level: Level<'_>,
    error: &Diagnostic,
    place: &Place,
    position: &str,
) -> String {
    /// Bytes of a long line that are shown on each side of the mistake's start.
    const MARGIN: usize = 60;
    let start = error.span.start;
    let window = &text[start..text.ceil_char_boundary(start + 2 * MARGIN)];
    let line_end = start + window.find(is_line_end).unwrap_or(window.len());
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
    let group = level
        .primary_title(&error.message)
        .element(snippet.annotation(AnnotationKind::Primary.span(caret)))
        .elements(error.footers.iter().map(footer));
    let report = Renderer::plain().term_width(8 * MARGIN).render(&[group]);
    // The renderer would count the column from the start of the window, not of the line.
    let gutter = " ".repeat(place.line.to_string().len());
    let origin = format!("{gutter}--> {position}");
    let mut lines: Vec<_> = report.lines().map(str::trim_end).collect();
    lines.insert(1, &origin);
    lines.join("\n")
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|mistake| &*mistake.report).collect::<Vec<_>>().join("\n\n"))
    }
}

/// The same report on lines of its own, since `unwrap` is where most readers meet it.
impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for ParseError {}
