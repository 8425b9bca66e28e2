//! The machine's memory: cells of 16 bytes, one-word handles, and a copying collector.

use super::GoalId;
use super::code::Code;
use crate::syntax::{Index, Level, Side};

/// The handle of a [`Cell`]. A collection moves cells, and updates only the handles it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ref(u32);

impl Ref {
    /// The empty list or environment, and the value `()`.
    pub const NIL: Ref = Ref(0);
}

/// Where in the output the binder of a fresh value stands, so that it can take the name of the
/// first pattern variable that receives the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin(pub u32);

impl Origin {
    pub const NONE: Origin = Origin(u32::MAX);
}

/// A canonical form of the extensional decision procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormId(pub u32);

/// What waits for a value.
#[derive(Clone, Copy, Debug)]
pub enum Frame {
    Apply(Ref),
    Project(Side),
    /// A pattern tree and its environment.
    Match(Code, Ref),
    Bind(Code, Ref),
    /// A thunk to overwrite.
    Update(Ref),
    /// The machine's caller.
    Done,
}

/// One step of reflecting a positive type, which read-back keeps in lists on the heap.
#[derive(Clone, Copy, Debug)]
pub enum Plan {
    /// Take this CBPV variable apart.
    Split(Ref),
    /// Match a value of this type with a polarized pattern.
    Match(GoalId),
    /// Put the last two parts together.
    Pair(Origin),
    Inject(Side, Origin),
    /// Hand the finished value to the function being read back.
    Apply,
    Project(Side),
    /// Return the finished value to the binds that wait for it.
    Return,
}

#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Unit,
    Thunk(Code, Ref),
    Closure(Code, Ref),
    Pair(Ref, Ref, Origin),
    Inject(Side, Ref, Origin),
    Ret(Ref),
    /// An unknown that read-back introduced.
    Var(Level, GoalId, Origin),
    /// An unknown that the extensional procedure has named.
    Canonical(FormId, GoalId),
    // A stuck value and one more elimination. The same cells form lists of frames.
    Applied(Ref, Ref),
    Projected(Ref, Side),
    Matched(Ref, Code, Ref),
    Bound(Ref, Code, Ref),
    /// An environment. Once `order` is not 0, `skip` leads 2^`order` − 1 entries outwards.
    Env {
        value: Ref,
        rest: Ref,
        skip: Ref,
        order: u8,
    },
    Plan(Plan, Ref),
    /// Left behind by the collector.
    Moved(Ref),
}

const _: () = assert!(size_of::<Cell>() == 16);

impl Cell {
    #[inline(always)]
    pub fn env(value: Ref, rest: Ref) -> Cell {
        Cell::Env { value, rest, skip: Ref::NIL, order: 0 }
    }

    #[inline(always)]
    pub fn link(frame: Frame, next: Ref) -> Cell {
        match frame {
            Frame::Apply(argument) => Cell::Applied(next, argument),
            Frame::Project(side) => Cell::Projected(next, side),
            Frame::Match(arms, env) => Cell::Matched(next, arms, env),
            Frame::Bind(arms, env) => Cell::Bound(next, arms, env),
            Frame::Update(_) | Frame::Done => unreachable!("only eliminations get stuck"),
        }
    }

