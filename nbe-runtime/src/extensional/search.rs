//! Going through two terms in step, and asking at each place whether they can differ there.

use super::compare::{Observation, Place};
use super::graph::{Bit, Graph, VertexId};
use super::solver::Solver;
use super::symbolic::{Symbolic, Value, ValueId};
use crate::limits::{Limited, Limits};
use crate::machine::Machine;
use crate::primitive::Gates;
use crate::sat::Lit;
use crate::syntax::{DynType, Judgement, Op, TypeRef, TypeTable};

pub struct Difference {
    /// Each place on the way, and the step from it.
    pub path: Vec<(Place, Observation)>,
    pub end: Place,
    /// What says that they differ there.
    pub claim: Bit,
}

pub struct Search {
    pub symbolic: Symbolic,
    /// Terms that are the same graph never need one.
    pub solver: Option<Solver>,
    pub start: Place,
    /// The variables of the terms, and their types.
    pub context: Vec<ValueId>,
    pub context_types: Vec<TypeRef>,
    /// Only the models in which this holds count.
    pub premise: Bit,

    /// The steps that there are once the solver has been needed.
    pub full_steps: u64,
}

impl Search {
    /// Evaluation that passes `first_limits` is worth starting again in another way, but solving is not.
    /// After the two sides, `terms` may have a premise.
    pub fn new<const N: usize>(
        terms: [&Judgement; N],
        first_limits: &Limits,
        limits: &Limits,
    ) -> Limited<Search> {
        Search::among(terms, None, first_limits, limits)
    }

    /// The same, if there will be assumptions with these `other` types.
    pub fn among<const N: usize>(
        terms: [&Judgement; N],
        others: Option<&[&DynType]>,
        first_limits: &Limits,
        limits: &Limits,
    ) -> Limited<Search> {
        let mut table = TypeTable::default();
        let context_types: Vec<_> = terms[0].context_types().map(|ty| table.add(ty)).collect();
        let goal = table.add(&terms[0].ty);
        others.into_iter().flatten().for_each(|ty| _ = table.add(ty));
        let has_equations =
            others.is_some() || terms.iter().any(|term| term.expr.has(Op::is_constant));
        let mut symbolic = Symbolic::new(
            Machine::new(first_limits).without_guards(),
            Graph::new(table, has_equations, others.is_some()),
        );
        let mut values = terms.map(|term| symbolic.load(term));
        let (mut guard, mut context) = (Bit::TRUE, Vec::new());
        for &ty in &context_types {
            let (hypothesis, _) = symbolic.hypothesis(ty);
            context.push(hypothesis);
            values = values.map(|function| symbolic.apply(function, hypothesis));
            guard = symbolic.graph.and(guard, symbolic.graph.inhabited(ty));
        }
        let premise = match values.get(2).map(|&premise| symbolic.force(premise)).transpose()? {
            Some(Value::Sum(holds, ..)) => holds,
            _ => Bit::TRUE,
        };
        let start = Place {
            values: [values[0], values[1]],
            goal,
            guard: symbolic.graph.and(guard, premise),
        };
        Ok(Search {
            symbolic,
            solver: None,
            start,
            context,
            context_types,
            premise,
            full_steps: limits.steps,
        })
    }

    /// The first place, from the left, at which the terms differ in some model.
    pub fn difference(&mut self) -> Limited<Option<Difference>> {
        let mut path: Vec<(Place, Observation)> = Vec::new();
        let mut todo = vec![(self.start, 0, None)];
        while let Some((place, depth, step)) = todo.pop() {
            path.truncate(depth);
            path.extend(step);
            let (differs, next) = self.symbolic.look(place)?;
            let claim = self.symbolic.graph.and(place.guard, differs);
            if claim != Bit::FALSE {
                if self.solve(claim, &[])? {
                    return Ok(Some(Difference { path, end: place, claim }));
                }
                self.affirm(!claim);
            }
            todo.extend(
                next.into_iter()
                    .rev()
                    .map(|(inner, observation)| (inner, path.len(), Some((place, observation)))),
            );
        }
        Ok(None)
    }

    /// Tells the solver of `vertex`, so that its models give it a value.
    pub fn send(&mut self, vertex: VertexId) {
        let solver = self.solver.get_or_insert_with(|| Solver::new(&self.symbolic));
        solver.circuit.send_all(&self.symbolic.graph, vertex);
    }

    /// From now on, only the models of `bit` count.
    pub fn affirm(&mut self, bit: Bit) {
        let circuit = &mut self.solver.get_or_insert_with(|| Solver::new(&self.symbolic)).circuit;
        let literal = circuit.send(&self.symbolic.graph, bit);
        circuit.sat.add([literal]);
    }

    /// Whether there is a model of `claim` and the `wishes`. The steps that it takes do not count towards
    /// the first limits.
    pub fn solve(&mut self, claim: Bit, wishes: &[Lit]) -> Limited<bool> {
        let symbolic = &mut self.symbolic;
        let solver = self.solver.get_or_insert_with(|| Solver::new(symbolic));
        let meter = &mut symbolic.machine.meter;
        let left = meter.limits.steps.saturating_sub(meter.steps);
        meter.limits.steps = self.full_steps;
        meter.other_bytes = meter.other_bytes.saturating_sub(symbolic.other_bytes);
        let verdict = solver.solve(symbolic, claim, wishes)?;
        let meter = &mut symbolic.machine.meter;
        meter.limits.steps = self.full_steps.min(meter.steps.saturating_add(left));
        symbolic.other_bytes = solver.bytes();
        Ok(verdict)
    }
}
