//! The arms of a match that are still in the running, as the scrutinee is taken apart.

use super::surface::{ArmsId, Pattern, PatternId, Surface};
use crate::syntax::Side;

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
}

#[derive(Clone)]
pub struct Row {
    pub arm: usize,
    /// Pair, injection and `!` patterns not yet matched, the leftmost last. The number says how many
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
            let mut row = Row { arm, tests: Vec::new(), bindings: Vec::new() };
            row.put(surface, 0, Position::ROOT, written.pattern);
            row
        };
        Matrix { rows: surface[arms].arms.iter().enumerate().map(row).collect() }
    }

    /// The leftmost test of the top arm.
    pub fn next_test(&self) -> Option<(Position, PatternId)> {
        self.rows.first()?.tests.last().map(|&(position, pattern, _)| (position, pattern))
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
