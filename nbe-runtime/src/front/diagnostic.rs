//! What the front end says about a mistake, apart from how it is shown.

/// A range of bytes in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// One mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The tokens to blame.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// Further lines, each after its label: `note` or `help`.
    pub footers: Vec<(&'static str, String)>,
}

impl Diagnostic {
    /// A mistake at `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span, message: message.into(), footers: Vec::new() }
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.footers.push(("note", text.into()));
        self
    }

    /// Adds what to do about it.
    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.footers.push(("help", text.into()));
        self
    }

    /// For `form`, which only the calculi of these macros have.
    pub(crate) fn foreign(span: Span, form: &str, macros: &str) -> Diagnostic {
        Diagnostic::new(span, format!("{form} is not part of this calculus"))
            .help(format!("it belongs to {macros}"))
    }
}

pub const CBPV_MACROS: &str = "`cbpv!` and `polarized!`";
pub const POLARIZED_MACRO: &str = "`polarized!`";

pub type Outcome<T = ()> = Result<T, Diagnostic>;
