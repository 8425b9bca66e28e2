//! The REPL.

use crate::arguments::{self, DEFAULT_LIMIT, Options};
use crate::completion::Words;
use crate::failure::{Failure, Outcome, Status};
use crate::questions::Questions;
use crate::run::Tally;
use crate::{input, output};
use nbe_runtime::ParseError;
use nbe_runtime::for_command::{Calculus, Event, Session, Source, WATCH, calculus_of};
use rustyline::error::ReadlineError;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

const HELP: &str = "\
:type TERM          the principal type
:steps TERM         each step to the normal form
:derive TERM        the typing derivation
:tree TERM          the case tree of the normal form
:find [--all] TYPE  a term of that type, or the different ones
:load FILE          bring a file into scope
:reload             read the loaded and the used files again
:browse [PREFIX]    your types and definitions, or all whose names begin so
:calculus [NAME]    show the calculus, or go to stlc, cbpv or polarized
:help               this text
:quit               leave, as Ctrl-D does
The first three after `:type` take the command's options before the term, as in `:steps --limit 5`.
Anything else is a term to normalize, an equation `t == u` to decide, a definition, a data type or
a law. `\\` can stand for `λ`. An unfinished item continues on the next line, and so do arms that
begin on lines of their own; an empty line or a `;` ends it.";

fn commands() -> impl Iterator<Item = &'static str> {
    HELP.lines().filter_map(|line| line.split(' ').next()).filter(|word| word.starts_with(':'))
}

/// The command that `entry` begins with, which may be cut short, and the rest.
fn command(entry: &str) -> Option<(&str, &str)> {
    let entry = Some(entry.trim()).filter(|entry| entry.starts_with(':'))?;
    let (word, rest) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
    Some((
        commands().find(|name| word.len() > 1 && name.starts_with(word)).unwrap_or(word),
        rest.trim(),
    ))
}

/// The options that `text` begins with, and the term after them.
fn leading_options(mut text: &str) -> (Vec<&str>, &str) {
    let mut words: Vec<&str> = Vec::new();
    loop {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let is_value = words.last().is_some_and(|last| {
            last.starts_with("--")
                && !last.contains('=')
                && !matches!(*last, "--fragment" | "--plain")
        });
        if word.is_empty()
            || !is_value
                && !word
                    .strip_prefix("--")
                    .is_some_and(|name| name.starts_with(char::is_alphabetic))
        {
            return (words, text);
        }
        words.push(word);
        text = rest.trim_start();
    }
}

fn ends_early(error: &ParseError) -> bool {
    error.path().is_none()
        && (error.message().ends_with("found the end of the input")
            || error.message().ends_with("is never closed"))
}

/// Whether more arms may follow, because they began on a line of their own.
fn awaits_arms(entry: &str) -> bool {
    let ends_in_of = |line: &str| {
        line.split("//").next().and_then(|code| code.split_whitespace().last()) == Some("of")
    };
    entry.lines().any(ends_in_of) && !entry.trim_end().ends_with(';')
}

/// The path that `text` names. Completion writes a space in it as `\ `.
fn path(text: &str) -> PathBuf {
    let written = text.trim_matches(['"', '\'']);
    if cfg!(windows) || PathBuf::from(written).exists() {
        return written.into();
    }
    rustyline::completion::unescape(written, Some('\\')).as_ref().into()
}

fn history_file() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".nbe_history"))
}

struct Repl<'a> {
    session: Session,
    /// The sessions of the other calculi.
    parked: Vec<Session>,
    options: &'a Options,
}

