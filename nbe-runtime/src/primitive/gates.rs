//! The Booleans that circuits are made of.

use std::ops::Not;

/// The output of a gate, or its negation: twice the gate's number, plus 1 if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(pub(crate) u32);

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, flips: bool) -> Bit {
        Bit(self.0 ^ u32::from(flips))
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

/// Whoever builds a circuit.
pub trait Gates {
    fn and(&mut self, a: Bit, b: Bit) -> Bit;

    fn xor(&mut self, a: Bit, b: Bit) -> Bit;

    /// `if test then a else b`
    fn choose(&mut self, test: Bit, a: Bit, b: Bit) -> Bit;

    fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }
}
