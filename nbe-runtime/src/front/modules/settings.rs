//! How to read a text.

use super::conclude::Analysis;
use crate::front::check::Given;
use crate::front::diagnostics::Diagnostic;
use crate::front::parse::Mode;
use crate::front::surface::{Host, Surface};
use crate::syntax::{Calculus, Name};

/// What a reader is told beside the text.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// Its calculus.
    pub calculus: Calculus,
    /// Whether it may name another one.
    pub picks_calculus: bool,
    /// Who reads it.
    pub host: Host,
    /// Whether the command reads it, which changes some advice.
    pub is_command: bool,
    /// What it holds.
    pub mode: Mode,
    /// What its bare terms are given.
    pub given: Given<'a>,
    /// Whether an item may replace an earlier one of its name.
    pub redefines: bool,
    /// Whether `x as u8` is a cast even where `as` and `u8` could be free variables.
    pub prefers_casts: bool,
    /// The modules that its paths name, in order; without a folder, those of its files too.
    pub listed: &'a [Name],
}

impl Settings<'_> {
    /// An empty syntax tree for `text`.
    pub(in crate::front) fn surface<'t>(&self, text: &'t str) -> Surface<'t> {
        Surface {
            is_command: self.is_command,
            prefers_casts: self.prefers_casts,
            ..Surface::new(text, self.calculus, self.host)
        }
    }

    /// What `read` gives. But a bare term such as `f as u8`, which is also right as an application to
    /// free variables, keeps that meaning and gets a warning.
    pub(in crate::front) fn read_casts<T>(
        self,
        mut read: impl FnMut(Self) -> T,
        analysis: fn(&mut T) -> &mut Analysis,
    ) -> T {
        let mut with_casts = read(self);
        let Some(cast) =
            analysis(&mut with_casts).doubtful_cast.filter(|_| self.given.has_free_variables)
        else {
            return with_casts;
        };
        let mut without = read(Settings { prefers_casts: false, ..self });
        if !analysis(&mut without).errors.is_empty() {
            return with_casts;
        }
        let slip = Diagnostic::new(cast, "`as` and the type after it are free variables here");
        analysis(&mut without)
            .warnings
            .push(slip.help("for a cast, give what is converted a type: `(x: u8) as u16`"));
        without
    }

    /// For a program that runs, where a bare term is a computation.
    pub fn at_run_time(calculus: Calculus, mode: Mode) -> Self {
        let given = Given { polarity: Some(crate::syntax::Polarity::Negative), ..Given::default() };
        Settings {
            calculus,
            picks_calculus: false,
            host: Host::RunTime,
            is_command: false,
            mode,
            given,
            redefines: false,
            prefers_casts: true,
            listed: &[],
        }
    }
}
