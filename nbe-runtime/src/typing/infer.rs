//! The type of a core term that nothing has checked yet.

use super::Types;
use super::constants::settle;
use super::rules::{Cause, Fault, Rules};
use crate::syntax::{Calculus, DynType, Hint, Judgement, Op, Pos, Scoped, not_in_stlc};

/// Values and computations stand where they may, and STLC has only its own forms.
fn check_sorts(calculus: Calculus, term: &Scoped) -> Result<(), Fault> {
    let fault = |pos, problem| Err(Fault { pos, cause: Cause::Misplaced(problem) });
    if calculus == Calculus::Stlc {
        let is_foreign = |&pos: &Pos| matches!(term.op(pos), not_in_stlc!() | Op::Split2);
        return term
            .positions()
            .find(is_foreign)
            .map_or(Ok(()), |pos| fault(pos, "STLC has no such form"));
    }
    if let Some(pos) = term.positions().find(|&pos| term.op(pos).is_constant()) {
        return fault(pos, "only STLC has integers, operators and recursion");
    }
    let parts = term.positions().flat_map(|pos| {
        term.children(pos).enumerate().map(move |(n, part)| {
            let holds_value = matches!(
                (term.op(pos), n),
                (Op::Pair | Op::Inl | Op::Inr | Op::Force | Op::Ret, _)
                    | (Op::Match, 0)
                    | (Op::App, 1)
            );
            (part, holds_value)
        })
    });
    match [(Pos::ROOT, false)]
        .into_iter()
        .chain(parts)
        .find(|&(pos, is_value)| term.op(pos).is_value() != is_value)
    {
        Some((pos, true)) => fault(pos, "expected a value, found a computation"),
        Some((pos, false)) => fault(pos, "expected a computation, found a value"),
        None => Ok(()),
    }
}

/// The type of `term` in its context: `wanted`, or else the most general. Its own is ignored.
pub fn infer(term: &Judgement, wanted: Option<&DynType>) -> Result<DynType, Fault> {
    let (scoped, mut types) = (Scoped::new(&term.expr), Types::default());
    check_sorts(term.calculus, &scoped)?;
    let context: Vec<_> = term.context_types().map(|ty| types.import(ty)).collect();
    let ty = if let Some(ty) = wanted { types.import(ty) } else { types.unknown() };
    let found = Rules::new(term.calculus, &context, &mut types, None).check(&scoped, ty)?;
    // `true`, `false` and `if` are injections and a `case` whose hints say that they are at `Bool`.
    for pos in scoped.positions() {
        if scoped.hint(pos) == Some(Hint::Bool) {
            let boolean = types.boolean();
            if types.unify(found[pos.at()], boolean).is_err() && scoped.op(pos) == Op::Branch2 {
                return Err(Fault {
                    pos,
                    cause: Cause::Misplaced("the condition is not a `Bool`"),
                });
            }
        }
    }
    settle(&scoped, &found, &mut types)?;
    let exported = types.is_acyclic().then(|| types.export(&[ty], |_| DynType::open())).flatten();
    let mut exported = exported.ok_or(Fault { pos: Pos::ROOT, cause: Cause::Infinite })?;
    Ok(wanted.cloned().unwrap_or_else(|| exported.remove(0)))
}
