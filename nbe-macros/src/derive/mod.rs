//! The expansion of `derive(Data)`: a module that declares the type, and an implementation of the trait.
//!
//! The module reaches other macros as a `mod` of `define!` does, through a macro that has the type's name. So the
//! derive asks the macros of the types in its fields for their modules, one in each round.

mod declaration;
mod implementation;
mod item;

use crate::define::unique_id;
use crate::diagnostics::error_at;
use crate::invocation::{Invocation, answering_macro};
use declaration::{Declaration, Stop};
use item::Item;
use nbe_runtime::for_macros::RUST_TYPE;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::DeriveInput;

/// A mistake in the item, as an expansion.
fn mistake(message: &str, place: &impl ToTokens) -> TokenStream {
    let spans = Vec::from_iter(place.to_token_stream().into_iter().map(|tree| tree.span()));
    error_at(
        message,
        spans
            .first()
            .copied()
            .zip(spans.last().copied())
            .unwrap_or((Span::call_site(), Span::call_site())),
    )
}

/// The name under which Cargo has given `nbe` to the crate that is being built.
fn crate_name() -> Ident {
    let externs = Vec::from_iter(std::env::args_os().filter_map(|argument| {
        let (name, file) = argument.to_str()?.split_once('=')?;
        std::path::Path::new(file)
            .file_name()?
            .to_str()?
            .starts_with("libnbe-")
            .then(|| syn::parse_str::<Ident>(name).ok())?
    }));
    externs.into_iter().next().unwrap_or_else(|| Ident::new("nbe", Span::call_site()))
}

pub fn start(input: TokenStream) -> TokenStream {
    match syn::parse2::<DeriveInput>(input.clone())
        .and_then(|parsed| item::crate_path(&parsed.attrs))
    {
        Ok(Some(nbe)) => resume(quote!(#nbe; #input)),
        Ok(None) => {
            let nbe = crate_name();
            resume(quote!(::#nbe; #input))
        }
        Err(error) => error_at(&error.to_string(), (error.span(), error.span())),
    }
}

pub fn resume(input: TokenStream) -> TokenStream {
    let mut invocation = Invocation::new("define_data", input);
    let tokens = TokenStream::from_iter(invocation.tokens.iter().cloned());
    let input = match syn::parse2::<DeriveInput>(tokens.clone()) {
        Ok(input) => input,
        Err(error) => return error_at(&error.to_string(), (error.span(), error.span())),
    };
    let (nbe, id) = (
        invocation.nbe.clone(),
        unique_id(&input.ident, &tokens.to_string()).replace("__nbe_module_", RUST_TYPE),
    );
    let declared = Item::new(&input).map_err(Stop::Mistake).and_then(|item| {
        let declaration = Declaration::new(&item, &id, &mut invocation)?;
        Ok(implementation::of(&nbe, &item, &declaration))
    });
    let (implementation, bundle) = match declared {
        Ok(implementation) => (implementation, invocation.library.bundle(&id.as_str().into())),
        Err(Stop::Question(question)) => return question,
        Err(Stop::Mistake(error)) => (
            [error, implementation::placeholder(&nbe, &input)].into_iter().collect(),
            String::new(),
        ),
    };
    let (visibility, name, module) =
        (input.vis.to_token_stream(), &input.ident, Ident::new(&id, Span::call_site()));
    let [inside, _] = answering_macro(&nbe, &visibility, name, &format!("{id}_answer"), &bundle);
    quote! {
        #implementation
        #[doc(hidden)] mod #module { #inside }
        #[doc(hidden)] #[allow(unused_imports, unreachable_pub)] #visibility use #module::__nbe_module as #name;
    }
}
