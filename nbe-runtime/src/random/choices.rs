//! Terms as functions of a list of choices, and shrinking that list.
//!
//! proptest's own lists shrink in one pass, an element at a time. That leaves terms large, because
//! a subterm goes only when all of its choices go together.

use crate::syntax::Judgement;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;

type Build = dyn Fn(&[u8]) -> Judgement + Send + Sync;

#[derive(Clone)]
pub struct FromChoices(pub Arc<Build>);

impl FromChoices {
    fn sample(&self, choices: Vec<u8>) -> Sample {
        Sample { term: self.0(&choices), choices }
    }
}

impl fmt::Debug for FromChoices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("well-typed terms")
    }
}

impl Strategy for FromChoices {
    type Tree = Shrinker;
    type Value = Judgement;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let failing = self.sample(vec(any::<u8>(), 0..200).new_tree(runner)?.current());
        let (strategy, passed) = (self.clone(), FxHashSet::default());
        Ok(Shrinker { strategy, failing, candidate: None, passed, edit: 0, fruitless: 0 })
    }
}

struct Sample {
    choices: Vec<u8>,
    term: Judgement,
}

impl Sample {
    fn size(&self) -> usize {
        let context: usize = self.term.context.iter().map(|entry| entry.ty.size()).sum();
        context + self.term.expr.size() + self.term.ty.size()
    }
}

#[derive(Clone, Copy)]
enum Edit {
    Delete(usize),
    Zero(usize),
    Lower(u8),
}

/// Each is tried at every place before the next. All of them make the list shorter or lower.
const EDITS: &[Edit] = &[
    Edit::Delete(usize::MAX),
    Edit::Delete(16),
    Edit::Delete(8),
    Edit::Delete(4),
    Edit::Delete(3),
    Edit::Delete(2),
    Edit::Delete(1),
    Edit::Zero(4),
    Edit::Zero(1),
    Edit::Lower(128),
    Edit::Lower(64),
    Edit::Lower(16),
];

impl Edit {
    fn apply(self, choices: &[u8], at: usize) -> Vec<u8> {
        let mut edited = choices.to_vec();
        let span = |length: usize| at..at.saturating_add(length).min(choices.len());
        match self {
            Edit::Delete(length) => _ = edited.drain(span(length)),
            Edit::Zero(length) => edited[span(length)].fill(0),
            Edit::Lower(by) => edited[at] = edited[at].saturating_sub(by),
        }
        edited
    }
}

pub struct Shrinker {
    strategy: FromChoices,
    failing: Sample,
    /// What the test is being asked about.
    candidate: Option<Sample>,
    /// Many lists give one term, and proptest asks only so many times.
    passed: FxHashSet<String>,
    /// Counts through `EDITS` and their places, round and round.
    edit: usize,
    fruitless: usize,
}

impl Shrinker {
    /// The next edit that gives a term no larger, or `None` after a whole round without progress.
    fn propose(&mut self) -> Option<Sample> {
        while self.fruitless < EDITS.len() * self.failing.choices.len() {
            let (old, places) = (&self.failing, self.failing.choices.len());
            let edit = EDITS[self.edit / places % EDITS.len()];
            let choices = edit.apply(&old.choices, self.edit % places);
            (self.edit, self.fruitless) = (self.edit + 1, self.fruitless + 1);
            if choices == old.choices {
                continue;
            }
            let new = self.strategy.sample(choices);
            if new.term == old.term {
                self.accept(new);
            } else if new.size() <= old.size() && !self.passed.contains(&format!("{:?}", new.term))
            {
                return Some(new);
            }
        }
        None
    }

    /// The edit that worked is tried again at the same place.
    fn accept(&mut self, smaller: Sample) {
        let edit = (self.edit - 1) / self.failing.choices.len() % EDITS.len();
        let at = (self.edit - 1) % self.failing.choices.len();
        (self.edit, self.fruitless) = (edit * smaller.choices.len() + at, 0);
        self.failing = smaller;
    }
}

impl ValueTree for Shrinker {
    type Value = Judgement;

    fn current(&self) -> Judgement {
        self.candidate.as_ref().unwrap_or(&self.failing).term.clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(failed) = self.candidate.take() {
            self.accept(failed);
        }
        self.candidate = self.propose();
        self.candidate.is_some()
    }

    fn complicate(&mut self) -> bool {
        let Some(passed) = self.candidate.take() else { return false };
        self.passed.insert(format!("{:?}", passed.term));
        self.candidate = self.propose();
        true
    }
}
