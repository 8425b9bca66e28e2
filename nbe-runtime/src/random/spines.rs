//! The ways to use a variable in a random term. For `f: a -> b * c` they are `f`, `f _`, `fst (f _)` and
//! `snd (f _)`. Each is called a *spine*.

use super::draft::Variable;
use crate::syntax::{Calculus, Op};
use crate::syntax::{Shape, TypeRef, TypeTable};
use std::rc::Rc;

/// One step from a variable towards a type.
#[derive(Clone, Copy)]
pub enum Elimination {
    Apply(TypeRef),
    Prefix(Op),
}

#[derive(Clone)]
pub struct Spine {
    pub head: Variable,
    pub path: Rc<[Elimination]>,
    pub arguments: u32,
    pub ty: TypeRef,
    /// Whether the term has this head already.
    pub is_used: bool,
}

impl Spine {
    /// Adds to `spines` every way to eliminate `head`, beginning with none.
    pub fn add_all(
        spines: &mut Vec<Spine>,
        calculus: Calculus,
        table: &TypeTable,
        (head, ty): (Variable, TypeRef),
    ) {
        let mut next = spines.len();
        spines.push(Spine { head, path: Rc::default(), arguments: 0, ty, is_used: false });
        while let Some(spine) = spines.get(next).cloned() {
            let mut step = |elimination, ty| {
                spines.push(Spine {
                    path: spine.path.iter().copied().chain([elimination]).collect(),
                    arguments: spine.arguments
                        + u32::from(matches!(elimination, Elimination::Apply(_))),
                    ty,
                    ..spine
                });
            };
            match table[spine.ty] {
                Shape::Thunk(n) => step(Elimination::Prefix(Op::Force), n),
                Shape::Fun(a, b) => step(Elimination::Apply(a), b),
                Shape::Prod(..) if calculus != Calculus::Stlc => {}
                Shape::Prod(a, b) | Shape::With(a, b) => {
                    step(Elimination::Prefix(Op::Fst), a);
                    step(Elimination::Prefix(Op::Snd), b);
                }
                _ => {}
            }
            next += 1;
        }
    }
}
