//! What the command needs, for a calculus that is known only at run time.

use super::search::Goal;
use crate::front::{
    self, Content, Given, Library, Meaning, Mode, Reader, Scope, Settings, Source, Span, Type,
    Value, Warning,
};
use crate::law::Verdict;
use crate::print::{Declarations, Parts, Readable, Style, stored};
use crate::show::{CaseTree, TooLarge};
use crate::syntax::{Calculus, DynType, Judgement, Label, Name, Shape, letters};
use crate::typing::with_distinct_atoms;
use crate::{
    LimitExceeded, Limits, ParseError, TypeError, by_name, induction, normalize, translate,
};
use std::collections::BTreeSet;
use std::fmt;

use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A term of any calculus.
#[derive(Clone)]
pub struct AnyTerm(pub(super) Judgement);

/// A term that was read.
pub struct Argument {
    /// The term.
    pub term: AnyTerm,
    /// Whether it spells out a type that has at most one value.
    has_trivial_annotation: bool,
    pub(super) as_written: Option<front::AsWritten>,
    /// The declarations before it.
    pub(super) preamble: Source,
    /// The names that were taken for free variables.
    pub free: Vec<Name>,
    /// Its slips.
    pub warnings: Vec<Warning>,
}

impl Argument {
    /// Both terms in their most general common context and type, with a warning if that type is so
    /// narrow that it may hide a difference.
    pub fn unify(&self, other: &Argument) -> Result<([AnyTerm; 2], Option<String>), TypeError> {
        let (terms, narrowed) = by_name::unify_and_watch(&self.term.0, &other.term.0)?;
        let terms = terms.map(|term| AnyTerm(with_distinct_atoms(&term)));
        let warning = narrowed
            .filter(|_| !self.has_trivial_annotation && !other.has_trivial_annotation)
            .map(|ty| {
                let slip = front::narrowing(
                    Span { start: 0, end: 0 },
                    &ty.text(300),
                    &terms[0].0.signature(300),
                );
                slip.footers
                    .iter()
                    .fold(format!("warning: {}", slip.message), |text, (label, more)| {
                        format!("{text}\n  = {label}: {more}")
                    })
            });
        Ok((terms, warning))
    }
}

/// How the command prints a term.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// As `.pretty()` does.
    Pretty,
    /// As `{}` does.
    Plain,
    /// As `{:?}` does, with its context and type.
    Typed,
}

