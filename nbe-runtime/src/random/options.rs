//! What a user can set about random terms.

/// A way to make a part of a random term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A variable with its arguments, or an operator of the model with its operands.
    Call,
    /// The constructor of the type that is needed.
    Introduction,
    /// A `let`; outside STLC, also `let x <- …` and `let (x, y) = …`.
    Let,
    /// A `case` or an `if`.
    Case,
    /// An application of any term. At weight 0, no `let` binds a function either.
    Redex,
    /// `fst` or `snd` of any term.
    Projection,
    /// `abort`; outside STLC, also `force` of any value.
    Abort,
    /// A subterm that the term already has.
    Repeat,
    /// Not a term: a type that the context and the goal do not have. It competes with a weight of 10.
    NewType,
}

/// The size of random terms, and how often each [`Kind`] is tried.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(super) size: u32,
    weights: [u32; 9],
}

/// A size of 36, and the weights 6, 3, 12, 8, 10, 1, 1, 3 and 2, in the order of [`Kind`].
impl Default for Options {
    fn default() -> Options {
        Options { size: 36, weights: [6, 3, 12, 8, 10, 1, 1, 3, 2] }
    }
}

impl Options {
    /// Aims at this median number of nodes. More than 1,000 counts as 1,000.
    #[must_use]
    pub fn with_size(self, size: usize) -> Options {
        Options { size: size.min(1_000) as u32, ..self }
    }

    /// At weight 0, a kind is used only where the type can be had in no other way.
    #[must_use]
    pub fn with_weight(mut self, kind: Kind, weight: u32) -> Options {
        self.weights[kind as usize] = weight;
        self
    }

    /// The options for one term. A bug needs a few kinds to meet, which is likelier in a term that
    /// has much of some kinds and little of the others. So each weight is taken 1, 2 or 4 times.
    pub(super) fn varied(&self, mut random: impl FnMut() -> u32) -> Options {
        Options {
            weights: self.weights.map(|weight| weight.min(1 << 20) << (random() % 3)),
            ..*self
        }
    }

    pub(super) fn weight(&self, kind: Kind) -> usize {
        self.weights[kind as usize] as usize
    }
}
