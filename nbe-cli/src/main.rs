//! The `nbe` command.

#![forbid(unsafe_code)]

mod arguments;
mod completion;
mod failure;
mod input;
mod lessons;
mod output;
mod progress;
mod questions;
mod repl;
mod run;

use arguments::{Arguments, Command, Options};

use failure::{Failure, Outcome, Status};
use nbe_runtime::for_command::{Calculus, Source, calculus_of};
use questions::Questions;
use std::io::IsTerminal;
use std::path::PathBuf;

fn run_files(files: &[PathBuf], options: &Options) -> Status {
    let mut tally = run::Tally::default();
    for file in files {
        let outcome = input::file(file).and_then(|source| {
            let mut session = input::session(options, &source.text, false, Calculus::Stlc)?;
            tally.run(&mut session, &source, false, options);
            Ok(Status::Yes)
        });
        tally.record(outcome);
        if tally.is_stopped {
            break;
        }
    }
    tally.finish()
}

fn ask(
    options: &Options,
    text: &str,
    default: Calculus,
    question: impl FnOnce(Questions<'_>, &Source) -> Outcome,
) -> Outcome {
    let source = input::argument(text)?;
    question(
        Questions { session: &input::session(options, &source.text, true, default)?, options },
        &source,
    )
}

fn perform(command: Option<Command>, options: &Options) -> Outcome {
    let stlc = Calculus::Stlc;
    input::used_files(options)?;
    match command {
        None if std::io::stdin().is_terminal() => repl::repl(options),
        None => Ok(run_files(&["-".into()], options)),
        Some(Command::Run { files }) => Ok(run_files(&files, options)),
        Some(Command::Normalize { term }) => {
            ask(options, &term, stlc, |ask, term| ask.normalize(term))
        }
        Some(Command::Type { term }) => ask(options, &term, stlc, |ask, term| ask.ty(term)),
        Some(Command::Equal { left, right }) if left == "-" && right == "-" => {
            Err(Failure::bad("only one term can come from standard input"))
        }
        Some(Command::Equal { left, right }) => {
            let right = input::argument(&right)?;
            ask(options, &left, calculus_of(&right.text).unwrap_or(stlc), |ask, left| {
                ask.equal(left, &right)
            })
        }
        Some(Command::Steps { term, how }) => {
            ask(options, &term, stlc, |ask, term| ask.steps(term, &how))
        }
        Some(Command::Derive { term, how }) => {
            ask(options, &term, stlc, |ask, term| ask.derive(term, &how))
        }
        Some(Command::Tree { term, how }) => {
            ask(options, &term, stlc, |ask, term| ask.tree(term, &how))
        }
        Some(Command::Translate { how, term }) => {
            ask(options, &term, how.translation().1, |ask, term| ask.translate(how, term))
        }
        Some(Command::Find { ty, all, limit }) => {
            ask(options, &ty, stlc, |ask, ty| ask.find(ty, all.then_some(limit)))
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::grammar(), "nbe", &mut script);
            output::line(String::from_utf8_lossy(&script)).map(|()| Status::Yes)
        }
    }
}

fn main() -> std::process::ExitCode {
    let Arguments { command, options } = Arguments::read();
    match options.color {
        clap::ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        clap::ColorChoice::Auto => {}
    }
    progress::start_watching();
    output::conclude(nbe_runtime::for_command::on_main_thread(|| perform(command, &options))).into()
}
