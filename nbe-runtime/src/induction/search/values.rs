//! Small random values, on which a conjecture is tested before a proof of it is tried.

use super::terms::{Head, TermId, Terms, UNIT};
use crate::limits::{LimitExceeded, Limited};
use crate::primitive::{IntType, Integer};
use crate::syntax::{Shape, TypeRef};

/// The next number of SplitMix64 that is below `bound`.
fn below(bound: usize, seed: &mut u64) -> usize {
    *seed = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)]
        .iter()
        .fold(*seed, |z, &(shift, factor)| (z ^ (z >> shift)).wrapping_mul(factor));
    (mixed % bound as u64) as usize
}

/// A value of `ty` whose recursive parts are at most `size` deep. It is `Unknown` if it meets an empty type.
pub fn sample(terms: &mut Terms, ty: TypeRef, size: usize, seed: &mut u64) -> Limited<TermId> {
    sample_within(terms, ty, size, seed, 0)
}

fn sample_within(
    terms: &mut Terms,
    ty: TypeRef,
    size: usize,
    seed: &mut u64,
    depth: usize,
) -> Limited<TermId> {
    const MAX_DEPTH: usize = 100;
    const ELEMENTS: usize = 4;
    match terms.types[ty].clone() {
        Shape::Unit => Ok(UNIT),
        Shape::Fun(..) => terms.leaf(Head::Sample(below(usize::MAX, seed) as u64), ty),
        shape @ Shape::Atom(_) => {
            let bits = match (shape.as_integer(), below(12, seed)) {
                (Some(ty), 0) => ty.max().bits(),
                (Some(_), 1) => below(usize::MAX, seed) as u128,
                (Some(ty), 2) if ty.is_signed() => u128::MAX,
                _ => below(ELEMENTS, seed) as u128,
            };
            terms.literal(Integer::wrapping(shape.as_integer().unwrap_or(IntType::U8), bits), ty)
        }
        _ => {
            let constructors = terms.constructors(ty);
            let own =
                |number: &usize| constructors[*number].iter().filter(|&&field| field == ty).count();
            let (leaves, nodes): (Vec<_>, Vec<_>) =
                (0..constructors.len()).partition(|number| own(number) == 0);
            let choices = if nodes.is_empty() || size == 0 || below(size + 2, seed) == 0 {
                leaves
            } else {
                nodes
            };
            if choices.is_empty() || depth > MAX_DEPTH {
                return Err(LimitExceeded::Unknown);
            }
            let number = choices[below(choices.len(), seed)];
            let inner = match own(&number) {
                _ if !matches!(terms.types[ty], Shape::Rec(..)) => size,
                0 | 1 => size.saturating_sub(1),
                _ => 2 * size / 3,
            };
            let mut fields = Vec::new();
            for &field in &constructors[number] {
                // An element is smaller than its list, but its size does not depend on its place there.
                let size =
                    if field == ty || depth > 4 && size < 2 { inner } else { below(3, seed) };
                fields.push(sample_within(terms, field, size, seed, depth + 1)?);
            }
            terms.construct(ty, number, &fields)
        }
    }
}
