//! A recursive function becomes a closed constant. The variables that it uses from outside become its first
//! parameters, and every use of the function passes them.

use super::Elaborator;
use super::copies::CopyId;
use super::draft::Note;
use super::termination::{Refusal, find_guard};
use crate::front::check::Target;
use crate::front::diagnostics::{Diagnostic, Outcome, Span};
use crate::front::surface::{Pattern, PatternId, Term, TermId};
use crate::syntax::{
    DraftId, DynType, Expr, Hint, Index, Level, Op, Polarity, Shape, Slot, TypeRef,
};
use crate::typing::define;

/// A variable from outside.
struct Capture {
    name: (Target, usize),
    parameter: Slot,
    argument: DraftId,
    ty: TypeRef,
}

/// A function whose body is being elaborated.
pub struct Open {
    name: PatternId,
    span: Span,
    captures: Vec<Capture>,
    /// Each use of its own name, with a node that is filled in once the captures are known.
    uses: Vec<(TermId, DraftId)>,
}

/// Stored text tells two functions of one name apart by a suffix such as `__2`.
fn without_suffix(name: &str) -> &str {
    name.rsplit_once("__")
        .filter(|(stem, number)| !stem.is_empty() && number.parse::<u32>().is_ok())
        .map_or(name, |(stem, _)| stem)
}

impl Elaborator<'_> {
    /// What `name`, which has the type `ty`, stands for where `term` uses it.
    pub(super) fn value_of(
        &mut self,
        name: (Target, usize),
        ty: impl FnOnce(&mut Self) -> TypeRef,
        term: TermId,
    ) -> DraftId {
        if self.open.is_empty() {
            return self.values[&name];
        }
        let (surface, ty) = (self.checker.surface, ty(self));
        let pattern = if let Target::Pattern(pattern) = name.0 { Some(pattern) } else { None };
        let mut value = match self.open.iter_mut().rfind(|open| Some(open.name) == pattern) {
            Some(open) => {
                open.uses.push((term, self.drafts.inert(Op::Unit, &[])));
                open.uses[open.uses.len() - 1].1
            }
            None => self.values[&name],
        };
        let is_inside = |open: &Open| {
            pattern.is_some_and(|pattern| {
                (open.span.start..open.span.end).contains(&surface.span(pattern).start)
            })
        };
        let is_constant = self.drafts.is_closed(value);
        for open in self.open.iter_mut().filter(|open| !is_constant && !is_inside(open)) {
            let known = open
                .captures
                .iter()
                .find(|capture| capture.name == name)
                .map(|capture| capture.parameter);
            let parameter = known.unwrap_or_else(|| {
                let hint = pattern.and_then(|pattern| {
                    if let Pattern::Name(name) = &surface[pattern] {
                        Hint::named(name.clone())
                    } else {
                        None
                    }
                });
                let parameter = self.drafts.slot(hint);
                open.captures.push(Capture { name, parameter, argument: value, ty });
                parameter
            });
            value = self.drafts.variable(parameter);
        }
        value
    }

    /// The function `term`, which is called `name` in its `body`.
    pub(super) fn recursive(
        &mut self,
        term: TermId,
        name: PatternId,
        body: TermId,
        copy: CopyId,
    ) -> Outcome<DraftId> {
        let (surface, span) = (self.checker.surface, self.checker.surface.span(term));
        self.open.push(Open { name, span, captures: Vec::new(), uses: Vec::new() });
        let body = self.term(body, copy);
        let Open { captures, uses, .. } = self.open.pop().expect("it was opened above");
        let parameters: Vec<_> =
            captures.iter().map(|capture| self.drafts.variable(capture.parameter)).collect();
        let mut slots = Vec::new();
        for &(_, node) in &uses {
            slots.push(self.drafts.slot(None));
            let function = self.drafts.variable(slots[slots.len() - 1]);
            let call = self.drafts.call(function, &parameters);
            (self.drafts[node].op, self.drafts[node].slot, self.drafts[node].children) =
                (self.drafts[call].op, self.drafts[call].slot, self.drafts[call].children);
        }
        slots.extend(captures.iter().map(|capture| capture.parameter));
        let whole = slots.into_iter().rfold(body?, |body, slot| self.drafts.lam(slot, body));
        let body =
            uses.iter().fold(self.drafts.finish_noted(Level(0), whole, false).0, |expr, _| {
                expr.first().first()
            });
        let guard = find_guard(&body, uses.len(), captures.len(), surface.span(name))?.map_err(
            |refusal| {
                self.refuse(
                    &refusal,
                    uses.get(refusal.place).map(|(term, _)| *term),
                    captures.len(),
                    span,
                )
            },
        )?;
        self.guards.insert(term, guard - captures.len());
        let ty = captures.iter().rfold(self.type_of(term, copy), |rest, capture| {
            self.grounds.intern(Shape::Fun(capture.ty, rest))
        });
        self.vet_variable(ty, span)?;
        let used = self.grounds.export(&[ty], |unknown| DynType::parameter(unknown.at())).remove(0);
        let Pattern::Name(name) = &surface[name] else { unreachable!("a function has a name") };
        let function = define(
            without_suffix(name).into(),
            body.reindex(|_| Index(0)),
            guard,
            &used,
            &self.checker.module.data,
        )
        .ok_or_else(|| {
            Diagnostic::new(span, "the type of this function is too large to work out")
        })?;
        let constant = self.drafts.inert(Op::Unit, &[]);
        self.drafts.set_note(
            constant,
            Note::Closed(Expr::leaf(Op::Fix(function)), ty, Polarity::Negative),
        );
        Ok(captures
            .iter()
            .fold(constant, |call, capture| self.drafts.inert(Op::App, &[call, capture.argument])))
    }

    fn refuse(
        &self,
        refusal: &Refusal,
        name: Option<TermId>,
        captured: usize,
        whole: Span,
    ) -> Diagnostic {
        let surface = self.checker.surface;
        let call = surface
            .terms
            .iter()
            .find(|(term, _)| matches!(term, Term::App(head, _) if Some(*head) == name));
        let span =
            call.map(|(_, span)| *span).or(name.map(|name| surface.span(name))).unwrap_or(whole);
        let place = match refusal.best {
            Some(parameter) => format!(
                "other calls pass a smaller value as argument {}, and all must do so in one position",
                parameter - captured + 1
            ),
            None => "every call must pass a smaller value, and all in one position".to_owned(),
        };
        Diagnostic::new(span, format!("the call `{}` may never end", surface.quote(span))).note(place).help(
            "a smaller value is a part that a pattern took from that parameter, an element that a `List::` function hands over from such a part, \
             or `n - 1` for an unsigned `n` that an arm or a test has shown not to be `0`",
        )
    }
}
