//! The limits that let the paper's algorithm recurse as it does on the page.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

const MAX_DEPTH: usize = 20_000;
const MAX_STEPS: usize = 20_000_000;
/// What a thread of 64 KiB can spare, and then the sizes of our own threads. The last has room for
/// the depth limit.
const BORROWED: usize = 24 << 10;
const THREADS: [usize; 2] = [2 << 20, 128 << 20];

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static STEPS: Cell<usize> = const { Cell::new(0) };
    /// An address near where the stack's room begins, and that room.
    static STACK: Cell<(usize, usize)> = const { Cell::new((0, usize::MAX)) };
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static DEFERRED_DROPS: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Unwinds to [`within_limits`], which keeps `Result` out of every equation.
enum Exceeded {
    Limit(String),
    Stack,
}

fn give_up(limit: String) -> ! {
    let message = format!("`normalize_with` gave up at its {limit}; `normalize` has no such limit");
    if cfg!(panic = "unwind") {
        resume_unwind(Box::new(Exceeded::Limit(message)))
    } else {
        panic!("{message}")
    }
}

/// Runs `work` where it is, and again on larger stacks if it needs them. Where nothing can unwind, it
/// cannot be run again, so only work that `is_tiny` stays on the caller's stack.
pub fn within_limits<T: Send>(is_tiny: bool, work: impl Fn() -> T + Sync) -> Result<T, String> {
    let attempt = |room: usize| {
        let room = if cfg!(panic = "unwind") { room } else { usize::MAX };
        STACK.set((std::ptr::from_ref(&room).addr(), room));
        STEPS.set(0);
        DEPTH.set(0);
        catch_unwind(AssertUnwindSafe(&work)).map_err(|panic| {
            *panic.downcast::<Exceeded>().unwrap_or_else(|panic| resume_unwind(panic))
        })
    };
    let mut outcome =
        if cfg!(panic = "unwind") || is_tiny { attempt(BORROWED) } else { Err(Exceeded::Stack) };
    for size in THREADS.into_iter().skip(usize::from(!cfg!(panic = "unwind"))) {
        if let Err(Exceeded::Stack) = outcome {
            outcome = std::thread::scope(|scope| {
                let thread = std::thread::Builder::new()
                    .stack_size(size)
                    .spawn_scoped(scope, || attempt(size - (256 << 10)));
                thread.map_or(Err(Exceeded::Stack), |thread| {
                    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
                })
            });
        }
    }
    outcome.map_err(|exceeded| match exceeded {
        Exceeded::Limit(message) => message,
        Exceeded::Stack => "`normalize_with` has no room for its stack".to_owned(),
    })
}

pub fn spend(steps: usize) {
    STEPS.set(STEPS.get() + steps);
    if STEPS.get() > MAX_STEPS {
        give_up(format!("step limit of {MAX_STEPS} steps"));
    }
}

/// Counts one level of recursion for as long as it lives.
pub struct Descent;

pub fn descend() -> Descent {
    spend(1);
    if DEPTH.replace(DEPTH.get() + 1) >= MAX_DEPTH {
        give_up(format!("depth limit of {MAX_DEPTH} nested calls"));
    }
    let (base, room) = STACK.get();
    if base.abs_diff(std::ptr::from_ref(&base).addr()) > room {
        resume_unwind(Box::new(Exceeded::Stack));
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
        if depth >= 16 {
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
