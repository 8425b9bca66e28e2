//! Writing a core term from the root down, without recursion. A pass says what each task expands to: some
//! constructors, and further tasks. It names its variables, and this file works out their indices.

use super::{Builder, Expr, Hint, Index, Level, Op};

/// Identifies a binder of the output while its level is not known yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

/// A supply of slots. The first ones are the context's variables, outermost first.
pub struct Slots(pub u32);

impl Slots {
    pub fn fresh(&mut self) -> Slot {
        self.0 += 1;
        Slot(self.0 - 1)
    }
}

/// One item of a template, which lists its output in prefix order.
pub enum Piece<T> {
    Op(Op),
    /// A constructor at the data type of this name.
    Named(Op, Option<Hint>),
    Binder(Op, Slot, Option<Hint>),
    Variable(Op, Slot),
    /// A part to be expanded when its turn comes.
    Later(T),
}

/// Expands `root`, under `context` variables, until no [`Piece::Later`] is left.
pub fn expand<T>(context: Level, root: T, mut template: impl FnMut(T, &mut Vec<Piece<T>>)) -> Expr {
    let mut levels: Vec<Level> = (0..context.0).map(Level).collect();
    let mut out = Builder::under(context);
    let mut todo = vec![Piece::Later(root)];
    while let Some(piece) = todo.pop() {
        match piece {
            Piece::Op(op) => out.push(op, Index(0), None),
            Piece::Named(op, name) => out.push(op, Index(0), name.as_ref()),
            Piece::Binder(op, Slot(slot), name) => {
                levels.resize(levels.len().max(slot as usize + 1), Level(0));
                levels[slot as usize] = out.depth();
                out.push(op, Index(0), name.as_ref());
            }
            Piece::Variable(op, Slot(slot)) => {
                out.push(op, levels[slot as usize].index_at(out.depth()), None);
            }
            Piece::Later(part) => {
                let start = todo.len();
                template(part, &mut todo);
                todo[start..].reverse();
            }
        }
    }
    out.finish().into()
}
