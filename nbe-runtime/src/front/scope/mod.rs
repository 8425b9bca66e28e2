//! The names that an item can use: those of earlier items, of used modules and of the prelude.

mod names;
pub mod prelude;

pub use names::{Definition, Meaning, Origin, Scope, Template, Type, Value, misspelt};
