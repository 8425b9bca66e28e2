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

/// A mistake that has been given its place and its source line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Located {
    /// What is wrong, in one line.
    pub message: String,
    /// The file, if it is in one.
    pub path: Option<String>,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// All of it, as it is shown.
    pub report: String,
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
    /// For a `use`, the mistake in the file that it names.
    pub elsewhere: Option<Box<Located>>,
    /// The name that could not be found, if that is the mistake.
    pub(crate) missing: Option<crate::syntax::Name>,
}

impl Diagnostic {
    /// A mistake at `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            span,
            message: message.into(),
            footers: Vec::new(),
            elsewhere: None,
            missing: None,
        }
    }

    /// Marks it as being about a `name` that is not in scope.
    pub(crate) fn missing(self, name: &str) -> Diagnostic {
        Diagnostic { missing: Some(name.into()), ..self }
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

    /// Whether its words quote `name`.
    pub(crate) fn mentions(&self, name: &str) -> bool {
        let texts = self.footers.iter().map(|(_, text)| text).chain([&self.message]);
        let quoted = texts.flat_map(|text| text.split('`').skip(1).step_by(2));
        quoted
            .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .any(|word| word == name)
    }

    /// A warning, as a note on something else.
    pub fn as_note(&self) -> String {
        self.footers.iter().fold(self.message.clone(), |text, (_, more)| format!("{text}; {more}"))
    }

    pub(crate) fn defined_later(span: Span, name: &str) -> Diagnostic {
        Diagnostic::new(span, format!("the type `{name}` is used before it is defined"))
            .help(MOVE_IT_UP)
    }

    pub(crate) fn recursive_type(span: Span, name: &str, in_data: bool) -> Diagnostic {
        match in_data {
            true => Diagnostic::new(span, format!("`{name}` is used before it is defined, and two data types cannot be mutually recursive"))
    .help("make them one type, or give the first a parameter that stands for the second"),
            false => Diagnostic::new(span, format!("the type `{name}` is used before it is defined"))
                .note("an alias may use only earlier aliases, and so not itself"),
        }
    }

    pub(crate) fn ambiguous(
        span: Span,
        name: &str,
        [first, second]: &[crate::syntax::Name; 2],
    ) -> Diagnostic {
        Diagnostic::new(span, format!("`{name}` is ambiguous"))
            .note(format!("both `{first}` and `{second}` have it"))
            .help(match crate::syntax::is_capitalized(name) {
                true => format!("rename one of them; or if it is a constructor, put its type before it: `Type::{name}`"),
                false => "rename one of them, or declare your own, which hides both".to_owned(),
            })
    }
}

pub const BAR_IN_ARM: &str =
    "in an arm, `|` begins the next arm; a bitwise or goes in parentheses: `(a | b)`";

pub const MOVE_IT_UP: &str =
    "it is defined later, and an item may use only earlier ones: move it up";

pub type Outcome<T = ()> = Result<T, Diagnostic>;
