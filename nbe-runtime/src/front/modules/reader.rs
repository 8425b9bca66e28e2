//! Reading the items of a text, and of the modules that it uses.
//!
//! A program that runs reads them one at a time, each in the scope that those before it left, so a
//! mistake in one does not hide the others. A macro reads them together, because one splice may be
//! given its type by several.

use super::conclude::{Analysis, conclude};
use super::declare::{self, Atoms, defined_twice};
use super::library::{Library, Loaded, Unit};
use super::outline::declarations;
use super::settings::Settings;
use super::statement::{Statement, Theory};
use crate::front::check::Given;
use crate::front::diagnostics::Source;
use crate::front::diagnostics::{Diagnostic, Located, MOVE_IT_UP, Span};
use crate::front::diagnostics::{Locator, Warning};
use crate::front::lex::{Kind, Token, lex};
use crate::front::limits::{MAX_ERRORS, MAX_USE_DEPTH};
use crate::front::parse::{Item, Mode, Parser, Used};
use crate::front::scope::{Meaning, Origin, Scope, Value};
use crate::front::scope::{methods, prelude};
use crate::front::stack::{OF_ANY_THREAD, no_room, on_fresh_stack, with_enough_stack};
use crate::front::surface::{Head, Host, Input, Role, Surface};
use crate::limits::WATCH;
use crate::primitive::IntType;
use crate::syntax::{Calculus, Function, Judgement, Name};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

const MUTUAL: &str = "it is defined below and uses this item in turn, but there is no mutual recursion: make the two one, or put one inside the other";

/// What an item gives, beside what it adds to the scope.
pub enum Content {
    /// A bare term, with its free variables.
    Term(Judgement, Vec<Name>),
    /// A law.
    Law(Box<Statement>),
}

/// One item that has been read.
#[derive(Default)]
pub struct Read {
    /// There is none if it has a mistake, or depends on one.
    pub content: Option<Content>,
    /// Where it begins.
    pub start: usize,
    /// Its mistakes.
    pub errors: Vec<Located>,
    /// Its slips.
    pub warnings: Vec<Warning>,
}

/// An item whose parts have been read, and whose effect on the scope is still to come.
enum Parsed {
    Use(Used, Span),
    Declaration(declare::Checked),
    Input(Input),
    Broken {
        is_type: bool,
        names: Vec<Name>,
    },
    /// The beginning of a `given`, at this token.
    Open(usize),
    Close,
}

/// Reads a text. As an iterator, it does so one item at a time.
pub struct Reader<'a> {
    source: &'a Source,
    tokens: Vec<Token<'a>>,
    next: usize,
    library: &'a mut Library,
    settings: Settings<'a>,
    /// What the items so far have declared and used.
    pub scope: Scope,
    /// The modules that they have used, the prelude apart.
    pub uses: Vec<Name>,
    /// It finds places in the text.
    pub locator: Locator<'a>,
    atoms: Atoms,
    laws: FxHashSet<Name>,
    /// The `given`s that are open. Each has a layer of `scope`.
    blocks: Vec<usize>,
    /// The laws and assumptions so far, those of used modules included.
    pub theory: Theory,
    /// The depth of the outermost open `given` in which an `assume` has a mistake. A law may then lack an
    /// assumption, so it is not checked.
    broken_block: Option<usize>,
    /// A first line that names the wrong calculus.
    wrong_calculus: Option<Diagnostic>,
    is_built_in: bool,
    /// The files that its own items have used.
    pub used_files: Vec<PathBuf>,
    /// Where each name is declared. It is worked out when an error first needs it.
    declarations: Option<FxHashMap<Name, usize>>,
    /// How many errors it has given.
    errors: usize,
}