/// A file that a session uses.
#[derive(Clone)]
pub struct UsedFile {
    /// Where it is.
    pub path: PathBuf,
    /// Its text, if it is a pipe, which can be read only once.
    pub text: Option<Source>,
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
        notation: Notation,
        width: usize,
        limits: &Limits,
    ) -> Result<Box<dyn fmt::Display>, LimitExceeded> {
        // What a node takes while it is printed, and while the passes that make it readable run.
        const BYTES_PER_NODE: usize = 48;
        const BYTES_PER_READABLE_NODE: usize = 320;
        const MAX_READABLE_NODES: usize = 1_000_000;
        let fits = |nodes: usize, bytes: usize| {
            if nodes <= (limits.memory / bytes).min(1 << 26) {
                Ok(())
            } else {
                Err(LimitExceeded::Memory(limits.memory))
            }
        };
        let mut stored_nodes = 0;
        self.0.expr.fold((), |_, _, _, _| stored_nodes += 1);
        fits(stored_nodes.min(MAX_READABLE_NODES), BYTES_PER_READABLE_NODE)?;
        let term = if notation == Notation::Pretty {
            Readable::new(&self.0)
        } else {
            Readable(self.0.clone())
        };
        fits(term.0.expr.size(), BYTES_PER_NODE)?;
        fits(term.0.expr.size().min(MAX_READABLE_NODES), BYTES_PER_READABLE_NODE)?;
        let mut printer = match notation {
            Notation::Plain => return Ok(Box::new(stored(&self.0, Parts::Term))),
            Notation::Typed => return Ok(Box::new(stored(&self.0, Parts::All))),
            Notation::Pretty => term.printer_in(Style::Flat, &[]),
        };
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

    /// Why two terms of one type differ, if they do.
    pub fn difference(
        &self,
        other: &AnyTerm,
        limits: &Limits,
    ) -> Result<Option<String>, LimitExceeded> {
        use crate::assert::{Claim, Speaker, refute};
        Ok(match self.0.calculus {
            Calculus::Stlc => {
                induction::counterexample(&self.0, &other.0, limits)?.map(|why| why.to_string())
            }
            _ => refute(Claim::Equiv, Speaker::Law, [&self.0, &other.0], limits)?
                .map(|why| why.to_string()),
        })
    }

    /// For a normal form. If it `marks`, a branch says so when an earlier test rules it out.
    pub fn case_tree(&self, marks: bool) -> Result<CaseTree, TooLarge> {
        CaseTree::of(&self.0, marks)
    }

    /// For a term of the calculus that `how` starts from. It fails if the result is too large.
    pub fn translate(&self, how: Translation) -> Result<AnyTerm, TypeError> {
        const MAX_SIZE: usize = 20_000_000;
        if self.0.expr.size() > MAX_SIZE {
            return Err(TypeError(format!(
                "the term is too large to translate: the limit is {MAX_SIZE} nodes"
            )));
        }
        translate::check_translatable(&self.0)?;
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
    /// A law's name, what may help if it ends at a limit, and a way to check it.
    Law(Name, Option<&'static str>, &'a dyn Fn(&Limits) -> Result<Answer, LimitExceeded>),
}

/// The verdict on a law.
pub enum Answer {
    /// It holds, or does so up to this bound.
    Holds(Option<u32>),
    /// Why it does not.
    Fails(String),
    /// How far the search for a proof or a counterexample went.
    Unknown(String),
    /// Its assumptions contradict each other.
    Absurd(String),
}

/// The names that input can use: its own, within those of files, within the prelude.
#[derive(Clone)]
pub struct Session {
    /// The calculus of all that it reads.
    pub calculus: Calculus,
    /// The files that it uses.
    pub files: Vec<UsedFile>,
    pub(super) prelude: Arc<Scope>,
    pub(super) scope: Arc<Scope>,
    /// The laws of its files and of what has been typed, for later laws to use.
    theory: front::Theory,
}

impl Session {
    /// With no names of its own.
    pub fn new(calculus: Calculus, has_prelude: bool) -> Session {
        let prelude = Arc::new(if has_prelude {
            front::prelude_scope(calculus).clone()
        } else {
            Scope::default()
        });
        Session {
            calculus,
            theory: front::Theory::default(),
            files: Vec::new(),
            scope: Arc::new(Scope::within(&prelude)),
            prelude,
        }
    }

    pub(super) fn settings(&self, mode: Mode) -> Settings<'static> {
        let settings = Settings::at_run_time(self.calculus, mode);
        Settings {
            given: Given { has_free_variables: true, ..settings.given },
            is_command: true,
            ..settings
        }
    }

    /// Reads its `files` afresh. What is right in them is in scope even if they have mistakes.
    pub fn read_files(&mut self) -> (Vec<Warning>, Option<ParseError>) {
        let (source, mut library) = (Source::default(), Library::default());
        let mut reader = Reader::new(
            &source,
            Scope::within(&self.prelude),
            &mut library,
            self.settings(Mode::File),
        );
        let errors: Vec<_> = self
            .files
            .iter()
            .flat_map(|file| reader.use_file(&file.path, file.text.as_ref()))
            .collect();
        self.theory.import(&reader.theory.exported());
        self.scope = Arc::new(self.scope.moved_into(&Arc::new(reader.scope)));
        (library.warnings, (!errors.is_empty()).then(|| ParseError::new(errors)))
    }

    /// Adds the file at `path` to its `files`, unless it is among them under some name.
    pub fn add_file(&mut self, path: PathBuf) {
        let is_same = |file: &UsedFile| {
            file.path == path
                || file
                    .path
                    .canonicalize()
                    .is_ok_and(|own| path.canonicalize().is_ok_and(|new| own == new))
        };
        if !self.files.iter().any(is_same) {
            self.files.push(UsedFile { path, text: None });
        }
    }

    /// A line for each type and definition whose name begins with `prefix`. Without a prefix, those of
    /// the prelude are left out.
    pub fn browse(&self, prefix: &str) -> Vec<String> {
        let is_wanted = |name: &&Name| {
            name.starts_with(prefix)
                && !(prefix.is_empty() && self.scope.is_from_prelude(name, &self.prelude))
        };
        let letter =
            |number: usize| DynType::new(Shape::Atom(letters().nth(number).unwrap_or_default()));
        let text = |ty: &DynType| {
            ty.replace(|label| {
                if let Label::Parameter(number) = label {
                    Some(letter(*number as usize))
                } else {
                    None
                }
            })
            .text(500)
        };
        let ty = |name: &Name| {
            let Meaning::Known(Type::Template(template)) = self.scope.ty(name)? else {
                return None;
            };
            let parameters: String = (0..template.parameters.len())
                .map(|number| format!(" {}", letter(number)))
                .collect();
            Some(match template.body.data().filter(|data| data.name == *name) {
                Some(data) => {
                    Declarations(vec![data.clone()]).to_string().trim_end_matches("; ").to_owned()
                }
                None => format!("type {name}{parameters} = {}", text(&template.body)),
            })
        };
        let value = |name: &Name| {
            let Meaning::Known(Value::Definition(definition)) = self.scope.value(name)? else {
                return None;
            };
            Some(format!("{name} : {}", text(&definition.ty)))
        };
        let types = BTreeSet::from_iter(self.scope.type_names().filter(is_wanted));
        let values = BTreeSet::from_iter(self.scope.value_names().filter(is_wanted));
        types.into_iter().filter_map(ty).chain(values.into_iter().filter_map(value)).collect()
    }

    /// The two sides of `source`, if it is `t == u`. Each keeps its place in its line.
    pub fn equation(&self, source: &Source) -> Option<[Source; 2]> {
        let Span { start, end } = front::equation(&source.text, self.calculus)?;
        let blank: String =
            source.text[..end].chars().map(|c| if c == '\n' { c } else { ' ' }).collect();
        Some(
            [source.text[..start].to_owned(), blank + &source.text[end..]]
                .map(|text| Source { text, ..source.clone() }),
        )
    }

    /// Whether it has a value of this `name`.
    pub fn defines(&self, name: &str) -> bool {
        self.scope.value(name).is_some()
    }

    /// The names of its values and types.
    pub fn names(&self) -> Vec<Name> {
        self.scope.value_names().chain(self.scope.type_names()).cloned().collect()
    }

    /// Reads one term.
    pub fn term(&self, source: &Source) -> Result<Argument, ParseError> {
        let parsed = front::parse_in(source, &self.scope, self.settings(Mode::Term))?;
        Ok(Argument {
            term: AnyTerm(parsed.term),
            has_trivial_annotation: parsed.has_trivial_annotation,
            as_written: parsed.as_written,
            preamble: Source { text: source.text[..parsed.start].to_owned(), ..source.clone() },
            free: parsed.free,
            warnings: parsed.warnings,
        })
    }

    /// Reads one type of STLC, with its context.
    pub fn goal(&self, source: &Source) -> Result<(Goal, Vec<Warning>), ParseError> {
        let parsed = front::parse_in(source, &self.scope, self.settings(Mode::Type))?;
        Ok((Goal::read(&parsed.term)?, parsed.warnings))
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
        reader.theory.import(&self.theory.exported());
        let mut goes_on = true;
        while goes_on && let Some(read) = reader.next() {
            let mut send = |event: Event<'_>| {
                goes_on = goes_on && handle(event, &|| reader.locator.position(read.start))
            };
            read.warnings.into_iter().for_each(|warning| send(Event::Warning(warning)));
            match read.content {
                _ if !read.errors.is_empty() => send(Event::Error(ParseError::new(read.errors))),
                Some(Content::Term(term, free)) => send(Event::Term(AnyTerm(term), free)),
                Some(Content::Law(law)) => {
                    send(Event::Law(law.name.clone(), crate::law::advice(&law), &|limits| {
                        Ok(match crate::law::check(&law, limits)? {
                            Verdict::Holds => Answer::Holds(law.setting.bound),
                            Verdict::Fails(report) => Answer::Fails(report.to_string()),
                            Verdict::Unknown(report) => Answer::Unknown(report.to_string()),
                            Verdict::Absurd(report) => Answer::Absurd(report.to_string()),
                        })
                    }))
                }
                None => {}
            }
        }
        reader.close_blocks(0);
        self.theory.import(&reader.theory.exported());
        self.scope = Arc::new(reader.scope);
        reader.used_files.into_iter().for_each(|path| self.add_file(path));
    }
}
