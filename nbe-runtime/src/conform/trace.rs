//! Evaluating on one input, and recording what the term tests on the way.
//!
//! The machine is given an unknown for each node of the input, so it gets stuck wherever it needs one. That is
//! recorded here, the stuck cell is overwritten with what it stands for, and the machine goes on.

use super::datum::{Datum, Node, ends};
use super::run::Runner;
use crate::limits::{LimitExceeded, Limited};
use crate::machine::{Cell, Origin, Ref};
use crate::primitive::{Answer, Integer, Primitive};
use crate::syntax::{Level, Side, TypeRef};

/// The place of a number in a [`Trace`]. The first ones are the places of the input's nodes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NumberId(pub usize);

/// Where a number comes from.
#[derive(Clone, Copy)]
pub enum Source {
    Input,
    Constant,
    /// A unary primitive has its operand twice.
    Operation(Primitive, [NumberId; 2]),
}

#[derive(Clone, Copy)]
pub struct Comparison {
    pub primitive: Primitive,
    pub operands: [NumberId; 2],
    pub holds: bool,
}

#[derive(Clone, Copy)]
pub enum Test {
    /// The side of the injection at this place of the input.
    Side(usize),
    Compare(Comparison),
}

pub struct Trace {
    pub input: Datum,
    pub sources: Vec<Source>,
    pub numbers: Vec<Integer>,
    pub tests: Vec<Test>,
}

struct Tracer<'a> {
    runner: &'a mut Runner,
    trace: &'a mut Trace,
    ends: Vec<usize>,
    is_tested: Vec<bool>,
}

fn unknown(NumberId(at): NumberId) -> Cell {
    Cell::Var { arity: u8::MAX, level: Level(at as u32), ty: TypeRef(0), origin: Origin::NONE }
}

impl Trace {
    /// What is tested within `steps`, or up to a division by 0.
    pub fn of(input: Datum, runner: &mut Runner, steps: u64) -> Trace {
        let number =
            |node: &Node| if let Node::Number(number) = node { *number } else { 0u8.into() };
        let (ends, is_tested, argument) = (
            ends(&input),
            vec![false; input.len()],
            runner.machine.heap.alloc(unknown(NumberId(0))),
        );
        let mut trace = Trace {
            sources: vec![Source::Input; input.len()],
            numbers: input.iter().map(number).collect(),
            input,
            tests: Vec::new(),
        };
        _ = runner.apply(argument, steps, |runner| {
            Tracer { runner, trace: &mut trace, ends, is_tested }.walk()
        });
        trace
    }
}

