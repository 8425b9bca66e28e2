//! A few constructors, one inside the other, in one word.

use super::Op;

/// A constructor, and the nameless unary ones around it, such as the `inl` and `fst` of
/// `inl (fst (f x))`. Those then need no node of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ops(u32);

impl Ops {
    /// Each is stored plus 1, the outermost lowest, so that zero bits mean that there is no more.
    const ONE: u32 = 1 << Op::BITS;

    pub fn new(op: Op) -> Ops {
        Ops(op as u32 + 1)
    }

    /// These inside `op`, if there is room.
    pub fn inside(self, op: Op) -> Option<Ops> {
        Some(Ops(self.0.checked_mul(Ops::ONE)? | Ops::new(op).0))
    }

    pub fn outermost(self) -> Op {
        Op::ALL[(self.0 % Ops::ONE - 1) as usize]
    }

    /// All but the outermost, if there are any.
    pub fn inner(self) -> Option<Ops> {
        (self.0 >= Ops::ONE).then_some(Ops(self.0 / Ops::ONE))
    }
}
