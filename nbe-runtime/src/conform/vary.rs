//! Other numbers for one path. The edges of its comparisons alone would miss a mistake in what it computes.

use super::datum::{Datum, Node};
use super::trace::{Comparison, NumberId, Source, Test, Trace};
use crate::primitive::{Answer, Integer};

impl Trace {
    /// Computes `numbers` again from those of the input, and gives the first comparison that now goes the other way.
    /// It is `None` after a division by 0.
    fn first_turned(&self, numbers: &mut [Integer]) -> Option<Option<Comparison>> {
        for (at, source) in self.sources.iter().enumerate().skip(self.input.len()) {
            if let Source::Operation(primitive, [a, b]) = *source {
                let Answer::Number(number) = primitive.compute(numbers[a.0], numbers[b.0])? else {
                    return None;
                };
                numbers[at] = number;
            }
        }
        let is_turned = |Comparison { primitive, operands: [a, b], holds }: &Comparison| !matches!(primitive.compute(numbers[a.0], numbers[b.0]), Some(Answer::Bool(now)) if now == *holds);
        Some(
            self.tests
                .iter()
                .filter_map(|test| {
                    if let Test::Compare(comparison) = *test { Some(comparison) } else { None }
                })
                .find(is_turned),
        )
    }

    /// Whether `numbers` keep to the path, once an input that must equal something, as a checksum does, has followed
    /// the change at `changed`.
    fn keeps_path(&self, numbers: &mut [Integer], changed: usize, places: &[usize]) -> bool {
        const REPAIRS: usize = 2;
        for _ in 0..=REPAIRS {
            let Some(turned) = self.first_turned(numbers) else { return false };
            let Some(Comparison { operands: [a, b], .. }) = turned else { return true };
            let may_follow = |[NumberId(at), _]: &[NumberId; 2]| {
                *at != changed && places.contains(at) && self.numbers[a.0] == self.numbers[b.0]
            };
            let Some([follower, leader]) = [[a, b], [b, a]].into_iter().find(may_follow) else {
                return false;
            };
            numbers[follower.0] = numbers[leader.0];
        }
        false
    }

    /// An input with the same path, in which each of the integers at `places` is what `other` gives if it can be.
    pub fn varied(&self, places: &[usize], mut other: impl FnMut(Integer) -> Integer) -> Datum {
        const TRIES: usize = 3;
        let (mut numbers, mut input) = (self.numbers.clone(), self.input.clone());
        for &at in places {
            let attempt = |_| {
                let mut changed = numbers.clone();
                changed[at] = other(numbers[at]);
                self.keeps_path(&mut changed, at, places).then_some(changed)
            };
            numbers = (0..TRIES).find_map(attempt).unwrap_or(numbers);
        }
        places.iter().for_each(|&at| input[at] = Node::Number(numbers[at]));
        input
    }
}
