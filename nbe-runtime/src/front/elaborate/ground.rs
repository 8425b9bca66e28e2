//! Types once inference is over: equal types have equal handles.

use crate::syntax::{DynType, Polarity, Shape};
use crate::typing::TypeId;
use rustc_hash::FxHashMap;

/// The handle of a [`Ground`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroundId(u32);

impl GroundId {
    /// The place in its table.
    pub fn at(self) -> usize {
        self.0 as usize
    }
}

/// A type that inference has finished with.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ground {
    /// A known former.
    Known(Shape<GroundId>),
    /// What the input does not determine.
    Unknown(TypeId),
}

struct Entry {
    ground: Ground,
    size: usize,
    depth: usize,
}

/// A table of types, each after its parts.
#[derive(Default)]
pub struct Grounds {
    entries: Vec<Entry>,
    ids: FxHashMap<Ground, GroundId>,
}

impl Grounds {
    pub(super) fn intern(&mut self, ground: Ground) -> GroundId {
        *self.ids.entry(ground).or_insert_with_key(|ground| {
            let (mut size, mut depth) = (1usize, 1);
            if let Ground::Known(shape) = ground {
                for part in shape.parts().map(|part| &self.entries[part.at()]) {
                    (size, depth) = (size.saturating_add(part.size), depth.max(part.depth + 1));
                }
                // In Rust, an atom's name is a chain of its letters.
                if let Shape::Atom(name) = shape {
                    depth = name.chars().count();
                }
            }
            self.entries.push(Entry { ground: ground.clone(), size, depth });
            GroundId(self.entries.len() as u32 - 1)
        })
    }

    /// The number of formers, written out.
    pub fn size(&self, ty: GroundId) -> usize {
        self.entries[ty.at()].size
    }

    pub(super) fn depth(&self, ty: GroundId) -> usize {
        self.entries[ty.at()].depth
    }

    /// The `n`th type directly inside `ty`.
    pub(super) fn part(&self, ty: GroundId, n: usize) -> GroundId {
        let Ground::Known(shape) = &self[ty] else { unreachable!("the checker found this former") };
        *shape.parts().nth(n).expect("the former has this part")
    }

    /// The unknowns in `types` with their polarities, in the order in which they first appear.
    pub fn unknowns(
        &self,
        types: impl IntoIterator<Item = (GroundId, Polarity)>,
    ) -> Vec<(GroundId, Polarity)> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut todo: Vec<_> = types.into_iter().collect();
        todo.reverse();
        let mut unknowns = Vec::new();
        while let Some((ty, polarity)) = todo.pop() {
            match &self[ty] {
                _ if !seen.insert(ty) => {}
                Ground::Known(shape) => {
                    todo.extend(shape.map_polarized(|&part, place| (part, place)).parts().rev())
                }
                Ground::Unknown(_) => unknowns.push((ty, polarity)),
            }
        }
        unknowns
    }

    /// `ty` in the term language, with `name` for each unknown.
    pub fn text(&self, ty: GroundId, name: impl Fn(GroundId) -> String) -> String {
        crate::print::type_text(ty, usize::MAX, |&ty| match &self[ty] {
            Ground::Known(shape) => Ok(shape.clone()),
            Ground::Unknown(_) => Err(name(ty)),
        })
    }

    /// Every type of the table, with `o` for its unknowns.
    pub(crate) fn export(&self) -> Vec<DynType> {
        let fallback = DynType::new(Shape::fallback());
        let mut types: Vec<DynType> = Vec::new();
        for entry in &self.entries {
            types.push(match &entry.ground {
                Ground::Known(shape) => DynType::new(shape.map(|part| types[part.at()].clone())),
                Ground::Unknown(_) => fallback.clone(),
            });
        }
        types
    }
}

impl std::ops::Index<GroundId> for Grounds {
    type Output = Ground;

    fn index(&self, ty: GroundId) -> &Ground {
        &self.entries[ty.at()].ground
    }
}
