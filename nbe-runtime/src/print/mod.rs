//! Terms and types as text that parses back.

mod judgement;
mod layout;
mod names;
mod term;
mod ty;

#[cfg(feature = "proptest")]
pub use judgement::context_text;
pub use term::{Excerpt, Printer};
pub use ty::{shorten, type_text};
