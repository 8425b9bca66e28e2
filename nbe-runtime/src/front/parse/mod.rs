//! Tokens to surface syntax, by recursive descent.

mod constructor;
mod given;
mod habits;
mod item;
mod law;
mod layout;
mod literal;
mod operator;
mod pattern;
mod record;
mod recursion;
mod slips;
mod term;
mod ty;

pub use item::{Declaration, ITSELF, Item, Mode, Used};

use super::diagnostics::{Diagnostic, Outcome, Span};
use super::lex::{Kind, Token};
use super::scope::{Meaning, Scope};
use super::surface::{ArmsId, Host, Hypothesis, Splice, SpliceId, Surface, Syntax};
use crate::syntax::{Calculus, Name, is_keyword, normalized};
use rustc_hash::FxHashSet;

/// Reads one item.
pub struct Parser<'a, 's> {
    surface: &'s mut Surface<'a>,
    scope: &'s Scope,
    tokens: &'s [Token<'a>],
    mode: Mode,
    /// The item's first token, the next one, and the one that stands for its end.
    start: usize,
    pub next: usize,
    limit: usize,
    /// How many constructs wait for a token that closes them. While any does, no item can end.
    unclosed: usize,
    /// The latest arms without braces, and the token after them.
    unbraced: Option<(ArmsId, usize)>,
    /// The names of the context, which hide constructors.
    assumed: FxHashSet<Name>,
    /// The names that patterns have bound so far, anywhere in the item.
    bound: FxHashSet<Name>,
    stops: operator::Stops,
    /// A `|-` or `<-` whose first character has been read, which leaves a minus.
    halved: Option<usize>,
    types: ty::TypeNames,
    /// No `fn` or `lambda` before this token begins a function.
    no_function_before: usize,
    /// Whether the item is a signature and a definition, and so goes on in the first column.
    has_signature: bool,
    /// The `given`s around the item, each as the number of its first token.
    pub blocks: Vec<usize>,
    /// Their variables.
    givens: Vec<Hypothesis>,
    /// The names that this item would have declared.
    pub declares: Vec<Name>,
}

