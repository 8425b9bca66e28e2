//! Whether a core term has the type that its judgement claims.

use super::Types;
use super::constants::settle;
use super::rules::{Cause, Fault, Rules};
use crate::syntax::{Calculus, DynType, Index, Judgement, Op, Pos, Scoped, Shape, Word};

/// The term written out, if the judgement holds. A type that nothing determines counts as `o`.
pub fn check(judgement: &Judgement) -> Result<Scoped, Fault> {
    let at_root = |cause| Fault { pos: Pos::ROOT, cause };
    let farthest = judgement.expr.fold(0, |_, index, _, [a, b]: [u32; 2]| index.0.max(a).max(b));
    if farthest >= Word::PAYLOADS {
        return Err(at_root(Cause::Unbound(Index(farthest))));
    }
    let (term, mut types) = (Scoped::new(&judgement.expr), Types::default());
    let context: Vec<_> = judgement.context_types().map(|ty| types.import(ty)).collect();
    let ty = types.import(&judgement.ty);
    let found = Rules::new(judgement.calculus, &context, &mut types, None).check(&term, ty)?;
    if !types.is_acyclic() {
        return Err(at_root(Cause::Infinite));
    }
    settle(&term, &found, &mut types)?;
    let is_not_maximal = |pos: &Pos| {
        matches!(term.op(*pos), Op::Hyp | Op::Var)
            && !matches!(types.shape(found[pos.at()]), None | Some(Shape::Atom(_)))
    };
    if judgement.calculus == Calculus::Polarized
        && let Some(pos) = term.positions().find(is_not_maximal)
    {
        let ty = types.export(&[found[pos.at()]], |_| DynType::new(Shape::fallback()));
        return Err(Fault { pos, cause: Cause::NotMaximal(ty.expect("it is acyclic").remove(0)) });
    }
    Ok(term)
}
