//! Finding the terms of a type in STLC: whether there is one, which, and how many.
//!
//! ```text
//! clauses → decide → proof       a term, or a countermodel
//!                  → count       a bound on their number
//! enumerate → list               the different ones, smallest first
//!           → waste              the one that drops the least
//! ```

mod clauses;
mod count;
mod countermodel;
mod decide;
mod enumerate;
mod list;
mod nominal;
mod problem;
mod proof;
mod thrifty;
mod waste;

pub use countermodel::Countermodel;
pub use list::{Count, List, find};
pub use problem::Problem;
