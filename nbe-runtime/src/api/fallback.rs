//! How a type that a term does not determine falls back to `o`.

use super::types::Atom;
use std::marker::PhantomData;

/// Lets a type fall back to `o`: if Rust's inference has no better idea, the literal in
/// `unknown(0)` becomes an `i32`, which leaves one choice.
pub trait Fallback<T> {}

impl Fallback<Atom<'o'>> for i32 {}
impl<T> Fallback<T> for u8 {}

/// A type that the term does not determine.
pub fn unknown<T, I: Fallback<T>>(_: I) -> PhantomData<T> {
    PhantomData
}
