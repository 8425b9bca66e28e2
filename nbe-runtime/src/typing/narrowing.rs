//! Noticing that two terms agree in type only because an open type was given a single value.
//!
//! `Option::map x (λ_. ())` and `x` have one type only if `x` is an `Option 1`. There they are equal,
//! but whoever compares them most likely means any `Option a`, and has a bug.

use super::{TypeId, Types};
use crate::syntax::Shape;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many values a type has, as far as it matters here.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Values {
    None,
    One,
    Many,
}

impl Types {
    /// The unknowns of which the terms are given values: those in `context`, and those left of an
    /// arrow in `results`. Narrowing any other, such as the `a` of `None : Option a`, hides nothing.
    pub fn open_inputs(&mut self, context: &[TypeId], results: &[TypeId]) -> Vec<TypeId> {
        let mut inputs = context.to_vec();
        for ty in self.inside(results) {
            if let Some(Shape::Fun(domain, _)) = self.shape(ty) {
                inputs.push(domain);
            }
        }
        self.unknowns(&inputs)
    }

    /// Whether `root`, which must not contain itself, has at most one value.
    pub fn is_trivial(&mut self, root: TypeId) -> bool {
        let (mut known, mut seen) = (FxHashMap::<TypeId, Values>::default(), FxHashSet::default());
        let root = self.find(root);
        let mut todo = vec![(root, false)];
        while let Some((ty, parts_done)) = todo.pop() {
            let shape = self.shape(ty).map(|shape| shape.map(|&part| self.find(part)));
            if parts_done {
                let shape = shape.map(|shape| {
                    shape.map(|part| known.get(part).copied().unwrap_or(Values::Many))
                });
                known.insert(ty, shape.map_or(Values::Many, count));
            } else if seen.insert(ty) {
                todo.push((ty, true));
                todo.extend(shape.iter().flat_map(Shape::parts).map(|&part| (part, false)));
            }
        }
        known[&root] < Values::Many
    }
}

fn count(shape: Shape<Values>) -> Values {
    match shape {
        Shape::Void => Values::None,
        Shape::Unit | Shape::Top | Shape::Fun(Values::None, _) => Values::One,
        Shape::Thunk(only)
        | Shape::Fun(_, only)
        | Shape::Sum(Values::None, only)
        | Shape::Sum(only, Values::None) => only,
        Shape::Prod(a, b) | Shape::With(a, b) => {
            if a.min(b) == Values::None {
                Values::None
            } else {
                a.max(b)
            }
        }
        Shape::Atom(_) | Shape::Comp(_) | Shape::Sum(..) | Shape::Rec(..) => Values::Many,
    }
}
