//! Running the machine in slices, with garbage collection and the limits in between.

use super::arena::Arena;
use super::cell::{Cell, Frame, Ref};
use super::code::{Code, Instr, Program};
use super::eval::{Control, Halt, ROOM_PER_STEP, Registers, christen};
use super::heap::Heap;
use super::reuse::Prefixes;
use super::stream::Stream;
use crate::limits::{LimitExceeded, Limits};
use crate::syntax::{Expr, Level, Name, NameId, Op, Side, Word};

/// Whoever runs the machine.
pub trait Client {
    /// Whether a `case` on an unknown stops the machine, instead of getting stuck.
    const ASKS: bool;

    /// Shows the collector every handle that the client holds.
    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref));

    /// The client's share of the memory.
    fn bytes(&self) -> usize;
}

pub enum Outcome {
    Value(Ref),
    /// A `case` met this unknown.
    Asks(Ref),
}

pub struct Machine {
    program: Program,
    pub heap: Heap,
    /// Those from `height` on are free.
    frames: Vec<Frame>,
    height: usize,
    /// The normal form so far.
    pub output: Vec<Word>,
    /// What a [`Stream`] writes to.
    buffer: Vec<Word>,
    prefixes: Prefixes,
    limits: Limits,
    steps: u64,
    /// The number of steps at which the next checkpoint is due.
    due: u64,
}

impl Machine {
    const STEPS_PER_CHECKPOINT: u64 = 1024;
    /// Beyond this, one word could not address the output.
    const MAX_MEMORY: u64 = (16 << 30) - (1 << 20);

    pub fn new(limits: &Limits) -> Machine {
        let (program, heap, frames) = (Program::new(), Heap::new(), vec![Frame::Done; 64]);
        Machine {
            program,
            heap,
            frames,
            height: 0,
            output: Vec::new(),
            buffer: Vec::new(),
            prefixes: Prefixes::default(),
            limits: limits.clone(),
            steps: 0,
            due: 0,
        }
    }

    /// A thunk for `expr` as a function of its free variables. It holds no handle, and so outlives
    /// collections and resets.
    pub fn load(&mut self, expr: &Expr, context: Level) -> Cell {
        Cell::Thunk(self.program.compile(expr, context), Ref::NIL)
    }

    pub fn reset(&mut self) {
        self.heap.clear();
        self.height = 0;
    }

    pub fn into_output(self) -> (Vec<Word>, Vec<Name>) {
        (self.output, self.program.names)
    }

    /// Lowers the limit to `steps` more, and returns what it was.
    pub fn allow(&mut self, steps: u64) -> u64 {
        let lower = self.limits.steps.min(self.steps + steps);
        self.due = self.due.min(lower);
        std::mem::replace(&mut self.limits.steps, lower)
    }

    /// Restores the `limit` on steps, and gives up on the thunks under evaluation, if any.
    pub fn abandon(&mut self, limit: u64) {
        self.limits.steps = limit;
        for frame in &self.frames[..std::mem::take(&mut self.height)] {
            if let Frame::Update(thunk) = *frame {
                self.heap[thunk] = Cell::Thunk(Code::ENDLESS, Ref::NIL);
            }
        }
    }

