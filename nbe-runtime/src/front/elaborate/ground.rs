//! What elaboration and the macros need from the types that inference has finished with.

use crate::print::{Seen, type_text};
use crate::syntax::{DynType, Hint, Label, Shape, TypeRef, TypeTable, encode_types};

impl TypeTable {
    /// The hint for a constructor or a `case` at `ty`.
    pub(super) fn hint(&self, ty: TypeRef) -> Option<Hint> {
        match (self.label(ty), &self[ty]) {
            (Some(Label::Data(data, _)), _) => Some(Hint::Data(data.name.clone())),
            (_, &Shape::Sum(a, b)) if self[a] == Shape::Unit && self[b] == Shape::Unit => {
                Some(Hint::Bool)
            }
            _ => None,
        }
    }

    /// `ty` in the term language, with `name` for each unknown.
    pub fn text(&self, ty: TypeRef, name: impl Fn(TypeRef) -> String) -> String {
        type_text(ty, usize::MAX, |&ty| {
            if self.is_unknown(ty) {
                Seen::text(&name(ty))
            } else {
                Seen::of(self[ty].clone(), self.label(ty))
            }
        })
    }

    /// The same for a message, cut off after about `budget` bytes.
    pub(super) fn text_within(&self, ty: TypeRef, budget: usize) -> String {
        type_text(ty, budget, |&ty| {
            if self.is_unknown(ty) {
                Seen::text("_")
            } else {
                Seen::of(self[ty].clone(), self.label(ty))
            }
        })
    }

    /// `wanted` as a string that an expansion hands to the run time, with a parameter for each of
    /// `unknowns`. It is empty if the Rust types say it all. They do unless there is a data type, or an
    /// unknown that may `fall_back` to `o`.
    pub fn encode(&self, wanted: &[TypeRef], unknowns: &[TypeRef], fall_back: bool) -> String {
        let number = |ty| unknowns.iter().position(|&unknown| unknown == ty);
        let types = self.export(wanted, |ty| {
            number(ty).map_or(DynType::new(Shape::fallback()), DynType::parameter)
        });
        if !types.iter().any(DynType::has_data) && (unknowns.is_empty() || !fall_back) {
            String::new()
        } else {
            encode_types(&types)
        }
    }
}
