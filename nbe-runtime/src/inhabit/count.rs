//! An upper bound on the number of different terms, by counting canonical forms.
//!
//! Every term equals one that first splits each neutral of sum type that it can make, and that is
//! `abort` wherever the context is inconsistent (Scherer, POPL 2017). If there are finitely many of
//! those, and as many different terms have been listed, the list is whole.

use super::decide::{Verdict, decide};
use crate::limits::Meter;
use crate::syntax::{Shape, TypeRef, TypeTable};
use rustc_hash::FxHashMap;

/// The recursion gives up here. Going deeper mostly means that the forms never end.
const MAX_DEPTH: usize = 120;

/// A way to eliminate a variable to an atom, a sum or `0`.
#[derive(Clone)]
struct Head {
    arguments: Vec<TypeRef>,
    result: TypeRef,
    /// How many of its neutrals are split, or will be further out.
    split: u64,
}

#[derive(Clone, Default)]
struct Context {
    /// The types of the variables that a term may use.
    types: Vec<TypeRef>,
    /// The types of all the variables in scope, which decide where all terms are equal.
    all_types: Vec<TypeRef>,
    /// `types` as they were outside the innermost argument, where the old heads were split.
    old_types: Vec<TypeRef>,
    heads: Vec<Head>,
}

/// Each method gives `None` where it finds no bound.
struct Counter<'a> {
    table: &'a TypeTable,
    void: Option<TypeRef>,
    meter: &'a mut Meter,
    inhabited: FxHashMap<(Vec<TypeRef>, TypeRef), bool>,
    depth: usize,
}

impl Counter<'_> {
    fn nested(
        &mut self,
        context: &Context,
        work: impl FnOnce(&mut Self) -> Option<u64>,
    ) -> Option<u64> {
        self.meter
            .pay(50 + 20 * context.heads.len(), 0)
            .ok()
            .filter(|()| self.depth < MAX_DEPTH)?;
        self.depth += 1;
        let count = work(self);
        self.depth -= 1;
        count
    }

    fn is_inhabited(&mut self, context: &Context, goal: TypeRef) -> Option<bool> {
        self.follows(&context.types, goal)
    }

    fn follows(&mut self, types: &[TypeRef], goal: TypeRef) -> Option<bool> {
        let key = (types.to_vec(), goal);
        if let Some(&known) = self.inhabited.get(&key) {
            return Some(known);
        }
        let verdict =
            matches!(decide(self.table, types, goal, self.meter).ok()?, Verdict::Inhabited(_));
        self.inhabited.insert(key, verdict);
        Some(verdict)
    }

    fn extended(&self, context: &Context, ty: TypeRef) -> Option<Context> {
        const MAX_HEADS: usize = 1_000;
        let (mut context, mut todo) = (context.clone(), vec![(Vec::new(), ty)]);
        for types in [&mut context.types, &mut context.all_types] {
            if let Err(at) = types.binary_search(&ty) {
                types.insert(at, ty);
            }
        }
        for _ in 0..MAX_HEADS {
            let Some((arguments, result)) = todo.pop() else { return Some(context) };
            match self.table[result] {
                Shape::Fun(a, b) => todo.push(([&arguments[..], &[a]].concat(), b)),
                Shape::Prod(a, b) => todo.extend([(arguments.clone(), a), (arguments, b)]),
                Shape::Atom(_) | Shape::Sum(..) | Shape::Void => {
                    context.heads.push(Head { arguments, result, split: 0 })
                }
                _ => {}
            }
        }
        None
    }

    /// The terms of `goal`. Only the first `old` heads have had their neutrals split.
    fn terms(&mut self, context: &Context, old: usize, goal: TypeRef) -> Option<u64> {
        self.nested(context, |this| match this.table[goal] {
            Shape::Unit => Some(1),
            _ if !this.is_inhabited(context, goal)? => Some(0),
            _ if this
                .void
                .map_or(Some(false), |void| this.follows(&context.all_types, void))? =>
            {
                Some(1)
            }
            Shape::Fun(a, b) => this.terms(&this.extended(context, a)?, old, b),
            Shape::Prod(a, b) => {
                this.terms(context, old, a)?.checked_mul(this.terms(context, old, b)?)
            }
            _ if old == context.heads.len() => this.values(context, goal),
            _ => this.saturated(context, old, goal),
        })
    }

    /// Splits the next neutral that needs a head from `old` on, if there is one.
    fn saturated(&mut self, context: &Context, old: usize, goal: TypeRef) -> Option<u64> {
        for (at, head) in context.heads.iter().enumerate() {
            let Shape::Sum(a, b) = self.table[head.result] else { continue };
            let outer = if at < old {
                self.neutrals(
                    &Context {
                        heads: context.heads[..old].to_vec(),
                        types: context.old_types.clone(),
                        ..context.clone()
                    },
                    head,
                )?
            } else {
                0
            };
            if self.neutrals(context, head)? > outer + head.split {
                let mut context = context.clone();
                context.heads[at].split += 1;
                let left = self.terms(&self.extended(&context, a)?, old, goal)?;
                return left.checked_mul(self.terms(&self.extended(&context, b)?, old, goal)?);
            }
        }
        self.values(context, goal)
    }

    fn neutrals(&mut self, context: &Context, head: &Head) -> Option<u64> {
        for &argument in &head.arguments {
            if !self.is_inhabited(context, argument)? {
                return Some(0);
            }
        }
        head.arguments
            .iter()
            .try_fold(1u64, |count, &argument| count.checked_mul(self.values(context, argument)?))
    }

    /// The terms that do not begin with a split.
    fn values(&mut self, context: &Context, goal: TypeRef) -> Option<u64> {
        self.nested(context, |this| match this.table[goal] {
            Shape::Void => Some(0),
            Shape::Sum(a, b) => this.values(context, a)?.checked_add(this.values(context, b)?),
            Shape::Prod(a, b) if this.is_inhabited(context, goal)? => {
                this.values(context, a)?.checked_mul(this.values(context, b)?)
            }
            Shape::Atom(_) => {
                let mut heads = context.heads.iter().filter(|head| head.result == goal);
                heads.try_fold(0u64, |count, head| count.checked_add(this.neutrals(context, head)?))
            }
            _ => {
                let heads =
                    context.heads.iter().map(|head| Head { split: 0, ..head.clone() }).collect();
                this.terms(
                    &Context { heads, old_types: context.types.clone(), ..context.clone() },
                    context.heads.len(),
                    goal,
                )
            }
        })
    }
}

pub fn at_most(
    table: &TypeTable,
    hypotheses: &[TypeRef],
    goal: TypeRef,
    meter: &mut Meter,
) -> Option<u64> {
    let void = table.shapes.iter().position(|ty| *ty == Shape::Void).map(|at| TypeRef(at as u32));
    let mut counter = Counter { table, void, meter, inhabited: FxHashMap::default(), depth: 0 };
    let context = hypotheses
        .iter()
        .try_fold(Context::default(), |context, &ty| counter.extended(&context, ty))?;
    counter.terms(&context, 0, goal)
}
