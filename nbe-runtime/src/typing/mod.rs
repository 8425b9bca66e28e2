//! Unification, and the typing rules of the core syntax.

mod annotate;
mod check;
mod common;
mod constants;
mod equality;
mod error;
mod infer;
mod narrowing;
mod rules;
mod unify;

pub use annotate::Annotated;
pub use check::check;
pub use common::{Common, with_distinct_atoms};
pub use constants::types_to_write;
pub use equality::{MAX_COMPARING_SIZE, compare_only_atoms, is_comparison};
pub use error::TypeError;
pub use infer::infer;
pub use rules::{Cause, Fault};
pub use unify::{Clash, TypeId, Types};
