//! Writing a value that read-back meets many times as a link to where it stands already.
//!
//! The first visit only leaves a note on the value. The second records where it is written, and later
//! ones link to that. So a normal form that shares nothing pays for no table.

use super::heap::Note;
use crate::syntax::TypeRef;
use crate::syntax::{Level, Pos, Word};
use rustc_hash::FxHashMap;

const SEEN: Note = Note(1);

/// What the text of a value depends on: the binders around it, and its type unless that is an atom.
type Setting = (u32, Option<TypeRef>);

#[derive(Default)]
pub struct Repeats {
    pub is_on: bool,
    pub has_links: bool,
    /// For each note after [`SEEN`], where its value was first recorded.
    first: Vec<(Setting, Pos)>,
    others: FxHashMap<(u32, Setting), Pos>,
}

impl Repeats {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.first) + 24 * self.others.capacity()
    }

    /// The link to write for the value that has `note`, which would be written at `here`.
    #[inline(always)]
    pub fn visit(
        &mut self,
        note: &mut Note,
        depth: Level,
        goal: Option<TypeRef>,
        here: usize,
    ) -> Option<Word> {
        if *note == Note::NONE {
            *note = SEEN;
            return None;
        }
        self.revisit(note, (depth.0, goal), here)
    }

    fn revisit(&mut self, note: &mut Note, setting: Setting, here: usize) -> Option<Word> {
        let here =
            Pos(u32::try_from(here).ok().filter(|&here| self.is_on && here < Word::PAYLOADS)?);
        if *note == SEEN {
            self.first.push((setting, here));
            *note = Note(SEEN.0 + self.first.len() as u32);
            return None;
        }
        let target = match self.first[(note.0 - SEEN.0 - 1) as usize] {
            (first, target) if first == setting => target,
            _ => *self.others.entry((note.0, setting)).or_insert(here),
        };
        self.has_links |= target != here;
        (target != here).then(|| Word::link(target))
    }
}
