//! The Rust inside a term.

use crate::spelling::Spelling;
use nbe_runtime::for_macros::{
    Analysis, Diagnostic, Elaborated, Note, Polarity, Span, Splice, TypeRef,
};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::collections::HashSet;

/// Keeps the splices of a faulty term in use, for editors and for the unused-variable lint.
pub fn kept_splices(nbe: &TokenStream, spelling: &Spelling, analysis: &Analysis) -> TokenStream {
    let read = analysis
        .splices
        .iter()
        .filter_map(|(splice, _)| Some((splice.is_type, spelling.rust(splice.span).ok()?)));
    let kept = read.map(|(is_type, rust)| match is_type {
        true => quote!(let _: #nbe::__private::PhantomData<#rust>;),
        false => quote!(let _ = &(#rust);),
    });
    // After a syntax error, nothing says whether a splice is a term or a type but its looks.
    let unread = spelling.splices.iter().skip(analysis.splices.len()).map(|(_, rust)| rust);
    let terms = unread.filter(|rust| {
        let text = rust.to_string();
        text.starts_with(|c: char| c.is_lowercase() || c == '&') && !text.contains('!')
    });
    quote!(#(#kept)* #(let _ = &(#terms);)*)
}

/// The Rust value of a splice, placed so that rustc blames the splice if its type is wrong.
pub fn splice_value(
    nbe: &TokenStream,
    spelling: &Spelling,
    splice: &Splice,
) -> Result<TokenStream, Diagnostic> {
    let rust = spelling.rust(splice.span)?;
    let (first, last) = spelling.spans(splice.span);
    let [first, last] = [first, last].map(|span| proc_macro2::Span::mixed_site().located_at(span));
    Ok(if splice.is_type {
        // rustc looks through plain parentheses, to a path that begins outside the splice.
        let tuple = quote_spanned!(first=> (#nbe::__private::PhantomData::<#rust>,));
        quote_spanned!(last=> #tuple.0)
    } else {
        let mut operand = proc_macro2::Group::new(proc_macro2::Delimiter::Parenthesis, rust);
        operand.set_span(last);
        let (borrowed, path) =
            (quote_spanned!(first=> &#operand), respanned(quote!(#nbe::__private::splice), first));
        quote_spanned!(last=> #path(#borrowed))
    })
}

/// The same tokens with the same hygiene, at another place.
pub fn respanned(tokens: TokenStream, place: proc_macro2::Span) -> TokenStream {
    let moved = |mut tree: proc_macro2::TokenTree| {
        tree.set_span(tree.span().located_at(place));
        tree
    };
    tokens.into_iter().map(moved).collect()
}

/// A splice with its number, its type and its polarity.
pub type Needed<'a> = (usize, &'a Splice, TypeRef, Polarity);

/// The splices that are written within `text`, that `term` has from a definition, or that are types
/// which it may have from an alias.
pub fn needed<'a>(analysis: &'a Analysis, term: &Elaborated, text: Span) -> Vec<Needed<'a>> {
    let used: HashSet<_> = term
        .notes
        .iter()
        .filter_map(|note| if let Note::Splice(id, _) = note { Some(id.at()) } else { None })
        .collect();
    let is_needed = |(number, splice, ..): &Needed<'_>| {
        splice.is_type
            || (text.start..text.end).contains(&splice.span.start)
            || used.contains(number)
    };
    let typed = analysis.splices.iter().enumerate().filter_map(|(number, (splice, ty))| {
        ty.map(|(ty, polarity)| (number, splice, ty, polarity))
    });
    typed.filter(is_needed).collect()
}