impl Repl<'_> {
    /// Whether `entry` is the type of a definition that is yet to come.
    fn is_signature(&self, entry: &str) -> bool {
        let mut words = entry.split_whitespace();
        let (name, colon) = (words.next().unwrap_or_default(), words.next());
        let is_name = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "_':".contains(c));
        let is_new = || !self.session.defines(name) && !matches!(name, "true" | "false");
        is_name
            && !entry.contains(['=', '\n', '⊢', '|'])
            && (colon == Some("::") || (colon == Some(":") && is_new()))
    }

    fn is_unfinished(&self, entry: &str) -> bool {
        match command(entry) {
            _ if awaits_arms(entry) || self.is_signature(entry) => true,
            None if let Some([_, right]) = self.session.equation(&input::typed(entry, None)) => {
                right.text.trim().is_empty()
                    || self.session.term(&right).is_err_and(|error| ends_early(&error))
            }
            Some((":type" | ":steps" | ":derive" | ":tree", text)) => self
                .session
                .term(&input::typed(leading_options(text).1, None))
                .is_err_and(|error| ends_early(&error)),
            Some(_) => false,
            None => {
                let mut is_unfinished = false;
                self.session.clone().run(&input::typed(entry, None), true, &mut |event, _| {
                    is_unfinished |= matches!(event, Event::Error(error) if ends_early(&error));
                    true
                });
                is_unfinished
            }
        }
    }

    fn switch(&mut self, calculus: Calculus) {
        if calculus != self.session.calculus {
            let parked = self.parked.extract_if(.., |session| session.calculus == calculus).next();
            let next = parked.unwrap_or_else(|| Session::new(calculus, !self.options.no_prelude));
            self.parked.push(std::mem::replace(&mut self.session, next));
        }
    }

    fn load(&mut self, new: Option<PathBuf>) -> Outcome {
        new.as_deref()
            .and_then(input::calculus_of_file)
            .into_iter()
            .for_each(|calculus| self.switch(calculus));
        let mut session = self.session.clone();
        new.into_iter().for_each(|path| session.add_file(path));
        // Reading from a pipe can wait for ever, so Ctrl-C leaves the work behind on its own thread.
        let reading = std::thread::spawn(move || (session.read_files(), session));
        while !reading.is_finished() && !WATCH.is_interrupted() {
            std::thread::sleep(Duration::from_millis(2));
        }
        if WATCH.is_interrupted() {
            return Err(Failure::Closed);
        }
        let (warnings, error);
        ((warnings, error), self.session) =
            reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        // A file with a mistake stays, so that `:reload` tries it again, but a mistyped path does not.
        self.session.files.retain(|file| file.text.is_some() || file.path.exists());
        warnings.iter().for_each(output::remark);
        if let Some(error) = error {
            return Err(error.into());
        }
        let names: Vec<_> =
            self.session.files.iter().map(|file| file.path.display().to_string()).collect();
        output::remark(if names.is_empty() {
            "no file is loaded".to_owned()
        } else {
            format!("loaded {}", names.join(", "))
        });
        Ok(Status::Yes)
    }

    /// Asks `question` of the term in `text`, with the options before it.
    fn with_options<How: clap::Args + clap::FromArgMatches>(
        &self,
        name: &'static str,
        text: &str,
        question: fn(&Questions<'_>, &Source, &How) -> Outcome,
    ) -> Outcome {
        let ((words, term), plain) = (
            leading_options(text),
            clap::Arg::new("plain").long("plain").action(clap::ArgAction::SetTrue),
        );
        let report = |error: clap::Error| Failure::BadInput(error.to_string());
        let matches = How::augment_args(clap::Command::new(name).no_binary_name(true).arg(plain))
            .try_get_matches_from(words)
            .map_err(report)?;
        let options = &Options {
            plain: self.options.plain || matches.get_flag("plain"),
            ..self.options.clone()
        };
        question(
            &Questions { session: &self.session, options },
            &input::typed(term, None),
            &How::from_arg_matches(&matches).map_err(report)?,
        )
    }

    fn perform(&mut self, entry: &str) -> Outcome {
        let Some((name, rest)) = command(entry) else {
            calculus_of(entry).into_iter().for_each(|calculus| self.switch(calculus));
            if let Some([left, right]) = self.session.equation(&input::typed(entry, None)) {
                return Questions { session: &self.session, options: self.options }
                    .equal(&left, &right);
            }
            let (mut tally, mut session) = (Tally::default(), self.session.clone());
            tally.run(&mut session, &input::typed(entry, None), true, self.options);
            // A definition with a mistake must not replace one that works.
            if WATCH.is_interrupted() && tally.status == Status::Yes {
                return Err(Failure::Closed);
            } else if tally.status != Status::BadInput {
                self.session = session;
            } else {
                session
                    .files
                    .into_iter()
                    .filter(|file| file.path.exists())
                    .for_each(|file| self.session.add_file(file.path));
            }
            return Ok(tally.status);
        };
        let (questions, source) =
            (Questions { session: &self.session, options: self.options }, input::typed(rest, None));
        match name {
            ":type" => questions.ty(&source),
            ":steps" => self.with_options(":steps", rest, |ask, term, how| ask.steps(term, how)),
            ":derive" => self.with_options(":derive", rest, |ask, term, how| ask.derive(term, how)),
            ":tree" => self.with_options(":tree", rest, |ask, term, how| ask.tree(term, how)),
            ":find" if let Some(ty) = rest.strip_prefix("--all") => {
                questions.find(&input::typed(ty, None), Some(DEFAULT_LIMIT))
            }
            ":find" => questions.find(&source, None),
            ":load" if rest.is_empty() => Err(Failure::bad("`:load` needs a file")),
            ":load" => self.load(Some(path(rest))),
            ":reload" => self.load(None),
            ":browse" => match self.session.browse(rest).join("\n") {
                lines if lines.is_empty() => {
                    output::remark(
                        "there is nothing to list; `:browse Option::` lists a part of the prelude",
                    );
                    Ok(Status::Yes)
                }
                lines => output::line(lines).map(|()| Status::Yes),
            },
            ":calculus" => {
                if !rest.is_empty() {
                    self.switch(arguments::calculus(rest).map_err(Failure::bad)?);
                }
                output::line(self.session.calculus.name()).map(|()| Status::Yes)
            }
            ":help" => output::line(HELP).map(|()| Status::Yes),
            _ => {
                Err(Failure::bad(format_args!("there is no command `{name}`; `:help` lists them")))
            }
        }
    }
}

