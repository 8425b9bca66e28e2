//! The most general typing that several terms have together.
//!
//! An undetermined type is the atom `o` with a label that says so. Here it becomes an unknown again.

use super::rules::Rules;
use super::{TypeId, Types};
use crate::syntax::{DynType, Judgement, Label, Name, OpenId, Scoped, Shape, letters};
use rustc_hash::{FxHashMap, FxHashSet};

/// The open types of a term that is larger than this, written out, are taken for the atom `o`.
const MAX_SIZE: usize = 2_000_000;

#[derive(Default)]
pub struct Common {
    pub types: Types,
    /// Whether an `o` without a label yields to one that is open. In a Rust type, an `o` that fell
    /// back in one term may have spread to another.
    pub yields: bool,
    open: Vec<TypeId>,
    yielding: Vec<TypeId>,
}

impl Common {
    /// The types of the context and then that of the term, as general as the term allows.
    pub fn add(&mut self, term: &Judgement, keeps_names: bool) -> Vec<TypeId> {
        if term.expr.size() <= MAX_SIZE {
            let scoped = Scoped::new(&term.expr);
            for keeps_names in [keeps_names, false] {
                let signature = self.import(term, keeps_names);
                let (&ty, context) = signature.split_last().expect("the last type is the term's");
                if Rules::new(term.calculus, context, &mut self.types, None)
                    .check(&scoped, ty)
                    .is_ok()
                {
                    return signature;
                }
            }
        }
        term.types().map(|ty| self.types.import(ty)).collect()
    }

    fn import(&mut self, term: &Judgement, keeps_names: bool) -> Vec<TypeId> {
        let mut unknowns: FxHashMap<OpenId, TypeId> = FxHashMap::default();
        let mut former = |shape: Shape<TypeId>, label: Option<Label<TypeId>>| match label {
            Some(Label::Open(id)) => *unknowns.entry(id).or_insert_with(|| {
                self.open.push(self.types.unknown());
                self.open[self.open.len() - 1]
            }),
            None if self.yields && shape == Shape::fallback() => {
                self.yielding.push(self.types.unknown());
                self.yielding[self.yielding.len() - 1]
            }
            label => self.types.named(shape, label.filter(|_| keeps_names)),
        };
        term.types().map(|ty| ty.fold_labelled(&mut former)).collect()
    }

    /// `wanted`, open where they still are; or `None` if a type would be infinite.
    pub fn export(&mut self, wanted: &[TypeId]) -> Option<Vec<DynType>> {
        let open: FxHashSet<_> = self.open.iter().map(|&ty| self.types.find(ty)).collect();
        let closed: FxHashSet<_> = self.yielding.iter().map(|&ty| self.types.find(ty)).collect();
        self.types.export(wanted, |unknown| {
            match closed.contains(&unknown) && !open.contains(&unknown) {
                true => DynType::new(Shape::fallback()),
                false => DynType::open(),
            }
        })
    }
}

/// The same term with a different atom for each open type: `a`, `b`, … in order of appearance.
pub fn with_distinct_atoms(term: &Judgement) -> Judgement {
    let mut taken: FxHashSet<Name> = FxHashSet::default();
    let mut order = Vec::new();
    for ty in term.types() {
        ty.fold_labelled(|shape, label| {
            if let (Shape::Atom(name), None) = (shape, label) {
                taken.insert(name);
            }
        });
        order.extend(ty.open_types());
    }
    let mut unused = letters().filter(|name| !taken.contains(name));
    let mut atoms = FxHashMap::default();
    for id in order {
        atoms
            .entry(id)
            .or_insert_with(|| unused.next().map(|name| DynType::new(Shape::Atom(name))));
    }
    term.map_types(|ty| {
        ty.replace(|label| if let Label::Open(id) = label { atoms[id].clone() } else { None })
    })
}
