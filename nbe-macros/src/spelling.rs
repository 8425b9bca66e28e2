//! Rust tokens as text for the front end, and the way back from its spans to theirs.

use nbe_runtime::for_macros::{Diagnostic, Span as Range};
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

#[derive(Default)]
pub struct Spelling {
    pub text: String,
    /// Where each token is in `text`, in order.
    tokens: Vec<(Range, Span)>,
    /// The Rust of each splice, by where its `#` is in `text`.
    pub splices: Vec<(usize, TokenStream)>,
}

/// What `$e:expr` and its like wrap their tokens in.
fn invisible(tree: &TokenTree) -> Option<&Group> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => Some(group),
        _ => None,
    }
}

fn string_literal(tokens: &[TokenTree]) -> Option<syn::LitStr> {
    let [only] = tokens else { return None };
    let is_literal = |tree: &TokenTree| matches!(tree, TokenTree::Literal(_));
    let plausible = is_literal(only)
        || invisible(only)
            .is_some_and(|group| group.stream().into_iter().all(|tree| is_literal(&tree)));
    plausible.then(|| syn::parse2(only.clone().into()).ok()).flatten()
}

impl Spelling {
    fn write(&mut self, text: &str, span: Span) {
        let start = self.text.len();
        self.text += text;
        self.tokens.push((Range { start, end: self.text.len() }, span));
    }

    /// Appends `tokens`, or the text of a lone string literal, and says where they went.
    pub fn append(&mut self, tokens: &[TokenTree]) -> Range {
        let start = self.text.len();
        match string_literal(tokens) {
            Some(literal) => self.write(&literal.value(), literal.span()),
            None => self.spell(tokens),
        }
        let range = Range { start, end: self.text.len() };
        self.text.push('\n');
        range
    }

    fn spell(&mut self, tokens: &[TokenTree]) {
        // A closing delimiter waits as an `Err`.
        let mut todo: Vec<Result<TokenTree, (&str, Span)>> =
            tokens.iter().rev().cloned().map(Ok).collect();
        while let Some(next) = todo.pop() {
            match next {
                Err((text, span)) => self.write(text, span),
                Ok(TokenTree::Group(group)) => {
                    let inner: Vec<_> = group.stream().into_iter().collect();
                    let (open, close) = match group.delimiter() {
                        Delimiter::None if inner.len() < 2 => ("", ""),
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                    };
                    self.write(open, group.span_open());
                    todo.push(Err((close, group.span_close())));
                    todo.extend(inner.into_iter().rev().map(Ok));
                }
                Ok(TokenTree::Punct(punct)) if punct.as_char() == '#' => {
                    match todo.pop_if(|next| next.as_ref().is_ok_and(follows_hash)) {
                        Some(Ok(rust)) => self.splice(punct.span(), rust),
                        _ => self.write("#", punct.span()),
                    }
                }
                Ok(TokenTree::Punct(punct)) => {
                    self.write(punct.as_char().encode_utf8(&mut [0; 4]), punct.span());
                    // Two slashes must not become a comment.
                    if punct.spacing() == Spacing::Joint && punct.as_char() != '/' {
                        continue;
                    }
                }
                Ok(word) => self.write(word.to_string().trim_start_matches("r#"), word.span()),
            }
            self.text.push(' ');
        }
    }

    fn splice(&mut self, hash: Span, rust: TokenTree) {
        let (text, tokens) = match &rust {
            // A doc comment arrives as an attribute.
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => return,
            TokenTree::Group(group) => ("(…)".to_owned(), group.stream()),
            name => (name.to_string().trim_start_matches("r#").to_owned(), name.clone().into()),
        };
        self.splices.push((self.text.len(), tokens));
        self.write("#", hash);
        self.write(&text, rust.span());
    }

    /// The spans of the first and the last token in `range`.
    pub fn spans(&self, range: Range) -> (Span, Span) {
        let span = |at: usize| {
            self.tokens.get(at).or(self.tokens.last()).map_or_else(Span::call_site, |token| token.1)
        };
        let first = self.tokens.partition_point(|(token, _)| token.end <= range.start);
        let after = self.tokens.partition_point(|(token, _)| token.start < range.end);
        (span(first), span(after.saturating_sub(1).max(first)))
    }

    /// The Rust of the splice at `range`.
    pub fn rust(&self, range: Range) -> Result<TokenStream, Diagnostic> {
        let tokens = match self.splices.binary_search_by_key(&range.start, |splice| splice.0) {
            Ok(at) => Some(self.splices[at].1.clone()),
            Err(_) => self.rust_in_string(range),
        };
        tokens.filter(|tokens| !tokens.is_empty()).ok_or_else(|| {
            Diagnostic::new(range, "this splice holds no Rust")
                .help("write `#name` or `#(expression)`")
        })
    }

    fn rust_in_string(&self, range: Range) -> Option<TokenStream> {
        let text = &self.text[range.start + 1..range.end];
        let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
        syn::LitStr::new(text, self.spans(range).0).parse().ok()
    }

    pub fn compile_error(&self, error: &Diagnostic) -> TokenStream {
        let mut message = error.message.clone();
        let (first, last) = self.spans(error.span);
        for (label, text) in error.footers.iter().chain(&self.place_in_string(error.span)) {
            message += &format!("\n{label}: {text}");
        }
        let ends = [first, last].map(|span| TokenTree::from(Ident::new("_", span)));
        syn::Error::new_spanned(TokenStream::from_iter(ends), message).to_compile_error()
    }

    /// rustc can only point at a string as a whole, so this quotes the place within it.
    fn place_in_string(&self, range: Range) -> Option<(&'static str, String)> {
        let (token, _) =
            self.tokens.get(self.tokens.partition_point(|(token, _)| token.end <= range.start))?;
        let whole = &self.text[token.start..token.end];
        if range.end > token.end
            || range.start < token.start
            || !whole.contains(char::is_whitespace)
        {
            return None;
        }
        let column = self.text[token.start..range.start].chars().count() + 1;
        let quoted: String = self.text[range.start..range.end].chars().take(40).collect();
        Some(("note", format!("at `{quoted}`, character {column} of the string")))
    }
}

fn follows_hash(tree: &TokenTree) -> bool {
    match tree {
        TokenTree::Ident(_) => true,
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
            matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc")
        }
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        _ => false,
    }
}
