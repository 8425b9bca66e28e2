//! A core term under construction, whose binders have slots and no levels yet.

use super::GroundId;
use crate::front::surface::SpliceId;
use crate::syntax::{Expr, Hint, Level, Name, Op, Piece, Polarity, Slot, expand};
use rustc_hash::FxHashMap;

/// What a macro must know about a node beyond its constructor.
#[derive(Clone, Default)]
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
    /// The node stands for this closed term of a used module, at this type.
    Closed(Expr, GroundId, Polarity),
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
    /// The hints of other nodes than binders.
    names: FxHashMap<u32, Name>,
    has_closed: bool,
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
        self.has_closed |= matches!(note, Note::Closed(..));
        self.nodes[node.0 as usize].note = note;
    }

    pub fn set_hint(&mut self, node: DraftId, hint: Hint) -> DraftId {
        self.names.extend(hint.map(|name| (node.0, name)));
        node
    }

    /// The term at `root`. If `wants_notes`, there is a note for each of its words; otherwise the
    /// closed terms are in their places.
    pub fn finish(&self, context: Level, root: DraftId, wants_notes: bool) -> (Expr, Vec<Note>) {
        let mut notes = Vec::new();
        let expr = expand(context, root, |id, pieces| {
            let Draft { op, slot, children, note, .. } = &self[id];
            notes.extend((wants_notes || self.has_closed).then(|| note.clone()));
            pieces.push(match op {
                _ if op.binds() => Piece::Binder(*op, *slot, self.hints[slot.0 as usize].clone()),
                _ if op.is_variable() => Piece::Variable(*op, *slot),
                _ => Piece::Named(*op, self.names.get(&id.0).filter(|_| !wants_notes).cloned()),
            });
            pieces.extend(children.iter().flatten().map(|&child| Piece::Later(child)));
        });
        if wants_notes || !self.has_closed {
            return (expr, notes);
        }
        // An array is rewritten from its last word to its first.
        let fill =
            |node| if let Some(Note::Closed(closed, ..)) = notes.pop() { closed } else { node };
        (expr.rewrite(fill), Vec::new())
    }
}

impl std::ops::Index<DraftId> for Drafts {
    type Output = Draft;

    fn index(&self, id: DraftId) -> &Draft {
        &self.nodes[id.0 as usize]
    }
}
