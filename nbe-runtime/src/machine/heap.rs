//! The machine's memory: bump allocation, and a copying collector.

use super::cell::{Cell, Ref};

/// A number that the machine's client has attached to a cell, and that moves with it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Note(pub u32);

impl Note {
    pub const NONE: Note = Note(0);
}

pub struct Heap {
    /// Those from `top` on are free.
    pub(super) cells: Vec<Cell>,
    pub(super) top: usize,
    spare: Vec<Cell>,
    /// By cell. It is only as long as the cells that have one need.
    pub(super) notes: Vec<Note>,
    /// Collect once this many cells are in use.
    threshold: usize,
}

/// Overwrites the free cell at `top`, or adds one.
#[inline(always)]
fn bump(cells: &mut Vec<Cell>, top: &mut usize, cell: Cell) -> Ref {
    match cells.get_mut(*top) {
        Some(free) => *free = cell,
        None => cells.push(cell),
    }
    *top += 1;
    Ref(*top as u32 - 1)
}

/// This crate's own tests do at almost every step what is otherwise rare, such as collecting garbage.
pub const IS_EAGER: bool = cfg!(test);

impl Heap {
    /// Small enough to stay in the processor's cache.
    const MIN_THRESHOLD: usize = 1 << 11;
    /// Up to so many cells, memory is cheaper than collecting often.
    const CHEAP: usize = 1 << 17;
    /// From so many cells on, memory is dearer than asking the system for it again.
    const DEAR: usize = 1 << 22;

    pub fn new() -> Heap {
        Heap {
            cells: vec![Cell::Unit; 128],
            top: 1,
            spare: Vec::new(),
            notes: Vec::new(),
            threshold: Heap::MIN_THRESHOLD,
        }
    }

    #[inline(always)]
    pub fn note(&mut self, cell: Ref) -> &mut Note {
        if self.notes.len() <= cell.0 as usize {
            self.notes.resize(self.top, Note::NONE);
        }
        &mut self.notes[cell.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        (self.cells.len() + self.spare.len()) * size_of::<Cell>() + size_of_val(&*self.notes)
    }

    #[inline(always)]
    pub fn alloc(&mut self, cell: Cell) -> Ref {
        bump(&mut self.cells, &mut self.top, cell)
    }

    pub fn alloc_number(&mut self, number: crate::primitive::Integer) -> Ref {
        self.make_room(2);
        let mut arena = super::arena::Arena { instrs: &[], cells: &mut self.cells, top: self.top };
        let cell = arena.cell_of(crate::primitive::Answer::Number(number));
        self.top = arena.top;
        self.alloc(cell)
    }

    /// The integer in the cell `value`, if that is one.
    pub fn number(&self, value: Ref) -> Option<crate::primitive::Integer> {
        super::cell::number_at(&self.cells, value)
    }

    /// See [`is_neutral`](super::cell::is_neutral).
    pub fn is_neutral(&self, value: Ref) -> bool {
        super::cell::is_neutral(&self.cells, value)
    }

    /// The innermost value of an environment, and the rest.
    pub fn uncons(&self, env: Ref) -> (Ref, Ref) {
        super::env::uncons(&self.cells, env)
    }

    #[inline(always)]
    pub fn make_room(&mut self, cells: usize) {
        if self.cells.len() < self.top + cells {
            self.cells.resize(self.top + cells, Cell::Unit);
        }
    }

    pub fn is_full(&self) -> bool {
        self.top >= self.threshold || IS_EAGER
    }

    /// Cheney's algorithm. Keeps what is reachable from the handles that `roots` visits.
    pub fn collect(&mut self, roots: impl FnOnce(&mut dyn FnMut(&mut Ref))) {
        let Heap { cells: old, spare: new, .. } = self;
        let mut top = 0;
        old[0] = Cell::Moved(bump(new, &mut top, Cell::Unit));
        let mut evacuate = |new: &mut Vec<Cell>, top: &mut usize, handle: &mut Ref| {
            let cell = &mut old[handle.0 as usize];
            *handle = if let Cell::Moved(moved) = *cell { moved } else { bump(new, top, *cell) };
            *cell = Cell::Moved(*handle);
        };
        let mut root_count = 0;
        roots(&mut |handle| {
            root_count += 1;
            evacuate(new, &mut top, handle);
        });
        let mut scanned = 0;
        while scanned < top {
            let mut cell = new[scanned];
            cell.trace(|handle| evacuate(new, &mut top, handle));
            new[scanned] = cell;
            scanned += 1;
        }
        let notes = std::mem::take(&mut self.notes);
        for (note, cell) in notes.into_iter().zip(&*old).filter(|(note, _)| *note != Note::NONE) {
            if let Cell::Moved(Ref(moved)) = *cell {
                self.notes.resize(top, Note::NONE);
                self.notes[moved as usize] = note;
            }
        }
        // Room in proportion to what a collection costs keeps the total cost linear.
        let cost = 3 * top + root_count;
        (self.top, self.threshold) =
            (top, cost.max((8 * cost).clamp(Heap::MIN_THRESHOLD, Heap::CHEAP)));
        std::mem::swap(&mut self.cells, &mut self.spare);
        if self.spare.len() >= Heap::DEAR {
            self.spare = Vec::new();
        }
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
