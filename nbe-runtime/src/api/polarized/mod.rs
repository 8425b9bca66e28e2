//! The polarized λ-calculus (section 4). Each function here is a typing rule.
//!
//! Every binder is an [`Add`] tree that matches its value completely, so a variable is either a
//! positive atom or negative. A context lists a negative variable of type `N` as `Thunk<N>`.

mod views;

pub use views::{AddView, CoverView, NfView, View};

use super::scope::Var;
use super::typed::Typed;
use super::types::{Atomic, Comp, DynType, Ext, FocusedContext, Fun, Negative, Positive, Prod};
use super::types::{Sum, Thunk, Top, Unit, Void, With};
use crate::print::{Printer, padded_whole};
use crate::syntax::{Calculus, Op, Side};
use crate::{cbpv, translate};
use std::fmt;
use std::marker::PhantomData;

const CALCULUS: Calculus = Calculus::Polarized;

super::calculus::calculus!(Negative, FocusedContext);
super::values::values_and_computations!();

/// The list of no types.
pub struct Nil(());
/// The list of `P` and then `Rest`.
pub struct Cons<P, Rest = Nil>(PhantomData<fn(P) -> Rest>);

/// A complete match on values of the types in the list `Ps`, with a term of type `N` at each
/// leaf. `Add<Cons<P, Cons<Q>>, N, G>` is the paper's `Add P (Add Q (Tm N)) G`.
pub struct Add<Ps, N, G>(Typed, PhantomData<fn(Ps, G) -> N>);

impl<Ps, N, G> Add<Ps, N, G> {
    #[inline(always)]
    fn new(typed: Typed) -> Self {
        Add(typed, PhantomData)
    }

    /// Names the innermost free variables, as [`Term::named`] does.
    #[must_use]
    pub fn named(self, names: &str) -> Self {
        Add::new(self.0.named(names))
    }
}

impl<Ps, N, G> Clone for Add<Ps, N, G> {
    fn clone(&self) -> Self {
        Add::new(self.0.clone())
    }
}

impl<Ps, N, G> fmt::Debug for Add<Ps, N, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded_whole(Printer::of(&self.0.for_printing(CALCULUS)), f)
    }
}

/// The paper's `var⁺`.
pub fn var_pos<A: Atomic, G>(x: Var<A, G>) -> Value<A, G> {
    Value::new(Typed::variable(Op::Var, x.0, DynType::of::<A>()))
}

/// The paper's `var⁻`.
pub fn var_neg<N: Negative, G>(x: Var<Thunk<N>, G>) -> Term<N, G> {
    Term::new(Typed::variable(Op::NegVar, x.0, DynType::of::<N>()))
}

/// `λ{ arms }`, the paper's `abs`.
pub fn lam<P: Positive, N, G>(arms: Add<Cons<P>, N, G>) -> Term<Fun<P, N>, G> {
    Term::new(arms.0.abs(DynType::of::<P>()))
}

/// `bind t of { arms }`
pub fn bind<P, N, G>(t: Term<Comp<P>, G>, arms: Add<Cons<P>, N, G>) -> Term<N, G> {
    Term::new(t.0.then(Op::Bind, arms.0))
}

/// Nothing is left to match.
pub fn body<N, G>(t: Term<N, G>) -> Add<Nil, N, G> {
    Add::new(t.0)
}

/// The pattern `x`, at an atom: the paper's `hyp⁺`.
pub fn hyp_pos<A: Atomic, Ps, N, G>(rest: Add<Ps, N, Ext<G, A>>) -> Add<Cons<A, Ps>, N, G> {
    Add::new(rest.0.hyp(Op::Hyp))
}

/// The pattern `thunk f`: the paper's `hyp⁻`.
pub fn hyp_neg<M, Ps, N, G>(rest: Add<Ps, N, Ext<G, Thunk<M>>>) -> Add<Cons<Thunk<M>, Ps>, N, G> {
    Add::new(rest.0.hyp(Op::NegHyp))
}

/// The pattern `!`.
pub fn branch0<Ps, N: Negative, G>() -> Add<Cons<Void, Ps>, N, G> {
    Add::new(Typed::constant(Op::Branch0, DynType::of::<N>()))
}

/// The patterns `inl …` and `inr …`.
pub fn branch2<P, Q, Ps, N, G>(
    left: Add<Cons<P, Ps>, N, G>,
    right: Add<Cons<Q, Ps>, N, G>,
) -> Add<Cons<Sum<P, Q>, Ps>, N, G> {
    Add::new(left.0.then(Op::Branch2, right.0))
}

/// The pattern `()`.
pub fn split0<Ps, N, G>(rest: Add<Ps, N, G>) -> Add<Cons<Unit, Ps>, N, G> {
    Add::new(rest.0.split_pattern(Op::Split0))
}

/// The pattern `(…, …)`.
pub fn split2<P, Q, Ps, N, G>(
    rest: Add<Cons<P, Cons<Q, Ps>>, N, G>,
) -> Add<Cons<Prod<P, Q>, Ps>, N, G> {
    Add::new(rest.0.split_pattern(Op::Split2))
}

macro_rules! unfocus {
    ($unfocused:ty) => {
        /// The same computation in CBPV, with each pattern spelled out as splits and cases.
        pub fn unfocus(&self) -> $unfocused {
            <$unfocused>::from_judgement(translate::unfocus(&self.subject()))
        }
    };
}

impl<N, G: FocusedContext> Term<N, G> {
    unfocus!(cbpv::Term<N, G>);
}

impl DynTerm {
    unfocus!(cbpv::DynTerm);
}
