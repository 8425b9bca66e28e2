//! The expansions of `define!` and `define_file!`.

use crate::diagnostics::{error_at, errors, warnings};
use crate::expand::{check, for_files};
use crate::expression::Checked;
use crate::function::{Front, rust_name};
use crate::invocation::{Early, Invocation, answering_macro};
use crate::spelling::{Spelling, contents, manifest_folder, starts_with, string_literal};
use crate::splices::kept_splices;
use nbe_runtime::for_macros::{
    Analysis, Calculus, Head, Host, Library, Mode, Name, Outlined, Role, Source, Span, Unit,
};
use nbe_runtime::for_macros::{calculus_of, outline};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

struct Define {
    invocation: Invocation,
    spelling: Spelling,
    /// The ids of the `mod`s so far, which later items use without asking rustc.
    siblings: HashMap<String, Name>,
}

pub fn define(input: TokenStream) -> Early<TokenStream> {
    let invocation = Invocation::new("define", input);
    let spelling = Spelling::new(&invocation.tokens, true);
    let calculus = calculus_of(&spelling.source.text).unwrap_or(Calculus::Stlc);
    let mut define = Define { invocation, spelling, siblings: HashMap::new() };
    let (mut expansion, mut listed) = (TokenStream::new(), Vec::new());
    for (span, item) in define.items(define.spelling.whole(), calculus)? {
        match item {
            Outlined::Path(path) => listed.push(define.resolve(path, false)?),
            Outlined::Module { name, body } => {
                expansion.extend(define.module(span, name, body, calculus)?)
            }
            _ => {}
        }
    }
    let Define { invocation, spelling, .. } = &mut define;
    let (analysis, _) = check(invocation, spelling, calculus, Host::Macro, Mode::Items, &listed);
    expansion.extend([
        functions(&invocation.nbe, spelling, &analysis, false).unwrap_or_else(|errors| errors),
        for_files(invocation),
    ]);
    Ok(expansion)
}

impl Define {
    /// The items within `range` that no `cfg` removes. The others leave the text.
    fn items(&mut self, range: Span, calculus: Calculus) -> Early<Vec<(Span, Outlined)>> {
        let mut kept = Vec::new();
        for (span, item) in outline(&self.spelling.source.text, range, calculus, Mode::Items) {
            let mut holds = true;
            for attribute in self
                .spelling
                .attributes(span.start)
                .filter(|attribute| starts_with(attribute, "cfg"))
            {
                if let [_, TokenTree::Group(condition)] = &contents(attribute)[..] {
                    holds = holds && self.invocation.holds(&condition.stream())?;
                }
            }
            if holds { kept.push((span, item)) } else { self.spelling.blank(span) }
        }
        Ok(kept)
    }

    /// A path is resolved where the macro stands, which is the `super` of its `mod`s.
    fn resolve(&mut self, path: Span, is_inside: bool) -> Early<Name> {
        let mut tokens = self.spelling.path(path);
        if is_inside
            && let [first @ TokenTree::Ident(_), _, _, _, ..] = &mut tokens[..]
            && first.to_string() == "super"
        {
            *first = proc_macro2::Ident::new("self", first.span()).into();
        }
        let text: String = tokens.iter().map(TokenTree::to_string).collect();
        match self.siblings.get(text.trim_start_matches("self::")) {
            Some(id) => Ok(id.clone()),
            None => self.invocation.module(&tokens.into_iter().collect()),
        }
    }

