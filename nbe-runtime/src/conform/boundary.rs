//! Changing the numbers of an input so that one comparison on its path is at an edge, or goes the other way.
//!
//! Changing one number often does it, and leaves the later tests as they were, so that the comparison still
//! decides the result. The solver is asked only if that fails.

use super::datum::{Datum, Node};
use super::trace::{Comparison, NumberId, Source, Test, Trace};
use crate::extensional::witness;
use crate::limits::Limits;
use crate::primitive::{Answer, Binary, Integer, Primitive};
use crate::syntax::{Calculus, DynType, Entry, Expr, Judgement, Op, Shape};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The first operand is the second plus this.
    Apart(i8),
    Opposite,
}

/// One comparison, with the earlier ones that a change to its inputs can disturb.
pub struct Problem<'a> {
    trace: &'a Trace,
    target: Comparison,
    earlier: Vec<Comparison>,
    /// The numbers that all these depend on.
    numbers: BTreeSet<NumberId>,
    /// The inputs of the target that may change, and then those of the others.
    own: Vec<NumberId>,
    free: Vec<NumberId>,
    /// What it has done, in steps.
    pub work: u64,
}

type Numbers = BTreeMap<NumberId, Integer>;

impl Trace {
    /// The numbers that a comparison depends on.
    fn support(&self, comparison: Comparison) -> BTreeSet<NumberId> {
        let (mut found, mut todo) = (BTreeSet::new(), comparison.operands.to_vec());
        while let Some(number) = todo.pop() {
            if let (true, Source::Operation(_, operands)) =
                (found.insert(number), self.sources[number.0])
            {
                todo.extend(operands);
            }
        }
        found
    }

    /// Each comparison, with what it depends on.
    pub fn comparisons(&self) -> impl Iterator<Item = (Comparison, BTreeSet<NumberId>)> {
        self.tests.iter().filter_map(|test| {
            if let Test::Compare(comparison) = *test {
                Some((comparison, self.support(comparison)))
            } else {
                None
            }
        })
    }
}

