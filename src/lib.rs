#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assertions;
mod macros;

#[doc(inline)]
pub use nbe_runtime::stlc::{DynNf, DynTerm, Module, Nf, Term};
#[doc(inline)]
pub use nbe_runtime::{Counterexample, LimitExceeded, Limits, ParseError, Pretty, TypeError};
#[doc(inline)]
pub use nbe_runtime::{
    cbpv, cover, explain, module, named, polarized, scope, search, stlc, types, view,
};

#[cfg(feature = "proptest")]
#[doc(inline)]
pub use nbe_runtime::generate;

/// What expansions call. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use nbe_macros::{cbpv, define, define_file, polarized, term, ty};
    pub use nbe_runtime::expansion::*;
}

/// Makes the examples of each page a doctest.
#[cfg(doctest)]
mod docs {
    #[doc = include_str!("../docs/calculi.md")]
    mod calculi {}
    #[doc = include_str!("../docs/equality.md")]
    mod equality {}
    #[doc = include_str!("../docs/language.md")]
    mod language {}
    #[doc = include_str!("../docs/performance.md")]
    mod performance {}
    #[doc = include_str!("../docs/testing.md")]
    mod testing {}
}
