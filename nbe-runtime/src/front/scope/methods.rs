//! The text of the prelude's methods on integers, and what to tell someone who misses one.

use super::misspelt;
use crate::primitive::{IntType, Notation, Primitive};
use crate::syntax::Name;

/// The definitions for `ty`, one to a line.
pub fn text(ty: IntType) -> String {
    let (own, other) =
        if ty.is_signed() { ("signed ", "unsigned ") } else { ("unsigned ", "signed ") };
    let constants = format!(
        "T::MIN: T = {};\nT::MAX: T = {};\nT::BITS = {}u32;",
        ty.min(),
        ty.max(),
        ty.bits()
    );
    let lines = constants
        .lines()
        .chain(include_str!("methods.nbe").lines())
        .filter(|line| !line.starts_with(other));
    let lines: Vec<_> = lines
        .map(|line| line.trim_start_matches(own).replace("T::", &format!("{}::", ty.name())))
        .collect();
    format!("type T = {}; type U = {};\n{}", ty.name(), ty.unsigned().name(), lines.join("\n"))
}

/// The names of all the methods on `ty`, the built-in ones included.
pub fn names(ty: IntType) -> Vec<Name> {
    let built_in =
        Primitive::all().filter(|primitive| matches!(primitive.notation(), Notation::Method(_)));
    let text = text(ty);
    let defined = text
        .lines()
        .filter_map(|line| line.split(' ').next())
        .filter(|word| word.starts_with(ty.name()));
    defined
        .map(|word| word.trim_end_matches(':').into())
        .chain(built_in.map(|primitive| format!("{}::{}", ty.name(), primitive.text()).into()))
        .collect()
}

/// For an unknown `name` that begins with an integer type or `List`.
pub fn advice(name: &str, has_prelude: bool) -> Option<String> {
    let (names, page) = match name.split_once("::")?.0 {
        "List" => (
            super::prelude::LISTS
                .lines()
                .skip(1)
                .filter_map(|line| line.split(' ').next())
                .map(Name::from)
                .collect(),
            "recursion",
        ),
        ty => (names(IntType::named(ty)?), "integers"),
    };
    Some(match misspelt(name, names.iter()) {
        Some(same) if **same == *name && !has_prelude => {
            "it is in the prelude of STLC: add `use prelude;` at the start".to_owned()
        }
        Some(near) => format!("there is a method `{near}`"),
        None => {
            format!("the manual's page on {page} lists the methods; any other needs a definition")
        }
    })
}
