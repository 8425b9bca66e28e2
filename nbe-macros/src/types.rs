//! Object types as Rust types.

use nbe_runtime::for_macros::{Calculus, Elaborated, Polarity, Shape, TypeRef, TypeTable};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::collections::HashMap;

pub struct TypeWriter<'a> {
    /// The path of the `nbe` crate.
    pub nbe: &'a TokenStream,
    pub calculus: Calculus,
    pub types: &'a TypeTable,
    /// What to write for each unknown that Rust can see. The others are `o`.
    pub unknowns: HashMap<TypeRef, TokenStream>,
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

impl TypeWriter<'_> {
    /// The front end has bounded the depth of every type that comes here.
    pub fn ty(&self, ty: TypeRef) -> TokenStream {
        if self.types.is_unknown(ty) {
            return self.unknowns.get(&ty).cloned().unwrap_or_else(|| self.atom("o"));
        }
        let shape = &self.types[ty];
        let former = ident(match shape {
            Shape::Atom(name) => return self.atom(name),
            Shape::Rec(family, arguments) => {
                let (nbe, name, declaration, arguments) =
                    (self.nbe, self.atom(family.name()), family.fingerprint(), self.ty(*arguments));
                return quote!(#nbe::types::Rec<#name, #declaration, #arguments>);
            }
            Shape::Unit => "Unit",
            Shape::Void => "Void",
            Shape::Top => "Top",
            Shape::Thunk(_) => "Thunk",
            Shape::Comp(_) => "Comp",
            Shape::Fun(..) => "Fun",
            Shape::Prod(..) => "Prod",
            Shape::Sum(..) => "Sum",
            Shape::With(..) => "With",
            _ => unreachable!("the crates have one version"),
        });
        let (nbe, parts) = (self.nbe, shape.parts().map(|&part| self.ty(part)));
        quote!(#nbe::types::#former<#(#parts),*>)
    }

    pub fn atom(&self, name: &str) -> TokenStream {
        let nbe = self.nbe;
        name.chars()
            .rfold(TokenStream::new(), |rest, letter| quote!(#nbe::types::Atom<#letter, #rest>))
    }

    pub fn module(&self) -> TokenStream {
        let nbe = self.nbe;
        match self.calculus {
            Calculus::Stlc => quote!(#nbe::stlc),
            Calculus::Cbpv => quote!(#nbe::cbpv),
            Calculus::Polarized => quote!(#nbe::polarized),
        }
    }

    pub fn is_value(&self, polarity: Polarity) -> bool {
        self.calculus != Calculus::Stlc && polarity == Polarity::Positive
    }

    /// `Term` or `Value`
    pub fn sort(&self, polarity: Polarity) -> TokenStream {
        let (module, sort) =
            (self.module(), ident(if self.is_value(polarity) { "Value" } else { "Term" }));
        quote!(#module::#sort)
    }

    /// The Rust type of the whole of `term`.
    pub fn judgement(&self, term: &Elaborated) -> TokenStream {
        let (nbe, sort, ty) = (self.nbe, self.sort(term.polarity), self.ty(term.ty));
        let context = term.context.iter().fold(quote!(#nbe::types::Empty), |context, (_, ty)| {
            let ty = self.ty(*ty);
            quote!(#nbe::types::Ext<#context, #ty>)
        });
        quote!(#sort<#ty, #context>)
    }

    /// Makes `unknown` the type parameter `name`, and returns its declaration.
    pub fn parameter(
        &mut self,
        term: &Elaborated,
        (unknown, polarity): (TypeRef, Polarity),
        name: &str,
    ) -> TokenStream {
        let bound = ident(match (self.calculus, polarity) {
            _ if term.atomic.contains(&unknown) => "Atomic",
            _ if term.compared.contains(&unknown) => "Comparable",
            (Calculus::Stlc, _) => "Simple",
            (_, Polarity::Positive) => "Positive",
            (_, Polarity::Negative) => "Negative",
        });
        let (nbe, name) = (self.nbe, ident(name));
        self.unknowns.insert(unknown, quote!(#name));
        quote!(#name: #nbe::types::#bound)
    }
}
