//! How to read a text.

use crate::front::check::Given;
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
    /// The modules that its paths name, in order; without a folder, those of its files too.
    pub listed: &'a [Name],
}

impl Settings<'_> {
    /// An empty syntax tree for `text`.
    pub(in crate::front) fn surface<'t>(&self, text: &'t str) -> Surface<'t> {
        Surface { is_command: self.is_command, ..Surface::new(text, self.calculus, self.host) }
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
            listed: &[],
        }
    }
}
