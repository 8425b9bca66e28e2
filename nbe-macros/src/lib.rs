//! The procedural macros of the `nbe` crate: Rust tokens in, constructor calls out.
//!
//! Use them through `nbe`, whose fronts put its own path and a `;` before the input.

#![forbid(unsafe_code)]

mod constructors;
mod define;
mod expand;
mod spelling;
#[cfg(test)]
mod tests;
mod types;

use nbe_runtime::for_macros::Calculus;
use proc_macro::TokenStream;

/// See `nbe::term!`.
#[proc_macro]
pub fn term(input: TokenStream) -> TokenStream {
    expand::term(Calculus::Stlc, input.into()).into()
}

/// See `nbe::cbpv!`.
#[proc_macro]
pub fn cbpv(input: TokenStream) -> TokenStream {
    expand::term(Calculus::Cbpv, input.into()).into()
}

/// See `nbe::polarized!`.
#[proc_macro]
pub fn polarized(input: TokenStream) -> TokenStream {
    expand::term(Calculus::Polarized, input.into()).into()
}

/// See `nbe::ty!`.
#[proc_macro]
pub fn ty(input: TokenStream) -> TokenStream {
    expand::ty(input.into()).into()
}

/// See `nbe::define!`.
#[proc_macro]
pub fn define(input: TokenStream) -> TokenStream {
    define::define(input.into()).into()
}
