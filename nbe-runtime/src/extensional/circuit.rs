//! The graph's Booleans as clauses of the solver. Only what a question depends on is sent.

use super::closure::Closure;
use super::form::CanonId;
use super::graph::{Bit, Graph, Vertex, VertexId};
use crate::limits::{Limited, Meter};
use crate::sat::{Lit, NoTheory, Sat};
use crate::syntax::TypeRef;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

pub struct Circuit {
    pub sat: Sat,
    pub closure: Closure,
    /// The literals of the tests, the equations and the digits.
    inputs: Vec<Lit>,
    /// The closed calls that have been sent.
    pub calls: Vec<VertexId>,
    /// Whether a call or an equation has been sent. Without those, the closure has nothing to find.
    needs_closure: bool,
    literals: Vec<Option<Lit>>,
    is_sent: Vec<bool>,
    /// The closed neutrals of sum type that have been sent, as their `IsLeft` nodes.
    pub tests: Vec<VertexId>,
    /// The `Differ` nodes that the solver could make true without a reason: those not unfolded, and
    /// those of two `λ`s.
    pub unjustified: Vec<VertexId>,
    /// Those that are next to be unfolded.
    pub folded: VecDeque<VertexId>,
    is_unfolded: Vec<bool>,
    /// A variable for the side of each closed neutral that has turned up inside a `λ`, where the
    /// graph may have no node for it.
    pub pinned: FxHashMap<CanonId, Lit>,
}

impl Circuit {
    pub fn new(graph: &Graph) -> Circuit {
        let (literals, is_sent, tests, unjustified, folded, is_unfolded, pinned) =
            Default::default();
        let mut circuit = Circuit {
            sat: Sat::new(),
            closure: Closure::default(),
            calls: Vec::new(),
            inputs: Vec::new(),
            needs_closure: false,
            literals,
            is_sent,
            tests,
            unjustified,
            folded,
            is_unfolded,
            pinned,
        };
        let truth = circuit.send(graph, Bit::TRUE);
        circuit.sat.add([truth]);
        for goal in 0..graph.table.shapes.len() as u32 {
            circuit.send(graph, graph.inhabited(TypeRef(goal)));
        }
        circuit
    }

    pub fn bytes(&self) -> usize {
        self.sat.bytes() + self.closure.bytes()
    }

    /// Whether the `assumptions` have a model, unless finding out takes over so many `conflicts`.
    pub fn attempt(
        &mut self,
        assumptions: &[Lit],
        conflicts: usize,
        meter: &mut Meter,
    ) -> Limited<Option<bool>> {
        if !self.needs_closure {
            return self.sat.attempt(assumptions, &mut NoTheory::new(), conflicts, meter);
        }
        self.closure.allowed_work = meter.steps_left();
        let verdict = self.sat.attempt(assumptions, &mut self.closure, conflicts, meter);
        meter.pay(std::mem::take(&mut self.closure.work), self.bytes()).and(verdict)
    }

    /// Gives the solver a variable for each equation that the closure has often had to explain.
    pub fn name_equations(&mut self, graph: &mut Graph) {
        for [a, b] in std::mem::take(&mut self.closure.unnamed) {
            let differ = graph.add(Vertex::Differ(a, b));
            self.send_all(graph, differ);
        }
    }

    /// The literal of a closed bit that has been sent.
    pub fn literal(&self, bit: Bit) -> Lit {
        let literal = self.literals[bit.node().at()].expect("the bit has been sent");
        if bit.is_negated() { !literal } else { literal }
    }

    /// What the latest model says of each test that it has a value for.
    pub fn inputs(&self) -> Vec<Lit> {
        let true_of =
            |literal: Lit| Some(if self.sat.value(literal)? { literal } else { !literal });
        self.inputs.iter().copied().filter_map(true_of).collect()
    }

    pub fn knows(&self, id: VertexId) -> bool {
        self.is_sent.get(id.at()) == Some(&true)
    }

    pub fn has(&self, bit: Bit) -> bool {
        self.literals.get(bit.node().at()).is_some_and(Option::is_some)
    }

    /// In the solver's latest model.
    pub fn value(&self, bit: Bit) -> bool {
        self.sat.value(self.literal(bit)) == Some(true)
    }

    pub fn send(&mut self, graph: &Graph, bit: Bit) -> Lit {
        self.send_all(graph, bit.node());
        self.literal(bit)
    }

