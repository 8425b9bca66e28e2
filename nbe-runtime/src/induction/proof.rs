//! What the search hands to the checker.
//!
//! In the terms of a proof, the free variable with index `n` is the `n`th that has been introduced: first those
//! of the lemma, outermost first, and then the fields of each split on the way.

use crate::extensional::Equation;
use crate::syntax::{DynType, Expr, Function};

/// An equation that a proof may use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// An assumption or an earlier law, by its place among those that the prover was given.
    Known(usize),
    /// An earlier lemma of this proof.
    Lemma(usize),
    /// The lemma that is being proved, at a smaller value.
    Hypothesis,
}

/// One step, over terms `T` and types `Y`. A proof is a tree of these, in prefix order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step<T = Expr, Y = DynType> {
    /// A call of this function, at this type, is its body.
    Unfold(Function, Y, Vec<T>),
    /// Unfolding the value of this recursive type that folds the term gives the term back.
    Unroll(Y, T),
    /// An instance of an equation: a type for some of its atoms, and a term for each variable that is not given.
    Use(Source, Vec<(Y, Y)>, Vec<T>),
    /// The list that is this variable is shorter than 2⁶³.
    Short(T),
    /// One proof follows for each constructor that the term, of this type, can have.
    Split(T, Y),
    /// The lemma follows from the steps on the way here.
    Close,
}

impl<T, Y> Step<T, Y> {
    pub fn map(&self, term: impl Fn(&T) -> Expr, ty: impl Fn(&Y) -> DynType) -> Step {
        match self {
            Step::Unfold(function, at, arguments) => {
                Step::Unfold(*function, ty(at), arguments.iter().map(term).collect())
            }
            Step::Unroll(at, value) => Step::Unroll(ty(at), term(value)),
            Step::Use(source, atoms, arguments) => Step::Use(
                *source,
                atoms.iter().map(|(atom, image)| (ty(atom), ty(image))).collect(),
                arguments.iter().map(term).collect(),
            ),
            Step::Short(list) => Step::Short(term(list)),
            Step::Split(value, at) => Step::Split(term(value), ty(at)),
            Step::Close => Step::Close,
        }
    }
}

#[derive(Clone)]
pub struct Induction {
    /// The variable that each use of the hypothesis makes smaller.
    pub measure: Option<usize>,
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub struct Proof {
    /// Each may use those before it. A lemma that nothing uses is left out.
    pub lemmas: Vec<Option<(Equation, Induction)>>,
    pub law: Induction,
}

impl Proof {
    /// The assumptions and the earlier laws that it rests on.
    pub fn known(&self) -> Vec<usize> {
        let steps = self
            .lemmas
            .iter()
            .flatten()
            .map(|(_, induction)| induction)
            .chain([&self.law])
            .flat_map(|induction| &induction.steps);
        let mut used: Vec<_> = steps
            .filter_map(|step| {
                if let Step::Use(Source::Known(number), ..) = step { Some(*number) } else { None }
            })
            .collect();
        used.sort_unstable();
        used.dedup();
        used
    }
}
