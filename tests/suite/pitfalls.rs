//! Faults that users of similar tools have reported. Depth is in `depth.rs`, editors and prefixes
//! in `nbe-macros`, renaming the crate in `.ci/outside`, scopes in `tests/ui/pass`, and lints in
//! `tests/lints.rs`.

use crate::support::{assert_contains, stlc};
use nbe::{DynTerm, Term, assert_equiv, assert_nf, term, ty};
use std::cell::Cell;

#[test]
fn printing_does_not_capture() {
    let normal = term! { λy. (λx. λy. x y) y }.normalize();
    assert_eq!(normal.to_string(), "λy. λy1. y y1");
    assert_eq!(stlc(&normal.to_string()), DynTerm::from(normal.to_term()));
}

#[test]
fn names_are_kept_but_not_compared() {
    let normal = term! { λacc. λitem. acc }.normalize();
    assert_eq!(normal.to_string(), "λacc. λitem. acc");
    assert_eq!(normal.to_term(), term! { λa b. a });
}

#[test]
fn nothing_is_silently_misparsed() {
    assert_eq!(term! { λf. f λx. x }, term! { λf. f (λx. x) });
    let swallowed = "λa b. case a of inl x => case b of inl y => y | inr z => z | inr w => w";
    let error = swallowed.parse::<DynTerm>().unwrap_err().to_string();
    assert_contains(&error, &["unreachable", "braces"]);
    assert_eq!(error.matches("error:").count(), 1);
}

#[test]
fn unit_has_eta() {
    assert_equiv!(term! { λb: Bool. b }, term! { λb. case b of inl u => inl () | inr u => inr () });
}

#[test]
fn the_occurs_check_blames_the_application_once() {
    let error = "λx. x x".parse::<DynTerm>().unwrap_err().to_string();
    assert_contains(&error, &["infinite", "column 5", "^^^"]);
    assert_eq!(error.matches("error:").count(), 1);
}

#[test]
fn a_splice_keeps_its_precedence_and_runs_once() {
    let (a, b, runs) = (term! { true }, term! { false }, Cell::new(0));
    let pick = || runs.replace(runs.get() + 1) == 0;
    macro_rules! through {
        ($e:expr) => {
            term! { (#$e, ()) }
        };
    }
    assert_nf!(term! { #(if pick() { &a } else { &b }) }, a);
    assert_nf!(through!(if pick() { &a } else { &b }), term! { (false, ()) });
    let copied = term! { let k = λx. #(if pick() { &a } else { &b }) in (k (), k true) };
    assert_nf!(copied, term! { (false, false) });
    assert_eq!(runs.get(), 3);
}

#[test]
fn formatting_does_not_change_meaning() {
    assert_eq!(term!(λf.λx.f(x)), term! { λf. λx. f (x) });
}

#[test]
fn a_float_is_a_type_and_a_dot() {
    let _: Term<ty!(1 -> 1)> = term! { λx: 1. x };
    let _: Term<ty!(a + 0 -> a + 0)> = term! { λx: a + 0. x };
    assert_eq!(DynTerm::from(term! { λx: 0.() }), stlc("λx: 0 . ()"));
}

/// Doubles the tokens in brackets once for each `*`, and hands them to `$then`.
macro_rules! doubled {
    ($then:ident [$($tokens:tt)*]) => { $then! { $($tokens)* } };
    ($then:ident [$($tokens:tt)*] * $($more:tt)*) => { doubled!($then [$($tokens)* $($tokens)*] $($more)*) };
}

#[test]
fn large_terms_compile_with_default_settings() {
    macro_rules! binders {
        ($($tokens:tt)*) => { term! { λfirst. $($tokens)* first } };
    }
    macro_rules! deep_type {
        ($($tokens:tt)*) => { term! { λf: $($tokens)* a. f } };
    }
    macro_rules! calls {
        ($($tokens:tt)*) => { term! { λx. $($tokens)* x } };
    }
    assert_eq!(doubled!(binders [λx.] * * * * * * * *).normalize().size(), 258);
    assert_eq!(
        doubled!(deep_type [a -> a -> a -> a -> a -> a -> a ->] * * * *).normalize().size(),
        338
    );
    let long = doubled!(calls [let x = x in] * * * * * * * *);
    assert_eq!((long.size(), long.normalize().size()), (770, 2));
    macro_rules! spine {
        ($($tokens:tt)*) => { term! { λp. ($($tokens)* ()) } };
    }
    assert_eq!(
        doubled!(spine [fst (p, fst (p, fst (p, fst (p, fst (p, p))))),] * * * * * * *).size(),
        2178
    );
}
