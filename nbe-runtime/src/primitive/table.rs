//! The table of primitives. To add one, add its entry here.
//!
//! The methods that can be written with others, such as `checked_add`, are definitions of the prelude
//! and have no entry.

use super::circuits::{self as c, add, bitwise, divide, equal, less, reversed, shift};
use super::gates::{Bit, Gates};
use super::integer::{IntType, Integer};

/// Calls `$then!` with the table. An entry has the primitive's variant, the name of its typed
/// constructor, its [`Notation`], its type, how it computes, and its circuit. That last one gets the
/// [`Gates`], the bits of both operands, and whether the first is signed.
macro_rules! primitives {
    ($then:ident) => { $then! {
        unary {
            Neg neg Prefix("-"), (Int) -> Int,
                |a, _| number(a, a.bits().wrapping_neg()),
                |g, a, _, _| c::negate_if(g, Bit::TRUE, a);
            Not not Prefix("!"), (Int) -> Int,
                |a, _| number(a, !a.bits()),
                |_, a, _, _| c::not(a);
            CountOnes count_ones Method("count_ones"), (Int) -> U32,
                |a, _| count(a.bits().count_ones()),
                |g, a, _, _| c::count_ones(g, a);
            LeadingZeros leading_zeros Method("leading_zeros"), (Int) -> U32,
                |a, _| count(a.bits().leading_zeros() - spare(a)),
                |g, a, _, _| c::trailing_zeros(g, &reversed(a, 1));
            TrailingZeros trailing_zeros Method("trailing_zeros"), (Int) -> U32,
                |a, _| count(a.bits().trailing_zeros().min(a.ty().bits())),
                |g, a, _, _| c::trailing_zeros(g, a);
            SwapBytes swap_bytes Method("swap_bytes"), (Int) -> Int,
                |a, _| number(a, a.bits().swap_bytes() >> spare(a)),
                |_, a, _, _| reversed(a, 8);
            ReverseBits reverse_bits Method("reverse_bits"), (Int) -> Int,
                |a, _| number(a, a.bits().reverse_bits() >> spare(a)),
                |_, a, _, _| reversed(a, 1);
        }
        binary {
            Mul mul Infix("*", 7), (Int, Int) -> Int,
                |a, b| number(a, a.bits().wrapping_mul(b.bits())),
                |g, a, b, _| c::multiply(g, a, b);
            Div div Infix("/", 7), (Int, Divisor) -> Int,
                |a, b| signed(a, a.magnitude().checked_div(b.magnitude())?, a.is_negative() != b.is_negative()),
                |g, a, b, is_signed| divide(g, a, b, is_signed)[0].clone();
            Rem rem Infix("%", 7), (Int, Divisor) -> Int,
                |a, b| signed(a, a.magnitude().checked_rem(b.magnitude())?, a.is_negative()),
                |g, a, b, is_signed| divide(g, a, b, is_signed)[1].clone();
            Add add Infix("+", 6), (Int, Int) -> Int,
                |a, b| number(a, a.bits().wrapping_add(b.bits())),
                |g, a, b, _| add(g, a, b, Bit::FALSE).0;
            Sub sub Infix("-", 6), (Int, Int) -> Int,
                |a, b| number(a, a.bits().wrapping_sub(b.bits())),
                |g, a, b, _| c::subtract(g, a, b);
            Shl shl Infix("<<", 5), (Int, Amount) -> Int,
                |a, b| number(a, a.bits() << distance(a, b)),
                |g, a, b, _| shift(g, a, b, |bits, at, by| at.checked_sub(by).map_or(Bit::FALSE, |from| bits[from]));
            Shr shr Infix(">>", 5), (Int, Amount) -> Int,
                |a, b| number(a, if a.is_negative() { (a.to_i128() >> distance(a, b)) as u128 } else { a.bits() >> distance(a, b) }),
                |g, a, b, is_signed| shift(g, a, b, |bits, at, by| bits.get(at + by).copied().unwrap_or(c::sign(a, is_signed)));
            And and Infix("&", 4), (Int, Int) -> Int,
                |a, b| number(a, a.bits() & b.bits()),
                |g, a, b, _| bitwise(a, b, |a, b| g.and(a, b));
            Xor xor Infix("^", 3), (Int, Int) -> Int,
                |a, b| number(a, a.bits() ^ b.bits()),
                |g, a, b, _| bitwise(a, b, |a, b| g.xor(a, b));
            Or or Infix("|", 2), (Int, Int) -> Int,
                |a, b| number(a, a.bits() | b.bits()),
                |g, a, b, _| bitwise(a, b, |a, b| g.or(a, b));
            Eq eq Infix("==", 1), (Data, Data) -> Bool,
                |a, b| Some(Answer::Bool(a == b)),
                |g, a, b, _| vec![equal(g, a, b)];
            Ne ne Infix("!=", 1), (Data, Data) -> Bool,
                |a, b| Some(Answer::Bool(a != b)),
                |g, a, b, _| vec![!equal(g, a, b)];
            Lt lt Infix("<", 1), (Int, Int) -> Bool,
                |a, b| Some(Answer::Bool(a.compare(b).is_lt())),
                |g, a, b, is_signed| vec![less(g, a, b, is_signed)];
            Le le Infix("<=", 1), (Int, Int) -> Bool,
                |a, b| Some(Answer::Bool(a.compare(b).is_le())),
                |g, a, b, is_signed| vec![!less(g, b, a, is_signed)];
            Gt gt Infix(">", 1), (Int, Int) -> Bool,
                |a, b| Some(Answer::Bool(a.compare(b).is_gt())),
                |g, a, b, is_signed| vec![less(g, b, a, is_signed)];
            Ge ge Infix(">=", 1), (Int, Int) -> Bool,
                |a, b| Some(Answer::Bool(a.compare(b).is_ge())),
                |g, a, b, is_signed| vec![!less(g, a, b, is_signed)];
            RotateLeft rotate_left Method("rotate_left"), (Int, U32) -> Int,
                |a, b| rotated_left(a, distance(a, b)),
                |g, a, b, _| shift(g, a, b, |bits, at, by| bits[(at + bits.len() - by) % bits.len()]);
            RotateRight rotate_right Method("rotate_right"), (Int, U32) -> Int,
                |a, b| rotated_left(a, (a.ty().bits() - distance(a, b)) % a.ty().bits()),
                |g, a, b, _| shift(g, a, b, |bits, at, by| bits[(at + by) % bits.len()]);
            MulOverflows mul_overflows Method("mul_overflows"), (Int, Int) -> Bool,
                |a, b| Some(Answer::Bool(exact_product(a, b).is_none())),
                |g, a, b, is_signed| vec![c::multiplication_overflows(g, a, b, is_signed)];
        }
    } };
}

