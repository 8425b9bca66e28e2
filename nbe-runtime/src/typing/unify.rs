//! Types with unknowns: a union-find graph, with ML's generalization by levels.
//!
//! Checking at each step that no type contains itself can take quadratic time. So the first
//! attempt at a term looks for cycles only once, at the end; only if there is one does a second,
//! [careful](Types::careful) attempt find the place to blame.

use crate::syntax::{Data, DynType, Label, Name, Shape};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

impl TypeId {
    /// A number that no other type of its table has.
    pub fn number(self) -> u32 {
        self.0
    }
}

/// How many definitions of polymorphic `let`s enclose a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LetDepth(pub u32);

impl LetDepth {
    const GENERIC: LetDepth = LetDepth(u32::MAX);
}

#[derive(Clone)]
enum Kind {
    Unknown,
    /// An unknown that only an integer type can become. No `let` generalizes it.
    Integral,
    /// The type of something already reported. It agrees with every type.
    Error,
    Same(TypeId),
    /// A variable of a signature, which equals only itself.
    Rigid(Name),
    /// A former, and its name if it has one. Two names never unify, and a former without one takes any.
    Known(Shape<TypeId>, Option<Arc<Label<TypeId>>>),
}

impl Kind {
    /// The parts, and the arguments of a data type.
    fn children(&self) -> impl DoubleEndedIterator<Item = TypeId> {
        let (shape, label) = match self {
            Kind::Known(shape, label) => (Some(shape), label.as_deref()),
            _ => (None, None),
        };
        shape
            .into_iter()
            .flat_map(Shape::parts)
            .chain(label.into_iter().flat_map(Label::arguments))
            .copied()
    }
}

#[derive(Clone)]
struct Class {
    kind: Kind,
    /// No unknown inside belongs to a deeper `let`.
    depth: LetDepth,
}

pub enum Clash {
    Mismatch,
    /// This unknown would have to equal this type, which contains it.
    Infinite(TypeId, TypeId),
}

#[derive(Default)]
pub struct Types {
    nodes: Vec<Class>,
    /// The writes of the current unification, to undo if it fails.
    trail: Option<Vec<(TypeId, Class)>>,
    /// How many more nodes may be searched for cycles.
    care: usize,
    pub depth: LetDepth,
}

