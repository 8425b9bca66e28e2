//! What the generic parts of the API need to know about the wrappers of each calculus.

use super::typed::Typed;
use crate::syntax::{Calculus, Judgement};

/// What an assertion takes: a term or a normal form, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a term",
    note = "an assertion takes a `Term`, an `Nf`, a `DynTerm` or a `DynNf`; put `ret` before a value"
)]
pub trait Subject {
    /// Two subjects can be compared if this is the same.
    type Term;
    /// Whether Rust inferred its type.
    const IS_TYPED: bool;
    fn subject(&self) -> Judgement;
}

#[diagnostic::do_not_recommend]
impl<S: Subject> Subject for &S {
    type Term = S::Term;
    const IS_TYPED: bool = S::IS_TYPED;

    fn subject(&self) -> Judgement {
        (**self).subject()
    }
}

/// The `DynTerm` of a calculus.
pub trait Dynamic: Subject + Clone {
    const CALCULUS: Calculus;
    fn from_judgement(judgement: Judgement) -> Self;
}

/// A `Term`, a `Value` or an `Nf`.
pub trait Wrapper {
    type Type;
    fn wrap(typed: Typed) -> Self;
    fn typed(&self) -> &Typed;
}

/// What `#name` takes, through any references and smart pointers.
#[diagnostic::on_unimplemented(
    message = "only a term can be spliced, and this is a `{Self}`",
    label = "not a `Term`, a `Value` or an `Nf`",
    note = "call an entry of `define!`, as in `#(name())`; convert a `DynTerm` with `try_into`"
)]
pub trait Splice {
    type Spliced;
    fn spliced(&self) -> Self::Spliced;
}

#[diagnostic::do_not_recommend]
impl<P: std::ops::Deref<Target: Splice>> Splice for P {
    type Spliced = <P::Target as Splice>::Spliced;

    fn spliced(&self) -> Self::Spliced {
        (**self).spliced()
    }
}
