//! The grammar of items.

use super::Parser;
use super::layout::Opening;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::Kind;
use crate::front::limits::MAX_CONSTRUCTORS;
use crate::front::surface::{
    Head, Hypothesis, Input, Pattern, Role, Setting, Term, TermId, TypeExpr, TypeExprId,
};
use crate::syntax::{Calculus, Constructor, Name, Shape, is_capitalized, is_keyword, normalized};

/// What a text holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Declarations, and then one term.
    Term,
    /// Declarations, and then one type.
    Type,
    /// Items that end at `;`.
    Items,
    /// Items and bare terms, which also end before a line that begins another.
    File,
}

pub enum Used {
    Prelude,
    Path,
    File(String),
}

/// A `type` or a `data` item.
pub struct Declaration {
    pub name: (Name, Span),
    pub parameters: Vec<Name>,
    /// For a data type, the sum of its constructors.
    pub body: TypeExprId,
    /// An alias has none.
    pub constructors: Vec<(Constructor, Span)>,
    /// The first `_` or splice in it.
    pub blank: Option<Span>,
    /// The names in it that were taken for atoms.
    pub atoms: Vec<(Name, Span)>,
    /// Every name in it.
    pub mentions: Vec<Name>,
    /// Where a data type first mentions itself. That is one more parameter, [`ITSELF`].
    pub recursion: Option<Span>,
}

/// No text can spell this parameter.
pub const ITSELF: &str = "self!";

pub enum Item {
    Use(Used, Span),
    Declaration(Declaration),
    Input(Input),
    /// The beginning of a `given`, with the text of the whole block.
    Open(Span),
    /// Its `}`.
    Close,
    /// `mod name { body }`
    Module {
        name: Span,
        body: Span,
    },
    /// Has a mistake that has been reported, and would have declared [`Parser::declares`].
    Broken {
        is_type: bool,
    },
}

impl Item {
    /// Keeps the list of the `given`s that are open, where this item began at the token `start`.
    pub fn track(&self, blocks: &mut Vec<usize>, start: usize) {
        match self {
            Item::Open(_) => blocks.push(start),
            Item::Close => _ = blocks.pop(),
            Item::Use(..)
            | Item::Declaration(_)
            | Item::Input(_)
            | Item::Module { .. }
            | Item::Broken { .. } => {}
        }
    }
}

impl Parser<'_, '_> {
    /// Reads the next item, or moves past it if it has a mistake.
    pub fn item(&mut self) -> Item {
        let known = (self.surface.errors.len(), self.surface.warnings.len());
        let mut error = match self.whole_item() {
            Ok(item) => return item,
            Err(error) => error,
        };
        if let Some(end) = self.likely_end().filter(|_| {
            !self.has_signature
                && self.blocks.is_empty()
                && !matches!(self.tokens[self.start].text, "#")
                && self.block_at(self.start).is_none()
        }) {
            self.surface.errors.truncate(known.0);
            self.surface.warnings.truncate(known.1);
            (self.next, self.limit, self.no_function_before) = (self.start, end, 0);
            error = self.whole_item().err().unwrap_or(error);
        }
        self.surface.errors.push(error);
        self.skip_item();
        let is_type =
            matches!(self.keyword_at(self.after_visibility(self.start)), Some("type" | "data"));
        Item::Broken { is_type }
    }

    /// The token after the `pub` that the item at `start` begins with, if it has one.
    fn after_visibility(&self, start: usize) -> usize {
        let (first, second) = (self.token_at(start), self.token_at(start + 1));
        let is_restricted = second.text == "("
            && matches!(self.token_at(start + 2).text, "crate" | "super" | "self" | "in");
        let after = if is_restricted {
            self.closing(start + 1).map_or(start, |at| at + 1)
        } else {
            start + 1
        };
        let is_item =
            || self.keyword_at(after).is_some() || self.opening(after) == Opening::Definition;
        if first.text == "pub" && matches!(self.mode, Mode::Items | Mode::File) && is_item() {
            after
        } else {
            start
        }
    }

    /// The `==` of an item that is two terms with that between them.
    pub fn equation(&mut self) -> Option<Span> {
        let is_term =
            self.keyword_at(self.next).is_none() && self.opening(self.next) != Opening::Definition;
        let has_left = is_term && self.context().and_then(|_| self.law_side()).is_ok();
        let relation = Some(self.advance()).filter(|token| has_left && token.text == "==")?;
        // With a second `==`, it is one term that has two comparisons.
        (self.law_side().is_err() || !matches!(self.peek().text, "==" | "!="))
            .then_some(relation.span)
    }

