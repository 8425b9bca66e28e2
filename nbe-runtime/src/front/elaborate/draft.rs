//! A core term under construction, whose binders have slots and no levels yet.

use super::GroundId;
use crate::front::surface::SpliceId;
use crate::syntax::{Expr, Hint, Level, Op, Piece, Polarity, Slot, expand};

/// What a macro must know about a node beyond its constructor.
#[derive(Clone, Debug, Default)]
pub enum Note {
    /// Nothing.
    #[default]
    None,
    /// The type that the premises leave open: the domain of a `λ`, the other side of an
    /// injection, or the result of an absurd match.
    Type(GroundId),
    /// The node stands for this splice.
    Splice(SpliceId, Polarity),
    /// The node stands for an earlier definition, at these types for its unknowns.
    Call(usize, Vec<GroundId>, Polarity),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DraftId(u32);

pub struct Draft {
    pub op: Op,
    pub slot: Slot,
    pub children: [Option<DraftId>; 2],
    pub note: Note,
    /// Whether repeating it repeats no work: a variable, its projections, or a rebuilt value.
    pub is_cheap: bool,
    /// With sharing written out.
    pub size: usize,
}

#[derive(Default)]
pub struct Drafts {
    nodes: Vec<Draft>,
    /// For each slot, the name of its variable.
    pub hints: Vec<Hint>,
}

impl Drafts {
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn slot(&mut self) -> Slot {
        self.hints.push(None);
        Slot(self.hints.len() as u32 - 1)
    }

    /// A node with the slot that it binds or uses.
    pub fn with_slot(&mut self, op: Op, slot: Slot, children: &[DraftId]) -> DraftId {
        let size =
            children.iter().fold(1usize, |size, &child| size.saturating_add(self[child].size));
        let children = [0, 1].map(|n| children.get(n).copied());
        self.nodes.push(Draft {
            op,
            slot,
            children,
            note: Note::None,
            is_cheap: op.is_variable(),
            size,
        });
        DraftId(self.nodes.len() as u32 - 1)
    }

    pub fn node(&mut self, op: Op, children: &[DraftId]) -> DraftId {
        self.with_slot(op, Slot(0), children)
    }

    /// A node that does no work of its own.
    pub fn inert(&mut self, op: Op, children: &[DraftId]) -> DraftId {
        let node = self.node(op, children);
        self.nodes[node.0 as usize].is_cheap = children.iter().all(|&child| self[child].is_cheap);
        node
    }

    pub fn noted(&mut self, op: Op, children: &[DraftId], note: Note) -> DraftId {
        let node = self.node(op, children);
        self.set_note(node, note);
        node
    }

    pub fn set_note(&mut self, node: DraftId, note: Note) {
        self.nodes[node.0 as usize].note = note;
    }

    /// The term at `root`, and if `wants_notes`, a note for each of its words.
    pub fn finish(&self, context: Level, root: DraftId, wants_notes: bool) -> (Expr, Vec<Note>) {
        let mut notes = Vec::new();
        let expr = expand(context, root, |id, pieces| {
            let Draft { op, slot, children, note, .. } = &self[id];
            notes.extend(wants_notes.then(|| note.clone()));
            pieces.push(match op {
                _ if op.binds() => Piece::Binder(*op, *slot, self.hints[slot.0 as usize].clone()),
                _ if op.is_variable() => Piece::Variable(*op, *slot),
                _ => Piece::Op(*op),
            });
            pieces.extend(children.iter().flatten().map(|&child| Piece::Later(child)));
        });
        (expr, notes)
    }
}

impl std::ops::Index<DraftId> for Drafts {
    type Output = Draft;

    fn index(&self, id: DraftId) -> &Draft {
        &self.nodes[id.0 as usize]
    }
}
