//! Written types: aliases, splices, and polarity.

use super::Checker;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::scope::Template;
use crate::front::stack::deeper;
use crate::front::surface::{TypeExpr, TypeExprId, WITH_POLARITIES, is_simple};
use crate::syntax::{Calculus, Family, Label, Name, Polarity, Shape};
use crate::typing::TypeId;
use std::sync::Arc;

impl Checker<'_> {
    /// Checks the body of a declaration.
    pub fn declaration(&mut self, parameters: &[Name], body: TypeExprId) -> Outcome<Template> {
        self.is_declaration = true;
        self.variables =
            parameters.iter().map(|name| (name.clone(), self.types.unknown(), None)).collect();
        let ty =
            self.written_type(body, self.polarity_of_type(body).unwrap_or(Polarity::Positive))?;
        let (variables, places): (Vec<_>, Vec<_>) =
            self.variables.iter().map(|(_, ty, place)| (*ty, *place)).unzip();
        let (body, blanks) = self.template(ty, &variables);
        // A parameter that is the whole body takes the polarity of the alias's own place.
        let is_bare = matches!(body.label(), Some(Label::Parameter(_)));
        Ok(Template {
            body,
            parameters: places.into_iter().map(|place| place.filter(|_| !is_bare)).collect(),
            blanks,
        })
    }

    pub(super) fn polarity_of_type(&self, mut ty: TypeExprId) -> Option<Polarity> {
        loop {
            ty = match &self.surface[ty] {
                TypeExpr::Former(shape) => return shape.polarity(),
                TypeExpr::Bool | TypeExpr::Constructed(..) | TypeExpr::List(_) => {
                    return Some(Polarity::Positive);
                }
                TypeExpr::Shared(body) => *body,
                TypeExpr::Declared(template, arguments) => match template.body.label() {
                    Some(Label::Parameter(number)) => *arguments.get(*number as usize)?,
                    _ => return template.body.view().polarity(),
                },
                TypeExpr::Infer
                | TypeExpr::Splice(_)
                | TypeExpr::Variable(_)
                | TypeExpr::Invalid => return None,
            };
        }
    }

    fn type_variable(&mut self, name: &Name, place: Polarity, span: Span) -> TypeId {
        let at = self.variables.iter().position(|(other, ..)| other == name).unwrap_or_else(|| {
            self.variables.push((name.clone(), self.types.rigid(name.clone()), None));
            self.variables.len() - 1
        });
        let (_, ty, earlier) = &mut self.variables[at];
        if *earlier.get_or_insert(place) == place {
            return *ty;
        }
        let message = format!("`{name}` stands for both a value type and a computation type");
        self.report(
            Diagnostic::new(span, message)
                .help("use two names, or put a `Thunk` or a `Comp` around one"),
        );
        self.types.error()
    }

    fn declared(
        &mut self,
        template: &Arc<Template>,
        arguments: &[TypeExprId],
        place: Polarity,
    ) -> Outcome<TypeId> {
        // A small alias is copied, so that each of its sums may take a name of its own.
        const COPIED: usize = 32;
        let is_shared =
            arguments.is_empty() && template.blanks == 0 && template.body.size() > COPIED;
        if let Some(&known) = self.large_aliases.get(&Arc::as_ptr(template).addr()) {
            return Ok(known);
        }
        let argument = |(&ty, own): (_, &Option<Polarity>)| {
            let is_bare = matches!(template.body.label(), Some(Label::Parameter(_)));
            let unused = if is_bare { Some(place) } else { self.polarity_of_type(ty) };
            self.written_type(ty, own.or(unused).unwrap_or(Polarity::Positive))
        };
        let mut types = arguments
            .iter()
            .zip(&template.parameters)
            .map(argument)
            .collect::<Outcome<Vec<_>>>()?;
        types.extend((0..template.blanks).map(|_| self.types.unknown()));
        // A declaration unifies nothing, so it can take a large type over whole and need not copy it.
        // That keeps a long chain of aliases linear.
        let own = self.variables.iter().map(|(_, ty, _)| ty).take(types.len());
        if self.is_declaration
            && template.body.size() > COPIED
            && template.blanks == 0
            && own.eq(&types)
        {
            let placeholder = self.types.unknown();
            self.placeholders.insert(placeholder, template.body.clone());
            return Ok(placeholder);
        }
        let known = self.types.count();
        let ty = self.types.fill(&template.body, &types);
        self.annotations.extend(self.types.added_since(known));
        self.large_aliases.extend(is_shared.then_some((Arc::as_ptr(template).addr(), ty)));
        Ok(ty)
    }

    /// The type of an annotation on something whose type is `so_far`. A constructor needs no new copy
    /// of its data type if that is known already, which matters when it has many constructors.
    pub(super) fn annotation(
        &mut self,
        written: TypeExprId,
        place: Polarity,
        so_far: TypeId,
    ) -> Outcome<TypeId> {
        match (&self.surface[written], self.types.label(so_far).as_deref()) {
            (TypeExpr::Constructed(data, _), _) if data.is_recursive => {
                match self.types.shape(so_far) {
                    Some(Shape::Rec(family, _)) if family.fingerprint() == data.fingerprint => {
                        Ok(so_far)
                    }
                    _ => self.written_type(written, place),
                }
            }
            (TypeExpr::Constructed(data, _), Some(Label::Data(known, _))) if data == known => {
                Ok(so_far)
            }
            _ => self.written_type(written, place),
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
            TypeExpr::Invalid => return Ok(self.types.error()),
            TypeExpr::Bool => return Ok(self.types.boolean()),
            TypeExpr::Constructed(data, _) => return Ok(self.types.data(data)),
            TypeExpr::Variable(name) => return Ok(self.type_variable(name, place, span)),
            TypeExpr::Declared(template, arguments) => {
                return self.declared(template, arguments, place);
            }
            TypeExpr::Shared(body) => return self.written_type(*body, place),
            TypeExpr::List(element) => {
                let element = self.written_type(*element, place)?;
                return Ok(Family::list().apply(&[element], |shape| self.types.known(shape)));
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
            TypeExpr::Former(shape) if surface.calculus == Calculus::Stlc && !is_simple(shape) => {
                let former = match shape {
                    Shape::Top => "the type `Top`",
                    Shape::Thunk(_) => "the type `Thunk`",
                    Shape::Comp(_) => "the type `Comp`",
                    _ => "the type `&`",
                };
                let mut error = surface.foreign(span, former, WITH_POLARITIES);
                if let Shape::With(..) = shape {
                    error.footers.insert(0, ("help", "the type of pairs is `a * b`".into()));
                }
                self.report(error);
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
        let former = self.types.known(shape);
        self.annotations.push(former);
        Ok(former)
    }
}
