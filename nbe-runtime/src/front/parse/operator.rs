//! The grammar of operators, which have Rust's precedence, and of the built-in methods.

use super::Parser;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::Kind;
use crate::front::scope::{Meaning, Type};
use crate::front::stack::nested;
use crate::front::surface::{Arm, MatchKind, Pattern, Term, TermId, TypeExpr};
use crate::primitive::{IntType, Notation, Primitive, Unary};
use crate::syntax::{Calculus, Name, Shape, Side};

/// The operators that end the term being read, since they belong to what is around it.
#[derive(Clone, Copy, Default)]
pub struct Stops {
    /// Directly in an arm, `|` begins the next arm.
    pub bar: bool,
    /// Directly in a law, `==` or `!=` is the relation.
    pub relation: bool,
    /// In `<t, u>`, `>` is the end.
    pub angle: bool,
}

impl Parser<'_, '_> {
    pub(super) fn stopping<T>(&mut self, stops: Stops, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.stops, stops);
        let result = rule(self);
        self.stops = outer;
        result
    }

    pub(super) fn term(&mut self) -> Outcome<TermId> {
        let start = self.peek().span;
        nested(start, || {
            let first = self.operators_from(Notation::COMPARISON)?;
            if matches!(self.peek().text, "&&" | "||") {
                self.connectives(first, start)
            } else {
                Ok(first)
            }
        })
    }

    /// `&&` binds more tightly than `||`, and both associate to the left.
    fn connectives(&mut self, mut conjunction: TermId, start: Span) -> Outcome<TermId> {
        let (mut earlier, mut begun) = (None, start);
        loop {
            while self.eat("&&") {
                let (operator, right) =
                    (self.previous().span, self.operators_from(Notation::COMPARISON)?);
                conjunction = self.logic("&&", operator, begun, conjunction, right);
            }
            let left = earlier.map_or(conjunction, |(left, operator)| {
                self.logic("||", operator, start, left, conjunction)
            });
            if !self.eat("||") {
                return Ok(left);
            }
            (earlier, begun) = (Some((left, self.previous().span)), self.peek().span);
            conjunction = self.operators_from(Notation::COMPARISON)?;
        }
    }

    /// The `if` that `left && right` or `left || right` stands for. Its operator is `at` that place.
    pub(super) fn logic(
        &mut self,
        symbol: &'static str,
        at: Span,
        start: Span,
        left: TermId,
        right: TermId,
    ) -> TermId {
        if !self.is_in_stlc(symbol, at) {
            return self.node(Term::Invalid, start);
        }
        let arm = |side: Side| {
            let body = if side.pick(symbol == "&&", symbol == "||") {
                let ty = self.surface.add(TypeExpr::Bool, at);
                self.surface.add(Term::Typed(right, ty), self.surface.span(right))
            } else {
                let constant = self.boolean(side.injection(), start);
                self.node(constant, start)
            };
            Arm::unguarded(self.boolean_pattern(side, at), Some(body))
        };
        let arms = [Side::Left, Side::Right].map(arm).into();
        let arms = self.add_arms(arms, at);
        let choice = self.node(Term::Match(MatchKind::Logic(symbol), left, arms), start);
        let ty = self.surface.add(TypeExpr::Bool, at);
        self.node(Term::Typed(choice, ty), start)
    }

    /// Reports an operator in a calculus that has none.
    fn is_in_stlc(&mut self, symbol: &str, at: Span) -> bool {
        if self.surface.calculus != Calculus::Stlc {
            let advice = if matches!(symbol, "!" | "&&" | "||") { "write an `if`; " } else { "" };
            let error = Diagnostic::new(at, format!("`{symbol}` is not part of this calculus"));
            self.recover(
                error.help(format!("{advice}{}", self.surface.where_to_find(&[Calculus::Stlc]))),
            );
        }
        self.surface.calculus == Calculus::Stlc
    }

    pub(super) fn operation(
        &mut self,
        primitive: Primitive,
        at: Span,
        start: Span,
        operands: Vec<TermId>,
    ) -> TermId {
        let term = if self.is_in_stlc(primitive.text(), at) {
            Term::Operation(primitive, operands)
        } else {
            Term::Invalid
        };
        self.node(term, start)
    }

    /// The operator between two operands that stands next, and its precedence.
    fn infix(&self) -> Option<(Primitive, u8)> {
        let (token, next, is_stlc) =
            (self.peek(), self.ahead(1), self.surface.calculus == Calculus::Stlc);
        let is_doubled = next.span.start == token.span.end && next.text.starts_with(token.text);
        let symbol = match token.text {
            _ if token.kind != Kind::Symbol || self.at_boundary() => return None,
            "|" | "|-"
                if self.stops.bar
                    || !is_stlc
                    || self.surface.text[token.span.start..].starts_with('⊢') =>
            {
                return None;
            }
            "==" | "!=" if self.stops.relation => return None,
            ">" | "<" | "<-" if self.stops.angle || !is_stlc => return None,
            "<" if is_doubled => "<<",
            ">" if is_doubled => ">>",
            "|-" => "|",
            "<-" => "<",
            symbol => symbol,
        };
        Primitive::all().find_map(|primitive| match primitive.notation() {
            Notation::Infix(text, level) if text == symbol => Some((primitive, level)),
            _ => None,
        })
    }

    /// A term whose operators have at least the precedence `loosest`.
    fn operators_from(&mut self, loosest: u8) -> Outcome<TermId> {
        let (start, first) = (self.peek().span, self.signed()?);
        self.operators_after(first, start, loosest)
    }

    /// This is apart from [`Self::operators_from`] to keep its frame off the stack while parentheses nest.
    #[inline(never)]
    fn operators_after(&mut self, mut left: TermId, start: Span, loosest: u8) -> Outcome<TermId> {
        while let Some(target) = self.at_cast() {
            let at = self.advance().span;
            self.advance();
            left = self.operation(Primitive::Unary(Unary::Cast(target)), at, start, vec![left]);
        }
        let mut comparison = None;
        while let Some((primitive, level)) = self.infix().filter(|(_, level)| *level >= loosest) {
            let at = self.peek().span;
            if level == Notation::COMPARISON
                && let Some(first) = comparison.replace(at)
            {
                return Err(Diagnostic::new(first.to(at), "comparisons cannot be chained")
                    .help("split it in two: `a < b && b < c`"));
            }
            let symbol = primitive.text();
            if !self.eat(symbol) {
                // A shift is two tokens, since `<<` and `>>` may also be brackets.
                self.eat(&symbol[..1]);
                self.eat(&symbol[1..]);
            }
            let right = nested(at, || self.operators_from(level + 1))?;
            left = self.operation(primitive, at, start, vec![left, right]);
        }
        Ok(left)
    }

    /// As in Rust, `!` and `-` take a whole call.
    fn signed(&mut self) -> Outcome<TermId> {
        match self.peek().text {
            "-" if self.at_literal() => self.number(),
            "!" | "-" => self.negated(Self::signed),
            _ => self.application(),
        }
    }

    pub(super) fn number(&mut self) -> Outcome<TermId> {
        let literal = self.literal()?;
        Ok(self.surface.add(Term::Literal(literal), self.surface.span(literal)))
    }

    pub(super) fn negated(&mut self, operand: fn(&mut Self) -> Outcome<TermId>) -> Outcome<TermId> {
        let sign = self.advance();
        if sign.text == "!" && !self.at_operand() && self.peek().text != "-" {
            return Err(Diagnostic::new(sign.span, "`!` needs an operand")
                .help("alone it is a pattern; to use a value of type `0`, write `abort z`"));
        }
        let operand = nested(sign.span, || operand(self))?;
        let unary = if sign.text == "!" { Unary::Not } else { Unary::Neg };
        Ok(self.operation(Primitive::Unary(unary), sign.span, sign.span, vec![operand]))
    }

    /// The target, if `as` and an integer type stand next. Where both words name values, they are
    /// two more arguments.
    pub(super) fn at_cast(&self) -> Option<IntType> {
        let word = self.ahead(1).text;
        if self.peek().text != "as" || !self.surface.prefers_casts || self.at_boundary() {
            return None;
        }
        let is_value = |name: &str| {
            self.bound.contains(name)
                || self.assumed.contains(name)
                || self.scope.value(name).is_some()
        };
        let target = match self.scope.ty(word) {
            Some(Meaning::Known(Type::Template(alias))) if alias.parameters.is_empty() => {
                alias.body.view().as_integer()
            }
            Some(_) => None,
            None => IntType::named(word),
        };
        target.filter(|_| !is_value("as") || !is_value(word))
    }

    /// Whether the `<` that stands next opens `<>` or `<t, u>`. STLC has neither, but says so.
    pub(super) fn at_record(&self) -> bool {
        const LOOKAHEAD: usize = 40;
        let ends = |at: &usize| matches!(self.ahead(*at).text, ">" | ")" | ";" | "");
        let Some(end) = (1..LOOKAHEAD).find(ends).filter(|&end| self.ahead(end).text == ">") else {
            return false;
        };
        let after = self.ahead(end + 1);
        end == 1
            || ((1..end).any(|at| self.ahead(at).text == ",")
                && (after.kind == Kind::End || matches!(after.text, ")" | "," | ";" | ":")))
    }

    /// The built-in method that stands next, and its type, unless a definition has that name.
    pub(super) fn at_method(&self) -> Option<(Primitive, IntType)> {
        let word = self.peek().text;
        let (ty, name) = word.split_once("::").filter(|_| !self.scope.declares(word))?;
        let ty = IntType::named(ty)?;
        Some((
            Primitive::all().find(
                |primitive| matches!(primitive.notation(), Notation::Method(own) if own == name),
            )?,
            ty,
        ))
    }

    /// The method, which has been read from `start`, applied to `arguments`.
    pub(super) fn call_method(
        &mut self,
        (primitive, ty): (Primitive, IntType),
        start: Span,
        arguments: Vec<TermId>,
    ) -> TermId {
        let names: Vec<_> =
            ["x", "y"][..primitive.operands().len()].iter().map(|&name| Name::from(name)).collect();
        let is_saturated = arguments.len() == names.len();
        let mut operands = match is_saturated {
            true => arguments.clone(),
            false => names
                .iter()
                .map(|name| self.surface.add(Term::Name(name.clone(), None), start))
                .collect(),
        };
        let ty = self.surface.add(TypeExpr::Former(Shape::integer(ty)), start);
        operands[0] =
            self.surface.add(Term::Typed(operands[0], ty), self.surface.span(operands[0]));
        let call = self.operation(primitive, start, start, operands);
        if is_saturated {
            return call;
        }
        let binders = names
            .into_iter()
            .map(|name| (start, self.surface.add(Pattern::Name(name), start)))
            .collect();
        let function = self.abstraction(binders, call);
        self.surface.terms[function.at()].1 = start;
        if arguments.is_empty() {
            function
        } else {
            self.node(Term::App(function, arguments), start)
        }
    }
}
