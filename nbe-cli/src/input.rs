//! Where text comes from, and the scope that it is read in.

use crate::arguments::Options;
use crate::failure::{Failure, Outcome};
use crate::output;
use nbe_runtime::for_command::{Calculus, Session, Source, calculus_of};
use nbe_runtime::module::read_text;
use std::path::{Path, PathBuf};

/// Text that can use the files of the current folder.
pub fn typed(text: &str, name: Option<&str>) -> Source {
    Source { text: text.to_owned(), path: name.map(str::to_owned), folder: Some(PathBuf::new()) }
}

fn standard_input() -> Outcome<Source> {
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
    let of_files = || options.uses.iter().find_map(|path| calculus_of_file(path));
    let calculus = calculus_of(text).or(options.calculus).or_else(of_files).unwrap_or(default);
    let mut session = Session::new(calculus, has_prelude && !options.no_prelude);
    session.use_files(options.uses.clone())?.iter().for_each(output::remark);
    Ok(session)
}
