//! Evaluation in which branches join.
//!
//! The machine does the evaluating, and leaves a `case` on an unknown stuck. Here both arms of such a
//! `case` are run, and their results merged: `if c then inl x else inr y` becomes one value that is
//! an `inl` when `c` is true. Whatever uses it runs once, not once for each branch. The machine sees
//! such a value as an unknown, whose level is its number here.

use super::arithmetic::{Arithmetic, Builder};
use super::graph::{Bit, Graph, Vertex, VertexId};
use crate::limits::Limited;
use crate::machine::{Cell, Client, Code, Frame, Machine, Note, Origin, Ref};
use crate::primitive::{Gates, Primitive};
use crate::syntax::{HintId, Judgement, Level, Shape, Side, Token, TypeRef};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ValueId(u32);

impl ValueId {
    const ABSURD: ValueId = ValueId(0);
    pub const UNIT: ValueId = ValueId(1);
}

#[derive(Clone, Copy)]
pub enum Value {
    /// What no model reaches. It gives way in a merge.
    Absurd,
    Unit,
    Pair(ValueId, ValueId),
    Sum(Bit, ValueId, ValueId),
    Atom(VertexId),
    Closure(Ref),
    /// A neutral function, with its domain and codomain.
    Unknown(VertexId, TypeRef, TypeRef),
    /// One of two functions.
    Choice(Bit, ValueId, ValueId),
    /// Still to be worked out, and then overwritten.
    Later(Later),
}

#[derive(Clone, Copy)]
pub enum Later {
    Cell(Ref),
    Same(ValueId),
    Merge(Bit, ValueId, ValueId),
    Apply(ValueId, ValueId),
    Project(Side, ValueId),
    Match(ValueId, Code, Ref),
    Reflect(VertexId, TypeRef),
    Operate(Primitive, ValueId, ValueId),
}

#[derive(Clone, Copy)]
enum Job {
    Force(ValueId),
    Reify(ValueId, TypeRef),
    /// Make the node of a function from that of its body, which is this other value.
    Abstract(ValueId, TypeRef, ValueId),
}

struct Values {
    all: Vec<Value>,
    /// Those that hold a handle of the machine's, or that are not final and so may come to.
    holders: Vec<ValueId>,
    other_bytes: usize,
}

impl Client for Values {
    fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        self.holders.retain(|holder| match &mut self.all[holder.0 as usize] {
            Value::Closure(cell) | Value::Later(Later::Cell(cell) | Later::Match(_, _, cell)) => {
                visit(cell);
                true
            }
            Value::Later(_) => {
                // It is a root that the collector must pay for.
                visit(&mut { Ref::NIL });
                true
            }
            _ => false,
        });
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.all) + size_of_val(&*self.holders) + self.other_bytes
    }
}

pub struct Symbolic {
    pub machine: Machine,
    pub graph: Graph,
    pub arithmetic: Arithmetic,
    values: Values,
    jobs: Vec<Job>,
    /// How many `λ`s are being turned into nodes.
    depth: Level,
    nodes: FxHashMap<(ValueId, TypeRef), VertexId>,
    applications: FxHashMap<[ValueId; 2], ValueId>,
    atoms: FxHashMap<VertexId, ValueId>,
    has_effects: bool,
    /// For a neutral of sum type, the names that a `case` has given its payloads.
    pub names: FxHashMap<VertexId, [HintId; 2]>,
    /// For each function and each argument of an unknown, the value that it was made from. With
    /// equations, also for each unknown.
    pub sources: FxHashMap<VertexId, (ValueId, TypeRef)>,
    /// How many unknowns the terms have been given.
    pub hypotheses: u32,
    /// The memory of the solver.
    pub other_bytes: usize,
}

/// A result, or the job that must be done first.
type Ready<T> = Result<T, Job>;

impl Symbolic {
    /// A job looks things up in tables, which takes as long as several of the machine's steps.
    const STEPS_PER_JOB: usize = 12;

