//! The grammar of patterns and arms.

use super::operator::Stops;
use super::{Parser, closer};
use crate::front::diagnostics::{BAR_IN_ARM, Diagnostic, Outcome, Span};
use crate::front::lex::Kind;
use crate::front::stack::nested;
use crate::front::surface::{Arm, Arms, ArmsId, Pattern, PatternId, TermId, TypeExpr, Written};
use crate::syntax::{Calculus, Side, is_keyword, normalized};

impl Parser<'_, '_> {
    pub(super) fn pattern(&mut self) -> Outcome<PatternId> {
        let token = self.peek();
        nested(token.span, || {
            let former: fn(PatternId) -> Pattern = match token.text {
                "inl" => |payload| Pattern::Inject(Side::Left, payload),
                "inr" => |payload| Pattern::Inject(Side::Right, payload),
                "thunk" if !self.at_name() => Pattern::Thunk,
                "thunk" if self.ahead(1).kind == Kind::Word => {
                    return Err(self.surface.foreign(
                        token.span,
                        "the pattern `thunk`",
                        &[Calculus::Polarized],
                    ));
                }
                _ if self.at_range() => return self.range(),
                _ if self.ahead(1).text == "{" && token.kind == Kind::Word => return self.binder(),
                _ if let Some(constructor) = self.at_constructor() => {
                    self.advance();
                    let fields = self.fields()?;
                    return Ok(self.deconstruct(&constructor, fields));
                }
                _ => return self.unknown_constructor(true)?.map_or_else(|| self.binder(), Ok),
            };
            self.advance();
            let operand = self.pattern()?;
            Ok(self.node(former(operand), token.span))
        })
    }

    pub(super) fn at_binder(&self) -> bool {
        self.at_name()
            || matches!(self.peek().text, "_" | "!" | "true" | "false" | "[")
            || self.is_number(self.peek())
            || self.opens_tuple(self.peek())
    }

    pub(super) fn binder(&mut self) -> Outcome<PatternId> {
        if !self.at_binder() {
            return Err(self.not_a_pattern());
        }
        if self.peek().text == "[" {
            return self.list_pattern();
        } else if self.at_range() {
            return self.range();
        } else if let Some(constructor) = self.at_constructor() {
            self.advance();
            return if self.peek().text == "{" {
                self.record_pattern(&constructor)
            } else {
                Ok(self.deconstruct(&constructor, Vec::new()))
            };
        } else if let Some(unknown) = self.skip_unknown_record() {
            let span = self.surface.span(unknown);
            let any = self.node(Pattern::Wildcard, span);
            return Ok(self.node(Pattern::Typed(any, unknown), span));
        } else if let Some(faulty) = self.unknown_constructor(false)? {
            return Ok(faulty);
        }
        let token = self.advance();
        let pattern = match token.text {
            "_" => Pattern::Wildcard,
            "!" => Pattern::Absurd,
            "true" => return Ok(self.boolean_pattern(Side::Left, token.span)),
            "false" => return Ok(self.boolean_pattern(Side::Right, token.span)),
            "(" | "⟨" if self.eat(closer(token)) => Pattern::Unit,
            "(" | "⟨" => {
                let first = self.typed_pattern()?;
                return self.tuple(token, first, Self::typed_pattern, Pattern::Pair);
            }
            name if name.contains("::") => {
                return Err(Diagnostic::new(
                    token.span,
                    format!("expected a pattern, found `{name}`"),
                )
                .help("a type follows one colon: `x: a`"));
            }
            name => {
                self.bound.insert(normalized(name));
                Pattern::Name(normalized(name))
            }
        };
        Ok(self.node(pattern, token.span))
    }

    /// Adds to `binders` those that follow, each with the span that its function begins at.
    pub(super) fn binders(
        &mut self,
        mut binders: Vec<(Span, PatternId)>,
    ) -> Outcome<Vec<(Span, PatternId)>> {
        while self.at_binder() {
            let open = self.peek();
            let is_variable = |at: &usize| {
                let token = self.ahead(*at);
                token.kind == Kind::Word
                    && (token.text == "_" || !is_keyword(token.text, self.surface.calculus))
            };
            let count = if open.text == "(" { (1..).take_while(is_variable).count() } else { 0 };
            self.next += 1;
            let is_run = count > 1
                && self.ahead(count).text == ":"
                && self.at_constructor().is_none()
                && self.peek().text != "thunk";
            self.next -= usize::from(!is_run);
            if !is_run {
                binders.push((open.span, self.binder()?));
                continue;
            }
            // `(x y : a)`
            let (names, ty) =
                (self.fields()?, self.enclosed(|this| this.expect(":").and_then(|()| this.ty()))?);
            self.close(open, ")")?;
            for name in names {
                let span = self.surface.span(name);
                binders.push((span, self.surface.add(Pattern::Typed(name, ty), span)));
            }
        }
        Ok(binders)
    }

