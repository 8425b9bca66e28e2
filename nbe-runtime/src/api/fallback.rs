//! Giving a type the atom `o` when neither the term nor the Rust around it determines one.
//!
//! The term must also learn that this happened, since an assertion takes such types to be all different.

use super::types::{Atom, DynType, Type};
use std::marker::PhantomData;

/// Lets a type fall back to `o`: if Rust's inference has no better idea, the literal in
/// `unknown(0, …)` becomes an `i32`, which leaves one choice.
pub trait Fallback<T> {}

impl Fallback<Atom<'o'>> for i32 {}
impl<T> Fallback<T> for u8 {}

/// Gives `W` as soon as rustc knows anything about `Self`, and not before.
pub trait Known<W> {
    /// Always `W`.
    type Witness;
}

impl<T, W> Known<W> for T {
    type Witness = W;
}

/// rustc prefers the bound of an opaque type to an `impl`. So a [`witness`] makes the literal a `u8`
/// if it comes in time, which it does if the type was inferred, even as `o`.
pub trait Prefers<I> {}

impl<W> Prefers<i32> for W {}
impl Prefers<u8> for () {}

/// See `Prefers`.
pub fn witness() -> impl Prefers<u8> {}

/// A type that the term does not determine.
pub struct Unknown<T> {
    has_fallen_back: bool,
    ty: PhantomData<T>,
}

/// Leaves `T` to Rust.
pub fn unknown<T: Known<W, Witness: Prefers<I>>, I: Fallback<T>, W>(_: I, _: W) -> Unknown<T> {
    Unknown { has_fallen_back: size_of::<I>() == size_of::<i32>(), ty: PhantomData }
}

/// What it turned out to be.
pub fn outcome<T: Type>(unknown: &Unknown<T>) -> DynType {
    if unknown.has_fallen_back { DynType::open() } else { DynType::of::<T>() }
}