    /// The word at `at`, if it begins an item there. Elsewhere, all but `type` are names.
    pub(super) fn keyword_at(&self, at: usize) -> Option<&'static str> {
        let (word, next) = (self.token_at(at).text, self.token_at(at + 1));
        let is_named = next.kind == Kind::Word && !(next.starts_line && self.mode == Mode::File);
        let has_items = matches!(self.mode, Mode::Items | Mode::File);
        match word {
            "type" if next.text != "=" => Some("type"),
            "data" if is_named => Some("data"),
            "use"
                if is_named
                    || next.kind == Kind::Path
                    || next.text == "::"
                    || next.text.starts_with(['$', '"']) =>
            {
                Some("use")
            }
            "law" if is_named && has_items => Some("law"),
            "given" if self.block_at(at).is_some() => Some("given"),
            "assume"
                if is_named
                    && !self.blocks.is_empty()
                    && self.opening(at) != Opening::Definition =>
            {
                Some("assume")
            }
            "mod" if is_named && self.token_at(at + 2).text == "{" => Some("mod"),
            _ => None,
        }
    }

    fn whole_item(&mut self) -> Outcome<Item> {
        (self.declares, self.types, self.halved) = Default::default();
        if self.at_end_of_block() {
            self.advance();
            return Ok(Item::Close);
        }
        self.enter_blocks();
        self.next = self.after_visibility(self.start);
        let bound = self.bound_attribute()?;
        let keyword = self.keyword_at(self.next);
        self.next += usize::from(keyword.is_some());
        let item = match (keyword, self.mode) {
            (Some("law" | "assume"), _) => Item::Input(self.law(keyword == Some("assume"), bound)?),
            (Some("given"), _) => return self.open_block(),
            (Some(keyword), _) if !self.blocks.is_empty() => {
                return Err(Diagnostic::new(
                    self.previous().span,
                    format!("a `given` cannot hold a `{keyword}` item"),
                )
                .help("move it above the `given`"));
            }
            (Some("use"), _) => self.used()?,
            (Some("mod"), _) => return self.module(),
            (Some(keyword), _) => Item::Declaration(self.declaration(keyword == "data")?),
            (None, Mode::Term | Mode::Type) => {
                let input = self.bare()?;
                return self.end_of_input().map(|()| Item::Input(input));
            }
            _ if let Some(signature) = self.signature()? => {
                Item::Input(self.definition(Some(signature))?)
            }
            _ if self.opening(self.next) == Opening::Definition => {
                Item::Input(self.definition(None)?)
            }
            _ if !self.blocks.is_empty() => {
                return Err(self.unexpected("a definition, `assume`, `law`, `given` or `}`"));
            }
            (None, Mode::File) => Item::Input(self.bare()?),
            (None, Mode::Items) => {
                let usage = "expected `name = term;`, a `type`, `data`, `use` or `law`, or a leading `cbpv;` or `polarized;`";
                return Err(Diagnostic::new(self.peek().span, usage));
            }
        };
        let is_last =
            self.peek().kind == Kind::End && matches!(self.mode, Mode::Items | Mode::File);
        if self.eat(";") || is_last || self.at_boundary() || self.at_end_of_block() {
            Ok(item)
        } else {
            Err(self.unfinished_item())
        }
    }

    fn end_of_input(&mut self) -> Outcome {
        let semicolon = self.peek();
        match (self.eat(";"), self.peek().kind) {
            (_, Kind::End) => Ok(()),
            (true, _) => Err(self.sequence(semicolon)),
            (false, _) => Err(self.unexpected("the end of the input")),
        }
    }

    fn used(&mut self) -> Outcome<Item> {
        let first = self.peek();
        if first.kind == Kind::Path {
            self.advance();
            return Ok(Item::Use(Used::File(first.text.trim_matches('"').to_owned()), first.span));
        } else if first.text.starts_with('"') {
            return Err(first.mistake());
        }
        self.advance();
        while matches!(self.previous().text, "::" | "$") || self.peek().text == "::" {
            let part = self.advance();
            if part.kind != Kind::Word && part.text != "::" {
                return Err(Diagnostic::new(self.previous().span, "expected the name of a module")
                    .help("`use module;` brings in all of its items"));
            }
        }
        let span = first.span.to(self.previous().span);
        Ok(Item::Use(
            if span == first.span && first.text == "prelude" { Used::Prelude } else { Used::Path },
            span,
        ))
    }

    fn module(&mut self) -> Outcome<Item> {
        let (name, open) = (self.advance().span, self.peek());
        let close = self
            .closing(self.next)
            .ok_or_else(|| Diagnostic::new(open.span, "this `{` is never closed"))?;
        self.next = close + 1;
        Ok(Item::Module {
            name,
            body: Span { start: open.span.end, end: self.previous().span.start },
        })
    }

    fn declaration(&mut self, is_data: bool) -> Outcome<Declaration> {
        let name = self.type_name("the name of the type")?;
        if matches!(&*name.0, "Bool" | "Top" | "Thunk" | "Comp") {
            self.recover(
                Diagnostic::new(name.1, format!("`{}` is built in", name.0))
                    .help("choose another name"),
            );
        }
        self.declares.push(name.0.clone());
        self.types.declared = Some((name.0.clone(), is_data));
        while self.peek().kind == Kind::Word && !self.at_boundary() {
            let (parameter, span) = self.type_name("a parameter")?;
            if self.types.variables.contains(&parameter)
                || matches!(&*parameter, "Bool" | "Top" | "Thunk" | "Comp")
            {
                self.recover(
                    Diagnostic::new(span, format!("`{parameter}` is a type already"))
                        .help("choose another name"),
                );
            }
            self.types.variables.push(parameter);
        }
        self.expect("=").map_err(|error| match self.peek().text {
            "<" => {
                error.help(format!("parameters follow the name with spaces: `{} a b = …`", name.0))
            }
            _ if is_data => error.help(format!("write `data {} = A | B field`", name.0)),
            _ => error,
        })?;
        let mut constructors = Vec::new();
        let body = match is_data {
            true if self.peek().text == "[" => self.list_declaration(&name.0)?,
            true => self.constructors(&mut constructors)?,
            false => self.ty()?,
        };
        let names = std::mem::take(&mut self.types);
        Ok(Declaration {
            name,
            parameters: names.variables,
            body,
            constructors,
            blank: names.blank,
            atoms: names.atoms,
            mentions: names.mentions,
            recursion: names.recursion,
        })
    }

    /// The sum of the products of their fields.
    fn constructors(&mut self, found: &mut Vec<(Constructor, Span)>) -> Outcome<TypeExprId> {
        let mut payloads = Vec::new();
        self.eat("|");
        while found.is_empty() || self.eat("|") {
            let (name, span) = self.name("a constructor")?;
            if !is_capitalized(&name) {
                return Err(Diagnostic::new(
                    span,
                    format!("the constructor `{name}` must begin with a capital letter"),
                ));
            } else if found.len() == MAX_CONSTRUCTORS {
                return Err(Diagnostic::new(
                    span,
                    format!("too many constructors: the limit is {MAX_CONSTRUCTORS}"),
                ));
            }
            self.declares.push(name.clone());
            let (labels, fields) = match self.peek().text {
                "{" => self.field_declarations()?,
                _ => (
                    Vec::new(),
                    self.type_arguments().map_err(|error| self.fields_by_habit(error, &name))?,
                ),
            };
            if matches!(self.peek().text, "->" | "*" | "+" | "&" | "{") {
                return Err(self
                    .unexpected("`|` or `;`")
                    .help("a field is a name or a type in parentheses; named fields are written `C { x: a, y: b }`"));
            }
            found.push((Constructor { name, fields: fields.len(), labels }, span));
            payloads.push((fields, span));
        }
        let is_lone_field = matches!(found[..], [(Constructor { fields: 1, .. }, _)]);
        let mut nest =
            |former: fn(_, _) -> _, parts: Vec<TypeExprId>, is_padded: bool, span: Span| {
                let unit = (is_padded || parts.is_empty())
                    .then(|| self.surface.add(TypeExpr::Former(Shape::Unit), span));
                let pair =
                    |rest, part| self.surface.add(TypeExpr::Former(former(part, rest)), span);
                parts.into_iter().chain(unit).rev().reduce(pair).expect("there is a part")
            };
        let products = payloads
            .into_iter()
            .map(|(fields, span)| nest(Shape::Prod, fields, is_lone_field, span))
            .collect();
        Ok(nest(Shape::Sum, products, false, found[0].1))
    }

    pub(super) fn input(
        &self,
        role: Role,
        name: Span,
        context: Vec<Hypothesis>,
        terms: Vec<(TermId, Span)>,
    ) -> Input {
        let (terms, texts) = terms.into_iter().unzip();
        let span = self.tokens[self.start].span.to(self.previous().span);
        let setting = Setting {
            blocks: self.blocks.clone(),
            givens: self.givens.len(),
            ..Setting::default()
        };
        Input {
            head: Head { role, span, name, texts, setting },
            givens: self.givens.clone(),
            context,
            terms,
            premise: None,
        }
    }

    /// A term with its optional type, and the text of the term alone.
    pub(super) fn side(&mut self) -> Outcome<(TermId, Span)> {
        let start = self.peek().span;
        let term = self.term()?;
        let text = start.to(self.previous().span);
        Ok((self.annotation()?.map_or(term, |ty| self.node(Term::Typed(term, ty), start)), text))
    }

    fn bare(&mut self) -> Outcome<Input> {
        let (first, context) = (self.peek().span, self.context()?);
        if self.mode == Mode::Type {
            let ty = self.ty()?;
            return Ok(self.input(Role::Type(ty), first, context, Vec::new()));
        }
        let term = self.side()?;
        Ok(self.input(Role::Term, first, context, vec![term]))
    }

    fn context(&mut self) -> Outcome<Vec<Hypothesis>> {
        let mut context = Vec::new();
        if self.opening(self.next) == Opening::Context {
            while !self.eat("|-") {
                if !context.is_empty() && !self.eat(",") {
                    return Err(self.unexpected("`,` or `|-`"));
                }
                let pattern = self.assumption("a variable of the context, as in `x: a |- x`")?;
                self.expect(":")?;
                context.push(Hypothesis {
                    pattern,
                    has_effect: false,
                    ty: self.enclosed(Self::ty)?,
                });
            }
        }
        Ok(context)
    }

    /// A name, or `thunk` and a name.
    pub(super) fn assumption(
        &mut self,
        description: &str,
    ) -> Outcome<crate::front::surface::PatternId> {
        let start = self.peek().span;
        let is_keyword = self.surface.calculus != Calculus::Stlc;
        let is_thunk = self.ahead(1).kind == Kind::Word && is_keyword && self.eat("thunk");
        let (name, span) = self.name(description)?;
        self.assumed.insert(name.clone());
        let pattern = self.node(Pattern::Name(name), span);
        Ok(if is_thunk { self.node(Pattern::Thunk(pattern), start) } else { pattern })
    }

    /// Reads `name : A` or `name :: A`, if a definition of that name follows. Without one, the first is
    /// a bare term with its type.
    fn signature(&mut self) -> Outcome<Option<TypeExprId>> {
        let (name, colon, first) = (self.peek(), self.ahead(1), self.next);
        if !self.at_name()
            || !matches!(colon.text, ":" | "::")
            || self.opening(first) != Opening::Term
        {
            return Ok(None);
        }
        let has_ended = |&at: &usize| self.token_at(at).text == ";" || self.is_between_items(at);
        let end = (first + 3..self.limit).find(has_ended).unwrap_or(self.limit);
        let next = self.after_visibility(end + usize::from(self.token_at(end).text == ";"));
        if self.token_at(next).text != name.text || self.opening(next) != Opening::Definition {
            let error = Diagnostic::new(
                name.span,
                format!("the signature of `{}` has no definition after it", name.text),
            );
            return if colon.text == "::" || self.mode == Mode::Items {
                Err(error
                    .help("put the definition directly below it; a term's type follows one colon"))
            } else {
                Ok(None)
            };
        }
        (self.next, self.types.are_implicit) = (first + 2, true);
        self.declares.push(normalized(name.text));
        self.has_signature = true;
        let ty = self
            .ty()
            .and_then(|ty| if self.next == end { Ok(ty) } else { Err(self.unfinished_item()) });
        self.next = next;
        ty.map(Some).inspect_err(|_| self.next += 1)
    }

    /// `declared` is the type from a signature above it.
    fn definition(&mut self, declared: Option<TypeExprId>) -> Outcome<Input> {
        let (token, first) = (self.peek(), self.surface.terms.len());
        let word = &self.surface.text[token.span.start..token.span.end];
        if is_keyword(word, self.surface.calculus) {
            return Err(Diagnostic::new(
                token.span,
                format!("`{word}` is a keyword, so no definition can have that name"),
            )
            .help(format!("choose another, such as `{word}_`")));
        } else if token.kind != Kind::Word {
            return Err(self.unexpected("the name of a definition"));
        }
        let name = normalized(self.advance().text);
        self.declares.push(name.clone());
        self.suspect_keyword(token);
        self.types.are_implicit = true;
        let (binders, signature) =
            self.enclosed(|this| Ok((this.binders(Vec::new())?, this.annotation()?)))?;
        self.types.are_implicit = false;
        if !self.eat(":=") {
            self.expect("=")?;
        }
        // In `f x = x |-y` there is no context.
        let has_context = matches!(self.peek().text, "|-" | "thunk") || self.ahead(1).text == ":";
        let (start, context) =
            (self.peek().span, if has_context { self.context()? } else { Vec::new() });
        let (mut body, _) = self.side()?;
        let text = start.to(self.previous().span);
        if let Some(ty) = signature {
            body = self.node(Term::Typed(body, ty), start);
        }
        let mut term = self.abstraction(binders, body);
        if let Some(ty) = declared {
            term = self.node(Term::Typed(term, ty), token.span);
        }
        if self.mentions_itself(&name, first) {
            term = self.recursive(name.clone(), token, term);
        }
        let term = self.over_givens(term);
        Ok(self.input(Role::Definition(name), token.span, context, vec![(term, text)]))
    }
}
