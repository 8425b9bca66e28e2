//! Results on stdout, and all else on stderr.

use crate::failure::{Failure, Outcome, Status};
use crate::progress;
use clap::builder::styling::{AnsiColor, Style};
use nbe_runtime::for_command::{AnyTerm, Notation};
use nbe_runtime::{LimitExceeded, Limits};
use std::fmt::Display;
use std::io::{BufWriter, IsTerminal, Write};

pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const REDEX: Style = AnsiColor::Yellow.on_default().underline();
pub const COMMENT: Style = Style::new().dimmed();

/// Stops a long text at Ctrl-C.
struct Interruptible<W>(W);

impl<W: Write> Write for Interruptible<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if progress::is_interrupted() {
            Err(std::io::ErrorKind::BrokenPipe.into())
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

pub fn line(text: impl Display) -> Outcome<()> {
    let mut out = BufWriter::new(Interruptible(anstream::stdout().lock()));
    writeln!(out, "{text}")?;
    Ok(out.flush()?)
}

/// One line in a pipe; on a terminal, wrapped to its width.
pub fn term(term: &AnyTerm, notation: Notation, limits: &Limits) -> Outcome<()> {
    let is_terminal = std::io::stdout().is_terminal();
    let width = is_terminal
        .then(terminal_size::terminal_size)
        .flatten()
        .map_or(80, |(width, _)| usize::from(width.0));
    let text = progress::during(|| term.text(notation, width, limits))?;
    if is_terminal { line(format_args!("{text:#}")) } else { line(text) }
}

/// Writes to stderr, with `error`, `warning` and `note` in colour.
pub fn remark(text: impl Display) {
    let styles = [
        ("error", BAD),
        ("warning", AnsiColor::Yellow.on_default().bold()),
        ("note", Style::new().bold()),
    ];
    for line in text.to_string().lines() {
        let heading = line.split_once(':').and_then(|(word, rest)| {
            Some((styles.iter().find(|(known, _)| *known == word)?, rest))
        });
        // If stderr is closed, there is nowhere to say so.
        _ = match heading {
            Some(((word, style), rest)) => {
                writeln!(anstream::stderr(), "{style}{word}{style:#}:{rest}")
            }
            None => writeln!(anstream::stderr(), "{line}"),
        };
    }
}

pub fn free_variables(names: &[impl Display]) {
    let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    match &quoted[..] {
        [] => {}
        [name] => remark(format_args!("note: {name} is not defined, so it is a free variable")),
        _ => remark(format_args!(
            "note: {} are not defined, so they are free variables",
            quoted.join(", ")
        )),
    }
}

/// Says what went wrong, if anything did.
pub fn conclude(outcome: Outcome) -> Status {
    let (message, status) = match outcome {
        Ok(status) => return status,
        Err(_) if progress::is_interrupted() => ("interrupted".to_owned(), Status::Limit),
        Err(Failure::Closed) => return Status::Yes,
        Err(Failure::Unwritable(error)) => {
            (format!("error: cannot write the output: {error}"), Status::BadInput)
        }
        Err(Failure::BadInput(report)) => (report, Status::BadInput),
        Err(Failure::TooLarge(message)) => (format!("error: {message}"), Status::Limit),
        Err(Failure::Limit(limit @ LimitExceeded::Unknown)) => {
            (format!("error: {limit}; as a law in a file, it gets advice"), Status::Limit)
        }
        Err(Failure::Limit(limit)) => {
            let (amount, option) = match limit {
                LimitExceeded::Steps(steps) => {
                    (format!("step limit of {steps} steps"), "--max-steps")
                }
                LimitExceeded::Memory(bytes) => {
                    (format!("memory limit of {bytes} bytes"), "--max-memory")
                }
                _ => ("limit".to_owned(), "--max-steps` or `--max-memory"),
            };
            (format!("error: gave up at the {amount}; raise it with `{option}`"), Status::Limit)
        }
    };
    remark(message);
    status
}
