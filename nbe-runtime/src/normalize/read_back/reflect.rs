//! Fresh variables, and the paper's reflection at positive types, where the calculi differ.
//!
//! STLC splits a variable only when evaluation gets stuck on it. CBPV splits all variables, left to
//! right, once it has reached a base type. The polarized calculus matches on the spot.

use super::ReadBack;
use crate::limits::Limited;
use crate::machine::{Cell, Frame, Origin, Plan, Ref};
use crate::normalize::splitting::Splitting;
use crate::normalize::task::{Phase, Task};
use crate::syntax::{Calculus, Op, Side, Word};
use crate::syntax::{Shape, TypeRef};

impl ReadBack {
    pub(super) fn fresh(&mut self, ty: TypeRef, origin: Origin) -> Ref {
        let level = self.agenda.current.depth;
        assert!(level.0 < Word::PAYLOADS, "a normal form nests over {} binders", Word::PAYLOADS);
        self.agenda.current.depth = level.next();
        self.machine.heap.alloc(Cell::Var {
            arity: self.table.first_order_arity(ty),
            level,
            ty,
            origin,
        })
    }

    /// The origin of a variable whose binder is at `place`, and which may be a `part` of another.
    pub(super) fn origin(&mut self, part: Option<(Origin, u32)>, place: Origin) -> Origin {
        if let Splitting::All = self.splitting {
            return place;
        }
        self.agenda.current.roots += u32::from(part.is_none());
        let (whole, number) = part.unwrap_or((Origin::NONE, self.agenda.current.roots));
        Splitting::key(whole, number)
    }

    /// Writes a binder, and returns its variable.
    pub(super) fn bind(&mut self, op: Op, ty: TypeRef, part: Option<(Origin, u32)>) -> Ref {
        let origin = self.origin(part, Origin(self.machine.output.len() as u32));
        self.emit(op);
        self.fresh(ty, origin)
    }

    pub(super) fn plan<const N: usize>(&mut self, steps: [Plan; N], rest: Ref) -> Ref {
        steps.into_iter().rfold(rest, |rest, step| self.machine.heap.alloc(Cell::Plan(step, rest)))
    }

    /// Writes the pattern of a `λ`, and schedules its body.
    pub(super) fn abstract_over(&mut self, domain: TypeRef) -> Limited {
        if self.calculus == Calculus::Polarized {
            let plan = self.plan([Plan::Match(domain), Plan::Apply], Ref::NIL);
            self.agenda.current.phase = Phase::Reflect { plan, parts: Ref::NIL };
        } else {
            let variable = self.bind(Op::Hyp, domain, None);
            self.supply(variable, domain)?;
        }
        self.schedule(self.agenda.current);
        Ok(())
    }

    /// Applies the current value to a fresh variable: now, or after CBPV has split it.
    pub(super) fn supply(&mut self, variable: Ref, ty: TypeRef) -> Limited {
        let splits = matches!(self.table[ty], Shape::Prod(..) | Shape::Sum(..) | Shape::Void);
        let earlier = match self.agenda.current.phase {
            Phase::Deferred(steps) => steps,
            _ if splits && self.calculus == Calculus::Cbpv => Ref::NIL,
            _ => return self.apply(variable),
        };
        let steps = self.plan([Plan::Apply, Plan::Split(variable)], earlier);
        self.agenda.current.phase = Phase::Deferred(steps);
        Ok(())
    }

    pub(super) fn begin_splitting(&mut self, mut deferred: Ref) {
        let mut plan = Ref::NIL;
        while let Cell::Plan(step, earlier) = self.machine.heap[deferred] {
            self.machine.spend(1);
            (plan, deferred) = (self.plan([step], plan), earlier);
        }
        self.continue_reflecting(plan, Ref::NIL);
    }

    fn continue_reflecting(&mut self, plan: Ref, parts: Ref) {
        let phase = if plan == Ref::NIL { Phase::Reify } else { Phase::Reflect { plan, parts } };
        self.schedule(Task { phase, ..self.agenda.current });
    }