    pub fn new(machine: Machine, graph: Graph) -> Symbolic {
        let values =
            Values { all: vec![Value::Absurd, Value::Unit], holders: Vec::new(), other_bytes: 0 };
        let (jobs, depth, nodes, applications, atoms, names, sources) = Default::default();
        Symbolic {
            has_effects: graph.table.shapes.iter().any(|shape| Token::of(shape).is_some()),
            machine,
            graph,
            arithmetic: Arithmetic::default(),
            values,
            jobs,
            depth,
            nodes,
            applications,
            atoms,
            names,
            sources,
            hypotheses: 0,
            other_bytes: 0,
        }
    }

    fn later(&mut self, later: Later) -> ValueId {
        let id = ValueId(self.values.all.len() as u32);
        self.values.all.push(Value::Later(later));
        self.values.holders.push(id);
        id
    }

    /// `term`, as a function of its context.
    pub fn load(&mut self, term: &Judgement) -> ValueId {
        let thunk = self.machine.load(&term.expr, term.depth());
        let cell = self.machine.heap.alloc(thunk);
        self.wrap(cell)
    }

    pub fn boolean(&mut self, bit: Bit) -> ValueId {
        self.values.all.push(Value::Sum(bit, ValueId::UNIT, ValueId::UNIT));
        ValueId(self.values.all.len() as u32 - 1)
    }

    /// One cell is one value, however often it is met.
    pub fn wrap(&mut self, cell: Ref) -> ValueId {
        match (self.machine.heap[cell], *self.machine.heap.note(cell)) {
            _ if cell == Ref::NIL => ValueId::UNIT,
            (Cell::Var { level, .. }, _) => ValueId(level.0),
            (_, Note::NONE) => {
                let id = self.later(Later::Cell(cell));
                *self.machine.heap.note(cell) = Note(id.0);
                id
            }
            (_, Note(id)) => ValueId(id),
        }
    }

    pub fn unwrap(&mut self, id: ValueId) -> Ref {
        match self.values.all[id.0 as usize] {
            Value::Unit => Ref::NIL,
            Value::Closure(cell) | Value::Later(Later::Cell(cell)) => cell,
            _ => self.machine.heap.alloc(Cell::Var {
                arity: u8::MAX,
                level: Level(id.0),
                ty: TypeRef(0),
                origin: Origin::NONE,
            }),
        }
    }

    pub fn reflect(&mut self, neutral: Vertex, goal: TypeRef) -> ValueId {
        match self.graph.table[goal] {
            Shape::Unit => ValueId::UNIT,
            Shape::Void => ValueId::ABSURD,
            _ => {
                let neutral = self.graph.add(neutral);
                let value = self.later(Later::Reflect(neutral, goal));
                if self.graph.has_equations {
                    self.sources.entry(neutral).or_insert((value, goal));
                }
                value
            }
        }
    }

    pub fn apply(&mut self, function: ValueId, argument: ValueId) -> ValueId {
        if let Some(&known) = self.applications.get(&[function, argument]) {
            return known;
        }
        let result = self.later(Later::Apply(function, argument));
        self.applications.insert([function, argument], result);
        result
    }

    fn merge(&mut self, test: Bit, a: ValueId, b: ValueId) -> ValueId {
        match (test, a, b) {
            (Bit::FALSE, _, only)
            | (_, ValueId::ABSURD, only)
            | (Bit::TRUE, only, _)
            | (_, only, ValueId::ABSURD) => only,
            _ if a == b => a,
            _ => self.later(Later::Merge(test, a, b)),
        }
    }

    /// The outermost constructor of a value.
    pub fn force(&mut self, id: ValueId) -> Limited<Value> {
        self.perform(Job::Force(id))?;
        Ok(self.values.all[id.0 as usize])
    }

    /// The bit that says which side a value is on, if it has been forced to a sum.
    pub fn tag(&self, id: ValueId) -> Option<Bit> {
        if let Value::Sum(test, ..) = self.values.all[id.0 as usize] { Some(test) } else { None }
    }

    /// All of a value.
    pub fn reify(&mut self, id: ValueId, goal: TypeRef) -> Limited<VertexId> {
        self.perform(Job::Reify(id, goal))?;
        Ok(self.node(id, goal).ok().expect("the job is done"))
    }