/// The calculus that `tokens` begin by naming, and the number of tokens that do so.
fn heading(tokens: &[Token<'_>], mode: Mode) -> Option<(Calculus, usize)> {
    let (calculus, next) = (Calculus::named(tokens[0].text)?, tokens[1]);
    match mode {
        _ if next.text == ";" => Some((calculus, 2)),
        Mode::Items | Mode::File
            if next.kind == Kind::End || (next.starts_line && mode == Mode::File) =>
        {
            Some((calculus, 1))
        }
        _ => None,
    }
}

/// The calculus that a file names at its head.
pub fn calculus_of(text: &str) -> Option<Calculus> {
    heading(&lex(text, Span { start: 0, end: text.floor_char_boundary(1 << 20) }), Mode::File)
        .map(|(calculus, _)| calculus)
}

impl<'a> Reader<'a> {
    /// Reads `source`, starting from `scope`.
    pub fn new(
        source: &'a Source,
        scope: Scope,
        library: &'a mut Library,
        mut settings: Settings<'a>,
    ) -> Reader<'a> {
        let tokens = lex(&source.text, Span { start: 0, end: source.text.len() });
        let (named, next) = heading(&tokens, settings.mode).unwrap_or((settings.calculus, 0));
        let wrong_calculus = (named != settings.calculus && !settings.picks_calculus).then(|| {
            let message = format!(
                "this text is in `{}`, but it is read as `{}`",
                named.name(),
                settings.calculus.name()
            );
            Diagnostic::new(tokens[0].span, message)
        });
        settings.calculus = if settings.picks_calculus { named } else { settings.calculus };
        let (uses, atoms, laws) = Default::default();
        let locator = Locator::new(source);
        Reader {
            source,
            tokens,
            next,
            library,
            settings,
            scope,
            uses,
            locator,
            atoms,
            laws,
            blocks: Vec::new(),
            theory: Theory::default(),
            broken_block: None,
            wrong_calculus,
            is_built_in: false,
            used_files: Vec::new(),
            declarations: None,
            errors: 0,
        }
    }

    /// Where a name is missing only because it is declared further down, says so.
    fn advise_moving_up(&mut self, errors: &mut [Diagnostic]) {
        for error in errors {
            let Some(name) = &error.missing else { continue };
            let Settings { calculus, mode, .. } = self.settings;
            let starts = self.declarations.get_or_insert_with(|| {
                declarations(&self.source.text, &self.tokens, 0, calculus, mode)
            });
            let Some(&later) = starts.get(name).filter(|&&start| start > error.span.start) else {
                continue;
            };
            let user = starts.values().filter(|&&start| start <= error.span.start).max();
            let end =
                starts.values().copied().filter(|&start| start > later).min().unwrap_or(usize::MAX);
            let item = self
                .tokens
                .iter()
                .skip_while(|token| token.span.start < later)
                .take_while(|token| token.span.start < end && token.text != ";");
            let is_mutual =
                item.into_iter().any(|token| user.is_some() && starts.get(token.text) == user);
            error.footers = vec![("help", if is_mutual { MUTUAL } else { MOVE_IT_UP }.into())];
        }
    }

    fn at_item(&mut self) -> bool {
        while self.tokens[self.next].text == ";" {
            self.next += 1;
        }
        self.tokens[self.next].kind != Kind::End
    }

    /// Also returns the token after the item.
    fn parse(
        tokens: &[Token<'a>],
        (start, blocks): (usize, &[usize]),
        scope: &Scope,
        surface: &mut Surface<'a>,
        mode: Mode,
        together: bool,
    ) -> (Parsed, usize) {
        let mut parser = Parser::new(surface, scope, tokens, start, mode);
        parser.blocks = blocks.to_vec();
        let (item, next, names) = (parser.item(), parser.next, parser.declares);
        let parsed = match item {
            Item::Use(used, span) => Parsed::Use(used, span),
            Item::Declaration(declaration) => {
                Parsed::Declaration(declare::check(declaration, surface, scope, together))
            }
            Item::Input(input) => Parsed::Input(input),
            Item::Open(_) => Parsed::Open(start),
            Item::Close => Parsed::Close,
            Item::Broken { is_type } => Parsed::Broken { is_type, names },
            Item::Module { name, .. } => {
                let error = Diagnostic::new(name, "a `mod` can stand only at the top of `define!`");
                surface.errors.push(error.help("put its items in a file, and `use` that"));
                Parsed::Broken { is_type: false, names }
            }
        };
        (parsed, next)
    }

    /// Changes the scope. `meaning` is that of a definition.
    fn apply(
        &mut self,
        parsed: Parsed,
        meaning: Meaning<Value>,
    ) -> (Option<Input>, Vec<Diagnostic>) {
        match parsed {
            Parsed::Use(used, span) => (None, self.import(&used, span)),
            Parsed::Open(start) => {
                self.blocks.push(start);
                self.scope = Scope::within(&Arc::new(std::mem::take(&mut self.scope)));
                (None, Vec::new())
            }
            Parsed::Close => {
                self.close_blocks(self.blocks.len() - 1);
                (None, Vec::new())
            }
            Parsed::Declaration(checked) => {
                (None, checked.add(&mut self.scope, &mut self.atoms, self.settings.redefines))
            }
            Parsed::Broken { is_type, names } => {
                let mut names = names.into_iter();
                names
                    .by_ref()
                    .take(usize::from(is_type))
                    .for_each(|name| self.scope.types.declare(name, Meaning::Broken));
                names.for_each(|name| self.scope.values.declare(name, Meaning::Broken));
                (None, Vec::new())
            }
            Parsed::Input(input) => {
                self.atoms.in_aliases.clear();
                let repeated = self.name(&input.head, meaning).filter(|_| !self.settings.redefines);
                (Some(input), Vec::from_iter(repeated))
            }
        }
    }

    /// Ends all the open `given`s but the first `kept`, and with them their definitions.
    pub fn close_blocks(&mut self, kept: usize) {
        for _ in self.blocks.drain(kept..) {
            self.scope =
                Arc::unwrap_or_clone(self.scope.outer.take().expect("a block has a layer"));
        }
        self.broken_block.take_if(|depth| *depth > kept);
    }

    fn name(&mut self, head: &Head, meaning: Meaning<Value>) -> Option<Diagnostic> {
        let (Role::Definition(name) | Role::Law(name, _)) = &head.role else { return None };
        if head.setting.is_assumed {
            return None;
        }
        let (is_value, is_law) = (self.scope.values.own(name).is_some(), self.laws.contains(name));
        let (clashes, is_shared) = if let Role::Definition(_) = head.role {
            self.scope.values.declare(name.clone(), meaning);
            (is_value, is_law)
        } else {
            (!self.laws.insert(name.clone()), is_value)
        };
        let error = defined_twice("", name, head.name);
        match (clashes, is_shared && self.settings.host != Host::RunTime && self.blocks.is_empty())
        {
            (true, _) => Some(error),
            (_, true) => Some(error.note("a law and a definition are both Rust functions")),
            _ => None,
        }
    }

    /// Reads all the items together. It needs [`with_enough_stack`] around it.
    pub(in crate::front) fn together(&mut self) -> Analysis {
        let (mut surface, mut inputs) = (self.settings.surface(&self.source.text), Vec::new());
        surface.errors.extend(self.wrong_calculus.take());
        let needs_one = matches!(self.settings.mode, Mode::Term | Mode::Type);
        let mut is_awaited = needs_one;
        while is_awaited || (!needs_one && self.at_item() && surface.errors.len() < MAX_ERRORS) {
            let parsed;
            (parsed, self.next) = Reader::parse(
                &self.tokens,
                (self.next, &self.blocks),
                &self.scope,
                &mut surface,
                self.settings.mode,
                true,
            );
            is_awaited &= matches!(parsed, Parsed::Use(..) | Parsed::Declaration(_));
            let (input, errors) = self.apply(parsed, Meaning::Known(Value::Pending));
            inputs.extend(input);
            surface.errors.extend(errors);
        }
        let mut analysis = conclude(&surface, &self.scope, &inputs, self.settings.given);
        analysis.lemmas = self.theory.exported();
        if !needs_one {
            self.advise_moving_up(&mut analysis.errors);
        }
        analysis
    }

    fn import(&mut self, used: &Used, span: Span) -> Vec<Diagnostic> {
        let calculus = self.settings.calculus;
        let outcome = match (used, &self.source.folder) {
            (Used::Prelude, _) => {
                self.scope.import(prelude_scope(calculus), &Origin::prelude());
                return Vec::new();
            }
            (Used::File(path), Some(folder)) => {
                self.used_files.push(folder.join(path));
                self.library.load_file(&folder.join(path), None, self.settings, span)
            }
            _ if let Some((id, later)) = self.settings.listed.split_first() => {
                self.settings.listed = later;
                let unit = self.library.units[id].clone();
                self.library.load(unit, None, self.settings, span)
            }
            (Used::File(_), None) => Err(Diagnostic::new(span, "this text was not read from a file, so it cannot use one")
                .help("load it with `Module::load`")),
            (Used::Path, _) => Err(Diagnostic::new(span, format!("cannot find the module `{}`", &self.source.text[span.start..span.end]))
                .help("write `use prelude;` or `use \"file.nbe\";`; only a macro can use a `mod` by its path")),
        };
        match outcome {
            Ok((mut origin, Loaded { scope, errors, lemmas })) => {
                self.theory.import(&lemmas);
                if let Used::Path = used {
                    origin.shown = self.source.text[span.start..span.end].replace(' ', "").into();
                }
                self.scope.import(&scope, &origin);
                self.uses.push(origin.id);
                let here = |error: Located| Diagnostic {
                    elsewhere: Some(Box::new(error.clone())),
                    ..Diagnostic::new(span, error.message)
                };
                errors.into_iter().map(here).collect()
            }
            Err(error) => {
                self.scope.is_incomplete = true;
                vec![error]
            }
        }
    }

    /// Brings the file at `path` into scope, as a `use` would. It has been read already if there is a
    /// `text`.
    pub fn use_file(&mut self, path: &Path, text: Option<&Source>) -> Vec<Located> {
        match self.library.load_file(path, text, self.settings, Span { start: 0, end: 0 }) {
            Ok((origin, Loaded { scope, errors, lemmas })) => {
                self.theory.import(&lemmas);
                self.scope.import(&scope, &origin);
                errors
            }
            Err(error) => {
                crate::front::diagnostics::ParseError::unreadable(
                    Some(path.display().to_string()),
                    error.as_note(),
                )
                .0
            }
        }
    }
}

impl Iterator for Reader<'_> {
    type Item = Read;

    fn next(&mut self) -> Option<Read> {
        if let Some(error) = self.wrong_calculus.take() {
            self.next = self.tokens.len() - 1;
            return Some(Read { errors: vec![self.locator.error(&error)], ..Read::default() });
        }
        if self.errors >= MAX_ERRORS
            || (WATCH.is_interrupted() && self.settings.is_command && !self.is_built_in)
        {
            return None;
        }
        let start = self.at_item().then(|| self.tokens[self.next].span.start)?;
        let (source, tokens, scope, settings, first) =
            (self.source, &self.tokens, &self.scope, self.settings, self.next);
        let (skips_definitions, blocks) =
            (self.is_built_in && settings.calculus != Calculus::Stlc, &self.blocks);
        let read = |settings: Settings<'_>| {
            with_enough_stack(OF_ANY_THREAD, || {
                let mut surface = settings.surface(&source.text);
                let (parsed, next) = Reader::parse(
                    tokens,
                    (first, blocks),
                    scope,
                    &mut surface,
                    settings.mode,
                    false,
                );
                let inputs = if let Parsed::Input(input) = &parsed {
                    std::slice::from_ref(input)
                } else {
                    &[]
                };
                let analysis = conclude(
                    &surface,
                    scope,
                    if skips_definitions { &[] } else { inputs },
                    settings.given,
                );
                (parsed, next, analysis)
            })
        };
        let (parsed, next, mut analysis) = settings.read_casts(read, |(.., analysis)| analysis);
        if skips_definitions && matches!(parsed, Parsed::Input(_)) {
            return None;
        }
        self.next = next;
        let meaning = analysis.definition.take().map_or(Meaning::Broken, |checked| {
            Meaning::Known(Value::Definition(Arc::new(checked)))
        });
        let head = if let Parsed::Input(input) = &parsed { Some(input.head.clone()) } else { None };
        let is_assumption = self.tokens[first].text == "assume";
        let content = match head.map(|head| (head.role, head.setting)) {
            Some((Role::Term, _)) => analysis
                .judgements(&source.text)
                .pop()
                .map(|term| Content::Term(term, analysis.free.clone())),
            Some((Role::Law(name, relation), setting)) => {
                let statement =
                    Statement::new(name, relation, setting, analysis.judgements(&source.text));
                let law = statement.and_then(|statement| self.theory.add(statement));
                law.filter(|_| self.broken_block.is_none()).map(|law| Content::Law(Box::new(law)))
            }
            _ => None,
        };
        if is_assumption && analysis.items.is_empty() && !self.blocks.is_empty() {
            self.broken_block.get_or_insert(self.blocks.len());
        }
        let (mut errors, slips) =
            (std::mem::take(&mut analysis.errors), std::mem::take(&mut analysis.warnings));
        drop(analysis);
        let (_, more) = self.apply(parsed, meaning);
        let mut warnings = std::mem::take(&mut self.library.warnings);
        warnings.extend(slips.iter().map(|slip| self.locator.warning(slip)));
        let content = content.filter(|_| more.is_empty());
        errors.extend(more);
        errors.truncate(MAX_ERRORS - self.errors);
        self.errors += errors.len();
        self.advise_moving_up(&mut errors);
        if let Some(last) = errors.last_mut().filter(|_| self.errors >= MAX_ERRORS) {
            last.footers
                .push(("note", format!("that makes {MAX_ERRORS} errors, so the rest is not read")));
        }
        let errors = errors.iter().map(|error| self.locator.error(error)).collect();
        Some(Read { content, start, errors, warnings })
    }
}

