//! What the elaborator remembers about each node of the term that it builds.

use crate::front::surface::SpliceId;
use crate::syntax::{DraftId, Expr, Level, Op, Polarity, TypeRef};

/// What a macro must know about a node beyond its constructor.
#[derive(Clone, Default)]
pub enum Note {
    /// Nothing.
    #[default]
    None,
    /// The type that the premises leave open: the domain of a `λ`, the other side of an
    /// injection, or the result of an absurd match.
    Type(TypeRef),
    /// The node stands for this splice.
    Splice(SpliceId, Polarity),
    /// The node stands for an earlier definition, at these types for its unknowns.
    Call(usize, Vec<TypeRef>, Polarity),
    /// The node stands for this closed term of a used module, at this type.
    Closed(Expr, TypeRef, Polarity),
}

#[derive(Default)]
pub struct Remarks {
    note: Note,
    is_inert: bool,
}

pub type Drafts = crate::syntax::Drafts<Remarks>;

impl Drafts {
    /// Whether repeating it repeats no work: a variable, its projections, or a rebuilt value.
    pub fn is_cheap(&self, node: DraftId) -> bool {
        self[node].op.is_variable() || self[node].extra.is_inert
    }

    /// Whether it is a value already, so that running it could have no effect.
    pub fn is_value(&self, root: DraftId) -> bool {
        let mut todo = vec![root];
        while let Some(node) = todo.pop() {
            match (self[node].op, &self[node].extra.note) {
                _ if self.is_cheap(node) => {}
                (Op::Unit | Op::Abs | Op::Literal(_), Note::None | Note::Type(_)) => {}
                (Op::Pair | Op::Inl | Op::Inr | Op::Fold(_), _) => {
                    todo.extend(self[node].children.iter().flatten())
                }
                _ => return false,
            }
        }
        true
    }

    /// Whether it stands for a closed term.
    pub fn is_closed(&self, node: DraftId) -> bool {
        matches!(self[node].extra.note, Note::Closed(..))
    }

    /// A node that does no work of its own.
    pub fn inert(&mut self, op: Op, children: &[DraftId]) -> DraftId {
        let node = self.node(op, children);
        self[node].extra.is_inert = children.iter().all(|&child| self.is_cheap(child));
        node
    }

    pub fn noted(&mut self, op: Op, children: &[DraftId], note: Note) -> DraftId {
        let node = self.node(op, children);
        self.set_note(node, note);
        node
    }

    pub fn set_note(&mut self, node: DraftId, note: Note) {
        self[node].extra.note = note;
    }

    /// The term at `root`. If `wants_notes`, there is a note for each of its words; otherwise the
    /// closed terms are in their places.
    pub fn finish_noted(
        &self,
        context: Level,
        root: DraftId,
        wants_notes: bool,
    ) -> (Expr, Vec<Note>) {
        let mut notes = Vec::new();
        let expr = self.finish_with(context, root, |node| {
            notes.push(&self[node].extra.note);
            node
        });
        if wants_notes {
            return (expr, notes.into_iter().cloned().collect());
        } else if !notes.iter().any(|note| matches!(note, Note::Closed(..))) {
            return (expr, Vec::new());
        }
        // An array is rewritten from its last word to its first.
        let fill = |node| {
            if let Some(Note::Closed(closed, ..)) = notes.pop() { closed.clone() } else { node }
        };
        (expr.rewrite(fill), Vec::new())
    }
}
