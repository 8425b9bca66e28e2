//! The constructors alone reject what is ill typed or ill scoped.

use nbe::scope::{suc, zero};
use nbe::{Term, cbpv, polarized, stlc, ty};

fn ill_typed() -> Term<ty!(1)> {
    stlc::app(stlc::unit(), stlc::unit())
}

fn ill_scoped() -> Term<ty!(a -> a)> {
    stlc::lam(stlc::var(suc(zero())))
}

fn value_for_computation() -> cbpv::Term<ty!(a -> Comp a)> {
    cbpv::lam(cbpv::var(zero()))
}

fn computation_type_for_value_type() -> cbpv::Term<nbe::types::Fun<ty!(Comp a), ty!(Top)>> {
    cbpv::lam(cbpv::top())
}

fn variable_for_sum() -> polarized::Term<ty!(a + b -> Top)> {
    polarized::lam(polarized::hyp_pos(polarized::body(polarized::top())))
}

fn half_a_pair() -> polarized::Term<ty!(1 * 1 -> Top)> {
    polarized::lam(polarized::split2(polarized::split0(polarized::body(polarized::top()))))
}

fn main() {}