pub(crate) use primitives;

fn number(like: Integer, bits: u128) -> Option<Answer> {
    Some(Answer::Number(Integer::wrapping(like.ty(), bits)))
}

fn signed(like: Integer, magnitude: u128, is_negative: bool) -> Option<Answer> {
    number(like, if is_negative { magnitude.wrapping_neg() } else { magnitude })
}

fn count(count: u32) -> Option<Answer> {
    Some(Answer::Number(count.into()))
}

/// How many bits of a `u128` the type of `a` does not use.
fn spare(a: Integer) -> u32 {
    128 - a.ty().bits()
}

/// How far a shift of `a` by `amount` goes: only as many low bits count as in Rust's `Wrapping`.
fn distance(a: Integer, amount: Integer) -> u32 {
    amount.bits() as u32 % a.ty().bits()
}

fn rotated_left(a: Integer, distance: u32) -> Option<Answer> {
    number(a, a.bits() << distance | a.bits().unbounded_shr(a.ty().bits() - distance))
}

fn exact_product(a: Integer, b: Integer) -> Option<Integer> {
    Integer::exactly(
        a.ty(),
        a.is_negative() != b.is_negative(),
        a.magnitude().checked_mul(b.magnitude())?,
    )
}

/// How a primitive is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// Between its operands, with its precedence: the higher, the more tightly it binds.
    Infix(&'static str, u8),
    Prefix(&'static str),
    /// As a function whose name is that of its first operand's type, `::` and this.
    Method(&'static str),
    /// `as` and the type, after its operand.
    Cast(IntType),
}

impl Notation {
    /// The precedence of comparisons, which alone do not associate to the left.
    pub const COMPARISON: u8 = 1;
    pub const CAST: u8 = 8;
    pub const PREFIX: u8 = 9;
}

/// The type of an operand or of a result.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    /// Any integer type, the same throughout the primitive's type.
    Int,
    /// The same, but at 0 the result is unknown.
    Divisor,
    /// Any other integer type.
    Amount,
    /// Any type that holds no function, the same throughout.
    Data,
    Fixed(IntType),
    Bool,
}

/// What a primitive computes.
#[derive(Clone, Copy)]
pub enum Answer {
    Number(Integer),
    Bool(bool),
}

type Circuit = fn(&mut dyn Gates, &[Bit], &[Bit], bool) -> Vec<Bit>;

struct Entry {
    primitive: Primitive,
    name: &'static str,
    notation: Notation,
    operands: &'static [Sort],
    result: Sort,
    compute: fn(Integer, Integer) -> Option<Answer>,
    circuit: Circuit,
}

macro_rules! sort {
    (U32) => {
        Sort::Fixed(IntType::U32)
    };
    ($sort:ident) => {
        Sort::$sort
    };
}

macro_rules! declare {
    ($($kind:ident { $($variant:ident $name:ident $how:ident($text:literal $(, $level:literal)?), ($($operand:ident),*) -> $result:ident, $compute:expr, $circuit:expr;)* })*) => {
        $(declare!(@$kind $($variant $text)*);)*

        static TABLE: &[Entry] = &[$($(Entry {
            primitive: declare!(@$kind $variant),
            name: stringify!($name),
            notation: Notation::$how($text $(, $level)?),
            operands: &[$(sort!($operand)),*],
            result: sort!($result),
            compute: $compute,
            circuit: $circuit,
        },)*)*];

        /// The place of each entry in the table.
        enum Place { $($($variant,)*)* }
    };
    (@unary $variant:ident) => { Primitive::Unary(Unary::$variant) };
    (@binary $variant:ident) => { Primitive::Binary(Binary::$variant) };
    (@unary $($variant:ident $text:literal)*) => {
        /// An operator or a method of one integer.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Unary {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
            /// `as`, with its target
            Cast(IntType),
        }

        impl Unary {
            /// The casts come after the table.
            const fn place(self) -> usize {
                match self {
                    $(Unary::$variant => Place::$variant as usize,)*
                    Unary::Cast(ty) => Primitive::FIRST_CAST + ty as usize,
                }
            }
        }
    };
    (@binary $($variant:ident $text:literal)*) => {
        /// An operator or a method of two operands. They are integers, except that `==` and `!=` take
        /// any type that holds no function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Binary {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl Binary {
            const fn place(self) -> usize {
                match self {
                    $(Binary::$variant => Place::$variant as usize,)*
                }
            }
        }
    };
}

