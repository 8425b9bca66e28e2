//! Terms and types as text that parses back.

mod constants;
mod declarations;
mod fault;
mod judgement;
mod layout;
mod lets;
mod names;
mod padding;
mod pretty;
mod resugar;
mod template;
mod term;
mod ty;

pub use declarations::Declarations;
pub use fault::{check_syntax, describe_fault};
pub use judgement::{Parts, context_text, stored};
pub use padding::{padded, padded_whole};
pub use pretty::{Pretty, Readable};
pub use resugar::Style;
pub use term::{Excerpt, Printer};
pub use ty::{Seen, shorten, type_text};
