//! A law, with all that is needed to check it.

use crate::front::surface::{Relation, Setting};
use crate::syntax::{Judgement, Name};
use std::sync::Arc;

/// A law or an assumption. Its terms have one context.
#[derive(Clone)]
pub struct Statement {
    pub name: Name,
    pub relation: Relation,
    pub sides: [Judgement; 2],
    /// Its premises, as one term of type `Bool`.
    pub premise: Option<Judgement>,
    pub setting: Setting,
    /// The assumptions in scope.
    pub assumptions: Vec<Arc<Statement>>,
    /// The latest laws in scope, which may help to prove it. They have no lemmas of their own.
    pub lemmas: Vec<Arc<Statement>>,
}

impl Statement {
    pub fn has_recursion(&self) -> bool {
        self.sides.iter().chain(&self.premise).any(Judgement::has_recursion)
    }

    /// Whether later laws may use it, once it is proved. A law that needs neither an assumption nor induction is no
    /// help, since the solver knows it already.
    pub fn is_lemma(&self) -> bool {
        self.relation == Relation::Equal
            && self.setting.bound.is_none()
            && (!self.assumptions.is_empty() || self.has_recursion())
    }

    /// `terms` has its sides, and then its premise if it has one.
    pub fn new(
        name: Name,
        relation: Relation,
        setting: Setting,
        terms: Vec<Judgement>,
    ) -> Option<Statement> {
        let mut terms = terms.into_iter();
        let sides = [terms.next()?, terms.next()?];
        Some(Statement {
            name,
            relation,
            sides,
            premise: terms.next(),
            setting,
            assumptions: Vec::new(),
            lemmas: Vec::new(),
        })
    }
}

/// The assumptions and the laws of the `given`s that are open.
#[derive(Clone, Default)]
pub struct Theory(Vec<Arc<Statement>>);

impl Theory {
    const MAX_LEMMAS: usize = 64;

    /// Adds the lemmas of a module that is used.
    pub fn import(&mut self, lemmas: &[Arc<Statement>]) {
        let new =
            lemmas.iter().filter(|lemma| !self.0.iter().any(|known| Arc::ptr_eq(known, lemma)));
        self.0.extend(Vec::from_iter(new.cloned()));
    }

    /// The lemmas that are in no `given`, for the modules that use this one.
    pub fn exported(&self) -> Vec<Arc<Statement>> {
        self.0.iter().filter(|lemma| lemma.setting.blocks.is_empty()).cloned().collect()
    }

    /// Adds the next statement of the text. If it is a law, it comes back with what is in scope for it.
    pub fn add(&mut self, mut statement: Statement) -> Option<Statement> {
        self.0.retain(|earlier| statement.setting.sees(&earlier.setting));
        let (assumptions, mut lemmas): (Vec<_>, Vec<_>) =
            self.0.iter().cloned().partition(|earlier| earlier.setting.is_assumed);
        if statement.setting.is_assumed {
            self.0.push(Arc::new(statement));
            return None;
        }
        statement.assumptions = assumptions;
        if statement.is_lemma() {
            self.0.push(Arc::new(statement.clone()));
        }
        lemmas.drain(..lemmas.len().saturating_sub(Theory::MAX_LEMMAS));
        Some(Statement { lemmas, ..statement })
    }
}
