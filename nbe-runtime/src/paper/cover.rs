//! What a cover monad must offer (sections 2.3, 3.3 and 4).

use super::add::Add;
use super::presheaf::{Kripke, Ne, Nf, Presheaf};

pub trait Sealed {}

/// A strong monad on presheaves that can take neutrals apart: the paper's `C`.
///
/// Choose one with `normalize_with::<C>()`. The trait is sealed, and its services are listed for
/// readers of the paper; the types they work on are the normalizer's own.
pub trait CoverMonad: Sealed + Clone + 'static {
    /// `C J`
    type Cover<J: Presheaf>: Presheaf;

    /// `return : J → C J`
    fn ret<J: Presheaf>(j: J) -> Self::Cover<J>;

    /// `join : C (C J) → C J`
    fn join<J: Presheaf>(c: &Self::Cover<Self::Cover<J>>) -> Self::Cover<J>;

    /// The strong map, for a function that lives in the present context and its extensions only.
    fn stmap<J: Presheaf, K: Presheaf>(l: Kripke<J, K>, c: &Self::Cover<J>) -> Self::Cover<K>;

    /// The plain map, for a function that works in every context.
    fn map<J: Presheaf, K: Presheaf>(
        f: impl Fn(J) -> K + 'static,
        c: &Self::Cover<J>,
    ) -> Self::Cover<K> {
        Self::stmap(Kripke::new(move |_, j| f(j)), c)
    }

    /// `abort : Ne 0 → C J`
    fn abort<J: Presheaf>(u: Ne) -> Self::Cover<J>;

    /// `case : Ne (A₁ + A₂) Γ → C J (Γ.A₁) → C J (Γ.A₂) → C J Γ`
    fn case<J: Presheaf>(u: Ne, c1: Self::Cover<J>, c2: Self::Cover<J>) -> Self::Cover<J>;

    /// `split : P₁ × P₂ ∈ Γ → C J (Γ.P₁.P₂) → C J Γ`
    fn split<J: Presheaf>(x: Ne, c: Self::Cover<J>) -> Self::Cover<J>;

    /// `bind : Ne (Comp P) → Add P (C J) → C J`
    fn bind<J: Presheaf>(u: Ne, k: Add<Self::Cover<J>>) -> Self::Cover<J>;

    /// `runNf : C (Nf A) → Nf A`, at a type whose normal forms may be case trees.
    fn run_nf(c: &Self::Cover<Nf>) -> Nf;
}

/// The monoidal `c₁ ⋆ c₂`, which asks the questions of `c₁` first, and then combines by `f`.
pub fn star<C: CoverMonad, A: Presheaf, B: Presheaf, K: Presheaf>(
    c1: &C::Cover<A>,
    c2: C::Cover<B>,
    f: fn(A, B) -> K,
) -> C::Cover<K> {
    let with_first = Kripke::new(move |tau, a: A| {
        C::stmap(Kripke::new(move |tau, b| f(a.ren(tau), b)), &c2.ren(tau))
    });
    C::join(&C::stmap(with_first, c1))
}
