//! Taking turns between the ways to satisfy a claim.
//!
//! The SAT solver alone is complete, and it checks every model that the others guess. But it is slow
//! on some problems that simulation or a decision diagram settles at once, and nothing tells those
//! apart beforehand. So each gets a share of the work, and the shares grow until one has the answer.

use super::bdd::Diagrams;
use super::circuit::Circuit;
use super::graph::{Bit, Graph, Vertex, VertexId};
use super::simulation::Simulation;
use crate::limits::{Limited, Meter};
use crate::sat::{Lit, Sat};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Portfolio {
    diagrams: Diagrams,
    /// The work that the diagrams may have done in all. It grows with that of the SAT solver.
    allowance: usize,
    /// Whether they settled the last claim, and so should be asked first about the next.
    have_won: bool,
}

/// What the others make of a claim.
enum Guess {
    Never,
    Input(Vec<Bit>),
    None,
}

/// The Booleans that `claim` is computed from, in the order of the graph.
fn cone(graph: &Graph, claim: Bit) -> Vec<VertexId> {
    let (mut seen, mut todo) = (FxHashSet::default(), vec![claim.node()]);
    while let Some(id) = todo.pop() {
        if seen.insert(id) && matches!(graph[id], Vertex::Choose(..)) {
            todo.extend(graph[id].children());
        }
    }
    let mut cone = Vec::from_iter(seen);
    cone.sort_unstable();
    cone
}

impl Portfolio {
    const FIRST_CONFLICTS: usize = 60;
    const CHOICES_PER_CONFLICT: usize = 40;
    const GATES_PER_CONFLICT: usize = 4_000;
    const STEPS_PER_CHOICE: usize = 24;
    const MAX_CHOICES: usize = 2_000_000;

    pub fn bytes(&self) -> usize {
        self.diagrams.bytes()
    }

    fn guess(
        &mut self,
        graph: &Graph,
        cone: &[VertexId],
        claim: Bit,
        conflicts: usize,
        meter: &mut Meter,
    ) -> Limited<Guess> {
        let mut simulation = Simulation::new(graph, cone, claim);
        let affordable =
            (Portfolio::GATES_PER_CONFLICT * conflicts).min(meter.steps_left()) / simulation.cost();
        if let Some(rounds) = simulation.all_rounds().filter(|&rounds| rounds <= affordable) {
            meter.pay(rounds * simulation.cost() / 2, 0)?;
            return Ok(simulation.exhaust().map_or(Guess::Never, Guess::Input));
        }
        let rounds = (affordable / 16).clamp(5, 2_000);
        meter.pay((rounds + 20) * simulation.cost(), 0)?;
        if let Some(input) = simulation.sample(rounds) {
            return Ok(Guess::Input(input));
        }
        // Where `Differ` matters, the claim alone says too little.
        if cone.iter().any(|&id| matches!(graph[id], Vertex::Differ(..))) {
            return Ok(Guess::None);
        }
        // The diagrams take at most a small part of the memory.
        let most = Portfolio::MAX_CHOICES.min(meter.limits.memory / 512);
        self.allowance = most.min(self.allowance + Portfolio::CHOICES_PER_CONFLICT * conflicts);
        let before = self.diagrams.work;
        let answer = self.diagrams.satisfy(graph, cone, claim, self.allowance);
        meter.pay(Portfolio::STEPS_PER_CHOICE * (self.diagrams.work - before), self.bytes())?;
        Ok(answer.map_or(Guess::None, |input| input.map_or(Guess::Never, Guess::Input)))
    }

    /// Whether the circuit has a model in which `claim` and the `wishes` hold. If so, it is the latest.
    pub fn satisfy(
        &mut self,
        graph: &mut Graph,
        circuit: &mut Circuit,
        claim: Bit,
        wishes: &[Lit],
        meter: &mut Meter,
    ) -> Limited<bool> {
        let assumptions = [&[circuit.literal(claim)], wishes].concat();
        let (mut conflicts, mut inputs) = (Portfolio::FIRST_CONFLICTS, None);
        let (mut is_sat_due, mut may_guess) =
            (!std::mem::take(&mut self.have_won), wishes.is_empty());
        loop {
            if std::mem::replace(&mut is_sat_due, true)
                && let Some(verdict) = circuit.attempt(&assumptions, conflicts, meter)?
            {
                return Ok(verdict);
            }
            circuit.name_equations(graph);
            if may_guess {
                match self.guess(
                    graph,
                    inputs.get_or_insert_with(|| cone(graph, claim)),
                    claim,
                    conflicts,
                    meter,
                )? {
                    Guess::Never => {
                        self.have_won = true;
                        return Ok(false);
                    }
                    Guess::Input(input) => {
                        let guess: Vec<_> = input
                            .into_iter()
                            .map(|bit| circuit.literal(bit))
                            .chain(assumptions.clone())
                            .collect();
                        if circuit.attempt(&guess, conflicts, meter)? == Some(true) {
                            return Ok(true);
                        }
                        // The tests are not free after all, so the others can never rule the claim out.
                        may_guess = false;
                    }
                    Guess::None => {}
                }
            }
            conflicts = Sat::MAX_CONFLICTS.min(3 * conflicts);
        }
    }
}
