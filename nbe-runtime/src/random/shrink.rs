//! Shrinking a term by one edit at a time.

use super::edits::Edits;
use crate::syntax::{Judgement, Pos};
use crate::typing::Annotated;
use proptest::strategy::ValueTree;

/// Goes round the term, until a whole round has made it no smaller.
#[derive(Clone, Debug)]
pub struct Shrinking {
    /// The smallest term that is known to fail.
    best: Judgement,
    on_trial: Option<Judgement>,
    /// Whether the context and the type may change.
    is_free: bool,
    /// The next one last.
    waiting: Vec<Judgement>,
    next_place: u32,
    idle_places: usize,
}

impl Shrinking {
    pub fn new(best: Judgement, is_free: bool) -> Shrinking {
        Shrinking {
            best,
            on_trial: None,
            is_free,
            waiting: Vec::new(),
            next_place: 0,
            idle_places: 0,
        }
    }
}

impl ValueTree for Shrinking {
    type Value = Judgement;

    fn current(&self) -> Judgement {
        self.on_trial.as_ref().unwrap_or(&self.best).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(smaller) = self.on_trial.take() {
            (self.best, self.idle_places, self.next_place) = (smaller, 0, self.next_place - 1);
            self.waiting.clear();
        }
        if self.waiting.is_empty() {
            let mut edits = Edits {
                judgement: &self.best,
                annotated: Annotated::hinted(&self.best),
                pos: Pos::ROOT,
            };
            let words = edits.annotated.term.words().len();
            while self.waiting.is_empty() && self.idle_places < words {
                edits.pos =
                    Pos(if (self.next_place as usize) < words { self.next_place } else { 0 });
                (self.next_place, self.idle_places) = (edits.pos.0 + 1, self.idle_places + 1);
                if edits.annotated.term.op(edits.pos).is_term() {
                    self.waiting.extend(edits.candidates(self.is_free).into_iter().rev());
                }
            }
        }
        self.on_trial = self.waiting.pop();
        self.on_trial.is_some()
    }

    fn complicate(&mut self) -> bool {
        self.on_trial.take().is_some()
    }
}
