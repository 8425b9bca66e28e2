//! Straight-line programs, whose values are used more than once.

use crate::support::circuits::Pair;
use crate::support::{assert_contains, panic_message};
use std::hash::BuildHasher;

#[test]
fn ext_eq_joins_branches() {
    for (family, size) in [
        ("chain", 300),
        ("diamonds", 60),
        ("guards", 60),
        ("hoisted", 40),
        ("parity", 64),
        ("adder", 32),
        ("sorter", 8),
        ("comparator", 32),
    ] {
        for is_changed in [false, true] {
            let [left, right] = Pair::new(family, size, is_changed).terms();
            assert_eq!(left.counterexample(&right).is_some(), is_changed, "{family}");
        }
    }
}

#[test]
fn a_normal_form_shares_what_its_term_does() {
    let [left, right] = Pair::new("chain", 300, false).terms();
    let (normal, hasher) = (left.normalize(), std::hash::RandomState::new());
    assert!(left.equiv(&right) && normal == right.normalize());
    assert_eq!(hasher.hash_one(&normal), hasher.hash_one(right.normalize()));
    assert_eq!(normal.size(), usize::MAX);
    assert!(nbe::DynTerm::parse_like(&normal.pretty(), &left).unwrap().equiv(&left));
    let [left, changed] = Pair::new("chain", 300, true).terms();
    assert_contains(&panic_message(|| nbe::assert_equiv!(left, changed)), &["first difference"]);
}

#[test]
fn cbpv_splits_only_what_a_side_looks_at() {
    let unused = "λ_: Bool. ".repeat(50);
    let [left, right] = ["ret ()", "(λx. ret x) ()"]
        .map(|body| format!("{unused}{body}").parse::<nbe::cbpv::DynTerm>().unwrap());
    assert!(left.equiv(&right));
}

#[test]
fn shared_thunks_are_named_in_text() {
    let lets = (0..300).map(|n| format!("let x{} = thunk (force h x{n} x{n}) in ", n + 1));
    let lets: String = lets.collect();
    let term = format!("h: Thunk (Thunk n -> Thunk n -> n), x0: Thunk n |- {lets} force x300");
    let term: nbe::cbpv::DynTerm = term.parse().unwrap();
    let text = term.normalize().pretty();
    assert!(nbe::cbpv::DynTerm::parse_like(&text, &term).unwrap().equiv(&term));

    let term = term.focus();
    let text = term.normalize().pretty();
    assert!(nbe::polarized::DynTerm::parse_like(&text, &term).unwrap().equiv(&term));
}
