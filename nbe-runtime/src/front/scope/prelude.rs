//! The text of the built-in module, and what to tell someone who misses it.

pub const TEXT: &str = include_str!("prelude.nbe");

pub const LISTS: &str = include_str!("lists.nbe");

/// For an unknown `name` that the prelude declares.
pub fn advice(name: &str) -> Option<&'static str> {
    let declares = |line: &str| {
        let mut words = line.split([' ', ';']);
        match words.next() {
            Some("data") => crate::syntax::is_capitalized(name) && words.any(|word| word == name),
            Some("type") => words.next() == Some(name),
            first => first == Some(name),
        }
    };
    (name == "List" || TEXT.lines().chain(LISTS.lines()).any(declares))
        .then_some("it is in the prelude: add `use prelude;` at the start")
}

/// Whether the prelude has a function of this `name`.
pub fn defines(name: &str) -> bool {
    TEXT.lines().any(|line| line.split(' ').next() == Some(name))
        && !matches!(name, "data" | "type")
}
