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
        ("multiplier", 6),
        ("popcount", 20),
        ("early_exit", 60),
        ("retry", 100),
        ("majority", 24),
        ("transaction", 30),
        ("rotator", 16),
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

#[test]
fn a_test_inside_an_unknowns_argument_takes_one_split() {
    let limits = nbe::Limits::default().with_steps(3_000_000);
    for (ty, right, holds) in [
        ("Ordering -> Ordering -> Ordering", "if b then h g else h k", true),
        ("Ordering -> Ordering -> Ordering", "if b then h k else h g", false),
        ("Bool -> Bool -> Bool -> Bool -> Option Bool", "if !b then h k else h g", true),
        ("(Bool -> Ordering) -> Bool", "if b then h g else h k", true),
    ] {
        let law = format!(
            "use prelude; law l (h: ({ty}) -> Bool) g k b: h (if b then g else k) == ({right});"
        );
        let verdict = law.parse::<nbe::Module>().unwrap().laws()[0].try_check(&limits);
        assert_eq!(verdict.map(|outcome| outcome.is_ok()), Ok(holds), "{law}");
    }
}

#[test]
fn a_verdict_is_not_lost_while_its_counterexample_is_shortened() {
    let [left, right] = Pair::new("hoisted", 40, true).terms();
    for limits in (10..24).map(|power| nbe::Limits::default().with_steps(1 << power)) {
        let explained = left.try_counterexample(&right, &limits).map(|why| why.is_none());
        assert_eq!(explained, left.try_ext_eq(&right, &limits));
    }
}
