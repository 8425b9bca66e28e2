//! A term as a Rust expression.

use crate::constructors::{constructors, splice_variable};
use crate::spelling::Spelling;
use crate::splices::{Needed, needed, splice_value};
use crate::types::{TypeWriter, ident};
use nbe_runtime::for_macros::{
    Analysis, Diagnostic, Elaborated, MAX_WRITTEN, Polarity, Span, TypeRef, respace,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Inputs that were checked together.
pub struct Checked<'a> {
    pub nbe: &'a TokenStream,
    pub spelling: &'a Spelling,
    pub analysis: &'a Analysis,
    /// The function of each input that has one.
    pub functions: &'a [Ident],
}

impl<'a> Checked<'a> {
    pub fn writer(&self) -> TypeWriter<'a> {
        TypeWriter {
            nbe: self.nbe,
            calculus: self.analysis.calculus,
            types: &self.analysis.types,
            unknowns: Default::default(),
        }
    }

    /// The tokens in `text`, with the Rust of their splices.
    pub fn as_written(&self, text: Span) -> String {
        let splice = |span: Span| {
            let is_expression = self.spelling.source.text[span.start..].starts_with("#(");
            self.spelling
                .rust(span)
                .ok()
                .filter(|_| is_expression)
                .map(|rust| format!("#({rust})").replace('\n', " "))
        };
        respace(&self.spelling.source.text, text, usize::MAX, &splice)
    }

    /// The constructor calls of `term`, and then what its Rust type does not say. Each of `unknowns`
    /// has an expression for what it turns out to be.
    pub fn finished(
        &self,
        writer: &TypeWriter<'_>,
        (term, text): (&Elaborated, Span),
        written: &str,
        (unknowns, fall_back): (&[(TypeRef, TokenStream)], bool),
        splices: &[Needed<'_>],
    ) -> Result<TokenStream, Diagnostic> {
        let (nbe, mut body) = (self.nbe, constructors(writer, term, self.functions, text)?);
        if let Some(strict) = &term.by_value {
            let strict = constructors(writer, strict, self.functions, text)?;
            body = quote!(#nbe::__private::by_value(#body, #strict));
        }
        let splices: Vec<_> = splices.iter().filter(|(_, splice, ..)| !splice.is_type).collect();
        let types = term
            .context
            .iter()
            .map(|(_, ty)| *ty)
            .chain([term.ty])
            .chain(splices.iter().map(|splice| splice.2));
        let (ids, mut outcomes): (Vec<_>, Vec<_>) = unknowns.iter().cloned().unzip();
        let signature = self.analysis.types.encode(&types.collect::<Vec<_>>(), &ids, fall_back);
        let mut spliced: Vec<_> = splices.iter().map(|splice| splice_variable(splice.0)).collect();
        if signature.is_empty() {
            (outcomes, spliced) = Default::default();
        }
        let shown = if written.len() <= MAX_WRITTEN { written } else { "" };
        let written = [shown.to_owned()]
            .into_iter()
            .chain(self.analysis.notes())
            .collect::<Vec<_>>()
            .join("\n");
        Ok(
            quote!(#nbe::__private::finish(#body, #written, #signature, &[#(#outcomes),*], &[#(#nbe::__private::type_of(&#spliced)),*])),
        )
    }

    /// The constructor calls go in a generic function of their own, since undetermined types in the
    /// user's function make rustc crawl. The splices stay outside it, in the user's scope.
    ///
    /// `text` is the term's own, `whole` that of its item, and `items` go beside the function.
    pub fn expression(
        &self,
        term: &Elaborated,
        text: Span,
        whole: Span,
        items: &TokenStream,
    ) -> Result<TokenStream, Diagnostic> {
        let (nbe, mut writer) = (self.nbe, self.writer());
        let mut splices = needed(self.analysis, term, whole);
        let context = term.context.iter().map(|(_, ty)| (*ty, Polarity::Positive));
        let spliced = splices.iter().map(|&(_, _, ty, polarity)| (ty, polarity));
        let unknowns =
            self.analysis.types.unknowns(context.chain([(term.ty, term.polarity)]).chain(spliced));
        let name = |(number, unknown): (usize, &_)| {
            writer.parameter(term, *unknown, &format!("T{number}"))
        };
        let generics: Vec<_> = unknowns.iter().enumerate().map(name).collect();

        let (mut parameters, mut arguments, mut outcomes) = (Vec::new(), Vec::new(), Vec::new());
        // Types come first, so that it is the term that gets the blame for not having its type.
        splices.sort_by_key(|(_, splice, ..)| !splice.is_type);
        for &(number, splice, ty, polarity) in &splices {
            let (variable, ty, sort) =
                (splice_variable(number), writer.ty(ty), writer.sort(polarity));
            parameters.push(if splice.is_type {
                (quote!(_), quote!(#nbe::__private::PhantomData<#ty>))
            } else {
                (quote!(#variable), quote!(#sort<#ty>))
            });
            arguments.push(splice_value(nbe, self.spelling, splice)?);
        }
        for (number, &(unknown, _)) in unknowns.iter().enumerate() {
            let (variable, ty) = (ident(&format!("__nbe_unknown_{number}")), writer.ty(unknown));
            parameters.push((quote!(#variable), quote!(#nbe::__private::Unknown<#ty>)));
            arguments.push(quote!(#nbe::__private::unknown(0, #nbe::__private::witness())));
            outcomes.push((unknown, quote!(#nbe::__private::outcome(&#variable))));
        }
        let body = self.finished(
            &writer,
            (term, text),
            &self.as_written(text),
            (&outcomes, true),
            &splices,
        )?;
        // Of a wrong part of one tuple, rustc's error does not mention the function; nor does Clippy
        // count the parts.
        let (result, (patterns, types)): (_, (Vec<_>, Vec<_>)) =
            (writer.judgement(term), parameters.into_iter().unzip());
        Ok(quote! {
            ({
                #items
                fn __nbe_term<#(#generics),*>((#(#patterns,)*): (#(#types,)*)) -> #result { #body }
                __nbe_term
            }((#(#arguments,)*)))
        })
    }
}
