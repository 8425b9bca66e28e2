//! What the variables in scope can be eliminated to.

use crate::syntax::{Calculus, DynType, Shape};

/// One step from a variable towards a type.
#[derive(Clone)]
pub enum Elimination {
    Apply(DynType),
    Prefix(&'static str),
}

#[derive(Clone)]
pub struct Spine {
    /// The variable's value, as text.
    pub head: String,
    pub path: Vec<Elimination>,
    pub ty: DynType,
}

impl Spine {
    pub fn arguments(&self) -> impl Iterator<Item = &DynType> {
        self.path
            .iter()
            .filter_map(|step| if let Elimination::Apply(ty) = step { Some(ty) } else { None })
    }

    /// Every way to eliminate `head`, beginning with none.
    pub fn all(calculus: Calculus, head: String, ty: DynType) -> Vec<Spine> {
        let (mut spines, mut todo) = (Vec::new(), vec![Spine { head, path: Vec::new(), ty }]);
        while let Some(spine) = todo.pop() {
            let mut step = |elimination, ty: &DynType| {
                todo.push(Spine {
                    head: spine.head.clone(),
                    path: [&spine.path[..], &[elimination]].concat(),
                    ty: ty.clone(),
                });
            };
            match spine.ty.view() {
                Shape::Thunk(n) => step(Elimination::Prefix("force"), n),
                Shape::Fun(a, b) => step(Elimination::Apply(a.clone()), b),
                Shape::Prod(..) if calculus != Calculus::Stlc => {}
                Shape::Prod(a, b) | Shape::With(a, b) => {
                    step(Elimination::Prefix("fst"), a);
                    step(Elimination::Prefix("snd"), b);
                }
                _ => {}
            }
            spines.push(spine);
        }
        spines
    }
}
