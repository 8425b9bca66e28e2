//! A random term while it is made, in which a part can be used again.

use crate::syntax::{Expr, Level, Op, Piece, Slot, expand};

#[derive(Clone, Copy, PartialEq)]
pub enum Variable {
    /// Its place in the context, outermost first.
    Free(u32),
    /// Its number among all binders, and the number of those around it.
    Bound(u32, Level),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Part {
    id: usize,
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

#[derive(Clone, Copy)]
struct Node {
    op: Op,
    variable: Option<Variable>,
    hint: Option<&'static str>,
    parts: [Option<Part>; 2],
}

#[derive(Default)]
pub struct Draft(Vec<Node>);

impl Draft {
    fn add(&mut self, op: Op, variable: Option<Variable>, parts: &[Part]) -> Part {
        let mut new = Part { id: self.0.len(), size: u32::from(!op.is_pattern()), free: 0 };
        for part in parts {
            (new.size, new.free) = (new.size + part.size, new.free | part.free);
        }
        if let Some(Variable::Bound(_, Level(level))) = variable {
            new.free = if op.binds() { new.free & !(1 << level) } else { 1 << level };
        }
        self.0.push(Node {
            op,
            variable,
            hint: None,
            parts: [0, 1].map(|n| parts.get(n).copied()),
        });
        new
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
        self.hinted(redex, Some("let"))
    }

    pub fn hinted(&mut self, part: Part, hint: Option<&'static str>) -> Part {
        self.0[part.id].hint = hint;
        part
    }

    /// `part` with `new` for `old`, unless it binds a variable. It is no deeper than the generator went.
    pub fn renamed(&mut self, part: Part, old: Variable, new: Variable) -> Option<Part> {
        let Node { op, variable, hint, parts } = self.0[part.id];
        let parts: Option<Vec<_>> =
            parts.into_iter().flatten().map(|part| self.renamed(part, old, new)).collect();
        let variable = variable.map(|variable| if variable == old { new } else { variable });
        let renamed = self.add(op, variable, &parts.filter(|_| !op.binds())?);
        Some(self.hinted(renamed, hint))
    }

    pub fn finish(&self, root: Part, context: Level) -> Expr {
        expand(context, root.id, |id, out| {
            let Node { op, variable, hint, parts } = self.0[id];
            out.push(match variable {
                Some(Variable::Free(level)) => Piece::Variable(op, Slot(level)),
                Some(Variable::Bound(number, _)) if op.binds() => {
                    Piece::Binder(op, Slot(context.0 + number), Some(format!("x{number}").into()))
                }
                Some(Variable::Bound(number, _)) => Piece::Variable(op, Slot(context.0 + number)),
                None => Piece::Named(op, hint.map(Into::into)),
            });
            out.extend(parts.into_iter().flatten().map(|part| Piece::Later(part.id)));
        })
    }
}
