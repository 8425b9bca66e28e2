//! The expansion of `define!`: a generic function for each entry.

use crate::constructors::{constructors, splice_variable};
use crate::expand::{is_punct, kept_splices, splice_value, split_input};
use crate::spelling::Spelling;
use crate::types::TypeWriter;
use nbe_runtime::for_macros::{Analysis, Calculus, Diagnostic, Elaborated, Note, Source, Span};
use nbe_runtime::for_macros::{analyze_macro, respace};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use std::collections::{HashMap, HashSet};
use syn::parse::{ParseStream, Parser};

struct Entry {
    attributes: Vec<syn::Attribute>,
    visibility: syn::Visibility,
    name: Ident,
    /// The term, with the `type` lines before it.
    text: Span,
    term: Span,
}

pub fn define(input: TokenStream) -> TokenStream {
    let (nbe, tokens) = split_input(input);
    let mut spelling = Spelling::default();
    let (calculus, entries) = match entries(&tokens, &mut spelling) {
        Ok(parsed) => parsed,
        Err(error) => return error.to_compile_error(),
    };
    let names: Vec<_> = entries.iter().map(|entry| entry.name.to_string()).collect();
    let parts: Vec<_> = names
        .iter()
        .zip(&entries)
        .map(|(name, entry)| (Some(name.trim_start_matches("r#")), entry.text))
        .collect();
    let analysis = analyze_macro(calculus, &Source { text: &spelling.text, parts: &parts });
    let idents: Vec<_> = entries.iter().map(|entry| entry.name.clone()).collect();
    let mut errors = analysis.errors.clone();
    let mut functions = TokenStream::new();
    for (entry, term) in entries.iter().zip(analysis.terms.iter().flatten()) {
        let writer =
            TypeWriter { nbe: &nbe, calculus, types: &analysis.types, unknowns: HashMap::new() };
        match function(writer, &spelling, &analysis, &idents, entry, term) {
            Ok(function) => functions.extend(function),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() {
        return functions;
    }
    let (kept, errors) = (
        kept_splices(&nbe, &spelling, &analysis),
        errors.iter().map(|error| spelling.compile_error(error)),
    );
    quote!(#(#errors)* const _: fn() = || { #kept };)
}

fn entries(tokens: &[TokenTree], spelling: &mut Spelling) -> syn::Result<(Calculus, Vec<Entry>)> {
    let is_word =
        |tree: &TokenTree, word: &str| matches!(tree, TokenTree::Ident(ident) if ident == word);
    let (mut calculus, mut entries) = (Calculus::Stlc, Vec::<Entry>::new());
    let mut aliases = None;
    for (number, line) in tokens.split_inclusive(|tree| is_punct(tree, ';')).enumerate() {
        let item = line
            .split_last()
            .filter(|(last, _)| is_punct(last, ';'))
            .map_or(line, |(_, item)| item);
        match item {
            [] => {}
            [word] if number == 0 && is_word(word, "stlc") => {}
            [word] if number == 0 && is_word(word, "cbpv") => calculus = Calculus::Cbpv,
            [word] if number == 0 && is_word(word, "polarized") => calculus = Calculus::Polarized,
            [word, ..] if is_word(word, "type") => {
                let start = spelling.append(line).start;
                aliases.get_or_insert((start, word.span()));
            }
            _ => {
                let usage = "expected `name = term;`, or a leading `cbpv;` or `polarized;`";
                let Some(equals) = item.iter().position(|tree| is_punct(tree, '=')) else {
                    return Err(syn::Error::new(item[0].span(), usage));
                };
                let (attributes, visibility, name) =
                    head.parse2(item[..=equals].iter().cloned().collect())?;
                if entries.iter().any(|entry| entry.name == name) {
                    return Err(syn::Error::new(name.span(), format!("`{name}` is defined twice")));
                } else if equals + 1 == item.len() {
                    return Err(syn::Error::new(item[equals].span(), "expected a term after `=`"));
                }
                let term = spelling.append(&item[equals + 1..]);
                let text =
                    Span { start: aliases.take().map_or(term.start, |(start, _)| start), ..term };
                entries.push(Entry { attributes, visibility, name, text, term });
            }
        }
    }
    match aliases {
        Some((_, span)) => {
            Err(syn::Error::new(span, "this type is not used: it serves only the entries after it"))
        }
        None => Ok((calculus, entries)),
    }
}

/// What stands before an entry's term.
fn head(input: ParseStream<'_>) -> syn::Result<(Vec<syn::Attribute>, syn::Visibility, Ident)> {
    let head = (input.call(syn::Attribute::parse_outer)?, input.parse()?, input.parse()?);
    input.parse::<syn::Token![=]>().map_err(|error| {
        syn::Error::new(
            error.span(),
            "expected `=`\nhelp: arguments and types go after it: `name = λx. x : a -> a;`",
        )
    })?;
    Ok(head)
}

fn function(
    mut writer: TypeWriter<'_>,
    spelling: &Spelling,
    analysis: &Analysis,
    definitions: &[Ident],
    entry: &Entry,
    term: &Elaborated,
) -> Result<TokenStream, Diagnostic> {
    let nbe = writer.nbe;
    let mut shown = HashMap::new();
    let mut taken = HashSet::new();
    for (splice, ty) in &analysis.splices {
        let rust = spelling.rust(splice.span)?;
        taken.extend(rust.to_string().split(|c: char| !c.is_alphanumeric()).map(str::to_owned));
        if let Some((ty, _)) = ty.filter(|_| splice.is_type) {
            shown.insert(ty, format!("#({rust})"));
            writer.unknowns.insert(ty, rust);
        }
    }
    let letters = ('A'..='Z').map(String::from).chain((1..).map(|n| format!("T{n}")));
    let polarities: HashMap<_, _> =
        analysis.types.unknowns([(term.ty, term.polarity)]).into_iter().collect();
    let mut generics = Vec::new();
    for (&unknown, name) in term.generics.iter().zip(letters.filter(|name| !taken.contains(name))) {
        generics.push(writer.parameter(term, (unknown, polarities[&unknown]), &name));
        shown.insert(unknown, format!("#{name}"));
    }

    let used: HashSet<_> = term
        .notes
        .iter()
        .filter_map(|note| if let Note::Splice(id, _) = note { Some(id.at()) } else { None })
        .collect();
    let mut splices = TokenStream::new();
    for (number, (splice, ty)) in analysis.splices.iter().enumerate() {
        let is_own = (entry.text.start..entry.text.end).contains(&splice.span.start);
        let Some(ty @ (ground, polarity)) = ty.filter(|_| is_own || used.contains(&number)) else {
            continue;
        };
        if analysis
            .types
            .unknowns([ty])
            .iter()
            .any(|(unknown, _)| !writer.unknowns.contains_key(unknown))
        {
            let error = Diagnostic::new(
                splice.span,
                "the type of this splice is not determined, and a definition needs all of it",
            );
            return Err(error.help("annotate it, as in `(#f : a -> a)`"));
        }
        let (variable, value) = (splice_variable(number), splice_value(nbe, spelling, splice)?);
        let (sort, ty) = (
            if splice.is_type {
                quote!(#nbe::__private::PhantomData)
            } else {
                writer.sort(polarity)
            },
            writer.ty(ground),
        );
        splices.extend(quote!(let #variable: #sort<#ty> = #value;));
    }

    let Entry { attributes, visibility, name, .. } = entry;
    let ty = analysis
        .types
        .text(term.ty, |unknown| shown.get(&unknown).map_or("o", |name| name).to_owned());
    let source = respace(&spelling.text, entry.term, usize::MAX);
    let documentation =
        ["", "```text", &format!("{name} : {ty}"), &format!("{name} = {source}"), "```"]
            .map(|line| format!(" {line}"));
    let (result, body) =
        (writer.judgement(term), constructors(&writer, term, definitions, entry.term)?);
    Ok(quote! {
        #(#attributes)*
        #(#[doc = #documentation])*
        #[must_use]
        #visibility fn #name<#(#generics),*>() -> #result {
            #splices
            #body
        }
    })
}
