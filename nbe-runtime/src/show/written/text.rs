//! The text of a written term, on one line. It reads back to a term with the same meaning.

use super::term::{Form, Keyword, Term};
use crate::primitive::{Binary, Notation, Primitive};
use crate::syntax::{Family, Op};
use std::ops::Range;

/// How tightly a form binds. An operator has its precedence plus `AND`.
const OPEN: u8 = 0;
const OR: u8 = 1;
const AND: u8 = 2;
const PREFIX: u8 = AND + Notation::PREFIX;
const APPLICATION: u8 = PREFIX + 1;
const ATOM: u8 = APPLICATION + 1;

struct Writer<'a> {
    text: String,
    marked: Option<&'a Term>,
    range: Range<usize>,
    is_pattern: bool,
}

impl Term {
    /// Its text, and the bytes in it that its part `marked` takes.
    pub fn marked(&self, marked: Option<&Term>) -> (String, Range<usize>) {
        let mut writer = Writer { text: String::new(), marked, range: 0..0, is_pattern: false };
        writer.term(self, OPEN);
        (writer.text, writer.range)
    }

    /// The pattern and the body, if its arms from `first` on are one plain arm.
    fn only_arm(&self, first: usize) -> Option<[&Term; 2]> {
        if let [arm] = &self.parts[first..]
            && let [pattern, body] = &arm.parts[..]
        {
            Some([pattern, body])
        } else {
            None
        }
    }

    fn is_list(&self) -> bool {
        matches!(&self.form, Form::Constructor(data, _) if Family::of(data) == Some(Family::list()))
    }

    fn tightness(&self) -> u8 {
        match &self.form {
            Form::Literal(_, text) if text.starts_with('-') => PREFIX,
            Form::Constructor(..) if !self.parts.is_empty() && !self.is_list() => APPLICATION,
            Form::Variable(_)
            | Form::Defined(_)
            | Form::Constant(_)
            | Form::Boolean(_)
            | Form::Constructor(..)
            | Form::Literal(..)
            | Form::Pair(_)
            | Form::Field(_)
            | Form::Typed(_) => ATOM,
            Form::Prefix(_) | Form::Apply | Form::Match(Keyword::Abort) => APPLICATION,
            Form::Recursive(..)
            | Form::Range(..)
            | Form::Either
            | Form::Lambda
            | Form::Match(_)
            | Form::Arm => OPEN,
            Form::Logic(symbol) => {
                if *symbol == "||" {
                    OR
                } else {
                    AND
                }
            }
            Form::Operation(primitive, _) => match primitive.notation() {
                Notation::Infix(_, level) => AND + level,
                Notation::Cast(_) => AND + Notation::CAST,
                Notation::Prefix(_) => PREFIX,
                Notation::Method(_) => APPLICATION,
            },
        }
    }
}

