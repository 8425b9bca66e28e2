//! The implementation of the `nbe` crate. Depend on that one: only what it re-exports is stable.
//!
//! ```text
//! text → front → syntax → machine → normalize → syntax → print → text
//! ```

#![forbid(unsafe_code)]

mod api;
mod assert;
mod extensional;
mod front;
mod limits;
mod machine;
mod normalize;
mod paper;
mod print;
#[cfg(feature = "proptest")]
mod random;
mod syntax;
mod translate;
mod typing;

pub use api::{cbpv, polarized, scope, stlc, types, view};
pub use extensional::Counterexample;
pub use front::ParseError;
pub use limits::{LimitExceeded, Limits};
pub use typing::TypeError;

/// The paper's cover monads, for `normalize_with`.
pub mod cover {
    pub use crate::paper::{CaseTree, Continuation, CoverMonad};
}

/// What expansions call.
#[doc(hidden)]
pub mod expansion {
    pub use crate::api::fallback::{Fallback, unknown};
    pub use crate::api::indices::{one, suc4, three, two};
    pub use crate::api::scope::zero;
    pub use crate::assert::{assert_equiv, assert_ext_eq, assert_nf, assert_not_equiv};
    pub use std::format_args;
    pub use std::marker::PhantomData;
    pub use std::option::Option::{None, Some};
}

/// What `nbe-macros` calls.
#[doc(hidden)]
pub mod for_macros {
    pub use crate::front::{Analysis, Diagnostic, Elaborated, Ground, GroundId, Grounds, Note};
    pub use crate::front::{Source, Span, Splice, SpliceId, analyze_macro, analyze_type, respace};
    pub use crate::syntax::{Calculus, Flat, Op, Polarity, Pos, Shape};
}
