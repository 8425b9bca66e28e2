//! A macro's input, and the questions about it that only rustc can answer.
//!
//! To ask one, a macro expands to a call of itself with the answer added. Its input then has the
//! form `path::of::nbe [answers]; tokens`, and it asks the same questions in the same order.

use nbe_runtime::for_macros::{Library, Name};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::HashMap;

pub struct Invocation {
    /// The path of the `nbe` crate.
    pub nbe: TokenStream,
    pub tokens: Vec<TokenTree>,
    name: Ident,
    answers: Vec<TokenTree>,
    asked: usize,
    conditions: HashMap<String, bool>,
    pub library: Library,
}

/// An expansion that comes early: a question, or an error.
pub type Early<T> = Result<T, TokenStream>;

pub fn is_punct(tree: &TokenTree, c: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == c)
}

impl Invocation {
    /// `name` is that of the macro in `nbe::__private`.
    pub fn new(name: &str, input: TokenStream) -> Invocation {
        let mut tokens = input.into_iter();
        let mut head: Vec<_> = tokens.by_ref().take_while(|tree| !is_punct(tree, ';')).collect();
        let answers = match head.pop_if(|last| matches!(last, TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket)) {
            Some(TokenTree::Group(group)) => group.stream().into_iter().collect(),
            _ => Vec::new(),
        };
        let (name, conditions, library) =
            (Ident::new(name, Span::call_site()), HashMap::new(), Library::default());
        Invocation {
            nbe: head.into_iter().collect(),
            tokens: tokens.collect(),
            name,
            answers,
            asked: 0,
            conditions,
            library,
        }
    }

    fn answer(&mut self) -> Option<TokenStream> {
        self.asked += 1;
        self.answers.get(self.asked - 1).cloned().map(TokenStream::from)
    }

    /// Adds the `mod` at `path` to the library, and returns its id.
    pub fn module(&mut self, path: &TokenStream) -> Early<Name> {
        let Some(answer) = self.answer() else {
            let Invocation { nbe, tokens, name, answers, .. } = self;
            return Err(
                quote!(#path! { [#nbe::__private::#name] [#nbe] [#(#answers)*] #(#tokens)* }),
            );
        };
        let bundle =
            syn::parse2::<syn::LitStr>(answer).map(|bundle| bundle.value()).unwrap_or_default();
        // A module with a mistake has an empty bundle, and the build fails where that mistake is.
        self.library.unbundle(&bundle).ok_or_else(|| {
            if self.name.to_string().starts_with("define") { quote!() } else { quote!(()) }
        })
    }

    /// Whether `#[cfg(condition)]` keeps an item.
    pub fn holds(&mut self, condition: &TokenStream) -> Early<bool> {
        if let Some(&known) = self.conditions.get(&condition.to_string()) {
            return Ok(known);
        }
        let Some(answer) = self.answer() else {
            let Invocation { nbe, tokens, name, answers, .. } = self;
            let again = |answer: bool| quote!(#nbe::__private::#name! { #nbe [#(#answers)* #answer]; #(#tokens)* });
            let (yes, no) = (again(true), again(false));
            return Err(quote!(#[cfg(all(#condition))] #yes #[cfg(not(all(#condition)))] #no));
        };
        Ok(*self.conditions.entry(condition.to_string()).or_insert(answer.to_string() == "true"))
    }

    /// Makes cargo build again when a file that was read changes.
    pub fn dependencies(&self) -> TokenStream {
        let (nbe, paths) = (&self.nbe, self.library.files.iter().filter_map(|path| path.to_str()));
        quote!(#(const _: &[u8] = #nbe::__private::include_bytes!(#paths);)*)
    }
}

/// The macro through which others use a module, under the module's own name.
pub fn answering_macro(
    visibility: &TokenStream,
    name: &Ident,
    id: &str,
    bundle: &str,
) -> TokenStream {
    let hidden = Ident::new(id, Span::call_site());
    let export = (visibility.to_string() == "pub")
        .then(|| quote!(#[macro_export] #[allow(non_local_definitions)]));
    quote! {
        #[doc(hidden)]
        #export
        macro_rules! #hidden {
            ([$($callback:tt)*] [$($nbe:tt)*] [$($answers:tt)*] $($input:tt)*) => {
                $($callback)* ! { $($nbe)* [$($answers)* #bundle]; $($input)* }
            };
        }
        #[doc(hidden)]
        #[allow(unused_imports)]
        #visibility use #hidden as #name;
    }
}
