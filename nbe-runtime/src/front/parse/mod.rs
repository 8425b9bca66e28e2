//! Tokens to surface syntax, by recursive descent.

mod habits;
mod pattern;
mod term;
mod ty;

use super::diagnostic::{Diagnostic, Outcome, Span};
use super::lex::{Kind, Token, lex};
use super::surface::{Alias, ArmsId, Host, Hypothesis, Input, Node, Pattern, Splice, SpliceId};
use super::surface::{Surface, Term, TypeExprId};
use crate::syntax::{Name, is_keyword};

pub struct Parser<'a, 's> {
    surface: &'s mut Surface<'a>,
    tokens: Vec<Token<'a>>,
    next: usize,
    /// The latest arms without braces, and the token after them.
    unbraced: Option<(ArmsId, usize)>,
}

impl<'a> Parser<'a, '_> {
    /// Parses all of `range`. Mistakes go to `surface`; the result is `None` after a fatal one.
    pub fn run<T>(
        surface: &mut Surface<'a>,
        range: Span,
        rule: impl FnOnce(&mut Parser<'a, '_>) -> Outcome<T>,
    ) -> Option<T> {
        let outcome = lex(surface.text, range)
            .and_then(|tokens| rule(&mut Parser { surface, tokens, next: 0, unbraced: None }));
        outcome.map_err(|error| surface.errors.push(error)).ok()
    }

    pub fn input(&mut self) -> Outcome<Input> {
        let mut aliases = Vec::new();
        while self.eat("type") {
            let (name, span) = self.name("the alias's name")?;
            if matches!(&*name, "Bool" | "Top" | "Thunk" | "Comp") {
                self.recover(
                    Diagnostic::new(span, format!("`{name}` is built in"))
                        .help("choose another name"),
                );
            }
            self.expect("=")?;
            aliases.push(Alias { name, span, ty: self.ty()? });
            self.expect(";")?;
        }
        let mut context = Vec::new();
        if self.tokens.iter().any(|token| token.text == "|-") {
            while !self.eat("|-") {
                if !context.is_empty() && !self.eat(",") {
                    return Err(self.unexpected("`,` or `|-`"));
                }
                context.push(self.hypothesis()?);
            }
        }
        let start = self.peek().span;
        let mut term = self.term()?;
        if let Some(ty) = self.annotation()? {
            term = self.node(Term::Typed(term, ty), start);
        }
        self.end()?;
        Ok(Input { name: None, aliases, context, term })
    }

    pub fn lone_type(&mut self) -> Outcome<TypeExprId> {
        let ty = self.ty()?;
        self.end().map(|()| ty)
    }

    fn hypothesis(&mut self) -> Outcome<Hypothesis> {
        let start = self.peek().span;
        let is_thunk = self.ahead(1).kind == Kind::Word && self.eat("thunk");
        let (name, span) = self.name("a variable of the context, as in `x: a |- x`")?;
        let mut pattern = self.node(Pattern::Name(name), span);
        if is_thunk {
            pattern = self.node(Pattern::Thunk(pattern), start);
        }
        self.expect(":")?;
        Ok(Hypothesis { pattern, ty: self.ty()? })
    }

    fn end(&mut self) -> Outcome {
        if self.peek().kind == Kind::End {
            Ok(())
        } else {
            Err(self.unexpected("the end of the input"))
        }
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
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
        let found = self.peek().text == text;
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
        Ok((token.text.into(), token.span))
    }

    fn splice(&mut self, is_type: bool) -> Outcome<SpliceId> {
        let span = self.advance().span;
        if self.surface.host == Host::RunTime {
            return Err(Diagnostic::new(
                span,
                "a splice needs Rust around it, so only a macro takes one",
            ));
        }
        Ok(self.surface.add(Splice { span, is_type }, span))
    }

    /// Adds a node that runs from `start` to the last token read.
    fn node<N: Node>(&mut self, node: N, start: Span) -> N::Id {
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
    fn tuple<N: Node<Id: Copy>>(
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
            earlier.push(std::mem::replace(&mut last, (item(self)?, start)));
        }
        let inside = self.previous().span;
        self.close(open, ")")?;
        let whole = open.span.to(self.previous().span);
        Ok(earlier.into_iter().rfold(last.0, |rest, (item, start)| {
            let span = if start == open.span { whole } else { start.to(inside) };
            self.surface.add(pair(item, rest), span)
        }))
    }
}
