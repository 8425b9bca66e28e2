//! Modules at run time. Each calculus has an alias for its own, such as [`stlc::Module`](crate::stlc::Module).

use super::subject::Dynamic;
use crate::ParseError;
use crate::front::{
    self, Content, Given, Library, Mode, Reader, Scope, Settings, Source, Statement,
};
use crate::law::{self, Verdict};
use crate::limits::{LimitExceeded, Limits, or_panic};
use std::fmt;
use std::marker::PhantomData;
use std::path::Path;
use std::sync::Arc;

pub use crate::front::Warning;

/// A checked list of items, whose terms are `T`s. `str::parse` reads one from text.
///
/// ```
/// # use nbe_runtime as nbe;
/// let module: nbe::stlc::Module = "use prelude; law involution b: not (not b) == b;".parse()?;
/// for law in module.laws() {
///     law.check()?;
/// }
/// assert_eq!(module.parse("not true")?.normalize().pretty(), "false");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Module<T> {
    scope: Arc<Scope>,
    terms: Vec<T>,
    laws: Vec<Law<T>>,
    warnings: Vec<Warning>,
}

impl<T: Dynamic> Module<T> {
    /// Reads a file, and those that it uses.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ParseError> {
        let path = path.as_ref();
        let source = Source::file(path)
            .map_err(|message| ParseError::unreadable(Some(path.display().to_string()), message))?;
        Module::read(&source, Library::for_file(path))
    }

    fn read(source: &Source, mut library: Library) -> Result<Self, ParseError> {
        let settings = Settings::at_run_time(T::CALCULUS, Mode::File);
        let settings =
            Settings { given: Given { has_free_variables: true, ..settings.given }, ..settings };
        let mut reader = Reader::new(source, Scope::default(), &mut library, settings);
        let (mut terms, mut laws, mut warnings, mut errors) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for read in reader.by_ref() {
            match read.content {
                Some(Content::Term(term, _)) => terms.push(T::from_judgement(term)),
                Some(Content::Law(law)) => laws.push(Law(*law, PhantomData)),
                None => {}
            }
            errors.extend(read.errors);
            warnings.extend(read.warnings);
        }
        if errors.is_empty() {
            Ok(Module { scope: Arc::new(reader.scope), terms, laws, warnings })
        } else {
            Err(ParseError::new(errors))
        }
    }

    /// Reads a term that may use all that the module declares and uses.
    pub fn parse(&self, text: &str) -> Result<T, ParseError> {
        let settings = Settings::at_run_time(T::CALCULUS, Mode::Term);
        front::parse_in(&Source::plain(text), &self.scope, settings)
            .map(|parsed| T::from_judgement(parsed.term))
    }

    /// Its bare terms, in order.
    pub fn terms(&self) -> &[T] {
        &self.terms
    }

    /// Its own laws, in order.
    pub fn laws(&self) -> &[Law<T>] {
        &self.laws
    }

    /// What is probably a slip, in it or in a file that it uses.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// It reads no file, so `use "…"` is an error.
impl<T: Dynamic> std::str::FromStr for Module<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Module::read(&Source::plain(text), Library::default())
    }
}

impl<T> fmt::Debug for Module<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Module").field("laws", &self.laws).finish_non_exhaustive()
    }
}

/// A law of a [`Module`].
#[derive(Clone)]
pub struct Law<T>(Statement, PhantomData<T>);

impl<T: Dynamic> Law<T> {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its left and its right side.
    pub fn sides(&self) -> [T; 2] {
        self.0.sides.clone().map(T::from_judgement)
    }

    /// Its premises as one term of type `Bool`, if it has any.
    pub fn premise(&self) -> Option<T> {
        self.0.premise.clone().map(T::from_judgement)
    }

    /// Whether it holds.
    ///
    /// # Panics
    /// Past the default [`Limits`], or if neither a proof nor a counterexample is found.
    #[track_caller]
    pub fn check(&self) -> Result<(), LawFailure> {
        or_panic(conclude(&self.0, or_panic(law::check_by_default(&self.0))))
    }

    /// [`check`](Self::check), within `limits`. If neither a proof nor a counterexample is found, that is
    /// [`LimitExceeded::Unknown`].
    pub fn try_check(&self, limits: &Limits) -> Result<Result<(), LawFailure>, LimitExceeded> {
        conclude(&self.0, law::check(&self.0, limits)?).map_err(|_| LimitExceeded::Unknown)
    }
}

impl<T> fmt::Debug for Law<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Law").field(&self.0.name).finish()
    }
}

/// A law does not hold. It displays the two sides as they were written, and why they differ.
#[derive(Clone, PartialEq, Eq)]
pub struct LawFailure {
    name: String,
    reason: String,
}

impl fmt::Display for LawFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the law `{}` does not hold\n{}", self.name, self.reason)
    }
}

/// The same on lines of its own, since `unwrap` is where most readers meet it.
impl fmt::Debug for LawFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for LawFailure {}

/// Whether the law holds, or else what to say of its being unknown.
pub(crate) fn conclude(
    law: &Statement,
    verdict: Verdict,
) -> Result<Result<(), LawFailure>, String> {
    match verdict {
        Verdict::Holds => Ok(Ok(())),
        Verdict::Fails(report) | Verdict::Absurd(report) => {
            Ok(Err(LawFailure { name: law.name.to_string(), reason: report.to_string() }))
        }
        Verdict::Unknown(report) => Err(format!("the law `{}` is UNKNOWN\n{report}", law.name)),
    }
}

/// All of `reader` as text, decoded as the files of modules are: UTF-8, or UTF-16 with a byte-order
/// mark, up to 16 MiB. An error calls it `name`.
pub fn read_text(reader: impl std::io::Read, name: &str) -> Result<String, ParseError> {
    front::read_text(reader, name).map_err(|message| ParseError::unreadable(None, message))
}
