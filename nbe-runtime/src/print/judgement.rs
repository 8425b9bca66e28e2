//! Printing a term with its context and type.

use super::declarations::Declarations;
use super::names::free_names;
use super::padding::padded_whole;
use super::resugar::Style;
use super::term::Printer;
use crate::syntax::{
    Calculus, DynType, Function, Judgement, Label, Shape, families_of, functions_of,
};
use crate::typing::Annotated;
use std::fmt;

impl Judgement {
    /// The context, outermost first, with the names that its variables are printed with.
    pub fn named_context(&self) -> Vec<(String, DynType)> {
        let names = free_names(self.calculus, &self.free_names(), self.context.len());
        names.iter().rev().map(|name| name.to_string()).zip(self.context_types().cloned()).collect()
    }

    /// What a program calls the variables of the context: their own names, even those that text
    /// cannot spell, unless two have the same.
    pub fn names(&self) -> Vec<String> {
        let mut seen = rustc_hash::FxHashSet::default();
        let own = self.context.iter().map(|entry| {
            entry.name.as_ref().filter(|name| seen.insert(*name)).map(|name| name.to_string())
        });
        own.collect::<Option<_>>()
            .unwrap_or_else(|| self.named_context().into_iter().map(|(name, _)| name).collect())
    }

    /// `context |- type`, cut off after about `budget` bytes of each.
    pub fn signature(&self, budget: usize) -> String {
        context_text(self, budget) + &self.ty.text(budget)
    }
}

/// `x: a, y: b |- `, or nothing for a closed term; cut off after about `budget` bytes.
pub fn context_text(judgement: &Judgement, budget: usize) -> String {
    let mut out = String::new();
    for (name, ty) in &judgement.named_context() {
        out += if out.is_empty() { "" } else { ", " };
        if out.len() > budget {
            out += "…";
            break;
        }
        let (keyword, ty) = match (judgement.calculus, ty.view()) {
            (Calculus::Polarized, Shape::Thunk(negative)) => match negative.view() {
                Shape::Atom(_) => ("thunk ", ty),
                _ => ("", negative),
            },
            _ => ("", ty),
        };
        out += &format!("{keyword}{name}: {}", ty.text(budget));
    }
    if out.is_empty() { out } else { out + " |- " }
}

/// How much of a judgement to print.
#[derive(Clone, Copy, PartialEq)]
pub enum Parts {
    Term,
    TermAndType,
    All,
}

/// The text that parses back: with constructors if the types have names that the term agrees with,
/// and otherwise with every data type spelled out. Each recursive function is defined by a `let rec`.
pub fn stored(judgement: &Judgement, parts: Parts) -> impl fmt::Display + use<> {
    let functions = functions_of([&judgement.expr]);
    let definition = |(function, ty): (&Function, &DynType)| {
        Judgement::new(judgement.calculus, [].into(), function.unfolded(), ty.clone())
    };
    let whole = |types: &[DynType]| {
        Vec::from_iter(functions.iter().zip(types).map(definition).chain([judgement.clone()]))
    };
    let (families, names) = (
        families_of(&judgement.expr),
        judgement.context.iter().filter_map(|entry| entry.name.clone()),
    );
    let terms =
        whole(&Vec::from_iter(functions.iter().map(|function| function.written().named.clone())));
    let types: Vec<_> = terms.iter().flat_map(Judgement::types).chain(&families).collect();
    let printer = |term: &Judgement| {
        Some(Printer::resugared(term, &Annotated::named(term, &[])?, Style::Constructors))
    };
    let named = Declarations::unambiguous(types.iter().copied(), names)
        .filter(|declarations| !declarations.0.is_empty())
        .and_then(|declarations| {
            Some((
                terms.clone(),
                declarations,
                terms.iter().map(printer).collect::<Option<Vec<_>>>()?,
            ))
        });
    let (terms, declarations, mut printers) = named.unwrap_or_else(|| {
        let mut terms =
            whole(&Vec::from_iter(functions.iter().map(|function| function.ty().clone())));
        terms[functions.len()] = judgement.map_types(DynType::spelled_out);
        let (declarations, printers) = (
            Declarations::of(terms.iter().flat_map(Judgement::types).chain(&families)),
            terms.iter().map(Printer::of).collect(),
        );
        (terms, declarations, printers)
    });
    let aliases = if parts == Parts::Term {
        Vec::new()
    } else {
        Printer::name_apart(&mut printers, &functions)
    };
    fmt::from_fn(move |f| {
        let (judgement, printer) = (&terms[functions.len()], &printers[functions.len()]);
        match parts {
            Parts::Term => return fmt::Display::fmt(printer, f),
            Parts::TermAndType => write!(f, "{declarations}")?,
            Parts::All => write!(f, "{declarations}{}", context_text(judgement, usize::MAX))?,
        }
        for ((name, term), body) in aliases.iter().zip(&terms).zip(&printers) {
            let blank = |label: &Label| {
                matches!(label, Label::Parameter(_)).then(|| DynType::new(Shape::Atom("_".into())))
            };
            write!(f, "let rec {name}: {} = ", term.ty.replace(blank))?;
            fmt::Display::fmt(body, f)?;
            f.write_str(if f.alternate() { " in\n  " } else { " in " })?;
        }
        fmt::Display::fmt(printer, f)?;
        write!(f, " : {}", judgement.ty)
    })
}

/// `context |- term : type`, which parses back on its own.
impl fmt::Debug for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded_whole(stored(self, Parts::All), f)
    }
}
