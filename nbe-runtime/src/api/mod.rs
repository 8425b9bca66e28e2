//! The public, intrinsically typed face of the core: phantom types over one untyped syntax.

pub mod cbpv;
mod common;
pub mod fallback;
pub mod indices;
pub mod polarized;
pub mod scope;
pub mod stlc;
mod typed;
pub mod types;
mod values;
pub mod view;

pub use common::Subject;
