//! What the machine's heap and stack hold: cells of 16 bytes, and frames.

use super::code::{Code, joined};
use crate::primitive::{IntType, Integer, Primitive};
use crate::syntax::TypeRef;
use crate::syntax::{HintId, Level, Side};

/// The handle of a [`Cell`]. A collection moves cells, and updates only the handles it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ref(pub(super) u32);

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

/// How often a closure has been called, up to a small number.
#[derive(Clone, Copy, Debug)]
pub struct Calls(u8);

impl Calls {
    pub const NONE: Calls = Calls(0);
    /// This crate's own tests take every function for much used.
    const MANY: u8 = if cfg!(test) { 1 } else { 100 };

    /// Counts a call, and returns whether it is the one that makes them many.
    #[inline(always)]
    pub fn count(&mut self) -> bool {
        self.0 = self.0.saturating_add(1);
        self.0 == Calls::MANY
    }
}

/// What waits for a value.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Frame {
    Apply(Ref),
    Project(Side),
    /// A pattern tree and its environment.
    Match(Code, Ref),
    Bind(Code, Ref),
    /// A primitive waits for its first operand. This is its second, or `NIL`.
    First(Primitive, Ref),
    /// It waits for its second, and this is its first, which is a number.
    Second(Primitive, Ref),
    /// The body of a recursive function waits for its guard. This is its `Guard` instruction and its environment.
    Guard(Code, Ref),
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
    Match(TypeRef),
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
#[repr(u8)]
pub enum Cell {
    Unit,
    Thunk(Code, Ref),
    // Thunks for a call of values. They are quicker than code, and keep no environment alive.
    Call(Ref, Ref),
    Call2(Ref, Ref, Ref),
    /// A thunk whose value is that of another cell.
    Same(Ref),
    /// The body of a `λ` with a plain variable, and its environment.
    Closure(Calls, Code, Ref, HintId),
    /// The pattern tree of any other `λ`, and its environment.
    Cases(Code, Ref),
    Pair(Ref, Ref, Origin),
    Inject(Side, Ref, Origin),
    Ret(Ref),
    /// The low 64 bits of an integer. The rest are in another such cell, unless that is `NIL`.
    Number(IntType, [u32; 2], Ref),
    /// A primitive that cannot compute, with its operands. It is stuck, as an unknown is.
    Operated(Primitive, Ref, Ref),
    /// A call of a recursive function whose guard is a neutral, as in [`Frame::Guard`]. It is stuck too.
    Called(Code, Ref),
    /// An unknown that the machine's client introduced.
    /// If its type is `o₁ -> … -> oₙ -> o` with atoms only, its `arity` is `n`.
    Var {
        arity: u8,
        level: Level,
        ty: TypeRef,
        origin: Origin,
    },
    // A stuck value and one more elimination. The same cells form lists of frames.
    Applied(Ref, Ref),
    Projected(Ref, Side),
    Matched(Ref, Code, Ref),
    Bound(Ref, Code, Ref),
    Guarded(Ref, Code, Ref),
    /// An environment: its innermost value, and the rest.
    Env(Ref, Ref),
    /// The same, with a `skip` that leads 2^`order` − 1 entries outwards.
    FarEnv {
        order: u8,
        value: Ref,
        rest: Ref,
        skip: Ref,
    },
    Plan(Plan, Ref),
    /// Left behind by the collector.
    Moved(Ref),
}

const _: () = assert!(size_of::<Cell>() == 16);

impl Cell {
    #[inline(always)]
    pub fn link(frame: Frame, next: Ref) -> Cell {
        match frame {
            Frame::Apply(argument) => Cell::Applied(next, argument),
            Frame::Project(side) => Cell::Projected(next, side),
            Frame::Match(arms, env) => Cell::Matched(next, arms, env),
            Frame::Bind(arms, env) => Cell::Bound(next, arms, env),
            Frame::Guard(code, env) => Cell::Guarded(next, code, env),
            _ => unreachable!("only eliminations get stuck"),
        }
    }

    /// The inverse of [`Cell::link`].
    #[inline(always)]
    pub fn unlink(&self) -> Option<(Frame, Ref)> {
        match *self {
            Cell::Applied(next, argument) => Some((Frame::Apply(argument), next)),
            Cell::Projected(next, side) => Some((Frame::Project(side), next)),
            Cell::Matched(next, arms, env) => Some((Frame::Match(arms, env), next)),
            Cell::Bound(next, arms, env) => Some((Frame::Bind(arms, env), next)),
            Cell::Guarded(next, code, env) => Some((Frame::Guard(code, env), next)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_thunk(&self) -> bool {
        matches!(self, Cell::Thunk(..) | Cell::Call(..) | Cell::Call2(..) | Cell::Same(_))
    }

    #[inline(always)]
    pub fn is_stuck(&self) -> bool {
        use Cell::*;
        matches!(
            self,
            Var { .. }
                | Operated(..)
                | Applied(..)
                | Projected(..)
                | Matched(..)
                | Bound(..)
                | Called(..)
                | Guarded(..)
        )
    }

    #[inline(always)]
    pub(super) fn trace(&mut self, mut visit: impl FnMut(&mut Ref)) {
        use Cell::*;
        match self {
            Unit | Var { .. } | Moved(_) => {}
            Env(a, b)
            | Operated(_, a, b)
            | Call(a, b)
            | Pair(a, b, _)
            | Applied(a, b)
            | Matched(a, _, b)
            | Bound(a, _, b)
            | Guarded(a, _, b) => {
                [a, b].into_iter().for_each(visit);
            }
            Plan(self::Plan::Split(a), b) => [a, b].into_iter().for_each(visit),
            Thunk(_, a)
            | Closure(_, _, a, _)
            | Cases(_, a)
            | Called(_, a)
            | Inject(_, a, _)
            | Ret(a)
            | Number(_, _, a)
            | Same(a)
            | Projected(a, _)
            | Plan(_, a) => {
                visit(a);
            }
            Call2(a, b, c) | FarEnv { value: a, rest: b, skip: c, .. } => {
                [a, b, c].into_iter().for_each(visit)
            }
        }
    }
}

/// Whether the stuck `value` is a neutral: no `case` is among its eliminations.
pub fn is_neutral(cells: &[Cell], mut value: Ref) -> bool {
    while let Cell::Applied(inner, _) | Cell::Projected(inner, _) = cells[value.0 as usize] {
        value = inner;
    }
    cells[value.0 as usize].unlink().is_none()
}

/// The integer in the cell `value`, if that is one.
#[inline(always)]
pub fn number_at(cells: &[Cell], value: Ref) -> Option<Integer> {
    let Cell::Number(ty, low, high) = cells[value.0 as usize] else { return None };
    Some(joined(
        ty,
        [low, if let Cell::Number(_, high, _) = cells[high.0 as usize] { high } else { [0; 2] }],
    ))
}

impl Frame {
    pub fn trace(&mut self, visit: &mut dyn FnMut(&mut Ref)) {
        use Frame::*;
        if let Apply(cell)
        | Match(_, cell)
        | Bind(_, cell)
        | Guard(_, cell)
        | First(_, cell)
        | Second(_, cell)
        | Update(cell) = self
        {
            visit(cell);
        }
    }
}