    /// `first`, which has been read from `start`, and the alternatives after it.
    fn alternatives(&mut self, mut first: PatternId, start: Span) -> Outcome<PatternId> {
        while self.surface.calculus == Calculus::Stlc && self.eat("|") {
            self.surface.has_alternatives = true;
            let next = self.pattern()?;
            first = self.node(Pattern::Either(first, next), start);
        }
        Ok(first)
    }

    pub(super) fn typed_pattern(&mut self) -> Outcome<PatternId> {
        let (start, first) = (self.peek().span, self.pattern()?);
        let pattern = self.alternatives(first, start)?;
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
        let arms = vec![Arm::unguarded(pattern, Some(body))];
        let span = self.surface.span(pattern);
        self.surface.add(Arms { arms, could_swallow: None, written: Written::Binder }, span)
    }

    pub(super) fn arms(&mut self, head: Span) -> Outcome<ArmsId> {
        let open = self.peek();
        let is_braced = self.eat("{");
        self.unclosed += usize::from(is_braced);
        let id = self.add_arms(Vec::new(), head);
        self.eat("|");
        let mut more = !matches!(self.peek().text, "}" | ")" | "," | ">" | ":" | ";" | "");
        while more {
            let stops = if is_braced { Stops::default() } else { self.stops };
            let arm = self.stopping(Stops { bar: true, ..stops }, Self::arm)?;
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
        self.unclosed -= usize::from(is_braced);
        match is_braced {
            true => self.close(open, "}")?,
            false => self.unbraced = Some((id, self.next)),
        }
        // Without braces, it is more likely that the text was cut short.
        if is_braced && self.surface[id].arms.is_empty() {
            let arm = Arm::unguarded(self.surface.add(Pattern::Absurd, head), None);
            let arms = &mut self.surface.arm_lists[id.at()].0;
            (arms.arms, arms.written) = (vec![arm], Written::Empty);
        }
        Ok(id)
    }

    fn arm(&mut self) -> Outcome<Arm> {
        let (start, open) = (self.next, self.peek());
        if open.text == "{" {
            let id = nested(open.span, || self.arms(open.span))?;
            let arms = self.surface[id].arms.clone();
            return self.group(&arms, open.span.to(self.previous().span));
        }
        let pattern = self.enclosed(Self::pattern)?;
        let is_absurd = self.tokens[start..self.next].iter().any(|token| token.text == "!");
        if is_absurd && !matches!(self.peek().text, "=>" | "->" | "." | "=") {
            return Ok(Arm::unguarded(pattern, None));
        } else if self.surface.calculus != Calculus::Stlc && matches!(self.peek().text, "|" | "if")
        {
            let form = if self.peek().text == "if" { "a guard" } else { "an alternative pattern" };
            return Err(self.surface.foreign(self.peek().span, form, &[Calculus::Stlc]));
        }
        let pattern = self.enclosed(|this| this.alternatives(pattern, open.span))?;
        let guard = self.eat("if").then(|| self.enclosed(Self::term)).transpose()?;
        if matches!(self.peek().text, "." | "=") {
            self.recover(self.unexpected("`=>`").help("an arm is written `pattern => term`"));
            self.advance();
        } else if !self.eat("->") {
            self.expect("=>").map_err(|error| {
                if self.follows_arm(start) { error.help(BAR_IN_ARM) } else { error }
            })?;
        }
        let (first, errors) = (self.next, self.surface.errors.len());
        let body = self.term()?;
        if matches!(self.peek().text, "=>" | "->") {
            // The next arm's pattern was read as more arguments, so the errors about those are void.
            self.surface.errors.truncate(errors);
            return Err(self.arm_without_bar(first));
        }
        Ok(Arm { pattern, guard, body: Some(body) })
    }

    /// Whether the token before `start` is a `|` that could have been meant as an operator.
    fn follows_arm(&self, start: usize) -> bool {
        self.surface.calculus == Calculus::Stlc
            && (self.tokens[start - 1].text == "|" || self.tokens[start].text == "|-")
            && !matches!(self.tokens[start - 2].text, "of" | "{")
    }
}
