//! A table of types, in which equal types have equal handles and each type comes after its parts.
//!
//! The stages that look at types often, such as read-back and proof search, work with these handles
//! because they are cheap to copy and to compare.

use super::{DynType, Label, Polarity, Shape, arguments_in};
use rustc_hash::{FxHashMap, FxHashSet};

/// The handle of a type in a [`TypeTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeRef(pub u32);

impl TypeRef {
    /// Its place in the table.
    pub fn at(self) -> usize {
        self.0 as usize
    }
}

/// The types, by their handles.
#[derive(Default)]
pub struct TypeTable {
    pub(crate) shapes: Vec<Shape<TypeRef>>,
    facts: Vec<Facts>,
    handles: FxHashMap<(Shape<TypeRef>, Option<Label<TypeRef>>), TypeRef>,
}

struct Facts {
    label: Option<Label<TypeRef>>,
    size: usize,
    depth: usize,
}

impl TypeTable {
    /// Adds `ty` without its labels.
    pub(crate) fn add(&mut self, ty: &DynType) -> TypeRef {
        ty.fold(|shape| self.intern(shape))
    }

    pub(crate) fn intern(&mut self, shape: Shape<TypeRef>) -> TypeRef {
        self.intern_labelled(shape, None)
    }

    pub(crate) fn intern_labelled(
        &mut self,
        shape: Shape<TypeRef>,
        label: Option<Label<TypeRef>>,
    ) -> TypeRef {
        let key = (shape, label);
        if let Some(&known) = self.handles.get(&key) {
            return known;
        }
        let ty = self.add_apart(key.0.clone());
        self.facts[ty.at()].label = key.1.clone();
        *self.handles.entry(key).or_insert(ty)
    }

    /// A handle that no other type has, even an equal one.
    pub(crate) fn add_apart(&mut self, shape: Shape<TypeRef>) -> TypeRef {
        // In Rust, an atom's name is a chain of its letters.
        let (mut size, mut depth) =
            (1usize, if let Shape::Atom(name) = &shape { name.chars().count() } else { 1 });
        for part in shape.parts().map(|part| &self.facts[part.at()]) {
            (size, depth) = (size.saturating_add(part.size), depth.max(part.depth + 1));
        }
        self.shapes.push(shape);
        self.facts.push(Facts { label: None, size, depth });
        TypeRef(self.shapes.len() as u32 - 1)
    }

    pub(crate) fn label(&self, ty: TypeRef) -> Option<&Label<TypeRef>> {
        self.facts[ty.at()].label.as_ref()
    }

    /// Whether `ty` stands for a type that inference has left open.
    pub fn is_unknown(&self, ty: TypeRef) -> bool {
        matches!(self.label(ty), Some(Label::Parameter(_)))
    }

    /// The number of its formers, written out.
    pub fn size(&self, ty: TypeRef) -> usize {
        self.facts[ty.at()].size
    }

    /// How deeply its Rust type nests.
    pub(crate) fn depth(&self, ty: TypeRef) -> usize {
        self.facts[ty.at()].depth
    }

    /// The `n`th type directly inside `ty`, which the caller knows to exist.
    pub(crate) fn part(&self, ty: TypeRef, n: usize) -> TypeRef {
        *self[ty].parts().nth(n).expect("the former has this part")
    }

    /// For a recursive type whose declaration is known, the sum of its constructors.
    pub(crate) fn unroll(&mut self, ty: TypeRef, keeps_labels: bool) -> Option<TypeRef> {
        let Shape::Rec(family, tuple) = self[ty] else { return None };
        family.declaration()?;
        let arguments = [arguments_in(tuple, |&part| Some(self[part].clone())), vec![ty]].concat();
        Some(family.unroll(&arguments, |shape, label| {
            self.intern_labelled(
                shape,
                label.filter(|label| keeps_labels && matches!(label, Label::Data(..))),
            )
        }))
    }

    /// Adds the unrolled form of every recursive type, which may add more of those. Returns, for each type,
    /// that form or else the type itself.
    pub(crate) fn unroll_all(&mut self) -> Vec<TypeRef> {
        let mut unrolled = Vec::new();
        while unrolled.len() < self.shapes.len() {
            let ty = TypeRef(unrolled.len() as u32);
            unrolled.push(self.unroll(ty, false).unwrap_or(ty));
        }
        unrolled
    }

    /// The unknowns in `types` with their polarities, in the order in which they first appear.
    pub fn unknowns(
        &self,
        types: impl IntoIterator<Item = (TypeRef, Polarity)>,
    ) -> Vec<(TypeRef, Polarity)> {
        let (mut seen, mut unknowns, mut todo) =
            (FxHashSet::default(), Vec::new(), Vec::from_iter(types));
        todo.reverse();
        while let Some((ty, polarity)) = todo.pop() {
            if seen.insert(ty) {
                unknowns.extend(self.is_unknown(ty).then_some((ty, polarity)));
                todo.extend(self[ty].map_polarized(|&part, place| (part, place)).parts().rev());
            }
        }
        unknowns
    }

    /// Each of `wanted`, with what `unknown` gives for its unknowns.
    pub(crate) fn export(
        &self,
        wanted: &[TypeRef],
        mut unknown: impl FnMut(TypeRef) -> DynType,
    ) -> Vec<DynType> {
        let mut known: FxHashMap<TypeRef, DynType> = FxHashMap::default();
        let mut todo = wanted.to_vec();
        while let Some(&ty) = todo.last() {
            let (label, waiting) = (self.label(ty), todo.len());
            let parts = self[ty].parts().chain(label.into_iter().flat_map(Label::arguments));
            todo.extend(parts.filter(|part| !known.contains_key(part)));
            if todo.len() == waiting && !known.contains_key(&ty) {
                let part = |part: &TypeRef| known[part].clone();
                let built =
                    || DynType::labelled(self[ty].map(part), label.map(|label| label.map(part)));
                known.insert(ty, if self.is_unknown(ty) { unknown(ty) } else { built() });
            }
            todo.pop_if(|last| *last == ty);
        }
        wanted.iter().map(|ty| known[ty].clone()).collect()
    }

    /// `n` if `ty` is `o₁ -> … -> oₙ -> o` with atoms only and `n` is small, else `u8::MAX`.
    pub(crate) fn first_order_arity(&self, mut ty: TypeRef) -> u8 {
        const MAX_ARITY: u8 = 8;
        for arity in 0..=MAX_ARITY {
            match self[ty] {
                Shape::Atom(_) => return arity,
                Shape::Fun(a, b) if let Shape::Atom(_) = self[a] => ty = b,
                _ => break,
            }
        }
        u8::MAX
    }
}

impl std::ops::Index<TypeRef> for TypeTable {
    type Output = Shape<TypeRef>;

    #[inline(always)]
    fn index(&self, ty: TypeRef) -> &Shape<TypeRef> {
        &self.shapes[ty.at()]
    }
}
