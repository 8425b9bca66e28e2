//! Terms with known answers, through the parser. `through_macros.rs` takes them through the macros.

use crate::support::corpus::{context, equations, normal_forms};
use crate::support::in_each_calculus;
use nbe::cover::{CaseTree, Continuation};

in_each_calculus! {
    /// Each input, with its normal form read in the same context and at the same type.
    fn cases() -> Vec<(String, calculus::DynTerm, calculus::DynTerm)> {
        let case = |row: Vec<String>| {
            let input: calculus::DynTerm = row[1].parse().unwrap();
            let context = context(&row[1]);
            let expected = format!("{context} |- {} : {}", row[2], input.ty()).parse().unwrap();
            (row[0].clone(), input, expected)
        };
        normal_forms(CALCULUS).into_iter().map(case).collect()
    }

    #[test]
    fn every_row_has_its_normal_form() {
        for (name, input, expected) in cases() {
            assert_eq!(input.normalize().to_term(), expected, "{name}");
            assert!(input.equiv(&expected), "{name}");
        }
    }

    #[test]
    fn case_trees_agree() {
        for (name, input, expected) in cases() {
            assert_eq!(input.normalize_with::<CaseTree>().to_term(), expected, "{name}");
        }
    }

    #[test]
    fn continuations_agree() {
        for (name, input, expected) in cases() {
            assert_eq!(input.normalize_with::<Continuation>().to_term(), expected, "{name}");
        }
    }
}

#[test]
fn every_equation_gets_its_verdict() {
    for row in equations() {
        let [left, right] = [&row[2], &row[3]].map(|text| crate::support::stlc(text));
        let verdict = match (left.equiv(&right), left.ext_eq(&right)) {
            (true, true) => "same",
            (false, true) => "equal",
            (false, false) => "distinct",
            (true, false) => "contradictory",
        };
        assert_eq!(verdict, row[1], "{}", row[0]);
        assert_eq!(right.counterexample(&left).is_some(), verdict == "distinct", "{}", row[0]);
    }
}

#[test]
fn call_by_name_commutes_with_normalization() {
    for row in normal_forms("stlc") {
        let term = crate::support::stlc(&row[1]);
        assert_eq!(
            term.cbn().normalize().to_term(),
            term.normalize().to_term().cbn(),
            "{}",
            row[0]
        );
    }
}