impl Types {
    pub fn careful() -> Types {
        Types { care: 5_000_000, ..Types::default() }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The types that were made since there were `count`.
    pub fn added_since(&self, count: usize) -> impl Iterator<Item = TypeId> + use<> {
        (count as u32..self.nodes.len() as u32).map(TypeId)
    }

    fn add(&mut self, kind: Kind, depth: LetDepth) -> TypeId {
        self.nodes.push(Class { kind, depth });
        TypeId(self.nodes.len() as u32 - 1)
    }

    pub fn unknown(&mut self) -> TypeId {
        self.add(Kind::Unknown, self.depth)
    }

    /// An unknown that no `let` generalizes.
    pub fn global_unknown(&mut self) -> TypeId {
        self.add(Kind::Unknown, LetDepth(0))
    }

    pub fn integral(&mut self) -> TypeId {
        self.add(Kind::Integral, LetDepth(0))
    }

    /// Whether `ty` is an integer type that is still open.
    pub fn is_integral(&mut self, ty: TypeId) -> bool {
        let ty = self.find(ty);
        matches!(self.node(ty).kind, Kind::Integral)
    }

    pub fn error(&mut self) -> TypeId {
        self.add(Kind::Error, LetDepth(0))
    }

    pub fn rigid(&mut self, name: Name) -> TypeId {
        self.add(Kind::Rigid(name), self.depth)
    }

    /// Makes a rigid variable an unknown, now that the body in which it was rigid is checked.
    pub fn release(&mut self, rigid: TypeId) {
        if let kind @ Kind::Rigid(_) = &mut self.nodes[rigid.0 as usize].kind {
            *kind = Kind::Unknown;
        }
    }

    pub fn known(&mut self, shape: Shape<TypeId>) -> TypeId {
        self.named(shape, None)
    }

    pub fn named(&mut self, shape: Shape<TypeId>, label: Option<Label<TypeId>>) -> TypeId {
        let kind = Kind::Known(shape, label.map(Arc::new));
        let depth = kind.children().map(|part| self.node(part).depth).max();
        self.add(kind, depth.unwrap_or_default())
    }

    pub fn boolean(&mut self) -> TypeId {
        let [a, b] = [(); 2].map(|()| self.known(Shape::Unit));
        self.named(Shape::Sum(a, b), Some(Label::Bool))
    }

    /// `ty` without its labels.
    pub fn import(&mut self, ty: &DynType) -> TypeId {
        ty.fold(|shape| self.known(shape))
    }

    /// `ty` with its names, and with what `variable` has for its parameters and open types.
    pub fn import_named(
        &mut self,
        ty: &DynType,
        mut variable: impl FnMut(&mut Types, &Label<TypeId>) -> Option<TypeId>,
    ) -> TypeId {
        ty.fold_labelled(|shape, label| match &label {
            Some(label @ (Label::Parameter(_) | Label::Open(_))) => {
                variable(self, label).unwrap_or_else(|| self.known(shape))
            }
            _ => self.named(shape, label),
        })
    }

    /// `template` with `arguments` for its parameters.
    pub fn fill(&mut self, template: &DynType, arguments: &[TypeId]) -> TypeId {
        self.import_named(template, |_, label| match label {
            Label::Parameter(number) => arguments.get(*number as usize).copied(),
            _ => None,
        })
    }

    /// `data` with unknown arguments.
    pub fn data(&mut self, data: &Arc<Data>) -> TypeId {
        if let Some(family) = crate::syntax::Family::of(data) {
            return self.recursive(family);
        }
        let arguments: Vec<_> = data.parameters.iter().map(|_| self.unknown()).collect();
        let shape = data.body.view().map(|part| self.fill(part, &arguments));
        self.named(shape, Some(Label::Data(data.clone(), arguments)))
    }

    fn node(&self, ty: TypeId) -> &Class {
        &self.nodes[ty.0 as usize]
    }

    fn set(&mut self, ty: TypeId, kind: Kind, depth: LetDepth) {
        let old = std::mem::replace(&mut self.nodes[ty.0 as usize], Class { kind, depth });
        if let Some(trail) = &mut self.trail {
            trail.push((ty, old));
        }
    }

    /// The representative of the types found equal to `ty`.
    pub fn find(&mut self, mut ty: TypeId) -> TypeId {
        while let Class { kind: Kind::Same(parent), depth } = *self.node(ty) {
            if let Kind::Same(grandparent) = self.node(parent).kind {
                self.set(ty, Kind::Same(grandparent), depth);
            }
            ty = parent;
        }
        ty
    }

    pub fn shape(&mut self, ty: TypeId) -> Option<Shape<TypeId>> {
        let ty = self.find(ty);
        match &self.node(ty).kind {
            Kind::Known(shape, _) => Some(shape.clone()),
            Kind::Rigid(name) => Some(Shape::Atom(name.clone())),
            _ => None,
        }
    }

    pub fn label(&mut self, ty: TypeId) -> Option<Arc<Label<TypeId>>> {
        let ty = self.find(ty);
        if let Kind::Known(_, label) = &self.node(ty).kind { label.clone() } else { None }
    }

    /// The representatives inside `types`, in order of appearance.
    pub fn inside(&mut self, types: &[TypeId]) -> Vec<TypeId> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        for &ty in types {
            self.walk(ty, |_, inner| {
                seen.insert(inner) && {
                    found.push(inner);
                    true
                }
            });
        }
        found
    }

    pub fn unknowns(&mut self, types: &[TypeId]) -> Vec<TypeId> {
        let mut found = self.inside(types);
        found.retain(|&ty| matches!(self.node(ty).kind, Kind::Unknown));
        found
    }

    /// The first rigid variable inside `ty`.
    pub fn rigid_in(&mut self, ty: TypeId) -> Option<Name> {
        let (mut seen, mut found) = (FxHashSet::default(), None);
        self.walk(ty, |types, inner| {
            if let Kind::Rigid(name) = &types.node(inner).kind {
                found.get_or_insert_with(|| name.clone());
            }
            seen.len() < 1000 && seen.insert(inner)
        });
        found
    }

    pub fn is_error(&mut self, ty: TypeId) -> bool {
        let ty = self.find(ty);
        matches!(self.node(ty).kind, Kind::Error)
    }

    /// Visits the representatives inside `root`, going on below those that `visit` approves.
    fn walk(&mut self, root: TypeId, mut visit: impl FnMut(&mut Types, TypeId) -> bool) {
        let mut todo = vec![root];
        while let Some(ty) = todo.pop() {
            let ty = self.find(ty);
            if visit(self, ty) {
                todo.extend(self.node(ty).kind.children().rev());
            }
        }
    }

