//! Keeping data types apart from the sums that they stand for.
//!
//! `λp. p` is a core term of `Result a e -> Either a e`, but no user could write it. So each data
//! type gets a handle of its own, and so does each *piece* of it: a run of its constructors, or of
//! one constructor's fields. A piece has no name in the language, so no term may pass one around.

use crate::machine::{Goal, GoalId, Goals};
use crate::syntax::{Data, DynType, Label};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Nominal {
    pub goals: Goals,
    pub pieces: FxHashSet<GoalId>,
    known: FxHashMap<Label<GoalId>, GoalId>,
}

impl Nominal {
    pub fn add(&mut self, ty: &DynType) -> GoalId {
        ty.fold_labelled(|shape, label| {
            let plain = self.goals.add_shape(shape);
            let Some(label @ Label::Data(data, _)) = &label else { return plain };
            if !self.known.contains_key(label) {
                let whole = self.set_apart(data, plain);
                self.known.insert(label.clone(), whole);
            }
            self.known[label]
        })
    }

    fn set_apart(&mut self, data: &Data, plain: GoalId) -> GoalId {
        let mut payloads = self.components(plain, data.constructors.len());
        for (number, payload) in payloads.iter_mut().enumerate() {
            *payload = self.nest(self.components(*payload, data.width(number)), Goal::Prod);
        }
        let whole = self.nest(payloads, Goal::Sum);
        self.pieces.remove(&whole);
        whole
    }

    /// The parts of a sum or a product of `count` that nests to the right.
    fn components(&self, mut rest: GoalId, count: usize) -> Vec<GoalId> {
        let mut parts = Vec::new();
        while parts.len() + 1 < count
            && let Goal::Sum(first, second) | Goal::Prod(first, second) = self.goals[rest]
        {
            parts.push(first);
            rest = second;
        }
        parts.push(rest);
        parts
    }

    fn nest(&mut self, parts: Vec<GoalId>, former: fn(GoalId, GoalId) -> Goal) -> GoalId {
        let piece = |rest, part| {
            let piece = self.goals.add_apart(former(part, rest));
            self.pieces.insert(piece);
            piece
        };
        parts.into_iter().rev().reduce(piece).expect("there is a last component")
    }
}
