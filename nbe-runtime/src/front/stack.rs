//! Lets the front end recurse up to its limit on a thread of any size.
//!
//! The work first borrows a little of the caller's stack. If that runs out, it fails, and starts
//! again on a thread with more. Each stack is several times the last, so the failed attempts cost
//! less than the one that succeeds.

use super::diagnostics::{Diagnostic, Outcome, Span};
use super::limits::MAX_NESTING;
use std::cell::Cell;

#[derive(Clone, Copy, Default)]
struct Stack {
    /// Guarded calls in progress.
    depth: usize,
    /// An address near where `room` begins. There is none while `room` is 0.
    base: usize,
    room: usize,
    has_run_out: bool,
}

thread_local! {
    static STACK: Cell<Stack> = Cell::default();
}

/// What a thread of 64 KiB can spare.
pub const OF_ANY_THREAD: usize = 20 << 10;
/// What a program's main thread can spare, or the thread on which rustc expands a macro.
pub const OF_LARGE_THREAD: usize = 256 << 10;
const FIRST_THREAD: usize = 2 << 20;

/// Runs `work`, which may be run again, until it has had enough stack.
pub fn with_enough_stack<T: Send>(borrowed: usize, mut work: impl FnMut() -> T + Send) -> T {
    let (mut result, mut has_run_out) = attempt(borrowed, &mut work);
    let mut size = FIRST_THREAD;
    while has_run_out
        && let Some(outcome) = on_thread(size, || attempt(size - (256 << 10), &mut work))
    {
        (result, has_run_out) = outcome;
        size = size.saturating_mul(4);
    }
    result
}

/// Runs `work` on a thread that is known to be large. Inside it the front end uses more of that thread's stack,
/// and so seldom has to start another.
pub fn on_main_thread<T>(work: impl FnOnce() -> T) -> T {
    attempt(OF_LARGE_THREAD, work).0
}

/// Runs `work` once, on a stack of its own; or not at all if there is no room for one.
pub fn on_fresh_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    on_thread(FIRST_THREAD, || attempt(FIRST_THREAD / 2, work).0)
}

fn attempt<T>(room: usize, work: impl FnOnce() -> T) -> (T, bool) {
    /// A panic must not leave the thread with the base of a stack that is gone.
    struct Restore(Stack);

    impl Drop for Restore {
        fn drop(&mut self) {
            STACK.set(self.0);
        }
    }

    let outer = Restore(STACK.get());
    let (base, room) = if outer.0.room == 0 {
        (std::ptr::from_ref(&outer).addr(), room)
    } else {
        (outer.0.base, outer.0.room)
    };
    STACK.set(Stack { depth: 0, base, room, has_run_out: false });
    (work(), STACK.get().has_run_out)
}

fn on_thread<T: Send>(size: usize, work: impl FnOnce() -> T + Send) -> Option<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(size).spawn_scoped(scope, work).ok()?;
        Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Runs one level of the parser's recursion.
pub fn nested<T>(span: Span, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    guarded(MAX_NESTING, span, work)
}

/// Runs one level of a later stage, which may take several for one level of text.
pub fn deeper<T>(span: Span, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    guarded(4 * MAX_NESTING, span, work)
}

fn guarded<T>(limit: usize, span: Span, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    descend(limit, span)?;
    let outcome = work();
    STACK.set(Stack { depth: STACK.get().depth - 1, ..STACK.get() });
    outcome
}

#[inline(never)]
fn descend(limit: usize, span: Span) -> Outcome {
    let stack = STACK.get();
    if stack.depth >= limit {
        return Err(Diagnostic::new(
            span,
            format!("nested too deeply: the limit is {MAX_NESTING} levels"),
        ));
    } else if stack.has_run_out
        || stack.base.abs_diff(std::ptr::from_ref(&stack).addr()) > stack.room
    {
        STACK.set(Stack { has_run_out: true, ..stack });
        return Err(no_room(span));
    }
    STACK.set(Stack { depth: stack.depth + 1, ..stack });
    Ok(())
}

pub fn no_room(span: Span) -> Diagnostic {
    Diagnostic::new(span, "nested too deeply: the system has no room for a larger stack")
}