    /// Makes the two types equal, or changes nothing.
    pub fn unify(&mut self, a: TypeId, b: TypeId) -> Result<(), Clash> {
        self.trail = Some(Vec::new());
        let outcome = self.merge(a, b);
        if let Some(trail) = self.trail.take().filter(|_| outcome.is_err()) {
            for (ty, old) in trail.into_iter().rev() {
                self.nodes[ty.0 as usize] = old;
            }
        }
        outcome
    }

    fn merge(&mut self, a: TypeId, b: TypeId) -> Result<(), Clash> {
        let mut todo = vec![(a, b)];
        while let Some((a, b)) = todo.pop() {
            let (a, b) = (self.find(a), self.find(b));
            match (&self.node(a).kind, &self.node(b).kind) {
                _ if a == b => {}
                (Kind::Unknown, _) => self.equate(a, b)?,
                (_, Kind::Unknown) => self.equate(b, a)?,
                (Kind::Integral, _) | (_, Kind::Integral) => {
                    let (open, other) =
                        if let Kind::Integral = self.node(a).kind { (a, b) } else { (b, a) };
                    match self.shape(other).map(|shape| shape.as_integer()) {
                        Some(None) => return Err(Clash::Mismatch),
                        Some(Some(ty)) => {
                            self.set(other, Kind::Known(Shape::integer(ty), None), LetDepth(0))
                        }
                        None => {}
                    }
                    self.equate(open, other)?;
                }
                // In a signature, `u8` is a variable only until the body needs it to be the integer type.
                (Kind::Rigid(name), Kind::Known(shape, _))
                    if shape.as_integer().is_some_and(|ty| ty.name() == &**name) =>
                {
                    self.equate(a, b)?
                }
                (Kind::Known(shape, _), Kind::Rigid(name))
                    if shape.as_integer().is_some_and(|ty| ty.name() == &**name) =>
                {
                    self.equate(b, a)?
                }
                (Kind::Error, _) => self.mark_as_error(b),
                (_, Kind::Error) => self.mark_as_error(a),
                (Kind::Known(left, left_name), Kind::Known(right, right_name))
                    if left.same_former(right) =>
                {
                    todo.extend(left.parts().rev().copied().zip(right.parts().rev().copied()));
                    if let (Some(left), Some(right)) = (left_name, right_name) {
                        if left.map(|_| ()) != right.map(|_| ()) {
                            return Err(Clash::Mismatch);
                        }
                        todo.extend(
                            left.arguments().iter().copied().zip(right.arguments().iter().copied()),
                        );
                    }
                    let (a, b) =
                        if left_name.is_some() && right_name.is_none() { (b, a) } else { (a, b) };
                    // Equating first spares shared parts a second visit, and ends on cycles.
                    // If one contains the other, their parts will clash in a more telling way.
                    _ = self.equate(a, b);
                }
                _ => return Err(Clash::Mismatch),
            }
        }
        Ok(())
    }

    fn equate(&mut self, ty: TypeId, other: TypeId) -> Result<(), Clash> {
        let is_known = matches!(self.node(ty).kind, Kind::Known(..));
        if self.care > 0 && (self.occurs(ty, other) || (is_known && self.occurs(other, ty))) {
            return Err(Clash::Infinite(ty, other));
        }
        let depth = self.node(ty).depth;
        self.set(ty, Kind::Same(other), depth);
        self.walk(other, |types, inner| {
            let Class { kind, depth: old } = types.node(inner).clone();
            if old > depth {
                types.set(inner, kind, depth);
            }
            old > depth
        });
        Ok(())
    }

    fn occurs(&mut self, part: TypeId, whole: TypeId) -> bool {
        let mut seen = FxHashSet::default();
        self.walk(whole, |_, inner| seen.insert(inner));
        self.care = self.care.saturating_sub(seen.len());
        seen.contains(&part)
    }

    /// Turns the unknowns in `ty` into errors, so that nothing more is reported about them.
    pub fn mark_as_error(&mut self, ty: TypeId) {
        let mut seen = FxHashSet::default();
        self.walk(ty, |types, inner| {
            if let Kind::Unknown | Kind::Integral = types.node(inner).kind {
                types.set(inner, Kind::Error, LetDepth(0));
            }
            seen.len() < 1000 && seen.insert(inner)
        });
    }