/// The scope that a text of our own leaves.
fn built_in(text: &str, calculus: Calculus, scope: &Scope) -> Scope {
    let read = || {
        let (source, mut library) = (Source::plain(text), Library::default());
        let mut reader = Reader::new(
            &source,
            scope.clone(),
            &mut library,
            // The command shows these definitions as they are written.
            Settings { is_command: true, ..Settings::at_run_time(calculus, Mode::File) },
        );
        reader.is_built_in = true;
        reader
            .by_ref()
            .for_each(|read| assert!(read.errors.is_empty(), "{}", read.errors[0].report));
        reader.scope
    };
    on_fresh_stack(read).unwrap_or_else(read)
}

pub fn prelude_scope(calculus: Calculus) -> &'static Scope {
    static SCOPES: [OnceLock<Scope>; 3] = [const { OnceLock::new() }; 3];
    SCOPES[calculus as usize].get_or_init(|| {
        let scope = built_in(prelude::TEXT, calculus, &Scope::default());
        if calculus == Calculus::Stlc {
            Scope { methods: Some(methods_scope), ..scope }
        } else {
            scope
        }
    })
}

/// The laws in a text of our own, which has the prelude in scope.
pub fn prelude_laws(text: &str) -> Vec<Statement> {
    let (source, mut library) = (Source::plain(text), Library::default());
    let reader = Reader::new(
        &source,
        prelude_scope(Calculus::Stlc).clone(),
        &mut library,
        Settings::at_run_time(Calculus::Stlc, Mode::File),
    );
    reader
        .map(|read| {
            if let Some(Content::Law(law)) = read.content {
                *law
            } else {
                unreachable!("{:?}", read.errors.first().map(|error| &error.report))
            }
        })
        .collect()
}

