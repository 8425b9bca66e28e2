//! The arms of a match that can still apply, as more is learned of the value that is matched.
//!
//! Each arm is a row of tests that are still to be made. Splitting on one test gives a smaller matrix for
//! each outcome. Both the coverage check and the elaborator work this way.

use super::surface::{ArmsId, LiteralId, Pattern, PatternId, Surface, TermId};
use crate::primitive::{IntType, Integer};
use crate::syntax::Side;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

/// A position in the scrutinee. Whoever splits positions keeps the table of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position(pub usize);

impl Position {
    pub const ROOT: Position = Position(0);
}

/// What is known about a position on the way to one leaf.
#[derive(Clone, Copy, Default)]
pub enum Parts {
    #[default]
    Whole,
    Pair(Position, Position),
    Inject(Side, Position),
    /// It has a recursive type, and this is its unrolled value.
    Folded(Position),
    /// It is an integer in the range that has this number, among those that the splitter keeps.
    Within(usize),
}

/// Some integers of one type, as the least and the greatest of each run.
pub type Runs = Vec<[Integer; 2]>;

/// The least and the greatest value of a range pattern, given the `numbers` of the literals. It is
/// `None` if the range is empty, or if a bound has a mistake.
pub fn extent(pattern: &Pattern, numbers: &[Option<Integer>]) -> Option<[Integer; 2]> {
    let &Pattern::Range(low, high) = pattern else { return None };
    let number = |literal: LiteralId| numbers[literal.at()];
    let high = match high {
        Bound::Included(high) => number(high)?,
        Bound::Excluded(end) => {
            Integer::with_rank(number(end)?.ty(), number(end)?.rank().checked_sub(1)?)
        }
        Bound::Unbounded => number(low?)?.ty().max(),
    };
    let low = low.map_or(Some(high.ty().min()), number)?;
    low.compare(high).is_le().then_some([low, high])
}

#[derive(Clone)]
pub struct Row {
    pub arm: usize,
    pub guard: Option<TermId>,
    /// The patterns that are not yet matched, the leftmost last. The number says how many
    /// `inr`s of a [`Pattern::Skip`] are matched already.
    tests: Vec<(Position, PatternId, usize)>,
    /// Name and `thunk` patterns, with what they stand for.
    pub bindings: Vec<(Position, PatternId)>,
}

impl Row {
    fn put(&mut self, surface: &Surface<'_>, slot: usize, position: Position, pattern: PatternId) {
        let pattern = surface.bare(pattern);
        match surface[pattern] {
            Pattern::Name(_) | Pattern::Thunk(_) => self.bindings.push((position, pattern)),
            Pattern::Wildcard | Pattern::Unit => {}
            _ => self.tests.insert(slot, (position, pattern, 0)),
        }
    }

    /// Moves a test of `position` on to `payload`, if it has more than one `inr` to go.
    fn pass_over(&mut self, surface: &Surface<'_>, position: Position, payload: Position) -> bool {
        let test = self.tests.iter_mut().rfind(|test| test.0 == position);
        let test = test.filter(
            |test| matches!(surface[test.1], Pattern::Skip(count, _) if test.2 + 1 < count),
        );
        test.map(|test| (test.0, test.2) = (payload, test.2 + 1)).is_some()
    }

    /// Whether it begins by taking the scrutinee apart.
    pub fn tests_first(&self, surface: &Surface<'_>) -> bool {
        self.tests.last().is_some_and(|test| !matches!(surface[test.1], Pattern::Either(..)))
    }

    fn take(&mut self, position: Position) -> Option<(usize, PatternId)> {
        let slot = self.tests.iter().rposition(|test| test.0 == position)?;
        Some((slot, self.tests.remove(slot).1))
    }
}

#[derive(Default)]
pub struct Matrix {
    pub rows: Vec<Row>,
}

impl Matrix {
    pub fn new(surface: &Surface<'_>, arms: ArmsId) -> Matrix {
        let row = |(arm, written): (usize, &super::surface::Arm)| {
            let mut row =
                Row { arm, guard: written.guard, tests: Vec::new(), bindings: Vec::new() };
            row.put(surface, 0, Position::ROOT, written.pattern);
            row
        };
        Matrix { rows: surface[arms].arms.iter().enumerate().map(row).collect() }
    }

    /// The leftmost test of the top arm. Every arm that has alternatives at its position first becomes a
    /// row for each of them, which adds to `work`.
    pub fn next_test(
        &mut self,
        surface: &Surface<'_>,
        work: &mut usize,
    ) -> Option<(Position, PatternId)> {
        loop {
            let &(position, pattern, _) = self.rows.first()?.tests.last()?;
            let alternatives =
                |row: &Row| match surface[row.tests.iter().rfind(|test| test.0 == position)?.1] {
                    Pattern::Either(first, second) => Some([first, second]),
                    _ => None,
                };
            if !surface.has_alternatives
                || *work > surface.allowed_match_work()
                || self.rows.iter().all(|row| alternatives(row).is_none())
            {
                return Some((position, pattern));
            }
            let mut todo: Vec<_> = self.rows.drain(..).rev().collect();
            while let Some(mut row) = todo.pop() {
                let Some(([first, second], (slot, _))) =
                    alternatives(&row).and_then(|both| Some((both, row.take(position)?)))
                else {
                    self.rows.push(row);
                    continue;
                };
                *work += 4 + row.tests.len() + row.bindings.len();
                todo.extend([(row.clone(), second), (row, first)].map(|(mut row, pattern)| {
                    row.put(surface, slot, position, pattern);
                    row
                }));
            }
        }
    }

