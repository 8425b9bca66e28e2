//! Syntax errors, and what to tell those who write Rust, Haskell or ML by habit.

use super::slips::NO_DERIVING;
use super::{Mode, Parser};
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token, is_line_end};
use crate::front::surface::{Term, TermId, WITH_POLARITIES};
use crate::print::shorten;
use crate::syntax::{Calculus, is_keyword};

impl Parser<'_, '_> {
    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let token = self.peek();
        if let Some(error) = self.logician_type() {
            return error;
        }
        let (span, found) = match token.kind {
            Kind::Invalid => return token.mistake(),
            Kind::End if self.next == 0 => (token.span, "nothing".to_owned()),
            Kind::End => (self.previous().span, "the end of the input".to_owned()),
            Kind::Word if is_keyword(token.text, self.surface.calculus) && token.text != "_" => {
                (token.span, format!("the keyword `{}`", token.text))
            }
            _ => (token.span, format!("`{}`", shorten(token.text, 40))),
        };
        let error = Diagnostic::new(span, format!("expected {expected}, found {found}"));
        match (token.kind, token.text) {
            (Kind::Word, _) | (_, "(")
                if self.types.after_atom == Some(self.next)
                    && (self.at_name() || token.text == "(") =>
            {
                let name = shorten(self.previous().text, 40);
                error.help(format!("`{name}` takes no arguments: only an alias or a data type does, so write one, as in `Option b`"))
            }
            (_, "[") if expected == "a type" => error.help("the type of lists is written `List a`"),
            (_, "::") if matches!(expected, "`=>`" | "`)`") => error.help(
                "a list with a head and a tail is `[x, ..rest]`; a type follows one colon: `t : A`",
            ),
            (_, "#") => {
                error.help("a comment starts with `//`; a splice is `#name` or `#(expression)`")
            }
            (_, "::") => error.help("a type follows one colon: `t : A`"),
            (_, "⟨") if self.surface.calculus != Calculus::Stlc => {
                error.help("a pair of values is `(v, w)`, and a pair of computations `<t, u>`")
            }
            (_, "*") if self.previous().text == "(" => {
                error.help("in a macro, a comment starts with `//`")
            }
            (_, "." | "=>" | "->") if let Some(word) = self.glued_lambda() => {
                let spaced = word.text.replacen('λ', " λ", 1);
                Diagnostic::new(word.span, format!("`{}` is one name", shorten(word.text, 40)))
                    .help(format!(
                        "`λ` is a letter, so it needs a space before it: `{}`",
                        shorten(&spaced, 40)
                    ))
            }
            (_, "-" | "/") => error.help("a comment starts with `//`, and an arrow is `->`"),
            (_, "^" | "%") if expected == "a term" => {
                error.help("a function is written `λx. body`, or `fun x => body`")
            }
            (_, "==>") => error
                .help("`==>` stands only between the parts of a law; in a term, write `!p || q`"),
            _ => error,
        }
    }

    /// For a type in the notation of logic or Haskell, if that is what stands at the next token.
    fn logician_type(&self) -> Option<Diagnostic> {
        let (token, previous) = (self.peek(), self.previous());
        let rest = &self.surface.text[token.span.start..];
        let (span, written, help) = if rest.starts_with("/\\") {
            (token.span, "/\\", "the type of pairs is `a * b`")
        } else if rest.starts_with("\\/") {
            (token.span, "\\/", "the sum of two types is `a + b`")
        } else if previous.text == "forall" && self.types.after_atom == Some(self.next) {
            (
                previous.span,
                "forall",
                "leave out `forall a.`: a lower-case name in a type already stands for any type",
            )
        } else {
            return None;
        };
        Some(Diagnostic::new(span, format!("there is no `{written}` in types")).help(help))
    }

    /// For an arrow after the body of an arm, which began at the token `first`.
    pub(super) fn arm_without_bar(&self, first: usize) -> Diagnostic {
        let begins_line = |&at: &usize| {
            self.surface.text[self.tokens[at - 1].span.end..self.tokens[at].span.start]
                .contains(is_line_end)
        };
        let start = (first + 1..self.next).rfind(begins_line).unwrap_or(self.next);
        Diagnostic::new(
            self.tokens[start].span.to(self.peek().span),
            "this arm has no `|` before it",
        )
        .help("an arm begins with `|`, whatever its indentation")
    }

    /// A name with a `λ` inside, among the words just read.
    fn glued_lambda(&self) -> Option<Token<'_>> {
        let words =
            self.tokens[..self.next].iter().rev().take_while(|token| token.kind == Kind::Word);
        words.copied().find(|word| word.text.contains('λ'))
    }

    /// For a `λ` whose binders are followed by something else than its body.
    pub(super) fn no_body(&self) -> Diagnostic {
        let error = self.unexpected("`.` or `=>` before the body of the `λ`");
        let mut head = self.tokens[..self.next].iter().rev().take_while(|token| token.text != "λ");
        match head.any(|token| token.text == "->") {
            true => error.help("after a type, `->` is part of it; write `λx: a. body`"),
            false => error,
        }
    }

    pub(super) fn unfinished_item(&self) -> Diagnostic {
        let error = self.unexpected("`;`");
        match (self.peek().text, self.mode) {
            _ if self.tokens[self.start].text == "assume" && self.blocks.is_empty() => {
                error.help("an `assume` stands inside `given (x: a) { … }`")
            }
            ("=", Mode::File) => error.help("an item begins in the first column, or after a `;`"),
            ("=", _) => error.help("each item ends with a `;`"),
            _ => error,
        }
    }

    /// For a `;` between two terms.
    pub(super) fn sequence(&self, semicolon: Token<'_>) -> Diagnostic {
        let error =
            Diagnostic::new(semicolon.span, "expected the end of the input, found `;` and more");
        match self.surface.calculus {
            Calculus::Stlc => {
                error.help("only `use`, `type` and `data` items may stand before the term")
            }
            _ => error.help("to run `t` and then `u`, write `let _ <- t in u`"),
        }
    }

    /// For a mistake among the fields of a constructor's declaration.
    pub(super) fn fields_by_habit(&self, error: Diagnostic, name: &str) -> Diagnostic {
        if let Some(word) =
            self.tokens[self.start..self.next].iter().find(|token| token.text == "deriving")
        {
            Diagnostic::new(word.span, "there is no `deriving`").help(NO_DERIVING)
        } else if self.peek().text == "," {
            error.help(format!("fields follow the name with spaces: `{name} a b`"))
        } else {
            error
        }
    }

    /// Reports `inl x as T`, whose first token is `head`.
    pub(super) fn reject_cast(&mut self, head: Token<'_>) -> Outcome {
        if !matches!(head.text, "inl" | "inr")
            || self.peek().text != "as"
            || self.at_cast().is_some()
        {
            return Ok(());
        }
        let (term, word) = (self.surface.quote(head.span.to(self.previous().span)), self.advance());
        let start = self.peek().span;
        let ty = self
            .ty()
            .map_or("A".to_owned(), |_| self.surface.quote(start.to(self.previous().span)));
        Err(Diagnostic::new(word.span, "`as` converts only to an integer type")
            .help(format!("write `({term} : {ty})`")))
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
            ("||", _) => Diagnostic::new(self.peek().span, "a term has no Rust closures")
                .help("a function of no arguments is written `λ(). body`"),
            ("{", _) => {
                self.unexpected("a term").help("braces hold arms; group a term with `(` and `)`")
            }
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
        let is_levy = next == "." && self.surface.calculus != Calculus::Stlc;
        let words = self.tokens[self.start..self.next]
            .iter()
            .rev()
            .take_while(|token| token.span != head.span);
        if is_levy && let Some(to) = words.take(12).find(|token| matches!(token.text, "to" | "be"))
        {
            let help = "Levy's `t to x. u` is `let x <- t in u`, and his `let v be x. u` is `let x = v in u`";
            return Err(
                Diagnostic::new(to.span, format!("there is no `{}` in terms", to.text)).help(help)
            );
        }
        match head.text {
            "pm" if matches!(next, "." | "{") => {
                Err(error("Levy's `pm v as …` is `case v of { p => t | … }`"))
            }
            "match" if next == "{" || (matches!(next, "|" | "->" | "=>") && after_with()) => {
                Err(error("write `case t of { inl x => u | inr y => v }`"))
            }
            word if word.starts_with('ƛ') && matches!(next, "=>" | "->" | ".") => {
                Err(error("write `λs. s z` for `ƛ s ⇒ s · z`"))
            }
            "fn" | "lambda" | "lam" | "function" | "move"
                if matches!(next, "=>" | "->" | "." | "{")
                    && (next != "." || self.ahead(1).kind != Kind::Number) =>
            {
                Err(error("a function is written `λx. body`, or `fun x => body`"))
            }
            "do" if matches!(next, "{" | "<-") => Err(error("write `let x <- t in u`, in CBPV")),
            "bind"
                if next == "of"
                    && self.surface.calculus == Calculus::Stlc
                    && !self.awaits_of(head) =>
            {
                Err(self.surface.foreign(head.span, "`bind … of`", WITH_POLARITIES))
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
        self.recover(error.help(match self.surface.calculus {
            Calculus::Stlc => format!("the first component is `fst {operand}`, and the second `snd {operand}`"),
            _ => format!("write `let (x, y) = {operand} in …`, or use `fst {operand}` and `snd {operand}` on `<t, u>`"),
        }));
        while self.peek().text == "." && self.ahead(1).kind == Kind::Number {
            self.next += 2;
        }
        self.node(Term::Invalid, start)
    }
}