impl Writer<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn pattern(&mut self, pattern: &Term, place: u8) -> &mut Self {
        self.is_pattern = true;
        self.term(pattern, place).is_pattern = false;
        self
    }

    fn term(&mut self, term: &Term, place: u8) -> &mut Self {
        // In an arm, a bare `|` would begin the next one.
        let is_or = matches!(term.form, Form::Operation(Primitive::Binary(Binary::Or), _))
            && self.text.contains("=>");
        let (start, is_enclosed) = (self.text.len(), term.tightness() < place || is_or);
        self.put(if is_enclosed { "(" } else { "" }).form(term);
        self.put(if is_enclosed { ")" } else { "" });
        if self.marked.is_some_and(|marked| std::ptr::eq(marked, term)) {
            self.range = start..self.text.len();
        }
        self
    }

    fn each<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        separator: &str,
        place: u8,
    ) -> &mut Self {
        terms.into_iter().enumerate().for_each(|(number, term)| {
            _ = self.put(if number > 0 { separator } else { "" }).term(term, place)
        });
        self
    }

    fn arguments(&mut self, terms: &[Term]) -> &mut Self {
        self.put(if terms.is_empty() { "" } else { " " }).each(terms, " ", ATOM)
    }

    fn arms(&mut self, arms: &[Term]) -> &mut Self {
        self.put("{ ").each(arms, " | ", OPEN).put(" }")
    }

    fn list(&mut self, mut list: &Term) -> &mut Self {
        let mut separator = "";
        self.put("[");
        while list.is_list()
            && let [head, tail] = &list.parts[..]
        {
            self.put(separator).term(head, OPEN);
            (list, separator) = (tail, ", ");
        }
        if list.is_list() {
            self.put("]")
        } else {
            self.put(", ..").term(list, APPLICATION).put("]")
        }
    }

    fn lambda(&mut self, mut term: &Term) -> &mut Self {
        let mut separator = "λ";
        while let Form::Lambda = term.form
            && let Some([pattern, body]) = term.only_arm(0)
        {
            self.put(separator).pattern(pattern, ATOM);
            (term, separator) = (body, " ");
        }
        if separator == "λ" {
            self.put("λ").arms(&term.parts)
        } else {
            self.put(". ").term(term, OPEN)
        }
    }

    fn elimination(&mut self, keyword: Keyword, term: &Term) -> &mut Self {
        let (scrutinee, arms) = (&term.parts[0], &term.parts[1..]);
        match (keyword, term.only_arm(1)) {
            (Keyword::Abort, _) => self.put("abort ").term(scrutinee, ATOM),
            (Keyword::If, _) => self
                .put("if ")
                .term(scrutinee, OR)
                .put(" then ")
                .term(&arms[0].parts[1], OR)
                .put(" else ")
                .term(&arms[1].parts[1], OPEN),
            (Keyword::Let, Some([pattern, body]))
                if let (Form::Recursive(name, _), Form::Variable(own)) =
                    (&scrutinee.form, &pattern.form)
                    && name == own =>
            {
                self.put("let rec ")
                    .put(name)
                    .put(" = ")
                    .term(&scrutinee.parts[0], OPEN)
                    .put(" in ")
                    .term(body, OPEN)
            }
            (Keyword::Let | Keyword::Bind, Some([pattern, body])) => {
                match &pattern.form {
                    Form::Typed(ty) => {
                        self.put("let ").pattern(&pattern.parts[0], OR).put(": ").put(ty)
                    }
                    _ => self.put("let ").pattern(pattern, OR),
                };
                self.put(if keyword == Keyword::Let { " = " } else { " <- " })
                    .term(scrutinee, OPEN)
                    .put(" in ")
                    .term(body, OPEN)
            }
            (Keyword::Bind, None) => self.put("bind ").term(scrutinee, OR).put(" of ").arms(arms),
            (Keyword::Case | Keyword::Let, _) => {
                self.put("case ").term(scrutinee, OR).put(" of ").arms(arms)
            }
        }
    }

    fn form(&mut self, term: &Term) -> &mut Self {
        let (parts, own) = (&term.parts[..], term.tightness());
        match &term.form {
            Form::Variable(text) | Form::Literal(_, text) | Form::Range(_, text) => self.put(text),
            Form::Defined(defined) => self.put(&defined.name),
            Form::Recursive(name, _) => self
                .put("let rec ")
                .put(name)
                .put(" = ")
                .term(&parts[0], OPEN)
                .put(" in ")
                .put(name),
            Form::Constant(text) => self.put(text),
            Form::Boolean(holds) => self.put(if *holds { "true" } else { "false" }),
            Form::Constructor(..) if term.is_list() => self.list(term),
            Form::Constructor(data, number) => {
                let constructor = &data.constructors[*number];
                self.put(&constructor.name);
                for (number, (label, field)) in constructor.labels.iter().zip(parts).enumerate() {
                    self.put(if number == 0 { " { " } else { ", " }).put(label);
                    if !matches!(&field.form, Form::Variable(name) if name == label) {
                        self.put(": ").term(field, OPEN);
                    }
                }
                if constructor.labels.is_empty() { self.arguments(parts) } else { self.put(" }") }
            }
            Form::Either => self.each(parts, " | ", OPEN),
            Form::Pair(Op::Record) => self.put("<").each(parts, ", ", OPEN).put(">"),
            Form::Pair(_) => {
                let tails = Vec::from_iter(std::iter::successors(Some(term), |pair| {
                    pair.parts.get(1).filter(|_| matches!(pair.form, Form::Pair(Op::Pair)))
                }));
                let (last, pairs) = tails.split_last().expect("it begins with the pair");
                self.put("(")
                    .each(pairs.iter().map(|pair| &pair.parts[0]).chain([*last]), ", ", OPEN)
                    .put(")")
            }
            Form::Prefix(Op::Unfold(family)) => {
                self.put(family.name()).put("::unroll").arguments(parts)
            }
            Form::Prefix(op) => self.put(&format!("{op:?}").to_lowercase()).arguments(parts),
            Form::Field(label) => self.term(&parts[0], ATOM).put(".").put(label),
            Form::Apply => self.term(&parts[0], APPLICATION).arguments(&parts[1..]),
            Form::Lambda => self.lambda(term),
            Form::Match(keyword) => self.elimination(*keyword, term),
            Form::Arm => match self.pattern(&parts[0], OPEN) {
                this if let [_, guard, body] = parts => {
                    this.put(" if ").term(guard, OR).put(" => ").term(body, OPEN)
                }
                this if let [_, body] = parts => this.put(" => ").term(body, OPEN),
                this => this,
            },
            Form::Typed(ty) => {
                let colon = if self.is_pattern { ": " } else { " : " };
                self.put("(").term(&parts[0], OPEN).put(colon).put(ty).put(")")
            }
            Form::Logic(symbol) => {
                self.term(&parts[0], own).put(" ").put(symbol).put(" ").term(&parts[1], own + 1)
            }
            Form::Operation(primitive, ty) => match primitive.notation() {
                Notation::Infix(symbol, level) => self
                    .term(&parts[0], own + u8::from(level == Notation::COMPARISON))
                    .put(" ")
                    .put(symbol)
                    .put(" ")
                    .term(&parts[1], own + 1),
                Notation::Cast(target) => self.term(&parts[0], own).put(" as ").put(target.name()),
                // `-1` is one literal.
                Notation::Prefix("-") if matches!(parts[0].form, Form::Literal(..)) => {
                    self.put("-(").term(&parts[0], OPEN).put(")")
                }
                Notation::Prefix(symbol) => self.put(symbol).term(&parts[0], APPLICATION),
                Notation::Method(name) => self.put(ty).put("::").put(name).arguments(parts),
            },
        }
    }
}