primitives!(declare);

/// Any operator or built-in method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// With one operand.
    Unary(Unary),
    /// With two.
    Binary(Binary),
}

impl Primitive {
    const FIRST_CAST: usize = 128;

    /// All but the casts.
    pub(crate) fn all() -> impl Iterator<Item = Primitive> {
        TABLE.iter().map(|entry| entry.primitive)
    }

    /// A small number that tells it from the others.
    pub(crate) const fn number(self) -> usize {
        match self {
            Primitive::Unary(unary) => unary.place(),
            Primitive::Binary(binary) => binary.place(),
        }
    }

    pub(crate) fn numbered(number: usize) -> Primitive {
        TABLE.get(number).map_or_else(
            || Primitive::Unary(Unary::Cast(IntType::ALL[number - Primitive::FIRST_CAST])),
            |entry| entry.primitive,
        )
    }

    /// Its entry, or its target if it is a cast.
    fn entry(self) -> Result<&'static Entry, IntType> {
        if let Primitive::Unary(Unary::Cast(ty)) = self {
            Err(ty)
        } else {
            Ok(&TABLE[self.number()])
        }
    }

    /// The name of its typed constructor, and of its rule in a derivation.
    pub fn name(self) -> &'static str {
        self.entry().map_or("cast", |entry| entry.name)
    }

    pub(crate) fn notation(self) -> Notation {
        self.entry().map_or_else(Notation::Cast, |entry| entry.notation)
    }

    /// Its symbol or its name, for a message.
    pub(crate) fn text(self) -> &'static str {
        match self.notation() {
            Notation::Infix(text, _) | Notation::Prefix(text) | Notation::Method(text) => text,
            Notation::Cast(_) => "as",
        }
    }

    pub(crate) fn operands(self) -> &'static [Sort] {
        self.entry().map_or(&[Sort::Int], |entry| entry.operands)
    }

    pub(crate) fn result(self) -> Sort {
        self.entry().map_or_else(Sort::Fixed, |entry| entry.result)
    }

    /// Its value on two literals, unless it has none. A unary one ignores the second.
    pub(crate) fn compute(self, a: Integer, b: Integer) -> Option<Answer> {
        self.entry().map_or_else(
            |ty| Some(Answer::Number(Integer::wrapping(ty, a.to_i128() as u128))),
            |entry| (entry.compute)(a, b),
        )
    }

    /// The bits of its result, where the first operand has the type `ty`. A `Bool` is one bit.
    pub(crate) fn circuit(
        self,
        gates: &mut dyn Gates,
        ty: IntType,
        a: &[Bit],
        b: &[Bit],
    ) -> Vec<Bit> {
        match self.entry() {
            Ok(entry) => (entry.circuit)(gates, a, b, ty.is_signed()),
            Err(target) => c::resize(a, ty.is_signed(), target.bits() as usize),
        }
    }
}
