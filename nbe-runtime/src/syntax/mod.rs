//! The core syntax that all three calculi share: nameless, untyped and compact.

mod calculus;
mod expr;
mod flat;
mod judgement;
mod name;
mod op;
mod ope;
mod scoped;
mod substitute;
mod template;
mod ty;
mod variable;

pub use calculus::{Calculus, Polarity};
pub use expr::Expr;
pub use flat::{Builder, Flat, NameId, Pos, Word};
pub use judgement::{Entry, Judgement};
pub use name::{Hint, Name, continues_name, is_keyword, starts_name};
pub use op::{Op, Side};
pub use ope::Ope;
pub use scoped::Scoped;
pub use template::{Piece, Slot, Slots, expand};
pub use ty::{DynType, Shape};
pub use variable::{Index, Level};
