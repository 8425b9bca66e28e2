//! Reading whole texts: taking each item through the parser, the checker and the elaborator, and
//! following each `use` to another module.

mod conclude;
mod declare;
mod library;
mod outline;
mod reader;
mod settings;
mod statement;

pub use conclude::{Analysis, MAX_WRITTEN};
pub use library::{Library, Unit};
pub use outline::{Outlined, equation, outline};
pub use reader::{Content, Reader, calculus_of, prelude_function, prelude_laws, prelude_scope};
pub use settings::Settings;
pub use statement::{Statement, Theory};
