//! Deep terms on the stack that a test has by default, in a debug build.

use crate::support::model::hash;
use crate::support::{on_small_stack, panic_message, power_of_ten, stlc};
use nbe::scope::{Embedding, suc, zero};
use nbe::stlc::{app, lam, var};
use nbe::types::{Empty, Ext};
use nbe::{Term, assert_nf, term, ty};

const MILLION: usize = 1_000_000;

/// Clones, compares, hashes, prints, normalizes again and drops the normal form of `$term`.
macro_rules! exercise {
    ($term:expr) => {
        on_small_stack(|| {
            let normal = $term.normalize();
            let again = normal.clone().to_term().normalize();
            assert!(normal.size() > MILLION);
            assert!(normal == again);
            assert_eq!(hash(&normal), hash(&again));
            assert!(format!("{normal:?}").len() > MILLION);
            assert!(format!("{normal:#}").lines().all(|line| line.chars().count() <= 80));
        })
    };
}

#[test]
fn a_numeral_in_stlc() {
    exercise!(stlc(&power_of_ten(6)));
}

/// Its normal form is a million binds.
fn iterated_bind() -> nbe::cbpv::DynTerm {
    stlc(&format!("f: a -> a, x: a |- {} f x", power_of_ten(6))).polarize()
}

#[test]
fn binds_in_cbpv() {
    exercise!(iterated_bind());
}

#[test]
fn binds_in_the_polarized_calculus() {
    exercise!(iterated_bind().focus());
}

#[test]
fn a_term_from_constructors() {
    on_small_stack(|| {
        let body = (0..MILLION).fold(var(zero()), |body, _| app(var(suc(zero())), body));
        let numeral: Term<ty!((o -> o) -> o -> o)> = lam(lam(body));
        let normal = numeral.normalize().to_term();
        assert!(numeral == normal);
        assert_eq!(hash(&numeral), hash(&normal));
    });
}

#[test]
fn passes_over_deep_terms() {
    on_small_stack(|| {
        let numeral: Term<ty!((o -> o) -> o -> o)> =
            stlc(&power_of_ten(5)).normalize().to_term().try_into().unwrap();
        let size = numeral.size();
        let weakened: Term<_, Ext<Empty, ty!(1)>> = numeral.rename(&Embedding::wk());
        assert!(weakened.substitute(&term! { () }) == numeral);
        assert!(numeral.with_syntax(&numeral.syntax().rewrite(|_| None)).unwrap() == numeral);
        assert!(numeral.cbn().size() > size && numeral.cbv().size() > size);
        assert!(numeral.polarize().focus().unfocus() == numeral.polarize());
    });
}

#[test]
fn a_failing_assertion_on_a_numeral_is_short() {
    on_small_stack(|| {
        let numeral = stlc(&power_of_ten(6));
        let next = stlc(&format!("λs z. s ({} s z)", power_of_ten(6))).normalize();
        let message = panic_message(|| assert_nf!(numeral, next));
        assert!(message.len() < 10_000, "{}", message.len());
        assert!(message.split_whitespace().collect::<String>().contains("(sz)"), "{message}");
    });
}

#[test]
fn ten_thousand_levels_of_every_kind_of_text() {
    on_small_stack(|| {
        let nest = |open: &str, inside: &str, close: &str| {
            open.repeat(10_000) + inside + &close.repeat(10_000)
        };
        for text in [
            nest("(", "()", ")"),
            nest("λx. ", "x", ""),
            nest("inl ", "()", ""),
            nest("((), ", "()", ")"),
            nest("let x = () in ", "x", ""),
            nest("let x = ", "()", " in x"),
            nest("if true then () else ", "()", ""),
            format!("λ{}. x", nest("(", "x", ", _)")),
            format!("λx: {}. x", nest("(", "a", " * 1)")),
            format!("λf. f{}", " ()".repeat(10_000)),
        ] {
            let term = stlc(&text);
            assert_eq!(term, stlc(&format!("{term:?}")), "{}", &text[..30]);
            assert_eq!(hash(term.ty()), hash(stlc(&text).ty()));
        }
        let pattern = format!("λ{}. ret x", nest("(", "x", ", ())"));
        assert_eq!(pattern.parse::<nbe::polarized::DynTerm>().unwrap().normalize().size(), 3);
    });
}
