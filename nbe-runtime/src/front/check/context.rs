//! The context of an input: what it writes, what a model has, and its free variables.

use super::{Assumed, Binding, Checker, Target};
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::surface::{Input, Pattern, Role};
use crate::syntax::{Calculus, Judgement, Name, Polarity, Shape, letters};
use crate::typing::TypeId;
use rustc_hash::{FxHashMap, FxHashSet};

impl Checker<'_> {
    pub(super) fn context(&mut self, input: &Input, model: Option<&Judgement>) -> Outcome {
        let surface = self.surface;
        let is_polarized = surface.calculus == Calculus::Polarized;
        let (mut bindings, mut context) = (Vec::new(), Vec::new());
        for hypothesis in &input.context {
            let span = surface.span(hypothesis.pattern);
            let is_plain = matches!(surface[hypothesis.pattern], Pattern::Name(_));
            let written = self.polarity_of_type(hypothesis.ty).filter(|_| is_polarized && is_plain);
            let polarity = written.unwrap_or(Polarity::Positive);
            let mut ty = self.written_type(hypothesis.ty, polarity)?;
            if written == Some(Polarity::Positive) {
                self.composite_hypothesis(hypothesis, ty);
                ty = self.types.error();
            }
            if let Role::Definition(_) = input.head.role {
                self.report(
                    Diagnostic::new(span, "a definition must be closed")
                        .help("bind the variable with `λ`"),
                );
            }
            let known = bindings.len();
            self.pattern(hypothesis.pattern, ty, None, &mut bindings)?;
            let Some((name, _, binding)) = bindings.get_mut(known) else { continue };
            if polarity == Polarity::Negative {
                binding.polarity = polarity;
                ty = self.types.known(Shape::Thunk(ty));
            }
            context.push(Assumed {
                name: name.clone(),
                target: binding.target,
                span,
                ty,
                polarity: binding.polarity,
            });
        }
        match model {
            Some(model) => self.model_context(model, &context, input.head.name),
            None => {
                // A later variable hides one of a `given`.
                let own = bindings.split_off(input.givens.len().min(bindings.len()));
                bindings.into_iter().for_each(|(name, _, binding)| self.bind(name, binding));
                self.bind_all(own, "this context");
                self.assumed = context;
            }
        }
        Ok(())
    }

    /// What the text has `written` may repeat any part of the model's context, or rename all of it.
    fn model_context(&mut self, model: &Judgement, written: &[Assumed], span: Span) {
        let mut bindings = Vec::new();
        for (name, ty) in model.named_context() {
            let is_negative =
                model.calculus == Calculus::Polarized && matches!(ty.view(), Shape::Thunk(_));
            let (ty, polarity) = if is_negative {
                (ty.part(0), Polarity::Negative)
            } else {
                (ty, Polarity::Positive)
            };
            let ty = self.types.import_named(&ty, |_, _| None);
            bindings.push(self.assume(name.into(), ty, polarity, span));
        }
        let numbers: FxHashMap<Name, usize> =
            self.assumed.iter().map(|entry| entry.name.clone()).zip(0..).collect();
        let is_renamed = written.len() == bindings.len()
            && written.iter().any(|entry| !numbers.contains_key(&entry.name));
        for (at, entry) in written.iter().enumerate() {
            let Some(number) =
                (if is_renamed { Some(at) } else { numbers.get(&entry.name).copied() })
            else {
                let error = Diagnostic::new(
                    entry.span,
                    format!("`{}` is not in the context of the model", entry.name),
                );
                self.report(error.note(format!("the model has `{}`", model.signature(300))));
                let ty = self.types.error();
                self.bind(
                    entry.name.clone(),
                    Binding { target: entry.target, ty, polarity: entry.polarity },
                );
                continue;
            };
            if self.types.unify(self.assumed[number].ty, entry.ty).is_err() {
                let [wanted, got] = self.show([self.assumed[number].ty, entry.ty]);
                let message =
                    format!("`{}` has type `{wanted}` in the model, not `{got}`", entry.name);
                self.report(Diagnostic::new(entry.span, message));
            }
            self.bind(entry.name.clone(), bindings[number]);
        }
    }

    /// Adds a variable to the context, outside every binder.
    pub(super) fn assume(
        &mut self,
        name: Name,
        ty: TypeId,
        polarity: Polarity,
        span: Span,
    ) -> Binding {
        let binding = Binding { target: Target::Assumed(self.assumed.len()), ty, polarity };
        let ty =
            if polarity == Polarity::Negative { self.types.known(Shape::Thunk(ty)) } else { ty };
        self.assumed.push(Assumed {
            name: name.clone(),
            target: binding.target,
            span,
            ty,
            polarity,
        });
        self.scope.entry(name).or_default().insert(0, binding);
        binding
    }

    /// A law must hold whatever its open types are, so each becomes an atom of its own.
    pub(super) fn make_atoms(&mut self, ty: TypeId) {
        let signature: Vec<_> = self.assumed.iter().map(|entry| entry.ty).chain([ty]).collect();
        let inside = self.types.inside(&signature);
        let atom =
            |ty| if let Some(Shape::Atom(name)) = self.types.shape(ty) { Some(name) } else { None };
        let taken: FxHashSet<_> = inside.into_iter().filter_map(atom).collect();
        let splices = self.surface.splices.iter().zip(&self.splice_types);
        let in_rust: Vec<_> =
            splices.filter_map(|((splice, _), ty)| ty.filter(|_| splice.is_type)).collect();
        let in_rust = self.types.unknowns(&in_rust);
        let open = self
            .types
            .unknowns(&signature)
            .into_iter()
            .filter(|unknown| !in_rust.contains(unknown));
        for (unknown, name) in open.zip(letters().filter(|name| !taken.contains(name))) {
            let atom = self.types.known(Shape::Atom(name));
            _ = self.types.unify(unknown, atom);
        }
    }
}
