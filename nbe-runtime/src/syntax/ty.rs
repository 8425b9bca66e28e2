//! Object types as run-time data.

use super::{Name, Polarity};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The outermost former of a type, over parts of type `T`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape<T> {
    /// An atom, by name.
    Atom(Arc<str>),
    /// `1`
    Unit,
    /// `0`
    Void,
    /// `Top`
    Top,
    /// `Thunk N`
    Thunk(T),
    /// `Comp P`
    Comp(T),
    /// `A -> B`
    Fun(T, T),
    /// `A * B`
    Prod(T, T),
    /// `A + B`
    Sum(T, T),
    /// `N & M`
    With(T, T),
}

impl<T> Shape<T> {
    /// The types directly inside, left to right. `nbe-macros` calls it.
    #[doc(hidden)]
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &T> {
        use Shape::*;
        let parts = match self {
            Atom(_) | Unit | Void | Top => [None, None],
            Thunk(a) | Comp(a) => [Some(a), None],
            Fun(a, b) | Prod(a, b) | Sum(a, b) | With(a, b) => [Some(a), Some(b)],
        };
        parts.into_iter().flatten()
    }

    pub(crate) fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> Shape<U> {
        self.map_polarized(|part, _| f(part))
    }

    /// Also tells `f` the polarity that each part has in CBPV.
    pub(crate) fn map_polarized<U>(&self, mut f: impl FnMut(&T, Polarity) -> U) -> Shape<U> {
        use {Polarity::*, Shape::*};
        match self {
            Atom(name) => Atom(name.clone()),
            Unit => Unit,
            Void => Void,
            Top => Top,
            Thunk(n) => Thunk(f(n, Negative)),
            Comp(p) => Comp(f(p, Positive)),
            Fun(p, n) => Fun(f(p, Positive), f(n, Negative)),
            Prod(p, q) => Prod(f(p, Positive), f(q, Positive)),
            Sum(p, q) => Sum(f(p, Positive), f(q, Positive)),
            With(n, m) => With(f(n, Negative), f(m, Negative)),
        }
    }

    /// In CBPV. An atom takes the polarity of its place.
    pub(crate) fn polarity(&self) -> Option<Polarity> {
        use Shape::*;
        match self {
            Atom(_) => None,
            Unit | Void | Thunk(_) | Prod(..) | Sum(..) => Some(Polarity::Positive),
            Top | Comp(_) | Fun(..) | With(..) => Some(Polarity::Negative),
        }
    }

    pub(crate) fn same_former<U>(&self, other: &Shape<U>) -> bool {
        self.map(|_| ()) == other.map(|_| ())
    }

    /// The atom that an undetermined type falls back to.
    pub(crate) fn fallback() -> Shape<T> {
        Shape::Atom(Name::from("o"))
    }
}

/// An object type that is known only at run time. It prints in the syntax of `ty!`.
#[derive(Clone)]
pub struct DynType(Arc<Node>);

struct Node {
    shape: Shape<DynType>,
    size: usize,
}

impl DynType {
    pub(crate) fn new(shape: Shape<DynType>) -> DynType {
        let size = shape.parts().fold(1usize, |size, part| size.saturating_add(part.size()));
        DynType(Arc::new(Node { shape, size }))
    }

    /// The outermost former, to match on.
    pub fn view(&self) -> &Shape<DynType> {
        &self.0.shape
    }

    /// The number of formers, with sharing written out.
    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    /// The `n`th type directly inside, which the caller knows to exist.
    pub(crate) fn part(&self, n: usize) -> DynType {
        self.view().parts().nth(n).expect("the former has this part").clone()
    }

    /// Computes bottom-up, visiting a shared part once.
    pub(crate) fn fold<T: Clone>(&self, mut combine: impl FnMut(Shape<T>) -> T) -> T {
        let mut known: FxHashMap<*const Node, T> = FxHashMap::default();
        let mut results: Vec<T> = Vec::new();
        let mut todo = vec![(self, false)];
        while let Some((ty, parts_done)) = todo.pop() {
            let shared = ty.size() > 16 && Arc::strong_count(&ty.0) > 1;
            let address = shared.then_some(Arc::as_ptr(&ty.0));
            if let Some(result) = address.and_then(|address| known.get(&address)) {
                results.push(result.clone());
            } else if parts_done {
                let result = combine(ty.view().map(|_| results.pop().expect("parts come first")));
                known.extend(address.map(|address| (address, result.clone())));
                results.push(result);
            } else {
                todo.push((ty, true));
                todo.extend(ty.view().parts().map(|part| (part, false)));
            }
        }
        results.swap_remove(0)
    }
}

impl PartialEq for DynType {
    fn eq(&self, other: &DynType) -> bool {
        let mut seen = FxHashSet::default();
        let mut todo = vec![(self, other)];
        while let Some((a, b)) = todo.pop() {
            let addresses = (Arc::as_ptr(&a.0), Arc::as_ptr(&b.0));
            let shared = a.size() > 16 && Arc::strong_count(&a.0) > 1;
            if addresses.0 == addresses.1 || (shared && !seen.insert(addresses)) {
                continue;
            }
            if a.size() != b.size() || !a.view().same_former(b.view()) {
                return false;
            }
            todo.extend(a.view().parts().zip(b.view().parts()));
        }
        true
    }
}

impl Eq for DynType {}

impl Hash for DynType {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fold(|shape: Shape<u64>| {
            let mut hasher = std::hash::DefaultHasher::new();
            shape.hash(&mut hasher);
            hasher.finish()
        }));
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        fn unlink(node: &mut Node, orphans: &mut Vec<Node>) {
            use Shape::*;
            let mut release = |part: DynType| orphans.extend(Arc::into_inner(part.0));
            match std::mem::replace(&mut node.shape, Unit) {
                Atom(_) | Unit | Void | Top => {}
                Thunk(a) | Comp(a) => release(a),
                Fun(a, b) | Prod(a, b) | Sum(a, b) | With(a, b) => {
                    [a, b].into_iter().for_each(release)
                }
            }
        }
        let mut orphans = Vec::new();
        unlink(self, &mut orphans);
        while let Some(mut node) = orphans.pop() {
            unlink(&mut node, &mut orphans);
        }
    }
}
