//! Choosing the types of a random term's parts.

use super::Generator;
use crate::machine::{Goal, GoalId};
use crate::random::options::Kind;
use crate::syntax::Polarity::{self, Negative, Positive};

impl Generator<'_> {
    pub(super) fn ty(&mut self, polarity: Polarity, depth: u32) -> GoalId {
        let (is_stlc, choice) = (self.is_stlc(), self.choose(if depth == 0 { 8 } else { 20 }));
        let mut part = |polarity| self.ty(polarity, depth.saturating_sub(1));
        let ty = match (choice, is_stlc || polarity == Positive) {
            (0..=2, true) => self.goals.atom("a".into()),
            (3 | 4, true) => self.goals.atom("b".into()),
            (5, true) => Goal::Unit,
            (6 | 7, true) => return self.boolean,
            (8, true) => Goal::Void,
            (9..=12, true) => Goal::Sum(part(Positive), part(Positive)),
            (13 | 14, true) => Goal::Prod(part(Positive), part(Positive)),
            (_, true) if !is_stlc => Goal::Thunk(part(Negative)),
            (0 | 1, false) => self.goals.atom("n".into()),
            (2..=7 | 9..=11, false) => Goal::Comp(part(Positive)),
            (8, false) => Goal::Top,
            (12..=14, false) => Goal::With(part(Negative), part(Negative)),
            _ => Goal::Fun(part(Positive), part(Negative)),
        };
        self.goals.intern(ty)
    }

    fn wants_new_type(&mut self) -> bool {
        // Weights are doubled on average.
        self.choose(20 + self.weight(Kind::NewType)) >= 20
    }

    /// A type for a new variable: mostly one that others have, so that a pass can confuse them.
    pub(super) fn local_type(&mut self, goal: GoalId) -> GoalId {
        let is_stlc = self.is_stlc();
        let is_data = |ty: Goal| matches!(ty, Goal::Atom(_) | Goal::Sum(..) | Goal::Prod(..));
        let known = match is_stlc && is_data(self.goals[goal]) && self.choose(2) == 0 {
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
                let first = known.unwrap_or_else(|| self.goals.intern(Goal::Unit));
                match self.choose(3) {
                    0 => self.goals.intern(Goal::Sum(first, goal)),
                    1 => self.goals.intern(Goal::Prod(first, goal)),
                    _ => self.boolean,
                }
            }
        }
    }

    /// A type that `fits`: preferably one that something in scope leads to, or else a `new` one.
    pub(super) fn scrutinee_type(
        &mut self,
        fits: fn(Goal) -> bool,
        goal: GoalId,
        new: fn(GoalId, GoalId) -> Goal,
    ) -> GoalId {
        match self.spine(|_, ty| fits(ty)) {
            Some(known) if !self.wants_new_type() => known.ty,
            None if self.weight(Kind::NewType) == 0 && fits(self.goals[self.boolean]) => {
                self.boolean
            }
            _ => {
                let ty = new(self.local_type(goal), self.local_type(goal));
                self.goals.intern(ty)
            }
        }
    }
}
