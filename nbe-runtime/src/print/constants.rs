//! The text of literals and methods, which depends on their types.

use crate::primitive::Notation;
use crate::syntax::{Judgement, Op, Pos, Scoped};
use crate::typing::types_to_write;
use rustc_hash::FxHashMap;

/// The text of each literal and the name of each method. For a `!` whose operand needs an annotation,
/// the name of that type.
pub fn spell_constants(term: &Scoped, signature: Option<&Judgement>) -> FxHashMap<Pos, String> {
    if !term.words().iter().any(|word| matches!(word.op(), Op::Literal(_) | Op::Primitive(_))) {
        return FxHashMap::default();
    }
    let written = types_to_write(term, signature);
    let text = |pos: Pos| {
        let ty = written.get(&pos).map(|ty| ty.name());
        let text = match term.op(pos) {
            Op::Primitive(primitive) if let Notation::Method(name) = primitive.notation() => {
                format!("{}::{name}", ty.unwrap_or("_"))
            }
            Op::Primitive(_) => ty?.to_owned(),
            _ => format!("{}{}", term.number(pos)?, ty.unwrap_or_default()),
        };
        Some((pos, text))
    };
    term.positions().filter_map(text).collect()
}
