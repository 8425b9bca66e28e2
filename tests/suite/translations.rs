//! The translations between the calculi.

use crate::support::model::separates;
use crate::support::{check, stlc};
use nbe::types::{Empty, Ext};
use nbe::{assert_nf, cbpv, polarized, term, ty};
use proptest::prelude::*;

#[test]
fn translations_are_typed_in_rust_on_open_terms() {
    let term = term! { x: a + 1 |- λf. (f x, ()) : (a + 1 -> b) -> b * 1 };
    let by_name: cbpv::Term<
        ty!(Thunk (Thunk (Comp (Thunk a + Thunk Top)) -> b) -> b & Top),
        Ext<Empty, ty!(Thunk (Comp (Thunk a + Thunk Top)))>,
    > = term.cbn();
    assert_eq!(by_name.to_string(), "λf. <force f (thunk (force x)), <>>");

    let by_value: cbpv::Term<
        ty!(Comp (Thunk (Thunk (a + 1 -> Comp b) -> Comp (b * 1)))),
        Ext<Empty, ty!(a + 1)>,
    > = term.cbv();
    let focused: polarized::Term<_, Ext<Empty, ty!(Thunk(Comp(a + 1)))>> = by_value.focus();
    assert!(focused.to_string().starts_with("bind x of { inl "));

    let optimal: cbpv::Term<
        ty!(Thunk (a + Thunk Top -> Comp b) -> Comp b & Top),
        Ext<Empty, ty!(a + Thunk Top)>,
    > = term.polarize();
    assert_eq!(optimal.to_string(), "λf. <force f x, <>>");

    // What the Rust types say is what the terms carry.
    assert_eq!(cbpv::Term::try_from(cbpv::DynTerm::from(&by_name)), Ok(by_name));
    assert_eq!(cbpv::Term::try_from(cbpv::DynTerm::from(&by_value)), Ok(by_value));
    assert_eq!(cbpv::Term::try_from(cbpv::DynTerm::from(&optimal)), Ok(optimal));
    assert_eq!(polarized::Term::try_from(polarized::DynTerm::from(&focused)), Ok(focused));
}

#[test]
fn call_by_value_runs_left_to_right_and_keeps_unused_calls() {
    assert_nf!(
        term! { f: a -> b, g: a -> c, x: a |- fst (f x, g x) }.cbv(),
        cbpv! {
            f: Thunk (a -> Comp b), g: Thunk (a -> Comp c), x: a |-
            let y <- force f x in let z <- force g x in ret y
        },
    );
}

#[test]
fn the_optimal_translation_binds_only_what_is_not_a_value() {
    let translated = |text| stlc(text).polarize().to_string();
    assert_eq!(translated("f: a + b -> c, x: a |- f (inl x)"), "force f (inl x)");
    assert_eq!(translated("f: a -> a, v: a |- f (f v)"), "let x <- force f v in force f x");
    assert_eq!(translated("h: (a -> a) -> b, f: a -> a |- h f"), "force h f");
}

#[test]
fn unfocus_spells_patterns_out() {
    assert_eq!(
        polarized! { λ{ inl (x, thunk f) => f x | inr ! } : a * Thunk (a -> n) + 0 -> n }.unfocus(),
        cbpv! { λs. case s of { inl p => let (x, f) = p in force f x | inr z => abort z } },
    );
}

#[test]
fn call_by_name_commutes_with_normalization() {
    check(400, nbe::stlc::arb_term(), |t| {
        prop_assert_eq!(t.cbn().normalize().to_term(), t.normalize().to_term().cbn());
        Ok(())
    });
}

#[test]
fn translations_of_stlc_are_well_typed() {
    check(300, nbe::stlc::arb_term(), |term| {
        for translated in [term.cbn(), term.cbv(), term.polarize()] {
            prop_assert!(translated.with_syntax(&translated.syntax()).is_ok());
        }
        Ok(())
    });
}

#[test]
fn all_translations_compute_the_same_booleans() {
    check(300, nbe::stlc::arb_term_like(&stlc("true")), |term| {
        let side = &term.normalize().to_string()[..3];
        for translated in [term.cbn(), term.cbv(), term.polarize()] {
            let result = translated.normalize().to_string();
            prop_assert!(result.starts_with(&format!("ret ({side}")), "{}", result);
        }
        Ok(())
    });
}

#[test]
fn focusing_commutes_with_normalization() {
    check(300, cbpv::arb_term(), |term| {
        let focused = term.focus();
        prop_assert!(focused.with_syntax(&focused.syntax()).is_ok());
        prop_assert!(focused.equiv(&term.normalize().to_term().focus()));
        if term.context().is_empty() {
            prop_assert!(focused.unfocus().equiv(&term));
            let reread = format!("{term:?}").parse().unwrap();
            prop_assert!(focused.equiv(&reread));
        }
        Ok(())
    });
}

#[test]
fn unfocusing_keeps_the_meaning() {
    check(300, polarized::arb_term(), |term| {
        let unfocused = term.unfocus();
        prop_assert!(unfocused.with_syntax(&unfocused.syntax()).is_ok());
        prop_assert!(unfocused.focus().equiv(&term));
        let normal = term.normalize().to_term().unfocus();
        prop_assert!(!separates(&term.context(), term.ty(), [unfocused.syntax(), normal.syntax()]));
        Ok(())
    });
}
