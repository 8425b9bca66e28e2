//! A term of each [`Kind`]. Its size is shared out among its parts, and the last gets what is left.

use super::Generator;
use crate::random::draft::Part;
use crate::random::options::Kind;
use crate::syntax::Polarity::Negative;
use crate::syntax::{Calculus, Hint, Op, Side};
use crate::syntax::{Shape, TypeRef};

impl Generator<'_> {
    pub(super) fn of_kind(&mut self, kind: Kind, goal: TypeRef, size: u32) -> Option<Part> {
        let is_constant =
            goal == self.boolean || matches!(self.table[goal], Shape::Unit | Shape::Top);
        match kind {
            Kind::Call => self.operation(goal, size).or_else(|| self.call(goal, size)),
            Kind::Introduction if self.has_literals(goal) => self.operation(goal, size),
            Kind::Introduction if size > 4 && is_constant => None,
            Kind::Introduction | Kind::NewType => self.introduction(goal, size),
            Kind::Repeat => self.repeat(goal, size),
            Kind::Redex => self.redex(goal, size),
            Kind::Projection => self.projection(goal, size),
            Kind::Abort => self.abort(goal, size),
            Kind::Case => self.case(goal, size),
            Kind::Let => match self.choose(if self.is_stlc() { 1 } else { 6 }) {
                0 => self.let_in(goal, size),
                1 => self.split(goal, size),
                _ => self.bind(goal, size),
            },
        }
    }

    pub(super) fn introduction(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let size = size.saturating_sub(1);
        let (op, part) = match self.table[goal] {
            Shape::Atom(_) | Shape::Void => return self.literal(goal),
            // Values of a recursive type come from the model's variables and definitions.
            Shape::Rec(..) => return None,
            Shape::Unit => return Some(self.draft.node(Op::Unit, &[])),
            Shape::Top => return Some(self.draft.node(Op::Top, &[])),
            Shape::Prod(a, b) => return self.pair(Op::Pair, Self::value, [a, b], size),
            Shape::With(n, m) => return self.pair(Op::Record, Self::term, [n, m], size),
            Shape::Thunk(n) => (Op::Thunk, self.term(n, size)?),
            Shape::Comp(p) => (Op::Ret, self.value(p, size)?),
            Shape::Fun(a, b) => (Op::Abs, self.scope(a, b, size)?),
            Shape::Sum(a, b) => {
                let mut sides = [Side::Left, Side::Right];
                sides.rotate_left(self.choose(2));
                sides.into_iter().find_map(|side| {
                    let payload = match goal == self.boolean {
                        true => self.draft.node(Op::Unit, &[]),
                        false => self.value(side.pick(a, b), size)?,
                    };
                    Some((side.injection(), payload))
                })?
            }
        };
        Some(self.node_at(goal, op, &[part]))
    }

    /// Without the hint, nothing might say that the other side of a `true` is `()` too.
    fn node_at(&mut self, ty: TypeRef, op: Op, parts: &[Part]) -> Part {
        let node = self.draft.node(op, parts);
        self.draft.hinted(node, (ty == self.boolean).then_some(Hint::Bool))
    }

    fn pair(
        &mut self,
        op: Op,
        part: fn(&mut Self, TypeRef, u32) -> Option<Part>,
        [a, b]: [TypeRef; 2],
        size: u32,
    ) -> Option<Part> {
        let share = self.share(size, 2);
        let first = part(self, a, share)?;
        let second = part(self, b, size.saturating_sub(first.size))?;
        Some(self.draft.node(op, &[first, second]))
    }

    /// A binder of type `ty` around a term.
    fn scope(&mut self, ty: TypeRef, goal: TypeRef, size: u32) -> Option<Part> {
        self.under(ty, |this| this.term(goal, size))
    }

    fn redex(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let (domain, share) = (self.local_type(goal), self.share(size, 6));
        let (argument, ty) =
            (self.value(domain, share)?, self.table.intern(Shape::Fun(domain, goal)));
        let size = size.saturating_sub(argument.size + 1);
        let function =
            if self.choose(4) > 0 { self.introduction(ty, size) } else { self.term(ty, size) }?;
        Some(self.draft.node(Op::App, &[function, argument]))
    }

    fn projection(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let (other, former): (_, fn(_, _) -> _) = match self.is_stlc() {
            true => (self.local_type(goal), Shape::Prod),
            false => (self.ty(Negative, 1), Shape::With),
        };
        let side = [Side::Left, Side::Right][self.choose(2)];
        let ty = self.table.intern(side.pick(former(goal, other), former(other, goal)));
        let pair = self.term(ty, size - 1)?;
        Some(self.draft.node(side.projection(), &[pair]))
    }

    fn abort(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        if !self.is_stlc() && self.choose(2) == 0 {
            let thunk = self.table.intern(Shape::Thunk(goal));
            return self.value(thunk, size - 1).map(|thunk| self.draft.node(Op::Force, &[thunk]));
        }
        let void = self.table.intern(Shape::Void);
        // An `abort` hides all that is around it, so it stays near the leaves.
        if size > 10 || !(self.may_assume || self.spines.iter().any(|spine| spine.ty == void)) {
            return None;
        }
        let parts = [self.scrutinee(void, size - 1)?, self.draft.node(Op::Branch0, &[])];
        Some(self.draft.node(Op::Match, &parts))
    }

    fn let_in(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let (mut ty, share) = (self.local_type(goal), self.share(size, 6));
        if self.choose(6) == 0 && self.weight(Kind::Redex) > 0 {
            ty = self.table.intern(Shape::Fun(ty, goal));
            ty = if self.is_stlc() { ty } else { self.table.intern(Shape::Thunk(ty)) };
        }
        let is_repeated = size > 8 && self.weight(Kind::Repeat) > 0 && self.choose(5) == 0;
        let call = (is_repeated && self.is_stlc()).then(|| self.call(ty, share.max(1))).flatten();
        let value = call.or_else(|| self.value(ty, share))?;
        let size = size.saturating_sub(value.size + 2);
        let scope = self.under(ty, |this| {
            if !is_repeated {
                return this.term(goal, size);
            }
            let again = this.next_step(value, ty).unwrap_or(value);
            let scope = this.scope(ty, goal, size.saturating_sub(again.size + 2))?;
            Some(this.definition(again, scope))
        })?;
        Some(self.definition(value, scope))
    }

    fn definition(&mut self, value: Part, scope: Part) -> Part {
        if self.calculus != Calculus::Polarized {
            return self.draft.let_in(value, scope);
        }
        let first = self.draft.node(Op::Ret, &[value]);
        self.draft.node(Op::Bind, &[first, scope])
    }

    fn split(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let ty = self.scrutinee_type(|ty| matches!(ty, Shape::Prod(..)), goal, Shape::Prod);
        let (Shape::Prod(a, b), share) = (self.table[ty].clone(), self.share(size, 3)) else {
            return None;
        };
        let pair = self.scrutinee(ty, share)?;
        let scope =
            self.under(a, |this| this.scope(b, goal, size.saturating_sub(pair.size + 1)))?;
        let pattern = self.draft.node(Op::Split2, &[scope]);
        Some(self.draft.node(Op::Match, &[pair, pattern]))
    }

    fn bind(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let ty =
            self.scrutinee_type(|ty| matches!(ty, Shape::Comp(_)), goal, |p, _| Shape::Comp(p));
        let (Shape::Comp(p), share) = (self.table[ty].clone(), self.share(size, 3)) else {
            return None;
        };
        let first = self.scrutinee(ty, share)?;
        let scope = self.scope(p, goal, size.saturating_sub(first.size + 1))?;
        Some(self.draft.node(Op::Bind, &[first, scope]))
    }

    fn case(&mut self, goal: TypeRef, size: u32) -> Option<Part> {
        let is_repeated = self.weight(Kind::Repeat) > 0 && self.choose(4) == 0;
        let again =
            self.tested.last().copied().filter(|(sum, _)| is_repeated && sum.size < size + 3);
        let (sum, ty) = again.or_else(|| {
            let ty = self.scrutinee_type(|ty| matches!(ty, Shape::Sum(..)), goal, Shape::Sum);
            let share = self.share(size, 5);
            Some((self.scrutinee(ty, share)?, ty))
        })?;
        let Shape::Sum(a, b) = self.table[ty] else { return None };
        let size = size.saturating_sub(sum.size + 1);
        // Arms that look alike are what a pass merges.
        let (common, share) = (self.kind().filter(|_| self.choose(2) == 0), self.share(size, 2));
        let mut arm = |payload, size: u32| {
            self.next_kind = common;
            self.tested.push((sum, ty));
            let arm = self.scope(payload, goal, size.max(if common.is_some() { 2 } else { 0 }));
            self.tested.pop();
            arm
        };
        let left = arm(a, share)?;
        let arms = [left, arm(b, size.saturating_sub(left.size))?];
        let arms = self.node_at(ty, Op::Branch2, &arms);
        Some(self.draft.node(Op::Match, &[sum, arms]))
    }

    /// Often an unknown, since only those leave splits in the normal form, and often one that has
    /// been tested before.
    fn scrutinee(&mut self, ty: TypeRef, size: u32) -> Option<Part> {
        let is_computation = matches!(self.table[ty], Shape::Comp(_));
        let is_term = is_computation || self.is_stlc();
        let unknown = match self.choose(8) {
            0 | 1 if is_term && self.weight(Kind::Repeat) > 0 => {
                self.repeat(ty, size).or_else(|| self.call(ty, size.max(1)))
            }
            2 | 3 if is_term => {
                self.of_kind(Kind::Call, ty, size.max(1)).or_else(|| self.call(ty, 0))
            }
            0..=3 => self.variable(ty),
            4 if is_computation => self.assume_forced(ty),
            4 => self.assume(ty),
            5 if is_term && size > 2 && self.weight(Kind::Case) > 0 => self.case(ty, size),
            6 if is_term && size > 2 && self.weight(Kind::Let) > 0 => self.let_in(ty, size),
            _ => None,
        };
        match unknown {
            Some(part) if is_term => Some(self.remember(part, ty)),
            Some(part) => Some(part),
            None if is_computation => self.term(ty, size),
            None => self.value(ty, size),
        }
    }
}
