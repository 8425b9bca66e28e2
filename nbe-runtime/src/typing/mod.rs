//! Unification, and the typing rules of the core syntax.

mod annotate;
mod check;
mod common;
mod constants;

mod error;
mod infer;
mod narrowing;
mod recursion;
mod rules;
mod specialize;
mod unify;

pub use annotate::Annotated;
pub use check::check;
pub use common::{Common, with_distinct_atoms};
pub use constants::types_to_write;
pub use error::TypeError;
pub use infer::infer;
pub use recursion::{define, with_folds};
pub use rules::{Cause, Fault};
pub use specialize::{MAX_SPECIALIZED_SIZE, code, is_comparison, needs_types, specialize};
pub use unify::{Clash, TypeId, Types};
