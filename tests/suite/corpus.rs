//! Terms with known answers, through the parser. `.ci/corpora` takes them through the macros.

use crate::support::in_each_calculus;
use nbe::cover::{CaseTree, Continuation};
use std::path::{Path, PathBuf};

/// The rows of our own corpus `name`, and of the files `others` in `NBE_CORPUS_DIR` if that is set.
fn rows(name: &str, others: &[&str]) -> Vec<Vec<String>> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/corpus/{name}.tsv"));
    let outside = std::env::var_os("NBE_CORPUS_DIR").map(PathBuf::from);
    let others = outside.iter().flat_map(|folder| others.iter().map(move |name| folder.join(name)));
    let text: String = [own]
        .into_iter()
        .chain(others)
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    assert!(text.lines().count() >= 150);
    text.lines().map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

in_each_calculus! {
    /// Each input, with its normal form read in the same context and at the same type.
    fn cases() -> Vec<(String, calculus::DynTerm, calculus::DynTerm)> {
        let others: &[&str] = if CALCULUS == "stlc" { &["iltp.tsv"] } else { &[] };
        let case = |row: Vec<String>| {
            let input: calculus::DynTerm = row[1].parse().unwrap();
            let context = row[1].split_once("|-").map_or("", |(context, _)| context);
            let expected = format!("{context} |- {} : {}", row[2], input.ty()).parse().unwrap();
            (row[0].clone(), input, expected)
        };
        rows(CALCULUS, others).into_iter().map(case).collect()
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
    for row in rows("extensional", &["equations.tsv"]) {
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
    for row in rows("stlc", &["iltp.tsv"]) {
        let term = crate::support::stlc(&row[1]);
        assert_eq!(
            term.cbn().normalize().to_term(),
            term.normalize().to_term().cbn(),
            "{}",
            row[0]
        );
    }
}
