//! Checking a model of a problem that has equations between atoms, or integers.
//!
//! The closure knows that `f a` is `f b` once `a` and `b` are in one class, but it does not look at
//! their values. So this file looks for two calls of one function whose arguments have the same value
//! in the model, and tells the solver that those arguments either differ or belong in one class. Two
//! functions differ only if they do so on a new unknown argument, their *witness*.

use super::circuit::Circuit;
use super::form::CanonId;
use super::graph::{Bit, Vertex, VertexId};
use super::model::Model;
use super::symbolic::Symbolic;
use crate::limits::Limited;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Combination {
    /// The pairs of arguments that the solver has been told about.
    linked: FxHashSet<[VertexId; 2]>,
}

/// A part of a value in the model. A value is a list of these, in prefix order.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Leaf {
    IsLeft(bool),
    Class(VertexId),
    Number(CanonId),
    /// Nothing is known yet of what it does.
    Function,
}

impl Combination {
    /// Whether the model is sound. If it is not, the solver learns why.
    pub fn check(
        &mut self,
        symbolic: &mut Symbolic,
        circuit: &mut Circuit,
        model: &mut Model,
    ) -> Limited<bool> {
        let mut by_function: FxHashMap<VertexId, Vec<[VertexId; 2]>> = FxHashMap::default();
        for &call in &circuit.calls {
            if let Vertex::App(function, argument) = symbolic.graph[call] {
                by_function
                    .entry(circuit.closure.class(function))
                    .or_default()
                    .push([call, argument]);
            }
        }
        let mut new = Vec::new();
        for calls in by_function.into_values().filter(|calls| calls.len() > 1) {
            let mut by_value: FxHashMap<Vec<Leaf>, Vec<[VertexId; 2]>> = FxHashMap::default();
            for [call, argument] in calls {
                let value = value_of(symbolic, circuit, model, argument)?;
                // Equality of values is transitive, but two functions may differ unseen.
                let partners = if value.contains(&Leaf::Function) { usize::MAX } else { 1 };
                let alike = by_value.entry(value).or_default();
                symbolic.machine.meter.pay(10 * alike.len().min(partners), 0)?;
                let is_apart = |[other, _]: &&[VertexId; 2]| {
                    circuit.closure.class(*other) != circuit.closure.class(call)
                };
                new.extend(
                    alike
                        .iter()
                        .take(partners)
                        .filter(is_apart)
                        .map(|&[_, other]| [other.min(argument), other.max(argument)]),
                );
                alike.push([call, argument]);
            }
        }

        new.retain(|&pair| self.linked.insert(pair));
        for &[a, b] in &new {
            let (apart, together) =
                (symbolic.apart(a, b)?, Bit::of(symbolic.graph.add(Vertex::Equal(a, b))));
            let clause = [apart, together].map(|bit| circuit.send(&symbolic.graph, bit));
            circuit.sat.add(clause);
        }
        Ok(new.is_empty())
    }
}

fn value_of(
    symbolic: &mut Symbolic,
    circuit: &mut Circuit,
    model: &mut Model,
    root: VertexId,
) -> Limited<Vec<Leaf>> {
    let (mut leaves, mut todo) = (Vec::new(), vec![root]);
    while let Some(id) = todo.pop() {
        symbolic.machine.meter.pay(10, 0)?;
        match symbolic.graph[id] {
            Vertex::Unit | Vertex::Absurd => {}
            Vertex::Pair(a, b) => todo.extend([b, a]),
            Vertex::Sum(is_left, a, b) => {
                leaves.push(Leaf::IsLeft(circuit.value(is_left)));
                todo.push(if circuit.value(is_left) { a } else { b });
            }
            Vertex::Lam(..) => leaves.push(Leaf::Function),
            _ if symbolic.graph.integer_type(id).is_some() => leaves.push(Leaf::Number(
                model.form(&symbolic.graph, circuit, id, &mut symbolic.machine.meter)?,
            )),
            _ => leaves.push(Leaf::Class(circuit.closure.class(id))),
        }
    }
    Ok(leaves)
}
