//! The procedural macros of the `nbe` crate: Rust tokens in, constructor calls out.
//!
//! Use them through `nbe`, whose fronts put its own path and a `;` before the input.

#![forbid(unsafe_code)]

mod constructors;
mod define;
mod derive;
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
/// Makes an enum or a struct a data type that models can `use`, and implements the trait `Data` for it.
///
/// | Attribute | On | Meaning |
/// |---|---|---|
/// | `#[nbe(opaque)]` | A field | It is an atom, and a test fills it from `Default` |
/// | `#[nbe(opaque = path)]` | A field | The same, with the values that the function `path` gives |
/// | `#[nbe(crate = path)]` | The type | The path of `nbe`, if it is renamed or re-exported |
#[proc_macro_derive(Data, attributes(nbe))]
pub fn derive_data(input: TokenStream) -> TokenStream {
    derive::start(input.into()).into()
}

/// The later rounds of `derive(Data)`, which asks for the declaration of each type that its own mentions.
#[proc_macro]
pub fn define_data(input: TokenStream) -> TokenStream {
    derive::resume(input.into()).into()
}