/// The recursive function that the prelude has under `name`.
pub fn prelude_function(name: &str) -> Function {
    let Some(Meaning::Known(Value::Definition(definition))) =
        prelude_scope(Calculus::Stlc).value(name)
    else {
        unreachable!("the prelude has it")
    };
    definition.expr.op().function().expect("it is recursive")
}

fn methods_scope(ty: &str) -> Option<&'static Scope> {
    static SCOPES: [OnceLock<Scope>; IntType::ALL.len() + 1] = [const { OnceLock::new() }; _];
    let integer = IntType::named(ty);
    let place = integer.map(|ty| ty as usize).or((ty == "List").then_some(IntType::ALL.len()))?;
    Some(SCOPES[place].get_or_init(|| {
        let text = integer.map_or_else(|| prelude::LISTS.to_owned(), methods::text);
        built_in(
            &text,
            Calculus::Stlc,
            &Scope { methods: None, ..prelude_scope(Calculus::Stlc).clone() },
        )
    }))
}

/// The same id for every way to one file.
fn file_origin(path: &Path) -> Origin {
    let mut hasher = DefaultHasher::new();
    path.canonicalize().unwrap_or_else(|_| path.to_owned()).hash(&mut hasher);
    Origin {
        id: format!("file-{:x}", hasher.finish()).into(),
        shown: path.display().to_string().into(),
    }
}

