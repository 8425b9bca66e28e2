//! The fast normalizer. The machine evaluates a term, and read-back turns the value into a normal form.

mod equiv;
mod read_back;
mod shortcuts;
mod splitting;
mod task;

pub use equiv::equiv;

use crate::limits::{Limited, Limits};
use crate::machine::with_sharing;
use crate::syntax::{Flat, Judgement};
use read_back::ReadBack;
use splitting::Splitting;

pub fn normalize(term: &Judgement, limits: &Limits) -> Limited<Judgement> {
    with_sharing([term], limits, |[term], limits| {
        let mut read_back = ReadBack::new(term, limits, Splitting::All, true)?;
        read_back.machine.repeats.is_on = true;
        read_back.depth_first(usize::MAX)?;
        let has_links = read_back.machine.repeats.has_links;
        let (words, names) = read_back.machine.into_output();
        Ok(term.with_expr(Flat::linked(words, names, has_links).into()))
    })
}
