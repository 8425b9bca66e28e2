//! The grammar of patterns and arms.

use super::Parser;
use crate::front::diagnostic::{Diagnostic, Outcome, POLARIZED_MACRO, Span};
use crate::front::lex::Kind;
use crate::front::limits::nested;
use crate::front::surface::{Arm, Arms, ArmsId, Pattern, PatternId, TermId, TypeExpr, Written};
use crate::syntax::Side;

impl Parser<'_, '_> {
    pub(super) fn pattern(&mut self) -> Outcome<PatternId> {
        let token = self.peek();
        nested(token.span, || {
            let former: fn(PatternId) -> Pattern = match token.text {
                "inl" => |payload| Pattern::Inject(Side::Left, payload),
                "inr" => |payload| Pattern::Inject(Side::Right, payload),
                "thunk" if !self.at_name() => Pattern::Thunk,
                "thunk" if self.ahead(1).kind == Kind::Word => {
                    return Err(Diagnostic::foreign(
                        token.span,
                        "the pattern `thunk`",
                        POLARIZED_MACRO,
                    ));
                }
                _ => return self.binder(),
            };
            self.advance();
            let operand = self.pattern()?;
            Ok(self.node(former(operand), token.span))
        })
    }

    pub(super) fn at_binder(&self) -> bool {
        self.at_name() || matches!(self.peek().text, "_" | "!" | "true" | "false" | "(")
    }

    pub(super) fn binder(&mut self) -> Outcome<PatternId> {
        if !self.at_binder() {
            return Err(self.not_a_pattern());
        }
        let token = self.advance();
        let pattern = match token.text {
            "_" => Pattern::Wildcard,
            "!" => Pattern::Absurd,
            "true" => return Ok(self.boolean_pattern(Side::Left, token.span)),
            "false" => return Ok(self.boolean_pattern(Side::Right, token.span)),
            "(" if self.eat(")") => Pattern::Unit,
            "(" => {
                let first = self.typed_pattern()?;
                return self.tuple(token, first, Self::typed_pattern, Pattern::Pair);
            }
            name => Pattern::Name(name.into()),
        };
        Ok(self.node(pattern, token.span))
    }

    pub(super) fn typed_pattern(&mut self) -> Outcome<PatternId> {
        let start = self.peek().span;
        let pattern = self.pattern()?;
        Ok(self.annotation()?.map_or(pattern, |ty| self.node(Pattern::Typed(pattern, ty), start)))
    }

    pub(super) fn boolean_pattern(&mut self, side: Side, span: Span) -> PatternId {
        let unit = self.surface.add(Pattern::Unit, span);
        let injection = self.surface.add(Pattern::Inject(side, unit), span);
        let ty = self.surface.add(TypeExpr::Bool, span);
        self.surface.add(Pattern::Typed(injection, ty), span)
    }

    /// `head` is what a missing arm is blamed on.
    pub(super) fn add_arms(&mut self, arms: Vec<Arm>, head: Span) -> ArmsId {
        self.surface.add(Arms { arms, could_swallow: None, written: Written::Arms }, head)
    }

    pub(super) fn only_arm(&mut self, pattern: PatternId, body: TermId) -> ArmsId {
        let arms = vec![Arm { pattern, body: Some(body) }];
        let span = self.surface.span(pattern);
        self.surface.add(Arms { arms, could_swallow: None, written: Written::Binder }, span)
    }

    pub(super) fn arms(&mut self, head: Span) -> Outcome<ArmsId> {
        let open = self.peek();
        let is_braced = self.eat("{");
        let id = self.add_arms(Vec::new(), head);
        self.eat("|");
        let mut more = !matches!(self.peek().text, "}" | ")" | "," | ">" | ":" | "");
        while more {
            let arm = self.arm()?;
            self.surface.arm_lists[id.at()].0.arms.push(arm);
            if let Some((inner, _)) = self.unbraced.take_if(|(_, end)| *end == self.next) {
                self.surface.arm_lists[inner.at()].0.could_swallow = Some(id);
            }
            if is_braced && matches!(self.peek().text, "," | ";") {
                self.recover(self.unexpected("`|` or `}`").help("separate arms with `|`"));
                self.advance();
                more = self.peek().text != "}";
            } else {
                more = self.eat("|");
            }
        }
        match is_braced {
            true => self.close(open, "}")?,
            false => self.unbraced = Some((id, self.next)),
        }
        // Without braces, it is more likely that the text was cut short.
        if is_braced && self.surface[id].arms.is_empty() {
            let arm = Arm { pattern: self.surface.add(Pattern::Absurd, head), body: None };
            let arms = &mut self.surface.arm_lists[id.at()].0;
            (arms.arms, arms.written) = (vec![arm], Written::Empty);
        }
        Ok(id)
    }

    fn arm(&mut self) -> Outcome<Arm> {
        let start = self.next;
        let pattern = self.pattern()?;
        let is_absurd = self.tokens[start..self.next].iter().any(|token| token.text == "!");
        if matches!(self.peek().text, "->" | "." | "=") {
            self.recover(self.unexpected("`=>`").help("an arm is written `pattern => term`"));
            self.advance();
        } else if is_absurd && self.peek().text != "=>" {
            return Ok(Arm { pattern, body: None });
        } else {
            self.expect("=>")?;
        }
        Ok(Arm { pattern, body: Some(self.term()?) })
    }
}
