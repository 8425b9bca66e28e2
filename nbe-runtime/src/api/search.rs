//! Finding the terms of a type, in STLC.
//!
//! ```
//! # use nbe_runtime as nbe;
//! use nbe::search::{Count, Goal};
//!
//! let limits = nbe::Limits::default();
//! let goal: Goal = "use prelude; (a -> b) -> Option a -> Option b".parse()?;
//! let map = goal.find(&limits)??;
//! assert_eq!(map.pretty(), "λf p. case p of { None => None | Some x => Some (f x) }");
//!
//! let mut terms = goal.terms(&limits);
//! assert_eq!(terms.by_ref().count(), 2);
//! assert_eq!(terms.found(), Count::Exactly(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::stlc::DynTerm;
use crate::front::{Mode, Settings, Source, parse_in};
use crate::inhabit::{List, Problem, find};
use crate::syntax::{Calculus, Judgement};
use crate::typing::with_distinct_atoms;
use crate::{LimitExceeded, Limits, ParseError};
use std::fmt;

pub use crate::inhabit::{Count, Countermodel};

/// A type in a context. `str::parse` reads one from text such as `x: a |- b -> a`.
#[derive(Clone)]
pub struct Goal(pub(crate) Judgement);

impl Goal {
    /// The context and the type of `model`. If they have a recursive type, each search ends with
    /// [`LimitExceeded::Unknown`].
    pub fn like(model: &DynTerm) -> Goal {
        Goal(model.0.clone())
    }

    /// The type of `term`, as it was read from text.
    pub(crate) fn read(term: &Judgement) -> Result<Goal, ParseError> {
        let goal = Goal(with_distinct_atoms(term));
        if goal.0.types().any(|ty| ty.is_recursive()) {
            let message = "the search for terms does not handle a recursive type, such as `List a`; write an atom in its place";
            return Err(ParseError::unreadable(None, message.into()));
        }
        Ok(goal)
    }

    fn problem(&self) -> Result<Problem, LimitExceeded> {
        let is_finite = !self.0.types().any(|ty| ty.is_recursive());
        is_finite
            .then(|| Problem::new(self.0.context.clone(), self.0.ty.clone()))
            .ok_or(LimitExceeded::Unknown)
    }

    /// A term, or the reason why there is none. Among small terms it prefers one that uses its
    /// variables.
    pub fn find(&self, limits: &Limits) -> Result<Result<DynTerm, Countermodel>, LimitExceeded> {
        Ok(find(self.problem()?, limits)?.map(DynTerm))
    }

    /// The terms, smallest first, of which no two are extensionally equal.
    pub fn terms(&self, limits: &Limits) -> Terms {
        Terms(self.problem().map(|problem| List::new(problem, limits)).map_err(Some))
    }
}

impl std::str::FromStr for Goal {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Goal, ParseError> {
        let settings = Settings::at_run_time(Calculus::Stlc, Mode::Type);
        parse_in(&Source::plain(text), &Default::default(), settings)
            .and_then(|parsed| Goal::read(&parsed.term))
    }
}

impl fmt::Debug for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.signature(usize::MAX))
    }
}

/// The different terms of a [`Goal`]. It ends when there are no more, when it has long found none,
/// at 100 nodes, or with an error at the [`Limits`].
pub struct Terms(Result<List, Option<LimitExceeded>>);

impl Terms {
    /// How many it has given, and whether they are all that there are.
    pub fn found(&self) -> Count {
        self.0.as_ref().map_or(Count::AtLeast(0), List::count_so_far)
    }
}

impl Iterator for Terms {
    type Item = Result<DynTerm, LimitExceeded>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Ok(list) => Some(list.next()?.map(DynTerm)),
            Err(refusal) => refusal.take().map(Err),
        }
    }
}

impl fmt::Debug for Terms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Terms").field(&self.found()).finish()
    }
}