    fn module(
        &mut self,
        whole: Span,
        name: Span,
        body: Span,
        outer: Calculus,
    ) -> Early<TokenStream> {
        let own = calculus_of(&self.spelling.source.text[body.start..body.end]);
        let (calculus, mut listed, mut has_functions) = (own.unwrap_or(outer), Vec::new(), false);
        for (_, item) in self.items(body, calculus)? {
            has_functions |= matches!(item, Outlined::Function);
            if let Outlined::Path(path) = item {
                listed.push(self.resolve(path, true)?);
            }
        }
        let Define { invocation, spelling, siblings } = self;
        let (all, shown) =
            (spelling.source.text.clone(), spelling.source.text[name.start..name.end].to_owned());
        let (ident, visibility) =
            (rust_name(&shown, spelling.spans(name).0), spelling.visibility(whole.start, name));
        spelling.blank(Span { start: 0, end: body.start });
        spelling.blank(Span { start: body.end, end: all.len() });
        let (analysis, uses) =
            check(invocation, spelling, calculus, Host::Exported, Mode::Items, &listed);
        let functions = functions(&invocation.nbe, spelling, &analysis, true);
        // A module of types alone serves every calculus.
        let heading = if own.is_none() && has_functions {
            format!("{}; ", calculus.name())
        } else {
            String::new()
        };
        let text = heading + &all[body.start..body.end].replace('\n', "\n ");
        let id = unique_id(&ident, &text);
        invocation.library.add(Unit { id: id.clone(), shown: shown.as_str().into(), text, uses });
        let bundle = if functions.is_ok() { invocation.library.bundle(&id) } else { String::new() };
        let (functions, [inside, beside]) = (
            functions.unwrap_or_else(|errors| errors),
            answering_macro(&invocation.nbe, &visibility, &ident, &id, &bundle),
        );
        siblings.insert(shown, id);
        spelling.source.text = all;
        spelling.blank(whole);
        let attributes = spelling.attributes(whole.start);
        let expansion =
            quote!(#(# #attributes)* #visibility mod #ident { #functions #inside } #beside);
        if bundle.is_empty() { Err(expansion) } else { Ok(expansion) }
    }
}

/// An exported macro's name must be unique in its crate, and a module's id among all crates.
pub fn unique_id(name: &proc_macro2::Ident, text: &str) -> Name {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let mut hasher = DefaultHasher::new();
    (
        name.to_string(),
        text,
        std::env::var_os("CARGO_CRATE_NAME"),
        COUNT.fetch_add(1, Ordering::Relaxed),
    )
        .hash(&mut hasher);
    format!("__nbe_module_{:x}", hasher.finish()).into()
}

pub fn define_file(input: TokenStream) -> Early<TokenStream> {
    let mut invocation = Invocation::new("define_file", input);
    let span = invocation.tokens.first().map_or_else(proc_macro2::Span::call_site, TokenTree::span);
    let literal = invocation
        .tokens
        .first()
        .and_then(string_literal)
        .filter(|literal| literal.suffix().is_empty());
    let Some(written) = literal.filter(|_| {
        invocation.tokens[1..].iter().all(|tree| crate::invocation::is_punct(tree, ','))
    }) else {
        return Err(error_at(
            "expected the path of a file, as in `define_file!(\"laws/option.nbe\")`",
            (span, span),
        ));
    };
    let path = manifest_folder().join(written.value());
    invocation.library = Library::for_file(&path);
    let source = Source::file(&path).map_err(|message| error_at(&message, (span, span)))?;
    let spelling = Spelling::of_file(source, span);
    let (analysis, _) =
        check(&mut invocation, &spelling, Calculus::Stlc, Host::Exported, Mode::File, &[]);
    let functions =
        functions(&invocation.nbe, &spelling, &analysis, true).unwrap_or_else(|errors| errors);
    Ok([functions, for_files(&mut invocation)].into_iter().collect())
}

/// The `///` lines just above an item of a file.
fn doc_comments(text: &str, head: &Head) -> TokenStream {
    let above = text[..head.span.start].trim_end_matches([' ', '\t']).lines().rev();
    let lines: Vec<_> = above.map_while(|line| line.trim_start().strip_prefix("///")).collect();
    lines.into_iter().rev().map(|line| quote!(#[doc = #line])).collect()
}

/// A function for each definition and law, or else the errors.
fn functions(
    nbe: &TokenStream,
    spelling: &Spelling,
    analysis: &Analysis,
    is_shared: bool,
) -> Early<TokenStream> {
    let name_of = |head: &Head| {
        if let Role::Definition(name) | Role::Law(name, _) = &head.role {
            name.clone()
        } else {
            "term".into()
        }
    };
    // What is local to a `given` takes no name that another item, or another macro, could have.
    let is_hidden = |head: &Head| {
        head.setting.is_assumed
            || (!head.setting.blocks.is_empty() && matches!(head.role, Role::Definition(_)))
    };
    let hidden_name = |name: &proc_macro2::Ident, head: &Head| {
        rust_name(
            &format!("{}_{}", unique_id(name, &spelling.source.text), head.name.start),
            name.span(),
        )
    };
    let mut statements: Vec<(&Head, proc_macro2::Ident)> = Vec::new();
    // With recursion, every law is a lemma for those after it, and so are those of the used modules.
    let has_lemmas = analysis.has_recursion();
    let mut imported = Vec::new();
    let mut taken = HashSet::new();
    let function = |(head, _): &(Head, _)| {
        let mut name = rust_name(&name_of(head), spelling.spans(head.name).0);
        if is_hidden(head) {
            name = hidden_name(&name, head);
        }
        while head.role != Role::Term && !taken.insert(name.to_string()) {
            name =
                rust_name(&format!("{}_", name.to_string().trim_start_matches("r#")), name.span());
        }
        name
    };
    let names: Vec<_> = analysis.items.iter().map(function).collect();
    let checked = Checked { nbe, spelling, analysis, functions: &names };
    let has_laws = analysis.items.iter().any(|(head, _)| matches!(head.role, Role::Law(..)));
    let (mut expansion, mut mistakes, mut slips) =
        (TokenStream::new(), analysis.errors.clone(), Vec::from_iter(&analysis.warnings));
    if let Some((head, _)) =
        analysis.items.iter().find(|(head, _)| has_lemmas && matches!(head.role, Role::Law(..)))
    {
        for texts in analysis.encoded_lemmas() {
            let name = hidden_name(&rust_name("lemma", proc_macro2::Span::call_site()), head);
            expansion.extend(quote!(#[allow(dead_code)] fn #name() -> #nbe::__private::Claimed { #nbe::__private::Claimed::decoded(&[#(#texts),*]) }));
            imported.push(name);
        }
    }
    for ((head, terms), name) in
        analysis.items.iter().zip(&names).filter(|((head, _), _)| head.role != Role::Term)
    {
        let (written, is_file) = (name_of(head), spelling.source.path.is_some());
        let mut before: TokenStream =
            spelling.attributes(head.span.start).map(|attribute| quote!(# #attribute)).collect();
        before.extend(is_file.then(|| doc_comments(&spelling.source.text, head)));
        before.extend(
            (written.contains(char::is_uppercase) || name.to_string().contains("__"))
                .then(|| quote!(#[allow(non_snake_case)])),
        );
        // Laws and other macros use a definition without calling it.
        before.extend(
            (is_shared || has_laws || is_hidden(head)).then(|| quote!(#[allow(dead_code)])),
        );
        let own = slips
            .extract_if(.., |slip| (head.span.start..head.span.end).contains(&slip.span.start));
        let front = Front { before, name, warnings: warnings(spelling, own) };
        let function = match &head.role {
            Role::Law(_, relation) => {
                checked.statement((head, terms), &written, relation.symbol()).map(|statement| {
    let own = statements.iter().filter(|(other, _)| head.setting.sees(&other.setting)).map(|(_, name)| name);
let earlier: Vec<_> = imported.iter().chain(own).collect();
if head.setting.blocks.is_empty() && !has_lemmas {
        return checked.law(front, head, &statement, &earlier);
    }
    // Later laws need it too, so it has a function of its own.
    let own = hidden_name(name, head);
    let (warnings, test) = match head.setting.is_assumed {
        true => (Some(front.warnings), None),
        false => (None, Some(checked.law(front, head, &quote!(#own()), &earlier))),
    };
    statements.push((head, own.clone()));
    quote!(#[allow(dead_code)] fn #own() -> #nbe::__private::Claimed { #warnings #statement } #test)
})
            }
            _ => {
                let visibility = if is_hidden(head) {
                    quote!()
                } else if is_file {
                    quote!(pub)
                } else {
                    spelling.visibility(head.span.start, head.name)
                };
                checked.definition(front, &visibility, (head, &terms[0]), &written)
            }
        };
        function.map_or_else(|error| mistakes.push(error), |function| expansion.extend(function));
    }
    if mistakes.is_empty() {
        return Ok([expansion, warnings(spelling, slips)].into_iter().collect());
    }
    let (kept, mistakes) =
        ((!is_shared).then(|| kept_splices(nbe, spelling, analysis)), errors(spelling, &mistakes));
    Err(quote!(#mistakes const _: fn() = || { #kept };))
}
