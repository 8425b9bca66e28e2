//! The grammar of terms.

use super::operator::Stops;
use super::{Mode, Parser, closer};
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::stack::nested;
use crate::front::surface::{Arm, MatchKind, Pattern, PatternId, Term, TermId, TypeExpr};
use crate::syntax::{Calculus, Op, Side, normalized, starts_name};

impl Parser<'_, '_> {
    pub(super) fn application(&mut self) -> Outcome<TermId> {
        let (first, method) = (self.peek(), self.at_method());
        let constructor = self.at_constructor().filter(|_| self.ahead(1).text != "{");
        let is_built_in = constructor.is_some() || method.is_some();
        self.next += usize::from(is_built_in);
        let head = if is_built_in { None } else { Some(self.operand()?) };
        self.reject_cast(first)?;
        let mut arguments = Vec::new();
        while self.at_argument() {
            arguments.push(self.operand()?);
        }
        self.reject_foreign_head(first)?;
        let call = match (head, constructor) {
            (Some(head), _) if arguments.is_empty() => head,
            (Some(head), _) => self.node(Term::App(head, arguments), first.span),
            (None, Some(constructor)) => self.construct(&constructor, arguments),
            (None, None) => {
                self.call_method(method.expect("there is no other head"), first.span, arguments)
            }
        };
        self.notice_dashes(call);
        Ok(call)
    }

    fn at_argument(&self) -> bool {
        let compares =
            self.peek().text == "<" && self.surface.calculus == Calculus::Stlc && !self.at_record();
        self.at_operand() && !self.at_boundary() && !compares && self.at_cast().is_none()
    }

    pub(super) fn at_operand(&self) -> bool {
        match self.peek() {
            Token { kind: Kind::Word, text, .. } => {
                !matches!(text, "of" | "in" | "then" | "else" | "type")
            }
            token => {
                token.kind == Kind::Splice
                    || matches!(token.text, "λ" | "<" | "!" | "[")
                    || self.is_number(token)
                    || self.opens_tuple(token)
            }
        }
    }

    pub(super) fn operand(&mut self) -> Outcome<TermId> {
        if !self.at_operand() {
            return Err(self.not_a_term());
        }
        let start = self.peek().span;
        let term = if self.peek().kind == Kind::Splice {
            Term::Splice(self.splice(false)?)
        } else if let Some(constructor) = self.at_constructor() {
            self.advance();
            if self.peek().text == "{" {
                return nested(start, || self.record_term(&constructor))
                    .map(|record| self.projections(record, start));
            }
            return Ok(self.construct(&constructor, Vec::new()));
        } else if self.skip_unknown_record().is_some() {
            Term::Invalid
        } else if let Some(method) = self.at_method() {
            self.advance();
            return Ok(self.call_method(method, start, Vec::new()));
        } else if self.peek().text == "[" {
            return self.list_term();
        } else if let Some(family) = self.at_unroll() {
            return self.unroll(family);
        } else if self.at_literal() {
            return self.number();
        } else if let Some(first) = self.at_borrowed_lambda() {
            return self.lambda(start, first);
        } else if self.at_name() {
            let name = normalized(self.advance().text);
            Term::Name(name.clone(), self.scope.value(&name).cloned())
        } else if self.peek().text == "!" {
            return self.negated(Self::operand);
        } else {
            let token = self.advance();
            match token.text {
                "_" => Term::Hole,
                "true" => self.boolean(Op::Inl, start),
                "false" => self.boolean(Op::Inr, start),
                "(" | "⟨" if self.eat(closer(token)) => Term::Constant(Op::Unit),
                "(" | "⟨" => return self.parenthesized(token),
                "<" if self.eat(">") => Term::Constant(Op::Top),
                "<" => self.enclosed(|this| {
                    this.stopping(Stops { angle: true, ..Stops::default() }, |this| {
                        this.record(token)
                    })
                })?,
                "λ" => return self.lambda(start, None),
                "case" => self.case(MatchKind::Case, start)?,
                "bind" => self.case(MatchKind::Bind, start)?,
                "let" if self.at_rec() => self.let_rec()?,
                "let" => self.let_in()?,
                "if" => self.if_then_else(start)?,
                _ => self.prefix(token)?,
            }
        };
        let term = self.node(term, start);
        Ok(self.projections(term, start))
    }