    /// Counts work that a client did itself.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) {
        self.steps += steps as u64;
    }

    /// Counts a step, and now and then collects garbage and enforces the limits.
    #[inline(always)]
    pub fn tick(&mut self, client: &mut impl Client) -> Result<(), LimitExceeded> {
        self.steps += 1;
        if self.steps > self.due { self.checkpoint(client, &mut { Ref::NIL }) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn checkpoint(
        &mut self,
        client: &mut impl Client,
        held: &mut Ref,
    ) -> Result<(), LimitExceeded> {
        if self.steps >= self.limits.steps {
            return Err(LimitExceeded::Steps(self.limits.steps));
        }
        self.due = self.limits.steps.min(self.steps + Machine::STEPS_PER_CHECKPOINT);
        if self.heap.is_full() {
            self.heap.collect(|visit| {
                visit(held);
                self.frames[..self.height].iter_mut().for_each(|frame| frame.trace(visit));
                client.trace(visit);
            });
        }
        let own = size_of_val(&*self.frames) + size_of_val(&*self.output) + self.heap.bytes();
        let used = own + size_of_val(&*self.program.instrs) + client.bytes();
        let limit = (self.limits.memory as u64).min(Machine::MAX_MEMORY) as usize;
        if used > limit { Err(LimitExceeded::Memory(limit)) } else { Ok(()) }
    }

    /// Adds a frame for the next [`Machine::run`], whose outermost must be `Done`.
    #[inline(always)]
    pub fn push(&mut self, frame: Frame) {
        match self.frames.get_mut(self.height) {
            Some(free) => *free = frame,
            None => self.frames.push(frame),
        }
        self.height += 1;
    }

    /// Hands `value` to the frames on the stack, and runs until it has used up a `Done`.
    #[inline(never)]
    pub fn run<C: Client>(&mut self, value: Ref, client: &mut C) -> Result<Outcome, LimitExceeded> {
        let mut control = Control::Enter(value);
        loop {
            let room = (self.heap.cells.len() - self.heap.top).min(self.frames.len() - self.height);
            let fuel = (room / ROOM_PER_STEP).min(self.due.saturating_sub(self.steps) as usize);
            let mut registers = Registers {
                instrs: &self.program.instrs,
                heap: Arena { cells: &mut self.heap.cells, top: self.heap.top },
                frames: &mut self.frames,
                height: self.height,
                fuel,
                output: &mut self.output,
                asks: C::ASKS,
            };
            let halt = registers.run(control);
            self.steps += (fuel - registers.fuel) as u64;
            (self.heap.top, self.height) = (registers.heap.top, registers.height);
            match halt {
                Halt::Value(value) => return Ok(Outcome::Value(value)),
                Halt::Asks(neutral) => return Ok(Outcome::Asks(neutral)),
                Halt::OutOfFuel(paused) => control = self.refuel(paused, client)?,
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn refuel(
        &mut self,
        mut control: Control,
        client: &mut impl Client,
    ) -> Result<Control, LimitExceeded> {
        let (Control::Eval(_, held) | Control::Enter(held)) = &mut control;
        self.checkpoint(client, held)?;
        let room = ROOM_PER_STEP * self.slice();
        self.heap.make_room(room);
        if self.frames.len() < self.height + room / 8 {
            self.frames.resize(self.height + room / 4, Frame::Done);
        }
        Ok(control)
    }

    /// How much work to prepare for. A short computation should not pay for a long one.
    fn slice(&self) -> usize {
        self.steps.clamp(32, Machine::STEPS_PER_CHECKPOINT) as usize
    }

    /// Writes out as much of `value`, which is at an atom, as is first-order and fits in one
    /// slice of work. The parts still to be written go to `waiting`, the next one last.
    #[inline(never)]
    pub fn stream(&mut self, value: Ref, depth: Level, waiting: &mut Vec<Ref>) {
        const WORDS_PER_CELL: usize = 8;
        let (start, room) = (self.heap.top, self.slice());
        self.heap.make_room(room);
        self.buffer.resize(self.buffer.len().max(WORDS_PER_CELL * room), Word::plain(Op::Unit));
        self.prefixes.clear();
        let heap = Arena { cells: &mut self.heap.cells[..start + room], top: start };
        let (instrs, words, prefixes) =
            (&self.program.instrs, &mut self.buffer, &mut self.prefixes);
        let mut stream = Stream { instrs, heap, words, written: 0, prefixes, waiting, depth };
        stream.run(value);
        let (top, written) = (stream.heap.top, stream.written);
        self.heap.top = top;
        self.spend(top - start + written / WORDS_PER_CELL);
        self.output.extend_from_slice(&self.buffer[..written]);
    }

    /// A thunk that applies or projects `value`.
    pub fn suspend(&mut self, value: Ref, frame: Frame) -> Ref {
        let env = self.heap.alloc(Cell::Env(value, Ref::NIL));
        let thunk = match frame {
            Frame::Apply(argument) => {
                Cell::Thunk(Code::APPLY, self.heap.alloc(Cell::Env(argument, env)))
            }
            Frame::Project(side) => Cell::Thunk(side.pick(Code::FST, Code::SND), env),
            _ => unreachable!("only negative eliminations are suspended"),
        };
        self.heap.alloc(thunk)
    }

    /// The name that `function` gives its parameter.
    pub fn parameter(&self, function: Ref) -> NameId {
        if let Cell::Closure(.., name) = self.heap[function] { name } else { NameId::ANONYMOUS }
    }

    /// The name that the `case` now asking gives the payload on `side`.
    pub fn payload_name(&self, side: Side) -> NameId {
        if let Some(Frame::Match(arms, _)) = self.frames[..self.height].last()
            && let Instr::Branch2(left, right) = arms.read(&self.program.instrs)
            && let Instr::Hyp(_, name) = side.pick(left, right).read(&self.program.instrs)
        {
            return *name;
        }
        NameId::ANONYMOUS
    }

    pub fn name(&self, name: NameId) -> Option<&Name> {
        name.lookup(&self.program.names)
    }

    /// Offers the name of `function`'s parameter to the binder of `argument` in the output.
    pub fn christen(&mut self, function: Ref, argument: Ref) {
        christen(&self.heap[argument], self.parameter(function), &mut self.output);
    }
}
