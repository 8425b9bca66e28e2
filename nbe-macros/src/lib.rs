//! The procedural macros of the `nbe` crate: Rust tokens in, constructor calls out.
//!
//! Use them through `nbe`, whose fronts put its own path and a `;` before the input.

#![forbid(unsafe_code)]

mod constructors;
mod define;
mod diagnostics;
mod expand;
mod expression;
mod function;
mod invocation;
mod spelling;
mod splices;
#[cfg(test)]
mod tests;
mod types;

use nbe_runtime::for_macros::Calculus;
use proc_macro::TokenStream;

fn finish(expansion: invocation::Early<proc_macro2::TokenStream>) -> TokenStream {
    expansion.unwrap_or_else(|early| early).into()
}

/// See `nbe::term!`.
#[proc_macro]
pub fn term(input: TokenStream) -> TokenStream {
    finish(expand::term(Calculus::Stlc, input.into()))
}

/// See `nbe::cbpv!`.
#[proc_macro]
pub fn cbpv(input: TokenStream) -> TokenStream {
    finish(expand::term(Calculus::Cbpv, input.into()))
}

/// See `nbe::polarized!`.
#[proc_macro]
pub fn polarized(input: TokenStream) -> TokenStream {
    finish(expand::term(Calculus::Polarized, input.into()))
}

/// See `nbe::ty!`.
#[proc_macro]
pub fn ty(input: TokenStream) -> TokenStream {
    finish(expand::ty(input.into()))
}

/// See `nbe::define!`.
#[proc_macro]
pub fn define(input: TokenStream) -> TokenStream {
    finish(define::define(input.into()))
}

/// See `nbe::define_file!`.
#[proc_macro]
pub fn define_file(input: TokenStream) -> TokenStream {
    finish(define::define_file(input.into()))
}
