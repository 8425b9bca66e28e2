//! CBPV to the polarized calculus: every binder matches its type completely, a variable becomes
//! the value rebuilt from its parts, and a later match on a variable is already decided.

use super::{Source, comp, thunk, translated, unfocus};
use crate::syntax::Piece::{Later, Op as Node};
use crate::syntax::{
    Calculus, DynType, Hint, Judgement, Op, Piece, Pos, Shape, Side, Slot, constant_op, expand,
    not_a_term,
};
use crate::typing::{Annotated, TypeError};
use rustc_hash::FxHashMap;

/// Branches multiply, so a small term can have no focused form that fits in memory.
const MAX_ADDED_NODES: usize = 20_000_000;

#[derive(Clone, Copy)]
struct PartId(usize);

/// What is known of a value in the branch being written.
#[derive(Clone, Copy)]
enum Part {
    Unit,
    Atom(Slot),
    Thunk(Slot),
    Pair(PartId, PartId),
    Inject(Side, PartId),
}

#[derive(Clone, Copy)]
struct AgendaId(usize);

/// What is left of a pattern tree: a part to match, and then more.
#[derive(Clone)]
enum Agenda {
    Match {
        part: PartId,
        ty: DynType,
        name: Option<Hint>,
        then: AgendaId,
    },
    /// Go on with the source's pattern tree, given the value of its scrutinee.
    Arms(Pos, PartId),
    /// Go on with this entry of the context.
    Context(usize),
}

enum Task {
    Term(Pos),
    Rebuild(PartId),
    Agenda(AgendaId),
    /// The branch in which a part is this injection.
    Branch(PartId, Side, DynType, AgendaId),
}

struct Focus<'a> {
    judgement: &'a Judgement,
    annotated: &'a Annotated,
    source: Source<'a>,
    parts: Vec<Part>,
    agendas: Vec<Agenda>,
    values: FxHashMap<Slot, PartId>,
}

fn is_hypothesis(ty: &DynType) -> bool {
    matches!(ty.view(), Shape::Atom(_) | Shape::Thunk(_))
}

#[track_caller]
pub fn focus(judgement: &Judgement) -> Judgement {
    crate::limits::or_panic(try_focus(judgement))
}

pub fn try_focus(judgement: &Judgement) -> Result<Judgement, TypeError> {
    focus_within(judgement, MAX_ADDED_NODES).ok_or_else(|| {
        TypeError(format!(
            "`focus` gave up: complete patterns add over the limit of {MAX_ADDED_NODES} nodes"
        ))
    })
}

/// Completes the patterns of a polarized term in which atoms have become other types, unless that
/// adds over `nodes`.
pub fn complete(judgement: &Judgement, nodes: usize) -> Option<Judgement> {
    focus_within(&unfocus(judgement), nodes)
}

/// The focused term, unless it has over `added_nodes` more.
pub fn focus_within(judgement: &Judgement, added_nodes: usize) -> Option<Judgement> {
    let annotated = &Annotated::of(judgement);
    let source = Source::new(judgement, &annotated.term);
    let (parts, values) = Default::default();
    let mut focus =
        Focus { judgement, annotated, source, parts, values, agendas: vec![Agenda::Context(0)] };
    let mut allowance = added_nodes + 8 * annotated.term.words().len();
    let expr = expand(judgement.depth(), Task::Agenda(AgendaId(0)), |task, out| {
        allowance = allowance.saturating_sub(1);
        if allowance > 0 {
            focus.perform(task, out);
        }
    });
    let hypothesis =
        |ty: &DynType| if is_hypothesis(ty) { ty.clone() } else { thunk(comp(ty.clone())) };
    (allowance > 0)
        .then(|| translated(judgement, Calculus::Polarized, hypothesis, expr, judgement.ty.clone()))
}

