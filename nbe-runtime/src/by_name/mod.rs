//! Terms by the names of their variables: building, walking and combining them.
//!
//! The polarized calculus goes through CBPV, whose binders are single names.

mod build;
mod combine;
mod form;
mod walk;

pub use build::{Named, check};
pub use combine::{apply, substitute, unify, unify_and_watch};
pub use form::Form;
pub use walk::{Naming, Subterm};
