//! Where text comes from, and the scope that it is read in.

use crate::arguments::Options;
use crate::failure::{Failure, Outcome};
use crate::output;
use nbe_runtime::for_command::{Calculus, Session, Source, UsedFile, calculus_of};
use nbe_runtime::module::read_text;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Text that can use the files of the current folder.
pub fn typed(text: &str, name: Option<&str>) -> Source {
    Source { text: text.to_owned(), path: name.map(str::to_owned), folder: Some(PathBuf::new()) }
}

/// The files of `--use`. They are gathered once, since a pipe cannot be read again.
static USED: OnceLock<Vec<UsedFile>> = OnceLock::new();

pub fn used_files(options: &Options) -> Outcome<&'static [UsedFile]> {
    if let Some(files) = USED.get() {
        return Ok(files);
    }
    let used = |path: &PathBuf| {
        let is_pipe = path == Path::new("-") || (path.exists() && !path.is_file());
        Ok(UsedFile { path: path.clone(), text: is_pipe.then(|| file(path)).transpose()? })
    };
    let files = options.uses.iter().map(used).collect::<Outcome<_>>()?;
    Ok(USED.get_or_init(|| files))
}

fn standard_input() -> Outcome<Source> {
    if USED.get().is_some_and(|files| files.iter().any(|file| file.path == Path::new("-"))) {
        return Err(Failure::bad(
            "`--use -` has read standard input, so nothing else can come from it",
        ));
    }
    Ok(typed(&read_text(std::io::stdin().lock(), "standard input")?, Some("<stdin>")))
}

pub fn argument(text: &str) -> Outcome<Source> {
    if text == "-" { standard_input() } else { Ok(typed(text, None)) }
}

pub fn file(path: &Path) -> Outcome<Source> {
    if path == Path::new("-") { standard_input() } else { Source::file(path).map_err(Failure::bad) }
}

pub fn calculus_of_file(path: &Path) -> Option<Calculus> {
    // A pipe can be read only once.
    path.is_file().then(|| calculus_of(&Source::file(path).ok()?.text)).flatten()
}

/// The calculus is the one that `text` names, or else the option's, or else that of a used file.
pub fn session(
    options: &Options,
    text: &str,
    has_prelude: bool,
    default: Calculus,
) -> Outcome<Session> {
    let files = used_files(options)?;
    let named_in = |file: &UsedFile| {
        file.text
            .as_ref()
            .map_or_else(|| calculus_of_file(&file.path), |source| calculus_of(&source.text))
    };
    let calculus = calculus_of(text)
        .or(options.calculus)
        .or_else(|| files.iter().find_map(named_in))
        .unwrap_or(default);
    let mut session = Session::new(calculus, has_prelude && !options.no_prelude);
    session.files = files.to_vec();
    let (warnings, error) = session.read_files();
    warnings.iter().for_each(output::remark);
    error.map_or(Ok(session), |error| Err(error.into()))
}
