//! Steps, which check the machine a third time, and pictures.

use crate::support::{corpus, in_each_calculus, stlc};
use nbe::Limits;

in_each_calculus! {
    #[test]
    fn each_step_keeps_the_type_and_the_normal_form() {
        for row in corpus::normal_forms(CALCULUS) {
            let term: calculus::DynTerm = row[1].parse().unwrap();
            let (normal, mut last) = (term.normalize(), term.clone());
            for step in term.steps(&Limits::default()) {
                last = term.with_syntax(&step.unwrap().term().syntax()).unwrap();
                assert_eq!(last.normalize(), normal, "{}", row[0]);
            }
            assert_eq!(last, normal.to_term(), "{}", row[0]);
        }
    }

    #[test]
    fn every_small_term_has_its_pictures() {
        for row in corpus::normal_forms(CALCULUS) {
            let term: calculus::DynTerm = row[1].parse().unwrap();
            assert_eq!(term.derivation().is_ok_and(|tree| tree.to_string().contains('⊢')), term.size() <= 2_000);
            let normal = term.normalize();
            assert_eq!(normal.case_tree().is_ok_and(|tree| tree.dot().contains("n0")), normal.size() <= 2_000);
        }
    }
}

#[test]
fn a_case_on_constructors_is_one_step() {
    let term = stlc(
        "data Shape a = Dot | Line a a | Ring a; x: a, y: a |- case Line x y of Dot => x | Line _ b => b | Ring r => r",
    );
    let steps: Vec<_> =
        term.steps(&Limits::default()).map(|step| step.unwrap().to_string()).collect();
    assert_eq!(steps, ["y  // β+"]);
}

#[test]
fn a_long_reduction_streams_and_ends_at_the_limit() {
    let tower = stlc("let two = λs z. s (s z) in two two two two two two");
    assert_eq!(tower.steps(&Limits::default()).next().unwrap().unwrap().law(), "β→");
    assert!(tower.steps(&Limits::default().with_steps(100_000)).last().unwrap().is_err());
}
