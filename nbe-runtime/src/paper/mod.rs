//! The paper's own algorithm, to be read beside it: presheaves, a cover monad, and `run`, `↑` and
//! `↓` by recursion on types. It shares the syntax with the fast normalizer, and nothing else.

mod add;
mod case_tree;
mod cbpv;
mod constants;
mod continuation;
mod cover;
mod domain;
mod guard;
mod polarized;
mod presheaf;
mod stlc;

pub use case_tree::CaseTree;
pub use continuation::Continuation;
pub use cover::CoverMonad;

use crate::limits::or_panic;
use crate::syntax::{Calculus, Judgement};
use crate::typing::{Annotated, specialize};
use domain::Term;

#[track_caller]
pub fn normalize<C: CoverMonad>(judgement: &Judgement) -> Judgement {
    /// No term has a deep evaluation with so few nodes and formers.
    const TINY: usize = 32;
    let size =
        judgement.types().fold(judgement.expr.size(), |size, ty| size.saturating_add(ty.size()));
    let normal_form = guard::within_limits(size <= TINY && !judgement.has_recursion(), || {
        let term = Term::root(Annotated::of(&specialize(judgement)));
        let context: Vec<_> = judgement.context_types().cloned().collect();
        match judgement.calculus {
            Calculus::Stlc => stlc::norm::<C>(&context, &term),
            Calculus::Cbpv => cbpv::norm::<C>(&context, &term),
            Calculus::Polarized => polarized::norm::<C>(&context, &term),
        }
    });
    judgement.with_expr(or_panic(normal_form))
}
