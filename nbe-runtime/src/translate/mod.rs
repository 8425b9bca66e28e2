//! The translations between the calculi that the paper's conclusion asks about.

mod by_name;
mod by_value;
mod effects;
mod focus;
mod optimal;
mod unfocus;

pub use by_name::cbn;
pub use by_value::cbv;
pub use effects::{
    MAX_SIZE_WITH_EFFECTS, arguments, beside_effects, can_have_effects, token_for, with_effects,
};
#[cfg(feature = "proptest")]
pub use focus::focus_within;
pub use focus::{complete, focus, try_focus};
pub use optimal::polarize;
pub use unfocus::unfocus;

use crate::syntax::{
    Calculus, DynType, Entry, Expr, Judgement, Op, Piece, Pos, Scoped, Shape, Slot, Slots,
};
use crate::typing::TypeError;

/// The other calculi have no integers and no recursion, so a term that uses them has no translation.
pub fn check_translatable(term: &Judgement) -> Result<(), TypeError> {
    let refusal = || {
        TypeError("the translations are not offered for a term with integers, operators or recursive types".into())
    };
    if term.expr.has(Op::is_constant) || term.has_recursion() { Err(refusal()) } else { Ok(()) }
}

/// A term being translated, with an output slot for each of its variables.
struct Source<'a> {
    term: &'a Scoped,
    context: u32,
    slots: Slots,
}

impl<'a> Source<'a> {
    fn new(judgement: &Judgement, term: &'a Scoped) -> Source<'a> {
        let context = judgement.depth().0;
        Source { term, context, slots: Slots(context + term.words().len() as u32) }
    }

    fn slot_bound_at(&self, binder: Pos) -> Slot {
        Slot(self.context + binder.0)
    }

    fn slot_used_at(&self, variable: Pos) -> Slot {
        match self.term.binder(variable) {
            Ok(binder) => self.slot_bound_at(binder),
            Err(index) => Slot(self.context - 1 - index.0),
        }
    }

    fn variable<T>(&self, pos: Pos) -> Piece<T> {
        Piece::Variable(Op::Var, self.slot_used_at(pos))
    }

    /// The binder and an occurrence of a variable that the translation introduces.
    fn temporary<T>(&mut self) -> (Piece<T>, Piece<T>) {
        let slot = self.slots.fresh();
        (Piece::Binder(Op::Hyp, slot, None), Piece::Variable(Op::Var, slot))
    }

    /// The same constructor, over the translations of its children.
    fn keep<T>(&self, pos: Pos, later: impl Fn(Pos) -> T, out: &mut Vec<Piece<T>>) {
        out.push(match self.term.op(pos) {
            Op::Var => self.variable(pos),
            Op::Hyp => Piece::Binder(Op::Hyp, self.slot_bound_at(pos), self.term.hint(pos)),
            op => Piece::Op(op),
        });
        out.extend(self.term.children(pos).map(|child| Piece::Later(later(child))));
    }
}

fn translated(
    source: &Judgement,
    calculus: Calculus,
    hypothesis: impl Fn(&DynType) -> DynType,
    expr: Expr,
    ty: DynType,
) -> Judgement {
    let entry = |entry: &Entry| Entry { name: entry.name.clone(), ty: hypothesis(&entry.ty) };
    Judgement::new(calculus, source.context.iter().map(entry).collect(), expr, ty)
}

fn thunk(negative: DynType) -> DynType {
    DynType::new(Shape::Thunk(negative))
}

fn comp(positive: DynType) -> DynType {
    DynType::new(Shape::Comp(positive))
}
