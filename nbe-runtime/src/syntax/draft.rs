//! A core term that is built from its leaves up, before its variables have indices.
//!
//! A variable's index depends on how many binders end up around it, which is not known while the term
//! is built. So a draft names each variable by a [`Slot`], and [`Drafts::finish`] works the indices
//! out. A node can then be used in several places, even under different numbers of binders.

use super::{Expr, Hint, Level, Op, Piece, Slot, expand};
use crate::primitive::Integer;

/// The handle of a [`Draft`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DraftId(u32);

/// One node, with an `X` for whatever else its builder wants to remember about it.
pub struct Draft<X> {
    pub op: Op,
    /// The variable that it binds or uses, if it does either.
    pub slot: Slot,
    pub hint: Option<Hint>,
    pub children: [Option<DraftId>; 2],
    /// The number of its words, with shared parts counted each time.
    pub size: usize,
    pub extra: X,
}

#[derive(Default)]
pub struct Drafts<X = ()> {
    nodes: Vec<Draft<X>>,
    /// For each slot, the hint of its binder.
    binder_hints: Vec<Option<Hint>>,
}

impl<X: Default> Drafts<X> {
    /// The first slots are taken by the variables of a context of this length, outermost first.
    pub fn under(context: Level) -> Drafts<X> {
        Drafts { nodes: Vec::new(), binder_hints: vec![None; context.0 as usize] }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// A new variable.
    pub fn slot(&mut self, hint: Option<Hint>) -> Slot {
        self.binder_hints.push(hint);
        Slot(self.binder_hints.len() as u32 - 1)
    }

    /// Gives the binder of `slot` a hint, unless it has one.
    pub fn suggest(&mut self, slot: Slot, hint: Hint) {
        self.binder_hints[slot.0 as usize].get_or_insert(hint);
    }

    /// A node that binds or uses the variable `slot`.
    pub fn with_slot(&mut self, op: Op, slot: Slot, children: &[DraftId]) -> DraftId {
        let size =
            children.iter().fold(1usize, |size, &child| size.saturating_add(self[child].size));
        let children = [0, 1].map(|n| children.get(n).copied());
        self.nodes.push(Draft { op, slot, hint: None, children, size, extra: X::default() });
        DraftId(self.nodes.len() as u32 - 1)
    }

    pub fn node(&mut self, op: Op, children: &[DraftId]) -> DraftId {
        self.with_slot(op, Slot(0), children)
    }

    pub fn variable(&mut self, slot: Slot) -> DraftId {
        self.with_slot(Op::Var, slot, &[])
    }

    pub fn literal(&mut self, number: Integer) -> DraftId {
        let words: Vec<_> = Op::spell(number).collect();
        words
            .into_iter()
            .rfold(None, |higher: Option<DraftId>, op| Some(self.node(op, higher.as_slice())))
            .expect("a literal has a word")
    }

    /// The pattern that binds `slot` around `body`.
    pub fn binder(&mut self, slot: Slot, body: DraftId) -> DraftId {
        self.with_slot(Op::Hyp, slot, &[body])
    }

    pub fn lam(&mut self, slot: Slot, body: DraftId) -> DraftId {
        let binder = self.binder(slot, body);
        self.node(Op::Abs, &[binder])
    }

    /// `function` applied to each of `arguments` in turn.
    pub fn call(&mut self, function: DraftId, arguments: &[DraftId]) -> DraftId {
        arguments.iter().fold(function, |call, &argument| self.node(Op::App, &[call, argument]))
    }

    /// `let slot = value in body`
    pub fn let_in(&mut self, slot: Slot, value: DraftId, body: DraftId) -> DraftId {
        let function = self.lam(slot, body);
        let redex = self.call(function, &[value]);
        self.hinted(redex, Some(Hint::Let))
    }

    pub fn hinted(&mut self, node: DraftId, hint: Option<Hint>) -> DraftId {
        self[node].hint = hint;
        node
    }

    /// The term at `root`, in a context of this length.
    pub fn finish(&self, context: Level, root: DraftId) -> Expr {
        self.finish_with(context, root, |id| id)
    }

    /// The same, where `choose` is shown each node in prefix order, and says which to write for it.
    pub fn finish_with(
        &self,
        context: Level,
        root: DraftId,
        mut choose: impl FnMut(DraftId) -> DraftId,
    ) -> Expr {
        expand(context, root, |id, pieces| {
            let Draft { op, slot, hint, children, .. } = &self[choose(id)];
            pieces.push(match op {
                _ if op.binds() => {
                    Piece::Binder(*op, *slot, self.binder_hints[slot.0 as usize].clone())
                }
                _ if op.is_variable() => Piece::Variable(*op, *slot),
                _ => Piece::Named(*op, hint.clone()),
            });
            pieces.extend(children.iter().flatten().copied().map(Piece::Later));
        })
    }
}

impl<X> std::ops::Index<DraftId> for Drafts<X> {
    type Output = Draft<X>;

    fn index(&self, id: DraftId) -> &Draft<X> {
        &self.nodes[id.0 as usize]
    }
}

impl<X> std::ops::IndexMut<DraftId> for Drafts<X> {
    fn index_mut(&mut self, id: DraftId) -> &mut Draft<X> {
        &mut self.nodes[id.0 as usize]
    }
}
