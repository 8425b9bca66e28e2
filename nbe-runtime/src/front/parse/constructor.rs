//! Constructors in terms and patterns, which become the injections and tuples that they stand for.

use super::Parser;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::scope::{Meaning, Value, misspelt};
use crate::front::surface::{Arm, MatchKind, Pattern, PatternId, Surface, Term, TermId, TypeExpr};
use crate::syntax::{Calculus, Data, Family, Hint, Name, Op, Side, is_capitalized, normalized};
use std::sync::Arc;

/// A constructor where it is written.
pub struct Written<'a> {
    pub data: Arc<Data>,
    pub number: usize,
    pub token: Token<'a>,
}

impl Written<'_> {
    pub fn fields(&self) -> usize {
        self.data.constructors[self.number].fields
    }

    fn wrong_count(&self, given: usize, span: Span) -> Diagnostic {
        let (name, fields) = (self.token.text, self.fields());
        let count = |n| if n == 1 { "1 field".to_owned() } else { format!("{n} fields") };
        let verb = if given == 1 { "is" } else { "are" };
        Diagnostic::new(span, format!("`{name}` has {}, but {given} {verb} given", count(fields)))
    }
}

impl<'a> Parser<'a, '_> {
    pub(super) fn at_constructor(&self) -> Option<Written<'a>> {
        let token = self.peek();
        if token.kind != Kind::Word || !is_capitalized(token.text) {
            return None;
        }
        let name = normalized(token.text);
        let Some(meaning) = self.scope.value(&name) else {
            return self.scope.qualified_constructor(&name).map(|(data, number)| Written {
                data,
                number,
                token,
            });
        };
        match Some(meaning).filter(|_| !self.assumed.contains(&name))? {
            Meaning::Known(Value::Constructor(data, number)) => {
                Some(Written { data: data.clone(), number: *number, token })
            }
            _ => None,
        }
    }

    /// `Line(x, y)`, where the tuple has these parts.
    fn call_by_habit(&mut self, constructor: &Written<'_>, parts: &[Span]) {
        let name = constructor.token.text;
        let operand = |span: &Span| {
            let text = self.surface.quote(*span);
            if text.contains(' ') { format!(" ({text})") } else { format!(" {text}") }
        };
        let mended: String = parts.iter().map(operand).collect();
        let message =
            format!("`{name}` takes its {} fields one after another, not as a tuple", parts.len());
        self.recover(
            Diagnostic::new(constructor.token.span.to(self.previous().span), message)
                .help(format!("write `{name}{mended}`")),
        );
    }

    /// The constructor, which has been read, applied to `arguments`.
    pub(super) fn construct(
        &mut self,
        constructor: &Written<'_>,
        arguments: Vec<TermId>,
    ) -> TermId {
        let (fields, start) = (constructor.fields(), constructor.token.span);
        let span = start.to(self.previous().span);
        if let [mut rest] = arguments[..] {
            let mut parts = Vec::new();
            while let Term::Pair(Op::Pair, first, second) = self.surface[rest] {
                parts.push(self.surface.span(first));
                rest = second;
            }
            parts.push(self.surface.span(rest));
            if parts.len() == fields && fields > 1 {
                self.call_by_habit(constructor, &parts);
                return self.node(Term::Invalid, start);
            }
        }
        if arguments.len() == fields {
            return self.injections(constructor, arguments, span);
        } else if arguments.len() > fields || self.surface.calculus != Calculus::Stlc {
            let error = constructor.wrong_count(arguments.len(), span);
            self.recover(match arguments.len() > fields {
                true if fields > 0 => {
                    error.help("a field that is an application needs parentheses")
                }
                true => error,
                false => error.help(format!(
                    "give it all of them, in parentheses if it is an operand: `({} …)`",
                    constructor.token.text
                )),
            });
            return self.node(Term::Invalid, start);
        }
        let names: Vec<Name> = (0..fields)
            .map(|n| ["x", "y", "z"].get(n).map_or(format!("x{n}").into(), |&name| name.into()))
            .collect();
        let variables = names
            .iter()
            .map(|name| self.surface.add(Term::Name(name.clone(), None), start))
            .collect();
        let body = self.injections(constructor, variables, start);
        let binders = names
            .into_iter()
            .map(|name| (start, self.surface.add(Pattern::Name(name), start)))
            .collect();
        let function = self.abstraction(binders, body);
        self.surface.terms[function.at()].1 = start;
        if arguments.is_empty() {
            function
        } else {
            self.node(Term::App(function, arguments), start)
        }
    }

    fn injections(
        &mut self,
        Written { data, number, .. }: &Written<'_>,
        fields: Vec<TermId>,
        span: Span,
    ) -> TermId {
        let surface = &mut *self.surface;
        let unit = (fields.is_empty() || fields.len() < data.width(*number))
            .then(|| surface.add(Term::Constant(Op::Unit), span));
        let tuple = fields
            .into_iter()
            .chain(unit)
            .rev()
            .reduce(|rest, field| surface.add(Term::Pair(Op::Pair, field, rest), span));
        let inject =
            |payload, side: Side| surface.add(Term::Prefix(side.injection(), payload), span);
        let value = data.path(*number).rfold(tuple.expect("there is a field or a unit"), inject);
        let value = Family::of(data)
            .map_or(value, |family| surface.add(Term::Prefix(Op::Fold(family), value), span));
        let ty = surface.add(TypeExpr::Constructed(data.clone(), *number), span);
        surface.add(Term::Typed(value, ty), span)
    }

    /// The pattern of the constructor, which has been read, with these `fields`.
    pub(super) fn deconstruct(
        &mut self,
        constructor: &Written<'_>,
        fields: Vec<PatternId>,
    ) -> PatternId {
        let (Written { data, number, token }, count) = (constructor, constructor.fields());
        let span = token.span.to(self.previous().span);
        if fields.len() != count {
            let (mut parts, mut rest) =
                (Vec::new(), fields.first().copied().filter(|_| fields.len() == 1));
            while let Some(pattern) = rest.take() {
                let mut part = pattern;
                if let Pattern::Pair(first, second) = self.surface[pattern] {
                    (part, rest) = (first, Some(second));
                }
                parts.push(self.surface.span(part));
            }
            if parts.len() == count && count > 1 {
                self.call_by_habit(constructor, &parts);
            } else {
                let example = format!("{}{}", token.text, " _".repeat(count.min(20)));
                let is_operand = fields.is_empty() && self.at_binder();
                let help = if is_operand {
                    format!("it needs parentheses here: `({example})`")
                } else {
                    format!("write `{example}`")
                };
                self.recover(constructor.wrong_count(fields.len(), span).help(help));
            }
            return self.faulty_pattern(fields, span);
        }
        let surface = &mut *self.surface;
        let name = |&field: &PatternId| {
            if let Pattern::Name(name) = &surface[surface.bare(field)] {
                Some(name.clone())
            } else {
                None
            }
        };
        let names: Arc<[Option<Name>]> = fields.iter().map(name).collect();
        let unit =
            (count == 0 || count < data.width(*number)).then(|| surface.add(Pattern::Unit, span));
        let tuple = fields
            .into_iter()
            .chain(unit)
            .rev()
            .reduce(|rest, field| surface.add(Pattern::Pair(field, rest), span));
        let tuple = tuple.expect("there is a field or a unit");
        if data.width(*number) > 1 && names.iter().any(Option::is_some) {
            surface.field_names.insert(tuple, Hint::Fields(names));
        }
        let mut pattern = tuple;
        if number + 1 < data.constructors.len() {
            pattern = surface.add(Pattern::Inject(Side::Left, pattern), span);
        }
        if *number > 0 {
            pattern = surface.add(Pattern::Skip(*number, pattern), span);
        }
        if let Some(family) = Family::of(data) {
            pattern = surface.add(Pattern::Folded(family, pattern), span);
        }
        let ty = surface.add(TypeExpr::Constructed(data.clone(), *number), span);
        surface.add(Pattern::Typed(pattern, ty), span)
    }

    /// Binds the names in `fields`, and causes no further error.
    fn faulty_pattern(&mut self, fields: Vec<PatternId>, span: Span) -> PatternId {
        let wildcard = self.surface.add(Pattern::Wildcard, span);
        let tuple = fields
            .into_iter()
            .rfold(wildcard, |rest, field| self.surface.add(Pattern::Pair(field, rest), span));
        let ty = self.surface.add(TypeExpr::Invalid, span);
        self.surface.add(Pattern::Typed(tuple, ty), span)
    }

    /// A capitalized name that is no constructor here, if it cannot be a variable either.
    pub(super) fn unknown_constructor(&mut self, takes_fields: bool) -> Outcome<Option<PatternId>> {
        let token = self.peek();
        if token.kind != Kind::Word || !is_capitalized(token.text) {
            return Ok(None);
        }
        let meaning = self
            .scope
            .value(&normalized(token.text))
            .filter(|meaning| !matches!(meaning, Meaning::Known(_)));
        self.next += 1;
        if meaning.is_none()
            && !(takes_fields && self.at_binder())
            && !token.text.contains("::")
            && self.peek().text != "{"
        {
            self.next -= 1;
            return Ok(None);
        }
        let mut fields = if takes_fields { self.fields()? } else { Vec::new() };
        if let Some(close) = self.closing(self.next).filter(|_| self.peek().text == "{") {
            let names = self.tokens[self.next..close]
                .iter()
                .filter(|token| token.kind == Kind::Word && !is_capitalized(token.text));
            let names: rustc_hash::FxHashSet<_> =
                names.map(|token| normalized(token.text)).collect();
            fields.extend(
                names.into_iter().map(|name| self.surface.add(Pattern::Name(name), token.span)),
            );
            self.next = close + 1;
        }
        match meaning {
            Some(meaning) => _ = self.known(meaning, token),
            None if self.scope.is_incomplete => self.surface.uses_broken_item = true,
            None => {
                let unqualified = token.text.rsplit("::").next().unwrap_or_default();
                let help = match misspelt(
                    unqualified,
                    self.scope.value_names().filter(|name| is_capitalized(name)),
                ) {
                    Some(name) => format!("there is a constructor `{name}`"),
                    None => crate::front::scope::prelude::advice(unqualified)
                        .unwrap_or("declare it with `data`")
                        .to_owned(),
                };
                self.recover(
                    Diagnostic::new(
                        token.span,
                        format!("cannot find the constructor `{}`", token.text),
                    )
                    .help(help)
                    .missing(token.text),
                );
            }
        }
        Ok(Some(self.faulty_pattern(fields, token.span.to(self.previous().span))))
    }

    pub(super) fn fields(&mut self) -> Outcome<Vec<PatternId>> {
        let mut fields = Vec::new();
        while self.at_binder() && !self.at_boundary() {
            fields.push(self.binder()?);
        }
        Ok(fields)
    }

    /// Arms in braces of their own, as one arm. Their patterns and their bodies all begin with some
    /// `inr`s, which go outside the split between them, as they do in an η-long normal form.
    pub(super) fn group(&mut self, arms: &[Arm], span: Span) -> Outcome<Arm> {
        let surface = &mut *self.surface;
        // The number of `inr`s that a pattern begins with, and what is inside them.
        let skipped = |surface: &Surface<'_>, mut pattern: PatternId| {
            let mut count = 0;
            loop {
                match surface[surface.bare(pattern)] {
                    Pattern::Inject(Side::Right, payload) => {
                        (count, pattern) = (count + 1, payload)
                    }
                    Pattern::Skip(more, payload) => (count, pattern) = (count + more, payload),
                    _ => return (count, pattern),
                }
            }
        };
        let inner_term = |surface: &Surface<'_>, term: &TermId| {
            let mut term = *term;
            while let Term::Typed(inner, _) = surface[term] {
                term = inner;
            }
            if let Term::Prefix(Op::Inr, payload) = surface[term] { Some(payload) } else { None }
        };
        let count = arms.first().map_or(0, |arm| skipped(surface, arm.pattern).0);
        let inner = |arm: &Arm| {
            let (own, mut pattern) = skipped(surface, arm.pattern);
            if own.checked_sub(count)? > 0 {
                pattern = surface.add(Pattern::Skip(own - count, pattern), span);
            }
            let body = std::iter::successors(arm.body.filter(|_| arm.guard.is_none()), |term| {
                inner_term(surface, term)
            })
            .nth(count)?;
            Some(Arm::unguarded(pattern, Some(body)))
        };
        let Some(inner) = arms
            .iter()
            .map(inner)
            .collect::<Option<Vec<_>>>()
            .filter(|_| count > 0 && surface.calculus == Calculus::Stlc)
        else {
            return Err(Diagnostic::new(span, "these arms cannot have braces of their own")
                .note("that is for the last constructors of a data type, when each gives one of them again"));
        };
        let (name, first) = (Name::from("_"), arms[0]);
        let (mut pattern, rest) = (
            surface.add(Pattern::Name(name.clone()), span),
            surface.add(Term::Name(name, None), span),
        );
        let inner = self.add_arms(inner, span);
        let mut body = self.surface.add(Term::Match(MatchKind::Case, rest, inner), span);
        for _ in 0..count {
            pattern = self.surface.add(Pattern::Inject(Side::Right, pattern), span);
            body = self.surface.add(Term::Prefix(Op::Inr, body), span);
        }
        if let Pattern::Typed(_, ty) = self.surface[first.pattern] {
            pattern = self.surface.add(Pattern::Typed(pattern, ty), span);
        }
        if let Some(&Term::Typed(_, ty)) = first.body.map(|body| &self.surface[body]) {
            body = self.surface.add(Term::Typed(body, ty), span);
        }
        Ok(Arm::unguarded(pattern, Some(body)))
    }
}
