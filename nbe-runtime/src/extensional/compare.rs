//! Comparing two symbolic values of one type, one level of the type at a time.

use super::graph::{Bit, Vertex, VertexId};
use super::symbolic::{Symbolic, Value, ValueId};
use crate::limits::Limited;
use crate::primitive::{Binary, Gates, Primitive};
use crate::syntax::{HintId, Shape, Side, TypeRef};

/// One step from the terms towards the place where they are compared.
#[derive(Clone, Copy)]
pub enum Observation {
    /// The name of the parameter, and the number of the hypothesis that it is given.
    Argument(HintId, u32),
    Component(Side),
    /// With the bits that put the two terms on this side.
    Payload(Side, [Bit; 2]),
}

/// What two terms give after the same observations.
#[derive(Clone, Copy)]
pub struct Place {
    pub values: [ValueId; 2],
    pub goal: TypeRef,
    /// When the terms get this far.
    pub guard: Bit,
}

const DIFFERS: Primitive = Primitive::Binary(Binary::Ne);

impl Symbolic {
    /// A new unknown of the type `ty`, with its number.
    pub fn hypothesis(&mut self, ty: TypeRef) -> (ValueId, u32) {
        self.hypotheses += 1;
        (self.reflect(Vertex::Hypothesis(self.hypotheses - 1), ty), self.hypotheses - 1)
    }

    /// A bit that can be true exactly if two functions, or two arguments of a call, are different.
    pub fn apart(&mut self, a: VertexId, b: VertexId) -> Limited<Bit> {
        if self.graph.integer_type(a).is_some() {
            return self.test(DIFFERS, [a, b]);
        }
        let [(a, goal), (b, _)] = [a, b].map(|id| self.sources[&id]);
        self.anywhere(Place { values: [a, b], goal, guard: Bit::TRUE })
    }

    /// When the values differ at `place`, or at any place inside it.
    pub fn anywhere(&mut self, place: Place) -> Limited<Bit> {
        let (mut apart, mut todo) = (Bit::FALSE, vec![place]);
        while let Some(place) = todo.pop() {
            let (differs, inside) = self.look(place)?;
            let here = self.graph.and(place.guard, differs);
            apart = self.graph.or(apart, here);
            todo.extend(inside.into_iter().map(|(place, _)| place));
        }
        Ok(apart)
    }

    /// When the terms differ at `place` itself, and the places inside it.
    pub fn look(
        &mut self,
        Place { values, goal, guard }: Place,
    ) -> Limited<(Bit, Vec<(Place, Observation)>)> {
        let shape = self.graph.table[goal].clone();
        if guard == Bit::FALSE
            || values[0] == values[1]
            || matches!(shape, Shape::Unit | Shape::Void)
        {
            return Ok((Bit::FALSE, Vec::new()));
        }
        Ok(match (shape, [self.force(values[0])?, self.force(values[1])?]) {
            (_, [Value::Absurd, _] | [_, Value::Absurd]) => (Bit::FALSE, Vec::new()),
            (Shape::Fun(domain, goal), _) => {
                let mut name = HintId::ANONYMOUS;
                for function in values {
                    if let (HintId::ANONYMOUS, Value::Closure(closure)) =
                        (name, self.force(function)?)
                    {
                        name = self.machine.parameter(closure);
                    }
                }
                let (hypothesis, number) = self.hypothesis(domain);
                let values = values.map(|function| self.apply(function, hypothesis));
                let guard = self.graph.and(guard, self.graph.inhabited(domain));
                (
                    Bit::FALSE,
                    vec![(Place { values, goal, guard }, Observation::Argument(name, number))],
                )
            }
            (Shape::Prod(a, b), [Value::Pair(p, q), Value::Pair(r, s)]) => {
                let part = |(side, values, goal)| {
                    (Place { values, goal, guard }, Observation::Component(side))
                };
                (Bit::FALSE, [(Side::Left, [p, r], a), (Side::Right, [q, s], b)].map(part).into())
            }
            (Shape::Sum(a, b), [Value::Sum(s, p, q), Value::Sum(t, r, u)]) => {
                let graph = &mut self.graph;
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
            (_, [Value::Atom(a), Value::Atom(b)]) if self.graph.has_equations => {
                (self.test(DIFFERS, [a, b])?, Vec::new())
            }
            (_, [Value::Atom(a), Value::Atom(b)]) => (self.graph.differ(a, b), Vec::new()),
            _ => unreachable!("terms are well typed"),
        })
    }
}