impl Focus<'_> {
    fn part(&mut self, part: Part) -> PartId {
        self.parts.push(part);
        PartId(self.parts.len() - 1)
    }

    fn agenda(&mut self, agenda: Agenda) -> AgendaId {
        self.agendas.push(agenda);
        AgendaId(self.agendas.len() - 1)
    }

    /// A part that `then` will find matched.
    fn await_match(
        &mut self,
        ty: DynType,
        name: Option<Hint>,
        then: impl FnOnce(PartId) -> Result<AgendaId, Agenda>,
    ) -> (PartId, AgendaId) {
        let part = self.part(Part::Unit);
        let then = then(part).unwrap_or_else(|agenda| self.agenda(agenda));
        (part, self.agenda(Agenda::Match { part, ty, name, then }))
    }

    fn complete(&mut self, arms: Pos) -> Piece<Task> {
        let (ty, name) = (self.annotated.ty(arms).clone(), self.source.term.hint(arms));
        Later(Task::Agenda(self.await_match(ty, name, |part| Err(Agenda::Arms(arms, part))).1))
    }

    fn value_of(&self, variable: Pos) -> PartId {
        self.values[&self.source.slot_used_at(variable)]
    }

    fn perform(&mut self, task: Task, out: &mut Vec<Piece<Task>>) {
        match task {
            Task::Term(pos) => self.term(pos, out),
            Task::Rebuild(part) => match self.parts[part.0] {
                Part::Unit => out.push(Node(Op::Unit)),
                Part::Atom(slot) => out.push(Piece::Variable(Op::Var, slot)),
                Part::Thunk(slot) => {
                    out.extend([Node(Op::Thunk), Piece::Variable(Op::NegVar, slot)])
                }
                Part::Pair(a, b) => {
                    out.extend([Node(Op::Pair), Later(Task::Rebuild(a)), Later(Task::Rebuild(b))])
                }
                Part::Inject(side, a) => {
                    out.extend([Node(side.injection()), Later(Task::Rebuild(a))])
                }
            },
            Task::Branch(part, side, ty, then) => {
                let (payload, agenda) = self.await_match(ty, None, |_| Ok(then));
                self.parts[part.0] = Part::Inject(side, payload);
                out.push(Later(Task::Agenda(agenda)));
            }
            Task::Agenda(agenda) => match self.agendas[agenda.0].clone() {
                Agenda::Match { part, ty, name, then } => self.pattern(part, &ty, name, then, out),
                Agenda::Arms(arms, part) => out.push(Later(Task::Term(self.select(arms, part)))),
                Agenda::Context(entry) => self.context(entry, out),
            },
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn term(&mut self, pos: Pos, out: &mut Vec<Piece<Task>>) {
        let term = self.source.term;
        let first = Later(Task::Term(pos.first()));
        let on_variable = || term.op(pos.first()) == Op::Var;
        match term.op(pos) {
            Op::Var => out.push(Later(Task::Rebuild(self.value_of(pos)))),
            Op::Force
                if on_variable()
                    && let Part::Thunk(slot) = self.parts[self.value_of(pos.first()).0] =>
            {
                out.push(Piece::Variable(Op::NegVar, slot));
            }
            Op::Match if on_variable() => {
                out.push(Later(Task::Term(
                    self.select(term.second(pos), self.value_of(pos.first())),
                )));
            }
            Op::Match => {
                out.extend([Node(Op::Bind), Node(Op::Ret), first, self.complete(term.second(pos))])
            }
            Op::Bind => out.extend([Node(Op::Bind), first, self.complete(term.second(pos))]),
            Op::Abs => out.extend([Node(Op::Abs), self.complete(pos.first())]),
            constant_op!() => unreachable!("CBPV has no constants"),
            Op::NegVar
            | Op::App
            | Op::Unit
            | Op::Pair
            | Op::Top
            | Op::Record
            | Op::Fst
            | Op::Snd
            | Op::Inl
            | Op::Inr
            | Op::Thunk
            | Op::Force
            | Op::Ret
            | not_a_term!() => self.source.keep(pos, Task::Term, out),
        }
    }

    /// A polarized context has no composite values, so such an entry becomes a computation that
    /// returns one, and is bound before all else.
    fn context(&mut self, number: usize, out: &mut Vec<Piece<Task>>) {
        let Some(entry) = self.judgement.context.get(number) else {
            return out.push(Later(Task::Term(Pos::ROOT)));
        };
        let (slot, next) = (Slot(number as u32), Agenda::Context(number + 1));
        let (part, agenda) = match entry.ty.view() {
            Shape::Atom(_) => (self.part(Part::Atom(slot)), self.agenda(next)),
            Shape::Thunk(_) => (self.part(Part::Thunk(slot)), self.agenda(next)),
            _ => {
                out.extend([Node(Op::Bind), Piece::Variable(Op::NegVar, slot)]);
                self.await_match(entry.ty.clone(), None, |_| Err(next))
            }
        };
        self.values.insert(slot, part);
        out.push(Later(Task::Agenda(agenda)));
    }

    fn pattern(
        &mut self,
        part: PartId,
        ty: &DynType,
        name: Option<Hint>,
        mut then: AgendaId,
        out: &mut Vec<Piece<Task>>,
    ) {
        let slot = self.source.slots.fresh();
        let (known, node) = match ty.view().clone() {
            Shape::Void => return out.push(Node(Op::Branch0)),
            Shape::Sum(a, b) => {
                let branch = |side, ty| Later(Task::Branch(part, side, ty, then));
                return out.extend([
                    Node(Op::Branch2),
                    branch(Side::Left, a),
                    branch(Side::Right, b),
                ]);
            }
            Shape::Prod(a, b) => {
                let (second, after_first) = self.await_match(b, None, |_| Ok(then));
                let (first, agenda) = self.await_match(a, None, |_| Ok(after_first));
                then = agenda;
                (Part::Pair(first, second), Node(Op::Split2))
            }
            Shape::Unit => (Part::Unit, Node(Op::Split0)),
            Shape::Thunk(_) => (Part::Thunk(slot), Piece::Binder(Op::NegHyp, slot, name)),
            _ => (Part::Atom(slot), Piece::Binder(Op::Hyp, slot, name)),
        };
        self.parts[part.0] = known;
        out.extend([node, Later(Task::Agenda(then))]);
    }

    /// Runs the source's pattern tree at `pos` on a known value, and returns the body it reaches.
    fn select(&mut self, mut pos: Pos, value: PartId) -> Pos {
        let mut values = vec![value];
        while let Some(value) = values.pop() {
            let mut next = pos.first();
            match (self.source.term.op(pos), self.parts[value.0]) {
                (Op::Hyp, _) => _ = self.values.insert(self.source.slot_bound_at(pos), value),
                (_, Part::Pair(first, second)) => values.extend([second, first]),
                (_, Part::Inject(side, payload)) => {
                    values.push(payload);
                    next = side.pick(next, self.source.term.second(pos));
                }
                _ => unreachable!("terms are well typed"),
            }
            pos = next;
        }
        pos
    }
}
