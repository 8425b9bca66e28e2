//! The tests of the public API, in one binary so that they link once.

#![allow(clippy::type_complexity, reason = "Clippy measures what `ty!` expands to")]

mod arithmetic;
mod assertions;
mod assumptions;
mod circuits;
mod collection;
mod constructors;
mod corpus;
mod depth;
mod effects;
mod errors;
mod explain;
mod extensional;
mod faults;
mod induction;
mod integers;
mod laws;
mod lessons;
mod limits;
mod macros;
mod modules;
mod passes;
mod pitfalls;
mod prelude;
mod printing;
mod properties;
mod recursion;
mod rust;
mod search;
mod sharing;
mod stored;
mod support;
mod syntax;
mod translations;
