//! Renaming and substitution, which keep what a term shares.

use super::flat::assert_writable;
use super::{Builder, Cursor, Expr, Index, Op, Ope};
use rustc_hash::FxHashMap;

/// What stands for a free variable.
pub enum Image {
    Variable(Index),
    /// A value, in the context of the result.
    Value(Expr),
}

impl Expr {
    /// The paper's `ren τ`.
    pub fn rename(&self, embedding: &Ope) -> Expr {
        if embedding.is_id() {
            self.clone()
        } else {
            self.reindex(|index| embedding.reindex(index))
        }
    }

    /// Renames the free variables in any order.
    pub fn reindex(&self, image: impl Fn(Index) -> Index) -> Expr {
        self.map_free(|op, index, binders| Err((op, Index(image(index).0 + binders))))
    }

    /// Puts `value` for the innermost free variable, which leaves the context.
    pub fn substitute(&self, value: &Expr) -> Expr {
        self.substitute_all(|index| match index.0.checked_sub(1) {
            Some(outer) => Image::Variable(Index(outer)),
            None => Image::Value(value.clone()),
        })
    }

    pub fn substitute_all(&self, image: impl Fn(Index) -> Image) -> Expr {
        let mut shifted = FxHashMap::default();
        self.map_free(|op, index, binders| match image(index) {
            Image::Variable(image) => Err((op, Index(image.0 + binders))),
            Image::Value(value) => {
                let shift = || value.reindex(|free| Index(free.0 + binders));
                let value = shifted.entry((index, binders)).or_insert_with(shift).clone();
                // A negative variable stands for what its thunk holds.
                Ok(match (op, value.op()) {
                    (Op::NegVar, Op::Thunk) => value.first(),
                    (Op::NegVar, _) => Expr::unary(Op::Force, value),
                    _ => value,
                })
            }
        })
    }

    /// Leaves each free variable to `free`, which gets its index outside the term and the number of
    /// the term's binders around it, and gives a term or a variable.
    fn map_free(&self, mut free: impl FnMut(Op, Index, u32) -> Result<Expr, (Op, Index)>) -> Expr {
        let mut known = FxHashMap::default();
        let mut built: Vec<Expr> = Vec::new();
        let mut todo = vec![(self.cursor(), 0, false)];
        while let Some((at, binders, children_done)) = todo.pop() {
            let key = at.address().map(|address| (address, binders));
            if let Some(done) = key.and_then(|key| known.get(&key)) {
                built.push(Expr::clone(done));
                continue;
            }
            let (op, index) = (at.op(), at.index());
            let copy = if op.is_variable() && index.0 >= binders {
                free(op, Index(index.0 - binders), binders).unwrap_or_else(|(op, index)| {
                    assert_writable(index.0 as usize);
                    Expr::variable(op, index)
                })
            } else if children_done {
                let children = [0, 1].map(|n| if n < op.arity() { built.pop() } else { None });
                Expr::linked(op, index, at.hint().cloned(), children)
            } else if let Some(copy) = renamed_array(at, binders, &mut free) {
                copy
            } else {
                todo.push((at, binders, true));
                todo.extend(
                    at.children().map(|child| (child, binders + u32::from(op.binds()), false)),
                );
                continue;
            };
            known.extend(key.map(|key| (key, copy.clone())));
            built.push(copy);
        }
        built.swap_remove(0)
    }
}

/// The quick way for a whole array in which variables only become variables.
fn renamed_array(
    at: Cursor<'_>,
    outside: u32,
    free: &mut impl FnMut(Op, Index, u32) -> Result<Expr, (Op, Index)>,
) -> Option<Expr> {
    let (flat, words) = at.address().and_then(|_| at.words())?;
    let mut out = Builder::default();
    for &word in words {
        let (mut op, mut index, binders) = (word.op(), word.index(), out.depth().0 + outside);
        if op.is_variable() && index.0 >= binders {
            (op, index) = free(op, Index(index.0 - binders), binders).err()?;
        }
        out.push(op, index, flat.hint_of(word));
    }
    Some(out.finish().into())
}
