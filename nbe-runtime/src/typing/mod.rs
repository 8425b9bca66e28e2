//! Unification, and the typing rules of the core syntax.

mod annotate;
mod unify;

pub use annotate::{Annotated, TypeError};
pub use unify::{Clash, TypeId, Types};
