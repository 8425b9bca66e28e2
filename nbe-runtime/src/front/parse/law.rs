//! The grammar of laws.

use super::Parser;
use super::operator::Stops;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::surface::{Hypothesis, Input, Relation, Role, Setting, TermId, TypeExpr};
use crate::primitive::{Binary, Primitive};
use crate::syntax::{Calculus, Op, normalized};

/// A term, and its text.
type Side = (TermId, Span);

/// What stands between two `==>`s: a term, and perhaps a relation and another.
struct Part<'a> {
    left: Side,
    rest: Option<(Token<'a>, Relation, Side)>,
}

impl<'a> Parser<'a, '_> {
    /// A side of a law, which a `==` or `!=` ends.
    pub(super) fn law_side(&mut self) -> Outcome<Side> {
        self.stopping(Stops { relation: true, ..Stops::default() }, Self::side)
    }

    fn part(&mut self) -> Outcome<Part<'a>> {
        // The left side goes on in the first column, if a relation is still to come.
        let is_unfinished = self.relation_follows();
        let left = if is_unfinished { self.enclosed(Self::law_side)? } else { self.law_side()? };
        let Some(relation) = Relation::written(self.peek().text) else {
            return Ok(Part { left, rest: None });
        };
        let (token, right) = (self.advance(), self.law_side()?);
        if Relation::written(self.peek().text).is_some() {
            let error = Diagnostic::new(
                self.peek().span,
                format!(
                    "this `{}` would be a second relation, after the `{}`",
                    self.peek().text,
                    token.text
                ),
            );
            return Err(error.help("in a law, a comparison goes in parentheses: `(x == y)`"));
        }
        Ok(Part { left, rest: Some((token, relation, right)) })
    }

    fn premise(&mut self, Part { left, rest }: Part<'_>) -> Outcome<TermId> {
        let Some((token, relation, right)) = rest else { return Ok(left.0) };
        let comparison = match relation {
            Relation::Equal => Binary::Eq,
            Relation::Different => Binary::Ne,
            Relation::Normalizes | Relation::Equivalent => {
                return Err(Diagnostic::new(
                    token.span,
                    format!("a premise cannot use `{}`", token.text),
                )
                .help("a premise is `t == u`, `t != u` or a term of type `Bool`"));
            }
        };
        Ok(self.operation(Primitive::Binary(comparison), token.span, left.1, vec![left.0, right.0]))
    }

    /// A law or an assumption, after its keyword.
    pub(super) fn law(&mut self, is_assumed: bool, bound: Option<u32>) -> Outcome<Input> {
        let (name, span) = (normalized(self.peek().text), self.advance().span);
        let context = [self.givens.clone(), self.enclosed(|this| this.variables(":"))?].concat();
        let effects: Vec<_> = context.iter().map(|variable| variable.has_effect).collect();
        let (start, mut part) = (self.peek().span, self.part()?);
        let mut premises: Option<Side> = None;
        while self.peek().text == "==>" {
            let arrow = self.peek().span;
            if self.surface.calculus != Calculus::Stlc {
                return Err(self.surface.foreign(arrow, "a premise", &[Calculus::Stlc]));
            }
            let premise = self.premise(part)?;
            let all = premises
                .map_or(premise, |(earlier, _)| self.logic("&&", arrow, start, earlier, premise));
            premises = Some((all, start.to(self.previous().span)));
            self.advance();
            part = self.part()?;
        }
        let (relation, right) = match part.rest {
            Some((token, Relation::Normalizes | Relation::Equivalent, _))
                if effects.contains(&true) =>
            {
                return Err(Diagnostic::new(
                    token.span,
                    format!(
                        "`{}` compares normal forms, which know nothing of effects",
                        token.text
                    ),
                )
                .help("write `==`"));
            }
            Some((token, relation, _))
                if (premises.is_some() || is_assumed) && relation != Relation::Equal =>
            {
                let kind = if is_assumed { "an assumption" } else { "a law with premises" };
                let error =
                    Diagnostic::new(token.span, format!("{kind} cannot end in `{}`", token.text));
                return Err(match relation {
                    Relation::Different => {
                        error.note("as a relation, `!=` means \"different for some values\"").help(
                            "for \"different for all values\", put it in parentheses: `(t != u)`",
                        )
                    }
                    Relation::Equal | Relation::Normalizes | Relation::Equivalent => {
                        error.help("write `==`")
                    }
                });
            }
            Some((_, relation, right)) => (relation, right),
            None if self.surface.calculus == Calculus::Stlc
                && (matches!(self.peek().text, ";" | "" | "}") || self.at_boundary()) =>
            {
                let end = Span { start: part.left.1.end, end: part.left.1.end };
                let truth = self.boolean(Op::Inl, end);
                (Relation::Equal, (self.surface.add(truth, end), end))
            }
            None => {
                return Err(self
                    .unexpected("`==`, `!=`, `~` or `~>`")
                    .help("a law is written `law name x y: t == u;`"));
            }
        };
        let mut law = self.input(Role::Law(name, relation), span, context, vec![part.left, right]);
        law.head.texts.extend(premises.map(|(_, text)| text));
        law.head.setting = Setting { effects, is_assumed, bound, ..law.head.setting };
        Ok(Input { premise: premises.map(|(term, _)| term), ..law })
    }

    /// The variables of a law or a `given`, and the token `end` after them.
    pub(super) fn variables(&mut self, end: &str) -> Outcome<Vec<Hypothesis>> {
        let mut context = Vec::new();
        while !self.eat(end) {
            let (open, mut patterns) = (self.peek(), Vec::new());
            let is_grouped = self.eat("(");
            while patterns.is_empty() || (is_grouped && self.peek().kind == Kind::Word) {
                let pattern = self.assumption(if end == ":" {
                    "a variable of the law, or `:`"
                } else {
                    "a variable, or `{`"
                })?;
                if self.peek().text == "!" && self.surface.calculus != Calculus::Stlc {
                    return Err(self.surface.foreign(
                        self.peek().span,
                        "a variable with `!`",
                        &[Calculus::Stlc],
                    ));
                }
                patterns.push((pattern, self.eat("!")));
            }
            let written = if is_grouped { self.annotation()? } else { None };
            if is_grouped {
                self.close(open, ")")?;
            }
            for (pattern, has_effect) in patterns {
                let span = self.surface.span(pattern);
                context.push(Hypothesis {
                    pattern,
                    has_effect,
                    ty: written.unwrap_or_else(|| self.surface.add(TypeExpr::Infer, span)),
                });
            }
        }
        Ok(context)
    }
}