    fn perform(&mut self, job: Job) -> Limited {
        self.jobs = vec![job];
        while let Some(job) = self.jobs.pop() {
            let tables = self.nodes.capacity() + self.applications.capacity();
            self.values.other_bytes = self.graph.bytes()
                + self.arithmetic.bytes
                + 16 * (tables + self.jobs.len())
                + self.other_bytes;
            self.machine.spend(Symbolic::STEPS_PER_JOB);
            self.machine.tick(&mut self.values)?;
            let outcome = match job {
                Job::Force(id) if let Value::Later(later) = self.values.all[id.0 as usize] => {
                    self.work_out(id, later)?.map(|value| {
                        self.values.all[id.0 as usize] = value;
                        self.jobs.extend(matches!(value, Value::Later(_)).then_some(job));
                    })
                }
                Job::Force(_) => Ok(()),
                Job::Reify(id, goal) => self.make_node(id, goal),
                Job::Abstract(id, goal, body) => self.abstract_over(id, goal, body),
            };
            if let Err(first) = outcome {
                self.jobs.extend([job, first]);
            }
        }
        Ok(())
    }

    fn value(&self, id: ValueId) -> Ready<Value> {
        match self.values.all[id.0 as usize] {
            Value::Later(_) => Err(Job::Force(id)),
            value => Ok(value),
        }
    }

    /// One step towards the value `id`.
    fn work_out(&mut self, id: ValueId, later: Later) -> Limited<Ready<Value>> {
        let same = |other| Value::Later(Later::Same(other));
        Ok(match later {
            Later::Cell(cell) => Ok(self.evaluate(id, cell)?),
            Later::Same(other) => self.value(other),
            Later::Reflect(neutral, goal) => Ok(match self.graph.table[goal] {
                Shape::Fun(domain, codomain) => Value::Unknown(neutral, domain, codomain),
                Shape::Prod(a, b) => Value::Pair(
                    self.reflect(Vertex::Project(Side::Left, neutral), a),
                    self.reflect(Vertex::Project(Side::Right, neutral), b),
                ),
                Shape::Sum(a, b) => {
                    let is_left = Bit::of(self.graph.add(Vertex::IsLeft(neutral, goal)));
                    Value::Sum(
                        is_left,
                        self.reflect(Vertex::Payload(Side::Left, neutral), a),
                        self.reflect(Vertex::Payload(Side::Right, neutral), b),
                    )
                }
                _ => {
                    self.graph
                        .as_integer(goal)
                        .into_iter()
                        .for_each(|ty| self.graph.declare_integer(neutral, ty));
                    Value::Atom(neutral)
                }
            }),
            Later::Operate(primitive, a, b) => match (self.value(a), self.value(b)) {
                (Ok(Value::Atom(a)), Ok(Value::Atom(b))) => Ok(self.operate(primitive, [a, b])?),
                (a, b) => a.and(b).map(|_| Value::Absurd),
            },
            Later::Project(side, pair) => self.value(pair).map(|pair| {
                if let Value::Pair(a, b) = pair { same(side.pick(a, b)) } else { Value::Absurd }
            }),
            Later::Merge(test, a, b) => self
                .value(a)
                .and_then(|first| Ok(self.merged(test, [(a, first), (b, self.value(b)?)]))),
            Later::Apply(function, argument) => match self.value(function) {
                Ok(Value::Closure(closure)) => {
                    let argument = self.unwrap(argument);
                    let result = self.machine.run(
                        closure,
                        Some(Frame::Apply(argument)),
                        &mut self.values,
                    )?;
                    Ok(same(self.wrap(result)))
                }
                Ok(Value::Unknown(neutral, domain, codomain)) => {
                    match self.node(argument, domain) {
                        Ok(vertex) => {
                            let vertex = self.representative(vertex)?;
                            self.sources.entry(vertex).or_insert((argument, domain));
                            Ok(same(self.reflect(Vertex::App(neutral, vertex), codomain)))
                        }
                        Err(job) => Err(job),
                    }
                }
                Ok(Value::Choice(test, f, g)) => self.under(test, argument).map(|[a, b]| {
                    Value::Later(Later::Merge(test, self.apply(f, a), self.apply(g, b)))
                }),
                other => other.map(|_| Value::Absurd),
            },
            Later::Match(scrutinee, arms, _) => {
                match (self.machine.payload_names(arms), self.value(scrutinee)) {
                    (None, _) => Ok(Value::Absurd),
                    (Some(names), Ok(Value::Sum(test, a, b))) => {
                        if let (Vertex::IsLeft(neutral, _), false) =
                            (self.graph[test.node()], test.is_negated())
                        {
                            let known = self.names.entry(neutral).or_insert(names);
                            *known = [0, 1].map(|side| {
                                if known[side] == HintId::ANONYMOUS {
                                    names[side]
                                } else {
                                    known[side]
                                }
                            });
                        }
                        let (left, right) = (
                            self.arm(id, test, Side::Left, a)?,
                            self.arm(id, test, Side::Right, b)?,
                        );
                        Ok(same(self.merge(test, left, right)))
                    }
                    (_, other) => other.map(|_| Value::Absurd),
                }
            }
        })
    }

