//! The public types. Each wraps an untyped core term, and its Rust type parameters say what type and
//! context that term has, so that rustc rejects an ill-typed one.

pub mod assertions;
mod calculus;
pub mod cbpv;
pub mod command;
mod conversions;
pub mod data;
mod dyn_type;
mod dynamic;
pub mod expansion;
pub mod explain;
pub mod fallback;
pub mod indices;
pub mod lesson;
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
