//! How Rust's values and types enter an expansion.

use super::types::Atom;
use std::marker::PhantomData;

/// What may be spliced where a closed `Sort<_>` belongs. `Sort` is given as `Sort<()>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be spliced here",
    label = "not what this place takes",
    note = "a splice is a closed `Term` or `Nf` of the same calculus, or a closed `Value` where a value belongs",
    note = "`ret #v` or `force #v` makes a computation of a value, and `thunk #t` a value of a computation"
)]
pub trait Splice<Sort> {
    /// The `Term` or `Value`.
    type Closed;
    /// A cheap copy.
    fn to_closed(&self) -> Self::Closed;
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<Sort, S: Splice<Sort>> Splice<Sort> for $pointer {
            type Closed = S::Closed;

            fn to_closed(&self) -> S::Closed {
                (**self).to_closed()
            }
        }
    )*};
}

through!(&S, &mut S, Box<S>, std::rc::Rc<S>, std::sync::Arc<S>, std::sync::LazyLock<S>);

/// Borrows a splice.
pub fn splice<Sort, S: Splice<Sort>>(spliced: &S) -> S::Closed {
    spliced.to_closed()
}

/// Lets a type fall back to `o`: if Rust's inference has no better idea, the literal in
/// `unknown(0)` becomes an `i32`, which leaves one choice.
pub trait Fallback<T> {}

impl Fallback<Atom<'o'>> for i32 {}
impl<T> Fallback<T> for u8 {}

/// A type that the term does not determine.
pub fn unknown<T, I: Fallback<T>>(_: I) -> PhantomData<T> {
    PhantomData
}
