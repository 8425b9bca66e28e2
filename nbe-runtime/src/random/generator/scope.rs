//! The variables and the earlier subterms that a random term can use.

use super::Generator;
use crate::random::draft::{Draft, Part, Variable};
use crate::random::spines::{Elimination, Spine};
use crate::syntax::Op;
use crate::syntax::{Shape, TypeRef};

impl Generator<'_> {
    pub(super) fn add_to_context(&mut self, ty: TypeRef) -> Variable {
        let variable = Variable::Free(self.context.len() as u32);
        self.context.push(ty);
        Spine::add_all(&mut self.spines, self.calculus, &self.table, (variable, ty));
        variable
    }

    /// A new variable of the context, if there may be one.
    pub(super) fn assume(&mut self, ty: TypeRef) -> Option<Part> {
        let variable = (self.may_assume && self.context.len() < Draft::MAX_CONTEXT as usize)
            .then(|| self.add_to_context(ty))?;
        Some(self.mention(variable))
    }

    /// The same for a computation.
    pub(super) fn assume_forced(&mut self, ty: TypeRef) -> Option<Part> {
        let thunk = self.table.intern(Shape::Thunk(ty));
        self.assume(thunk).map(|variable| self.draft.node(Op::Force, &[variable]))
    }

    fn mention(&mut self, variable: Variable) -> Part {
        for spine in &mut self.spines {
            spine.is_used |= spine.head == variable;
        }
        self.draft.variable(variable)
    }

    /// A binder for a new variable of type `ty`, around what `body` makes in its scope.
    pub(super) fn under(
        &mut self,
        ty: TypeRef,
        body: impl FnOnce(&mut Self) -> Option<Part>,
    ) -> Option<Part> {
        self.binders += 1;
        let (level, variable) = (self.level, self.draft.bind(self.binders, self.level));
        Spine::add_all(&mut self.spines, self.calculus, &self.table, (variable, ty));
        self.level = level.next();
        let body = body(self);
        self.level = level;
        self.spines.retain(|spine| spine.head != variable);
        self.earlier.retain(|(part, _)| part.is_within(level));
        Some(self.draft.binder(variable, body?))
    }

    /// A pass goes wrong where a bound variable is used, and what an unused one stands for is dead.
    pub(super) fn spine(
        &mut self,
        fits: impl Fn(&Spine, &Shape<TypeRef>) -> bool,
    ) -> Option<Spine> {
        let (mut fitting, mut total) = (Vec::new(), 0);
        for (at, spine) in self.spines.iter().enumerate() {
            if fits(spine, &self.table[spine.ty]) {
                total += usize::from(!spine.is_used)
                    + if let Variable::Free(_) = spine.head { 1 } else { 5 };
                fitting.push((at, total));
            }
        }
        let chosen = self.choose(total);
        fitting.iter().find(|(_, end)| chosen < *end).map(|&(at, _)| self.spines[at].clone())
    }

    pub(super) fn variable(&mut self, goal: TypeRef) -> Option<Part> {
        let spine = self.spine(|spine, _| spine.ty == goal && spine.path.is_empty())?;
        Some(self.mention(spine.head))
    }

    /// At size 0 it takes no arguments, so that the search ends; at any other it takes some.
    pub(super) fn call(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let is_stlc = self.is_stlc();
        let spine = self.spine(|spine, _| {
            spine.ty == goal
                && (size > 0) == (spine.arguments > 0)
                && (is_stlc || !spine.path.is_empty())
        })?;
        let (mut call, mut parts) = (self.mention(spine.head), spine.arguments);
        for &step in spine.path.iter() {
            call = match step {
                Elimination::Apply(ty) => {
                    let share = self.share(size.saturating_sub(call.size + parts), parts);
                    parts -= 1;
                    let argument = self.value(ty, share)?;
                    self.draft.node(Op::App, &[call, argument])
                }
                Elimination::Prefix(op) => self.draft.node(op, &[call]),
            };
        }
        Some(call)
    }

    /// For `let y = f x`, the term `f y`, which looks the same if `y` shadows `x`.
    pub(super) fn next_step(&mut self, value: Part, ty: TypeRef) -> Option<Part> {
        let mut variables =
            self.spines.iter().rev().filter(|spine| spine.ty == ty && spine.path.is_empty());
        let (new, old) = (variables.next()?.head, variables.next()?.head);
        self.draft.renamed(value, old, new)
    }

    pub(super) fn remember(&mut self, part: Part, ty: TypeRef) -> Part {
        if part.size > 1 {
            self.earlier.push((part, ty));
        }
        part
    }

    /// An earlier subterm of about this size.
    pub(super) fn repeat(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let fits = |&&(part, ty): &&(Part, _)| {
            ty == goal && part.size <= size + 3 && size <= part.size + 6
        };
        let fitting: Vec<_> = self.earlier.iter().filter(fits).map(|(part, _)| *part).collect();
        fitting.get(self.choose(fitting.len())).copied()
    }
}
