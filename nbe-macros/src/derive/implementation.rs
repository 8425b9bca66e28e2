//! The `impl Data` of a derived type.

use super::declaration::{Declaration, Meaning};
use super::item::{Filling, Item, mentions};
use crate::splices::respanned;
use crate::types::ident;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{DeriveInput, GenericParam};

/// An implementation with these `bounds` beside the type's own, and these bodies for `ty`, `samples`, `write` and `read`.
fn with_bodies(
    nbe: &TokenStream,
    input: &DeriveInput,
    bounds: &[TokenStream],
    [ty, samples, write, read]: [TokenStream; 4],
) -> TokenStream {
    let (name, (parameters, arguments, clause)) = (&input.ident, input.generics.split_for_impl());
    let own = clause.into_iter().flat_map(|clause| &clause.predicates);
    let lasting = input.generics.params.iter().filter_map(|parameter| match parameter {
        GenericParam::Lifetime(parameter) => Some(parameter.lifetime.to_token_stream()),
        GenericParam::Type(parameter) => Some(parameter.ident.to_token_stream()),
        GenericParam::Const(_) => None,
    });
    let [pools, writer, reader] =
        ["samples", "writer", "reader"].map(|name| ident(&format!("__nbe_{name}")));
    quote! {
        #[automatically_derived]
        #[allow(deprecated, unused_qualifications)]
        impl #parameters #nbe::Data for #name #arguments where #(#own,)* #(#lasting: 'static,)* #(#bounds,)* {
            fn ty() -> #nbe::types::DynType { #ty }
            fn samples(#pools: &mut #nbe::__private::Samples) { #samples }
            fn write<'__nbe>(&'__nbe self, #writer: &mut #nbe::__private::Writer<'__nbe>) { #write }
            fn read(#reader: &mut #nbe::__private::Reader<'_>) { #read }
        }
    }
}

/// For a type that has a mistake, so that its users get no errors of their own.
pub fn placeholder(nbe: &TokenStream, input: &DeriveInput) -> TokenStream {
    with_bodies(nbe, input, &[], [(); 4].map(|()| quote!(loop {})))
}

pub fn of(nbe: &TokenStream, item: &Item<'_>, declaration: &Declaration) -> TokenStream {
    let [pools, writer, reader, value] =
        ["samples", "writer", "reader", "value"].map(|name| ident(&format!("__nbe_{name}")));
    let (private, count, mut meanings) =
        (quote!(#nbe::__private), item.constructors.len(), declaration.meanings.iter());
    let parameters: Vec<&Ident> = item.parameters().into_iter().flatten().collect();
    let mut bounds =
        Vec::from_iter(parameters.iter().map(|parameter| quote!(#parameter: #nbe::Data)));
    let (mut samples, mut writes, mut reads) = (Vec::new(), Vec::new(), Vec::new());
    for (number, constructor) in item.constructors.iter().enumerate() {
        let (mut bindings, mut fields, mut jobs, mut takes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for ((place, field), meaning) in constructor.fields.iter().enumerate().zip(&mut meanings) {
            let (member, ty, variable) =
                (&field.member, field.ty, ident(&format!("__nbe_field_{place}")));
            let span = ty.to_token_stream().into_iter().next().expect("a type has a token").span();
            match meaning {
                Meaning::Data(rust) => {
                    samples.push(quote!(#private::same::<#ty, #rust>(); <#rust as #nbe::Data>::samples(#pools);));
                    fields.push(quote!(#private::Field::of::<#rust>(#variable)));
                    jobs.push(quote!(<#rust as #nbe::Data>::read));
                }
                Meaning::Atom(atom) => {
                    let here = respanned(private.clone(), span);
                    let (values, needs) = match &field.opaque {
                        Some(Filling::Samples(path)) => {
                            (quote_spanned!(span=> #here::samples_from::<#ty, _>(#path)), quote!())
                        }
                        Some(Filling::Default) | None => (
                            quote_spanned!(span=> #here::defaults::<#ty>()),
                            quote!(+ #private::Default),
                        ),
                    };
                    if item
                        .input
                        .generics
                        .type_params()
                        .any(|parameter| mentions(ty, &parameter.ident))
                    {
                        bounds.push(quote!(#ty: #private::Clone + #private::PartialEq #needs));
                    }
                    samples.push(quote!(#pools.add::<#ty>(#atom, #values);));
                    fields.push(quote!(#private::Field::opaque(#variable)));
                    jobs.push(quote!(#private::Reader::opaque::<#ty>));
                }
            }
            bindings.push(quote!(#member: #variable));
            takes.insert(0, quote!(#member: #reader.take()));
        }
        let (path, pattern) =
            (&constructor.path, if number + 1 == count { quote!(_) } else { quote!(#number) });
        writes.push(quote!(#path { #(#bindings),* } => #writer.constructor(#number, #count, &[#(#fields),*]),));
        reads.push(quote!(#pattern => #reader.build(&[#(#jobs),*], |#reader| { let #value = #path { #(#takes),* }; #reader.give::<Self>(#value); }),));
    }
    let (encoded, is_empty) = (&declaration.encoded, count == 0);
    with_bodies(
        nbe,
        item.input,
        &bounds,
        [
            quote!(#private::declared(#encoded, &[#(<#parameters as #nbe::Data>::ty()),*])),
            quote!(if #pools.enter::<Self>() { #(#samples)* }),
            if is_empty { quote!(match *self {}) } else { quote!(match self { #(#writes)* }) },
            if is_empty {
                quote!()
            } else {
                quote!(match #reader.constructor(#count) { #(#reads)* })
            },
        ],
    )
}
