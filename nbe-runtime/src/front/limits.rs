//! The front end's limits, and the guard that lets it recurse up to them on any stack.

use super::diagnostic::{Diagnostic, Outcome, Span};
use std::cell::Cell;

/// Levels of nesting in the text.
pub const MAX_NESTING: usize = 120_000;
/// Formers in a type of the result, written out.
pub const MAX_TYPE_SIZE: usize = 1_000_000;
/// Nodes that polymorphic `let`s may add to the term, or to its types.
pub const MAX_COPIED: usize = 1_000_000;
/// Steps and nodes that pattern matches may take beyond a fixed multiple of their text.
pub const MAX_MATCH_WORK: usize = 2_000_000;
pub const MAX_ERRORS: usize = 50;

/// What rustc can check, with its default `recursion_limit` and in reasonable time.
pub mod in_macro {
    pub const MAX_TYPE_SIZE: usize = 2_000;
    /// For types that a trait must take apart: those of variables, and annotations.
    pub const MAX_VARIABLE_TYPE_DEPTH: usize = 120;
    pub const MAX_TYPE_DEPTH: usize = 400;
    pub const MAX_CONTEXT: usize = 100;
}

pub fn too_many_copies(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the copies of polymorphic definitions are too large").note(format!(
        "a `let` is copied for each type it is used at; the limit is {MAX_COPIED} nodes"
    ))
}

pub fn match_too_large(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this pattern match is too large once completed").note(format!(
        "each combination of cases gets a branch; the limit is {MAX_MATCH_WORK} nodes"
    ))
}

#[derive(Clone, Copy)]
struct Stack {
    /// Guarded calls in progress, on this thread and on those that wait for it.
    depth: usize,
    /// An address in the outermost guarded call on this thread.
    base: usize,
    room: usize,
}

thread_local! {
    static STACK: Cell<Stack> = const { Cell::new(Stack { depth: 0, base: 0, room: 0 }) };
}

/// Runs one level of the parser's recursion.
pub fn nested<T: Send>(span: Span, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    guarded(MAX_NESTING, span, work)
}

/// Runs one level of a later stage, which may take several for one level of text.
pub fn deeper<T: Send>(span: Span, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    guarded(4 * MAX_NESTING, span, work)
}

/// Takes only a little of the caller's stack, and continues on fresh threads as it needs more.
fn guarded<T: Send>(
    limit: usize,
    span: Span,
    work: impl FnOnce() -> Outcome<T> + Send,
) -> Outcome<T> {
    const BORROWED: usize = 256 << 10;
    let outer = STACK.get();
    if outer.depth >= limit {
        return Err(too_deep(span));
    }
    let here = std::ptr::from_ref(&outer).addr();
    let stack =
        if outer.depth == 0 { Stack { depth: 0, base: here, room: BORROWED } } else { outer };
    if stack.base.abs_diff(here) > stack.room {
        return on_fresh_stack(stack.depth + 1, span, work);
    }
    STACK.set(Stack { depth: stack.depth + 1, ..stack });
    let outcome = work();
    STACK.set(outer);
    outcome
}

#[cold]
#[inline(never)]
fn on_fresh_stack<T: Send>(
    depth: usize,
    span: Span,
    work: impl FnOnce() -> Outcome<T> + Send,
) -> Outcome<T> {
    const SEGMENT: usize = 16 << 20;
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(SEGMENT).spawn_scoped(scope, move || {
                let base = std::ptr::from_ref(&depth).addr();
                STACK.set(Stack { depth, base, room: SEGMENT - (1 << 20) });
                work()
            });
        match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => {
                Err(too_deep(span).note(format!("there is no room for more stack: {error}")))
            }
        }
    })
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("nested too deeply: the limit is {MAX_NESTING} levels"))
}