    /// Parts the integers of the type `ty` by the arms that they pass at `position`. The parts come in the
    /// order of their first arms.
    pub fn split_integers(
        mut self,
        surface: &Surface<'_>,
        position: Position,
        (ty, numbers): (IntType, &[Option<Integer>]),
        work: &mut usize,
    ) -> Vec<(Runs, Matrix)> {
        let ranks = |row: &mut Row| {
            row.take(position)
                .and_then(|(_, pattern)| extent(&surface[pattern], numbers))
                .map_or([0, ty.mask()], |run| run.map(Integer::rank))
        };
        let extents: Vec<_> = self.rows.iter_mut().map(ranks).collect();
        let starts: BTreeSet<_> = extents
            .iter()
            .flat_map(|&[low, high]| [low, high.wrapping_add(1) & ty.mask()])
            .chain([0])
            .collect();
        let ends = starts.iter().skip(1).map(|next| next - 1).chain([ty.mask()]);
        let mut parts: BTreeMap<Vec<usize>, Runs> = BTreeMap::new();
        for (&start, end) in starts.iter().zip(ends) {
            let mut passing: Vec<_> = (0..extents.len())
                .filter(|&row| (extents[row][0]..=extents[row][1]).contains(&start))
                .collect();
            *work += passing.len() + extents.len() / 64;
            if *work > surface.allowed_match_work() {
                break;
            }
            // Nothing gets past an arm that has no test and no guard left.
            let is_sure =
                |&row: &usize| self.rows[row].tests.is_empty() && self.rows[row].guard.is_none();
            passing.truncate(passing.iter().position(is_sure).map_or(usize::MAX, |last| last + 1));
            passing.push(usize::MAX);
            let ([low, high], runs) = (
                [start, end].map(|rank| Integer::with_rank(ty, rank)),
                parts.entry(passing).or_default(),
            );
            match runs.last_mut() {
                Some([_, last]) if last.rank() + 1 == start => *last = high,
                _ => runs.push([low, high]),
            }
        }
        let matrix = |rows: Vec<usize>| Matrix {
            rows: rows.into_iter().filter_map(|row| self.rows.get(row).cloned()).collect(),
        };
        parts.into_iter().map(|(rows, runs)| (runs, matrix(rows))).collect()
    }

    /// Lets every arm pass its test at `position`.
    pub fn skip(&mut self, position: Position) {
        self.rows.iter_mut().for_each(|row| _ = row.take(position));
    }

    pub fn split_pair(&mut self, surface: &Surface<'_>, position: Position, parts: [Position; 2]) {
        for row in &mut self.rows {
            if let Some((slot, pattern)) = row.take(position)
                && let Pattern::Pair(first, second) = surface[pattern]
            {
                row.put(surface, slot, parts[0], first);
                row.put(surface, slot, parts[1], second);
            }
        }
    }

    pub fn split_fold(&mut self, surface: &Surface<'_>, position: Position, inside: Position) {
        for row in &mut self.rows {
            if let Some((slot, pattern)) = row.take(position)
                && let Pattern::Folded(_, inner) = surface[pattern]
            {
                row.put(surface, slot, inside, inner);
            }
        }
    }

    /// The arms for `inl` and those for `inr`. Adds to `work` what had to be copied to both.
    pub fn split_sum(
        self,
        surface: &Surface<'_>,
        position: Position,
        payloads: [Position; 2],
        work: &mut usize,
    ) -> [Matrix; 2] {
        let mut sides = [Matrix::default(), Matrix { rows: Vec::with_capacity(self.rows.len()) }];
        for mut row in self.rows {
            if row.pass_over(surface, position, payloads[1]) {
                sides[1].rows.push(row);
                continue;
            }
            match row.take(position).map(|(slot, pattern)| (slot, &surface[pattern])) {
                Some((slot, &Pattern::Inject(side, payload))) => {
                    row.put(surface, slot, payloads[side as usize], payload);
                    sides[side as usize].rows.push(row);
                }
                Some((slot, &Pattern::Skip(_, payload))) => {
                    row.put(surface, slot, payloads[1], payload);
                    sides[1].rows.push(row);
                }
                _ => {
                    *work += 1 + (row.tests.len() + row.bindings.len()) / 16;
                    sides[0].rows.push(row.clone());
                    sides[1].rows.push(row);
                }
            }
        }
        sides
    }
}
