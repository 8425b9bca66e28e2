//! No exponential accidents. Each test allows few steps, instead of reading a clock.

use crate::support::{power_of_ten, stlc};
use nbe::{Limits, Term, term, ty};

fn few() -> Limits {
    Limits::default().with_steps(200_000)
}

/// A numeral too large to finish with.
const HUGE: &str = "(let two = λs z. s (s z) in two two two two two)";

#[test]
fn work_is_shared() {
    let term = stlc(&format!("{} (λb. if b then b else b) true", power_of_ten(3)));
    assert_eq!(term.try_normalize(&few()).unwrap().to_string(), "inl ()");
    assert_eq!(term.cbn().try_normalize(&few()).unwrap().to_string(), "ret (inl (thunk <>))");
    assert_eq!(
        term.cbn().focus().try_normalize(&few()).unwrap().to_string(),
        "ret (inl (thunk <>))"
    );
    assert_eq!(
        stlc(&format!("λx. {} (λb. if b then b else b) x", power_of_ten(3)))
            .try_ext_eq(&stlc("λx: Bool. x"), &few()),
        Ok(true)
    );
}

#[test]
fn a_value_that_is_written_many_times_is_evaluated_once() {
    let (slow, many) = (power_of_ten(4), power_of_ten(3));
    let term = stlc(&format!(
        "λn s z. (λshared. {many} (n shared) z) ((λf. f (f ({slow} (λx. x) z))) (λx. s (s x)))"
    ));
    assert!(term.try_normalize(&few()).unwrap().size() > 10_000);
}

#[test]
fn an_unused_argument_is_never_evaluated() {
    for text in [
        format!("(λx y. y) ({HUGE} (λb. if b then false else true) true) ()"),
        format!("snd ({HUGE} (λx. x) true, ())"),
        format!("case inl ({HUGE} (λx. x) true) of {{ inl _ => () | inr _ => () }}"),
    ] {
        assert_eq!(stlc(&text).try_normalize(&few()).unwrap().to_string(), "()");
        assert_eq!(stlc(&text).cbn().try_normalize(&few()).unwrap().to_string(), "<>");
    }
}

#[test]
fn equiv_finds_a_difference_near_the_root_on_either_side_of_a_huge_subterm() {
    for shape in [
        "(HUGE, B)",
        "(B, HUGE)",
        "λf. f HUGE (HUGE, (B, HUGE))",
        "(inl (inl B), HUGE (λx. x) true)",
    ] {
        let [left, right] =
            ["true", "false"].map(|b| stlc(&shape.replace('B', b).replace("HUGE", HUGE)));
        assert_eq!(left.try_equiv(&right, &few()), Ok(false), "{shape}");
    }
}

#[test]
fn equiv_finds_a_difference_far_from_the_root_in_little_memory() {
    let [left, right] =
        ["z", "(s z)"].map(|end| stlc(&format!("λs z. {} s {end}", power_of_ten(6))));
    assert_eq!(left.try_equiv(&right, &Limits::default().with_memory(2 << 20)), Ok(false));
}

#[test]
fn a_spliced_term_is_shared_and_not_copied() {
    let build =
        || (0..100).fold(term! { true }, |b: Term<ty!(Bool)>, _| term! { if #b then #b else #b });
    let (term, same) = (build(), build());
    assert_eq!(term.size(), usize::MAX);
    assert!(term == same);
    assert_eq!(crate::support::model::hash(&term), crate::support::model::hash(&same));
    let unused = term! { fst ((), #term) };
    assert_eq!(unused.try_normalize(&few()).unwrap().to_string(), "()");
}

#[test]
fn far_variables_are_found() {
    let names: Vec<_> = (0..300).map(|n| format!("x{n}")).collect();
    let term = stlc(&format!("λ{}. ({})", names.join(" "), names.join(", ")));
    assert_eq!(term.normalize().to_term(), term);
}

#[test]
fn equiv_compares_large_case_trees_that_share_in_different_ways() {
    let term = stlc(
        "g: Bool -> Bool, x: Bool |-
         let a = if g x then x else x in let b = if g a then x else a in
         let c = if b then b else b in if a then (if c then (if c then a else b) else c) else b",
    );
    let normal = term.normalize().to_term();
    assert!(normal.size() > 10_000);
    let written_out = stlc(&format!("{normal:?}"));
    assert!(term.equiv(&written_out) && written_out.equiv(&term) && term.equiv(&normal));
}

#[test]
fn a_run_of_unary_constructors_opens_as_it_was_built() {
    use nbe::stlc::View::{self, App, Fst, Inl, Inr, Snd, Var};
    use nbe::view::{Index, Node};
    let var = |index| Node::<View>::from(Var(Index::new(index)));
    for core in [var(7), App(var(1), var(0)).into()] {
        let mut layers = vec![core];
        for wrap in [Inl, Fst, Snd, Inr].into_iter().cycle().take(20) {
            layers.push(wrap(layers.last().unwrap().clone()).into());
        }
        for (depth, layer) in layers.iter().enumerate().skip(1) {
            let ((1, Inl(inner)) | (2, Fst(inner)) | (3, Snd(inner)) | (0, Inr(inner))) =
                (depth % 4, layer.view())
            else {
                panic!("layer {depth} is `{layer}`")
            };
            assert_eq!((&inner, layer.size()), (&layers[depth - 1], layers[0].size() + depth));
            assert_eq!(layers.iter().filter(|other| *other == layer).count(), 1);
        }
    }
}
