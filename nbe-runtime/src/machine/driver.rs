//! Running the machine in slices, with garbage collection and the limits in between.

use super::arena::Arena;
use super::cell::{Calls, Cell, Frame, Ref};
use super::code::{Code, Instr, Program};
use super::eval::{Control, Halt, ROOM_PER_STEP, Registers, name_binder};
use super::heap::{Heap, IS_EAGER, Note};
use super::inline::Inliner;
use super::repeats::Repeats;
use super::reuse::Prefixes;
use super::stream::Stream;
use crate::limits::{LimitExceeded, Limited, Limits, Meter};
use crate::syntax::TypeRef;
use crate::syntax::{Calculus, Expr, Function, Hint, HintId, Judgement, Level, Op, Word};
use crate::typing::{MAX_SPECIALIZED_SIZE, needs_types, specialize};

/// Whoever runs the machine.
pub trait Client {
    /// Shows the collector every handle that the client holds.
    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref));

    /// The client's share of the memory.
    fn bytes(&self) -> usize;
}

/// Runs `work` on `terms`. If that takes long for their size, it starts again on terms whose repeated
/// parts are named, so that each is evaluated once. Finding those would slow a short computation.
pub fn with_sharing<T, const N: usize>(
    terms: [&Judgement; N],
    limits: &Limits,
    mut work: impl FnMut([&Judgement; N], &Limits) -> Limited<T>,
) -> Limited<T> {
    const STEPS: u64 = if IS_EAGER { 30 } else { 50_000 };
    const STEPS_PER_NODE: u64 = if IS_EAGER { 0 } else { 64 };
    let (mut nodes, mut compares) = (0, false);
    for term in terms {
        term.expr
            .fold((), |op, _, _, _| (nodes, compares) = (nodes + 1, compares || needs_types(op)));
    }
    if compares && terms.iter().any(|term| term.expr.size() > MAX_SPECIALIZED_SIZE) {
        return Err(LimitExceeded::Memory(limits.memory));
    }
    let spelled_out = compares.then(|| terms.map(specialize));
    let terms = spelled_out.as_ref().map_or(terms, <[Judgement; N]>::each_ref);
    match work(terms, &limits.clone().with_steps(limits.steps.min(STEPS + STEPS_PER_NODE * nodes)))
    {
        Err(LimitExceeded::Steps(_)) => {}
        outcome => return outcome,
    }
    // The machine has no types and no polarities, so any part may be named as in STLC.
    let shared = terms.map(|term| {
        term.expr
            .shared(Calculus::Stlc, term.depth(), 3)
            .map_or_else(|| term.clone(), |expr| term.with_expr(expr))
    });
    work(shared.each_ref(), limits)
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
    much_used: Vec<Ref>,
    /// What inlining has cost, in steps.
    inlining: u64,
    pub repeats: Repeats,
    /// Whether the origins of values are places in the output, whose binders take names.
    pub names_binders: bool,
    pub meter: Meter,
    /// The number of steps at which the next checkpoint is due.
    due: u64,
}

