//! The front end's errors and warnings, as rustc shows them.

use crate::spelling::Spelling;
use nbe_runtime::for_macros::{Diagnostic, Locator};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

fn words(spelling: &Spelling, diagnostic: &Diagnostic) -> String {
    if diagnostic.elsewhere.is_some() || spelling.source.path.is_some() {
        return Locator::new(&spelling.source).error(diagnostic).report.replacen("error: ", "", 1);
    }
    let place = spelling.place_in_string(diagnostic.span).map(|place| ("note", place));
    let footers = diagnostic.footers.iter().chain(&place);
    footers.fold(diagnostic.message.clone(), |message, (label, text)| {
        format!("{message}\n{label}: {text}")
    })
}

/// It has no path, since `::core` means something else in the first edition.
pub fn error_at(message: &str, (first, last): (Span, Span)) -> TokenStream {
    let mut literal = Literal::string(message);
    literal.set_span(last);
    let mut braces = Group::new(Delimiter::Brace, quote!(#literal));
    braces.set_span(last);
    quote_spanned!(first=> compile_error! #braces)
}

pub fn errors(spelling: &Spelling, errors: &[Diagnostic]) -> TokenStream {
    errors
        .iter()
        .map(|error| error_at(&words(spelling, error), spelling.spans(error.span)))
        .collect()
}

/// A macro can make rustc warn only by using something that is deprecated.
pub fn warning_at(message: &str, span: Span) -> TokenStream {
    let name = Ident::new("SLIP", span);
    quote!(const _: () = { #[deprecated(note = #message)] const #name: () = (); #name };)
}

pub fn warnings<'a>(
    spelling: &Spelling,
    slips: impl IntoIterator<Item = &'a Diagnostic>,
) -> TokenStream {
    slips
        .into_iter()
        .map(|slip| warning_at(&words(spelling, slip), spelling.spans(slip.span).0))
        .collect()
}
