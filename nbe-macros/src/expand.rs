//! The expansions of `term!`, `cbpv!`, `polarized!` and `ty!`.

use crate::diagnostics::{errors, warning_at, warnings};
use crate::expression::Checked;
use crate::invocation::{Early, Invocation};
use crate::spelling::Spelling;
use crate::splices::kept_splices;
use nbe_runtime::for_macros::{
    Analysis, Calculus, Given, Host, Mode, Name, Outlined, Settings, analyze, outline,
};
use proc_macro2::TokenStream;
use quote::quote;
use std::sync::Arc;

/// The ids of the modules that the text names by their paths.
fn used_modules(
    invocation: &mut Invocation,
    spelling: &Spelling,
    calculus: Calculus,
    mode: Mode,
) -> Early<Vec<Name>> {
    let text = &spelling.source.text;
    let items = if text.contains("use") {
        outline(text, spelling.whole(), calculus, mode)
    } else {
        Vec::new()
    };
    let paths = items
        .into_iter()
        .filter_map(|(_, item)| if let Outlined::Path(path) = item { Some(path) } else { None });
    paths.map(|path| invocation.module(&spelling.path(path).into_iter().collect())).collect()
}

/// Also returns the ids of the modules that the text uses.
pub fn check(
    invocation: &mut Invocation,
    spelling: &Spelling,
    calculus: Calculus,
    host: Host,
    mode: Mode,
    listed: &[Name],
) -> (Analysis, Vec<Name>) {
    let picks_calculus = matches!(mode, Mode::Items | Mode::File);
    let given = Given { has_free_variables: mode == Mode::File, ..Given::default() };
    let settings = Settings {
        calculus,
        picks_calculus,
        host,
        is_command: false,
        mode,
        given,
        redefines: false,
        prefers_casts: true,
        listed,
    };
    let (mut analysis, uses) =
        analyze(&spelling.source, &Arc::default(), &mut invocation.library, settings);
    analysis.errors.extend(spelling.errors.iter().cloned());
    (analysis, uses)
}

/// What an expansion holds for the files that it has read: their names, and their warnings.
pub fn for_files(invocation: &mut Invocation) -> TokenStream {
    let slips = std::mem::take(&mut invocation.library.warnings);
    let slips = slips.iter().map(|slip| {
        warning_at(&slip.to_string().replacen("warning: ", "", 1), proc_macro2::Span::call_site())
    });
    slips.chain([invocation.dependencies()]).collect()
}

pub fn term(calculus: Calculus, input: TokenStream) -> Early<TokenStream> {
    let mut invocation =
        Invocation::new(if calculus == Calculus::Stlc { "term" } else { calculus.name() }, input);
    let spelling = &Spelling::new(&invocation.tokens, false);
    let listed = used_modules(&mut invocation, spelling, calculus, Mode::Term)?;
    let (analysis, _) =
        &check(&mut invocation, spelling, calculus, Host::Macro, Mode::Term, &listed);
    let (files, slips, nbe) =
        (for_files(&mut invocation), warnings(spelling, &analysis.warnings), &invocation.nbe);
    let mut mistakes = analysis.errors.clone();
    if let Some((head, terms)) = analysis.items.first().filter(|_| mistakes.is_empty()) {
        let checked = Checked { nbe, spelling, analysis, functions: &[] };
        match checked.expression(&terms[0], head.texts[0], spelling.whole(), &quote!(#files #slips))
        {
            Ok(expansion) => return Ok(expansion),
            Err(error) => mistakes.push(error),
        }
    }
    // The block's type is that of an error, so rustc adds none of its own.
    let (kept, mistakes) = (kept_splices(nbe, spelling, analysis), errors(spelling, &mistakes));
    Err(quote!({ #files #kept #mistakes }))
}

pub fn ty(input: TokenStream) -> Early<TokenStream> {
    let mut invocation = Invocation::new("ty", input);
    let spelling = &Spelling::new(&invocation.tokens, false);
    let listed = used_modules(&mut invocation, spelling, Calculus::Stlc, Mode::Type)?;
    // The type may be of any calculus. If it is of none, its formers say which was meant.
    let mut attempts = Vec::new();
    for calculus in Calculus::ALL {
        attempts
            .push(check(&mut invocation, spelling, calculus, Host::Macro, Mode::Type, &listed).0);
        if attempts[attempts.len() - 1].errors.is_empty() {
            break;
        }
    }
    let is_foreign = |analysis: &Analysis| {
        analysis.errors.iter().any(|error| error.message.ends_with("is not part of this calculus"))
    };
    let best = attempts
        .iter()
        .position(|analysis| analysis.errors.is_empty())
        .unwrap_or(usize::from(is_foreign(&attempts[0])));
    let (files, analysis, nbe) = (for_files(&mut invocation), &attempts[best], &invocation.nbe);
    let (mut writer, mut mistakes) =
        (Checked { nbe, spelling, analysis, functions: &[] }.writer(), analysis.errors.clone());
    if let Some(written) = analysis.items.first().map(|(_, terms)| &terms[0]) {
        let unknowns = analysis.types.unknowns([(written.ty, written.polarity)]);
        writer.unknowns.extend(unknowns.into_iter().map(|(unknown, _)| (unknown, quote!(_))));
        for (splice, ty) in &analysis.splices {
            match spelling.rust(splice.span) {
                Ok(rust) => writer.unknowns.extend(ty.map(|(ty, _)| (ty, rust))),
                Err(error) => mistakes.push(error),
            }
        }
        if !written.context.is_empty() {
            mistakes.push(nbe_runtime::for_macros::Diagnostic::new(
                spelling.whole(),
                "a type has no context",
            ));
        }
        let (ty, slips) = (writer.ty(written.ty), warnings(spelling, &analysis.warnings));
        if mistakes.is_empty() {
            return Ok(if files.is_empty() && slips.is_empty() {
                ty
            } else {
                quote!(#nbe::__private::Warned<#ty, { #files #slips 0 }>)
            });
        }
    }
    // An error in a constant makes the whole type an error, about which rustc says no more.
    let mistakes = errors(spelling, &mistakes);
    Err(quote!([(); { #files #mistakes }]))
}