    /// The inverse of [`Cell::link`].
    #[inline(always)]
    pub fn unlink(self) -> Option<(Frame, Ref)> {
        match self {
            Cell::Applied(next, argument) => Some((Frame::Apply(argument), next)),
            Cell::Projected(next, side) => Some((Frame::Project(side), next)),
            Cell::Matched(next, arms, env) => Some((Frame::Match(arms, env), next)),
            Cell::Bound(next, arms, env) => Some((Frame::Bind(arms, env), next)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_stuck(self) -> bool {
        use Cell::*;
        matches!(
            self,
            Var(..) | Canonical(..) | Applied(..) | Projected(..) | Matched(..) | Bound(..)
        )
    }

    fn trace(&mut self, mut visit: impl FnMut(&mut Ref)) {
        use Cell::*;
        match self {
            Unit | Var(..) | Canonical(..) | Moved(_) => {}
            Pair(a, b, _) | Applied(a, b) | Matched(a, _, b) | Bound(a, _, b) => {
                [a, b].into_iter().for_each(visit);
            }
            Plan(self::Plan::Split(a), b) => [a, b].into_iter().for_each(visit),
            Thunk(_, a)
            | Closure(_, a)
            | Inject(_, a, _)
            | Ret(a)
            | Projected(a, _)
            | Plan(_, a) => {
                visit(a);
            }
            Env { value, rest, skip, .. } => [value, rest, skip].into_iter().for_each(visit),
        }
    }
}

impl Frame {
    pub fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        use Frame::*;
        if let Apply(cell) | Match(_, cell) | Bind(_, cell) | Update(cell) = self {
            visit(cell);
        }
    }
}

pub struct Heap {
    cells: Vec<Cell>,
    spare: Vec<Cell>,
    /// Collect once there are this many cells.
    threshold: usize,
}

impl Heap {
    /// Small enough to stay in the processor's cache.
    const MIN_THRESHOLD: usize = 1 << 14;
    /// Variables nearer than this are found without the help of skips.
    const NEAR: u32 = 24;

    pub fn new() -> Heap {
        let mut cells = Vec::with_capacity(128);
        cells.push(Cell::Unit);
        Heap { cells, spare: Vec::new(), threshold: Heap::MIN_THRESHOLD }
    }

    pub fn clear(&mut self) {
        self.cells.truncate(1);
    }

    pub fn bytes(&self) -> usize {
        (self.cells.len().max(self.threshold / 2) + self.spare.len()) * size_of::<Cell>()
    }

    #[inline(always)]
    pub fn alloc(&mut self, cell: Cell) -> Ref {
        let handle = Ref(self.cells.len() as u32);
        self.cells.push(cell);
        handle
    }

    /// The innermost value of an environment, and the rest.
    #[inline(always)]
    pub fn uncons(&self, env: Ref) -> (Ref, Ref) {
        let Cell::Env { value, rest, .. } = self[env] else {
            unreachable!("terms are well scoped")
        };
        (value, rest)
    }

    #[inline(always)]
    pub fn lookup(&mut self, mut env: Ref, Index(mut index): Index) -> Ref {
        if index >= Heap::NEAR {
            return self.lookup_far(env, index);
        }
        loop {
            let (value, rest) = self.uncons(env);
            if index == 0 {
                return value;
            }
            (env, index) = (rest, index - 1);
        }
    }

    /// Takes logarithmic time, by the skew-binary skips of Myers's applicative stack. They are
    /// filled in only here, so that shallow terms never pay for them.
    #[cold]
    fn lookup_far(&mut self, mut env: Ref, mut index: u32) -> Ref {
        let skip_of = |heap: &Heap, env| match heap[env] {
            Cell::Env { skip, order, .. } => (skip, order),
            _ => (Ref::NIL, u8::MAX),
        };
        let mut bare = Vec::new();
        let mut outer = env;
        while skip_of(self, outer).1 == 0 {
            bare.push(outer);
            outer = self.uncons(outer).1;
        }
        for entry in bare.into_iter().rev() {
            let (value, rest) = self.uncons(entry);
            let (once, first) = skip_of(self, rest);
            let (twice, second) = skip_of(self, once);
            let doubles = first == second && rest != Ref::NIL;
            let (skip, order) = if doubles { (twice, first + 1) } else { (rest, 1) };
            self[entry] = Cell::Env { value, rest, skip, order };
        }
        while index > 0 {
            let (skip, order) = skip_of(self, env);
            (env, index) = match index.checked_sub((1 << order) - 1) {
                Some(remaining) => (skip, remaining),
                None => (self.uncons(env).1, index - 1),
            };
        }
        self.uncons(env).0
    }

    pub fn is_full(&self) -> bool {
        self.cells.len() >= self.threshold
    }

    /// Cheney's algorithm. Keeps what is reachable from the handles that `roots` visits.
    pub fn collect(&mut self, roots: impl FnOnce(&mut dyn FnMut(&mut Ref))) {
        let Heap { cells: old, spare: new, .. } = self;
        new.clear();
        new.push(Cell::Unit);
        old[0] = Cell::Moved(Ref::NIL);
        let mut evacuate = |new: &mut Vec<Cell>, handle: &mut Ref| {
            let cell = &mut old[handle.0 as usize];
            *handle = match *cell {
                Cell::Moved(moved) => moved,
                _ => Ref(new.len() as u32),
            };
            if handle.0 as usize == new.len() {
                new.push(std::mem::replace(cell, Cell::Moved(*handle)));
            }
        };
        let mut root_count = 0;
        roots(&mut |handle| {
            root_count += 1;
            evacuate(new, handle);
        });
        let mut scanned = 0;
        while let Some(&(mut cell)) = new.get(scanned) {
            cell.trace(|handle| evacuate(new, handle));
            new[scanned] = cell;
            scanned += 1;
        }
        self.threshold = Heap::MIN_THRESHOLD.max(3 * scanned + root_count);
        std::mem::swap(&mut self.cells, &mut self.spare);
    }
}

impl std::ops::Index<Ref> for Heap {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, handle: Ref) -> &Cell {
        &self.cells[handle.0 as usize]
    }
}

impl std::ops::IndexMut<Ref> for Heap {
    #[inline(always)]
    fn index_mut(&mut self, handle: Ref) -> &mut Cell {
        &mut self.cells[handle.0 as usize]
    }
}
