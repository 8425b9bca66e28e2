//! The core syntax that all three calculi share: nameless, untyped and compact.

mod calculus;
mod codec;
mod compare;
mod expr;
mod flat;
mod judgement;
mod label;
mod name;
mod op;
mod ope;
mod ops;
mod scoped;
mod share;
mod substitute;
mod template;
mod ty;
mod variable;

pub use calculus::{Calculus, Polarity};
pub use codec::{decode_expr, decode_types, encode_expr, encode_types};
pub use expr::{Cursor, Expr};
pub use flat::{Builder, Flat, NameId, Pos, Word};
pub use judgement::{Entry, Judgement, Written};
pub use label::{Constructor, OpenId, Structure};
pub use name::{
    BOOL, FIELD_SEPARATOR, Hint, Name, continues_name, is_capitalized, is_keyword, letters,
    normalized, starts_name,
};
pub use op::{Op, Side};
pub use ope::Ope;
pub use scoped::Scoped;
pub use substitute::Image;
pub use template::{Piece, Slot, Slots, expand};
pub use ty::{Data, DynType, Label, Shape};
pub use variable::{Index, Level};
