//! A checked term with its context and type.

use super::{Calculus, Data, DynType, Expr, Level, Name};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// One variable of a context. A negative hypothesis `N` of the polarized calculus has type
/// `Thunk N` here, so that every polarized context is also one of CBPV.
#[derive(Clone)]
pub struct Entry {
    pub name: Option<Name>,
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
    pub written: Option<Arc<Written>>,
    /// The same term with every evaluation that its text asks for, in order, if `expr` lacks some. For
    /// example, `let _ = t in u` is just `u` in `expr`. Only effects can tell the two apart.
    pub by_value: Option<Expr>,
}

/// How a term looked before elaboration, for messages about it.
#[derive(Default)]
pub struct Written {
    /// `None` if it is too long to show.
    pub text: Option<String>,
    /// Its warnings.
    pub notes: Vec<String>,
    /// The data types that the hints of its injections and matches may name.
    pub data: Arc<Vec<Arc<Data>>>,
}

impl Judgement {
    pub fn new(calculus: Calculus, context: Arc<[Entry]>, expr: Expr, ty: DynType) -> Judgement {
        Judgement { calculus, context, expr, ty, written: None, by_value: None }
    }

    /// The term to run where there are effects.
    pub fn strict(&self) -> Judgement {
        Judgement {
            expr: self.by_value.as_ref().unwrap_or(&self.expr).clone(),
            by_value: None,
            ..self.clone()
        }
    }

    pub fn with_expr(&self, expr: Expr) -> Judgement {
        Judgement::new(self.calculus, self.context.clone(), expr, self.ty.clone())
    }

    /// The same term with `image` of its type and of each type in its context.
    pub fn map_types(&self, mut image: impl FnMut(&DynType) -> DynType) -> Judgement {
        let entry = |entry: &Entry| Entry { name: entry.name.clone(), ty: image(&entry.ty) };
        let context = self.context.iter().map(entry).collect();
        Judgement { context, ty: image(&self.ty), ..self.clone() }
    }

    /// The types of the context, and then that of the term.
    pub fn types(&self) -> impl Iterator<Item = &DynType> + Clone {
        self.context_types().chain([&self.ty])
    }

    /// Whether it has a recursive type or function anywhere.
    pub fn has_recursion(&self) -> bool {
        self.expr.has(super::Op::is_recursive) || self.types().any(DynType::is_recursive)
    }

    pub fn depth(&self) -> Level {
        Level(self.context.len() as u32)
    }

    /// The names of the free variables, innermost first.
    pub fn free_names(&self) -> Vec<Option<Name>> {
        self.context.iter().rev().map(|entry| entry.name.clone()).collect()
    }

    pub fn context_types(&self) -> impl Iterator<Item = &DynType> + Clone {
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
