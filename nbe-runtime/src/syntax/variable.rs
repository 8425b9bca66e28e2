//! The two ways to number a variable: an *index* counts binders from its use outwards, and a *level* counts
//! from the outermost binder inwards.

/// A de Bruijn index: how many binders stand between a variable and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Index(pub(crate) u32);

impl Index {
    /// The variable that `binders` other binders separate from its own; 0 is the innermost.
    pub const fn new(binders: u32) -> Self {
        Index(binders)
    }

    /// The number given to [`Index::new`].
    pub const fn get(self) -> u32 {
        self.0
    }
}

/// A de Bruijn level: how many binders stand outside. Also the length of a context.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u32);

impl Level {
    pub fn next(self) -> Level {
        Level(self.0 + 1)
    }

    /// The index of this variable in a context of length `depth`.
    pub fn index_at(self, depth: Level) -> Index {
        Index(depth.0 - self.0 - 1)
    }
}