    /// Makes generic the unknowns of `ty` that belong to deeper `let`s only, and lists them.
    pub fn generalize(&mut self, ty: TypeId) -> Vec<TypeId> {
        let mut local = Vec::new();
        self.walk(ty, |types, inner| {
            let node = &mut types.nodes[inner.0 as usize];
            let is_local = node.depth > types.depth && node.depth != LetDepth::GENERIC;
            if is_local {
                node.depth = LetDepth::GENERIC;
                local.push(inner);
            }
            is_local
        });
        let is_unknown = |ty: &TypeId| matches!(self.node(*ty).kind, Kind::Unknown);
        let generic: Vec<_> = local.iter().copied().filter(is_unknown).collect();
        if generic.is_empty() {
            local.iter().for_each(|ty| self.nodes[ty.0 as usize].depth = self.depth);
        }
        generic
    }

    /// A copy of `ty` with fresh unknowns for `generic`, and those unknowns. If `whole`, no former
    /// is shared with `ty`, so that a name that the copy takes on does not reach back to it.
    pub fn instantiate(
        &mut self,
        ty: TypeId,
        generic: &[TypeId],
        whole: bool,
    ) -> (TypeId, Vec<TypeId>) {
        let mut copies = FxHashMap::default();
        let mut originals = Vec::new();
        self.walk(ty, |types, inner| {
            let Class { kind, depth } = types.node(inner);
            let is_copied =
                *depth == LetDepth::GENERIC || (whole && matches!(kind, Kind::Known(..)));
            let is_new = is_copied && !copies.contains_key(&inner);
            if is_new {
                copies.insert(inner, types.unknown());
                originals.push(inner);
            }
            is_new
        });
        let copy_of = |types: &mut Types, ty| {
            let ty = types.find(ty);
            copies.get(&ty).copied().unwrap_or(ty)
        };
        for original in originals {
            if let Some(shape) = self.shape(original) {
                let shape = shape.map(|&part| copy_of(self, part));
                let label = self
                    .label(original)
                    .map(|label| Arc::new(label.map(|&part| copy_of(self, part))));
                self.nodes[copies[&original].0 as usize].kind = Kind::Known(shape, label);
            }
        }
        (copy_of(self, ty), generic.iter().map(|&unknown| copy_of(self, unknown)).collect())
    }

    /// Every representative, after its parts; or `None` if some type contains itself.
    fn in_dependency_order(&mut self) -> Option<Vec<TypeId>> {
        #[derive(Clone, Copy)]
        enum Mark {
            New,
            Open,
            Done,
        }
        let mut marks = vec![Mark::New; self.nodes.len()];
        let mut order = Vec::new();
        let mut roots = (0..self.nodes.len() as u32).map(|ty| (TypeId(ty), false));
        let mut todo = Vec::new();
        while let Some((ty, parts_done)) = todo.pop().or_else(|| roots.next()) {
            let ty = self.find(ty);
            let mark = &mut marks[ty.0 as usize];
            match *mark {
                Mark::Done => {}
                Mark::Open if parts_done => {
                    *mark = Mark::Done;
                    order.push(ty);
                }
                Mark::Open => return None,
                Mark::New => {
                    *mark = Mark::Open;
                    todo.push((ty, true));
                    todo.extend(self.node(ty).kind.children().map(|part| (part, false)));
                }
            }
        }
        Some(order)
    }

    pub fn is_acyclic(&mut self) -> bool {
        self.in_dependency_order().is_some()
    }

    /// Each of `wanted`, with what `unknown` gives for its unknowns; or `None` if some type contains
    /// itself.
    pub fn export(
        &mut self,
        wanted: &[TypeId],
        mut unknown: impl FnMut(TypeId) -> DynType,
    ) -> Option<Vec<DynType>> {
        let mut exported = vec![DynType::new(Shape::Unit); self.nodes.len()];
        for ty in self.in_dependency_order()? {
            let (shape, label) = (self.shape(ty), self.label(ty));
            let mut part = |&part: &TypeId| exported[self.find(part).0 as usize].clone();
            exported[ty.0 as usize] = match shape {
                Some(shape) => {
                    DynType::labelled(shape.map(&mut part), label.map(|label| label.map(part)))
                }
                None => unknown(ty),
            };
        }
        Some(wanted.iter().map(|&ty| exported[self.find(ty).0 as usize].clone()).collect())
    }
}
