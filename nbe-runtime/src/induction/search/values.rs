//! Small random values, on which a conjecture is tested before a proof of it is tried.

use super::terms::{Head, TermId, Terms, UNIT};
use crate::dice::Dice;
use crate::limits::{LimitExceeded, Limited};
use crate::primitive::{IntType, Integer};
use crate::syntax::{Shape, TypeRef};

/// A value of `ty` whose recursive parts are at most `size` deep. It is `Unknown` if it meets an empty type.
pub fn sample(terms: &mut Terms, ty: TypeRef, size: usize, dice: &mut Dice) -> Limited<TermId> {
    sample_within(terms, ty, size, dice, 0)
}

fn sample_within(
    terms: &mut Terms,
    ty: TypeRef,
    size: usize,
    dice: &mut Dice,
    depth: usize,
) -> Limited<TermId> {
    const MAX_DEPTH: usize = 100;
    const ELEMENTS: usize = 4;
    match terms.types[ty].clone() {
        Shape::Unit => Ok(UNIT),
        Shape::Fun(..) => terms.leaf(Head::Sample(dice.below(usize::MAX) as u64), ty),
        shape @ Shape::Atom(_) => {
            let bits = match (shape.as_integer(), dice.below(12)) {
                (Some(ty), 0) => ty.max().bits(),
                (Some(_), 1) => dice.below(usize::MAX) as u128,
                (Some(ty), 2) if ty.is_signed() => u128::MAX,
                _ => dice.below(ELEMENTS) as u128,
            };
            terms.literal(Integer::wrapping(shape.as_integer().unwrap_or(IntType::U8), bits), ty)
        }
        _ => {
            let constructors = terms.constructors(ty);
            let own =
                |number: &usize| constructors[*number].iter().filter(|&&field| field == ty).count();
            let (leaves, nodes): (Vec<_>, Vec<_>) =
                (0..constructors.len()).partition(|number| own(number) == 0);
            let choices = if nodes.is_empty() || size == 0 || dice.below(size + 2) == 0 {
                leaves
            } else {
                nodes
            };
            if choices.is_empty() || depth > MAX_DEPTH {
                return Err(LimitExceeded::Unknown);
            }
            let number = choices[dice.below(choices.len())];
            let inner = match own(&number) {
                _ if !matches!(terms.types[ty], Shape::Rec(..)) => size,
                0 | 1 => size.saturating_sub(1),
                _ => 2 * size / 3,
            };
            let mut fields = Vec::new();
            for &field in &constructors[number] {
                // An element is smaller than its list, but its size does not depend on its place there.
                let size = if field == ty || depth > 4 && size < 2 { inner } else { dice.below(3) };
                fields.push(sample_within(terms, field, size, dice, depth + 1)?);
            }
            terms.construct(ty, number, &fields)
        }
    }
}
