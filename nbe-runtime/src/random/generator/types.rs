//! Choosing the types of a random term's parts.

use super::{Generator, boolean, ty};
use crate::random::options::Kind;
use crate::syntax::Polarity::{self, Negative, Positive};
use crate::syntax::{DynType, Shape};

impl Generator<'_> {
    pub(super) fn ty(&mut self, polarity: Polarity, depth: u32) -> DynType {
        let (is_stlc, choice) = (self.is_stlc(), self.choose(if depth == 0 { 8 } else { 20 }));
        let mut part = |polarity| self.ty(polarity, depth.saturating_sub(1));
        ty(match (choice, is_stlc || polarity == Positive) {
            (0..=2, true) => Shape::Atom("a".into()),
            (3 | 4, true) => Shape::Atom("b".into()),
            (5, true) => Shape::Unit,
            (6 | 7, true) => boolean(),
            (8, true) => Shape::Void,
            (9..=12, true) => Shape::Sum(part(Positive), part(Positive)),
            (13 | 14, true) => Shape::Prod(part(Positive), part(Positive)),
            (_, true) if !is_stlc => Shape::Thunk(part(Negative)),
            (0 | 1, false) => Shape::Atom("n".into()),
            (2..=7 | 9..=11, false) => Shape::Comp(part(Positive)),
            (8, false) => Shape::Top,
            (12..=14, false) => Shape::With(part(Negative), part(Negative)),
            _ => Shape::Fun(part(Positive), part(Negative)),
        })
    }

    pub(super) fn wants_new_type(&mut self) -> bool {
        self.choose(10 + self.options.weight(Kind::NewType)) >= 10
    }

    /// A type for a new variable: mostly one that others have, so that a pass can confuse them.
    pub(super) fn local_type(&mut self, goal: &DynType) -> DynType {
        let is_data =
            |ty: &&DynType| matches!(ty.view(), Shape::Atom(_) | Shape::Sum(..) | Shape::Prod(..));
        let results = self
            .spines()
            .filter(|spine| self.is_stlc() || spine.path.is_empty())
            .map(|spine| &spine.ty);
        let known = results
            .chain([goal; 2].into_iter().filter(|_| self.is_stlc()))
            .filter(is_data)
            .cloned()
            .collect();
        match self.pick(known) {
            Some(known) if !self.wants_new_type() => known,
            None if self.options.weight(Kind::NewType) == 0 => ty(boolean()),
            _ if self.assumed.is_some() || !self.is_stlc() => self.ty(Positive, 1),
            known => {
                let (first, second) = (known.unwrap_or(ty(Shape::Unit)), goal.clone());
                ty(self
                    .pick(vec![
                        Shape::Sum(first.clone(), second.clone()),
                        Shape::Prod(first, second),
                        boolean(),
                    ])
                    .unwrap_or(Shape::Unit))
            }
        }
    }
}
