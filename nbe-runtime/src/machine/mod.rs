//! The one evaluator of all three calculi: a call-by-need machine with its own heap and stack.
//!
//! It evaluates a term only as far as its outermost constructor. To evaluate `(λx. f x x) (g y)`, it
//! puts a *thunk* for `g y` on the heap, binds `x` to that, and goes on with the body. The thunk is
//! run when something needs it, and is then overwritten with its value.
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
mod hasten;
mod heap;
mod inline;
mod repeats;
mod residual;
mod reuse;
mod stream;

pub use cell::{Cell, Frame, Origin, Plan, Ref};
pub use code::Code;
pub use driver::{Client, Machine, with_sharing};

pub use heap::{IS_EAGER, Note};
