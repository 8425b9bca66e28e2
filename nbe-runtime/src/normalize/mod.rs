//! The fast normalizer: type-directed read-back of what the machine evaluates.

mod equiv;
mod read_back;
mod reflect;

pub use equiv::equiv;

use crate::limits::{LimitExceeded, Limits};
use crate::syntax::{Flat, Judgement};
use read_back::ReadBack;

pub fn normalize(term: &Judgement, limits: &Limits) -> Result<Judgement, LimitExceeded> {
    let mut read_back = ReadBack::new(term, limits, true)?;
    read_back.depth_first(usize::MAX)?;
    let (words, names) = read_back.machine.into_output();
    Ok(term.with_expr(Flat::new(words, names).into()))
}
