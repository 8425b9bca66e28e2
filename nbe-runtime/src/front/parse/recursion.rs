//! The grammar of lists and of recursive functions.

use super::Parser;
use super::constructor::Written;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::scope::{Meaning, Type};
use crate::front::stack::nested;
use crate::front::surface::{MatchKind, Pattern, PatternId, Term, TermId, TypeExpr, TypeExprId};
use crate::syntax::{Calculus, Family, Name, Op, Shape, normalized};

impl<'a> Parser<'a, '_> {
    fn require_stlc(&self, span: Span, form: &str) -> Outcome {
        if self.surface.calculus == Calculus::Stlc {
            Ok(())
        } else {
            Err(self.surface.foreign(span, form, &[Calculus::Stlc]))
        }
    }

    /// `[x, y, ..rest]`, of terms or of patterns. `tail` reads what follows the `..`.
    fn list<T>(
        &mut self,
        element: fn(&mut Self) -> Outcome<T>,
        tail: fn(&mut Self) -> Outcome<T>,
        build: fn(&mut Self, &Written<'_>, Vec<T>) -> T,
    ) -> Outcome<T> {
        let (open, mut elements, mut rest) = (self.advance(), Vec::new(), None);
        self.require_stlc(open.span, "a list")?;
        while self.peek().text != "]" && rest.is_none() && self.peek().kind != Kind::End {
            let first = if elements.is_empty() { open } else { self.peek() };
            match self.eat("..") {
                true => rest = Some(self.enclosed(tail)?),
                false => elements.push((first, self.enclosed(element)?)),
            }
            if !self.eat(",") {
                break;
            }
        }
        self.close(open, "]").map_err(|error| match self.peek().text {
            _ if rest.is_some() => {
                error.help("`..` comes last; to join two lists, use `List::append`")
            }
            ";" | "::" | ":" => error.help("a list is written `[x, y]`, or `[x, ..rest]`"),
            _ => error,
        })?;
        let constructor =
            |number, token| Written { data: Family::list().data().clone(), number, token };
        let end = rest.unwrap_or_else(|| build(self, &constructor(0, open), Vec::new()));
        Ok(elements.into_iter().rfold(end, |rest, (first, element)| {
            build(self, &constructor(1, first), vec![element, rest])
        }))
    }

    pub(super) fn list_term(&mut self) -> Outcome<TermId> {
        self.list(Self::typed_term, Self::typed_term, Self::construct)
    }

    pub(super) fn list_pattern(&mut self) -> Outcome<PatternId> {
        let tail = |this: &mut Self| {
            if this.peek().text == "]" {
                Ok(this.node(Pattern::Wildcard, this.previous().span))
            } else {
                this.typed_pattern()
            }
        };
        self.list(Self::typed_pattern, tail, Self::deconstruct)
    }

    /// The rest of `data List a = [] | [a, ..List a]`, which is how stored text names the type of lists.
    pub(super) fn list_declaration(&mut self, name: &str) -> Outcome<TypeExprId> {
        let (start, element) =
            (self.peek().span, self.types.variables.first().cloned().unwrap_or_else(|| "a".into()));
        self.require_stlc(start, "a list")?;
        for text in ["[", "]", "|", "[", &element, ",", "..", name, &element, "]"] {
            self.expect(text).map_err(|error| error.help("the type of lists is declared as `data List a = [] | [a, ..List a]`, and the prelude has it"))?;
        }
        if self.types.variables.len() != 1 {
            return Err(Diagnostic::new(start, "the type of lists has one parameter"));
        }
        let element = self.node(TypeExpr::Variable(element), start);
        Ok(self.node(TypeExpr::List(element), start))
    }

    /// The family, if `T::unroll` stands next and is no definition.
    pub(super) fn at_unroll(&self) -> Option<Family> {
        let name = self
            .peek()
            .text
            .strip_suffix("::unroll")
            .filter(|_| self.scope.value(self.peek().text).is_none())?;
        let Meaning::Known(Type::Template(template)) = self.scope.ty(name)? else { return None };
        if let Shape::Rec(family, _) = template.body.view() { Some(*family) } else { None }
    }

    pub(super) fn unroll(&mut self, family: Family) -> Outcome<TermId> {
        let start = self.advance().span;
        let operand = nested(start, || self.operand())?;
        Ok(self.node(Term::Prefix(Op::Unfold(family), operand), start))
    }

    /// `function`, in which `name` stands for the function itself. `token` is where that name is written.
    pub(super) fn recursive(&mut self, name: Name, token: Token<'_>, function: TermId) -> TermId {
        let name = self.surface.add(Pattern::Name(name), token.span);
        self.node(Term::Recursive(name, function), token.span)
    }

    /// Whether a term from number `first` on has `name` with no meaning, or with one that a definition may replace.
    pub(super) fn mentions_itself(&self, name: &str, first: usize) -> bool {
        let is_own =
            |(term, _): &(Term, Span)| matches!(term, Term::Name(used, _) if **used == *name);
        self.surface.calculus == Calculus::Stlc
            && !self.scope.declares(name)
            && self.surface.terms[first..].iter().any(is_own)
    }

    pub(super) fn at_rec(&self) -> bool {
        self.peek().text == "rec" && self.ahead(1).kind == Kind::Word
    }

    /// What follows the `let` of `let rec f x = t in u`.
    pub(super) fn let_rec(&mut self) -> Outcome<Term> {
        let word = self.advance().span;
        self.require_stlc(word, "`let rec`")?;
        if !self.at_name() {
            return Err(self.unexpected("the name of a function"));
        }
        let (token, name) = (self.peek(), normalized(self.advance().text));
        self.bound.insert(name.clone());
        let (parameters, result) =
            self.enclosed(|this| Ok((this.binders(Vec::new())?, this.annotation()?)))?;
        self.expect("=")?;
        let (start, body) = (self.peek().span, self.enclosed(Self::term)?);
        let body = result.map_or(body, |ty| self.node(Term::Typed(body, ty), start));
        let function = self.abstraction(parameters, body);
        let function = self.recursive(name.clone(), token, function);
        let has_and =
            self.tokens[..self.next].iter().rev().take(12).any(|token| token.text == "and");
        self.expect("in").map_err(|error| {
            if has_and {
                error.help("two functions cannot call each other; define one inside the other")
            } else {
                error
            }
        })?;
        let (pattern, rest) = (self.surface.add(Pattern::Name(name), word), self.term()?);
        Ok(Term::Match(MatchKind::Let, function, self.only_arm(pattern, rest)))
    }
}
