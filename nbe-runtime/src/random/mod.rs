//! Strategies for well-typed terms: a generator that works from a type, and a shrinker.

mod collapse;
mod draft;
mod edits;
mod generator;
mod options;
mod shrink;
mod spines;

pub use options::{Kind, Options};

use crate::syntax::{Calculus, Judgement};
use crate::translate::focus_within;
use generator::Generator;
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::{TestRng, TestRunner};
use shrink::Shrinking;

/// Completing patterns can multiply a term's size; such terms make poor test cases.
const MAX_ADDED_NODES: usize = 3_000;
const ATTEMPTS: u32 = 8;

#[derive(Clone, Debug)]
pub struct Terms {
    pub calculus: Calculus,
    /// It fixes the context and the type.
    pub model: Option<Judgement>,
    pub options: Options,
}

impl Terms {
    fn attempt(&self, rng: &mut TestRng, size: u32) -> Option<Judgement> {
        let generator = Generator::new(self.calculus, &self.options, rng);
        let term = match &self.model {
            None => generator.any(size)?,
            Some(model) => generator.like(model, size)?,
        };
        if self.calculus != Calculus::Polarized {
            return Some(term);
        }
        focus_within(&Judgement { calculus: Calculus::Cbpv, ..term }, MAX_ADDED_NODES)
    }

    /// Of a few attempts, the term that is nearest to the size that is `wanted`. The leaves of a term
    /// and its patterns take more than their share, so the first asks for less, and each corrects the one
    /// before.
    fn near(&self, rng: &mut TestRng, wanted: u32) -> Option<Judgement> {
        let excess = wanted / if self.calculus == Calculus::Stlc { 4 } else { 3 };
        let (mut best, mut size) = (None, wanted - excess);
        for _ in 0..ATTEMPTS {
            let Some(term) = self.attempt(rng, size) else {
                size = size * 2 / 3;
                continue;
            };
            let found = term.expr.size() as u32;
            let miss = found.abs_diff(wanted);
            if miss <= 2 + wanted / 4 {
                return Some(term);
            } else if found > wanted {
                size = (size + size * wanted / found) / 2;
            }
            best = [best, Some((miss, term))].into_iter().flatten().min_by_key(|(miss, _)| *miss);
        }
        best.map(|(_, term)| term)
    }
}

impl Strategy for Terms {
    type Tree = Shrinking;
    type Value = Judgement;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut rng = runner.new_rng();
        let wanted = 1 + rng.next_u32() % (2 * self.options.size).max(1);
        let term = self.near(&mut rng, wanted).or_else(|| self.model.clone());
        Ok(Shrinking::new(term.ok_or("every term was too large")?, self.model.is_none()))
    }
}