    /// Sends every closed bit inside `root`.
    pub fn send_all(&mut self, graph: &Graph, root: VertexId) {
        self.literals.resize(graph.len(), None);
        self.is_sent.resize(graph.len(), false);
        let mut todo = vec![(root, false)];
        while let Some((id, children_done)) = todo.pop() {
            if children_done {
                self.literals[id.at()] = self.define(graph, id);
                self.enter_closure(graph, id);
                let is_input =
                    matches!(graph[id], Vertex::IsLeft(..) | Vertex::Equal(..) | Vertex::Digit(..));
                self.inputs.extend(self.literals[id.at()].filter(|_| is_input));
            } else if !std::mem::replace(&mut self.is_sent[id.at()], true) {
                // An unknown integer needs all its digits for a model to give it a value.
                todo.extend(graph.digits_of_unknown(id).map(|digit| (digit.node(), false)));
                todo.extend(graph.is_closed(id).then_some((id, true)));
                todo.extend(graph[id].children().rev().map(|child| (child, false)));
            }
        }
    }

    fn enter_closure(&mut self, graph: &Graph, id: VertexId) {
        let literal = match graph[id] {
            Vertex::Choose(..) | Vertex::Inhabited(_) => return,
            Vertex::Differ(a, b) if !graph.is_closed(a) || !graph.is_closed(b) => return,
            // Nothing else can be equal to a variable of a sum or an integer type, unless its parts are.
            Vertex::IsLeft(unknown, _) | Vertex::Digit(_, unknown)
                if matches!(graph[unknown], Vertex::Hypothesis(_)) =>
            {
                return;
            }
            Vertex::If(test, ..) => Some(self.literal(test)),
            _ => self.literals[id.at()],
        };
        self.calls.extend(matches!(graph[id], Vertex::App(..)).then_some(id));
        self.needs_closure |= matches!(graph[id], Vertex::App(..) | Vertex::Equal(..));
        self.closure.add(id, graph[id], literal);
    }

    fn define(&mut self, graph: &Graph, id: VertexId) -> Option<Lit> {
        Some(match graph[id] {
            Vertex::True | Vertex::Inhabited(_) => self.sat.variable(Some(true)),
            Vertex::IsLeft(_, sum) => {
                self.tests.push(id);
                self.side(graph, sum)
            }
            Vertex::Choose(test, a, b) => {
                let ([test, a, other], own) =
                    ([test, a, b].map(|bit| self.literal(bit)), self.sat.variable(None));
                self.sat.add([!test, !a, own]);
                if b == Bit::FALSE {
                    [[test, !own], [a, !own]].into_iter().for_each(|clause| self.sat.add(clause));
                } else {
                    let rest = [
                        [!test, a, !own],
                        [test, !other, own],
                        [test, other, !own],
                        [!a, !other, own],
                        [a, other, !own],
                    ];
                    rest.into_iter().for_each(|clause| self.sat.add(clause));
                }
                own
            }
            Vertex::Equal(..) | Vertex::Digit(..) => self.sat.variable(None),
            Vertex::Differ(..) => {
                self.folded.push_back(id);
                self.unjustified.push(id);
                self.sat.variable(Some(false))
            }
            _ => return None,
        })
    }

    /// A variable for the side of a neutral of the type `sum`, which avoids an empty side.
    pub fn side(&mut self, graph: &Graph, sum: TypeRef) -> Lit {
        let (is_left, [left, right]) = (self.sat.variable(None), graph.sides(sum));
        if [left, right] != [Bit::TRUE; 2] {
            let [left, right] = [left, right].map(|bit| self.literal(bit));
            self.sat.add([!is_left, left, !right]);
            self.sat.add([is_left, right, !left]);
        }
        is_left
    }

    /// Tells the solver what it takes for values to differ. Two graphs can have quadratically many
    /// pairs of parts, so it stops early; a pair that a model abuses comes back.
    pub fn unfold(&mut self, graph: &mut Graph, mut pairs: usize, meter: &mut Meter) -> Limited {
        const STEPS_PER_PAIR: usize = 100;
        while pairs > 0
            && let Some(id) = self.folded.pop_front()
        {
            self.is_unfolded.resize(graph.len(), false);
            if let (Vertex::Differ(a, b), false) =
                (graph[id], std::mem::replace(&mut self.is_unfolded[id.at()], true))
            {
                let reason = graph.unfold_difference(a, b);
                let clause = [self.send(graph, reason), !self.literal(Bit::of(id))];
                self.sat.add(clause);
                meter.pay(STEPS_PER_PAIR, self.sat.bytes() + graph.bytes())?;
                pairs -= 1;
            }
        }
        self.folded.clear();
        let is_unfolded = |id: VertexId| self.is_unfolded.get(id.at()) == Some(&true);
        self.unjustified.retain(|&id| {
            let Vertex::Differ(a, b) = graph[id] else { return false };
            graph.is_closed(a)
                && graph.is_closed(b)
                && (!is_unfolded(id) || matches!(graph[a], Vertex::Lam(..)))
        });
        Ok(())
    }
}
