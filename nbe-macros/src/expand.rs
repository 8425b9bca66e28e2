//! The expansions of `term!`, `cbpv!`, `polarized!` and `ty!`.

use crate::constructors::{constructors, splice_variable};
use crate::spelling::Spelling;
use crate::types::TypeWriter;
use nbe_runtime::for_macros::{
    Analysis, Calculus, Diagnostic, Elaborated, Polarity, Source, Span, Splice,
};
use nbe_runtime::for_macros::{analyze_macro, analyze_type};
use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned};

pub fn is_punct(tree: &TokenTree, c: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == c)
}

/// The path of `nbe`, and the user's tokens.
pub fn split_input(input: TokenStream) -> (TokenStream, Vec<TokenTree>) {
    let mut tokens = input.into_iter();
    (tokens.by_ref().take_while(|tree| !is_punct(tree, ';')).collect(), tokens.collect())
}

pub fn term(calculus: Calculus, input: TokenStream) -> TokenStream {
    let (nbe, tokens) = split_input(input);
    let mut spelling = Spelling::default();
    let whole = spelling.append(&tokens);
    let analysis =
        analyze_macro(calculus, &Source { text: &spelling.text, parts: &[(None, whole)] });
    let writer =
        TypeWriter { nbe: &nbe, calculus, types: &analysis.types, unknowns: Default::default() };
    let errors = match &analysis.terms[0] {
        Some(term) => match call(writer, &spelling, &analysis, term, whole) {
            Ok(expansion) => return expansion,
            Err(error) => vec![error],
        },
        None => analysis.errors.clone(),
    };
    // The block's type is that of an error, so rustc adds none of its own.
    let (kept, errors) = (
        kept_splices(&nbe, &spelling, &analysis),
        errors.iter().map(|error| spelling.compile_error(error)),
    );
    quote!({ #kept #(#errors)* })
}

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
        let receiver = quote_spanned!(first=> (#rust));
        quote_spanned!(last=> #receiver.to_splice())
    })
}

/// The constructor calls go in a generic function of their own, since undetermined types in the
/// user's function make rustc crawl. The splices stay outside it, in the user's scope.
fn call(
    mut writer: TypeWriter<'_>,
    spelling: &Spelling,
    analysis: &Analysis,
    term: &Elaborated,
    whole: Span,
) -> Result<TokenStream, Diagnostic> {
    let nbe = writer.nbe;
    let context = term.context.iter().map(|(_, ty)| (*ty, Polarity::Positive));
    let spliced = analysis.splices.iter().filter_map(|(_, ty)| *ty);
    let unknowns =
        analysis.types.unknowns(context.chain([(term.ty, term.polarity)]).chain(spliced));
    let name =
        |(number, unknown): (usize, &_)| writer.parameter(term, *unknown, &format!("T{number}"));
    let generics: Vec<_> = unknowns.iter().enumerate().map(name).collect();

    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    let mut splices: Vec<_> = analysis.splices.iter().enumerate().collect();
    // Types come first, so that it is the term that gets the blame for not having its type.
    splices.sort_by_key(|(_, (splice, _))| !splice.is_type);
    for (number, (splice, ty)) in splices {
        let (ty, polarity) = ty.expect("a term without errors has typed splices");
        let (variable, ty, sort) = (splice_variable(number), writer.ty(ty), writer.sort(polarity));
        parameters.push(if splice.is_type {
            (quote!(_), quote!(#nbe::__private::PhantomData<#ty>))
        } else {
            (quote!(#variable), quote!(#sort<#ty>))
        });
        arguments.push(splice_value(nbe, spelling, splice)?);
    }
    for &(unknown, _) in &unknowns {
        let ty = writer.ty(unknown);
        parameters.push((quote!(_), quote!(#nbe::__private::PhantomData<#ty>)));
        arguments.push(quote!(#nbe::__private::unknown(0)));
    }
    let (result, body) = (writer.judgement(term), constructors(&writer, term, &[], whole)?);
    // Of a wrong part of one tuple, rustc's error does not mention the function; nor does Clippy
    // count the parts.
    let (patterns, types): (Vec<_>, Vec<_>) = parameters.into_iter().unzip();
    Ok(quote! {
        ({
            fn term<#(#generics),*>((#(#patterns,)*): (#(#types,)*)) -> #result { #body }
            term
        }((#(#arguments,)*)))
    })
}

pub fn ty(input: TokenStream) -> TokenStream {
    let (nbe, tokens) = split_input(input);
    let mut spelling = Spelling::default();
    spelling.append(&tokens);
    let analysis = analyze_type(&spelling.text);
    let mut writer = TypeWriter {
        nbe: &nbe,
        calculus: Calculus::Stlc,
        types: &analysis.types,
        unknowns: Default::default(),
    };
    let mut errors = analysis.errors.clone();
    if let Some(written) = &analysis.terms[0] {
        let unknowns = analysis.types.unknowns([(written.ty, written.polarity)]);
        writer.unknowns.extend(unknowns.into_iter().map(|(unknown, _)| (unknown, quote!(_))));
        for (splice, ty) in &analysis.splices {
            match spelling.rust(splice.span) {
                Ok(rust) => writer.unknowns.extend(ty.map(|(ty, _)| (ty, rust))),
                Err(error) => errors.push(error),
            }
        }
        if errors.is_empty() {
            return writer.ty(written.ty);
        }
    }
    let errors = errors.iter().map(|error| spelling.compile_error(error));
    // An error in a constant makes the whole type an error, about which rustc says no more.
    quote!([(); { #(#errors)* }])
}
