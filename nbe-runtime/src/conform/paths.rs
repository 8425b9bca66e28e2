//! From the path that one input takes through the term, finding inputs for the paths beside it.
//!
//! A term with recursion has paths without end, and another may have too many. So those that make a new kind of
//! test, or two in a new order, are followed first, and the search stops after a fixed amount of work.

use super::boundary::{Goal, Problem};
use super::datum::{Datum, Node, ends};
use super::inputs::Generator;
use super::run::Runner;
use super::sorts::{Sort, Sorts};
use super::trace::{Comparison, NumberId, Source, Test, Trace};
use crate::syntax::{Judgement, Side};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// As an iterator, it gives the inputs that it finds.
pub struct Explorer<'a> {
    runner: Runner,
    sorts: &'a Sorts,
    generator: Generator<'a>,
    inputs: FxHashSet<u64>,
    paths: FxHashSet<u64>,
    successions: FxHashSet<u64>,
    /// The paths to branch from: those that had something new, and the others.
    queues: [VecDeque<Trace>; 2],
    found: VecDeque<Datum>,
    /// How often the solver has been asked for each goal at each kind of comparison.
    questions: FxHashMap<(u64, Goal), usize>,
    solver_steps: u64,
}

impl Trace {
    /// The same for the numbers that one place in the term computes, as far as `depth` operations tell.
    fn kind_of_number(&self, NumberId(at): NumberId, depth: usize) -> u64 {
        match self.sources[at] {
            Source::Constant => hash(self.numbers[at]),
            Source::Operation(primitive, operands) if depth > 0 => {
                hash((primitive, operands.map(|operand| self.kind_of_number(operand, depth - 1))))
            }
            Source::Input | Source::Operation(..) => hash(self.numbers[at].ty()),
        }
    }

    fn kind(&self, comparison: Comparison) -> u64 {
        hash((
            comparison.primitive,
            comparison.operands.map(|operand| self.kind_of_number(operand, 2)),
        ))
    }
}

impl<'a> Explorer<'a> {
    const STEPS: u64 = 2_000_000;
    const STEPS_PER_TRACE: u64 = 20_000;
    const SOLVER_STEPS: u64 = 3_000_000;
    const STEPS_PER_QUESTION: u64 = 1_000_000;
    const QUESTIONS_PER_GOAL: usize = 2;
    /// For a path that had something new, and for another.
    const VARIANTS: [usize; 2] = [8, 2];
    const MOST_VARIED: usize = 16;
    /// A path is branched from only at its first tests.
    const MOST_TESTS: usize = 200;

    pub fn new(model: &Judgement, sorts: &'a Sorts, generator: Generator<'a>) -> Explorer<'a> {
        let (inputs, paths, successions, queues, found, questions) = Default::default();
        Explorer {
            runner: Runner::new(model),
            sorts,
            generator,
            inputs,
            paths,
            successions,
            queues,
            found,
            questions,
            solver_steps: 0,
        }
    }

    /// Remembers the path of `input`, if it is new.
    pub fn follow(&mut self, input: Datum) {
        let sorts = self.sorts.of_nodes(&input);
        self.runner.machine.spend(20 + 3 * input.len());
        let mut trace = Trace::of(input, &mut self.runner, Explorer::STEPS_PER_TRACE);
        trace.tests.truncate(Explorer::MOST_TESTS);
        let outcome = |test: &Test| match *test {
            Test::Side(at) => hash((sorts[at], trace.input[at])),
            Test::Compare(comparison) => hash((trace.kind(comparison), comparison.holds)),
        };
        let outcomes = Vec::from_iter([0].into_iter().chain(trace.tests.iter().map(outcome)));
        if self.paths.insert(hash(&outcomes)) {
            let is_novel =
                outcomes.windows(2).filter(|pair| self.successions.insert(hash(pair))).count() > 0;
            self.queues[usize::from(!is_novel)].push_back(trace);
        }
    }

    fn offer(&mut self, input: Option<Datum>) {
        self.found.extend(input.filter(|input| self.inputs.insert(hash(input))));
    }

    fn ask_solver(&mut self, problem: &mut Problem<'_>, kind: u64, goal: Goal) -> Option<Datum> {
        let (asked, steps) = (
            self.questions.entry((kind, goal)).or_default(),
            Explorer::SOLVER_STEPS.saturating_sub(self.solver_steps),
        );
        if *asked == Explorer::QUESTIONS_PER_GOAL || steps == 0 || !problem.is_open(goal) {
            return None;
        }
        *asked += 1;
        let (work, input) = (
            std::mem::take(&mut problem.work),
            problem.solve(goal, steps.min(Explorer::STEPS_PER_QUESTION)),
        );
        self.solver_steps += std::mem::replace(&mut problem.work, work);
        input
    }

    fn branch(&mut self, trace: &Trace, variants: usize) {
        let (sorts, ends, input) =
            (self.sorts.of_nodes(&trace.input), ends(&trace.input), &trace.input);
        for test in &trace.tests {
            let &Test::Side(at) = test else { continue };
            let other =
                if input[at] == Node::Inject(Side::Left) { Side::Right } else { Side::Left };
            self.offer(
                self.sorts
                    .smallest_on(other, sorts[at])
                    .map(|part| [&input[..at], &part, &input[ends[at]..]].concat()),
            );
        }
        let integers = Vec::from_iter(
            (0..input.len())
                .filter(|&at| matches!(self.sorts[sorts[at]], Sort::Integer(_)))
                .take(Explorer::MOST_VARIED),
        );
        for _ in 0..variants {
            let varied = trace.varied(&integers, |number| self.generator.beside(number));
            self.runner.machine.spend(integers.len() * (trace.numbers.len() + trace.tests.len()));
            self.offer(Some(varied));
        }
        let comparisons = Vec::from_iter(trace.comparisons());
        for (number, &(comparison, _)) in comparisons.iter().enumerate() {
            let mut problem = Problem::new(trace, &comparisons[..=number], |at| {
                matches!(self.sorts[sorts[at]], Sort::Integer(_))
            });
            let mut has_turned = false;
            let has_edges = comparison.primitive
                != crate::primitive::Primitive::Binary(crate::primitive::Binary::MulOverflows);
            for goal in [Goal::Apart(0), Goal::Apart(1), Goal::Apart(-1), Goal::Opposite] {
                if goal == Goal::Opposite && !has_turned || goal != Goal::Opposite && has_edges {
                    let input = problem
                        .guess(goal)
                        .or_else(|| self.ask_solver(&mut problem, trace.kind(comparison), goal));
                    has_turned |= input.is_some() && problem.turns(goal);
                    self.offer(input);
                }
            }
            self.runner.machine.spend(problem.work as usize);
            if self.runner.steps() > Explorer::STEPS {
                break;
            }
        }
    }
}

impl Iterator for Explorer<'_> {
    type Item = Datum;

    fn next(&mut self) -> Option<Datum> {
        while self.found.is_empty() && self.runner.steps() < Explorer::STEPS {
            let (trace, variants) = self
                .queues
                .iter_mut()
                .zip(Explorer::VARIANTS)
                .find_map(|(queue, variants)| Some((queue.pop_front()?, variants)))?;
            self.branch(&trace, variants);
        }
        let input = self.found.pop_front()?;
        if self.runner.steps() < Explorer::STEPS {
            self.follow(input.clone());
        }
        Some(input)
    }
}
