//! Finding missing and unreachable arms, from the patterns alone.

use super::Checker;
use crate::front::diagnostic::Outcome;
use crate::front::limits::{MAX_MATCH_WORK, match_too_large};
use crate::front::matrix::{Matrix, Parts, Position};
use crate::front::surface::{ArmsId, Pattern};
use crate::print::shorten;
use crate::syntax::{Shape, Side};
use crate::typing::TypeId;

#[derive(Default)]
pub struct Coverage {
    /// A pattern that no arm matches.
    pub missing: Option<String>,
    pub unreachable: Vec<usize>,
}

enum Step {
    /// Go on with these arms, now that a position is known to have these parts.
    Explore(Matrix, Position, Parts),
    Forget(Position),
}

impl Checker<'_> {
    pub(super) fn coverage(&mut self, arms: ArmsId, ty: TypeId) -> Outcome<Coverage> {
        let surface = self.surface;
        let mut reached = vec![false; surface[arms].arms.len()];
        let mut missing = None;
        let mut known = vec![Parts::Whole];
        let mut todo =
            vec![Step::Explore(Matrix::new(surface, arms), Position::ROOT, Parts::Whole)];
        while let Some(step) = todo.pop() {
            let mut matrix = match step {
                Step::Forget(position) => {
                    known[position.0] = Parts::Whole;
                    continue;
                }
                Step::Explore(matrix, position, parts) => {
                    known[position.0] = parts;
                    matrix
                }
            };
            let Some((position, pattern)) = matrix.next_test() else {
                match matrix.rows.first() {
                    Some(row) => reached[row.arm] = true,
                    None => _ = missing.get_or_insert_with(|| self.witness(&known, ty)),
                }
                continue;
            };
            let parts = [Position(known.len()), Position(known.len() + 1)];
            known.extend([Parts::Whole; 2]);
            todo.push(Step::Forget(position));
            match surface[pattern] {
                Pattern::Pair(..) => {
                    matrix.split_pair(surface, position, parts);
                    todo.push(Step::Explore(matrix, position, Parts::Pair(parts[0], parts[1])));
                }
                Pattern::Inject(..) => {
                    let [left, right] =
                        matrix.split_sum(surface, position, parts, &mut self.match_work);
                    todo.push(Step::Explore(right, position, Parts::Inject(Side::Right, parts[1])));
                    todo.push(Step::Explore(left, position, Parts::Inject(Side::Left, parts[0])));
                }
                _ => {
                    matrix.skip(position);
                    todo.push(Step::Explore(matrix, position, Parts::Whole));
                }
            }
            self.match_work += 1;
            if self.match_work > MAX_MATCH_WORK + 8 * surface.patterns.len() {
                return Err(match_too_large(surface.span(arms)));
            }
        }
        let unreachable = (0..reached.len()).filter(|&arm| !reached[arm]).collect();
        Ok(Coverage { missing, unreachable })
    }

    /// The pattern for what is `known` of a scrutinee of type `ty`.
    fn witness(&mut self, known: &[Parts], ty: TypeId) -> String {
        const BUDGET: usize = 300;
        #[derive(Clone, Copy, PartialEq)]
        enum Place {
            Open,
            Operand,
            TupleTail,
        }
        let mut out = String::new();
        let mut todo = vec![Ok((Position::ROOT, ty, Place::Open))];
        while let Some(item) = todo.pop().filter(|_| out.len() <= BUDGET) {
            let (position, ty, place) = match item {
                Ok(part) => part,
                Err(text) => {
                    out += text;
                    continue;
                }
            };
            match (known[position.0], self.types.shape(ty)) {
                (Parts::Pair(first, second), Some(Shape::Prod(a, b))) => {
                    if place != Place::TupleTail {
                        out += "(";
                        todo.push(Err(")"));
                    }
                    todo.extend([
                        Ok((second, b, Place::TupleTail)),
                        Err(", "),
                        Ok((first, a, Place::Open)),
                    ]);
                }
                (Parts::Inject(side, _), Some(Shape::Sum(a, b)))
                    if [a, b].iter().all(|&ty| self.types.shape(ty) == Some(Shape::Unit)) =>
                {
                    out += side.pick("true", "false");
                }
                (Parts::Inject(side, payload), Some(Shape::Sum(a, b))) => {
                    if place == Place::Operand {
                        out += "(";
                        todo.push(Err(")"));
                    }
                    out += side.pick("inl ", "inr ");
                    todo.push(Ok((payload, side.pick(a, b), Place::Operand)));
                }
                (_, Some(Shape::Void)) => out += "!",
                _ => out += "_",
            }
        }
        shorten(&out, BUDGET)
    }
}
