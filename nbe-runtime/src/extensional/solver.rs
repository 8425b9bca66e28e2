//! Asking the SAT solver until its model makes sense.
//!
//! The clauses do not say when two functions are equal, nor that `f x` and `f y` are equal whenever `x`
//! and `y` have the same value. So each model is checked for that. Each fault in it becomes a new
//! clause, and the solver is asked again.

use super::circuit::Circuit;
use super::combination::Combination;
use super::graph::{Bit, Vertex, VertexId};
use super::model::{Model, side_of};
use super::portfolio::Portfolio;
use super::symbolic::Symbolic;
use crate::limits::Limited;
use crate::sat::Lit;
use rustc_hash::FxHashMap;

pub struct Solver {
    pub circuit: Circuit,
    pub model: Model,
    portfolio: Portfolio,
    combination: Combination,
    /// How often a model has called two equal functions different.
    abuses: FxHashMap<VertexId, usize>,
    witnesses: usize,
    /// Values that will be shown, so that a model must make sense of them too.
    pub shown: Vec<VertexId>,
}

impl Solver {
    pub fn new(symbolic: &Symbolic) -> Solver {
        let (model, portfolio, combination, abuses, witnesses, shown) = Default::default();
        Solver {
            circuit: Circuit::new(&symbolic.graph),
            model,
            portfolio,
            combination,
            abuses,
            witnesses,
            shown,
        }
    }

    pub fn bytes(&self) -> usize {
        self.circuit.bytes() + self.model.forms.bytes() + self.portfolio.bytes()
    }

    /// Whether some model makes `claim` and the `wishes` true. If so, it is the latest. If not, or at a
    /// limit, the latest model stays as it was.
    pub fn solve(&mut self, symbolic: &mut Symbolic, claim: Bit, wishes: &[Lit]) -> Limited<bool> {
        let before = (
            self.circuit.sat.assignment.clone(),
            self.circuit.closure.classes.clone(),
            self.model.forget(),
        );
        let verdict = self.refine(symbolic, claim, wishes);
        if verdict != Ok(true) {
            (self.circuit.sat.assignment, self.circuit.closure.classes) = (before.0, before.1);
            self.model.restore(before.2);
        }
        verdict
    }

    fn refine(&mut self, symbolic: &mut Symbolic, claim: Bit, wishes: &[Lit]) -> Limited<bool> {
        self.circuit.send(&symbolic.graph, claim);
        let pairs = 1_000 + symbolic.graph.len() / 2;
        loop {
            let Symbolic { graph, machine, .. } = symbolic;
            self.circuit.unfold(graph, pairs, &mut machine.meter)?;
            if !self.portfolio.satisfy(
                graph,
                &mut self.circuit,
                claim,
                wishes,
                &mut machine.meter,
            )? {
                return Ok(false);
            }
            self.model.forget();
            let is_sound = match graph.has_equations {
                true => self.combination.check(symbolic, &mut self.circuit, &mut self.model)?,
                false => self.check(symbolic)?,
            };
            if is_sound {
                return Ok(true);
            }
        }
    }

    /// Whether the model is sound, in a problem without equations. There two values are equal exactly
    /// if they have one canonical form. If the model is not sound, the solver learns why.
    fn check(&mut self, symbolic: &mut Symbolic) -> Limited<bool> {
        let Solver { circuit, model, shown, .. } = self;
        let (graph, meter) = (&mut symbolic.graph, &mut symbolic.machine.meter);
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
        circuit.folded.extend(&abused);
        for tests in twins {
            let [a, b] =
                tests.map(|test| graph[test].children().next().expect("a test has a neutral"));
            let (differ, [s, t]) =
                (graph.differ(a, b), tests.map(|test| circuit.literal(Bit::of(test))));
            let differ = circuit.send(graph, differ);
            circuit.sat.add([differ, s, !t]);
            circuit.sat.add([differ, !s, t]);
        }
        abused.into_iter().try_for_each(|id| self.ask_for_witness(symbolic, id))?;
        Ok(is_sound)
    }

    /// A clause about one model's forms rules out only that model, and two functions on a finite type
    /// have exponentially many. So if `differ` keeps being abused, it must name an argument that shows it.
    fn ask_for_witness(&mut self, symbolic: &mut Symbolic, differ: VertexId) -> Limited {
        const PATIENCE: usize = 3;
        /// Each witness can bring new functions, and those new witnesses.
        const MAX_WITNESSES: usize = 200;
        let Vertex::Differ(a, b) = symbolic.graph[differ] else { return Ok(()) };
        let abuses = self.abuses.entry(differ).or_default();
        *abuses += usize::from(matches!(symbolic.graph[a], Vertex::Lam(..)));
        if *abuses == PATIENCE && self.witnesses < MAX_WITNESSES {
            self.witnesses += 1;
            let clause = [symbolic.apart(a, b)?, !Bit::of(differ)]
                .map(|bit| self.circuit.send(&symbolic.graph, bit));
            self.circuit.sat.add(clause);
        }
        Ok(())
    }
}
