//! Steps, derivations and case trees, for a reader.
//!
//! ```
//! # use nbe_runtime as nbe;
//! let term: nbe::stlc::DynTerm = "y: a |- (λx. x) y".parse()?;
//! let steps: Vec<_> = term.steps(&nbe::Limits::default()).collect::<Result<_, _>>()?;
//! assert_eq!(steps[0].to_string(), "y  // β→");
//! assert!(term.derivation()?.latex()?.contains("prooftree"));
//! assert_eq!(term.normalize().case_tree()?.to_string(), "y");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::subject::Dynamic;
use crate::show::{Line, Reduction};
use crate::syntax::Judgement;
use crate::{LimitExceeded, Limits};
use std::fmt;
use std::marker::PhantomData;

pub use crate::show::{CaseTree, Derivation, TooLarge};

/// One step of a reduction. It displays as the new term, `//` and the law.
#[derive(Clone)]
pub struct Step<T>(Line, PhantomData<T>);

impl<T: Dynamic> Step<T> {
    /// The term after the step.
    pub fn term(&self) -> T {
        T::from_judgement(Judgement { written: None, ..self.0.term.clone() })
    }
}

impl<T> Step<T> {
    /// The law's name, such as `β→`, `π++` or `η`.
    pub fn law(&self) -> &str {
        self.0.law.as_deref().unwrap_or_default()
    }
}

impl<T> fmt::Display for Step<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}  // {}", self.0.text(false).0, self.law())
    }
}

impl<T> fmt::Debug for Step<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

pub(crate) fn steps<T>(
    term: Judgement,
    limits: &Limits,
) -> impl Iterator<Item = Result<Step<T>, LimitExceeded>> + use<T> {
    let lines =
        Reduction::new(term, limits).filter(|line| !matches!(line, Ok(Line { law: None, .. })));
    lines.map(|line| Ok(Step(line?, PhantomData)))
}
