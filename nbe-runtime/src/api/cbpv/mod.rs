//! Pure call-by-push-value (section 3). Each function here is a typing rule.

mod views;

pub use views::{CoverView, NfView, View};

use super::scope::Var;
use super::typed::Typed;
use super::types::{Comp, DynType, Ext, Fun, Negative, Positive, PositiveContext, Prod, Sum};
use super::types::{Thunk, Top, Unit, Void, With};
use crate::syntax::{Calculus, Op, Side};
use crate::{polarized, translate};

const CALCULUS: Calculus = Calculus::Cbpv;

super::calculus::calculus!(Negative, PositiveContext);
super::values::values_and_computations!();

/// A variable.
pub fn var<P: Positive, G>(x: Var<P, G>) -> Value<P, G> {
    Value::new(Typed::variable(Op::Var, x.0, DynType::of::<P>()))
}

/// `λx. body`, the paper's `abs`.
pub fn lam<P: Positive, N, G>(body: Term<N, Ext<G, P>>) -> Term<Fun<P, N>, G> {
    Term::new(body.0.lam(DynType::of::<P>()))
}

/// `let x <- t in body`
pub fn bind<P, N, G>(t: Term<Comp<P>, G>, body: Term<N, Ext<G, P>>) -> Term<N, G> {
    Term::new(t.0.bind(body.0))
}

/// `let (x, y) = v in body`
pub fn split<P, Q, N, G>(v: Value<Prod<P, Q>, G>, body: Term<N, Ext<Ext<G, P>, Q>>) -> Term<N, G> {
    Term::new(v.0.split(body.0))
}

/// `case v of { inl x => left | inr y => right }`
pub fn case<P, Q, N, G>(
    v: Value<Sum<P, Q>, G>,
    left: Term<N, Ext<G, P>>,
    right: Term<N, Ext<G, Q>>,
) -> Term<N, G> {
    Term::new(v.0.case(left.0, right.0))
}

/// `abort v`
pub fn abort<N: Negative, G>(v: Value<Void, G>) -> Term<N, G> {
    Term::new(v.0.abort(DynType::of::<N>()))
}

macro_rules! focus {
    ($focused:ty) => {
        /// The same computation in the polarized calculus, with every pattern completed. A free
        /// variable of composite type `P` becomes one of type `Comp P`, which is bound first.
        ///
        /// # Panics
        /// If completing the patterns adds over 20 million nodes.
        #[track_caller]
        pub fn focus(&self) -> $focused {
            <$focused>::from_judgement(translate::focus(&self.subject()))
        }
    };
}

impl<N, G: PositiveContext> Term<N, G> {
    focus!(polarized::Term<N, G::Focused>);
}

impl DynTerm {
    focus!(polarized::DynTerm);
}
