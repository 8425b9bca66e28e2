//! How a node of a core term was written. The printer uses this to show the term in its writer's own
//! words. It never affects the meaning, and equality ignores it.

use super::Name;
use std::sync::Arc;

/// What is remembered about one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Hint {
    /// On a binder: the name of its variable.
    Variable(Name),
    /// On a binder whose one variable holds all the fields of a constructor: the name of each field.
    Fields(Arc<[Option<Name>]>),
    /// On an injection, a pair or a `case`: the name of the data type that it is at.
    Data(Name),
    /// On an injection or a `case`: it is `true`, `false` or an `if`.
    Bool,
    /// On an application of a `λ`: it was written as a `let`.
    Let,
}

/// Ends each field's name where a binder's hint has to travel as text. No name can contain it.
const END_OF_FIELD: char = '\u{1f}';

impl Hint {
    /// The hint of a variable called `name`.
    pub fn named(name: impl Into<Name>) -> Option<Hint> {
        Some(Hint::Variable(name.into()))
    }

    /// The name of the variable, if that is what it is.
    pub fn variable(&self) -> Option<&Name> {
        if let Hint::Variable(name) = self { Some(name) } else { None }
    }

    /// The name of field `number`, if it has one.
    pub fn field(&self, number: usize) -> Option<Hint> {
        let Hint::Fields(names) = self else { return None };
        Hint::named(names.get(number)?.clone()?)
    }

    /// A binder's hint as one word, which is how a macro hands it to the run time.
    pub fn to_word(&self) -> String {
        match self {
            Hint::Variable(name) => name.to_string(),
            Hint::Fields(names) => names
                .iter()
                .map(|name| format!("{}{END_OF_FIELD}", name.as_deref().unwrap_or("")))
                .collect(),
            Hint::Data(_) | Hint::Bool | Hint::Let => String::new(),
        }
    }

    /// The inverse of [`Hint::to_word`].
    pub fn from_word(word: Name) -> Hint {
        let field = |name: &str| (!name.is_empty()).then(|| name.into());
        match word.ends_with(END_OF_FIELD) {
            true => Hint::Fields(word.split_terminator(END_OF_FIELD).map(field).collect()),
            false => Hint::Variable(word),
        }
    }
}