    pub(super) fn boolean(&mut self, injection: Op, span: Span) -> Term {
        let unit = self.node(Term::Constant(Op::Unit), span);
        Term::Typed(self.node(Term::Prefix(injection, unit), span), self.node(TypeExpr::Bool, span))
    }

    fn parenthesized(&mut self, open: Token<'_>) -> Outcome<TermId> {
        let first = self.enclosed(Self::typed_term)?;
        let term = self.tuple(open, first, Self::typed_term, |a, b| Term::Pair(Op::Pair, a, b))?;
        Ok(self.projections(term, open.span))
    }

    pub(super) fn typed_term(&mut self) -> Outcome<TermId> {
        let start = self.peek().span;
        let term = self.term()?;
        Ok(self.annotation()?.map_or(term, |ty| self.node(Term::Typed(term, ty), start)))
    }

    fn record(&mut self, open: Token<'_>) -> Outcome<Term> {
        let first = self.term()?;
        self.expect(",")?;
        let second = self.term()?;
        if self.peek().text == "," {
            return Err(self.unexpected("`>`").help("nest the pairs: `<t, <u, v>>`"));
        }
        self.close(open, ">")?;
        Ok(Term::Pair(Op::Record, first, second))
    }

    fn prefix(&mut self, keyword: Token<'_>) -> Outcome<Term> {
        if !self.at_operand() {
            let word = keyword.text;
            let error = Diagnostic::new(keyword.span, format!("`{word}` needs an operand"));
            self.recover(
                error.help(format!("write `{word} x`; as a function, it is `λx. {word} x`")),
            );
            return Ok(Term::Invalid);
        }
        let operand = nested(keyword.span, || self.operand())?;
        let op = match keyword.text {
            "inl" => Op::Inl,
            "inr" => Op::Inr,
            "fst" => Op::Fst,
            "snd" => Op::Snd,
            "thunk" => Op::Thunk,
            "force" => Op::Force,
            "ret" => Op::Ret,
            _ => {
                let pattern = self.surface.add(Pattern::Absurd, keyword.span);
                let arms = self.add_arms(vec![Arm::unguarded(pattern, None)], keyword.span);
                return Ok(Term::Match(MatchKind::Abort, operand, arms));
            }
        };
        Ok(Term::Prefix(op, operand))
    }

    /// Reads `fn`, `lambda` or a mathematical `𝜆`, if binders and then a `.` or an arrow follow, which
    /// no application can be followed by. A `𝜆` is a letter, so it may have its first binder in it.
    fn at_borrowed_lambda(&mut self) -> Option<Option<PatternId>> {
        let token = self.peek();
        let rest = match token.text {
            "fn" | "lambda" => "",
            word => word
                .strip_prefix(['𝛌', '𝜆', '𝝀', '𝝺', '𝞴'])
                .filter(|rest| rest.is_empty() || rest.starts_with(starts_name))?,
        };
        if self.next < self.no_function_before {
            return None;
        }
        let (mut at, mut is_typed) = (self.next + 1, false);
        loop {
            let next = self.token_at(at);
            match next.text {
                _ if at > self.next + 1 && next.starts_line && self.mode == Mode::File => break,
                "(" | "⟨" => at = self.closing(at).unwrap_or(self.limit),
                ":" if !is_typed => is_typed = true,
                "->" | "+" | "*" | "&" if is_typed => {}
                "of" | "in" | "then" | "else" | "case" | "let" | "if" => break,
                _ if next.kind == Kind::Word
                    || (is_typed && matches!(next.kind, Kind::Number | Kind::Splice)) => {}
                _ => break,
            }
            at += 1;
        }
        let has_binder = !rest.is_empty() || (at > self.next + 1 && self.ahead(1).text != ":");
        if !has_binder || !matches!(self.token_at(at).text, "." | "=>" | "->") {
            // The scan would only be repeated, except inside the parentheses that it skipped.
            self.no_function_before =
                (self.next..at).find(|&at| self.token_at(at).closed_at.is_some()).unwrap_or(at);
            return None;
        }
        self.advance();
        let pattern = if rest == "_" { Pattern::Wildcard } else { Pattern::Name(normalized(rest)) };
        Some((!rest.is_empty()).then(|| self.surface.add(pattern, token.span)))
    }

