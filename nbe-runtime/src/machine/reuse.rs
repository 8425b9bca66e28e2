//! Copying the output of a function from an atom to an atom, such as a Church numeral's `λz. s (s z)`.
//!
//! Such a function cannot look at its argument. So if one call of it wrote some words and then went on
//! with its argument, every call does, and later calls can copy those words. The notes for this last only
//! while one run of a [`Stream`](super::stream::Stream) does, since the collector then moves the cells.

use super::cell::Ref;
use std::ops::Range;

/// A call whose argument, a thunk that nothing else refers to, has not been reached yet.
struct Call {
    function: Ref,
    argument: Ref,
    start: usize,
    waiting: usize,
}

#[derive(Default)]
pub struct Prefixes {
    /// Oldest first, which is also the order of their arguments' handles.
    calls: Vec<Call>,
    /// Functions, with the words they put before their argument. The newest is last.
    known: Vec<(Ref, Range<usize>)>,
}

impl Prefixes {
    /// Both lists are searched in full, so they stay this short.
    const CAPACITY: usize = 24;

    pub fn clear(&mut self) {
        self.calls.clear();
        self.known.clear();
    }

    #[inline(always)]
    pub fn of(&self, function: Ref) -> Option<Range<usize>> {
        self.known
            .iter()
            .rev()
            .find(|(known, _)| *known == function)
            .map(|(_, words)| words.clone())
    }

    /// `function` is called when `start` words are written and so many values are `waiting`.
    #[inline(always)]
    pub fn watch(&mut self, function: Ref, argument: Ref, start: usize, waiting: usize) {
        if self.calls.len() < Prefixes::CAPACITY {
            self.calls.push(Call { function, argument, start, waiting });
        }
    }

    /// `value` is about to be written.
    #[inline(always)]
    pub fn reach(&mut self, value: Ref, end: usize, waiting: usize) {
        let Some(at) = self.calls.iter().rposition(|call| call.argument.0 <= value.0) else {
            return;
        };
        let call = &self.calls[at];
        if call.argument != value {
            return;
        }
        // If more values wait than before, the argument is not the last thing that the call writes.
        if call.waiting == waiting {
            if self.known.len() == Prefixes::CAPACITY {
                self.known.remove(0);
            }
            self.known.push((call.function, call.start..end));
        }
        self.calls.truncate(at);
    }
}
