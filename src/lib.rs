//! Typed λ-terms, checked at compile time and normalized by evaluation.
#![doc = include_str!("links.md")]
#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assertions;
mod macros;

pub use nbe_macros::Data;
#[doc(inline)]
pub use nbe_runtime::stlc::{DynNf, DynTerm, Module, Nf, Term};
#[doc(inline)]
pub use nbe_runtime::{Counterexample, Data, LimitExceeded, Limits, ParseError, Pretty, TypeError};
#[doc(inline)]
pub use nbe_runtime::{
    cbpv, cover, explain, generate, integer, module, named, polarized, recursion, scope, search,
    stlc, types, view,
};

/// What expansions call. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use nbe_macros::{cbpv, define, define_data, define_file, polarized, term, ty};
    pub use nbe_runtime::expansion::*;
}

/// The manual. The tests run its examples.
#[cfg(any(doc, doctest))]
pub mod manual {
    macro_rules! pages {
        ($($page:ident)*) => {$(
            #[doc = concat!("The page `docs/", stringify!($page), ".md`.\n")]
            #[doc = include_str!("links.md")]
            #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
            pub mod $page {}
        )*};
    }

    pages!(tutorial testing command passes modules integers recursion rust laws language equality search calculi performance architecture);
}