    fn lambda(&mut self, start: Span, first: Option<PatternId>) -> Outcome<TermId> {
        if self.peek().text == "{" {
            let arms = self.arms(start)?;
            return Ok(self.node(Term::Lambda(arms), start));
        }
        let binders = self.enclosed(|this| this.lambda_head(start, first))?;
        let body = self.term()?;
        Ok(self.abstraction(binders, body))
    }

    fn lambda_head(
        &mut self,
        start: Span,
        first: Option<PatternId>,
    ) -> Outcome<Vec<(Span, PatternId)>> {
        let mut binders = self.binders(Vec::from_iter(first.map(|first| (start, first))))?;
        binders.first_mut().ok_or_else(|| self.not_a_pattern())?.0 = start;
        if let Some(ty) = self.annotation()? {
            for (_, binder) in &mut binders {
                *binder = self.surface.add(Pattern::Typed(*binder, ty), self.surface.span(*binder));
            }
        }
        if !self.eat(".") && !self.eat("=>") && !self.eat("->") {
            return Err(self.no_body());
        }
        Ok(binders)
    }

    pub(super) fn abstraction(&mut self, binders: Vec<(Span, PatternId)>, body: TermId) -> TermId {
        binders.into_iter().rfold(body, |body, (start, binder)| {
            let arms = self.only_arm(binder, body);
            self.node(Term::Lambda(arms), start)
        })
    }

    fn case(&mut self, form: MatchKind, start: Span) -> Outcome<Term> {
        let scrutinee = self.enclosed(Self::term)?;
        let head = start.to(self.previous().span);
        self.expect("of")?;
        Ok(Term::Match(form, scrutinee, self.arms(head)?))
    }

    /// The `x y` of `let f x y = t`, where `f` is `pattern`.
    fn let_parameters(&mut self, pattern: PatternId) -> Outcome<Vec<(Span, PatternId)>> {
        let help = match &self.surface[pattern] {
            _ if !self.at_binder() => return Ok(Vec::new()),

            Pattern::Name(name) if &**name == "mut" => {
                "leave out `mut`: a later `let` may use the name again"
            }
            Pattern::Name(_) if self.surface.calculus == Calculus::Stlc => {
                return self.binders(Vec::new());
            }
            _ => "define a function as `let f = λx. … in …`",
        };
        Err(self.unexpected("`=`").help(help))
    }

    fn let_in(&mut self) -> Outcome<Term> {
        let pattern = self.enclosed(Self::typed_pattern)?;
        if self.peek().text == "be" {
            return Err(self.unexpected("`=`").help("Levy's `let v be x. u` is `let x = v in u`"));
        }
        let parameters = self.enclosed(|this| this.let_parameters(pattern))?;
        let result = if parameters.is_empty() { None } else { self.enclosed(Self::annotation)? };
        let form = if self.eat("<-") {
            MatchKind::Bind
        } else if self.eat(":=") {
            MatchKind::Let
        } else {
            self.expect("=").map(|()| MatchKind::Let)?
        };
        let (start, mut definition) = (self.peek().span, self.enclosed(Self::term)?);
        if let Some(ty) = result {
            definition = self.node(Term::Typed(definition, ty), start);
        }
        definition = self.abstraction(parameters, definition);
        if self.peek().text == ";" && self.mode == Mode::Term {
            self.recover(self.unexpected("`in`").help("write `let x = t in u`"));
            self.advance();
        } else {
            self.expect("in")?;
        }
        let body = self.term()?;
        Ok(Term::Match(form, definition, self.only_arm(pattern, body)))
    }

    fn if_then_else(&mut self, start: Span) -> Outcome<Term> {
        let condition = self.enclosed(Self::term)?;
        let mut arms = Vec::new();
        for (keyword, side) in [("then", Side::Left), ("else", Side::Right)] {
            self.expect(keyword).map_err(|error| error.help("write `if c then t else u`"))?;
            let pattern = self.boolean_pattern(side, start);
            let body = if side == Side::Left { self.enclosed(Self::term)? } else { self.term()? };
            arms.push(Arm::unguarded(pattern, Some(body)));
        }
        Ok(Term::Match(MatchKind::If, condition, self.add_arms(arms, start)))
    }
}
