//! The rules that `given`, `assume` and variables with effects add.

use super::{Checker, Target};
use crate::front::diagnostics::Diagnostic;
use crate::front::scope::Local;
use crate::front::surface::{Input, Term, TermId};
use crate::syntax::{Op, Shape};
use crate::typing::TypeId;
use rustc_hash::FxHashSet;

impl Checker<'_> {
    /// Ends the scope of the definitions in the `given`s that `input` is no longer in.
    pub(super) fn leave_blocks(&mut self, input: &Input) {
        while let Some((_, outside)) =
            self.local_definitions.pop_if(|(block, _)| !input.head.setting.blocks.contains(block))
        {
            self.unbind_to(outside);
        }
    }

    /// The type that the use `term` of a definition of the type `ty` has, once it has been passed the
    /// variables of its `given`s.
    pub(super) fn pass_givens(&mut self, term: TermId, local: Local, ty: TypeId) -> TypeId {
        self.effect_uses.extend(local.has_effects.then_some(term));
        self.passed_givens.extend((local.givens > 0).then_some((term, (local.givens, ty))));
        (0..local.givens)
            .fold(ty, |ty, _| self.refine(ty, Shape::Fun((), ())).map_or(ty, |[_, result]| result))
    }

    pub(super) fn has_effect(&self, target: Target) -> bool {
        let mut variables =
            self.input.into_iter().flat_map(|input| input.givens.iter().chain(&input.context));
        self.is_beside_effects
            && variables
                .any(|variable| variable.has_effect && target == Target::Pattern(variable.pattern))
    }

    /// Whether a `let` may use `term` at several types. With effects, each copy would run them again.
    pub(super) fn may_generalize(&self, term: TermId) -> bool {
        let mut todo = Vec::from_iter(self.is_beside_effects.then_some(term));
        while let Some(term) = todo.pop() {
            match self.surface[term] {
                Term::Typed(inner, _)
                | Term::Prefix(Op::Inl | Op::Inr | Op::Fold(_), inner)
                | Term::Recursive(_, inner) => todo.push(inner),
                Term::Pair(_, first, second) => todo.extend([first, second]),

                Term::Name(..)
                | Term::Lambda(_)
                | Term::Constant(_)
                | Term::Literal(_)
                | Term::Hole
                | Term::Splice(_)
                | Term::Invalid => {}
                Term::Prefix(..)
                | Term::Field(..)
                | Term::App(..)
                | Term::Match(..)
                | Term::Operation(..) => {
                    return false;
                }
            }
        }
        true
    }

    /// After a premise has been checked.
    pub(super) fn reject_effects_in_premise(&mut self) {
        if let Some(&term) = self.effect_uses.first() {
            let span = self.surface.span(term);
            let error = Diagnostic::new(
                span,
                format!(
                    "a premise has no effects, but `{}` may have some",
                    self.surface.quote(span)
                ),
            );
            self.report(error.help("to say what an effect does, `assume` it in a `given`"));
        }
    }

    /// Checks that the variables of a law with effects say which of them have any.
    pub(super) fn check_effects(&mut self, input: &Input) {
        for variable in input.context.iter().filter(|_| self.is_beside_effects).collect::<Vec<_>>()
        {
            let Some(entry) = self
                .assumed
                .iter()
                .find(|entry| entry.target == Target::Pattern(variable.pattern))
                .cloned()
            else {
                continue;
            };
            let (mut parts, mut result) = (Vec::new(), entry.ty);
            while let Some(Shape::Fun(domain, codomain)) =
                self.types.shape(result).filter(|_| parts.len() < self.types.count())
            {
                parts.push(domain);
                result = codomain;
            }
            let is_higher_order = parts
                .iter()
                .chain([&result])
                .any(|&part| self.types.holds_function(part, &mut FxHashSet::default()));
            let ([ty], name) = (self.show([entry.ty]), entry.name);
            if variable.has_effect && parts.is_empty() && !is_higher_order && self.errors.is_empty()
            {
                let error = Diagnostic::new(
                    entry.span,
                    format!(
                        "`{name}` has the type `{ty}`, so it is never called and can have no effect"
                    ),
                );
                self.report(error.help(format!(
                    "an effect with no arguments takes `()`: `({name}!: 1 -> {ty})`"
                )));
            } else if !variable.has_effect && is_higher_order {
                let error = Diagnostic::new(
                    entry.span,
                    format!(
                        "`{name}` takes or returns a function, so beside an effect it needs a `!` too"
                    ),
                );
                self.report(
                    error
                        .note("that function may have effects, and it may call it")
                        .help(format!("write `({name}!: {ty})`")),
                );
            }
        }
    }

    /// An assumption speaks only of the types that its `given`s have fixed.
    pub(super) fn reject_open_types(&mut self, input: &Input, ty: TypeId) {
        let (givens, own) = self.assumed.split_at(input.givens.len().min(self.assumed.len()));
        let (givens, own): (Vec<_>, Vec<_>) = (
            givens.iter().map(|entry| entry.ty).collect(),
            own.iter().map(|entry| (entry.span, entry.ty)).collect(),
        );
        let fixed: Vec<_> = self
            .types
            .inside(&givens)
            .into_iter()
            .filter_map(|part| self.types.shape(part))
            .collect();
        for (span, ty) in own.into_iter().chain([(input.head.texts[0], ty)]) {
            let has_open =
                self.types.inside(&[ty]).into_iter().any(|part| match self.types.shape(part) {
                    Some(atom @ Shape::Atom(_)) => {
                        atom.as_integer().is_none() && !fixed.contains(&atom)
                    }
                    other => other.is_none(),
                });
            if has_open && self.errors.is_empty() && !self.uses_broken_item {
                let [ty] = self.show([ty]);
                let error = Diagnostic::new(
                    span,
                    format!(
                        "an assumption leaves no type open, but `{}` has the type `{ty}`",
                        self.surface.quote(span)
                    ),
                );
                self.report(
                    error.help("annotate it, with atoms that the variables of the `given` have"),
                );
            }
        }
    }
}