    pub fn representative(&mut self, vertex: VertexId) -> Limited<VertexId> {
        Builder {
            known: &mut self.arithmetic,
            graph: &mut self.graph,
            meter: &mut self.machine.meter,
        }
        .representative(vertex)
    }

    /// What is left of a value on each side of `test`. The arms of a `case` with effects are functions of the token,
    /// and this lets each of them see only the calls that lead to it.
    fn under(&mut self, test: Bit, id: ValueId) -> Ready<[ValueId; 2]> {
        if !self.has_effects {
            return Ok([id; 2]);
        }
        let Value::Atom(atom) = self.value(id)? else { return Ok([id; 2]) };
        Ok([test, !test].map(|known| match self.graph.knowing(known, atom) {
            part if part == atom => id,
            part => *self.atoms.entry(part).or_insert_with(|| {
                self.values.all.push(Value::Atom(part));
                ValueId(self.values.all.len() as u32 - 1)
            }),
        }))
    }

    fn evaluate(&mut self, id: ValueId, cell: Ref) -> Limited<Value> {
        // Holding on to the thunk would keep alive all that its evaluation goes through.
        self.values.all[id.0 as usize] = Value::Later(Later::Cell(Ref::NIL));
        let cell = if self.machine.heap[cell].is_thunk() {
            self.machine.run(cell, None, &mut self.values)?
        } else {
            cell
        };
        let note = self.machine.heap.note(cell);
        if *note == Note::NONE && cell != Ref::NIL {
            *note = Note(id.0);
        }
        Ok(match (self.machine.heap[cell], self.wrap(cell)) {
            (_, other) if other != id => Value::Later(Later::Same(other)),
            (Cell::Pair(a, b, _), _) => Value::Pair(self.wrap(a), self.wrap(b)),
            (Cell::Inject(Side::Left, payload, _), _) => {
                Value::Sum(Bit::TRUE, self.wrap(payload), ValueId::ABSURD)
            }
            (Cell::Inject(Side::Right, payload, _), _) => {
                Value::Sum(Bit::FALSE, ValueId::ABSURD, self.wrap(payload))
            }
            (Cell::Applied(function, argument), _) => {
                Value::Later(Later::Apply(self.wrap(function), self.wrap(argument)))
            }
            (Cell::Projected(pair, side), _) => Value::Later(Later::Project(side, self.wrap(pair))),
            (Cell::Matched(scrutinee, arms, env), _) => {
                Value::Later(Later::Match(self.wrap(scrutinee), arms, env))
            }
            (Cell::Unit, _) => Value::Unit,
            (Cell::Operated(primitive, a, b), _) => {
                let b = if let Primitive::Unary(_) = primitive { a } else { b };
                Value::Later(Later::Operate(primitive, self.wrap(a), self.wrap(b)))
            }
            _ if let Some(number) = self.machine.heap.number(cell) => {
                Value::Atom(self.graph.literal(number))
            }
            _ => Value::Closure(cell),
        })
    }

