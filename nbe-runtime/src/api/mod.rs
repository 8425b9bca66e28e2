//! The public, intrinsically typed face of the core: phantom types over one untyped syntax.

pub mod assertions;
mod calculus;
pub mod cbpv;
pub mod command;
mod conversions;
mod dyn_type;
mod dynamic;
pub mod expansion;
pub mod explain;
pub mod fallback;
pub mod indices;
mod methods;
pub mod module;
pub mod polarized;
pub mod scope;
pub mod search;
pub mod stlc;
#[cfg(feature = "serde")]
mod stored;
mod subject;
mod typed;
pub mod types;
mod values;
pub mod view;
mod wrappers;

pub use subject::Subject;
