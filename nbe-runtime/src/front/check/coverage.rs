//! Finding missing and unreachable arms, from the patterns alone.

use super::Checker;
use crate::front::diagnostics::Outcome;
use crate::front::limits::match_too_large;
use crate::front::matrix::{Matrix, Parts, Position, Runs, extent};
use crate::front::surface::{ArmsId, Pattern};
use crate::primitive::Integer;
use crate::print::shorten;
use crate::syntax::{Family, Label, Shape, Side, Structure};
use crate::typing::{TypeId, Types};

#[derive(Default)]
pub struct Coverage {
    /// A pattern that no arm matches.
    pub missing: Option<String>,
    pub unreachable: Vec<usize>,
}

enum Task {
    /// Go on with these arms, now that a position is known to have these parts.
    Explore(Matrix, Position, Parts),
    Forget(Position),
}

/// The value that no arm matches, in which what no arm asked about may be anything.
struct Missing<'a> {
    known: &'a [Parts],
    types: &'a mut Types,
}

impl Missing<'_> {
    fn parts(&self, position: Option<Position>) -> Parts {
        position.map_or(Parts::Whole, |position| self.known[position.0])
    }
}

impl Structure for Missing<'_> {
    type Node = (Option<Position>, TypeId);

    fn injection(&mut self, &(position, ty): &Self::Node) -> Option<(Side, Self::Node)> {
        let Shape::Sum(a, b) = self.types.shape(ty)? else { return None };
        Some(match self.parts(position) {
            Parts::Inject(side, payload) => (side, (Some(payload), side.pick(a, b))),
            _ => (Side::Left, (None, a)),
        })
    }

    fn pair(&mut self, &(position, ty): &Self::Node) -> Option<[Self::Node; 2]> {
        let Shape::Prod(a, b) = self.types.shape(ty)? else { return None };
        Some(match self.parts(position) {
            Parts::Pair(first, second) => [(Some(first), a), (Some(second), b)],
            _ => [(None, a), (None, b)],
        })
    }

    fn is_unit(&mut self, _: &Self::Node) -> bool {
        true
    }
}

