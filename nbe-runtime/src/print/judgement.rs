//! Printing a term with its context and type.

use super::Printer;
use super::names::free_names;
use crate::syntax::{Calculus, DynType, Judgement, Shape};
use std::fmt;

impl Judgement {
    /// The context, outermost first, with the names that its variables are printed with.
    pub fn named_context(&self) -> Vec<(String, DynType)> {
        let names = free_names(self.calculus, &self.free_names(), self.context.len());
        names.iter().rev().map(|name| name.to_string()).zip(self.context_types().cloned()).collect()
    }

    /// `context |- type`, cut off after about `budget` bytes of each.
    pub fn signature(&self, budget: usize) -> String {
        context_text(self, budget) + &self.ty.text(budget)
    }
}

/// `x: a, y: b |- `, or nothing for a closed term; cut off after about `budget` bytes.
pub fn context_text(judgement: &Judgement, budget: usize) -> String {
    let mut out = String::new();
    for (name, ty) in &judgement.named_context() {
        out += if out.is_empty() { "" } else { ", " };
        if out.len() > budget {
            out += "…";
            break;
        }
        let (keyword, ty) = match (judgement.calculus, ty.view()) {
            (Calculus::Polarized, Shape::Thunk(negative)) => match negative.view() {
                Shape::Atom(_) => ("thunk ", ty),
                _ => ("", negative),
            },
            _ => ("", ty),
        };
        out += &format!("{keyword}{name}: {}", ty.text(budget));
    }
    if out.is_empty() { out } else { out + " |- " }
}

/// `context |- term : type`, which parses back on its own.
impl fmt::Debug for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&context_text(self, usize::MAX))?;
        fmt::Display::fmt(&Printer::of(self), f)?;
        write!(f, " : {}", self.ty)
    }
}
