//! Steps, derivations and case trees: what a term does, shown to a reader.

mod case_tree;
mod derivation;
mod latex;
mod outline;
mod redex;
mod slide;
mod steps;
pub mod written;

pub use case_tree::CaseTree;
pub use derivation::Derivation;
pub use outline::TooLarge;
#[cfg(feature = "proptest")]
pub use redex::Redex;
pub use slide::{Shown, latex_derivation, latex_reduction};
pub use steps::{Line, Reduction};
