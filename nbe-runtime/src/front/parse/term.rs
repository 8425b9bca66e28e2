//! The grammar of terms.

use super::Parser;
use crate::front::diagnostic::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::limits::nested;
use crate::front::surface::{Arm, Form, Pattern, Term, TermId, TypeExpr};
use crate::syntax::{Op, Side};

impl Parser<'_, '_> {
    pub(super) fn term(&mut self) -> Outcome<TermId> {
        let first = self.peek();
        nested(first.span, || {
            let head = self.operand()?;
            let mut arguments = Vec::new();
            while self.at_operand() {
                arguments.push(self.operand()?);
            }
            self.reject_foreign_head(first)?;
            Ok(if arguments.is_empty() {
                head
            } else {
                self.node(Term::App(head, arguments), first.span)
            })
        })
    }

    fn at_operand(&self) -> bool {
        match self.peek() {
            Token { kind: Kind::Word, text, .. } => {
                !matches!(text, "of" | "in" | "then" | "else" | "type")
            }
            Token { kind, text, .. } => kind == Kind::Splice || matches!(text, "λ" | "(" | "<"),
        }
    }

    fn operand(&mut self) -> Outcome<TermId> {
        if !self.at_operand() {
            return Err(self.not_a_term());
        }
        let start = self.peek().span;
        let term = if self.peek().kind == Kind::Splice {
            Term::Splice(self.splice(false)?)
        } else if self.at_name() {
            Term::Name(self.advance().text.into())
        } else {
            let token = self.advance();
            match token.text {
                "_" => Term::Hole,
                "true" => self.boolean(Op::Inl, start),
                "false" => self.boolean(Op::Inr, start),
                "(" if self.eat(")") => Term::Constant(Op::Unit),
                "(" => return self.parenthesized(token),
                "<" if self.eat(">") => Term::Constant(Op::Top),
                "<" => self.record(token)?,
                "λ" => return self.lambda(start),
                "case" => self.case(Form::Case, start)?,
                "bind" => self.case(Form::Bind, start)?,
                "let" => self.let_in()?,
                "if" => self.if_then_else(start)?,
                _ => self.prefix(token)?,
            }
        };
        let term = self.node(term, start);
        Ok(self.reject_field_access(term, start))
    }

    fn boolean(&mut self, injection: Op, span: Span) -> Term {
        let unit = self.node(Term::Constant(Op::Unit), span);
        Term::Typed(self.node(Term::Prefix(injection, unit), span), self.node(TypeExpr::Bool, span))
    }

    fn parenthesized(&mut self, open: Token<'_>) -> Outcome<TermId> {
        let first = self.typed_term()?;
        let term = self.tuple(open, first, Self::typed_term, |a, b| Term::Pair(Op::Pair, a, b))?;
        Ok(self.reject_field_access(term, open.span))
    }

    fn typed_term(&mut self) -> Outcome<TermId> {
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
                let arms = self.add_arms(vec![Arm { pattern, body: None }], keyword.span);
                return Ok(Term::Match(Form::Abort, operand, arms));
            }
        };
        Ok(Term::Prefix(op, operand))
    }

    fn lambda(&mut self, start: Span) -> Outcome<TermId> {
        if self.peek().text == "{" {
            let arms = self.arms(start)?;
            return Ok(self.node(Term::Lambda(arms), start));
        }
        let mut binders = vec![(start, self.binder()?)];
        while self.at_binder() {
            binders.push((self.peek().span, self.binder()?));
        }
        let annotation = self.annotation()?;
        if self.peek().text == "->" {
            self.recover(self.unexpected("`.` or `=>`").help("a function is written `λx. body`"));
            self.advance();
        } else if !self.eat(".") && !self.eat("=>") {
            return Err(self.unexpected("`.` or `=>` before the body of the `λ`"));
        }
        let body = self.term()?;
        Ok(binders.into_iter().rfold(body, |body, (start, binder)| {
            let span = self.surface.span(binder);
            let typed = annotation.map(|ty| self.surface.add(Pattern::Typed(binder, ty), span));
            let arms = self.only_arm(typed.unwrap_or(binder), body);
            self.node(Term::Lambda(arms), start)
        }))
    }

    fn case(&mut self, form: Form, start: Span) -> Outcome<Term> {
        let scrutinee = self.term()?;
        let head = start.to(self.previous().span);
        self.expect("of")?;
        Ok(Term::Match(form, scrutinee, self.arms(head)?))
    }

    fn let_in(&mut self) -> Outcome<Term> {
        let pattern = self.typed_pattern()?;
        if self.at_binder() {
            return Err(self.unexpected("`=`").help("define a function as `let f = λx. … in …`"));
        }
        let form =
            if self.eat("<-") { Form::Bind } else { self.expect("=").map(|()| Form::Let)? };
        let definition = self.term()?;
        if self.peek().text == ";" {
            self.recover(self.unexpected("`in`").help("write `let x = t in u`"));
            self.advance();
        } else {
            self.expect("in")?;
        }
        let body = self.term()?;
        Ok(Term::Match(form, definition, self.only_arm(pattern, body)))
    }

    fn if_then_else(&mut self, start: Span) -> Outcome<Term> {
        let condition = self.term()?;
        let mut arms = Vec::new();
        for (keyword, side) in [("then", Side::Left), ("else", Side::Right)] {
            self.expect(keyword).map_err(|error| error.help("write `if c then t else u`"))?;
            let pattern = self.boolean_pattern(side, start);
            arms.push(Arm { pattern, body: Some(self.term()?) });
        }
        Ok(Term::Match(Form::If, condition, self.add_arms(arms, start)))
    }
}
