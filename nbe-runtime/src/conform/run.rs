//! Evaluating one function on many inputs, on one machine and with no read-back.

use super::datum::{Datum, Node};
use crate::limits::{Limited, Limits};
use crate::machine::{Cell, Client, Frame, Machine, Origin, Ref};
use crate::syntax::{Judgement, Level};

/// The function, and then the cells that are still to be looked at, the next one last.
pub struct Roots(pub Vec<Ref>);

impl Client for Roots {
    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        self.0.iter_mut().for_each(visit);
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

pub struct Runner {
    pub machine: Machine,
    pub roots: Roots,
    function: Cell,
}

impl Runner {
    /// `model` is closed and specialized.
    pub fn new(model: &Judgement) -> Runner {
        let mut machine =
            Machine::new(&Limits::default().with_steps(u64::MAX / 2)).without_guards();
        let function = machine.load(&model.expr, Level(0));
        Runner { roots: Roots(vec![machine.heap.alloc(function)]), machine, function }
    }

    pub fn steps(&self) -> u64 {
        self.machine.meter.steps
    }

    /// Applies the function to `argument`, and lets `read` take the result from the roots, all within `steps`.
    pub fn apply<T>(
        &mut self,
        argument: Ref,
        steps: u64,
        read: impl FnOnce(&mut Runner) -> Limited<T>,
    ) -> Limited<T> {
        let limit = self.machine.allow(steps);
        let result =
            self.machine.run(self.roots.0[0], Some(Frame::Apply(argument)), &mut self.roots);
        let outcome = result.and_then(|result| {
            self.roots.0.push(result);
            read(self)
        });
        self.machine.abandon(limit);
        self.roots.0.truncate(1);
        if outcome.is_err() {
            // The work that was given up may be part of the function.
            self.roots.0[0] = self.machine.heap.alloc(self.function);
        }
        outcome
    }

    /// The result for `input`. There is none if it depends on a division by 0.
    pub fn run(&mut self, input: &[Node], steps: u64) -> Limited<Option<Datum>> {
        let (heap, mut parts) = (&mut self.machine.heap, Vec::new());
        for &node in input.iter().rev() {
            let mut part = || parts.pop().expect("it is one value");
            let cell = match node {
                Node::Unit => Ref::NIL,
                Node::Pair => heap.alloc(Cell::Pair(part(), part(), Origin::NONE)),
                Node::Inject(side) => heap.alloc(Cell::Inject(side, part(), Origin::NONE)),
                Node::Number(number) => heap.alloc_number(number),
            };
            parts.push(cell);
        }
        self.machine.spend(input.len());
        self.apply(parts[0], steps, Runner::read)
    }

    fn read(&mut self) -> Limited<Option<Datum>> {
        let (machine, roots, mut datum) = (&mut self.machine, &mut self.roots, Datum::new());
        while roots.0.len() > 1 {
            machine.tick(roots)?;
            let mut cell = roots.0.pop().expect("there is one");
            if machine.heap[cell].is_thunk() {
                cell = machine.run(cell, None, roots)?;
            }
            datum.push(match machine.heap[cell] {
                Cell::Unit => Node::Unit,
                Cell::Pair(first, second, _) => {
                    roots.0.extend([second, first]);
                    Node::Pair
                }
                Cell::Inject(side, payload, _) => {
                    roots.0.push(payload);
                    Node::Inject(side)
                }
                _ if let Some(number) = machine.heap.number(cell) => Node::Number(number),
                _ => return Ok(None),
            });
        }
        Ok(Some(datum))
    }
}
