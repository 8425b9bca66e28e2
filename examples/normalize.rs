//! Normalizes a term from an argument, a file or standard input.

use nbe::{Limits, cbpv, polarized, stlc};
use std::io::{Read, Write};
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
    let bytes =
        std::fs::read(path).map_err(|error| format!("error: cannot read `{path}`: {error}"))?;
    decode(&bytes, &format!("`{path}`"))
}

fn read_stdin() -> Result<String, String> {
    let mut bytes = Vec::new();
    std::io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| format!("error: cannot read the input: {error}"))?;
    decode(&bytes, "the input")
}

/// UTF-8, or UTF-16 if a byte-order mark says so. A legacy code page cannot be told for sure.
fn decode(bytes: &[u8], source: &str) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (units, rest) = bytes.as_chunks();
        let text = String::from_utf16(&units.iter().copied().map(unit).collect::<Vec<_>>()).ok();
        text.filter(|_| rest.is_empty())
            .ok_or(format!("error: {source} is not valid UTF-16; save it as UTF-8"))
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(format!("error: {source} is UTF-32; save it as UTF-8"))
        }
        [0xff, 0xfe, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(u16::from_be_bytes),
        _ if bytes.contains(&0) => Err(format!(
            "error: {source} has NUL bytes, as UTF-16 without a byte-order mark does; save it as UTF-8"
        )),
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let before = &bytes[..error.utf8_error().valid_up_to()];
            let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
            format!("error: line {line} of {source} is not UTF-8; save it as UTF-8")
        }),
    }
}
