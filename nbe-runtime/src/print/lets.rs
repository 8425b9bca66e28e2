//! Which redexes can be printed as a `let` without a type.
//!
//! A `let` is polymorphic, and parses to one copy for each type that it is used at. So one that is
//! used twice parses back to itself only if its type cannot vary.

use crate::syntax::{Op, Pos, Scoped};

pub fn is_let(term: &Scoped, pos: Pos) -> bool {
    term.op(pos) == Op::App
        && term.op(pos.first()) == Op::Abs
        && term.op(pos.first().first()) == Op::Hyp
}

/// For each word, the position from which on its type is fixed, because it follows from the types
/// of variables bound before that. `uses` counts the occurrences of a binder's variable.
#[deny(clippy::wildcard_enum_match_arm)]
pub fn fixed_from(term: &Scoped, uses: impl Fn(Pos) -> usize) -> Vec<Pos> {
    const NEVER: Pos = Pos(u32::MAX);
    let mut fixed = vec![NEVER; term.words().len()];
    for pos in term.positions().rev() {
        let child = |n| term.children(pos).nth(n).map_or(NEVER, |child| fixed[child.at()]);
        fixed[pos.at()] = match term.op(pos) {
            Op::Var | Op::NegVar => match term.binder(pos) {
                Ok(binder)
                    if binder.0 >= 2 && is_let(term, Pos(binder.0 - 2)) && uses(binder) < 2 =>
                {
                    fixed[term.second(Pos(binder.0 - 2)).at()]
                }
                Ok(binder) => binder,
                Err(_) => Pos::ROOT,
            },
            // A `let` is never generic over integer types.
            Op::Unit | Op::Top | Op::Literal(_) | Op::Limb(_) | Op::Primitive(_) => Pos::ROOT,
            Op::App if is_let(term, pos) => fixed[pos.first().first().at()],
            Op::Pair | Op::Record => child(0).max(child(1)),
            Op::Match | Op::Bind => child(1),
            Op::Branch2 => child(0).min(child(1)),
            Op::Abs | Op::Inl | Op::Inr | Op::Branch0 | Op::Fold(_) | Op::Fix(_) => NEVER,
            Op::App
            | Op::Fst
            | Op::Snd
            | Op::Thunk
            | Op::Force
            | Op::Ret
            | Op::Hyp
            | Op::NegHyp
            | Op::Split0
            | Op::Split2
            | Op::Unfold(_)
            | Op::Link => child(0),
        };
    }
    fixed
}
