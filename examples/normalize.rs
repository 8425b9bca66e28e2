//! Normalizes a term from an argument, a file or standard input.

use nbe::module::read_text;
use nbe::{Limits, cbpv, polarized, stlc};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "\
usage: normalize [--calculus stlc|cbpv|polarized] [TERM | FILE | -]

Prints the normal form of TERM, of the term in FILE, or of standard input.
Say `--file FILE` if the name could be taken for a term.";

fn main() -> ExitCode {
    match run() {
        // A reader that has had enough, such as `head`, is no failure.
        Ok(output) => match writeln!(std::io::stdout(), "{output}") {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                fail(&format!("error: {error}"))
            }
            _ => ExitCode::SUCCESS,
        },
        Err(message) => fail(&message),
    }
}

fn fail(message: &str) -> ExitCode {
    eprintln!("{message}");
    ExitCode::FAILURE
}

fn run() -> Result<String, String> {
    let arguments: Result<Vec<_>, _> =
        std::env::args_os().skip(1).map(|argument| argument.into_string()).collect();
    let mut arguments = arguments.map_err(|_| "error: an argument is not UTF-8")?.into_iter();
    let (mut calculus, mut text) = ("stlc".to_owned(), None);
    while let Some(argument) = arguments.next() {
        let mut value =
            || arguments.next().ok_or(format!("error: `{argument}` needs a value\n\n{USAGE}"));
        match argument.as_str() {
            "-h" | "--help" => return Ok(USAGE.to_owned()),
            "-c" | "--calculus" => calculus = value()?,
            _ if let Some(name) = argument.strip_prefix("--calculus=") => {
                calculus = name.to_owned()
            }
            _ if text.is_some() => {
                return Err(format!(
                    "error: `{argument}` is a second input; put a term in quotes\n\n{USAGE}"
                ));
            }
            "-f" | "--file" => text = Some(read_file(&value()?)?),
            "-" => text = Some(read_stdin()?),
            _ if argument.starts_with('-') => {
                return Err(format!("error: unknown option `{argument}`\n\n{USAGE}"));
            }
            _ if looks_like_a_file(&argument) => text = Some(read_file(&argument)?),
            _ => text = Some(argument),
        }
    }
    let text = text.map_or_else(read_stdin, Ok)?;
    macro_rules! normalize {
        ($calculus:ident) => {{
            let term: $calculus::DynTerm = text.parse().map_err(|error| format!("{error}"))?;
            let normal = term
                .try_normalize(&Limits::default())
                .map_err(|error| format!("error: {error}"))?;
            Ok(format!("{normal:#}"))
        }};
    }
    match calculus.as_str() {
        "stlc" => normalize!(stlc),
        "cbpv" => normalize!(cbpv),
        "polarized" => normalize!(polarized),
        other => Err(format!("error: unknown calculus `{other}`\n\n{USAGE}")),
    }
}

/// No closed term is one word with a `.` or a `/` in it, unless it has a `λ`.
fn looks_like_a_file(argument: &str) -> bool {
    let is_path_like = argument.contains(['.', '/']) && !argument.contains(['λ', '\\', ' ', '(']);
    is_path_like || Path::new(argument).is_file()
}

fn read_file(path: &str) -> Result<String, String> {
    let file = std::fs::File::open(path)
        .map_err(|error| format!("error: cannot read `{path}`: {error}"))?;
    read_text(file, &format!("`{path}`")).map_err(|error| error.to_string())
}

fn read_stdin() -> Result<String, String> {
    read_text(std::io::stdin(), "the input").map_err(|error| error.to_string())
}