    /// Runs one arm of the `case` that is the value `id`.
    fn arm(&mut self, id: ValueId, test: Bit, side: Side, payload: ValueId) -> Limited<ValueId> {
        match self.values.all[id.0 as usize] {
            Value::Later(Later::Match(_, arms, env))
                if test.on(side) != Bit::FALSE && payload != ValueId::ABSURD =>
            {
                let payload = self.unwrap(payload);
                let injection = self.machine.heap.alloc(Cell::Inject(side, payload, Origin::NONE));
                let result =
                    self.machine.run(injection, Some(Frame::Match(arms, env)), &mut self.values)?;
                Ok(self.wrap(result))
            }
            _ => Ok(ValueId::ABSURD),
        }
    }

    fn merged(&mut self, test: Bit, [(a, first), (b, second)]: [(ValueId, Value); 2]) -> Value {
        match (first, second) {
            (Value::Absurd, only) | (only, Value::Absurd) | (only @ Value::Unit, _) => only,
            (Value::Atom(a), Value::Atom(b)) => Value::Atom(self.graph.choose_atom(test, a, b)),
            (Value::Pair(a, b), Value::Pair(c, d)) => {
                Value::Pair(self.merge(test, a, c), self.merge(test, b, d))
            }
            (Value::Sum(s, a, b), Value::Sum(t, c, d)) => Value::Sum(
                self.graph.choose(test, s, t),
                self.merge(test, a, c),
                self.merge(test, b, d),
            ),
            _ => Value::Choice(test, a, b),
        }
    }

    fn node(&self, id: ValueId, goal: TypeRef) -> Ready<VertexId> {
        match (&self.graph.table[goal], self.values.all[id.0 as usize]) {
            (Shape::Unit, _) => Ok(VertexId::UNIT),
            (Shape::Void, _) | (_, Value::Absurd) => Ok(VertexId::ABSURD),
            (_, Value::Atom(node)) => Ok(node),
            _ => self.nodes.get(&(id, goal)).copied().ok_or(Job::Reify(id, goal)),
        }
    }

    fn make_node(&mut self, id: ValueId, goal: TypeRef) -> Ready<()> {
        if self.node(id, goal).is_ok() {
            return Ok(());
        }
        let node = match (self.value(id)?, self.graph.table[goal].clone()) {
            (Value::Pair(first, second), Shape::Prod(a, b)) => {
                Vertex::Pair(self.node(first, a)?, self.node(second, b)?)
            }
            (Value::Sum(test, left, right), Shape::Sum(a, b)) => {
                let reached = |side, payload| {
                    if test.on(side) == Bit::FALSE { ValueId::ABSURD } else { payload }
                };
                Vertex::Sum(
                    test,
                    self.node(reached(Side::Left, left), a)?,
                    self.node(reached(Side::Right, right), b)?,
                )
            }
            (_, Shape::Fun(domain, _)) => {
                self.depth = self.depth.next();
                let variable = self.reflect(Vertex::Bound(self.depth, domain), domain);
                let body = self.later(Later::Apply(id, variable));
                self.jobs.push(Job::Abstract(id, goal, body));
                return Ok(());
            }
            _ => unreachable!("terms are well typed"),
        };
        self.nodes.insert((id, goal), self.graph.add(node));
        Ok(())
    }

    fn abstract_over(&mut self, id: ValueId, goal: TypeRef, body: ValueId) -> Ready<()> {
        let Shape::Fun(domain, codomain) = self.graph.table[goal] else {
            unreachable!("only a function has a body")
        };
        let body = if self.graph.inhabited(domain) == Bit::FALSE {
            VertexId::ABSURD
        } else {
            self.node(body, codomain)?
        };
        let function = self.graph.add(Vertex::Lam(self.depth, domain, body));
        self.nodes.insert((id, goal), function);
        self.sources.entry(function).or_insert((id, goal));
        self.depth = Level(self.depth.0 - 1);
        Ok(())
    }
}
