//! A macro's input, and the questions about it that only rustc can answer.
//!
//! To ask one, a macro expands to a call of itself with the answer added. Its input then has the
//! form `path::of::nbe [answers]; tokens`, and it asks the same questions in the same order.

use nbe_runtime::for_macros::{Library, Name};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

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

    /// Refuses a question about `subject` that takes so many more nested `expansions`, if rustc's
    /// default `recursion_limit` of 128 has no room for them.
    fn check_room(&self, expansions: usize, subject: &TokenStream) -> Early<()> {
        const MAX_MODULES: usize = 62;
        let so_far: usize = self
            .answers
            .iter()
            .map(|answer| if matches!(answer, TokenTree::Ident(_)) { 1 } else { 2 })
            .sum();
        if so_far + expansions <= 2 * MAX_MODULES {
            return Ok(());
        }
        let span =
            subject.clone().into_iter().last().map_or_else(Span::call_site, |tree| tree.span());
        let message = format!(
            "too many modules for one macro: the limit is {MAX_MODULES}, and two `cfg`s count as one\n\
         help: gather some of them in a `mod` that uses them, and use that"
        );
        Err(crate::diagnostics::error_at(&message, (span, span)))
    }

    /// Adds the `mod` at `path` to the library, and returns its id.
    pub fn module(&mut self, path: &TokenStream) -> Early<Name> {
        let Some(answer) = self.answer() else {
            self.check_room(2, path)?;
            let Invocation { nbe, tokens, name, answers, .. } = self;
            let last = path.clone().into_iter().last().map(|name| (name.to_string(), name.span()));
            let inner = last
                .filter(|(name, _)| is_standard(name))
                .map(|(_, span)| quote_spanned!(span=> ::__nbe_module));
            return Err(
                quote!(#path #inner! { [#nbe::__private::#name] [#nbe] [#(#answers)*] #(#tokens)* }),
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
            self.check_room(1, condition)?;
            let Invocation { nbe, tokens, name, answers, .. } = self;
            let again = |answer: bool| quote!(#nbe::__private::#name! { #nbe [#(#answers)* #answer]; #(#tokens)* });
            let (yes, no) = (again(true), again(false));
            return Err(quote!(#[cfg(all(#condition))] #yes #[cfg(not(all(#condition)))] #no));
        };
        Ok(*self.conditions.entry(condition.to_string()).or_insert(answer.to_string() == "true"))
    }

    /// Makes cargo build again when a file that was read changes.
    pub fn dependencies(&self) -> TokenStream {
        let (nbe, files) = (&self.nbe, &self.library.files);
        let stamp = files.iter().any(|file| goes_through_link(file)).then(fresh_stamp).flatten();
        let paths = files
            .iter()
            .chain(&stamp)
            .filter_map(|path| std::path::absolute(path).ok()?.into_os_string().into_string().ok());
        quote!(#(const _: &[u8] = #nbe::__private::include_bytes!(#paths);)*)
    }
}

/// Whether a symbolic link inside the crate's folder is on the way to `file`.
fn goes_through_link(file: &Path) -> bool {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    file.ancestors().take_while(|part| *part != folder).any(Path::is_symlink)
}

/// A file in the build folder that is newer than this build, so that the next one is not skipped.
/// Cargo looks only at the age of a link's target, and would miss a link that now leads to an old file.
fn fresh_stamp() -> Option<PathBuf> {
    let folder = std::env::args_os().skip_while(|argument| argument != "--out-dir").nth(1)?;
    let stamp = Path::new(&folder)
        .join(format!("{}.nbe-link-stamp", std::env::var("CARGO_CRATE_NAME").ok()?));
    std::fs::write(&stamp, "This crate reads a file through a symbolic link.\n")
        .ok()
        .map(|()| stamp)
}

/// The macros that every crate has without a `use`.
const STANDARD_MACROS: &str = "assert assert_eq assert_ne cfg column compile_error concat dbg debug_assert \
    debug_assert_eq debug_assert_ne env eprint eprintln file format format_args include include_bytes include_str \
    line matches module_path option_env panic print println stringify thread_local todo unimplemented \
    unreachable vec write writeln";

fn is_standard(name: &str) -> bool {
    STANDARD_MACROS.split(' ').any(|standard| standard == name.trim_start_matches("r#"))
}

/// The macro through which others use a module: the items that go inside the module, and those that
/// go beside it. There the macro has the module's own name, unless that would hide a standard macro.
pub fn answering_macro(
    nbe: &TokenStream,
    visibility: &TokenStream,
    name: &Ident,
    id: &str,
    bundle: &str,
) -> [TokenStream; 2] {
    let hidden = Ident::new(id, Span::call_site());
    let (export, reach) = match visibility.to_string() == "pub" {
        true => (quote!(#[macro_export] #[allow(non_local_definitions)]), quote!(pub)),
        false => (quote!(), quote!(pub(crate))),
    };
    let hiding = format!(
        "`{0}` is a `mod` of `define!` here, which hides any macro `{0}!`; rename the `mod`, or call the macro by its whole path",
        name.to_string().trim_start_matches("r#")
    );
    let inside = quote! {
        #[doc(hidden)]
        #export
        macro_rules! #hidden {
            ([$($callback:tt)*] [$($nbe:tt)*] [$($answers:tt)*] $($input:tt)*) => {
                $($callback)* ! { $($nbe)* [$($answers)* #bundle]; $($input)* }
            };
            ($($input:tt)*) => { #nbe::__private::compile_error! { #hiding } };
        }
        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub)]
        #reach use #hidden as __nbe_module;
    };
    let beside = (!is_standard(&name.to_string())).then(|| {
        quote!(#[doc(hidden)] #[allow(unused_imports)] #visibility use #name::__nbe_module as #name;)
    });
    [inside, beside.unwrap_or_default()]
}
