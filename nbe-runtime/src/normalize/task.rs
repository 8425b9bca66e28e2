//! What read-back has yet to write.

use super::shortcuts::Shortcuts;
use crate::machine::{Client, Ref};
use crate::syntax::Level;
use crate::syntax::TypeRef;

/// A subterm of the normal form that is still to be written. It is always a whole one, since `equiv`
/// does tasks out of turn and reads what the others write as a list of terms.
#[derive(Clone, Copy)]
pub struct Task {
    pub phase: Phase,
    pub goal: TypeRef,
    pub depth: Level,
    /// How many variables around it come from a `λ`, a bind or the context, and not from a split.
    pub roots: u32,
    pub value: Ref,
    /// Eliminations, innermost first, that wait for `value`. They come from around a stuck `case`
    /// or `bind`, and each of its branches continues with them: these are the π laws.
    pub pending: Ref,
}

#[derive(Clone, Copy)]
pub enum Phase {
    Reify,
    /// CBPV writes all its `λ` and `<,>` before it splits a variable. These steps wait, last first.
    Deferred(Ref),
    /// Follow a plan, with the parts of a value built so far.
    Reflect {
        plan: Ref,
        parts: Ref,
    },
    /// Both arms of a stuck `case` of STLC, with their payloads' types.
    Arms(TypeRef, TypeRef),
    /// The second of those.
    RightArm(TypeRef),
    /// The pattern of a stuck `abort`.
    Absurd,
}

/// The tasks, where the collector can find them.
pub struct Agenda {
    pub current: Task,
    pub later: Vec<Task>,
    pub shortcuts: Shortcuts,
}

impl Client for Agenda {
    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        self.shortcuts.trace(visit);
        for task in self.later.iter_mut().chain([&mut self.current]) {
            visit(&mut task.value);
            visit(&mut task.pending);
            match &mut task.phase {
                Phase::Deferred(plan) => visit(plan),
                Phase::Reflect { plan, parts } => [plan, parts].into_iter().for_each(&mut *visit),
                Phase::Reify | Phase::Arms(..) | Phase::RightArm(_) | Phase::Absurd => {}
            }
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.later) + self.shortcuts.bytes()
    }
}
