//! Finding the types at which each polymorphic `let` is used, and so the copies it needs.

use super::Elaborator;
use crate::front::check::Target;
use crate::front::diagnostics::Outcome;
use crate::front::limits::{MAX_COPIED, too_many_copies};
use crate::front::surface::{Arm, PatternId, Term, TermId};
use crate::syntax::{Label, Shape, TypeRef};
use crate::typing::TypeId;
use rustc_hash::FxHashMap;

/// One copy of a polymorphic definition, which gives meaning to its generic unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CopyId(u32);

impl CopyId {
    /// Outside all polymorphic definitions.
    pub const ROOT: CopyId = CopyId(0);
}

#[derive(Default)]
pub struct Copies {
    /// For each copy but the root, the copy that surrounds it.
    parents: Vec<CopyId>,
    grounded: FxHashMap<(CopyId, TypeId), TypeRef>,
    /// The copies of a `let`, by the copy around it and its name.
    pub of_let: FxHashMap<(CopyId, PatternId), Vec<CopyId>>,
    /// Which of those copies a variable means.
    pub chosen: FxHashMap<(CopyId, TermId), usize>,
    work: usize,
}

impl Elaborator<'_> {
    /// What `ty` is within `copy`.
    pub(super) fn ground(&mut self, copy: CopyId, ty: TypeId) -> TypeRef {
        let (types, copies) = (&mut self.checker.types, &mut self.copies);
        let root = types.find(ty);
        let mut todo = vec![(root, false)];
        while let Some((ty, parts_done)) = todo.pop() {
            if copies.grounded.contains_key(&(copy, ty)) {
                continue;
            }
            // A `Bool` is the same copy as any other `1 + 1`.
            let label = types.label(ty).filter(|label| matches!(**label, Label::Data(..)));
            let label = label.map(|label| label.map(|&argument| types.find(argument)));
            let ground = match types.shape(ty).map(|shape| shape.map(|&part| types.find(part))) {
                Some(shape) if parts_done => {
                    let part = |&part: &TypeId| copies.grounded[&(copy, part)];
                    self.grounds
                        .intern_labelled(shape.map(part), label.map(|label| label.map(part)))
                }
                Some(shape) => {
                    todo.push((ty, true));
                    todo.extend(
                        shape
                            .parts()
                            .chain(label.iter().flat_map(Label::arguments))
                            .map(|&part| (part, false)),
                    );
                    continue;
                }
                None => {
                    let parent = |copy: &CopyId| {
                        copies.parents.get(copy.0.checked_sub(1)? as usize).copied()
                    };
                    let mut outwards = std::iter::successors(Some(copy), parent);
                    let known =
                        outwards.find_map(|outer| copies.grounded.get(&(outer, ty)).copied());
                    known.unwrap_or_else(|| {
                        self.grounds
                            .intern_labelled(Shape::fallback(), Some(Label::Parameter(ty.number())))
                    })
                }
            };
            copies.work += usize::from(copy != CopyId::ROOT);
            copies.grounded.insert((copy, ty), ground);
        }
        copies.grounded[&(copy, root)]
    }

    pub(super) fn new_copy(
        &mut self,
        parent: CopyId,
        target: Target,
        instance: &[TypeRef],
    ) -> CopyId {
        self.copies.parents.push(parent);
        let copy = CopyId(self.copies.parents.len() as u32);
        for (&generic, &ty) in
            self.checker.generics.get(&target).into_iter().flatten().zip(instance)
        {
            self.copies.grounded.insert((copy, generic), ty);
        }
        copy
    }

    /// What the variable `term` puts for the generic unknowns of its target.
    pub(super) fn instance(&mut self, copy: CopyId, term: TermId) -> Vec<TypeRef> {
        let types = self.checker.uses[term.at()].as_ref().map(|(_, types)| types.clone());
        types.into_iter().flatten().map(|ty| self.ground(copy, ty)).collect()
    }

    /// A body comes before its definition, since it says which copies of that there are.
    pub(super) fn find_copies(&mut self, root: TermId, copy: CopyId) -> Outcome {
        enum Task {
            Visit(TermId),
            Define(PatternId, TermId),
        }
        let surface = self.checker.surface;
        let mut instances: FxHashMap<PatternId, FxHashMap<Vec<TypeRef>, usize>> =
            FxHashMap::default();
        let mut todo = Vec::from_iter(
            (!self.checker.generics.is_empty()).then_some((Task::Visit(root), copy)),
        );
        while let Some((step, copy)) = todo.pop() {
            let term = match step {
                Task::Visit(term) => term,
                Task::Define(name, definition) => {
                    let mut used = Vec::from_iter(instances.remove(&name).unwrap_or_default());
                    used.sort_by_key(|(_, number)| *number);
                    used.resize(used.len().max(1), Default::default());
                    let new_copy = |(types, _): &(Vec<_>, _)| {
                        self.new_copy(copy, Target::Pattern(name), types)
                    };
                    let copies: Vec<_> = used.iter().map(new_copy).collect();
                    todo.extend(copies.iter().map(|&copy| (Task::Visit(definition), copy)));
                    self.copies.of_let.insert((copy, name), copies);
                    continue;
                }
            };
            self.copies.work += usize::from(copy != CopyId::ROOT);
            if self.copies.work > MAX_COPIED + 8 * surface.terms.len() {
                return Err(too_many_copies(surface.span(term)));
            }
            let mut visit = |terms: &mut dyn Iterator<Item = TermId>| {
                todo.extend(terms.map(|term| (Task::Visit(term), copy)));
            };
            match &surface[term] {
                Term::Name(..) => {
                    if let Some((Target::Pattern(name), types)) = &self.checker.uses[term.at()]
                        && !types.is_empty()
                    {
                        let used = instances.entry(*name).or_default();
                        let count = used.len();
                        let number = *used.entry(self.instance(copy, term)).or_insert(count);
                        self.copies.chosen.insert((copy, term), number);
                    }
                }
                Term::Match(form, definition, arms)
                    if let Some((name, body)) = surface.plain_let(*form, *arms)
                        && self.checker.generics.contains_key(&Target::Pattern(name)) =>
                {
                    todo.extend([
                        (Task::Define(name, *definition), copy),
                        (Task::Visit(body), copy),
                    ]);
                }
                Term::Match(_, scrutinee, arms) => {
                    visit(
                        &mut surface[*arms]
                            .arms
                            .iter()
                            .flat_map(Arm::terms)
                            .rev()
                            .chain([*scrutinee]),
                    );
                }
                Term::Lambda(arms) => {
                    visit(&mut surface[*arms].arms.iter().flat_map(Arm::terms).rev())
                }
                Term::App(head, arguments) => {
                    visit(&mut arguments.iter().rev().chain([head]).copied())
                }
                Term::Operation(_, operands) => visit(&mut operands.iter().rev().copied()),
                Term::Pair(_, first, second) => visit(&mut [*second, *first].into_iter()),
                Term::Prefix(_, inner)
                | Term::Field(inner, _)
                | Term::Typed(inner, _)
                | Term::Recursive(_, inner) => visit(&mut [*inner].into_iter()),
                Term::Hole
                | Term::Splice(_)
                | Term::Constant(_)
                | Term::Literal(_)
                | Term::Invalid => {}
            }
        }
        Ok(())
    }
}
