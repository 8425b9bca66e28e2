//! The grammar of types.

use super::Parser;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::scope::prelude;
use crate::front::scope::{Type, misspelt};
use crate::front::stack::nested;
use crate::front::surface::{TypeExpr, TypeExprId};
use crate::syntax::{Calculus, Name, Shape, is_capitalized, is_keyword, normalized};

type Former = fn(TypeExprId, TypeExprId) -> Shape<TypeExprId>;

/// What the types of one item have in scope, and what was found in them.
#[derive(Default)]
pub struct TypeNames {
    pub variables: Vec<Name>,
    /// Whether an unknown name in lower case becomes one of the variables.
    pub are_implicit: bool,
    /// The atoms of the `given`s around the item, and whether their variables are being read.
    pub fixed: Vec<Name>,
    pub is_fixing: bool,
    /// The type being declared, and whether it is a data type.
    pub declared: Option<(Name, bool)>,
    pub recursion: Option<Span>,
    pub blank: Option<Span>,
    pub atoms: Vec<(Name, Span)>,
    /// Every name in the declaration.
    pub mentions: Vec<Name>,
    /// The number of the token after the latest atom or variable.
    pub after_atom: Option<usize>,
}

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
            let mut left = self.type_operand(true)?;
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

    /// An atom keeps its name through the translations, so one rule serves all calculi.
    fn at_type_name(&self) -> bool {
        self.peek().kind == Kind::Word && !is_keyword(self.peek().text, Calculus::Stlc)
    }

    pub(super) fn type_name(&mut self, description: &str) -> Outcome<(Name, Span)> {
        if !self.at_type_name() || self.peek().text.contains("::") {
            return Err(self.unexpected(description));
        }
        Ok((normalized(self.peek().text), self.advance().span))
    }

    pub(super) fn type_arguments(&mut self) -> Outcome<Vec<TypeExprId>> {
        let mut arguments = Vec::new();
        while (!self.at_boundary() || self.peek().kind == Kind::Number)
            && (self.at_type_name()
                || matches!(self.peek().text, "(" | "_")
                || matches!(self.peek().kind, Kind::Number | Kind::Splice))
        {
            arguments.push(self.type_operand(false)?);
        }
        Ok(arguments)
    }

    fn named_type(&mut self, takes_arguments: bool) -> Outcome<TypeExprId> {
        let (token, (name, _)) = (self.peek(), self.type_name("a type")?);
        let is_variable = self.types.variables.contains(&name);
        self.types.mentions.extend(self.types.declared.is_some().then(|| name.clone()));
        let is_own =
            self.types.declared.as_ref().is_some_and(|(own, _)| *own == name) && !is_variable;
        let meaning = self.scope.ty(&name).filter(|_| !is_variable && !is_own);
        // After a name in lower case, a word is more likely to be a body that lacks its `.`.
        let is_applied = takes_arguments && (is_capitalized(&name) || meaning.is_some() || is_own);
        let arguments = if is_applied { self.type_arguments()? } else { Vec::new() };
        if self.peek().text == "<" && is_applied {
            return Err(self
                .unexpected("a type")
                .help(format!("arguments follow the name with spaces: `{name} a`")));
        }
        // The prelude's `List` came later than the atom of that name, and needs its argument.
        let meaning = meaning.filter(|_| !arguments.is_empty() || self.scope.declares_type(&name));
        let (ty, wanted) = match meaning.map(|meaning| self.known(meaning, token)) {
            _ if is_own => (self.recursion(token, &arguments), arguments.len()),
            Some(None) => (TypeExpr::Invalid, arguments.len()),
            Some(Some(Type::Template(template))) => {
                let wanted = template.parameters.len();
                self.types.blank = self.types.blank.or((template.blanks > 0).then_some(token.span));
                (TypeExpr::Declared(template, arguments.clone()), wanted)
            }
            Some(Some(Type::Pending(number))) => {
                self.types.blank.get_or_insert(token.span);
                (TypeExpr::Shared(self.surface.shared[number]), 0)
            }
            None if is_variable => (TypeExpr::Variable(name.clone()), 0),
            None if arguments.is_empty() => (self.unknown_type(name.clone(), token.span), 0),
            None => (self.no_such_type(token), arguments.len()),
        };
        if meaning.is_none() && arguments.is_empty() {
            self.types.after_atom = Some(self.next);
        }
        if arguments.len() == wanted {
            return Ok(self.node(ty, token.span));
        }
        let (given, plural) = (arguments.len(), if wanted == 1 { "" } else { "s" });
        let message = format!(
            "`{name}` takes {wanted} type argument{plural}, but {given} {} given",
            if given == 1 { "is" } else { "are" }
        );
        let example = format!("{name}{}", " _".repeat(wanted.min(20)));
        let help = if takes_arguments {
            format!("write `{example}`")
        } else {
            format!("it needs parentheses here: `({example})`")
        };
        let error = Diagnostic::new(token.span.to(self.previous().span), message).help(help);
        if takes_arguments {
            self.recover(error);
            return Ok(self.node(TypeExpr::Invalid, token.span));
        }
        Err(error)
    }

    fn unknown_type(&mut self, name: Name, span: Span) -> TypeExpr {
        self.suspect_atom(&name, span);
        self.types.fixed.extend(self.types.is_fixing.then(|| name.clone()));
        if self.types.are_implicit && !is_capitalized(&name) && !self.types.fixed.contains(&name) {
            self.types.variables.push(name.clone());
            return TypeExpr::Variable(name);
        } else if self.scope.is_incomplete && is_capitalized(&name) {
            self.surface.uses_broken_item = true;
            return TypeExpr::Invalid;
        } else if self.types.declared.is_some() {
            self.types.atoms.push((name.clone(), span));
        }
        TypeExpr::Former(Shape::Atom(name))
    }

    /// The type being declared, where it mentions itself with `arguments`.
    fn recursion(&mut self, token: Token<'_>, arguments: &[TypeExprId]) -> TypeExpr {
        let is_data = self.types.declared.as_ref().is_some_and(|(_, is_data)| *is_data);
        let name = |&argument: &TypeExprId| {
            if let TypeExpr::Variable(name) = &self.surface[argument] { Some(name) } else { None }
        };
        let (span, is_regular) = (
            token.span.to(self.previous().span),
            arguments.iter().map(name).eq(self.types.variables.iter().map(Some)),
        );
        let error = if !is_data {
            Diagnostic::recursive_type(token.span, token.text, false)
        } else if self.surface.calculus != Calculus::Stlc {
            self.surface.foreign(token.span, "a recursive data type", &[Calculus::Stlc])
        } else if !is_regular {
            let own = self
                .types
                .variables
                .iter()
                .fold(token.text.to_owned(), |text, name| format!("{text} {name}"));
            let own = if self.types.variables.is_empty() { own } else { format!("({own})") };
            Diagnostic::new(
                span,
                format!("`{}` can mention itself only with its own parameters", token.text),
            )
            .help(format!("write `{own}`"))
        } else {
            self.types.recursion.get_or_insert(span);
            return TypeExpr::Variable(super::ITSELF.into());
        };
        self.recover(error);
        TypeExpr::Invalid
    }

    fn no_such_type(&mut self, token: Token<'_>) -> TypeExpr {
        let is_levy = self.surface.calculus != Calculus::Stlc && matches!(token.text, "U" | "F");
        let help = match misspelt(token.text, self.scope.type_names()) {
            _ if is_levy => "Levy's `U B` is `Thunk B`, and his `F A` is `Comp A`".to_owned(),
            Some(name) => format!("there is a type `{name}`"),
            None => prelude::advice(token.text)
                .unwrap_or("only an alias or a data type takes arguments")
                .to_owned(),
        };
        // Levy's two letters are one habit.
        self.surface
            .errors
            .pop_if(|last| is_levy && last.footers.iter().any(|(_, old)| *old == help));
        match self.scope.is_incomplete {
            true => self.surface.uses_broken_item = true,
            false => self.recover(
                Diagnostic::new(token.span, format!("cannot find the type `{}`", token.text))
                    .help(help)
                    .missing(token.text),
            ),
        }
        TypeExpr::Invalid
    }

    fn type_operand(&mut self, takes_arguments: bool) -> Outcome<TypeExprId> {
        let token = self.peek();
        if token.kind == Kind::Splice || token.text == "_" {
            self.types.blank.get_or_insert(token.span);
        }
        let ty = match (token.kind, token.text) {
            (Kind::Splice, _) => {
                let splice = self.splice(true)?;
                return Ok(self.node(TypeExpr::Splice(splice), token.span));
            }
            (_, "(") => return self.parenthesized_type(),
            (_, "Thunk" | "Comp") if !takes_arguments => {
                return Err(self
                    .unexpected("a type")
                    .help(format!("it needs parentheses here: `({} …)`", token.text)));
            }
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
            _ if self.at_type_name() => return self.named_type(takes_arguments),
            (_, "!") => return Err(self.unexpected("a type").help("the empty type is `0`")),
            (_, "~") => {
                return Err(self.unexpected("a type").help("the negation of `a` is `a -> 0`"));
            }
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
        let ty = self.enclosed(Self::ty)?;
        if self.peek().text == "," {
            return Err(self.unexpected("`)`").help("the type of pairs is `a * b`"));
        }
        self.close(open, ")").map(|()| ty)
    }
}