pub fn repl(options: &Options) -> Outcome {
    let mut repl = Repl {
        session: input::session(options, "", true, Calculus::Stlc)?,
        parked: Vec::new(),
        options,
    };
    let config =
        rustyline::Config::builder().completion_type(rustyline::CompletionType::List).build();
    let mut editor =
        rustyline::Editor::<Words, rustyline::history::FileHistory>::with_config(config)
            .map_err(Failure::bad)?;
    WATCH.is_on.store(true, Relaxed);
    ctrlc::set_handler(|| WATCH.is_interrupted.store(true, Relaxed)).map_err(Failure::bad)?;
    // The REPL works as well without a history file.
    _ = history_file().map(|file| editor.load_history(&file));
    output::remark(concat!("nbe ", env!("CARGO_PKG_VERSION"), "; `:help` lists the commands"));
    let mut entry = String::new();
    loop {
        let names = repl.session.names().into_iter().map(|name| name.to_string());
        editor.set_helper(Some(Words(
            std::collections::BTreeSet::from_iter(names.chain(commands().map(str::to_owned)))
                .into_iter()
                .collect(),
        )));
        let name = repl.session.calculus.name();
        let prompt = if entry.is_empty() {
            format!("{name}> ")
        } else {
            format!("{}| ", " ".repeat(name.len()))
        };
        let line = match editor.readline(&prompt) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => {
                entry.clear();
                continue;
            }
            Err(ReadlineError::Eof) => return Ok(Status::Yes),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                output::remark("error: that line is not UTF-8; set the terminal to send UTF-8");
                entry.clear();
                continue;
            }
            Err(error) => return Err(Failure::bad(error)),
        };
        WATCH.is_interrupted.store(false, Relaxed);
        // A line in the first column would begin another item.
        entry = if entry.is_empty() {
            line.trim_start().to_owned()
        } else if repl.is_signature(&entry) {
            format!("{entry}\n{}", line.trim_start())
        } else {
            format!("{entry}\n  {line}")
        };
        if !line.trim().is_empty() && repl.is_unfinished(&entry) {
            continue;
        }
        let entry = std::mem::take(&mut entry);
        _ = editor.add_history_entry(entry.trim_end());
        _ = history_file().map(|file| editor.append_history(&file));
        if let Some((":quit", _)) = command(&entry) {
            return Ok(Status::Yes);
        }
        output::conclude(repl.perform(&entry));
    }
}
