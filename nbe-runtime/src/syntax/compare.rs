//! Equality and hashing of terms up to names, in time that follows their size in memory.

use super::Expr;
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        let mut seen = FxHashSet::default();
        let mut todo = vec![(self.cursor(), other.cursor())];
        while let Some((left, right)) = todo.pop() {
            let is_shared = left.address().is_some() || right.address().is_some();
            if is_shared && !seen.insert([left, right].map(|at| at.address_even_if_unshared())) {
                continue;
            }
            if let Some(((_, a), (_, b))) = left.words().zip(right.words()) {
                if a.len() != b.len() || !a.iter().zip(b).all(|(a, b)| a.same_up_to_names(*b)) {
                    return false;
                }
            } else if (left.op(), left.index()) == (right.op(), right.index()) {
                todo.extend(left.children().zip(right.children()));
            } else {
                return false;
            }
        }
        true
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mix = |hash: u64, word: u64| {
            (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        };
        state.write_u64(self.fold(1, |op, index, _, [first, second]| {
            mix(mix(mix(u64::from(op.to_bits()), u64::from(index.0) << 32), first), second)
        }));
    }
}
