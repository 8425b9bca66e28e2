//! The simply typed λ-calculus with sums (section 2). Each function here is a typing rule.

pub mod ops;
mod views;

pub use views::{NfView, View};

use super::scope::Var;
use super::typed::Typed;
use super::types::{Comp, DynType, Ext, Fun, Prod, Simple, SimpleContext, Sum, Unit, Void};
use crate::limits::or_panic;
use crate::syntax::{Calculus, Op, Side};
use crate::{Counterexample, LimitExceeded, Limits, cbpv, induction, translate};

const CALCULUS: Calculus = Calculus::Stlc;

super::calculus::calculus!(Simple, SimpleContext);

/// A variable.
pub fn var<A: Simple, G>(x: Var<A, G>) -> Term<A, G> {
    Term::new(Typed::variable(Op::Var, x.0, DynType::of::<A>()))
}

/// `λx. body`, the paper's `abs`.
pub fn lam<A: Simple, B, G>(body: Term<B, Ext<G, A>>) -> Term<Fun<A, B>, G> {
    Term::new(body.0.lam(DynType::of::<A>()))
}

/// `t u`
pub fn app<A, B, G>(t: Term<Fun<A, B>, G>, u: Term<A, G>) -> Term<B, G> {
    Term::new(t.0.app(u.0))
}

/// `()`
pub fn unit<G>() -> Term<Unit, G> {
    Term::new(Typed::constant(Op::Unit, DynType::of::<Unit>()))
}

/// `(t, u)`
pub fn pair<A, B, G>(t: Term<A, G>, u: Term<B, G>) -> Term<Prod<A, B>, G> {
    Term::new(t.0.pair(Op::Pair, u.0))
}

/// `fst t`
pub fn fst<A, B, G>(t: Term<Prod<A, B>, G>) -> Term<A, G> {
    Term::new(t.0.project(Side::Left))
}

/// `snd t`
pub fn snd<A, B, G>(t: Term<Prod<A, B>, G>) -> Term<B, G> {
    Term::new(t.0.project(Side::Right))
}

/// `inl t`
pub fn inl<A, B: Simple, G>(t: Term<A, G>) -> Term<Sum<A, B>, G> {
    Term::new(t.0.inject(Side::Left, DynType::of::<B>()))
}

/// `inr t`
pub fn inr<A: Simple, B, G>(t: Term<B, G>) -> Term<Sum<A, B>, G> {
    Term::new(t.0.inject(Side::Right, DynType::of::<A>()))
}

/// `case t of { inl x => left | inr y => right }`
pub fn case<A, B, C, G>(
    t: Term<Sum<A, B>, G>,
    left: Term<C, Ext<G, A>>,
    right: Term<C, Ext<G, B>>,
) -> Term<C, G> {
    Term::new(t.0.case(left.0, right.0))
}

/// `abort t`
pub fn abort<A: Simple, G>(t: Term<Void, G>) -> Term<A, G> {
    Term::new(t.0.abort(DynType::of::<A>()))
}

impl<B, G, A> Term<B, Ext<G, A>> {
    /// Puts `term` for the innermost variable.
    pub fn substitute(&self, term: &Term<A, G>) -> Term<B, G> {
        Term::new(self.0.substitute(&term.0))
    }
}

macro_rules! extensional_methods {
    () => {
        /// Whether the terms are equal by all β and η laws, the strong ones for `+` and `0`
        /// included. That is so exactly if they are equal in every model in finite sets.
        ///
        /// It answers for the type that the terms have, in which every open type is the one atom
        /// `o`; `assert_ext_eq!` takes those to be all different. Terms of different contexts or
        /// types are never equal: see [`DynTerm::parse_like`] and [`DynTerm::unify`].
        ///
        /// # Panics
        /// Past the default [`Limits`], or if the terms have recursion and neither a proof nor a counterexample is found.
        #[track_caller]
        pub fn ext_eq(&self, other: &Self) -> bool {
            or_panic(self.try_ext_eq(other, &Limits::default()))
        }

        /// [`ext_eq`](Self::ext_eq), within `limits`.
        pub fn try_ext_eq(&self, other: &Self, limits: &Limits) -> Result<bool, LimitExceeded> {
            induction::ext_eq(&self.subject(), &other.subject(), limits)
        }

        /// Why [`ext_eq`](Self::ext_eq) is false, or `None` if it is true.
        ///
        /// # Panics
        /// Past the default [`Limits`].
        #[track_caller]
        pub fn counterexample(&self, other: &Self) -> Option<Counterexample> {
            or_panic(self.try_counterexample(other, &Limits::default()))
        }

        /// [`counterexample`](Self::counterexample), within `limits`.
        pub fn try_counterexample(
            &self,
            other: &Self,
            limits: &Limits,
        ) -> Result<Option<Counterexample>, LimitExceeded> {
            induction::counterexample(&self.subject(), &other.subject(), limits)
        }

        /// The term as Rust would run it: by value, from left to right, where each of the variables
        /// called `effects` has an effect whenever it gets all its arguments.
        ///
        /// Two such terms are [`ext_eq`](Self::ext_eq) if they make the same calls of those
        /// variables, in the same order, and give the same result. The result is only for comparing:
        /// its context and its type are not those of `self`.
        ///
        /// # Panics
        /// If the context has no variable of one of the names, or if a variable that takes or
        /// returns a function, other than by currying, is not among them.
        #[track_caller]
        pub fn with_effects(&self, effects: &[&str]) -> DynTerm {
            DynTerm(or_panic(crate::law::run_by_value(&self.subject(), effects)))
        }
    };
}

macro_rules! translations {
    ($cbn:ty, $cbv:ty, $optimal:ty) => {
        #[track_caller]
        fn translatable(&self) -> crate::syntax::Judgement {
            let term = self.subject();
            or_panic(translate::check_translatable(&term));
            term
        }

        /// The call-by-name translation, which commutes with normalization.
        ///
        /// # Panics
        /// If the term has a literal, an operator or recursion, which CBPV lacks.
        #[track_caller]
        pub fn cbn(&self) -> $cbn {
            <$cbn>::from_judgement(translate::cbn(&self.translatable()))
        }

        /// The call-by-value translation, which evaluates left to right.
        ///
        /// # Panics
        /// If the term has a literal, an operator or recursion, which CBPV lacks.
        #[track_caller]
        pub fn cbv(&self) -> $cbv {
            <$cbv>::from_judgement(translate::cbv(&self.translatable()))
        }

        /// The translation with the fewest `Thunk` and `Comp`.
        ///
        /// # Panics
        /// If the term has a literal, an operator or recursion, which CBPV lacks.
        #[track_caller]
        pub fn polarize(&self) -> $optimal {
            <$optimal>::from_judgement(translate::polarize(&self.translatable()))
        }
    };
}

impl<A, G: SimpleContext> Term<A, G> {
    extensional_methods!();
}

impl<A: Simple, G: SimpleContext> Term<A, G> {
    translations!(cbpv::Term<A::Cbn, G::Cbn>, cbpv::Term<Comp<A::Cbv>, G::Cbv>, cbpv::Term<A::AsComputation, G::AsValues>);
}

impl DynTerm {
    extensional_methods!();
    translations!(cbpv::DynTerm, cbpv::DynTerm, cbpv::DynTerm);
}
