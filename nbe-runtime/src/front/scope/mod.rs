//! The names that an item can use: those of earlier items, of used modules and of the prelude.

pub mod methods;
mod names;
pub mod prelude;

pub use names::{
    Definition, Local, Meaning, Need, Origin, RUST_TYPE, Scope, Template, Type, Value, misspelt,
};
