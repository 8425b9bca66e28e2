//! Rust tokens as text for the front end, and the way back from its spans to theirs.

use crate::invocation::is_punct;
use nbe_runtime::for_macros::{Diagnostic, Source, Span as Range};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use std::path::PathBuf;

#[derive(Default)]
pub struct Spelling {
    pub source: Source,
    /// Where each token is in the text, in order.
    tokens: Vec<(Range, Span)>,
    /// The words, punctuation and parenthesized groups, by where they begin.
    trees: Vec<(usize, TokenTree)>,
    /// The Rust of each splice, by where its `#` is.
    pub splices: Vec<(usize, TokenStream)>,
    /// What is inside each attribute, by where the next token is.
    attributes: Vec<(usize, Group)>,
    /// What is wrong with the tokens themselves.
    pub errors: Vec<Diagnostic>,
}

/// What `$e:expr` and its like wrap their tokens in.
fn invisible(tree: &TokenTree) -> Option<&Group> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => Some(group),
        _ => None,
    }
}

pub fn string_literal(tree: &TokenTree) -> Option<syn::LitStr> {
    let is_literal = |tree: &TokenTree| matches!(tree, TokenTree::Literal(_));
    let plausible = is_literal(tree)
        || invisible(tree)
            .is_some_and(|group| group.stream().into_iter().all(|tree| is_literal(&tree)));
    plausible.then(|| syn::parse2(tree.clone().into()).ok()).flatten()
}

/// The tokens of a group, without the invisible one that a `$m:meta` puts around them.
pub fn contents(group: &Group) -> Vec<TokenTree> {
    let trees: Vec<_> = group.stream().into_iter().collect();
    if let [only] = &trees[..]
        && let Some(inner) = invisible(only)
    {
        contents(inner)
    } else {
        trees
    }
}

pub fn starts_with(group: &Group, word: &str) -> bool {
    matches!(contents(group).first(), Some(TokenTree::Ident(first)) if first == word)
}

/// Where a macro's files are looked for.
pub fn manifest_folder() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default()
}

