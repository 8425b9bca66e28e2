//! Syntax errors, and what to tell those who write Rust, Haskell or ML by habit.

use super::Parser;
use crate::front::diagnostic::{CBPV_MACROS, Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::surface::{Term, TermId};
use crate::print::shorten;
use crate::syntax::{Calculus, is_keyword};

impl Parser<'_, '_> {
    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let token = self.peek();
        let (span, found) = match token.kind {
            Kind::End if self.next == 0 => (token.span, "nothing".to_owned()),
            Kind::End => (self.previous().span, "the end of the input".to_owned()),
            Kind::Word if is_keyword(token.text, self.surface.calculus) && token.text != "_" => {
                (token.span, format!("the keyword `{}`", token.text))
            }
            _ => (token.span, format!("`{}`", shorten(token.text, 40))),
        };
        let error = Diagnostic::new(span, format!("expected {expected}, found {found}"));
        match (token.kind, token.text) {
            (_, "#") => error.help("a splice is `#name` or `#(expression)`"),
            (Kind::Number, _) if expected != "a type" => {
                error.help("there are no numbers in terms; the value of type `1` is `()`")
            }
            _ => error,
        }
    }

    pub(super) fn not_a_term(&self) -> Diagnostic {
        let closing = self.tokens[self.next..].iter().skip(1).find(|token| token.text == "|");
        match (self.peek().text, closing) {
            ("|", Some(closing))
                if !matches!(self.previous().text, "=>" | "->") || self.ahead(2).text == "|" =>
            {
                Diagnostic::new(self.peek().span.to(closing.span), "a term has no Rust closures")
                    .help("a function is written `λx. body`, or `fun x => body`")
            }
            ("{", _) => {
                self.unexpected("a term").help("braces hold arms; group a term with `(` and `)`")
            }
            ("!", _) => self
                .unexpected("a term")
                .help("`!` is a pattern; to use a value of type `0`, write `abort z`"),
            _ => self.unexpected("a term"),
        }
    }

    pub(super) fn not_a_pattern(&self) -> Diagnostic {
        let error = self.unexpected("a pattern");
        match self.peek().text {
            word @ ("inl" | "inr" | "thunk") => {
                error.help(format!("after `λ`, this pattern needs parentheses: `λ({word} x). …`"))
            }
            "=>" | "->" if matches!(self.previous().text, "inl" | "inr") => {
                error.help(format!("write `{} _` to ignore the payload", self.previous().text))
            }
            _ => error,
        }
    }

    /// An application that began with `head` has ended. Words that are keywords elsewhere are
    /// names here, so only what follows shows that the writer meant the keyword.
    pub(super) fn reject_foreign_head(&self, head: Token<'_>) -> Outcome {
        let error = |help| {
            Diagnostic::new(head.span, format!("there is no `{}` in terms", head.text)).help(help)
        };
        let after_with = || {
            let mut words =
                self.tokens[..self.next].iter().rev().take_while(|t| t.span != head.span);
            words.any(|token| token.text == "with")
        };
        let next = self.peek().text;
        match head.text {
            "match" if next == "{" || (matches!(next, "|" | "->" | "=>") && after_with()) => {
                Err(error("write `case t of { inl x => u | inr y => v }`"))
            }
            "fn" | "lambda" | "lam" | "function" | "move"
                if matches!(next, "=>" | "->" | "." | "{")
                    && self.ahead(1).kind != Kind::Number =>
            {
                Err(error("a function is written `λx. body`, or `fun x => body`"))
            }
            "do" if matches!(next, "{" | "<-") => Err(error("write `let x <- t in u`, in `cbpv!`")),
            "bind"
                if next == "of"
                    && self.surface.calculus == Calculus::Stlc
                    && !self.awaits_of(head) =>
            {
                Err(Diagnostic::foreign(head.span, "`bind … of`", CBPV_MACROS))
            }
            _ => Ok(()),
        }
    }

    /// Whether a `case` before `head` has yet to meet its `of`.
    fn awaits_of(&self, head: Token<'_>) -> bool {
        let earlier =
            self.tokens[..self.next].iter().rev().skip_while(|token| token.span != head.span);
        let mut open = 0;
        earlier.into_iter().any(|token| {
            open += i64::from(token.text == "case") - i64::from(token.text == "of");
            open > 0
        })
    }

    /// Reports `p.0`.
    pub(super) fn reject_field_access(&mut self, term: TermId, start: Span) -> TermId {
        if self.peek().text != "." || self.ahead(1).kind != Kind::Number {
            return term;
        }
        let operand = self.surface.quote(start.to(self.previous().span));
        let (dot, field) = (self.advance(), self.advance());
        let error = Diagnostic::new(
            dot.span.to(field.span),
            format!("a pair has no field `.{}`", shorten(field.text, 20)),
        );
        self.recover(error.help(match (self.surface.calculus, field.text) {
            (Calculus::Stlc, "0") => format!("write `fst {operand}`"),
            (Calculus::Stlc, _) => format!("write `snd {operand}`"),
            _ => format!("write `let (x, y) = {operand} in …`, or use `fst` and `snd` on `<t, u>`"),
        }));
        while self.peek().text == "." && self.ahead(1).kind == Kind::Number {
            self.next += 2;
        }
        self.node(Term::Invalid, start)
    }
}
