//! Presheaves over contexts and embeddings, and the Kripke function space (section 2.3).

use super::guard::{Shared, descend, spend};
use crate::syntax::{Expr, Ope};
use std::rc::Rc;

/// Something that lives in a context `Γ`, and can move to any `Δ` that `Γ` embeds in.
pub trait Presheaf: Clone + 'static {
    /// Moves along `tau : Γ ⊆ Δ`.
    fn ren(&self, tau: &Ope) -> Self;
}

/// A neutral.
pub type Ne = Expr;
/// A normal element.
pub type Nf = Expr;

impl Presheaf for Expr {
    fn ren(&self, tau: &Ope) -> Expr {
        spend(if tau.is_id() { 0 } else { self.size() / 4 });
        self.rename(tau)
    }
}

impl<J: Presheaf> Presheaf for Vec<J> {
    fn ren(&self, tau: &Ope) -> Vec<J> {
        spend(self.len() / 4);
        self.iter().map(|j| j.ren(tau)).collect()
    }
}

type Function<A, B> = dyn Fn(&Ope, A) -> B;

/// `(A ⇒ B) Γ = ∀Δ. Γ ⊆ Δ → A Δ → B Δ`
#[derive(Clone)]
pub struct Kripke<A: 'static, B: 'static> {
    function: Shared<Function<A, B>>,
    /// From the context that `function` was made in, to `Γ`.
    moved: Ope,
}

impl<A, B> Kripke<A, B> {
    pub fn new(function: impl Fn(&Ope, A) -> B + 'static) -> Self {
        Kripke { function: (Rc::new(function) as Rc<Function<A, B>>).into(), moved: Ope::id() }
    }

    pub fn call(&self, tau: &Ope, argument: A) -> B {
        let _level = descend();
        (self.function)(&self.moved.then(tau), argument)
    }
}

impl<A: Presheaf, B: Presheaf> Presheaf for Kripke<A, B> {
    fn ren(&self, tau: &Ope) -> Self {
        Kripke { function: self.function.clone(), moved: self.moved.then(tau) }
    }
}
