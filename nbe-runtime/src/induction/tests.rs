//! The checker against proofs that are wrong, and the prelude's lemmas.

use super::checker::Ground;
use super::lemmas::{is_true, prelude_lemmas};
use super::on_own_stack;
use super::proof::{Induction, Proof, Source, Step};
use super::search::Search;
use crate::extensional::Equation;
use crate::front::prelude_laws;
use crate::limits::Limits;
use crate::syntax::{Expr, Op};

fn equation(law: &str) -> Equation {
    Equation::plain(prelude_laws(&format!("law l {law};")).remove(0).sides)
}

fn proof_of(law: &Equation) -> Proof {
    on_own_stack(|| Search::new(law, &[], None, &Limits::default())?.attempt(2, 10))
        .unwrap()
        .expect("it has a proof")
}

fn accepts(law: &Equation, proof: &Proof) -> bool {
    Ground { law, known: &[], length: None, limits: &Limits::default() }.accepts(proof)
}

#[test]
fn the_lemmas_of_the_prelude_are_proved() {
    let lemmas = prelude_lemmas();
    for count in 1..=lemmas.len() {
        assert_eq!(
            on_own_stack(|| is_true(&lemmas[..count], &Limits::default())),
            Ok(true),
            "lemma {count}"
        );
    }
}

#[test]
fn a_proof_does_not_pass_for_a_false_law() {
    let law = |sides: &str| equation(&format!("(xs ys: List a) (p: a -> Bool): {sides}"));
    let left = "List::filter (List::append xs ys) p";
    let proof =
        proof_of(&law(&format!("{left} == List::append (List::filter xs p) (List::filter ys p)")));
    for (right, holds) in [
        ("List::append (List::filter xs p) (List::filter ys p)", true),
        ("List::append (List::filter ys p) (List::filter xs p)", false),
        ("List::append xs (List::filter ys p)", false),
        ("List::append (List::filter xs p) ys", false),
        ("List::filter ys p", false),
    ] {
        assert_eq!(accepts(&law(&format!("{left} == {right}")), &proof), holds, "{right}");
    }
}

#[test]
fn a_proof_that_is_cut_short_or_lacks_its_measure_does_not_pass() {
    let law = equation("(xs: List a): List::append xs [] == xs");
    let whole = proof_of(&law);
    assert!(accepts(&law, &whole));
    let Induction { measure, steps } = whole.law;
    let passes = |measure, steps| {
        accepts(&law, &Proof { lemmas: Vec::new(), law: Induction { measure, steps } })
    };
    assert!((0..steps.len()).all(|length| !passes(measure, steps[..length].to_vec())));
    assert!(!passes(None, steps.clone()));
    assert!(!passes(
        measure,
        steps.into_iter().filter(|step| !matches!(step, Step::Use(..))).collect()
    ));
}

#[test]
fn a_law_is_no_reason_for_itself() {
    let itself = |source, value| Step::Use(source, Vec::new(), vec![value]);
    let passes = |law: &str, lemma: bool, steps: Vec<Step>| {
        let (law, induction) = (equation(law), Induction { measure: Some(0), steps });
        accepts(
            &law,
            &Proof {
                lemmas: Vec::from_iter(lemma.then(|| Some((law.clone(), induction.clone())))),
                law: induction,
            },
        )
    };
    for law in ["(xs: List a): xs == []", "(n: u8): n == 7"] {
        for source in [Source::Hypothesis, Source::Lemma(0), Source::Known(0)] {
            assert!(
                !passes(
                    law,
                    source == Source::Lemma(0),
                    vec![itself(source, Expr::var(0)), Step::Close]
                ),
                "{law}"
            );
        }
    }
    // The parts of another value are no smaller.
    let law = equation("(xs: List a): xs == []");
    let (list, element) = (law.sides[0].ty.clone(), Expr::var(1));
    let longer = Expr::unary(
        Op::Fold(list.family().unwrap()),
        Expr::unary(Op::Inr, Expr::binary(Op::Pair, element, Expr::var(0))),
    );
    let steps = vec![
        Step::Split(Expr::var(0), list.clone()),
        Step::Close,
        Step::Split(longer, list),
        Step::Close,
        itself(Source::Hypothesis, Expr::var(4)),
        Step::Close,
    ];
    assert!(!passes("(xs: List a): xs == []", false, steps));
}
