//! A short chain of constructors with one child each, such as `inr (inl (ret …))`, packed into one word so
//! that it needs no nodes of its own.

use super::Op;

/// A constructor, and the nameless unary ones around it, such as the `inl` and `fst` of
/// `inl (fst (f x))`. Those then need no node of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ops(u32);

impl Ops {
    /// Each is stored plus 1, the outermost lowest, so that zero bits mean that there is no more.
    const ONE: u32 = 1 << Op::BITS;

    pub fn new(op: Op) -> Ops {
        Ops(op.to_bits() % Ops::ONE + 1)
    }

    /// These inside `op`, if there is room and `op` carries nothing.
    pub fn inside(self, op: Op) -> Option<Ops> {
        if op.is_constant() || matches!(op, Op::Limb(_)) {
            return None;
        }
        Some(Ops(self.0.checked_mul(Ops::ONE)? | Ops::new(op).0))
    }

    /// `carried` is what the innermost one carries.
    pub fn outermost(self, carried: u32) -> Op {
        Op::from_bits((self.0 % Ops::ONE - 1) | carried << Op::BITS)
    }

    /// All but the outermost, if there are any.
    pub fn inner(self) -> Option<Ops> {
        (self.0 >= Ops::ONE).then_some(Ops(self.0 / Ops::ONE))
    }
}
