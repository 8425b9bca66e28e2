//! Writing a value that read-back meets many times as a link to where it stands already.
//!
//! The first visit only leaves a note on the value. The second records where it is written, and later
//! ones link to that. So a normal form that shares nothing pays for no table.

use super::heap::Note;
use crate::syntax::TypeRef;
use crate::syntax::{Level, Op, Pos, Word};
use rustc_hash::FxHashMap;

/// On a value that is too short to be worth a link.
const SHORT: Note = Note(1);
const SEEN: Note = Note(2);

/// Whether `words` begin with a whole term that is short and has no link. Such a term is always written
/// out, so that two normal forms are the same words more often, whatever they share.
fn is_short(words: impl Iterator<Item = Word>) -> bool {
    const MAX_WORDS: usize = if super::IS_EAGER { 2 } else { 48 };
    let mut missing = 1;
    words.take(MAX_WORDS).take_while(|word| word.op() != Op::Link).any(|word| {
        missing = missing + word.op().arity() - 1;
        missing == 0
    })
}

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

    /// The link to write for the value that has `note`, if it comes next after the two runs of
    /// words that are `written`.
    #[inline(always)]
    pub fn visit(
        &mut self,
        note: &mut Note,
        depth: Level,
        goal: Option<TypeRef>,
        written: [&[Word]; 2],
    ) -> Option<Word> {
        if *note == Note::NONE {
            *note = SEEN;
            return None;
        }
        if *note == SHORT { None } else { self.revisit(note, (depth.0, goal), written) }
    }

    fn revisit(
        &mut self,
        note: &mut Note,
        setting: Setting,
        [early, late]: [&[Word]; 2],
    ) -> Option<Word> {
        let here = early.len() + late.len();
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
        let from_target = early
            .get(target.at()..)
            .unwrap_or_default()
            .iter()
            .chain(&late[target.at().saturating_sub(early.len())..]);
        if is_short(from_target.copied()) {
            *note = SHORT;
            return None;
        }
        self.has_links |= target != here;
        (target != here).then(|| Word::link(target))
    }
}
