//! Integers, and the operators and methods on them that the language has built in.
//!
//! This stage knows nothing of terms. [`table`] has one entry for each primitive, with its spelling,
//! its type, how it computes and its circuit; every other stage reads those from there.

mod circuits;
mod gates;
mod integer;
mod table;

pub use circuits::equal;
pub use gates::{Bit, Gates};
pub use integer::{IntType, Integer, Limb};
pub(crate) use table::primitives;
pub use table::{Answer, Binary, Notation, Primitive, Sort, Unary};