impl Tracer<'_> {
    fn target(&self, mut cell: Ref) -> Ref {
        while let Cell::Same(other) = self.runner.machine.heap[cell] {
            cell = other;
        }
        cell
    }

    fn top(&self) -> Ref {
        self.target(self.runner.roots.0[self.runner.roots.0.len() - 1])
    }

    /// The node of the input that `cell` stands for, unless that is a number.
    fn structure(&self, cell: Cell) -> Option<(usize, Node)> {
        let Cell::Var { level: Level(at), .. } = cell else { return None };
        self.trace
            .input
            .get(at as usize)
            .filter(|node| !matches!(node, Node::Number(_)))
            .map(|&node| (at as usize, node))
    }

    fn is_settled(&self, cell: Ref) -> bool {
        match self.runner.machine.heap[self.target(cell)] {
            cell @ Cell::Var { .. } => self.structure(cell).is_none(),
            cell => !cell.is_thunk() && !cell.is_stuck(),
        }
    }

    /// Goes through the result. A part of the input that is only handed on is not tested.
    fn walk(&mut self) -> Limited {
        while let height @ 2.. = self.runner.roots.0.len() {
            while self.runner.roots.0.len() > height
                || !self.is_settled(self.top())
                    && !matches!(self.runner.machine.heap[self.top()], Cell::Var { .. })
            {
                self.advance()?;
            }
            let (cell, roots) = (self.runner.machine.heap[self.top()], &mut self.runner.roots.0);
            roots.pop();
            match cell {
                Cell::Pair(first, second, _) => roots.extend([second, first]),
                Cell::Inject(_, payload, _) => roots.push(payload),
                _ => {}
            }
            self.runner.machine.tick(&mut self.runner.roots)?;
        }
        Ok(())
    }

    /// One step on the cell at the top of the roots. What that waits for goes above it.
    fn advance(&mut self) -> Limited {
        /// A step here takes as long as several of the machine's.
        const STEPS: usize = 4;
        self.runner.machine.spend(STEPS);
        self.runner.machine.tick(&mut self.runner.roots)?;
        let (top, cell) = (self.top(), self.runner.machine.heap[self.top()]);
        let needed = match (cell, cell.unlink()) {
            (Cell::Operated(Primitive::Binary(_), a, b), _) => {
                if self.is_settled(a) {
                    b
                } else {
                    a
                }
            }
            (Cell::Operated(_, inner, _), _) | (_, Some((_, inner))) => inner,
            _ => Ref::NIL,
        };
        let settled = match cell {
            _ if !self.is_settled(needed) => {
                self.runner.roots.0.push(needed);
                return Ok(());
            }
            Cell::Operated(primitive, a, _) => self.operate(primitive, [a, needed])?,
            _ if let Some((frame, _)) = cell.unlink() => {
                Cell::Same(self.runner.machine.run(needed, Some(frame), &mut self.runner.roots)?)
            }
            _ if let Some((at, node)) = self.structure(cell) => self.open(at, node),
            _ if cell.is_thunk() => {
                return self.runner.machine.run(top, None, &mut self.runner.roots).map(|_| ());
            }
            _ => {
                self.runner.roots.0.pop();
                return Ok(());
            }
        };
        let top = self.top();
        self.runner.machine.heap[top] = settled;
        Ok(())
    }

    fn open(&mut self, at: usize, node: Node) -> Cell {
        let mut part = |at| self.runner.machine.heap.alloc(unknown(NumberId(at)));
        match node {
            Node::Pair => Cell::Pair(part(at + 1), part(self.ends[at + 1]), Origin::NONE),
            Node::Inject(side) => {
                self.trace.tests.extend(
                    (!std::mem::replace(&mut self.is_tested[at], true)).then_some(Test::Side(at)),
                );
                Cell::Inject(side, part(at + 1), Origin::NONE)
            }
            Node::Unit | Node::Number(_) => Cell::Unit,
        }
    }

    fn add(&mut self, source: Source, number: Integer) -> NumberId {
        self.trace.sources.push(source);
        self.trace.numbers.push(number);
        NumberId(self.trace.numbers.len() - 1)
    }

    fn operate(&mut self, primitive: Primitive, operands: [Ref; 2]) -> Limited<Cell> {
        let operands =
            operands.map(|operand| match (self.target(operand), &self.runner.machine.heap) {
                (cell, heap) if let Cell::Var { level, .. } = heap[cell] => {
                    NumberId(level.0 as usize)
                }
                (cell, heap) => {
                    self.add(Source::Constant, heap.number(cell).expect("an operand is a number"))
                }
            });
        Ok(
            match primitive
                .compute(self.trace.numbers[operands[0].0], self.trace.numbers[operands[1].0])
                .ok_or(LimitExceeded::Unknown)?
            {
                Answer::Number(number) => {
                    unknown(self.add(Source::Operation(primitive, operands), number))
                }
                Answer::Bool(holds) => {
                    self.trace.tests.push(Test::Compare(Comparison { primitive, operands, holds }));
                    Cell::Inject(
                        if holds { Side::Left } else { Side::Right },
                        Ref::NIL,
                        Origin::NONE,
                    )
                }
            },
        )
    }
}
