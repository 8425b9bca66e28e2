//! Types with unknowns: a union-find graph, with ML's generalization by levels.
//!
//! Checking at each step that no type contains itself can take quadratic time. So the first
//! attempt at a term looks for cycles only once, at the end; only if there is one does a second,
//! [careful](Types::careful) attempt find the place to blame.

use crate::syntax::{DynType, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

/// How many definitions of polymorphic `let`s enclose a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LetDepth(pub u32);

impl LetDepth {
    const GENERIC: LetDepth = LetDepth(u32::MAX);
}

#[derive(Clone)]
enum Kind {
    Unknown,
    /// The type of something already reported. It agrees with every type.
    Error,
    Same(TypeId),
    Known(Shape<TypeId>),
}

#[derive(Clone)]
struct Node {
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
    nodes: Vec<Node>,
    /// The writes of the current unification, to undo if it fails.
    trail: Option<Vec<(TypeId, Node)>>,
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

    fn add(&mut self, kind: Kind, depth: LetDepth) -> TypeId {
        self.nodes.push(Node { kind, depth });
        TypeId(self.nodes.len() as u32 - 1)
    }

    pub fn unknown(&mut self) -> TypeId {
        self.add(Kind::Unknown, self.depth)
    }

    /// An unknown that no `let` generalizes.
    pub fn global_unknown(&mut self) -> TypeId {
        self.add(Kind::Unknown, LetDepth(0))
    }

    pub fn error(&mut self) -> TypeId {
        self.add(Kind::Error, LetDepth(0))
    }

    pub fn known(&mut self, shape: Shape<TypeId>) -> TypeId {
        let depth = shape.parts().map(|&part| self.node(part).depth).max();
        self.add(Kind::Known(shape), depth.unwrap_or_default())
    }

    pub fn import(&mut self, ty: &DynType) -> TypeId {
        ty.fold(|shape| self.known(shape))
    }

    fn node(&self, ty: TypeId) -> &Node {
        &self.nodes[ty.0 as usize]
    }

    fn set(&mut self, ty: TypeId, kind: Kind, depth: LetDepth) {
        let old = std::mem::replace(&mut self.nodes[ty.0 as usize], Node { kind, depth });
        if let Some(trail) = &mut self.trail {
            trail.push((ty, old));
        }
    }

    /// The representative of the types found equal to `ty`.
    pub fn find(&mut self, mut ty: TypeId) -> TypeId {
        while let Node { kind: Kind::Same(parent), depth } = *self.node(ty) {
            if let Kind::Same(grandparent) = self.node(parent).kind {
                self.set(ty, Kind::Same(grandparent), depth);
            }
            ty = parent;
        }
        ty
    }

    pub fn shape(&mut self, ty: TypeId) -> Option<Shape<TypeId>> {
        let ty = self.find(ty);
        if let Kind::Known(shape) = &self.node(ty).kind { Some(shape.clone()) } else { None }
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
            if visit(self, ty)
                && let Kind::Known(shape) = &self.node(ty).kind
            {
                todo.extend(shape.parts().rev());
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
                (Kind::Known(left), Kind::Known(right)) if left.same_former(right) => {
                    todo.extend(left.parts().rev().copied().zip(right.parts().rev().copied()));
                    // Equating first spares shared parts a second visit, and ends on cycles.
                    // If one contains the other, their parts will clash in a more telling way.
                    _ = self.equate(a, b);
                }
                (Kind::Known(_), Kind::Known(_)) => return Err(Clash::Mismatch),
                (Kind::Known(_), _) => self.spoil(a),
                _ => self.spoil(b),
            }
        }
        Ok(())
    }

    fn equate(&mut self, ty: TypeId, other: TypeId) -> Result<(), Clash> {
        let is_known = matches!(self.node(ty).kind, Kind::Known(_));
        if self.care > 0 && (self.occurs(ty, other) || (is_known && self.occurs(other, ty))) {
            return Err(Clash::Infinite(ty, other));
        }
        let depth = self.node(ty).depth;
        self.set(ty, Kind::Same(other), depth);
        self.walk(other, |types, inner| {
            let Node { kind, depth: old } = types.node(inner).clone();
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
    pub fn spoil(&mut self, ty: TypeId) {
        let mut seen = FxHashSet::default();
        self.walk(ty, |types, inner| {
            if let Kind::Unknown = types.node(inner).kind {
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

    /// A copy of `ty` with fresh unknowns for `generic`, and those unknowns.
    pub fn instantiate(&mut self, ty: TypeId, generic: &[TypeId]) -> (TypeId, Vec<TypeId>) {
        let mut copies = FxHashMap::default();
        let mut originals = Vec::new();
        self.walk(ty, |types, inner| {
            let is_new =
                types.node(inner).depth == LetDepth::GENERIC && !copies.contains_key(&inner);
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
                self.nodes[copies[&original].0 as usize].kind = Kind::Known(shape);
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
                    if let Kind::Known(shape) = &self.node(ty).kind {
                        todo.extend(shape.parts().map(|&part| (part, false)));
                    }
                }
            }
        }
        Some(order)
    }

    pub fn is_acyclic(&mut self) -> bool {
        self.in_dependency_order().is_some()
    }

    /// Each of `wanted` with `o` for its unknowns; or `None` if some type contains itself.
    pub fn export(&mut self, wanted: &[TypeId]) -> Option<Vec<DynType>> {
        let mut exported = vec![DynType::new(Shape::fallback()); self.nodes.len()];
        for ty in self.in_dependency_order()? {
            if let Some(shape) = self.shape(ty) {
                let shape = shape.map(|&part| exported[self.find(part).0 as usize].clone());
                exported[ty.0 as usize] = DynType::new(shape);
            }
        }
        Some(wanted.iter().map(|&ty| exported[self.find(ty).0 as usize].clone()).collect())
    }
}
