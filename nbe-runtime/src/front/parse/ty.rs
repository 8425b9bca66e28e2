//! The grammar of types.

use super::Parser;
use crate::front::diagnostic::{Diagnostic, Outcome};
use crate::front::lex::Kind;
use crate::front::limits::nested;
use crate::front::surface::{TypeExpr, TypeExprId};
use crate::syntax::{Calculus, Shape, is_keyword};

type Former = fn(TypeExprId, TypeExprId) -> Shape<TypeExprId>;

impl Parser<'_, '_> {
    pub(super) fn annotation(&mut self) -> Outcome<Option<TypeExprId>> {
        if self.eat(":") { self.ty().map(Some) } else { Ok(None) }
    }

    pub(super) fn ty(&mut self) -> Outcome<TypeExprId> {
        self.operators(0)
    }

    /// A type whose operators bind at least as tightly as `loosest`.
    fn operators(&mut self, loosest: u8) -> Outcome<TypeExprId> {
        let start = self.peek().span;
        nested(start, || {
            let mut left = self.type_operand()?;
            loop {
                let (tightness, former): (u8, Former) = match self.peek().text {
                    "->" => (0, Shape::Fun),
                    "+" => (1, Shape::Sum),
                    "*" => (2, Shape::Prod),
                    "&" => (2, Shape::With),
                    _ => return Ok(left),
                };
                if tightness < loosest {
                    return Ok(left);
                }
                self.advance();
                let right = self.operators(tightness)?;
                left = self.node(TypeExpr::Former(former(left, right)), start);
            }
        })
    }

    fn type_operand(&mut self) -> Outcome<TypeExprId> {
        let token = self.peek();
        let ty = match (token.kind, token.text) {
            (Kind::Splice, _) => {
                let splice = self.splice(true)?;
                return Ok(self.node(TypeExpr::Splice(splice), token.span));
            }
            (_, "(") => return self.parenthesized_type(),
            (_, "Thunk" | "Comp") => {
                self.advance();
                let former = if token.text == "Thunk" { Shape::Thunk } else { Shape::Comp };
                let operand = self.operators(3)?;
                return Ok(self.node(TypeExpr::Former(former(operand)), token.span));
            }
            (_, "0") => TypeExpr::Former(Shape::Void),
            (_, "1") => TypeExpr::Former(Shape::Unit),
            (_, "Top") => TypeExpr::Former(Shape::Top),
            (_, "Bool") => TypeExpr::Bool,
            (_, "_") => TypeExpr::Infer,
            // An atom keeps its name through the translations, so one rule serves all calculi.
            (Kind::Word, name) if !is_keyword(name, Calculus::Stlc) => {
                TypeExpr::Former(Shape::Atom(name.into()))
            }
            (_, "!") => return Err(self.unexpected("a type").help("the empty type is `0`")),
            (_, "2") => return Err(self.unexpected("a type").help("write `Bool` or `1 + 1`")),
            _ => return Err(self.unexpected("a type")),
        };
        self.advance();
        Ok(self.node(ty, token.span))
    }

    fn parenthesized_type(&mut self) -> Outcome<TypeExprId> {
        let open = self.advance();
        if self.eat(")") {
            let error =
                Diagnostic::new(open.span.to(self.previous().span), "`()` is a term, not a type");
            self.recover(error.help("the unit type is `1`"));
            return Ok(self.node(TypeExpr::Former(Shape::Unit), open.span));
        }
        let ty = self.ty()?;
        if self.peek().text == "," {
            return Err(self.unexpected("`)`").help("the type of pairs is `a * b`"));
        }
        self.close(open, ")").map(|()| ty)
    }
}
