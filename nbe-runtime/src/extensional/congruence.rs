//! Asking the solver until its model makes sense.
//!
//! The solver does not know that `f x` and `f y` take one side if `x` and `y` are equal, nor when two
//! functions are. Each model is checked for that, and each fault in it becomes a clause.

use super::circuit::Circuit;
use super::graph::{Bit, Graph, Vertex, VertexId};
use super::model::{Model, side_of};
use crate::limits::{Limited, Meter};
use crate::sat::Lit;

pub struct Solver {
    pub circuit: Circuit,
    pub model: Model,
    /// Values that will be shown, so that a model must make sense of them too.
    pub shown: Vec<VertexId>,
}

impl Solver {
    pub fn new(graph: &Graph) -> Solver {
        Solver { circuit: Circuit::new(graph), model: Model::default(), shown: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        self.circuit.sat.bytes() + self.model.forms.bytes()
    }

    /// Whether some model makes `assumptions` true. If so, it is the latest.
    pub fn solve(
        &mut self,
        graph: &mut Graph,
        assumptions: &[Lit],
        meter: &mut Meter,
    ) -> Limited<bool> {
        let pairs = 1_000 + 4 * graph.len();
        loop {
            self.circuit.unfold(graph, pairs, meter)?;
            if !self.circuit.sat.solve(assumptions, meter)? {
                return Ok(false);
            } else if self.check(graph, meter)? {
                return Ok(true);
            }
        }
    }

    /// Whether the model is sound. If it is not, the solver learns why.
    fn check(&mut self, graph: &mut Graph, meter: &mut Meter) -> Limited<bool> {
        let Solver { circuit, model, shown } = self;
        model.forget();
        let (mut clauses, mut twins, mut abused) = (Vec::new(), Vec::new(), Vec::new());
        for at in 0..circuit.tests.len() {
            let test = circuit.tests[at];
            let Vertex::IsLeft(neutral, _) = graph[test] else { continue };
            let form = model.form(graph, circuit, neutral, meter)?;
            let owner = *model.owners.entry(form).or_insert(test);
            if circuit.value(Bit::of(owner)) != circuit.value(Bit::of(test)) {
                twins.push([owner, test]);
            }
        }
        for at in 0..circuit.unjustified.len() {
            let id = circuit.unjustified[at];
            if let (Vertex::Differ(a, b), true) = (graph[id], circuit.value(Bit::of(id)))
                && model.form(graph, circuit, a, meter)? == model.form(graph, circuit, b, meter)?
            {
                abused.push(id);
                if let Vertex::Lam(..) = graph[a] {
                    clauses.push((
                        model.reasons(graph, circuit, &[a, b]),
                        vec![!circuit.literal(Bit::of(id))],
                    ));
                }
            }
        }
        shown.iter().try_for_each(|&node| model.form(graph, circuit, node, meter).map(drop))?;
        for (form, &side) in &model.sides {
            if let Some(&owner) = model.owners.get(form)
                && let Vertex::IsLeft(neutral, _) = graph[owner]
                && side_of(circuit.value(Bit::of(owner))) != side
            {
                let (own, pinned, reasons) = (
                    circuit.literal(Bit::of(owner)),
                    circuit.pinned[form],
                    model.reasons(graph, circuit, &[neutral]),
                );
                clauses
                    .extend([(reasons.clone(), vec![own, !pinned]), (reasons, vec![!own, pinned])]);
            }
        }
        let is_sound = clauses.is_empty() && twins.is_empty() && abused.is_empty();
        for (reasons, conclusion) in clauses {
            circuit.sat.add(reasons.into_iter().map(|reason| !reason).chain(conclusion));
        }
        circuit.folded.extend(abused);
        for tests in twins {
            let [a, b] =
                tests.map(|test| graph[test].children().next().expect("a test has a neutral"));
            let (differ, [s, t]) =
                (graph.differ(a, b), tests.map(|test| circuit.literal(Bit::of(test))));
            let differ = circuit.send(graph, differ);
            circuit.sat.add([differ, s, !t]);
            circuit.sat.add([differ, !s, t]);
        }
        Ok(is_sound)
    }
}
