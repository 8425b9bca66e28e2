//! Going through two terms in step, and asking at each place whether they can differ there.

use super::congruence::Solver;
use super::graph::{Bit, Graph, Vertex};
use super::symbolic::{Symbolic, Value, ValueId};
use crate::limits::{Limited, Limits};
use crate::machine::Machine;
use crate::sat::Lit;
use crate::syntax::{HintId, Judgement, Side};
use crate::syntax::{Shape, TypeRef, TypeTable};

/// One step from the terms towards the place where they are compared.
#[derive(Clone, Copy)]
pub enum Observation {
    /// The name of the parameter, and the number of the hypothesis that it is given.
    Argument(HintId, u32),
    Component(Side),
    /// With the bits that put the two terms on this side.
    Payload(Side, [Bit; 2]),
}

#[derive(Clone, Copy)]
pub struct Place {
    pub values: [ValueId; 2],
    pub goal: TypeRef,
    /// When the terms get this far.
    guard: Bit,
}

pub struct Difference {
    /// Each place on the way, and the step from it.
    pub path: Vec<(Place, Observation)>,
    pub end: Place,
    /// What says that they differ there.
    pub claim: Lit,
}

pub struct Search {
    pub symbolic: Symbolic,
    /// Terms that are the same graph never need one.
    pub solver: Option<Solver>,
    start: Place,
    hypotheses: u32,
    /// The steps that there are once the solver has been needed.
    pub full_steps: u64,
}

impl Search {
    /// Evaluation that passes `first_limits` is worth starting again in another way, but solving is not.
    pub fn new(terms: [&Judgement; 2], first_limits: &Limits, limits: &Limits) -> Search {
        let mut table = TypeTable::default();
        let context: Vec<_> = terms[0].context_types().map(|ty| table.add(ty)).collect();
        let goal = table.add(&terms[0].ty);
        let mut symbolic = Symbolic::new(Machine::new(first_limits), Graph::new(table));
        let mut values = terms.map(|term| {
            let thunk = symbolic.machine.load(&term.expr, term.depth());
            let cell = symbolic.machine.heap.alloc(thunk);
            symbolic.wrap(cell)
        });
        let mut guard = Bit::TRUE;
        for (number, &ty) in (0..).zip(&context) {
            let hypothesis = symbolic.reflect(Vertex::Hypothesis(number), ty);
            values = values.map(|function| symbolic.apply(function, hypothesis));
            guard = symbolic.graph.and(guard, symbolic.graph.inhabited(ty));
        }
        Search {
            symbolic,
            solver: None,
            start: Place { values, goal, guard },
            hypotheses: context.len() as u32,
            full_steps: limits.steps,
        }
    }

    /// The first place, from the left, at which the terms differ in some model.
    pub fn difference(&mut self) -> Limited<Option<Difference>> {
        let mut path: Vec<(Place, Observation)> = Vec::new();
        let mut todo = vec![(self.start, 0, None)];
        while let Some((place, depth, step)) = todo.pop() {
            path.truncate(depth);
            path.extend(step);
            let (differs, next) = self.look(place)?;
            let claim = self.symbolic.graph.and(place.guard, differs);
            if claim != Bit::FALSE {
                let graph = &self.symbolic.graph;
                let claim = self
                    .solver
                    .get_or_insert_with(|| Solver::new(graph))
                    .circuit
                    .send(graph, claim);
                if self.solve(&[claim])? {
                    return Ok(Some(Difference { path, end: place, claim }));
                }
                self.solver.iter_mut().for_each(|solver| solver.circuit.sat.add([!claim]));
            }
            todo.extend(
                next.into_iter()
                    .rev()
                    .map(|(inner, observation)| (inner, path.len(), Some((place, observation)))),
            );
        }
        Ok(None)
    }

    /// Whether there is a model of `assumptions`. The steps that it takes do not count towards the
    /// first limits.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Limited<bool> {
        let Symbolic { machine, graph, other_bytes, .. } = &mut self.symbolic;
        let (solver, meter) =
            (self.solver.as_mut().expect("a claim has been sent"), &mut machine.meter);
        let left = meter.limits.steps.saturating_sub(meter.steps);
        meter.limits.steps = self.full_steps;
        meter.other_bytes = meter.other_bytes.saturating_sub(*other_bytes);
        let verdict = solver.solve(graph, assumptions, meter)?;
        meter.limits.steps = self.full_steps.min(meter.steps.saturating_add(left));
        *other_bytes = solver.bytes();
        Ok(verdict)
    }

    /// When the terms differ at `place` itself, and the places inside it.
    fn look(
        &mut self,
        Place { values, goal, guard }: Place,
    ) -> Limited<(Bit, Vec<(Place, Observation)>)> {
        let symbolic = &mut self.symbolic;
        let shape = symbolic.graph.table[goal].clone();
        if guard == Bit::FALSE
            || values[0] == values[1]
            || matches!(shape, Shape::Unit | Shape::Void)
        {
            return Ok((Bit::FALSE, Vec::new()));
        }
        Ok(match (shape, [symbolic.force(values[0])?, symbolic.force(values[1])?]) {
            (_, [Value::Absurd, _] | [_, Value::Absurd]) => (Bit::FALSE, Vec::new()),
            (Shape::Fun(domain, goal), _) => {
                let mut name = HintId::ANONYMOUS;
                for function in values {
                    if let (HintId::ANONYMOUS, Value::Closure(closure)) =
                        (name, symbolic.force(function)?)
                    {
                        name = symbolic.machine.parameter(closure);
                    }
                }
                let hypothesis = symbolic.reflect(Vertex::Hypothesis(self.hypotheses), domain);
                self.hypotheses += 1;
                let values = values.map(|function| symbolic.apply(function, hypothesis));
                let guard = symbolic.graph.and(guard, symbolic.graph.inhabited(domain));
                (
                    Bit::FALSE,
                    vec![(
                        Place { values, goal, guard },
                        Observation::Argument(name, self.hypotheses - 1),
                    )],
                )
            }
            (Shape::Prod(a, b), [Value::Pair(p, q), Value::Pair(r, s)]) => {
                let part = |(side, values, goal)| {
                    (Place { values, goal, guard }, Observation::Component(side))
                };
                (Bit::FALSE, [(Side::Left, [p, r], a), (Side::Right, [q, s], b)].map(part).into())
            }
            (Shape::Sum(a, b), [Value::Sum(s, p, q), Value::Sum(t, r, u)]) => {
                let graph = &mut symbolic.graph;
                let mut sides = vec![(Side::Left, [p, r], a), (Side::Right, [q, u], b)];
                sides.retain(|&(.., goal)| graph.table[goal] != Shape::Unit);
                let payload = |(side, values, goal)| {
                    let both = graph.and(s.on(side), t.on(side));
                    (
                        Place { values, goal, guard: graph.and(guard, both) },
                        Observation::Payload(side, [s, t]),
                    )
                };
                let payloads = sides.into_iter().map(payload).collect();
                (graph.xor(s, t), payloads)
            }
            (_, [Value::Atom(a), Value::Atom(b)]) => (symbolic.graph.differ(a, b), Vec::new()),
            _ => unreachable!("terms are well typed"),
        })
    }
}
