//! Renaming and substitution.

use super::{Builder, Expr, Flat, Index, Op, Ope};

/// Copies `term`, leaving each free variable to `free`, which gets its index outside `term` and
/// the number of `term`'s binders around it.
fn copy(term: &Flat, out: &mut Builder, mut free: impl FnMut(&mut Builder, Op, Index, u32)) {
    let outside = out.depth().0;
    for &word in term.words() {
        let (op, index, binders) = (word.op(), word.index(), out.depth().0 - outside);
        if op.is_variable() && index.0 >= binders {
            free(out, op, Index(index.0 - binders), binders);
        } else {
            out.push(op, index, term.name_of(word));
        }
    }
}

impl Expr {
    /// The paper's `ren τ`.
    pub fn rename(&self, embedding: &Ope) -> Expr {
        if embedding.is_id() {
            return self.clone();
        }
        let mut out = Builder::default();
        copy(&self.flatten(), &mut out, |out, op, index, binders| {
            out.push(op, Index(embedding.reindex(index).0 + binders), None);
        });
        out.finish().into()
    }

    /// Puts `value` for the innermost free variable, which leaves the context.
    pub fn substitute(&self, value: &Expr) -> Expr {
        // A negative variable stands for what its thunk holds.
        let forced = match value.op() {
            Op::Thunk => value.first().flatten(),
            _ => Expr::unary(Op::Force, value.clone()).flatten(),
        };
        let value = value.flatten();
        let mut out = Builder::default();
        copy(&self.flatten(), &mut out, |out, op, index, binders| match index {
            Index(0) => {
                let replacement = if op == Op::NegVar { &forced } else { &value };
                copy(replacement, out, |out, op, index, inner| {
                    out.push(op, Index(index.0 + binders + inner), None);
                });
            }
            Index(outer) => out.push(op, Index(outer - 1 + binders), None),
        });
        out.finish().into()
    }
}
