//! The implementation of the `nbe` crate. Depend on that one: only what it re-exports is stable.
//!
//! ```text
//! text → front → syntax → machine → normalize → syntax → print → text
//! ```

#![forbid(unsafe_code)]

mod api;
mod assert;
mod by_name;
mod conform;
mod dice;
mod extensional;
mod front;
mod induction;
mod inhabit;
mod law;
mod limits;
mod machine;
mod normalize;
mod paper;
mod primitive;
mod print;
#[cfg(feature = "proptest")]
mod random;
mod sat;
mod show;
mod syntax;
#[cfg(test)]
mod tests;
mod translate;
mod typing;

pub use api::{cbpv, explain, module, polarized, scope, search, stlc, types, view};
pub use extensional::Counterexample;
pub use front::ParseError;
pub use limits::{LimitExceeded, Limits};
pub use print::Pretty;
pub use typing::TypeError;

/// The paper's cover monads, for `normalize_with`.
pub mod cover {
    pub use crate::paper::{CaseTree, Continuation, CoverMonad};
}

/// The literals and the operators in a term, as [`named::Form`] and [`stlc::View`] show them.
pub mod integer {
    pub use crate::primitive::{Binary, IntType, Integer, Unary};
}

pub use api::data::Data;

/// The recursive types and functions in a term, as [`named::Form`] and [`stlc::View`] show them.
pub mod recursion {
    pub use crate::syntax::{Family, Function};
}

/// Building and walking terms by the names of their variables.
///
/// ```
/// # use nbe_runtime as nbe;
/// use nbe::named::{Form, Named};
///
/// let body = Named::from(Form::Var("n".into()));
/// let term = Form::Lam("x".into(), body).into();
/// let term = nbe::stlc::DynTerm::check(&[("n", "int".parse()?)], &term)?;
/// let Form::Lam(_, body) = term.walk().form() else { panic!() };
/// assert_eq!(body.ty().to_string(), "int");
/// assert_eq!(body.free_variables(), ["n"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod named {
    pub use crate::by_name::{Form, Named, Subterm};
}

/// The size and the weights of random terms, with the `proptest` feature.
pub mod generate {
    #[cfg(feature = "proptest")]
    pub use crate::random::{Kind, Options};
}

/// What `nbe-cli` calls.
#[doc(hidden)]
pub mod for_command {
    pub use crate::api::command::{
        Answer, AnyTerm, Argument, Event, Notation, Session, Translation, UsedFile,
    };
    pub use crate::api::lesson::{Halt, Lines};
    pub use crate::front::{Source, calculus_of, on_main_thread};
    pub use crate::limits::WATCH;
    pub use crate::show::written::Strategy;
    pub use crate::show::{Shown, latex_derivation, latex_reduction};
    pub use crate::syntax::Calculus;
}

/// What expansions call.
#[doc(hidden)]
pub mod expansion {
    pub use crate::api::assertions::{
        Claimed, assert_equiv, assert_ext_eq, assert_nf, assert_not_equiv, assert_not_ext_eq, law,
    };
    pub use crate::api::data::{
        Field, Reader, Samples, Writer, assert_implements, declared, defaults, same, samples_from,
    };
    pub use crate::api::expansion::{by_value, finish, imported, retyped, splice, type_of};
    pub use crate::api::fallback::{Unknown, outcome, unknown, witness};
    pub use crate::api::indices::{one, suc4, three, two};
    pub use crate::api::scope::zero;
    pub use std::compile_error;
    pub use std::format_args;
    pub use std::marker::PhantomData;
    pub use std::option::Option::{None, Some};
    pub use std::{
        boxed::Box, cmp::Ordering, convert::Infallible, option::Option, primitive, rc::Rc,
        result::Result, sync::Arc, vec::Vec,
    };
    pub use std::{clone::Clone, cmp::PartialEq, default::Default};
    pub use std::{include_bytes, prelude::v1::test};

    /// `T`, beside a constant that holds warnings.
    pub type Warned<T, const WARNINGS: usize> = T;
}

/// What `nbe-macros` calls.
#[doc(hidden)]
pub mod for_macros {
    pub use crate::front::{Analysis, Diagnostic, Elaborated, Given, Head, Host, Library, Locator};
    pub use crate::front::{
        MAX_WRITTEN, Mode, Note, Outlined, Role, Setting, Settings, Source, Span, Splice, SpliceId,
        Unit,
    };
    pub use crate::front::{RUST_TYPE, analyze, calculus_of, outline, respace};
    pub use crate::primitive::{IntType, Primitive, Unary};
    pub use crate::syntax::{
        Calculus, Flat, Name, Op, Polarity, Pos, Shape, TypeRef, TypeTable, encode_expr,
        encode_wrapper,
    };
}
