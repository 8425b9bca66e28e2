//! Written types: aliases, splices, and polarity.

use super::Checker;
use crate::front::diagnostic::{CBPV_MACROS, Diagnostic, Outcome, Span};
use crate::front::limits::deeper;
use crate::front::surface::{Alias, TypeExpr, TypeExprId, is_simple};
use crate::syntax::{Calculus, Polarity, Shape};
use crate::typing::TypeId;

#[derive(Clone, Copy)]
pub struct Definition {
    ty: TypeExprId,
    polarity: Option<Polarity>,
}

impl Checker<'_> {
    pub(super) fn declare_aliases(&mut self, aliases: &[Alias]) -> Outcome {
        for alias in aliases {
            let unchecked = Definition { ty: alias.ty, polarity: None };
            if self.aliases.insert(alias.name.clone(), unchecked).is_some() {
                self.report(Diagnostic::new(
                    alias.span,
                    format!("the type `{}` is defined twice", alias.name),
                ));
            }
        }
        for alias in aliases {
            let polarity = self.polarity_of_type(alias.ty);
            self.aliases.insert(alias.name.clone(), Definition { ty: alias.ty, polarity });
            self.written_type(alias.ty, polarity.unwrap_or(Polarity::Positive))?;
        }
        Ok(())
    }

    pub(super) fn polarity_of_type(&self, ty: TypeExprId) -> Option<Polarity> {
        match &self.surface[ty] {
            TypeExpr::Former(Shape::Atom(name)) => self.aliases.get(name)?.polarity,
            TypeExpr::Former(shape) => shape.polarity(),
            TypeExpr::Bool => Some(Polarity::Positive),
            TypeExpr::Infer | TypeExpr::Splice(_) => None,
        }
    }

    /// The type written at a place of the given polarity.
    pub(super) fn written_type(&mut self, ty: TypeExprId, place: Polarity) -> Outcome<TypeId> {
        let place =
            if self.surface.calculus == Calculus::Stlc { Polarity::Positive } else { place };
        if let Some(&known) = self.written_types.get(&(ty, place)) {
            return Ok(known);
        }
        let span = self.surface.span(ty);
        let known = deeper(span, || match self.polarity_of_type(ty) {
            Some(own) if own != place && self.surface.calculus != Calculus::Stlc => {
                self.written_type(ty, own)?;
                self.misplaced_type(ty, own);
                Ok(self.types.error())
            }
            _ => self.translate_type(ty, place, span),
        })?;
        self.written_types.insert((ty, place), known);
        Ok(known)
    }

    fn translate_type(&mut self, ty: TypeExprId, place: Polarity, span: Span) -> Outcome<TypeId> {
        let surface = self.surface;
        let shape = match &surface[ty] {
            TypeExpr::Infer => return Ok(self.types.unknown()),
            TypeExpr::Bool => {
                let unit = self.types.known(Shape::Unit);
                Shape::Sum(unit, unit)
            }
            TypeExpr::Splice(splice) => {
                // Only rustc knows what the splice is, so it checks what we infer for it.
                let (text, mut ty) =
                    (&surface.text[span.start..span.end], self.types.global_unknown());
                if !text.starts_with("#(") {
                    ty = *self.type_splices.entry((text, place)).or_insert(ty);
                }
                self.splice_types[splice.at()] = Some(ty);
                self.splice_polarities[splice.at()] = place;
                return Ok(ty);
            }
            TypeExpr::Former(Shape::Atom(name)) if let Some(alias) = self.aliases.get(name) => {
                if surface.span(alias.ty).end <= span.start {
                    return self.written_type(alias.ty, place);
                }
                let error = Diagnostic::new(
                    span,
                    format!("the type `{name}` is used before it is defined"),
                );
                self.report(error.note("an alias may use only earlier aliases, and so not itself"));
                return Ok(self.types.error());
            }
            TypeExpr::Former(shape) if surface.calculus == Calculus::Stlc && !is_simple(shape) => {
                let former = match shape {
                    Shape::Top => "the type `Top`",
                    Shape::Thunk(_) => "the type `Thunk`",
                    Shape::Comp(_) => "the type `Comp`",
                    _ => "the type `&`",
                };
                self.report(Diagnostic::foreign(span, former, CBPV_MACROS));
                return Ok(self.types.error());
            }
            TypeExpr::Former(shape) => {
                let parts = shape.map_polarized(|&part, place| self.written_type(part, place));
                if let Some(fatal) = parts.parts().find_map(|part| part.as_ref().err()) {
                    return Err(fatal.clone());
                }
                parts.map(|part| *part.as_ref().expect("no part failed"))
            }
        };
        Ok(self.types.known(shape))
    }
}
