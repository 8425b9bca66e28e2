//! Keeping data types apart from the sums that they stand for.
//!
//! `λp. p` is a core term of `Result a e -> Either a e`, but no user could write it. So each data
//! type gets a handle of its own, and so does each *piece* of it: a run of its constructors, or of
//! one constructor's fields. A piece has no name in the language, so no term may pass one around.

use crate::syntax::{Data, DynType, Label};
use crate::syntax::{Shape, TypeRef, TypeTable};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Nominal {
    pub table: TypeTable,
    pub pieces: FxHashSet<TypeRef>,
    known: FxHashMap<Label<TypeRef>, TypeRef>,
}

impl Nominal {
    pub fn add(&mut self, ty: &DynType) -> TypeRef {
        ty.fold_labelled(|shape, label| {
            let plain = self.table.intern(shape);
            let Some(label @ Label::Data(data, _)) = &label else { return plain };
            if !self.known.contains_key(label) {
                let whole = self.set_apart(data, plain);
                self.known.insert(label.clone(), whole);
            }
            self.known[label]
        })
    }

    fn set_apart(&mut self, data: &Data, plain: TypeRef) -> TypeRef {
        let mut payloads = self.components(plain, data.constructors.len());
        for (number, payload) in payloads.iter_mut().enumerate() {
            *payload = self.nest(self.components(*payload, data.width(number)), Shape::Prod);
        }
        let whole = self.nest(payloads, Shape::Sum);
        self.pieces.remove(&whole);
        whole
    }

    /// The parts of a sum or a product of `count` that nests to the right.
    fn components(&self, mut rest: TypeRef, count: usize) -> Vec<TypeRef> {
        let mut parts = Vec::new();
        while parts.len() + 1 < count
            && let Shape::Sum(first, second) | Shape::Prod(first, second) = self.table[rest]
        {
            parts.push(first);
            rest = second;
        }
        parts.push(rest);
        parts
    }

    fn nest(
        &mut self,
        parts: Vec<TypeRef>,
        former: fn(TypeRef, TypeRef) -> Shape<TypeRef>,
    ) -> TypeRef {
        let piece = |rest, part| {
            let piece = self.table.add_apart(former(part, rest));
            self.pieces.insert(piece);
            piece
        };
        parts.into_iter().rev().reduce(piece).expect("there is a last component")
    }
}
