//! The core syntax, which all three calculi share. A core term has indices in place of names, and carries
//! no types.

mod calculus;
mod codec;
mod compare;
mod draft;
mod expr;
mod family;
mod flat;
mod function;
mod hint;
mod judgement;
mod label;
mod name;
mod op;
mod ope;
mod ops;
mod registry;
mod scoped;
mod share;
mod substitute;
mod table;
mod template;
mod token;
mod ty;
mod variable;

pub use calculus::{Calculus, Polarity};
pub use codec::{decode_expr, decode_types, encode_expr, encode_types, encode_wrapper};
pub use draft::{Draft, DraftId, Drafts};
pub use expr::{Address, Cursor, Expr};
pub use family::{arguments_in, declarations_of};
pub use flat::{Builder, Flat, HintId, Pos, Word};
pub use function::{Kind as FunctionKind, Recursion, families_of, functions_of};
pub use hint::Hint;
pub use judgement::{Entry, Judgement, Written};
pub use label::{Constructor, OpenId, Structure};
pub use name::{
    Name, continues_name, is_capitalized, is_keyword, letters, normalized, starts_name,
};
pub use op::{Op, Side};
pub(crate) use op::{constant_op, not_a_term, not_in_stlc, term_op, value_op};
pub use ope::Ope;
pub use registry::{Family, Function};
pub use scoped::Scoped;
pub use substitute::Image;
pub use table::{TypeRef, TypeTable};
pub use template::{Piece, Slot, Slots, expand};
pub use token::Token;
pub use ty::{Data, DynType, Label, Shape};
pub use variable::{Index, Level};
