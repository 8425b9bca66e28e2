//! The integer types, and their values.

use std::cmp::Ordering;
use std::fmt;

macro_rules! integer_types {
    ($($variant:ident $name:ident $bits:literal,)*) => {
        /// An integer type. `usize` and `isize` have 64 bits on every machine.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum IntType {
            $(#[doc = concat!("`", stringify!($name), "`")] $variant,)*
        }

        impl IntType {
            /// The unsigned ones, and then the signed ones in the same order.
            pub(crate) const ALL: [IntType; 12] = [$(IntType::$variant),*];

            const MASKS: [u128; 12] = [$(u128::MAX >> (128 - $bits)),*];

/// How a term spells it.
            pub fn name(self) -> &'static str {
                [$(stringify!($name)),*][self as usize]
            }

            /// Its width.
            pub fn bits(self) -> u32 {
                [$($bits),*][self as usize]
            }
        }

        $(impl From<$name> for Integer {
            fn from(value: $name) -> Integer {
                Integer::wrapping(IntType::$variant, value as u128)
            }
        })*
    };
}

integer_types! {
    U8 u8 8, U16 u16 16, U32 u32 32, U64 u64 64, U128 u128 128, Usize usize 64,
    I8 i8 8, I16 i16 16, I32 i32 32, I64 i64 64, I128 i128 128, Isize isize 64,
}

impl IntType {
    /// The type that a term spells as `name`, if there is one.
    pub fn named(name: &str) -> Option<IntType> {
        IntType::ALL.into_iter().find(|ty| ty.name() == name)
    }

    /// Whether it has negative values.
    pub fn is_signed(self) -> bool {
        self as usize >= IntType::ALL.len() / 2
    }

    /// The unsigned type of the same width.
    pub(crate) fn unsigned(self) -> IntType {
        IntType::ALL[self as usize % (IntType::ALL.len() / 2)]
    }

    /// A one for each of its bits.
    pub(crate) fn mask(self) -> u128 {
        IntType::MASKS[self as usize]
    }

    pub(crate) fn min(self) -> Integer {
        Integer::wrapping(self, u128::from(self.is_signed()) << (self.bits() - 1))
    }

    pub(crate) fn max(self) -> Integer {
        Integer::wrapping(self, !self.min().bits)
    }
}

/// A value of an [`IntType`]. It is made from one of Rust's integers with `into`, and displays in decimal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Integer {
    ty: IntType,
    bits: u128,
}

impl Integer {
    /// The value of `ty` that has the low bits of `bits`.
    pub fn wrapping(ty: IntType, bits: u128) -> Integer {
        Integer { ty, bits: bits & ty.mask() }
    }

    /// The inverse of [`Integer::bits`].
    #[inline(always)]
    pub(crate) fn from_bits(ty: IntType, bits: u128) -> Integer {
        Integer { ty, bits }
    }

    /// The value with this sign and magnitude, if `ty` has it.
    pub(crate) fn exactly(ty: IntType, is_negative: bool, magnitude: u128) -> Option<Integer> {
        let limit = if is_negative { ty.min().bits } else { ty.max().bits };
        (magnitude <= limit).then(|| {
            Integer::wrapping(ty, if is_negative { magnitude.wrapping_neg() } else { magnitude })
        })
    }

    /// Its type.
    pub fn ty(self) -> IntType {
        self.ty
    }

    /// What `as i128` gives in Rust. Cast that again to get a value of any other type.
    pub fn to_i128(self) -> i128 {
        (if self.is_negative() { self.bits | !self.ty.mask() } else { self.bits }) as i128
    }

    /// Its two's complement, with zeros beyond its width.
    pub(crate) fn bits(self) -> u128 {
        self.bits
    }

    pub(crate) fn is_negative(self) -> bool {
        self.bits & self.ty.min().bits != 0
    }

    pub(crate) fn magnitude(self) -> u128 {
        if self.is_negative() { self.to_i128().unsigned_abs() } else { self.bits }
    }

    /// Its place among the values of its type, from 0 for the least.
    pub(crate) fn rank(self) -> u128 {
        self.bits ^ self.ty.min().bits
    }

    pub(crate) fn with_rank(ty: IntType, rank: u128) -> Integer {
        Integer::wrapping(ty, rank ^ ty.min().bits)
    }

    #[inline(always)]
    pub(crate) fn compare(self, other: Integer) -> Ordering {
        if self.ty.is_signed() {
            self.rank().cmp(&other.rank())
        } else {
            self.bits.cmp(&other.bits)
        }
    }

    /// The pieces that a term stores it in, the lowest first. The sign goes in the lowest bit, so that
    /// a small negative number takes one piece too.
    pub(crate) fn limbs(self) -> impl Iterator<Item = Limb> {
        let value = self.to_i128();
        let folded =
            if self.ty.is_signed() { ((value << 1) ^ (value >> 127)) as u128 } else { self.bits };
        let rests = std::iter::successors(Some(folded), |rest| {
            Some(rest >> Limb::BITS).filter(|&rest| rest != 0)
        });
        rests.map(move |rest| {
            Limb(
                self.ty as u32
                    | u32::from(rest >> Limb::BITS != 0) << 4
                    | (rest as u32 % (1 << Limb::BITS)) << 5,
            )
        })
    }

    /// The value whose lowest piece is `limb`, and whose other pieces make `higher`.
    pub(crate) fn with_limb(limb: Limb, higher: Option<Integer>) -> Integer {
        let fold = |number: Integer| {
            number
                .limbs()
                .zip(0..)
                .fold(0, |folded, (limb, at)| folded | limb.value() << (at * Limb::BITS))
        };
        let folded = higher.map_or(0, fold) << Limb::BITS | limb.value();
        Integer::wrapping(
            limb.ty(),
            if limb.ty().is_signed() {
                (folded >> 1) ^ (folded & 1).wrapping_neg()
            } else {
                folded
            },
        )
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad_integral(!self.is_negative(), "", &self.magnitude().to_string())
    }
}

/// As a literal with its suffix, such as `-1i8`.
impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}{}", self.ty.name())
    }
}

/// As much of a literal as fits in one word of a term: its type, whether more follows, and some bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limb(pub(crate) u32);

impl Limb {
    const BITS: u32 = 22;

    pub(crate) fn ty(self) -> IntType {
        IntType::ALL[self.0 as usize % 16]
    }

    pub(crate) const fn has_more(self) -> bool {
        self.0 & 16 != 0
    }

    fn value(self) -> u128 {
        u128::from(self.0 >> 5)
    }
}
