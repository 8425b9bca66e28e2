//! A random term while it is made, in which a part can be used again.

use crate::syntax::{DraftId, Drafts, Expr, Hint, Level, Op, Slot};

#[derive(Clone, Copy, PartialEq)]
pub enum Variable {
    /// With its place in the context, outermost first. The context grows while the term is made.
    Free(u32),
    /// With the number of binders around its own.
    Bound(Slot, Level),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Part {
    id: DraftId,
    /// As `size` counts it.
    pub size: u32,
    /// A bit for the level of each bound variable that is free in it.
    free: u128,
}

impl Part {
    /// Whether it can stand where only the variables below `level` are bound.
    pub fn is_within(self, level: Level) -> bool {
        self.free >> level.0 == 0
    }
}

/// It remembers the variable and the parts of each node.
pub struct Draft(Drafts<(Option<Variable>, [Option<Part>; 2])>);

impl Draft {
    /// The slots below this are kept for the context.
    pub const MAX_CONTEXT: u32 = 1 << 11;

    pub fn new() -> Draft {
        Draft(Drafts::under(Level(Draft::MAX_CONTEXT)))
    }

    fn add(&mut self, op: Op, variable: Option<Variable>, parts: &[Part]) -> Part {
        let slot = match variable {
            Some(Variable::Bound(slot, _)) => slot,
            Some(Variable::Free(place)) => Slot(place),
            None => Slot(0),
        };
        let id = self.0.with_slot(op, slot, &Vec::from_iter(parts.iter().map(|part| part.id)));
        self.0[id].extra = (variable, [0, 1].map(|n| parts.get(n).copied()));
        let mut new = Part { id, size: u32::from(op.is_term()), free: 0 };
        for part in parts {
            (new.size, new.free) = (new.size + part.size, new.free | part.free);
        }
        if let Some(Variable::Bound(_, Level(level))) = variable {
            new.free = if op.binds() { new.free & !(1 << level) } else { 1 << level };
        }
        new
    }

    /// A variable called `x` and its `number`, under `level` other binders.
    pub fn bind(&mut self, number: u32, level: Level) -> Variable {
        Variable::Bound(self.0.slot(Hint::named(format!("x{number}"))), level)
    }

    pub fn node(&mut self, op: Op, parts: &[Part]) -> Part {
        self.add(op, None, parts)
    }

    pub fn variable(&mut self, variable: Variable) -> Part {
        self.add(Op::Var, Some(variable), &[])
    }

    pub fn binder(&mut self, variable: Variable, body: Part) -> Part {
        self.add(Op::Hyp, Some(variable), &[body])
    }

    pub fn let_in(&mut self, value: Part, binder: Part) -> Part {
        let function = self.node(Op::Abs, &[binder]);
        let redex = self.node(Op::App, &[function, value]);
        self.hinted(redex, Some(Hint::Let))
    }

    pub fn hinted(&mut self, part: Part, hint: Option<Hint>) -> Part {
        Part { id: self.0.hinted(part.id, hint), ..part }
    }

    /// `part` with `new` for `old`, unless it binds a variable. It is no deeper than the generator went.
    pub fn renamed(&mut self, part: Part, old: Variable, new: Variable) -> Option<Part> {
        let (op, hint, (variable, parts)) =
            (self.0[part.id].op, self.0[part.id].hint.clone(), self.0[part.id].extra);
        let parts: Option<Vec<_>> =
            parts.into_iter().flatten().map(|part| self.renamed(part, old, new)).collect();
        let variable = variable.map(|variable| if variable == old { new } else { variable });
        let renamed = self.add(op, variable, &parts.filter(|_| !op.binds())?);
        Some(self.hinted(renamed, hint))
    }

    pub fn finish(&self, root: Part, context: Level) -> Expr {
        self.0.finish(context, root.id)
    }
}
