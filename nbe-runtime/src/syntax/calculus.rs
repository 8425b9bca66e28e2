//! The three calculi, and the two sorts of types and terms in the polarized ones.

/// Which section of the paper a term belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Calculus {
    /// Section 2: the simply typed λ-calculus with sums.
    Stlc,
    /// Section 3: call-by-push-value.
    Cbpv,
    /// Section 4: the polarized λ-calculus.
    Polarized,
}

/// Values have positive types and computations negative ones. STLC ignores the difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Polarity {
    /// The sort of values.
    Positive,
    /// The sort of computations.
    Negative,
}

impl Calculus {
    /// All three.
    pub const ALL: [Calculus; 3] = [Calculus::Stlc, Calculus::Cbpv, Calculus::Polarized];

    /// The word that picks it at the head of a module.
    pub fn name(self) -> &'static str {
        match self {
            Calculus::Stlc => "stlc",
            Calculus::Cbpv => "cbpv",
            Calculus::Polarized => "polarized",
        }
    }

    /// The inverse of [`Calculus::name`].
    pub fn named(word: &str) -> Option<Calculus> {
        Calculus::ALL.into_iter().find(|calculus| calculus.name() == word)
    }
}
