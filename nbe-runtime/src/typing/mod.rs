//! Unification, and the typing rules of the core syntax.

mod annotate;
mod check;
mod common;
mod error;
mod infer;
mod narrowing;
mod rules;
mod unify;

pub use annotate::Annotated;
pub use check::check;
pub use common::{Common, with_distinct_atoms};
pub use error::TypeError;
pub use infer::infer;
pub use rules::{Cause, Fault};
pub use unify::{Clash, TypeId, Types};
