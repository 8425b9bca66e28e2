//! What a primitive gives when the machine cannot compute it, because an operand is not known.

use super::arithmetic::Builder;
use super::graph::{Bit, Vertex, VertexId};
use super::symbolic::{Symbolic, Value, ValueId};
use crate::limits::Limited;
use crate::primitive::{Answer, Binary, Integer, Primitive, Sort};

impl Symbolic {
    /// A unary primitive has its operand twice.
    pub fn operate(
        &mut self,
        primitive: Primitive,
        operands @ [a, b]: [VertexId; 2],
    ) -> Limited<Value> {
        let boolean = |bit| Value::Sum(bit, ValueId::UNIT, ValueId::UNIT);
        let graph = &mut self.graph;
        match graph.number(a).zip(graph.number(b)).and_then(|(a, b)| primitive.compute(a, b)) {
            Some(Answer::Number(number)) => return Ok(Value::Atom(graph.literal(number))),
            Some(Answer::Bool(holds)) => return Ok(boolean(Bit::FALSE.negated_if(holds))),
            None if primitive.result() == Sort::Bool => {
                return Ok(boolean(self.test(primitive, operands)?));
            }
            None if primitive == Primitive::Binary(Binary::Div)
                && graph.number(b).is_some_and(|divisor| divisor.bits() == 1) =>
            {
                return Ok(Value::Atom(a));
            }
            None => {}
        }
        let result = graph.add(Vertex::Operation(primitive, a, b));
        if !primitive.operands().contains(&Sort::Divisor) || !graph.is_closed(result) {
            return Ok(Value::Atom(result));
        }
        let ty = graph.integer(a);
        let (zero, function) =
            (graph.literal(Integer::wrapping(ty, 0)), graph.add(Vertex::ByZero(primitive, ty)));
        let is_zero = self.test(Primitive::Binary(Binary::Eq), [b, zero])?;
        if is_zero == Bit::FALSE {
            return Ok(Value::Atom(result));
        }
        let dividend = self.representative(a)?;
        let unknown = self.graph.add(Vertex::App(function, dividend));
        self.graph.declare_integer(unknown, ty);
        Ok(Value::Atom(self.graph.choose_atom(is_zero, unknown, result)))
    }

    /// Whether a primitive of type `Bool` holds of two integers, or of two values of another atom.
    pub fn test(&mut self, primitive: Primitive, operands @ [a, b]: [VertexId; 2]) -> Limited<Bit> {
        let graph = &mut self.graph;
        if !graph.is_closed(a) || !graph.is_closed(b) {
            // Nothing under a `λ` reaches the solver. It only tells that `λ` from others, and is printed.
            let neutral = graph.add(Vertex::Operation(primitive, a, b));
            return Ok(Bit::of(graph.add(Vertex::IsLeft(neutral, graph.boolean))));
        }
        if graph.integer_type(a).is_some() {
            return Builder { known: &mut self.arithmetic, graph, meter: &mut self.machine.meter }
                .compare(primitive, operands);
        }
        let same =
            if a == b { Bit::TRUE } else { Bit::of(graph.add(Vertex::Equal(a.min(b), a.max(b)))) };
        Ok(same.negated_if(primitive == Primitive::Binary(Binary::Ne)))
    }
}