    /// Takes the first step of the current task's plan.
    pub(super) fn reflect(&mut self) -> Limited {
        let Phase::Reflect { plan, parts } = self.agenda.current.phase else { unreachable!() };
        let Cell::Plan(step, rest) = self.machine.heap[plan] else {
            unreachable!("plans are not empty")
        };
        let heap = &mut self.machine.heap;
        match step {
            Plan::Split(variable) => self.split(variable, rest, parts),
            Plan::Match(ty) => self.match_on(ty, rest, parts),
            Plan::Pair(origin) => {
                let (second, parts) = heap.uncons(parts);
                let (first, parts) = heap.uncons(parts);
                let pair = heap.alloc(Cell::Pair(first, second, origin));
                self.found(pair, rest, parts);
            }
            Plan::Inject(side, origin) => {
                let (payload, parts) = heap.uncons(parts);
                let injection = heap.alloc(Cell::Inject(side, payload, origin));
                self.found(injection, rest, parts);
            }
            Plan::Return => {
                self.agenda.current.value = heap.alloc(Cell::Ret(heap.uncons(parts).0));
                self.continue_reflecting(Ref::NIL, Ref::NIL);
            }
            Plan::Apply | Plan::Project(_) => {
                // The rest of the plan waits where the collector sees it.
                self.agenda.current.phase = Phase::Deferred(rest);
                match step {
                    Plan::Project(side) => self.eliminate(Some(Frame::Project(side)))?,
                    _ => self.apply(self.machine.heap.uncons(parts).0)?,
                }
                let Phase::Deferred(rest) = self.agenda.current.phase else { unreachable!() };
                self.continue_reflecting(rest, Ref::NIL);
            }
        }
        Ok(())
    }

    fn found(&mut self, part: Ref, plan: Ref, parts: Ref) {
        let parts = self.machine.heap.alloc(Cell::Env(part, parts));
        self.continue_reflecting(plan, parts);
    }

    /// Schedules both branches of a sum, the left one first.
    fn branch(&mut self, payloads: [TypeRef; 2], origin: Origin, rest: Ref, parts: Ref) {
        self.emit(Op::Branch2);
        for side in [Side::Right, Side::Left] {
            let payload = Plan::Match(side.pick(payloads[0], payloads[1]));
            let plan = self.plan([payload, Plan::Inject(side, origin)], rest);
            self.continue_reflecting(plan, parts);
        }
    }

    /// `↑ᴾ` of section 3.3.
    fn split(&mut self, variable: Ref, rest: Ref, parts: Ref) {
        let Cell::Var { level, ty, origin, .. } = self.machine.heap[variable] else {
            unreachable!()
        };
        if !self.splitting.splits(origin, self.have_values[ty.0 as usize]) {
            return self.found(variable, rest, parts);
        } else if matches!(self.table[ty], Shape::Prod(..) | Shape::Sum(..) | Shape::Void) {
            self.emit(Op::Match);
            self.emit_variable(Op::Var, level);
        }
        match self.table[ty] {
            Shape::Void => self.emit(Op::Branch0),
            Shape::Sum(left, right) => self.branch([left, right], origin, rest, parts),
            Shape::Prod(first, second) => {
                self.emit(Op::Split2);
                let [first, second] = [(first, 0), (second, 1)].map(|(ty, number)| {
                    Plan::Split(self.bind(Op::Hyp, ty, Some((origin, number))))
                });
                let plan = self.plan([first, second, Plan::Pair(origin)], rest);
                self.continue_reflecting(plan, parts);
            }
            _ => self.found(variable, rest, parts),
        }
    }

    /// `reflectᴾ` of section 4. CBPV has only variables for patterns, and splits them afterwards.
    fn match_on(&mut self, ty: TypeRef, rest: Ref, parts: Ref) {
        let part = match self.table[ty] {
            _ if self.calculus == Calculus::Cbpv => {
                let part = match self.machine.heap[rest] {
                    Cell::Plan(Plan::Inject(side, whole), _) => Some((whole, side as u32)),
                    _ => None,
                };
                let variable = self.bind(Op::Hyp, ty, part);
                return self.split(variable, rest, parts);
            }
            Shape::Void => return self.emit(Op::Branch0),
            Shape::Sum(left, right) => {
                return self.branch([left, right], Origin::NONE, rest, parts);
            }
            Shape::Prod(first, second) => {
                self.emit(Op::Split2);
                let steps = [Plan::Match(first), Plan::Match(second), Plan::Pair(Origin::NONE)];
                let plan = self.plan(steps, rest);
                return self.continue_reflecting(plan, parts);
            }
            Shape::Unit => {
                self.emit(Op::Split0);
                Ref::NIL
            }
            Shape::Thunk(_) => self.bind(Op::NegHyp, ty, None),
            _ => self.bind(Op::Hyp, ty, None),
        };
        self.found(part, rest, parts);
    }
}
