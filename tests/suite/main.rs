//! The tests of the public API, in one binary so that they link once.

#![allow(clippy::type_complexity, reason = "Clippy measures what `ty!` expands to")]

mod assertions;
mod collection;
mod constructors;
mod corpus;
mod depth;
mod errors;
mod extensional;
mod laws;
mod limits;
mod macros;
mod pitfalls;
mod printing;
mod properties;
mod sharing;
mod stored;
mod support;
mod syntax;
mod translations;
