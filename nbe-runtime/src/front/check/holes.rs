//! The error for a hole, `_`. It waits until inference is done, so that it can give the whole type that is
//! wanted there, and suggest terms.

use super::Checker;
use crate::front::diagnostics::{Diagnostic, Span};
use crate::inhabit::{List, Problem, find};
use crate::print::Pretty;
use crate::syntax::{Calculus, DynType, Entry, Name, Shape};
use crate::typing::TypeId;
use crate::{Limits, extensional};

pub struct Hole {
    span: Span,
    ty: TypeId,
    visible: Vec<(Name, TypeId)>,
}

/// The most variables that a hole shows, and looks at.
const SHOWN: usize = 20;
const SUGGESTIONS: usize = 3;
/// Steps and not time, so that the message is the same on every machine.
const SEARCH_STEPS: u64 = 300_000;

impl Checker<'_> {
    pub(super) fn hole(&mut self, span: Span, ty: TypeId) {
        if self.holes.len() < crate::front::limits::MAX_ERRORS {
            let mut visible: Vec<(Name, TypeId)> = Vec::new();
            for name in self.bound.iter().rev().take(50 * SHOWN) {
                if visible.len() < SHOWN && visible.iter().all(|(shown, _)| shown != name) {
                    visible.extend(self.lookup(name).map(|binding| (name.clone(), binding.ty)));
                }
            }
            visible.reverse();
            self.holes.push(Hole { span, ty, visible });
        }
    }

    pub(super) fn report_holes(&mut self) {
        for Hole { span, ty, visible } in std::mem::take(&mut self.holes) {
            let types: Vec<_> = [ty].into_iter().chain(visible.iter().map(|(_, ty)| *ty)).collect();
            let shown = self.show_all(&types);
            let error =
                Diagnostic::new(span, format!("this hole needs a term of type `{}`", shown[0]));
            let entries =
                visible.iter().zip(&shown[1..]).map(|((name, _), ty)| format!("`{name}: {ty}`"));
            let error = match entries.collect::<Vec<_>>().join(", ") {
                entries if entries.is_empty() => error.note("no variable is in scope"),
                entries => error.note(format!("in scope: {entries}")),
            };
            let advice = self.advice(&types, &visible);
            self.report(advice.into_iter().fold(error, Diagnostic::help));
        }
    }

    /// Terms that would fill a hole. `types` has its type, and then those of `visible`.
    fn advice(&mut self, types: &[TypeId], visible: &[(Name, TypeId)]) -> Option<String> {
        let inside = self.types.inside(types);
        if self.surface.calculus != Calculus::Stlc
            || inside.into_iter().any(|ty| self.types.is_error(ty))
        {
            return None;
        }
        // No text can spell these atoms, so a term that fits them fits any type.
        let mut unknowns = 0;
        let types = self.types.export(types, |_| {
            unknowns += 1;
            DynType::new(Shape::Atom(format!("?{unknowns}").into()))
        })?;
        let entry = |((name, _), ty): (&(Name, _), &DynType)| Entry {
            name: Some(name.clone()),
            ty: ty.clone(),
        };
        let problem =
            || Problem::new(visible.iter().zip(&types[1..]).map(entry).collect(), types[0].clone());
        let limits = Limits::default().with_steps(SEARCH_STEPS);
        // The search takes an integer type for an atom, and knows no literals and no recursive types.
        if types.iter().any(DynType::is_recursive) {
            return None;
        }
        let has_integers = types.iter().any(|ty| ty.holds(|shape| shape.as_integer().is_some()));
        let Ok(best) = find(problem(), &limits).ok()? else {
            return (unknowns == 0 && visible.len() < SHOWN && !has_integers)
                .then(|| "no term can have this type here".to_owned());
        };
        let others = List::new(problem(), &limits).map_while(Result::ok).take(SUGGESTIONS);
        let others = others.filter(|other| extensional::ext_eq(other, &best, &limits) == Ok(false));
        let small = [best.clone()]
            .into_iter()
            .chain(others)
            .take(SUGGESTIONS)
            .filter(|term| term.expr.size() < 100);
        let texts: Vec<_> = small.map(|term| format!("`{}`", Pretty::new(&term))).collect();
        (!texts.is_empty()).then(|| format!("try {}", texts.join(" or ")))
    }
}
