//! Which variables of CBPV are split.
//!
//! A normal form splits them all. But the branches for a variable that neither of two terms looks at
//! are copies of one another, so a comparison leaves it whole.

use crate::machine::Origin;
use crate::syntax::{Shape, TypeRef, TypeTable};
use rustc_hash::FxHashSet;

#[derive(Clone)]
pub enum Splitting {
    All,
    /// A variable's origin is then its key, which is the same in both terms and in every attempt.
    Only(FxHashSet<u32>),
}

impl Splitting {
    /// The key of part `number` of the variable with the key `whole`. Two variables may share one,
    /// and are then split together.
    pub fn key(whole: Origin, number: u32) -> Origin {
        Origin((whole.0.rotate_left(13) ^ number).wrapping_mul(0x9e37_79b1).wrapping_add(1))
    }

    /// `has_values` tells the types of which every split ends in `abort`: they make all terms equal.
    pub fn splits(&self, key: Origin, has_values: bool) -> bool {
        match self {
            Splitting::All => true,
            Splitting::Only(keys) => !has_values || keys.contains(&key.0),
        }
    }
}

/// For each type, whether some split of it is not absurd.
pub fn have_values(types: &TypeTable) -> Vec<bool> {
    let mut table: Vec<bool> = Vec::with_capacity(types.shapes.len());
    for goal in &types.shapes {
        let of = |goal: TypeRef| table[goal.0 as usize];
        table.push(match *goal {
            Shape::Void => false,
            Shape::Sum(a, b) => of(a) || of(b),
            Shape::Prod(a, b) => of(a) && of(b),
            _ => true,
        });
    }
    table
}
