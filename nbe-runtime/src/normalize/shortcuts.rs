//! Remembering where a value without a payload leads.
//!
//! In `Option` binds nested to the left, each `None` passes through all the binds after it, which
//! would take quadratic time. But a `None` is the same every time, so what a list of eliminations
//! makes of it is worked out once.

use crate::machine::{Note, Ref};
use crate::syntax::Side;

#[derive(Default)]
pub struct Shortcuts {
    /// A value and the eliminations still pending on it. There is none until the walk has ended.
    ends: Vec<Option<[Ref; 2]>>,
    is_walking: bool,
}

impl Shortcuts {
    /// Where the injection on `side` leads from the list of eliminations that has `note`, if that is
    /// known. If not, it will be after [`Shortcuts::finish`].
    pub fn pass(&mut self, note: &mut Note, side: Side) -> Option<[Ref; 2]> {
        if *note != Note::NONE {
            return self.ends[note.0 as usize / 2 - 1].filter(|_| note.0 % 2 == side as u32);
        }
        if !std::mem::replace(&mut self.is_walking, true) {
            self.ends.push(None);
        }
        *note = Note(2 * self.ends.len() as u32 + side as u32);
        None
    }

    /// The walk has ended there, or has been given up.
    pub fn finish(&mut self, end: Option<[Ref; 2]>) {
        if std::mem::take(&mut self.is_walking)
            && let Some(last) = self.ends.last_mut()
        {
            *last = end;
        }
    }

    pub fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        self.ends.iter_mut().flatten().flatten().for_each(visit);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.ends)
    }
}
