//! What the command needs, for a calculus that is known only at run time.

use super::module::check_law;
use super::search::Goal;
use crate::front::{self, Content, Given, Library, Mode, Reader, Scope, Settings, Source, Warning};
use crate::print::{Parts, Readable, stored};
use crate::show::{CaseTree, Derivation, Reduction, TooLarge};
use crate::syntax::{Calculus, DynType, Judgement, Name};
use crate::typing::with_distinct_atoms;
use crate::{
    LimitExceeded, Limits, ParseError, TypeError, by_name, extensional, normalize, translate,
};
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A term of any calculus.
#[derive(Clone)]
pub struct AnyTerm(Judgement);

/// A term that was read.
pub struct Argument {
    /// The term.
    pub term: AnyTerm,
    /// The names that were taken for free variables.
    pub free: Vec<Name>,
    /// Its slips.
    pub warnings: Vec<Warning>,
}

/// From one calculus to another.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "they are the methods of these names")]
pub enum Translation {
    Cbn,
    Cbv,
    Polarize,
    Focus,
    Unfocus,
}

impl From<super::stlc::DynTerm> for AnyTerm {
    fn from(term: super::stlc::DynTerm) -> AnyTerm {
        AnyTerm(term.0)
    }
}

impl AnyTerm {
    /// Its text, which `{:#}` wraps at `width`; unless it takes more memory than `limits` allow.
    pub fn text(
        &self,
        is_plain: bool,
        width: usize,
        limits: &Limits,
    ) -> Result<Box<dyn fmt::Display>, LimitExceeded> {
        const BYTES_PER_NODE: usize = 16;
        let term = if is_plain { Readable(self.0.clone()) } else { Readable::new(&self.0) };
        if term.0.expr.size() > (limits.memory / BYTES_PER_NODE).min(1 << 26) {
            return Err(LimitExceeded::Memory(limits.memory));
        } else if is_plain {
            return Ok(Box::new(stored(&self.0, Parts::Term)));
        }
        let mut printer = term.printer();
        printer.width = width;
        Ok(Box::new(printer))
    }

    /// Its principal type, and those of its free variables.
    pub fn signature(&self) -> (DynType, Vec<(String, DynType)>) {
        // The type is what is printed, so its variables come first.
        let first = crate::syntax::Entry { name: None, ty: self.0.ty.clone() };
        let context = [first].into_iter().chain(self.0.context.iter().cloned()).collect();
        let mut term = with_distinct_atoms(&Judgement { context, ..self.0.clone() });
        term.context = term.context[1..].into();
        (term.ty.clone(), term.named_context())
    }

    /// A type's text, cut off after about `budget` bytes.
    pub fn type_text(ty: &DynType, budget: usize) -> String {
        ty.text(budget)
    }

    /// Its normal form.
    pub fn normalize(&self, limits: &Limits) -> Result<AnyTerm, LimitExceeded> {
        normalize::normalize(&self.0, limits).map(AnyTerm)
    }

    /// Both in their most general common context and type.
    pub fn unify(&self, other: &AnyTerm) -> Result<[AnyTerm; 2], TypeError> {
        Ok(by_name::unify(&self.0, &other.0)?.map(|term| AnyTerm(with_distinct_atoms(&term))))
    }

    /// Why two terms of one type differ, if they do.
    pub fn difference(
        &self,
        other: &AnyTerm,
        limits: &Limits,
    ) -> Result<Option<String>, LimitExceeded> {
        use crate::assert::{Claim, Speaker, refute};
        Ok(match self.0.calculus {
            Calculus::Stlc => {
                extensional::counterexample(&self.0, &other.0, limits)?.map(|why| why.to_string())
            }
            _ => refute(Claim::Equiv, Speaker::Law, [&self.0, &other.0], limits)?
                .map(|why| why.to_string()),
        })
    }

    /// Each line of its reduction: the text, the next redex in it, and the law that led there.
    pub fn steps(
        &self,
        is_plain: bool,
        limits: &Limits,
    ) -> impl Iterator<Item = Result<(String, Range<usize>, Option<String>), LimitExceeded>> {
        Reduction::new(self.0.clone(), limits).map(move |line| {
            let line = line?;
            let (text, redex) = line.text(is_plain);
            Ok((text, redex, line.law))
        })
    }

    /// Its derivation, at its principal type.
    pub fn derivation(&self) -> Result<Derivation, TooLarge> {
        Derivation::of(&with_distinct_atoms(&self.0))
    }

    /// For a normal form.
    pub fn case_tree(&self) -> Result<CaseTree, TooLarge> {
        CaseTree::of(&self.0)
    }