impl Library {
    /// A library for reading the file at `path`, which therefore nothing may use.
    pub fn for_file(path: &Path) -> Library {
        let origin = file_origin(path);
        Library { open: vec![origin], files: vec![path.to_owned()], ..Library::default() }
    }

    fn load_file(
        &mut self,
        path: &Path,
        text: Option<&Source>,
        user: Settings<'_>,
        span: Span,
    ) -> Result<(Origin, Loaded), Diagnostic> {
        let origin = file_origin(path);
        self.files.extend(
            (path.is_file() && !self.files.iter().any(|known| known == path))
                .then(|| path.to_owned()),
        );
        if let Some(loaded) = self.loaded.get(&(origin.id.clone(), user.calculus)) {
            return Ok((origin, loaded.clone()));
        }
        let source = text.cloned().map_or_else(|| Source::file(path), Ok);
        let Source { text, folder, .. } =
            source.map_err(|message| Diagnostic::new(span, message))?;
        self.load(
            Unit { id: origin.id, shown: origin.shown, text, uses: Vec::new() },
            folder,
            user,
            span,
        )
    }

    fn load(
        &mut self,
        mut unit: Unit,
        folder: Option<PathBuf>,
        user: Settings<'_>,
        span: Span,
    ) -> Result<(Origin, Loaded), Diagnostic> {
        let (origin, calculus) = (unit.origin(), user.calculus);
        if let Some(loaded) = self.loaded.get(&(unit.id.clone(), calculus)) {
            return Ok((origin, loaded.clone()));
        } else if let Some(first) = self.open.iter().position(|open| open.id == unit.id) {
            let cycle: Vec<_> = self.open[first..]
                .iter()
                .chain([&origin])
                .map(|open| format!("`{}`", open.shown))
                .collect();
            return Err(Diagnostic::new(span, "these files use one another in a cycle")
                .note(cycle.join(" uses ")));
        } else if self.open.len() >= MAX_USE_DEPTH {
            return Err(Diagnostic::new(
                span,
                format!("too long a chain of `use`s: the limit is {MAX_USE_DEPTH} files"),
            ));
        } else if let Some(own) = calculus_of(&unit.text).filter(|own| *own != calculus) {
            let message = format!(
                "`{}` is a module of `{}`, and cannot be used in `{}`",
                unit.shown,
                own.name(),
                calculus.name()
            );
            return Err(Diagnostic::new(span, message));
        }
        let is_file = folder.is_some();
        let source = Source { text: unit.text.clone(), path: Some(unit.shown.to_string()), folder };
        let settings = Settings {
            listed: &unit.uses,
            is_command: user.is_command,
            given: Given { has_free_variables: true, ..Given::default() },
            ..Settings::at_run_time(calculus, Mode::File)
        };
        self.open.push(origin.clone());
        let read = on_fresh_stack(|| {
            let (mut errors, mut warnings) = (Vec::new(), Vec::new());
            let mut reader = Reader::new(&source, Scope::default(), self, settings);
            for read in reader.by_ref() {
                errors.extend(read.errors);
                warnings.extend(read.warnings.into_iter().filter(|_| is_file));
            }
            reader.close_blocks(0);
            (
                Loaded { scope: Arc::new(reader.scope), errors, lemmas: reader.theory.exported() },
                reader.uses,
                warnings,
            )
        });
        self.open.pop();
        let (loaded, uses, warnings) = read.ok_or_else(|| no_room(span))?;
        unit.uses = uses;
        self.warnings.extend(warnings);
        self.loaded.insert((unit.id.clone(), calculus), loaded.clone());
        self.add(unit);
        Ok((origin, loaded))
    }
}
