//! Typed variables and order-preserving embeddings (section 2.1).

use super::types::{Empty, Ext};
use crate::syntax::{Index, Ope};
use std::fmt;
use std::marker::PhantomData;

/// `A ∈ G`: a variable of type `A` in the context `G`.
pub struct Var<A, G>(pub(crate) Index, pub(super) PhantomData<fn(G) -> A>);

/// The innermost variable.
pub const fn zero<A, G>() -> Var<A, Ext<G, A>> {
    Var(Index(0), PhantomData)
}

/// The same variable, under one more.
pub const fn suc<A, G, B>(x: Var<A, G>) -> Var<A, Ext<G, B>> {
    Var(Index(x.0.0 + 1), PhantomData)
}

impl<A, G> Var<A, G> {
    /// Its de Bruijn index.
    pub const fn index(self) -> Index {
        self.0
    }

    /// The same variable in a larger context: the paper's `reindex`.
    pub fn rename<D>(self, embedding: &Embedding<G, D>) -> Var<A, D> {
        Var(embedding.0.reindex(self.0), PhantomData)
    }
}

impl<A, G> Clone for Var<A, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A, G> Copy for Var<A, G> {}

impl<A, G> fmt::Debug for Var<A, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.0.0)
    }
}

/// `G ⊆ D`: the variables of `G` stand in `D`, in the same order.
pub struct Embedding<G, D>(pub(crate) Ope, PhantomData<fn(G) -> D>);

impl Embedding<Empty, Empty> {
    /// `ε ⊆ ε`
    pub fn done() -> Self {
        Embedding::id()
    }
}

impl<G> Embedding<G, G> {
    /// `G ⊆ G`
    pub fn id() -> Self {
        Embedding(Ope::id(), PhantomData)
    }
}

impl<G, A> Embedding<G, Ext<G, A>> {
    /// `G ⊆ G.A`
    pub fn wk() -> Self {
        Embedding(Ope::wk(), PhantomData)
    }
}

impl<G, D> Embedding<G, D> {
    /// Keeps one more variable.
    pub fn lift<A>(&self) -> Embedding<Ext<G, A>, Ext<D, A>> {
        Embedding(self.0.lift(), PhantomData)
    }

    /// Adds a variable that `G` does not have.
    pub fn weak<A>(&self) -> Embedding<G, Ext<D, A>> {
        Embedding(self.0.weak(), PhantomData)
    }

    /// This embedding and then `next`.
    pub fn then<F>(&self, next: &Embedding<D, F>) -> Embedding<G, F> {
        Embedding(self.0.then(&next.0), PhantomData)
    }
}

impl<G, D> Clone for Embedding<G, D> {
    fn clone(&self) -> Self {
        Embedding(self.0.clone(), PhantomData)
    }
}

impl<G, D> fmt::Debug for Embedding<G, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