    /// For a term of the calculus that `how` starts from. It fails if the result is too large.
    pub fn translate(&self, how: Translation) -> Result<AnyTerm, TypeError> {
        const MAX_SIZE: usize = 20_000_000;
        if self.0.expr.size() > MAX_SIZE {
            return Err(TypeError(format!(
                "the term is too large to translate: the limit is {MAX_SIZE} nodes"
            )));
        }
        Ok(AnyTerm(match how {
            Translation::Cbn => translate::cbn(&self.0),
            Translation::Cbv => translate::cbv(&self.0),
            Translation::Polarize => translate::polarize(&self.0),
            Translation::Focus => translate::try_focus(&self.0)?,
            Translation::Unfocus => translate::unfocus(&self.0),
        }))
    }
}

/// What an item of a text comes to.
pub enum Event<'a> {
    /// It has mistakes.
    Error(ParseError),
    /// It has a slip.
    Warning(Warning),
    /// A bare term, with its free variables.
    Term(AnyTerm, Vec<Name>),
    /// A law's name, and a way to learn why it fails, if it does.
    Law(Name, &'a dyn Fn(&Limits) -> Result<Option<String>, LimitExceeded>),
}

/// The names that input can use: its own, within those of files, within the prelude.
#[derive(Clone)]
pub struct Session {
    /// The calculus of all that it reads.
    pub calculus: Calculus,
    /// The files that it uses.
    pub files: Vec<PathBuf>,
    prelude: Arc<Scope>,
    scope: Arc<Scope>,
}

impl Session {
    /// With no names of its own.
    pub fn new(calculus: Calculus, has_prelude: bool) -> Session {
        let prelude = Arc::new(if has_prelude {
            front::prelude_scope(calculus).clone()
        } else {
            Scope::default()
        });
        Session { calculus, files: Vec::new(), scope: Arc::new(Scope::within(&prelude)), prelude }
    }

    fn settings(&self, mode: Mode) -> Settings<'static> {
        let settings = Settings::at_run_time(self.calculus, mode);
        Settings { given: Given { has_free_variables: true, ..settings.given }, ..settings }
    }

    /// Reads `files` afresh, in place of those that it used. After an error, nothing has changed.
    pub fn use_files(&mut self, files: Vec<PathBuf>) -> Result<Vec<Warning>, ParseError> {
        let (source, mut library) = (Source::default(), Library::default());
        let mut reader = Reader::new(
            &source,
            Scope::within(&self.prelude),
            &mut library,
            self.settings(Mode::File),
        );
        let errors: Vec<_> = files.iter().flat_map(|file| reader.use_file(file)).collect();
        if !errors.is_empty() {
            return Err(ParseError::new(errors));
        }
        (self.scope, self.files) =
            (Arc::new(self.scope.moved_into(&Arc::new(reader.scope))), files);
        Ok(library.warnings)
    }

    /// The names of its values and types.
    pub fn names(&self) -> Vec<Name> {
        self.scope.value_names().chain(self.scope.type_names()).cloned().collect()
    }

    /// Reads one term.
    pub fn term(&self, source: &Source) -> Result<Argument, ParseError> {
        let parsed = front::parse_in(source, &self.scope, self.settings(Mode::Term))?;
        Ok(Argument { term: AnyTerm(parsed.term), free: parsed.free, warnings: parsed.warnings })
    }

    /// Reads one type of STLC, with its context.
    pub fn goal(&self, source: &Source) -> Result<Goal, ParseError> {
        front::parse_in(source, &self.scope, Settings::at_run_time(self.calculus, Mode::Type))
            .map(|parsed| Goal(with_distinct_atoms(&parsed.term)))
    }

    /// Reads the items of `source`, until `handle` says no. It gets each event with a way to name its
    /// place. Typed items may replace earlier ones.
    pub fn run(
        &mut self,
        source: &Source,
        is_typed: bool,
        handle: &mut dyn FnMut(Event<'_>, &dyn Fn() -> String) -> bool,
    ) {
        let file = source.path.as_deref().map(Path::new).filter(|path| path.is_file());
        let mut library = file.map_or_else(Library::default, Library::for_file);
        let scope = if is_typed { Scope::clone(&self.scope) } else { Scope::within(&self.scope) };
        let mut reader = Reader::new(
            source,
            scope,
            &mut library,
            Settings { redefines: is_typed, ..self.settings(Mode::File) },
        );
        let mut goes_on = true;
        while goes_on && let Some(read) = reader.next() {
            let mut send = |event: Event<'_>| {
                goes_on = goes_on && handle(event, &|| reader.locator.position(read.start))
            };
            read.warnings.into_iter().for_each(|warning| send(Event::Warning(warning)));
            match read.content {
                _ if !read.errors.is_empty() => send(Event::Error(ParseError::new(read.errors))),
                Some(Content::Term(term, free)) => send(Event::Term(AnyTerm(term), free)),
                Some(Content::Law(law)) => send(Event::Law(law.name.clone(), &|limits| {
                    Ok(check_law(&law.name, law.relation, law.sides.each_ref(), limits)?
                        .err()
                        .map(|failure| failure.reason))
                })),
                None => {}
            }
        }
        self.scope = Arc::new(reader.scope);
    }
}
