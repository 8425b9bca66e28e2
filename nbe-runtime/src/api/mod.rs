//! The public, intrinsically typed face of the core: phantom types over one untyped syntax.

pub mod assertions;
mod calculus;
pub mod cbpv;
mod conversions;
pub mod expansion;
pub mod fallback;
pub mod indices;
mod methods;
pub mod module;
pub mod polarized;
pub mod scope;
pub mod stlc;
mod subject;
mod typed;
pub mod types;
mod values;
pub mod view;
mod wrappers;

pub use subject::Subject;