impl<'a, 's> Parser<'a, 's> {
    pub fn new(
        surface: &'s mut Surface<'a>,
        scope: &'s Scope,
        tokens: &'s [Token<'a>],
        next: usize,
        mode: Mode,
    ) -> Self {
        let (unclosed, unbraced, assumed, types, no_function_before, declares) = Default::default();
        let (start, limit) = (next, tokens.len() - 1);
        Parser {
            surface,
            scope,
            tokens,
            mode,
            start,
            next,
            limit,
            unclosed,
            unbraced,
            assumed,
            bound: FxHashSet::default(),
            stops: operator::Stops::default(),
            halved: None,
            types,
            no_function_before,
            has_signature: false,
            blocks: Vec::new(),
            givens: Vec::new(),
            declares,
        }
    }

    fn token_at(&self, at: usize) -> Token<'a> {
        if self.halved == Some(at) {
            let Token { span, .. } = self.tokens[at];
            return Token {
                text: "-",
                span: Span { start: span.start + 1, ..span },
                starts_line: false,
                ..self.tokens[at]
            };
        } else if at < self.limit {
            return self.tokens[at];
        }
        let end = self.tokens[self.limit.saturating_sub(1)].span.end;
        Token {
            kind: Kind::End,
            text: "",
            span: Span { start: end, end },
            starts_line: false,
            closed_at: None,
        }
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.token_at(self.next + distance)
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn previous(&self) -> Token<'a> {
        self.tokens[self.next.saturating_sub(1)]
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let Token { text: next, span, .. } = self.peek();
        if matches!((text, next), ("|", "|-") | ("<", "<-")) && span.end - span.start == 2 {
            self.halved = Some(self.next);
            return true;
        }
        let found = next == text;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Outcome {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// Expects the delimiter that matches `open`.
    fn close(&mut self, open: Token<'_>, text: &str) -> Outcome {
        if self.peek().kind == Kind::End {
            let message = format!("this `{}` is never closed", open.text);
            return Err(Diagnostic::new(open.span, message).help(format!("add a `{text}`")));
        }
        self.expect(text)
    }

    fn at_name(&self) -> bool {
        self.peek().kind == Kind::Word && !is_keyword(self.peek().text, self.surface.calculus)
    }

    fn name(&mut self, description: &str) -> Outcome<(Name, Span)> {
        if !self.at_name() {
            return Err(self.unexpected(description));
        }
        let token = self.advance();
        if token.text.contains("::") {
            return Err(Diagnostic::new(
                token.span,
                format!("expected {description}, found `{}`", token.text),
            )
            .note("only a definition's name can have a `::`"));
        }
        Ok((normalized(token.text), token.span))
    }

    fn splice(&mut self, is_type: bool) -> Outcome<SpliceId> {
        let span = self.advance().span;
        match self.surface.host {
            Host::Macro => Ok(self.surface.add(Splice { span, is_type }, span)),
            Host::RunTime => Err(Diagnostic::new(
                span,
                "a splice needs Rust around it, so only a macro takes one",
            )),
            Host::Exported => Err(Diagnostic::new(span, "a module holds no splices")
                .note("other macros read a `mod` or a file where its Rust is not in scope")),
        }
    }

    /// Parses what must be followed by a closing token or keyword.
    fn enclosed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.unclosed += 1;
        let outcome = self.stopping(operator::Stops::default(), rule);
        self.unclosed -= 1;
        outcome
    }

    /// Whether `token` opens a tuple. Only STLC has one kind of pair, so that `⟨` can mean it.
    fn opens_tuple(&self, token: Token<'_>) -> bool {
        token.text == "(" || (token.text == "⟨" && self.surface.calculus == Calculus::Stlc)
    }

    /// What a name means, unless it has no one meaning.
    fn known<T: Clone>(&mut self, meaning: &Meaning<T>, token: Token<'_>) -> Option<T> {
        match meaning {
            Meaning::Known(known) => return Some(known.clone()),
            Meaning::Broken => self.surface.uses_broken_item = true,
            Meaning::Ambiguous(modules) => {
                self.recover(Diagnostic::ambiguous(token.span, token.text, modules))
            }
        }
        None
    }

    /// Adds a node that runs from `start` to the last token read.
    fn node<N: Syntax>(&mut self, node: N, start: Span) -> N::Id {
        let span = start.to(self.previous().span);
        self.surface.add(node, span)
    }

    /// Reports a mistake that parsing can go on from. A habit is reported once.
    fn recover(&mut self, error: Diagnostic) {
        let errors = &mut self.surface.errors;
        let is_repeat =
            |old: &Diagnostic| old.message == error.message && old.footers == error.footers;
        if errors.len() < super::limits::MAX_ERRORS && !errors.iter().any(is_repeat) {
            errors.push(error);
        }
    }

    /// The items of a tuple after its `(` and its first item, nested to the right.
    fn tuple<N: Syntax<Id: Copy>>(
        &mut self,
        open: Token<'_>,
        first: N::Id,
        item: fn(&mut Self) -> Outcome<N::Id>,
        pair: fn(N::Id, N::Id) -> N,
    ) -> Outcome<N::Id> {
        let mut earlier = Vec::new();
        let mut last = (first, open.span);
        while self.eat(",") {
            let start = self.peek().span;
            earlier.push(std::mem::replace(&mut last, (self.enclosed(item)?, start)));
        }
        let inside = self.previous().span;
        self.close(open, closer(open))?;
        let whole = open.span.to(self.previous().span);
        Ok(earlier.into_iter().rfold(last.0, |rest, (item, start)| {
            let span = if start == open.span { whole } else { start.to(inside) };
            self.surface.add(pair(item, rest), span)
        }))
    }
}

fn closer(open: Token<'_>) -> &'static str {
    if open.text == "⟨" { "⟩" } else { ")" }
}
