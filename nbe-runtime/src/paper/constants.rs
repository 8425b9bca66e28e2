//! The constants of the integer types, which the paper leaves to its base types.
//!
//! A literal is a value of a base type, as a neutral is. A primitive computes if its operands reify to
//! literals, and is otherwise reflected like a variable that is applied to them.

use super::cover::CoverMonad;
use super::domain::{Element, Sem, sem};
use super::presheaf::Nf;
use crate::primitive::{Answer, Primitive};
use crate::syntax::{Expr, Index, Op, Side};

pub fn literal<C: CoverMonad>(number: crate::primitive::Integer) -> Sem<C> {
    sem(Element::Cover(C::ret(sem(Element::Neutral(Expr::literal(number))))))
}

fn boolean<C: CoverMonad>(holds: bool) -> Sem<C> {
    let side = if holds { Side::Left } else { Side::Right };
    sem(Element::Cover(C::ret(sem(Element::Inject(side, sem(Element::Unit))))))
}

/// The value of `primitive` on these normal operands, or else the neutral that it is.
pub fn operate<C: CoverMonad>(
    primitive: Primitive,
    first: Nf,
    second: Option<Nf>,
) -> Result<Sem<C>, Expr> {
    let numbers = first.number().zip(second.as_ref().unwrap_or(&first).number());
    match numbers.and_then(|(a, b)| primitive.compute(a, b)) {
        Some(Answer::Number(number)) => Ok(literal(number)),
        Some(Answer::Bool(holds)) => Ok(boolean(holds)),
        None => Err(Expr::linked(Op::Primitive(primitive), Index(0), None, [Some(first), second])),
    }
}
