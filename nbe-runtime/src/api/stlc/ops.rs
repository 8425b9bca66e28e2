//! The typing rules of literals and operators. Each function is named as in `std::ops`, or as its method.
//!
//! ```
//! # use nbe_runtime as nbe;
//! use nbe::stlc::{Term, ops};
//! use nbe::types::Atom;
//!
//! type U8 = Atom<'u', Atom<'8'>>; // `ty!(u8)`
//! let sum: Term<U8> = ops::add(ops::literal(200), ops::literal(100));
//! assert_eq!(sum.normalize().to_string(), "44");
//! ```

use super::Term;
use crate::api::typed::Typed;
use crate::api::types::{Atom, Bool, Comparable, DynType, Integral};
use crate::primitive::{Binary, Integer, Primitive, Unary, primitives};
use crate::syntax::{Expr, Op};

type U32 = Atom<'u', Atom<'3', Atom<'2'>>>;

/// An integer.
pub fn literal<I: Integral, G>(value: I::Value) -> Term<I, G> {
    let number = Integer::wrapping(I::TYPE, value.into().to_i128() as u128);
    Term::new(Typed::new(Expr::literal(number), DynType::of::<I>()))
}

/// `t as J`
pub fn cast<I: Integral, J: Integral, G>(t: Term<I, G>) -> Term<J, G> {
    Term::new(t.0.under(Op::Primitive(Primitive::Unary(Unary::Cast(J::TYPE))), DynType::of::<J>()))
}

/// The Rust type for a sort of the table, where `I` is the first operand's type and `J` an amount's.
macro_rules! rust_type {
    (Amount) => {
        J
    };
    (U32) => {
        U32
    };
    (Bool) => {
        Bool
    };
    ($same:ident) => {
        I
    };
}

macro_rules! rule {
    ($variant:ident $name:ident $text:literal ($first:ident) $result:ident) => {
        #[doc = concat!("`", $text, "`")]
        pub fn $name<I: Integral, G>(t: Term<I, G>) -> Term<rust_type!($result), G> {
            Term::new(t.0.under(Op::Primitive(Primitive::Unary(Unary::$variant)), DynType::of::<rust_type!($result)>()))
        }
    };
    ($variant:ident $name:ident $text:literal (Data, Data) $result:ident) => {
        rule!($variant $name $text [I: Comparable] Data $result);
    };
    ($variant:ident $name:ident $text:literal (Int, Amount) $result:ident) => {
        rule!($variant $name $text [I: Integral, J: Integral] Amount $result);
    };
    ($variant:ident $name:ident $text:literal (Int, $second:ident) $result:ident) => {
        rule!($variant $name $text [I: Integral] $second $result);
    };
    ($variant:ident $name:ident $text:literal [$($generics:tt)*] $second:ident $result:ident) => {
        #[doc = concat!("`", $text, "`")]
        pub fn $name<$($generics)*, G>(t: Term<I, G>, u: Term<rust_type!($second), G>) -> Term<rust_type!($result), G> {
            Term::new(t.0.beside(Op::Primitive(Primitive::Binary(Binary::$variant)), u.0, DynType::of::<rust_type!($result)>()))
        }
    };
}

macro_rules! rules {
    ($($kind:ident { $($variant:ident $name:ident $how:ident($text:literal $(, $level:literal)?), $operands:tt -> $result:ident, $compute:expr, $circuit:expr;)* })*) => {
        $($(rule!($variant $name $text $operands $result);)*)*
    };
}

primitives!(rules);