impl Checker<'_> {
    pub(super) fn coverage(&mut self, arms: ArmsId, ty: TypeId) -> Outcome<Coverage> {
        let surface = self.surface;
        let mut reached = vec![false; surface[arms].arms.len()];
        let mut missing = None;
        let (mut known, mut ranges) = (vec![Parts::Whole], Vec::new());
        let mut todo =
            vec![Task::Explore(Matrix::new(surface, arms), Position::ROOT, Parts::Whole)];
        while let Some(step) = todo.pop() {
            let mut matrix = match step {
                Task::Forget(position) => {
                    known[position.0] = Parts::Whole;
                    continue;
                }
                Task::Explore(matrix, position, parts) => {
                    known[position.0] = parts;
                    matrix
                }
            };
            self.match_work += 1;
            let Some((position, pattern)) = matrix.next_test(surface, &mut self.match_work) else {
                match matrix.rows.first() {
                    Some(row) => reached[row.arm] = true,
                    None => _ = missing.get_or_insert_with(|| self.witness(&known, &ranges, ty)),
                }
                if matrix.rows.first().is_some_and(|row| row.guard.is_some()) {
                    matrix.rows.remove(0);
                    todo.push(Task::Explore(matrix, Position::ROOT, known[0]));
                }
                continue;
            };
            let parts = [Position(known.len()), Position(known.len() + 1)];
            known.extend([Parts::Whole; 2]);
            todo.push(Task::Forget(position));
            match surface[pattern] {
                Pattern::Pair(..) => {
                    matrix.split_pair(surface, position, parts);
                    todo.push(Task::Explore(matrix, position, Parts::Pair(parts[0], parts[1])));
                }
                Pattern::Folded(..) => {
                    matrix.split_fold(surface, position, parts[0]);
                    todo.push(Task::Explore(matrix, position, Parts::Folded(parts[0])));
                }
                Pattern::Inject(..) | Pattern::Skip(..) => {
                    let [left, right] =
                        matrix.split_sum(surface, position, parts, &mut self.match_work);
                    todo.push(Task::Explore(right, position, Parts::Inject(Side::Right, parts[1])));
                    todo.push(Task::Explore(left, position, Parts::Inject(Side::Left, parts[0])));
                }
                Pattern::Range(..) => {
                    let Some([low, _]) = extent(&surface[pattern], &self.numbers) else {
                        return Ok(Coverage::default());
                    };
                    let parts = matrix.split_integers(
                        surface,
                        position,
                        (low.ty(), &self.numbers),
                        &mut self.match_work,
                    );
                    for (runs, matrix) in parts.into_iter().rev() {
                        todo.push(Task::Explore(matrix, position, Parts::Within(ranges.len())));
                        ranges.push(runs);
                    }
                }
                _ => {
                    matrix.skip(position);
                    todo.push(Task::Explore(matrix, position, Parts::Whole));
                }
            }
            if self.match_work > surface.allowed_match_work() {
                return Err(match_too_large(surface.span(arms)));
            }
        }
        let unreachable = (0..reached.len()).filter(|&arm| !reached[arm]).collect();
        Ok(Coverage { missing, unreachable })
    }

    /// The pattern for what is `known` of a scrutinee of type `ty`.
    fn witness(&mut self, known: &[Parts], ranges: &[Runs], ty: TypeId) -> String {
        const BUDGET: usize = 300;
        #[derive(Clone, Copy, PartialEq)]
        enum Place {
            Open,
            Operand,
            TupleTail,
        }
        let mut out = String::new();
        let mut todo = vec![Ok((Some(Position::ROOT), ty, Place::Open))];
        while let Some(item) = todo.pop().filter(|_| out.len() <= BUDGET) {
            let (position, ty, place) = match item {
                Ok(part) => part,
                Err(text) => {
                    out += text;
                    continue;
                }
            };
            if let Some(Parts::Folded(inside)) = position.map(|position| known[position.0])
                && let Some(unrolled) = self.types.unroll(ty, true)
            {
                todo.push(Ok((Some(inside), unrolled, place)));
                continue;
            }
            let (label, mut missing) =
                (self.types.label(ty), Missing { known, types: &mut self.types });
            let parts = missing.parts(position);
            if let (Some(Label::Data(data, _)), Parts::Pair(..) | Parts::Inject(..)) =
                (label.as_deref(), parts)
                && let Some((constructor, fields)) = data.read(&mut missing, (position, ty))
            {
                if let (Family::CONS, &[(head, element), (tail, list)]) =
                    (&*constructor.name, &fields[..])
                {
                    out += "[";
                    todo.extend([
                        Err("]"),
                        Ok((tail, list, Place::Open)),
                        Err(", .."),
                        Ok((head, element, Place::Open)),
                    ]);
                    continue;
                }
                if place == Place::Operand && !fields.is_empty() {
                    out += "(";
                    todo.push(Err(")"));
                }
                out += &constructor.name;
                todo.extend(
                    fields
                        .into_iter()
                        .rev()
                        .flat_map(|(field, ty)| [Ok((field, ty, Place::Operand)), Err(" ")]),
                );
                continue;
            }
            match (parts, self.types.shape(ty)) {
                (Parts::Pair(first, second), Some(Shape::Prod(a, b))) => {
                    if place != Place::TupleTail {
                        out += "(";
                        todo.push(Err(")"));
                    }
                    todo.extend([
                        Ok((Some(second), b, Place::TupleTail)),
                        Err(", "),
                        Ok((Some(first), a, Place::Open)),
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
                    todo.push(Ok((Some(payload), side.pick(a, b), Place::Operand)));
                }
                (Parts::Within(number), _) => {
                    let run = |[low, high]: &[Integer; 2]| {
                        if low == high { low.to_string() } else { format!("{low}..={high}") }
                    };
                    let text =
                        ranges[number].iter().take(4).map(run).collect::<Vec<_>>().join(" | ");
                    out += &if place == Place::Operand && text.contains([' ', '-']) {
                        format!("({text})")
                    } else {
                        text
                    };
                }
                (_, Some(Shape::Void)) => out += "!",
                _ => out += "_",
            }
        }
        // `[_, ..[_, .._]]` is `[_, _, ..]`.
        while let Some(start) = out.rfind(", ..[")
            && let Some(length) = closing_bracket(&out[start + 5..])
        {
            out.remove(start + 5 + length);
            out.replace_range(start..start + 5, if length == 0 { "" } else { ", " });
        }
        shorten(&out.replace(".._", ".."), BUDGET)
    }
}

/// The place of the first `]` in `text` that has no `[` before it.
fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.find(|c| {
        depth += i64::from(c == '[') - i64::from(c == ']');
        depth < 0
    })
}
