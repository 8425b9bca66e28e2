//! Types once inference is over: equal types have equal handles.

use crate::print::{Declarations, Seen, type_text};
use crate::syntax::{BOOL, DynType, Hint, Label, Polarity, Shape, encode_types};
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
    /// The data type that it is.
    label: Option<Label<GroundId>>,
    size: usize,
    depth: usize,
}

/// A table of types, each after its parts.
#[derive(Default)]
pub struct Grounds {
    entries: Vec<Entry>,
    ids: FxHashMap<(Ground, Option<Label<GroundId>>), GroundId>,
}

impl Grounds {
    pub(super) fn intern(&mut self, ground: Ground, label: Option<Label<GroundId>>) -> GroundId {
        *self.ids.entry((ground, label)).or_insert_with_key(|(ground, label)| {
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
            self.entries.push(Entry { ground: ground.clone(), label: label.clone(), size, depth });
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

    /// The name of the data type that `ty` is, or `Bool`.
    pub(super) fn name(&self, ty: GroundId) -> Hint {
        let is_unit = |part: &GroundId| matches!(self[*part], Ground::Known(Shape::Unit));
        match (&self.entries[ty.at()].label, &self[ty]) {
            (Some(Label::Data(data, _)), _) => Some(data.name.clone()),
            (_, Ground::Known(Shape::Sum(a, b))) if is_unit(a) && is_unit(b) => Some(BOOL.into()),
            _ => None,
        }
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
        type_text(ty, usize::MAX, |&ty| match &self[ty] {
            Ground::Known(shape) => Seen::of(shape.clone(), self.entries[ty.at()].label.as_ref()),
            Ground::Unknown(_) => Seen::text(&name(ty)),
        })
    }

    /// `wanted` as a string for the run time, with a parameter for each of `unknowns`. It is empty if
    /// their Rust types say it all, as they do of unknowns that `fall_back` never.
    pub fn encode(&self, wanted: &[GroundId], unknowns: &[GroundId], fall_back: bool) -> String {
        let parameter = |ty| {
            unknowns
                .iter()
                .position(|&unknown| unknown == ty)
                .map_or(DynType::new(Shape::fallback()), DynType::parameter)
        };
        let types = self.export(wanted, parameter);
        let declarations = Declarations::of(&types).0;
        if declarations.is_empty() && (unknowns.is_empty() || !fall_back) {
            String::new()
        } else {
            encode_types(&declarations, &types)
        }
    }

    /// Each of `wanted`, with what `unknown` gives for its unknowns.
    pub(crate) fn export(
        &self,
        wanted: &[GroundId],
        mut unknown: impl FnMut(GroundId) -> DynType,
    ) -> Vec<DynType> {
        let mut known: FxHashMap<GroundId, DynType> = FxHashMap::default();
        let mut todo = wanted.to_vec();
        while let Some(&ty) = todo.last() {
            let (Entry { ground, label, .. }, waiting) = (&self.entries[ty.at()], todo.len());
            if let Ground::Known(shape) = ground {
                let parts = shape.parts().chain(label.iter().flat_map(Label::arguments));
                todo.extend(parts.filter(|part| !known.contains_key(part)));
            }
            if todo.len() == waiting && !known.contains_key(&ty) {
                let part = |part: &GroundId| known[part].clone();
                let exported = match ground {
                    Ground::Known(shape) => DynType::labelled(
                        shape.map(part),
                        label.as_ref().map(|label| label.map(part)),
                    ),
                    Ground::Unknown(_) => unknown(ty),
                };
                known.insert(ty, exported);
            }
            todo.pop_if(|last| *last == ty);
        }
        wanted.iter().map(|ty| known[ty].clone()).collect()
    }
}

impl std::ops::Index<GroundId> for Grounds {
    type Output = Ground;

    fn index(&self, ty: GroundId) -> &Ground {
        &self.entries[ty.at()].ground
    }
}
