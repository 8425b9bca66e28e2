//! A checked term with its context and type.

use super::{Calculus, DynType, Expr, Hint, Level};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// One variable of a context. A negative hypothesis `N` of the polarized calculus has type
/// `Thunk N` here, so that every polarized context is also one of CBPV.
#[derive(Clone)]
pub struct Entry {
    pub name: Hint,
    pub ty: DynType,
}

/// `context ⊢ expr : ty`, which holds. Equality ignores names.
#[derive(Clone)]
pub struct Judgement {
    pub calculus: Calculus,
    /// Outermost first.
    pub context: Arc<[Entry]>,
    pub expr: Expr,
    pub ty: DynType,
}

impl Judgement {
    pub fn with_expr(&self, expr: Expr) -> Judgement {
        Judgement { expr, ..self.clone() }
    }

    pub fn depth(&self) -> Level {
        Level(self.context.len() as u32)
    }

    /// The names of the free variables, innermost first.
    pub fn free_names(&self) -> Vec<Hint> {
        self.context.iter().rev().map(|entry| entry.name.clone()).collect()
    }

    pub fn context_types(&self) -> impl Iterator<Item = &DynType> {
        self.context.iter().map(|entry| &entry.ty)
    }

    /// Whether the two terms have one context and one type, so that they can be compared.
    pub fn is_parallel_to(&self, other: &Judgement) -> bool {
        self.ty == other.ty && self.context_types().eq(other.context_types())
    }
}

impl PartialEq for Judgement {
    fn eq(&self, other: &Judgement) -> bool {
        self.is_parallel_to(other) && self.expr == other.expr
    }
}

impl Eq for Judgement {}

impl Hash for Judgement {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.expr.hash(state);
    }
}
