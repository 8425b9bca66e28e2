//! The values that opaque fields can have. A term knows each only by its place among those of its type.

use crate::conform::Sorts;
use crate::syntax::DynType;
use rustc_hash::{FxHashMap, FxHashSet};
use std::any::{Any, TypeId, type_name};

/// What an opaque field needs.
#[diagnostic::on_unimplemented(
    message = "an opaque field must be `Clone` and `PartialEq`, and `{Self}` is not",
    label = "a test copies its samples, and looks for them in the results"
)]
pub trait Opaque: Clone + PartialEq + 'static {}

#[diagnostic::do_not_recommend]
impl<T: Clone + PartialEq + 'static> Opaque for T {}

#[diagnostic::on_unimplemented(
    message = "a test has no value to fill this field with, since `{Self}` is not `Default`",
    note = "write `#[nbe(opaque = path::to::samples)]`, where `samples` is a function that gives a `Vec` or an array of values"
)]
pub trait HasDefault: Default {}

#[diagnostic::do_not_recommend]
impl<T: Default> HasDefault for T {}

/// The samples of `#[nbe(opaque)]`.
pub fn defaults<T: HasDefault>() -> Vec<T> {
    vec![T::default()]
}

/// The samples of `#[nbe(opaque = path)]`.
pub fn samples_from<T, I: IntoIterator<Item = T>>(path: fn() -> I) -> Vec<T> {
    path().into_iter().collect()
}

struct Pool {
    values: Vec<Box<dyn Any>>,
    copy: fn(&dyn Any) -> Box<dyn Any>,
    are_equal: fn(&dyn Any, &dyn Any) -> bool,
    name: &'static str,
}

/// The samples of all the opaque fields inside some types.
#[derive(Default)]
pub struct Samples {
    pools: FxHashMap<TypeId, Pool>,
    atoms: FxHashMap<&'static str, TypeId>,
    visited: FxHashSet<TypeId>,
}

impl Samples {
    /// Whether the type `T` is met for the first time.
    pub fn enter<T: 'static>(&mut self) -> bool {
        self.visited.insert(TypeId::of::<T>())
    }

    /// Adds `values` to those of `atom`.
    pub fn add<T: Opaque>(&mut self, atom: &'static str, values: Vec<T>) {
        let (id, name) = (TypeId::of::<T>(), type_name::<T>());
        // A value that differs from itself, such as a NaN, is taken to be any other that does.
        let are_equal = |a: &dyn Any, b: &dyn Any| {
            let [a, b] = [a, b].map(<dyn Any>::downcast_ref::<T>);
            a == b || !a.eq(&a) && !b.eq(&b)
        };
        let copy = |value: &dyn Any| {
            Box::new(value.downcast_ref::<T>().expect("a pool has one type").clone())
                as Box<dyn Any>
        };
        self.pools.entry(id).or_insert(Pool { values: Vec::new(), copy, are_equal, name });
        let other = self.pools[self.atoms.entry(atom).or_insert(id)].name;
        assert!(
            self.atoms[atom] == id,
            "the opaque types `{name}` and `{other}` are both the atom `{atom}`; give one of them an alias, and use that in its field"
        );
        assert!(
            !values.is_empty(),
            "the samples for an opaque `{name}` are empty; give at least one"
        );
        values.iter().for_each(|value| _ = self.place_of(value));
    }

    /// It becomes a sample if it is none.
    pub(super) fn place_of(&mut self, value: &dyn Any) -> usize {
        let pool = self.pools.get_mut(&value.type_id()).expect("the type has added its samples");
        pool.values.iter().position(|known| (pool.are_equal)(&**known, value)).unwrap_or_else(
            || {
                pool.values.push((pool.copy)(value));
                pool.values.len() - 1
            },
        )
    }

    pub(super) fn copy(&self, id: TypeId, place: usize) -> Box<dyn Any> {
        let pool = &self.pools[&id];
        (pool.copy)(&*pool.values[place])
    }

    pub(super) fn sorts(&self, ty: &DynType) -> Sorts {
        Sorts::new(ty, |atom| self.atoms.get(atom).map_or(0, |id| self.pools[id].values.len()))
    }
}
