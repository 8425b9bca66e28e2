//! Expansions are silent under the strictest lints. `.ci/run` has Clippy read this too.

#![forbid(unsafe_code)]
#![deny(warnings, unused_qualifications, unused_results, missing_docs, trivial_casts)]
// rustc finds `α` too like `a`, wherever in a crate they stand; the language reference says so.
#![allow(confusable_idents)]
#![deny(clippy::pedantic, clippy::nursery)]

use nbe::{assert_equiv, assert_nf, cbpv, define, polarized, term, ty};

define! {
    /// Documented.
    pub constant = λkept unused. kept;
    pub many = λa b c d e f g h i. ();
}

define! {
    /// A type may be documented too.
    type Endo = a -> a;
    S = λf g x. f x (g x);
    K = λx y. x;
    I = λx: Endo. x;
    const = K;
    #[cfg(test)]
    twin = true;
    #[cfg(not(test))]
    twin = false;
}

#[test]
fn entries_have_any_name_and_attribute() {
    assert_equiv!(term! { #(S()) #(K()) #(r#const::<ty!(a -> a), ty!(b)>()) }, I());
    assert_nf!(twin(), term! { true });
}

#[test]
fn expansions_are_silent() {
    let (unit, id) = (term! { () }, term! { λα. α });
    assert_equiv!(term! { λx. λunused. (x, ()) }, term! { λx y. (#id x, #(&unit)) });
    assert_equiv!(many(), term! { λa b c d e f g h i. let dropped = #unit in () });
    assert_equiv!(
        many(),
        term! { λa b c d e f g h i. fst (#unit, #unit, #unit, #unit, #unit, #unit, #unit, #unit) }
    );
    assert_nf!(constant::<ty!(a), ty!(b)>(), term! { λβ γ. β });
    assert_nf!(cbpv! { λ(x, y). ret y }.focus(), polarized! { λ(x, y). ret y });
}
/// Documented.
#[derive(Debug, nbe::Data)]
pub enum Shape<T> {
    /// Documented.
    Dot,
    /// Documented.
    Line(T, Option<Style>),
}

/// Documented.
#[derive(Debug, nbe::Data)]
pub struct Style {
    #[nbe(opaque)]
    name: String,
    width: u8,
}

#[test]
fn derives_are_silent() {
    nbe::assert_implements!(
        |shape: Shape<bool>| matches!(shape, Shape::Dot),
        term! { use Shape; λ{ Dot => true | _ => false } }
    );
}
