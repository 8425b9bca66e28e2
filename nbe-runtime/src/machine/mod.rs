//! The one evaluator of all three calculi: a call-by-need machine with its own heap and stack.
//!
//! Evaluation needs no types and has no effects. An elimination that meets an unknown is recorded
//! in a *stuck* value, `case` and `bind` included, so every result can be shared. The paper's cover
//! monad appears only later, when read-back moves those records outwards.

mod arena;
mod cell;
mod code;
mod driver;
mod env;
mod eval;
mod goal;
mod heap;
mod reuse;
mod stream;

pub use cell::{Cell, FormId, Frame, Origin, Plan, Ref};
pub use driver::{Client, Machine, Outcome};
pub use goal::{AtomId, Goal, GoalId, Goals};
