//! Replacing a type by one of its parts, all through a term.
//!
//! In `fst (if b then (x, y) else (y, y))`, no one pair can go without the other.

use crate::syntax::{DynType, Expr, Hint, Judgement, Op, Piece, Pos, Side, Slot, expand};
use crate::typing::Annotated;

/// The term without the constructors and eliminations of `ty`. Of a pair and of the arms of a `case`,
/// `side` stays, and of a function its body. The result may be ill typed.
pub fn collapse(
    judgement: &Judgement,
    annotated: &Annotated,
    ty: &DynType,
    side: Side,
) -> Option<Expr> {
    let (term, context) = (&annotated.term, judgement.depth());
    let is_at = |pos| annotated.ty(pos) == ty;
    let is_redex = |pos: Pos| term.op(pos) == Op::App && term.op(pos.first()) == Op::Abs;
    let mut slots: Vec<_> = term.positions().map(|pos| Some(Slot(context.0 + pos.0))).collect();
    let mut is_closed = true;
    let collapsed = expand(context, Pos::ROOT, |pos, out| match term.op(pos) {
        Op::App if is_redex(pos) => {
            let [tree, argument] = [pos.first().first(), term.second(pos)].map(Piece::Later);
            out.extend([Piece::Named(Op::App, term.hint(pos)), Piece::Op(Op::Abs), tree, argument]);
        }
        Op::Pair | Op::Record if is_at(pos) => {
            out.push(Piece::Later(side.pick(pos.first(), term.second(pos))))
        }
        Op::Inl | Op::Inr if is_at(pos) => out.push(Piece::Later(pos.first())),
        Op::Fst | Op::Snd | Op::App if is_at(pos.first()) => out.push(Piece::Later(pos.first())),
        Op::Abs if is_at(pos) && term.op(pos.first()) == Op::Hyp => {
            let stand_in = judgement.context_types().position(|ty| ty == annotated.ty(pos.first()));
            slots[pos.first().at()] = stand_in.map(|level| Slot(level as u32));
            out.push(Piece::Later(pos.first().first()));
        }
        Op::Match if term.op(term.second(pos)) == Op::Branch2 && is_at(pos.first()) => {
            let arms = term.second(pos);
            let [arm, sum] =
                [side.pick(arms.first(), term.second(arms)), pos.first()].map(Piece::Later);
            out.extend([Piece::Named(Op::App, Some(Hint::Let)), Piece::Op(Op::Abs), arm, sum]);
        }
        op if op.is_variable() => {
            let slot = term.binder(pos).map_or_else(
                |index| Some(Slot(context.0 - 1 - index.0)),
                |binder| slots[binder.at()],
            );
            is_closed &= slot.is_some();
            out.push(slot.map_or(Piece::Op(Op::Unit), |slot| Piece::Variable(op, slot)));
        }
        op => {
            out.push(match op.binds() {
                true => Piece::Binder(op, Slot(context.0 + pos.0), term.hint(pos)),
                false => Piece::Named(op, term.hint(pos)),
            });
            out.extend(term.children(pos).map(Piece::Later));
        }
    });
    is_closed.then_some(collapsed)
}
