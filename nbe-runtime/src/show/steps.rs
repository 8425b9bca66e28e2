//! Leftmost-outermost reduction, one line at a time.

use super::redex::Redex;
use crate::limits::{LimitExceeded, Limited, Limits, Meter};
use crate::normalize::normalize;
use crate::print::{Readable, Style};
use crate::syntax::{Calculus, Judgement, Pos, Scoped};
use std::ops::Range;

/// What one node costs to copy, type and print.
const BYTES_PER_WORD: usize = 256;
const STEPS_PER_WORD: usize = 100;

/// A term of a reduction.
#[derive(Clone)]
pub struct Line {
    pub term: Judgement,
    /// The law that led here. The first line has none.
    pub law: Option<String>,
    pub redex: Option<Pos>,
}

impl Line {
    /// The term's text, and the bytes in it that the next step rewrites.
    pub fn text(&self, is_plain: bool) -> (String, Range<usize>) {
        let data = self.term.written.as_ref().map_or(&[][..], |written| &written.data);
        let style = if is_plain { Style::Constructors } else { Style::Faithful };
        let printer = Readable(self.term.clone()).printer_in(style, data);
        match self.redex {
            Some(redex) => printer.marked(printer.place_of(redex)),
            None => (printer.to_string(), 0..0),
        }
    }
}

enum State {
    Start,
    Before(Scoped, Redex),
    /// No β or π law applies.
    Stuck,
    Done,
}

/// The term, then each step, then the normal form if that is not where the steps end.
pub struct Reduction {
    term: Judgement,
    state: State,
    meter: Meter,
}

impl Reduction {
    pub fn new(term: Judgement, limits: &Limits) -> Reduction {
        Reduction { term, state: State::Start, meter: Meter::new(limits) }
    }

    fn pay(&mut self) -> Limited {
        let size = self.term.expr.size().min(1 << 40);
        self.meter.pay(0, size.saturating_mul(BYTES_PER_WORD))?;
        self.meter.pay(size * STEPS_PER_WORD, 0)
    }

    fn advance(&mut self) -> Limited<Option<Line>> {
        let law = match std::mem::replace(&mut self.state, State::Done) {
            State::Done => return Ok(None),
            State::Start => None,
            State::Before(term, redex) => {
                let memory = self.meter.limits.memory;
                let expr = redex.contract(
                    &term,
                    self.term.depth(),
                    (memory / BYTES_PER_WORD).min(1 << 26),
                );
                self.term.expr = expr.ok_or(LimitExceeded::Memory(memory))?;
                Some(redex.law)
            }
            State::Stuck => {
                let normal = normalize(&self.term, &self.meter.limits)?.expr;
                if normal == self.term.expr {
                    return Ok(None);
                }
                self.term.expr = normal;
                self.pay()?;
                return Ok(Some(Line {
                    term: self.term.clone(),
                    law: Some("η".into()),
                    redex: None,
                }));
            }
        };
        self.pay()?;
        let term = Scoped::new(&self.term.expr);
        let product = if self.term.calculus == Calculus::Stlc { "×" } else { "&" };
        let next = term.positions().find_map(|pos| Redex::at(&term, pos, product));
        let line =
            Line { term: self.term.clone(), law, redex: next.as_ref().map(|redex| redex.pos) };
        self.state = next.map_or(State::Stuck, |redex| State::Before(term, redex));
        Ok(Some(line))
    }
}

impl Iterator for Reduction {
    type Item = Limited<Line>;

    fn next(&mut self) -> Option<Limited<Line>> {
        self.advance().transpose()
    }
}