impl Machine {
    const STEPS_PER_CHECKPOINT: u64 = if IS_EAGER { 3 } else { 1024 };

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
            much_used: Vec::new(),
            inlining: 0,
            repeats: Repeats::default(),
            names_binders: false,
            meter: Meter::new(limits),
            due: 0,
        }
    }

    /// A thunk for `expr` as a function of its free variables.
    pub fn load(&mut self, expr: &Expr, context: Level) -> Cell {
        Cell::Thunk(self.program.compile(expr, context), Ref::NIL)
    }

    /// A machine that unfolds every call. Its client must have no unknown of a recursive type.
    pub fn without_guards(mut self) -> Machine {
        self.program.has_guards = false;
        self
    }

    /// The recursive functions that it has loaded, in a fixed order.
    pub fn functions(&self) -> Vec<Function> {
        let mut functions = Vec::from_iter(&self.program.functions);
        functions.sort_by_key(|(_, code)| **code);
        functions.into_iter().map(|(function, _)| *function).collect()
    }

    /// The function and the arguments of a call that waits for its guard.
    pub fn call_at(&self, guard: Code, env: Ref) -> (Function, Vec<Ref>) {
        let Instr::Guard(_, _, function) = *guard.read(&self.program.instrs) else {
            unreachable!("it is a guard")
        };
        let entries = std::iter::successors(Some(env), |&env| {
            Some(self.heap.uncons(env).1).filter(|&rest| rest != Ref::NIL)
        });
        let mut arguments: Vec<_> = entries.map(|env| self.heap.uncons(env).0).collect();
        arguments.reverse();
        (function, arguments)
    }

    /// A thunk for that call, with `value` as its guard.
    pub fn call_with(&mut self, guard: Code, env: Ref, value: Ref) -> Ref {
        let (function, mut arguments) = self.call_at(guard, env);
        arguments[function.guard()] = value;
        let env = arguments
            .into_iter()
            .fold(Ref::NIL, |env, argument| self.heap.alloc(Cell::Env(argument, env)));
        self.heap.alloc(Cell::Thunk(guard, env))
    }

    pub fn into_output(self) -> (Vec<Word>, Vec<Hint>) {
        (self.output, self.program.names)
    }

    /// Lowers the limit to `steps` more, and returns what it was.
    pub fn allow(&mut self, steps: u64) -> u64 {
        let lower = self.meter.limits.steps.min(self.meter.steps + steps);
        self.due = self.due.min(lower);
        std::mem::replace(&mut self.meter.limits.steps, lower)
    }

    /// Restores the `limit` on steps, and gives up on the thunks under evaluation, if any.
    pub fn abandon(&mut self, limit: u64) {
        self.meter.limits.steps = limit;
        for frame in &self.frames[..std::mem::take(&mut self.height)] {
            if let Frame::Update(thunk) = *frame {
                self.heap[thunk] = Cell::Thunk(Code::ENDLESS, Ref::NIL);
            }
        }
    }

    /// Counts work that a client did itself.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) {
        self.meter.steps += steps as u64;
    }

    /// Counts a step, and now and then collects garbage and enforces the limits.
    #[inline(always)]
    pub fn tick(&mut self, client: &mut impl Client) -> Result<(), LimitExceeded> {
        self.meter.steps += 1;
        if self.meter.steps > self.due {
            self.checkpoint(client, &mut { Ref::NIL })
        } else {
            Ok(())
        }
    }

    #[cold]
    #[inline(never)]
    fn checkpoint(
        &mut self,
        client: &mut impl Client,
        held: &mut Ref,
    ) -> Result<(), LimitExceeded> {
        self.due = self.meter.limits.steps.min(self.meter.steps + Machine::STEPS_PER_CHECKPOINT);
        if self.heap.is_full() {
            self.heap.collect(|visit| {
                visit(held);
                self.frames[..self.height].iter_mut().for_each(|frame| frame.trace(visit));
                client.trace(visit);
            });
        }
        self.meter.other_bytes = 0;
        let own = size_of_val(&*self.frames) + size_of_val(&*self.output) + self.heap.bytes();
        let used = own + size_of_val(&*self.program.instrs) + self.repeats.bytes() + client.bytes();
        self.meter.pay(0, used)?;
        self.meter.other_bytes = used;
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) {
        match self.frames.get_mut(self.height) {
            Some(free) => *free = frame,
            None => self.frames.push(frame),
        }
        self.height += 1;
    }

    /// Evaluates `value`, and eliminates it by `frame` if there is one. Any handle that `client` does
    /// not show the collector is void afterwards.
    #[inline(never)]
    pub fn run(
        &mut self,
        value: Ref,
        frame: Option<Frame>,
        client: &mut impl Client,
    ) -> Limited<Ref> {
        self.push(Frame::Done);
        frame.into_iter().for_each(|frame| self.push(frame));
        let mut control = Control::Enter(value);
        loop {
            let halt = if self.program.is_hastened {
                self.run_slice::<true>(control)
            } else {
                self.run_slice::<false>(control)
            };
            if !self.much_used.is_empty() {
                self.inline();
            }
            match halt {
                Halt::Value(value) => return Ok(value),
                Halt::OutOfFuel(paused) => control = self.refuel(paused, client)?,
            }
        }
    }

    /// Runs for as many steps as there is room for, and no further than the next checkpoint.
    #[inline(never)]
    fn run_slice<const IS_HASTENED: bool>(&mut self, control: Control) -> Halt {
        let room = (self.heap.cells.len() - self.heap.top).min(self.frames.len() - self.height);
        let fuel = (room / ROOM_PER_STEP).min(self.due.saturating_sub(self.meter.steps) as usize);
        let mut registers = Registers::<IS_HASTENED> {
            heap: Arena {
                instrs: &self.program.instrs,
                cells: &mut self.heap.cells,
                top: self.heap.top,
            },
            frames: &mut self.frames,
            height: self.height,
            fuel,
            output: if self.names_binders { &mut self.output } else { &mut [] },
            much_used: &mut self.much_used,
        };
        let halt = registers.run(control);
        self.meter.steps += (fuel - registers.fuel) as u64;
        (self.heap.top, self.height) = (registers.heap.top, registers.height);
        halt
    }

    /// Gives the much-used closures normal bodies, as long as that stays a small part of the work.
    #[cold]
    #[inline(never)]
    fn inline(&mut self) {
        const STEPS_PER_ATTEMPT: u64 = 200;
        const STEPS_PER_STEP: u64 = 8;
        for function in std::mem::take(&mut self.much_used) {
            let Cell::Closure(calls, ..) = &mut self.heap[function] else { continue };
            if self.inlining > self.meter.steps / 4 && !IS_EAGER {
                *calls = Calls::NONE;
                continue;
            }
            let calls = *calls;
            let mut inliner = Inliner::new(&self.program.instrs, &mut self.heap.cells);
            let residual = inliner.normalize(function);
            self.inlining += STEPS_PER_ATTEMPT + STEPS_PER_STEP * inliner.steps as u64;
            if let Some((term, constants)) =
                residual.and_then(|body| body.term(&self.program.names))
                && let Instr::Lam(body, name) =
                    *self.program.compile(&term, Level(0)).read(&self.program.instrs)
            {
                let bind = |env, value| self.heap.alloc(Cell::Env(value, env));
                let env = constants.into_iter().fold(Ref::NIL, bind);
                self.heap[function] = Cell::Closure(calls, body, env, name);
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
        if self.frames.len() < self.height + room / 2 {
            self.frames.resize(self.height + room, Frame::Done);
        }
        Ok(control)
    }

    /// How much work to prepare for. A short computation should not pay for a long one.
    fn slice(&self) -> usize {
        self.meter.steps.clamp(32, if IS_EAGER { 32 } else { 1024 }) as usize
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
        if self.heap.notes.len() < start + room {
            self.heap.notes.resize(start + room, Note::NONE);
        }
        let mut stream = Stream {
            heap: Arena {
                instrs: &self.program.instrs,
                cells: &mut self.heap.cells[..start + room],
                top: start,
            },
            words: &mut self.buffer,
            written: 0,
            earlier: &self.output,
            notes: &mut self.heap.notes,
            repeats: &mut self.repeats,
            prefixes: &mut self.prefixes,
            waiting,
            depth,
        };
        stream.run(value);
        let (top, written) = (stream.heap.top, stream.written);
        self.heap.top = top;
        self.spend(top - start + written / WORDS_PER_CELL);
        self.output.extend_from_slice(&self.buffer[..written]);
    }

    /// Writes a link for `value` if it stands in the output already, at this depth and type.
    #[inline(always)]
    pub fn write_link(&mut self, value: Ref, depth: Level, goal: Option<TypeRef>) -> bool {
        let link = self.repeats.visit(self.heap.note(value), depth, goal, [&self.output, &[]]);
        self.output.extend(link);
        link.is_some()
    }

    /// The name that `function` gives its parameter.
    pub fn parameter(&self, function: Ref) -> HintId {
        if let Cell::Closure(.., name) = self.heap[function] { name } else { HintId::ANONYMOUS }
    }

    /// The names that the arms of a `case` give their payloads, or `None` if there are no arms.
    pub fn payload_names(&self, arms: Code) -> Option<[HintId; 2]> {
        let Instr::Branch2(left, right) = *arms.read(&self.program.instrs) else { return None };
        let name = |arm: Code| {
            if let Instr::Hyp(_, name) = *arm.read(&self.program.instrs) {
                name
            } else {
                HintId::ANONYMOUS
            }
        };
        Some([left, right].map(name))
    }

    pub fn name(&self, name: HintId) -> Option<&Hint> {
        name.lookup(&self.program.names)
    }

    /// If the binder that introduced `argument` has no name yet, gives it that of `function`'s parameter.
    pub fn name_binder(&mut self, function: Ref, argument: Ref) {
        if self.names_binders {
            name_binder(&self.heap[argument], self.parameter(function), &mut self.output);
        }
    }
}
