//! The limits that let the paper's algorithm recurse as it does on the page.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::panic::resume_unwind;
use std::rc::Rc;

const MAX_DEPTH: usize = 20_000;
const MAX_STEPS: usize = 20_000_000;
const STACK_BYTES: usize = 128 << 20;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static STEPS: Cell<usize> = const { Cell::new(0) };
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static DEFERRED_DROPS: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Unwinds to [`within_limits`], which keeps `Result` out of every equation.
struct Exceeded(String);

/// Runs `work` on a stack that has room for the depth limit.
pub fn within_limits<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let thread =
            thread.map_err(|error| format!("`normalize_with` has no stack to run on: {error}"))?;
        thread.join().map_err(|panic| match panic.downcast::<Exceeded>() {
            Ok(limit) => format!(
                "`normalize_with` gave up at its {}; `normalize` has no such limit",
                limit.0
            ),
            Err(panic) => resume_unwind(panic),
        })
    })
}

pub fn spend(steps: usize) {
    STEPS.set(STEPS.get() + steps);
    if STEPS.get() > MAX_STEPS {
        resume_unwind(Box::new(Exceeded(format!("step limit of {MAX_STEPS} steps"))));
    }
}

/// Counts one level of recursion for as long as it lives.
pub struct Descent;

pub fn descend() -> Descent {
    spend(1);
    if DEPTH.replace(DEPTH.get() + 1) >= MAX_DEPTH {
        resume_unwind(Box::new(Exceeded(format!("depth limit of {MAX_DEPTH} nested calls"))));
    }
    Descent
}

impl Drop for Descent {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}

/// An `Rc` that drops long chains in pieces. A shallow computation can build a deep closure.
pub struct Shared<T: ?Sized + 'static>(Option<Rc<T>>);

impl<T: ?Sized> From<Rc<T>> for Shared<T> {
    fn from(shared: Rc<T>) -> Self {
        Shared(Some(shared))
    }
}

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Rc::new(value).into()
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only `drop` empties it")
    }
}

impl<T: ?Sized> Drop for Shared<T> {
    fn drop(&mut self) {
        let Some(last_owner) = self.0.take_if(|shared| Rc::strong_count(shared) == 1) else {
            return;
        };
        let depth = DROP_DEPTH.get();
        if depth >= 256 {
            return DEFERRED_DROPS.with_borrow_mut(|deferred| deferred.push(Box::new(last_owner)));
        }
        DROP_DEPTH.set(depth + 1);
        drop(last_owner);
        while depth == 0
            && let Some(deferred) = DEFERRED_DROPS.with_borrow_mut(Vec::pop)
        {
            drop(deferred);
        }
        DROP_DEPTH.set(depth);
    }
}
