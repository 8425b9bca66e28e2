//! What the variables in scope can be eliminated to.

use super::draft::Variable;
use crate::machine::{Goal, GoalId, Goals};
use crate::syntax::{Calculus, Op};
use std::rc::Rc;

/// One step from a variable towards a type.
#[derive(Clone, Copy)]
pub enum Elimination {
    Apply(GoalId),
    Prefix(Op),
}

#[derive(Clone)]
pub struct Spine {
    pub head: Variable,
    pub path: Rc<[Elimination]>,
    pub arguments: u32,
    pub ty: GoalId,
    /// Whether the term has this head already.
    pub is_used: bool,
}

impl Spine {
    /// Adds to `spines` every way to eliminate `head`, beginning with none.
    pub fn add_all(
        spines: &mut Vec<Spine>,
        calculus: Calculus,
        goals: &Goals,
        (head, ty): (Variable, GoalId),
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
            match goals[spine.ty] {
                Goal::Thunk(n) => step(Elimination::Prefix(Op::Force), n),
                Goal::Fun(a, b) => step(Elimination::Apply(a), b),
                Goal::Prod(..) if calculus != Calculus::Stlc => {}
                Goal::Prod(a, b) | Goal::With(a, b) => {
                    step(Elimination::Prefix(Op::Fst), a);
                    step(Elimination::Prefix(Op::Snd), b);
                }
                _ => {}
            }
            next += 1;
        }
    }
}