impl<'a> Problem<'a> {
    /// For the last of `comparisons`. `may_change` says which places of the input are integers.
    pub fn new(
        trace: &'a Trace,
        comparisons: &[(Comparison, BTreeSet<NumberId>)],
        may_change: impl Fn(usize) -> bool,
    ) -> Problem<'a> {
        let ((target, support), before) = comparisons.split_last().expect("there is a target");
        let inputs = |numbers: &BTreeSet<NumberId>| {
            Vec::from_iter(
                numbers
                    .range(..NumberId(trace.input.len()))
                    .copied()
                    .filter(|number| may_change(number.0)),
            )
        };
        let (own, mut numbers, mut earlier, mut others) =
            (inputs(support), support.clone(), Vec::new(), Vec::from_iter(before));
        let mut work = 0;
        loop {
            let (free, known) = (inputs(&numbers), earlier.len());
            work += (others.len() * free.len()) as u64;
            for (comparison, support) in others
                .extract_if(.., |(_, support)| free.iter().any(|number| support.contains(number)))
            {
                earlier.push(*comparison);
                numbers.extend(support);
            }
            if earlier.len() == known {
                return Problem { trace, target: *target, earlier, numbers, own, free, work };
            }
        }
    }

    /// All its numbers after `changes`, unless that divides by 0.
    fn evaluate(&mut self, changes: &[(NumberId, Integer)]) -> Option<Numbers> {
        let mut numbers = Numbers::from_iter(changes.iter().copied());
        self.work += 2 + 3 * self.numbers.len() as u64;
        for &id in &self.numbers {
            match self.trace.sources[id.0] {
                Source::Operation(primitive, [a, b]) => {
                    let Answer::Number(number) = primitive.compute(numbers[&a], numbers[&b])?
                    else {
                        return None;
                    };
                    numbers.insert(id, number);
                }
                Source::Input | Source::Constant => {
                    _ = numbers.entry(id).or_insert(self.trace.numbers[id.0])
                }
            }
        }
        Some(numbers)
    }

    fn is_unchanged(comparison: &Comparison, numbers: &Numbers) -> bool {
        let [a, b] = comparison.operands.map(|operand| numbers[&operand]);
        matches!(comparison.primitive.compute(a, b), Some(Answer::Bool(holds)) if holds == comparison.holds)
    }

    /// By how much the first operand exceeds what `goal` wants of it.
    fn excess(&self, goal: Goal, numbers: &Numbers) -> i128 {
        let [a, b] = self.target.operands.map(|operand| numbers[&operand].rank());
        (a.wrapping_sub(b) as i128).wrapping_sub(if let Goal::Apart(distance) = goal {
            distance.into()
        } else {
            0
        })
    }

    fn input_after(&mut self, goal: Goal, changes: &[(NumberId, Integer)]) -> Option<Datum> {
        let numbers = self.evaluate(changes)?;
        let is_met = if goal == Goal::Opposite {
            !Problem::is_unchanged(&self.target, &numbers)
        } else {
            self.excess(goal, &numbers) == 0
        };
        (is_met
            && self.earlier.iter().all(|comparison| Problem::is_unchanged(comparison, &numbers)))
        .then(|| {
            let mut input = self.trace.input.clone();
            changes.iter().for_each(|&(id, number)| input[id.0] = Node::Number(number));
            input
        })
    }

    /// The value of `input`, on the way to `end`, at which the excess first has another sign. It takes the
    /// operands to grow or shrink steadily up to there.
    fn crossing(&mut self, goal: Goal, input: NumberId, end: Integer) -> Option<Integer> {
        let start = self.trace.numbers[input.0];
        let at = |distance: u128| {
            Integer::with_rank(
                start.ty(),
                if end.rank() > start.rank() {
                    start.rank() + distance
                } else {
                    start.rank() - distance
                },
            )
        };
        let mut sign = |distance| {
            self.evaluate(&[(input, at(distance))])
                .map(|numbers| self.excess(goal, &numbers).signum())
        };
        let (first, most, mut near, mut far) =
            (sign(0)?, start.rank().abs_diff(end.rank()), 0, 0u128);
        while sign(far)? == first {
            (near, far) =
                (far, Some(far).filter(|&far| far < most)?.saturating_mul(16).clamp(1, most));
        }
        while far - near > 1 {
            let middle = near + (far - near) / 2;
            if sign(middle)? == first { near = middle } else { far = middle }
        }
        Some(at(far))
    }

    /// Whether the target compares an input with a constant, so that only one value of it can meet an edge.
    fn is_direct(&self) -> bool {
        self.target
            .operands
            .iter()
            .all(|operand| !matches!(self.trace.sources[operand.0], Source::Operation(..)))
    }

    /// An input that meets `goal` and differs in one number.
    pub fn guess(&mut self, goal: Goal) -> Option<Datum> {
        const MOST_TRIED: usize = 3;
        let (numbers, own) =
            (self.evaluate(&[])?, Vec::from_iter(self.own.iter().rev().take(MOST_TRIED).copied()));
        let excess = self.excess(goal, &numbers) as u128;
        let shifted = own.iter().flat_map(|&id| {
            [excess.wrapping_neg(), excess].map(|shift| {
                (id, Integer::wrapping(numbers[&id].ty(), numbers[&id].bits().wrapping_add(shift)))
            })
        });
        if let found @ Some(_) =
            shifted.into_iter().find_map(|change| self.input_after(goal, &[change]))
        {
            return found;
        }
        let ends = own.iter().filter(|_| !self.is_direct()).flat_map(|&id| {
            [numbers[&id].ty().max(), numbers[&id].ty().min()].map(|end| (id, end))
        });
        Vec::from_iter(ends).into_iter().find_map(|(id, end)| {
            let number = if goal == Goal::Opposite && self.input_after(goal, &[(id, end)]).is_some()
            {
                end
            } else {
                self.crossing(goal, id, end)?
            };
            self.input_after(goal, &[(id, number)])
        })
    }

    /// Whether the target goes the other way at this edge.
    pub fn turns(&self, goal: Goal) -> bool {
        let Goal::Apart(distance) = goal else { return true };
        matches!(self.target.primitive.compute(distance.into(), 0i8.into()), Some(Answer::Bool(holds)) if holds != self.target.holds)
    }

    /// Whether the solver could find what a guess has not.
    pub fn is_open(&self, goal: Goal) -> bool {
        !self.own.is_empty() && (self.free.len() > 1 || !self.is_direct() || goal == Goal::Opposite)
    }

    pub fn solve(&mut self, goal: Goal, steps: u64) -> Option<Datum> {
        const MAX_SIZE: usize = 5_000;
        let mut terms = BTreeMap::<NumberId, Expr>::new();
        let operate = |primitive, [a, b]: [Expr; 2]| {
            if let Primitive::Unary(_) = primitive {
                Expr::unary(Op::Primitive(primitive), a)
            } else {
                Expr::binary(Op::Primitive(primitive), a, b)
            }
        };
        for &id in &self.numbers {
            let term = match (
                self.trace.sources[id.0],
                self.free.iter().rev().position(|&free| free == id),
            ) {
                (Source::Operation(primitive, operands), _) => {
                    operate(primitive, operands.map(|operand| terms[&operand].clone()))
                }
                (_, Some(index)) => Expr::var(index),
                (_, None) => Expr::literal(self.trace.numbers[id.0]),
            };
            terms.insert(id, term);
        }
        let sides =
            |comparison: &Comparison| comparison.operands.map(|operand| terms[&operand].clone());
        let require = |rest: Expr, Comparison { primitive, holds, .. }: Comparison, sides| {
            let [yes, no] =
                if holds { [rest, Expr::boolean(false)] } else { [Expr::boolean(false), rest] };
            Expr::choose(operate(primitive, sides), yes, no)
        };
        let ([a, b], truth) = (sides(&self.target), Expr::boolean(true));
        let wanted = match goal {
            Goal::Opposite => {
                require(truth, Comparison { holds: !self.target.holds, ..self.target }, [a, b])
            }
            Goal::Apart(distance) => {
                let distance = Integer::wrapping(
                    self.trace.numbers[self.target.operands[0].0].ty(),
                    distance as u128,
                );
                operate(
                    Primitive::Binary(Binary::Eq),
                    [a, operate(Primitive::Binary(Binary::Add), [b, Expr::literal(distance)])],
                )
            }
        };
        let claim = Some(
            self.earlier
                .iter()
                .fold(wanted, |rest, comparison| require(rest, *comparison, sides(comparison))),
        )
        .filter(|claim| claim.size() <= MAX_SIZE)?;
        let context = self
            .free
            .iter()
            .map(|id| Entry {
                name: None,
                ty: DynType::new(Shape::integer(self.trace.numbers[id.0].ty())),
            })
            .collect();
        let values = witness(
            &Judgement::new(Calculus::Stlc, context, claim, DynType::boolean()),
            &Limits::default().with_steps(steps),
            &mut self.work,
        )
        .ok()??;
        let changes = self
            .free
            .iter()
            .zip(values)
            .map(|(&id, value)| Some((id, value.number()?)))
            .collect::<Option<Vec<_>>>()?;
        self.input_after(goal, &changes)
    }
}
