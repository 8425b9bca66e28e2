//! A definition as a generic function, and a law as a test.

use crate::constructors::splice_variable;
use crate::expression::Checked;
use crate::splices::{needed, splice_value};
use nbe_runtime::for_macros::{Diagnostic, Elaborated, Head, Locator, Setting};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use std::collections::HashMap;

/// The nearest Rust name: `Option::map` is `Option_map`, and `x'` is `x_`.
pub fn rust_name(name: &str, span: Span) -> Ident {
    // The standard library knows the same Unicode as rustc.
    let letter = |c: char| match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        _ if c.is_alphanumeric() || ('\u{300}'..'\u{370}').contains(&c) => c,
        _ => '_',
    };
    let mut name: String = name.replace("::", "_").chars().map(letter).collect();
    if matches!(&*name, "_" | "self" | "Self" | "super" | "crate") {
        name.push('_');
    }
    Ident::new_raw(&name, span)
}

/// What comes before `fn`, the function's name, and what its body begins with.
pub struct Front<'a> {
    pub before: TokenStream,
    pub name: &'a Ident,
    pub warnings: TokenStream,
}

impl Checked<'_> {
    pub fn definition(
        &self,
        front: Front<'_>,
        visibility: &TokenStream,
        (head, term): (&Head, &Elaborated),
        written: &str,
    ) -> Result<TokenStream, Diagnostic> {
        let (nbe, types, mut writer) = (self.nbe, &self.analysis.types, self.writer());
        let splices = needed(self.analysis, term, head.span);
        let mut shown = HashMap::new();
        for &(_, splice, ty, _) in splices.iter().filter(|(_, splice, ..)| splice.is_type) {
            let rust = self.spelling.rust(splice.span)?;
            shown.insert(ty, format!("#({rust})"));
            writer.unknowns.insert(ty, rust);
        }
        // A type parameter has no hygiene, and a splice may be a macro that names any type.
        let prefix = if splices.is_empty() { "" } else { "__Nbe" };
        let letters = ('A'..='Z').map(String::from).chain((1..).map(|n| format!("T{n}")));
        let unknowns = types.unknowns(
            [(term.ty, term.polarity)]
                .into_iter()
                .chain(splices.iter().map(|splice| (splice.2, splice.3))),
        );
        let polarities: HashMap<_, _> = unknowns.iter().copied().collect();
        let mut generics = Vec::new();
        for (&unknown, letter) in term.generics.iter().zip(letters) {
            generics.push(writer.parameter(
                term,
                (unknown, polarities[&unknown]),
                &format!("{prefix}{letter}"),
            ));
            shown.insert(unknown, format!("#{letter}"));
        }

        let mut lets = TokenStream::new();
        for &(number, splice, ty, polarity) in &splices {
            if splice.is_type && !(head.span.start..head.span.end).contains(&splice.span.start) {
                continue;
            } else if types
                .unknowns([(ty, polarity)])
                .iter()
                .any(|(unknown, _)| !writer.unknowns.contains_key(unknown))
            {
                let error = Diagnostic::new(
                    splice.span,
                    "the type of this splice is not determined, and a definition needs all of it",
                );
                return Err(error.help("annotate it, as in `(#f : a -> a)`"));
            }
            let (variable, value, ty) =
                (splice_variable(number), splice_value(nbe, self.spelling, splice)?, writer.ty(ty));
            let sort = if splice.is_type {
                quote!(#nbe::__private::PhantomData)
            } else {
                writer.sort(polarity)
            };
            lets.extend(quote!(let #variable: #sort<#ty> = #value;));
        }

        let ty =
            types.text(term.ty, |unknown| shown.get(&unknown).map_or("o", |name| name).to_owned());
        let source = self.as_written(nbe_runtime::for_macros::Span {
            start: head.name.start,
            end: head.span.end,
        });
        let documentation = ["", "```text", &format!("{written} : {ty}"), &source, "```"]
            .map(|line| format!(" {line}"));
        let outcome = |&(unknown, _): &(_, _)| {
            let ty = writer.ty(unknown);
            (unknown, quote!(#nbe::types::DynType::of::<#ty>()))
        };
        let outcomes: Vec<_> = unknowns.iter().map(outcome).collect();
        let body =
            self.finished(&writer, (term, head.texts[0]), written, (&outcomes, false), &splices)?;
        let (Front { before, name, warnings }, result) = (front, writer.judgement(term));
        Ok(quote! {
            #before
            #(#[doc = #documentation])*
            #[must_use]
            #visibility fn #name<#(#generics),*>() -> #result {
                #warnings
                #lets
                #body
            }
        })
    }

    /// An expression for a law or an assumption.
    pub fn statement(
        &self,
        (head, terms): (&Head, &[Elaborated]),
        written: &str,
        relation: &str,
    ) -> Result<TokenStream, Diagnostic> {
        let term = |n: usize| self.expression(&terms[n], head.texts[n], head.span, &quote!());
        let (nbe, left, right) = (self.nbe, term(0)?, term(1)?);
        let premise = (terms.len() > 2)
            .then(|| term(2))
            .transpose()?
            .map(|premise| quote!(.given(&#premise)));
        let Setting { blocks, givens, effects, is_assumed, bound } = &head.setting;
        let is_plain = blocks.is_empty() && !effects.contains(&true) && bound.is_none();
        let bound = bound.map_or(quote!(None), |bound| quote!(Some(#bound)));
        let setting = (!is_plain).then(|| quote!(.set(&[#(#blocks),*], #givens, &[#(#effects),*], #is_assumed, #nbe::__private::#bound)));
        Ok(
            quote!(#nbe::__private::Claimed::new(#written, #relation, &#left, &#right) #premise #setting),
        )
    }

    /// The test of `law`. The functions `earlier` give the statements before it in its `given`s.
    pub fn law(
        &self,
        Front { before, name, warnings }: Front<'_>,
        head: &Head,
        law: &TokenStream,
        earlier: &[&Ident],
    ) -> TokenStream {
        let nbe = self.nbe;
        let locator = Locator::new(&self.spelling.source);
        let place = self
            .spelling
            .source
            .path
            .as_ref()
            .map(|_| format!("{}: ", locator.position(head.name.start)))
            .unwrap_or_default();
        // A panic names the line of the call only if none of the call's path comes from a macro.
        let alias = Ident::new("__nbe_law", name.span());
        let check = quote_spanned!(name.span()=> #alias(#place, &[#(#earlier),*], #law));
        quote!(#[#nbe::__private::test] #before fn #name() { #warnings use #nbe::__private::law as #alias; #check; })
    }
}
