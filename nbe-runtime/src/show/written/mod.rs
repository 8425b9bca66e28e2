//! A term as its writer put it, for steps and derivations that a class can follow.
//!
//! It has names for variables, definitions that stay folded, and nested patterns. Only the command shows it, and no
//! verdict rests on it. Its code recurses, so a term that is not [`Term::is_small`] is never worked on.
//!
//! | Files | Job |
//! |---|---|
//! | `term`, `text` | The tree, substitution, and printing |
//! | `contract`, `matching` | The laws |
//! | `strategy` | Which step comes next |
//! | `rules` | The typing derivation |

mod contract;
mod matching;
mod rules;
mod strategy;
mod term;
mod text;

pub use strategy::Strategy;
pub use term::{Defined, Form, Keyword, Term};
