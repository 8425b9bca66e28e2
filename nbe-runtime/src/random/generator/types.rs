//! Choosing the types of a random term's parts.

use super::Generator;
use crate::random::options::Kind;
use crate::syntax::Polarity::{self, Negative, Positive};
use crate::syntax::{Shape, TypeRef};

impl Generator<'_> {
    pub(super) fn ty(&mut self, polarity: Polarity, depth: u32) -> TypeRef {
        let (is_stlc, choice) = (self.is_stlc(), self.choose(if depth == 0 { 8 } else { 20 }));
        let mut part = |polarity| self.ty(polarity, depth.saturating_sub(1));
        let ty = match (choice, is_stlc || polarity == Positive) {
            (0..=2, true) => Shape::Atom("a".into()),
            (3 | 4, true) => Shape::Atom("b".into()),
            (5, true) => Shape::Unit,
            (6 | 7, true) => return self.boolean,
            (8, true) => Shape::Void,
            (9..=12, true) => Shape::Sum(part(Positive), part(Positive)),
            (13 | 14, true) => Shape::Prod(part(Positive), part(Positive)),
            (_, true) if !is_stlc => Shape::Thunk(part(Negative)),
            (0 | 1, false) => Shape::Atom("n".into()),
            (2..=7 | 9..=11, false) => Shape::Comp(part(Positive)),
            (8, false) => Shape::Top,
            (12..=14, false) => Shape::With(part(Negative), part(Negative)),
            _ => Shape::Fun(part(Positive), part(Negative)),
        };
        self.table.intern(ty)
    }

    fn wants_new_type(&mut self) -> bool {
        // Weights are doubled on average.
        self.choose(20 + self.weight(Kind::NewType)) >= 20
    }

    /// A type for a new variable: mostly one that others have, so that a pass can confuse them.
    pub(super) fn local_type(&mut self, goal: TypeRef) -> TypeRef {
        let is_stlc = self.is_stlc();
        let is_data =
            |ty: &Shape<TypeRef>| matches!(ty, Shape::Atom(_) | Shape::Sum(..) | Shape::Prod(..));
        let known = match is_stlc && is_data(&self.table[goal]) && self.choose(2) == 0 {
            true => Some(goal),
            false => self
                .spine(|spine, ty| is_data(ty) && (is_stlc || spine.path.is_empty()))
                .map(|spine| spine.ty),
        };
        match known {
            Some(known) if !self.wants_new_type() => known,
            None if self.weight(Kind::NewType) == 0 => self.boolean,
            _ if self.may_assume || !is_stlc => self.ty(Positive, 1),
            known => {
                let first = known.unwrap_or_else(|| self.table.intern(Shape::Unit));
                match self.choose(3) {
                    0 => self.table.intern(Shape::Sum(first, goal)),
                    1 => self.table.intern(Shape::Prod(first, goal)),
                    _ => self.boolean,
                }
            }
        }
    }

    /// A type that `fits`: preferably one that something in scope leads to, or else a `new` one.
    pub(super) fn scrutinee_type(
        &mut self,
        fits: fn(&Shape<TypeRef>) -> bool,
        goal: TypeRef,
        new: fn(TypeRef, TypeRef) -> Shape<TypeRef>,
    ) -> TypeRef {
        match self.spine(|_, ty| fits(ty)) {
            Some(known) if !self.wants_new_type() => known.ty,
            None if self.weight(Kind::NewType) == 0 && fits(&self.table[self.boolean]) => {
                self.boolean
            }
            _ => {
                let ty = new(self.local_type(goal), self.local_type(goal));
                self.table.intern(ty)
            }
        }
    }
}
