//! Shorthands that let an expansion write a de Bruijn index in base four, and not as a long chain of
//! `suc`s. They have the same types as that chain. Fewer calls make users' builds faster.

use super::scope::Var;
use super::types::Ext;
use crate::syntax::Index;
use std::marker::PhantomData;

type Ext2<G, A, B> = Ext<Ext<G, A>, B>;
type Ext4<G, A, B, C, D> = Ext2<Ext2<G, A, B>, C, D>;

/// `suc(zero())`
pub const fn one<A, G, B>() -> Var<A, Ext2<G, A, B>> {
    Var(Index(1), PhantomData)
}

/// `suc(one())`
pub const fn two<A, G, B, C>() -> Var<A, Ext2<Ext<G, A>, B, C>> {
    Var(Index(2), PhantomData)
}

/// `suc(two())`
pub const fn three<A, G, B, C, D>() -> Var<A, Ext4<G, A, B, C, D>> {
    Var(Index(3), PhantomData)
}

/// `suc` four times.
pub const fn suc4<A, G, B, C, D, E>(x: Var<A, G>) -> Var<A, Ext4<G, B, C, D, E>> {
    Var(Index(x.0.0 + 4), PhantomData)
}
