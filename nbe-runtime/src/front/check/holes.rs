//! Holes, which are reported once inference has had its say about the types.

use super::Checker;
use crate::front::diagnostic::{Diagnostic, Span};
use crate::syntax::Name;
use crate::typing::TypeId;

pub struct Hole {
    span: Span,
    ty: TypeId,
    visible: Vec<(Name, TypeId)>,
}

impl Checker<'_> {
    pub(super) fn hole(&mut self, span: Span, ty: TypeId) {
        const SHOWN: usize = 20;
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
            self.report(match entries.collect::<Vec<_>>().join(", ") {
                entries if entries.is_empty() => error.note("no variable is in scope"),
                entries => error.note(format!("in scope: {entries}")),
            });
        }
    }
}