/// A closing delimiter waits as an `Err`.
type Todo = Vec<Result<TokenTree, (&'static str, Span)>>;

impl Spelling {
    /// `tokens`, or the text of a lone string literal. If `has_items`, they are those of `define!`.
    pub fn new(tokens: &[TokenTree], has_items: bool) -> Spelling {
        let mut spelling = Spelling::default();
        spelling.source.folder = Some(manifest_folder());
        match tokens {
            [only] if let Some(literal) = string_literal(only) => {
                spelling.string(&literal, &literal.value())
            }
            _ => spelling.spell(tokens, has_items),
        }
        spelling
    }

    /// The text of a file, all of which is blamed on `span`.
    pub fn of_file(source: Source, span: Span) -> Spelling {
        let tokens = vec![(Range { start: 0, end: source.text.len() }, span)];
        Spelling { source, tokens, ..Spelling::default() }
    }

    pub fn whole(&self) -> Range {
        Range { start: 0, end: self.source.text.len() }
    }

    fn write(&mut self, text: &str, span: Span) {
        let start = self.source.text.len();
        self.source.text += text;
        self.tokens.push((Range { start, end: self.source.text.len() }, span));
    }

    fn string(&mut self, literal: &syn::LitStr, text: &str) {
        let start = self.source.text.len();
        self.write(text, literal.span());
        if !literal.suffix().is_empty() {
            let message =
                format!("this string has the suffix `{}`, which means nothing", literal.suffix());
            self.errors
                .push(Diagnostic::new(Range { start, end: start }, message).help("remove it"));
        }
        self.source.text.push('\n');
    }

    fn follows(&self, word: &str) -> bool {
        self.tokens
            .last()
            .is_some_and(|(range, _)| &self.source.text[range.start..range.end] == word)
    }

    fn spell(&mut self, tokens: &[TokenTree], has_items: bool) {
        let mut todo: Todo = tokens.iter().rev().cloned().map(Ok).collect();
        while let Some(next) = todo.pop() {
            let at_item = has_items
                && (self.tokens.is_empty()
                    || self.source.text.ends_with(")] ")
                    || [";", "{", "}"].iter().any(|end| self.follows(end)));
            let next = match next {
                Ok(TokenTree::Punct(hash)) if hash.as_char() == '#' => {
                    self.hash(hash.span(), at_item, &mut todo);
                    continue;
                }
                Ok(tree) if at_item => {
                    self.hoist_aliases(&todo);
                    self.trees.push((self.source.text.len(), tree.clone()));
                    Ok(tree)
                }
                Ok(tree) => {
                    self.trees.extend(
                        invisible(&tree).is_none().then(|| (self.source.text.len(), tree.clone())),
                    );
                    Ok(tree)
                }
                closing => closing,
            };
            let ends_item = || {
                todo.last()
                    .is_none_or(|next| next.as_ref().map_or(true, |tree| is_punct(tree, ';')))
            };
            match next {
                Err((text, span)) => self.write(text, span),
                Ok(tree)
                    if self.follows("use")
                        && let Some(path) = string_literal(&tree) =>
                {
                    self.string(&path, &format!("\"{}\"", path.value()))
                }
                Ok(tree)
                    if has_items
                        && self.follows("=")
                        && ends_item()
                        && let Some(term) = string_literal(&tree) =>
                {
                    self.string(&term, split_aliases(&term.value()).1);
                }
                Ok(TokenTree::Group(group)) => {
                    let inner: Vec<_> = group.stream().into_iter().collect();
                    let is_bare = inner.len() < 2 || at_item || self.follows("use");
                    let (open, close) = match group.delimiter() {
                        Delimiter::None if is_bare => {
                            self.trees.pop_if(|(_, tree)| invisible(tree).is_some());
                            todo.extend(inner.into_iter().rev().map(Ok));
                            continue;
                        }
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                    };
                    self.write(open, group.span_open());
                    todo.push(Err((close, group.span_close())));
                    todo.extend(inner.into_iter().rev().map(Ok));
                }
                Ok(TokenTree::Punct(punct)) => {
                    let next_is = |c| {
                        todo.last()
                            .is_some_and(|next| next.as_ref().is_ok_and(|tree| is_punct(tree, c)))
                    };
                    // No two signs may become a comment.
                    // rust-analyzer reports no spacing for a pair that is no operator of Rust's.
                    let is_our_operator =
                        [("|", '-'), ("~", '>'), (":", '='), ("<", '-'), ("==", '>')].iter().any(
                            |(first, second)| {
                                let before = first.strip_suffix(punct.as_char());
                                before.is_some_and(|before| self.source.text.ends_with(before))
                                    && next_is(*second)
                            },
                        );
                    let is_joint = (punct.spacing() == Spacing::Joint || is_our_operator)
                        && punct.as_char() != '/'
                        && !(punct.as_char() == '-' && next_is('-'));
                    let is_in_path = punct.as_char() == ':'
                        && self.source.text.ends_with(':')
                        && self.joins_path(&todo);
                    self.write(punct.as_char().encode_utf8(&mut [0; 4]), punct.span());
                    if is_joint || is_in_path {
                        continue;
                    }
                }
                Ok(word) => {
                    self.write(word.to_string().trim_start_matches("r#"), word.span());
                    // `Option::map` is one name.
                    if let [.., Ok(TokenTree::Ident(_)), Ok(second), Ok(TokenTree::Punct(first))] =
                        &todo[..]
                        && (first.as_char(), first.spacing()) == (':', Spacing::Joint)
                        && is_punct(second, ':')
                        && !self.follows("use")
                    {
                        continue;
                    }
                }
            }
            self.source.text.push(' ');
        }
    }

    /// Whether the second colon of a `::` stands between two words.
    fn joins_path(&self, todo: &Todo) -> bool {
        !self.source.text.ends_with(" :") && matches!(todo.last(), Some(Ok(TokenTree::Ident(_))))
    }

    /// The `type` lines of an entry that is a string are items before it.
    fn hoist_aliases(&mut self, todo: &Todo) {
        let mut item = todo
            .iter()
            .rev()
            .map_while(|next| next.as_ref().ok())
            .take_while(|tree| !is_punct(tree, ';'));
        let term = item.find(|tree| is_punct(tree, '=')).and_then(|_| string_literal(item.next()?));
        if let Some(term) = term.filter(|term| !split_aliases(&term.value()).0.is_empty()) {
            let own = self.source.text.len();
            self.string(&term, split_aliases(&term.value()).0);
            let moved = self.attributes.iter_mut().rev().take_while(|(at, _)| *at == own);
            moved.for_each(|(at, _)| *at = self.source.text.len());
        }
    }

    /// Reads a splice or an attribute. A doc comment arrives as an attribute, and may stand anywhere.
    fn hash(&mut self, hash: Span, at_item: bool, todo: &mut Todo) {
        let is_bracket = |group: &Group| group.delimiter() == Delimiter::Bracket;
        let (text, tokens, span) = match &todo[..] {
            [.., Ok(TokenTree::Group(doc)), Ok(bang)]
                if is_punct(bang, '!') && is_bracket(doc) && starts_with(doc, "doc") =>
            {
                return todo.truncate(todo.len() - 2);
            }
            // This one is ours, and stays in the text.
            [.., Ok(TokenTree::Group(group))]
                if is_bracket(group) && at_item && starts_with(group, "up_to") =>
            {
                let (span, inside) = (
                    group.span(),
                    contents(group).iter().map(ToString::to_string).collect::<String>(),
                );
                todo.pop();
                self.write(&format!("#[{inside}]"), span);

                return self.source.text.push(' ');
            }
            [.., Ok(TokenTree::Group(group))]
                if is_bracket(group) && (at_item || starts_with(group, "doc")) =>
            {
                self.attributes.push((self.source.text.len(), group.clone()));
                return todo.truncate(todo.len() - 1);
            }
            [.., Ok(TokenTree::Group(group))]
                if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None) =>
            {
                ("(…)".to_owned(), group.stream(), group.span())
            }
            [.., Ok(name @ TokenTree::Ident(_))] => (
                name.to_string().trim_start_matches("r#").to_owned(),
                name.clone().into(),
                name.span(),
            ),
            _ => {
                self.write("#", hash);
                return self.source.text.push(' ');
            }
        };
        todo.pop();
        self.splices.push((self.source.text.len(), tokens));
        self.write("#", hash);
        self.write(&text, span);
        self.source.text.push(' ');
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

    fn trees(&self, range: Range) -> impl Iterator<Item = &TokenTree> {
        let first = self.trees.partition_point(|(at, _)| *at < range.start);
        self.trees[first..].iter().take_while(move |(at, _)| *at < range.end).map(|(_, tree)| tree)
    }

    /// The tokens of the path at `range`.
    pub fn path(&self, range: Range) -> Vec<TokenTree> {
        let mut path: Vec<_> = self.trees(range).cloned().collect();
        if path.is_empty() {
            path.extend(
                self.parse_in_string(&self.source.text[range.start..range.end], range)
                    .unwrap_or_default(),
            );
        }
        path
    }

    /// What stands before the name of the item that begins at `start`.
    pub fn visibility(&self, start: usize, name: Range) -> TokenStream {
        let trees: Vec<_> = self.trees(Range { start, end: name.start }).collect();
        // A signature may stand before the definition.
        let own = trees.rsplit(|tree| is_punct(tree, ';')).next().unwrap_or_default();
        match own[..own.len().min(2)] {
            [TokenTree::Ident(word), TokenTree::Group(group)] if word == "pub" => {
                quote::quote!(#word #group)
            }
            [TokenTree::Ident(word), ..] if word == "pub" => quote::quote!(#word),
            _ => TokenStream::new(),
        }
    }

    /// The attributes of the item that begins at `start`, and of its definition if it begins with a
    /// signature.
    pub fn attributes(&self, start: usize) -> impl Iterator<Item = &Group> {
        let rest = &self.source.text[start..];
        let is_signature =
            rest.split(' ').nth(1).is_some_and(|colon| colon.starts_with(':') && colon != ":=");
        let signature =
            rest.split_inclusive("; ").next().filter(|item| is_signature && !item.contains('='));
        let bound = rest.split_inclusive("] ").next().filter(|_| rest.starts_with("#["));
        let last = start + signature.or(bound).map_or(0, str::len);
        let first = self.attributes.partition_point(|(at, _)| *at < start);
        self.attributes[first..]
            .iter()
            .take_while(move |(at, _)| *at <= last)
            .map(|(_, group)| group)
    }

    /// Takes `range` out of the text, and leaves every other place where it is.
    pub fn blank(&mut self, range: Range) {
        self.source
            .text
            .replace_range(range.start..range.end, &" ".repeat(range.end - range.start));
    }

    /// The Rust of the splice at `range`.
    pub fn rust(&self, range: Range) -> Result<TokenStream, Diagnostic> {
        let tokens = match self.splices.binary_search_by_key(&range.start, |splice| splice.0) {
            Ok(at) => Some(self.splices[at].1.clone()),
            Err(_) => {
                let text = &self.source.text[range.start + 1..range.end];
                self.parse_in_string(
                    text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text),
                    range,
                )
            }
        };
        tokens.filter(|tokens| !tokens.is_empty()).ok_or_else(|| {
            Diagnostic::new(range, "this splice holds no Rust")
                .help("write `#name` or `#(expression)`")
        })
    }

    fn parse_in_string(&self, text: &str, range: Range) -> Option<TokenStream> {
        syn::LitStr::new(text, self.spans(range).0).parse().ok()
    }

    /// rustc can only point at a string as a whole, so this quotes the place within it.
    pub fn place_in_string(&self, range: Range) -> Option<String> {
        let text = &self.source.text;
        let (token, _) =
            self.tokens.get(self.tokens.partition_point(|(token, _)| token.end <= range.start))?;
        let is_inside =
            token.start <= range.start && range.start < range.end && range.end <= token.end;
        if !is_inside || !text[token.start..token.end].contains(char::is_whitespace) {
            return None;
        }
        let column = text[token.start..range.start].chars().count() + 1;
        let quoted: String = text[range.start..range.end].chars().take(40).collect();
        Some(format!("at `{quoted}`, character {column} of the string"))
    }
}

/// The leading `type` lines of a string, and the rest.
fn split_aliases(text: &str) -> (&str, &str) {
    let mut rest = text;
    while rest
        .trim_start()
        .strip_prefix("type")
        .is_some_and(|after| after.starts_with(char::is_whitespace))
        && let Some((_, after)) = rest.split_once(';')
    {
        rest = after;
    }
    text.split_at(text.len() - rest.len())
}
