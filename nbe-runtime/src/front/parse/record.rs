//! The grammar of named fields. All but `p.x` become constructors with their fields in order.

use super::Parser;
use super::constructor::Written;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::lex::{Kind, Token};
use crate::front::scope::misspelt;
use crate::front::surface::{
    Arm, MatchKind, Pattern, PatternId, Term, TermId, TypeExpr, TypeExprId,
};
use crate::syntax::{Calculus, Name, Op, is_capitalized, normalized};

/// What stands between the braces after a constructor.
struct Braced<T> {
    /// In the order of the text, each with the number of its field.
    fields: Vec<(usize, T)>,
    /// What the `..` stands for.
    rest: Option<T>,
}

impl<'a> Parser<'a, '_> {
    /// Reads entries up to the `}`. Each gets the token that it begins with.
    fn entries(&mut self, mut entry: impl FnMut(&mut Self, Token<'a>) -> Outcome) -> Outcome {
        let open = self.advance();
        while !matches!(self.peek().text, "}" | "") {
            let first = self.peek();
            if first.text != ".." && (first.kind != Kind::Word || first.text.contains("::")) {
                return Err(self.unexpected("the name of a field"));
            }
            self.enclosed(|this| entry(this, first))?;
            if first.text == ".." || !self.eat(",") {
                break;
            }
        }
        self.close(open, "}").map_err(|error| match self.peek().text {
            "=" | "::" => error.help("a colon follows the name of a field: `{ x: … }`"),
            _ => error,
        })
    }

    /// `{ x: A, y: B }` in a declaration.
    pub(super) fn field_declarations(&mut self) -> Outcome<(Vec<Name>, Vec<TypeExprId>)> {
        let (mut labels, mut types) = (Vec::new(), Vec::new());
        self.entries(|this, first| {
            let label = normalized(first.text);
            if first.kind != Kind::Word {
                return Err(this.unexpected("the name of a field"));
            } else if labels.contains(&label) {
                return Err(Diagnostic::new(
                    first.span,
                    format!("the field `{label}` is declared twice"),
                ));
            }
            this.advance();
            this.expect(":").map_err(|error| error.help("a named field is declared as `x: a`"))?;
            labels.push(label);
            this.ty().map(|ty| types.push(ty))
        })?;
        Ok((labels, types))
    }

    /// `value` reads what follows a colon or stands for itself, and `rest` what follows the `..`.
    fn braced<T>(
        &mut self,
        written: &Written<'_>,
        value: fn(&mut Self) -> Outcome<T>,
        rest: fn(&mut Self) -> Outcome<T>,
    ) -> Outcome<Braced<T>> {
        let (constructor, mut found) =
            (&written.data.constructors[written.number], Braced { fields: Vec::new(), rest: None });
        let name = &constructor.name;
        self.entries(|this, first| {
            if this.eat("..") {
                return rest(this).map(|rest| found.rest = Some(rest));
            }
            let label = normalized(first.text);
            let Some(number) = constructor.field(&label) else {
                let help = match misspelt(&label, constructor.labels.iter()) {
                    Some(near) => format!("there is a field `{near}`"),
                    None if constructor.labels.is_empty() => format!(
                        "its fields have no names; write `{name}{}`",
                        " _".repeat(constructor.fields.min(20))
                    ),
                    None => format!("it has `{}`", constructor.labels.join("`, `")),
                };
                return Err(Diagnostic::new(
                    first.span,
                    format!("`{name}` has no field `{label}`"),
                )
                .help(help));
            };
            if found.fields.iter().any(|(other, _)| *other == number) {
                return Err(Diagnostic::new(
                    first.span,
                    format!("the field `{label}` is given twice"),
                ));
            } else if this.ahead(1).text == ":" {
                this.next += 2;
            } else if !matches!(this.ahead(1).text, "," | "}" | "") || !this.at_name() {
                this.advance();
                return Err(this.unexpected("`:`").help(format!("write `{label}: …`")));
            }
            value(this).map(|value| found.fields.push((number, value)))
        })?;
        let is_missing = |&number: &usize| {
            found.rest.is_none() && found.fields.iter().all(|(other, _)| *other != number)
        };
        if let Some(number) = (0..constructor.fields).find(is_missing) {
            let field = constructor
                .labels
                .get(number)
                .map_or_else(|| "its fields".to_owned(), |label| format!("the field `{label}`"));
            let error = Diagnostic::new(
                written.token.span.to(self.previous().span),
                format!("this `{name}` lacks {field}"),
            );
            return Err(
                error.help("give every field; a pattern may end in `..`, and a term in `..other`")
            );
        }
        Ok(found)
    }

    /// The braces after `constructor`, in a pattern.
    pub(super) fn record_pattern(&mut self, constructor: &Written<'_>) -> Outcome<PatternId> {
        let rest = |this: &mut Self| Ok(this.node(Pattern::Wildcard, this.previous().span));
        let Braced { fields, .. } = self.braced(constructor, Self::typed_pattern, rest)?;
        let span = self.previous().span;
        let mut all = Vec::from_iter(
            (0..constructor.fields()).map(|_| self.surface.add(Pattern::Wildcard, span)),
        );
        fields.into_iter().for_each(|(number, pattern)| all[number] = pattern);
        Ok(self.deconstruct(constructor, all))
    }

    /// The same in a term. Where the order could matter, it is `case (t, u, p) of (y, x, P _ _ z) => P x y z`.
    pub(super) fn record_term(&mut self, constructor: &Written<'_>) -> Outcome<TermId> {
        let Braced { mut fields, rest } = self.braced(constructor, Self::term, Self::term)?;
        let (span, is_stlc) = (
            constructor.token.span.to(self.previous().span),
            self.surface.calculus == Calculus::Stlc,
        );
        let is_variable = |(_, term): &(usize, TermId)| {
            matches!(self.surface[*term], Term::Name(..) | Term::Literal(_))
        };
        if rest.is_none()
            && (!is_stlc
                || fields.is_sorted_by_key(|(number, _)| *number)
                || fields.iter().all(is_variable))
        {
            fields.sort_by_key(|(number, _)| *number);
            return Ok(
                self.construct(constructor, fields.into_iter().map(|(_, term)| term).collect())
            );
        } else if !is_stlc {
            return Err(self.surface.foreign(span, "`..` in a term", &[Calculus::Stlc]));
        } else if let Some(rest) = rest.filter(|_| constructor.data.constructors.len() > 1) {
            let error = Diagnostic::new(
                self.surface.span(rest),
                format!(
                    "`..` needs a type with one constructor, and `{}` has more",
                    constructor.data.name
                ),
            );
            return Err(error.help("match it first, and give every field"));
        }
        let labels = &constructor.data.constructors[constructor.number].labels;
        let names = Vec::from_iter((0..constructor.fields()).map(|number| {
            labels.get(number).cloned().unwrap_or_else(|| format!("x{number}").into())
        }));
        let mut patterns = Vec::from_iter(
            names.iter().map(|name| self.surface.add(Pattern::Name(name.clone()), span)),
        );
        let (mut places, mut parts) = (vec![span; names.len()], Vec::new());
        for (number, term) in fields {
            places[number] = self.surface.span(term);
            parts.push((
                term,
                std::mem::replace(&mut patterns[number], self.surface.add(Pattern::Wildcard, span)),
            ));
        }
        parts.extend(rest.map(|rest| (rest, self.deconstruct(constructor, patterns))));
        let pair = |(terms, patterns), (term, pattern)| {
            (
                self.surface.add(Term::Pair(Op::Pair, term, terms), span),
                self.surface.add(Pattern::Pair(pattern, patterns), span),
            )
        };
        let (scrutinee, pattern) =
            parts.into_iter().rev().reduce(pair).expect("there is a field or a rest");
        let variables = names
            .into_iter()
            .zip(places)
            .map(|(name, place)| self.surface.add(Term::Name(name, None), place))
            .collect();
        let body = self.construct(constructor, variables);
        let arms = self.add_arms(vec![Arm::unguarded(pattern, Some(body))], span);
        Ok(self.surface.add(Term::Match(MatchKind::Case, scrutinee, arms), span))
    }

    /// Moves past a constructor with braces if a module that may have it could not be read.
    pub(super) fn skip_unknown_record(&mut self) -> Option<TypeExprId> {
        let first = self.peek();
        let is_record = self.scope.is_incomplete
            && first.kind == Kind::Word
            && is_capitalized(first.text)
            && self.ahead(1).text == "{";
        self.next = self.closing(self.next + 1).filter(|_| is_record)? + 1;
        self.surface.uses_broken_item = true;
        Some(self.node(TypeExpr::Invalid, first.span))
    }

    /// `term`, which began at `start`, with each `.x` that follows it.
    pub(super) fn projections(&mut self, mut term: TermId, start: Span) -> TermId {
        let has_labels = |this: &Self| {
            this.scope
                .data
                .iter()
                .flat_map(|data| &data.constructors)
                .any(|constructor| !constructor.labels.is_empty())
        };
        while self.peek().text == "."
            && self.ahead(1).kind == Kind::Word
            && self.surface.calculus == Calculus::Stlc
            && (self.scope.is_incomplete || has_labels(self))
        {
            self.next += 2;
            term = self.node(Term::Field(term, normalized(self.previous().text)), start);
        }
        self.reject_field_access(term, start)
    }
}
