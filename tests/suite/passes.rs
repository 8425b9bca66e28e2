//! Terms by name, and random terms that find bugs.

use crate::support::{assert_contains, check, in_each_calculus, planted, stlc};
use nbe::DynTerm;
use nbe::named::{Form, Named, Subterm};
use nbe::types::{DynType, Shape};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

fn rebuilt(term: &Subterm) -> Named {
    term.form().map(|part| rebuilt(&part)).into()
}

fn median(terms: impl Strategy<Value = usize>) -> usize {
    let mut runner = TestRunner::deterministic();
    let mut sizes: Vec<_> =
        (0..201).map(|_| terms.new_tree(&mut runner).unwrap().current()).collect();
    sizes.sort_unstable();
    sizes[100]
}

in_each_calculus! {
    #[test]
    fn what_is_walked_can_be_built() {
        check(150, calculus::arb_term(), |term| {
            for walk in [term.walk(), term.walk_with_shadowing()] {
                prop_assert_eq!(walk.ty(), term.ty());
                let again = term.with_named(&rebuilt(&walk))?;
                prop_assert!(again == term || (CALCULUS == "polarized" && again.equiv(&term)));
            }
            Ok(())
        });
    }

    #[test]
    fn random_terms_have_a_useful_size() {
        let size = median(calculus::arb_term().prop_map(|term| term.size()));
        assert!((20..=40).contains(&size), "{size}");
    }

    #[test]
    fn terms_combine_by_name() {
        let ret = if CALCULUS == "stlc" { "" } else { "ret " };
        let parse = |text: &str| text.replace("ret ", ret).parse::<calculus::DynTerm>().unwrap();
        let applied = parse("y: b |- λx. ret (x, y)").apply(&parse("z: a, y: b |- ret (z, true)")).unwrap();
        assert!(applied.equiv(&parse("y: b, z: a |- ret ((z, true), y)")));
        let substituted = parse("x: a |- λy: b. ret (x, y)").substitute("x", &parse("y: a |- ret y")).unwrap();
        assert!(substituted.equiv(&parse("y: a |- λz: b. ret (y, z)")));
        let (left, right) = parse("λx. ret x").unify(&parse("λx: a * Bool. ret x")).unwrap();
        assert!(left.equiv(&right));
        assert_contains(&parse("x: a |- ret x").unify(&parse("x: b |- ret x")).unwrap_err().to_string(), &["`x` has two types"]);
    }
}

#[test]
fn a_mistake_is_shown_in_the_builders_names() {
    let var = |name: &str| Named::from(Form::Var(name.into()));
    let context = [("count", DynType::from(Shape::Atom("int".into())))];
    let error = |form: Form<Named>| DynTerm::check(&context, &form.into()).unwrap_err().to_string();
    assert_contains(&error(Form::Fst(var("count"))), &["found `int`", "`fst count`"]);
    assert_contains(&error(Form::Fst(var("cuont"))), &["cannot find", "cuont"]);
    assert_contains(&error(Form::Ret(var("count"))), &["STLC has no such form"]);
    assert_contains(
        &error(Form::If(Form::Inl(var("count")).into(), var("count"), var("count"))),
        &["not a `Bool`"],
    );
}

#[test]
fn an_answer_is_read_in_the_terms_of_the_question() {
    let model = stlc("use prelude; f: a -> b |- λm: Option a. Option::map m f");
    for answer in [
        "λm. case m of None => None | Some x => Some (f x)",
        "f: a -> b |- λ{ inl _ => inl () | inr x => inr (f x) }",
    ] {
        assert!(DynTerm::parse_like(answer, &model).unwrap().ext_eq(&model));
    }
    assert!(DynTerm::parse_like("λm. m", &model).is_err());
}

#[test]
fn serde_stores_the_stored_text() {
    let term = stlc("use prelude; x: a |- Some x");
    let json = serde_json::to_string(&(&term, term.ty())).unwrap();
    assert_eq!(
        json,
        serde_json::to_string(&[format!("{term:?}"), format!("{:?}", term.ty())]).unwrap()
    );
    assert_eq!(
        serde_json::from_str::<(DynTerm, DynType)>(&json).unwrap(),
        (term.clone(), term.ty().clone())
    );
    assert!(serde_json::from_str::<DynTerm>("\"λx. y\"").is_err());
}

#[test]
fn terms_like_a_model_have_a_useful_size() {
    let size = median(nbe::stlc::arb_term_like(&stlc(planted::MODEL)).prop_map(|term| term.size()));
    assert!((20..=40).contains(&size), "{size}");
}

#[test]
fn shadowing_leaves_a_name_for_an_inliner_to_capture() {
    let Form::Lam(outer, body) = stlc("λa. let b = a in λc. b").walk_with_shadowing().form()
    else {
        panic!()
    };
    let Form::Let(inlined, _, body) = body.form() else { panic!() };
    let Form::Lam(inner, _) = body.form() else { panic!() };
    assert_eq!([outer, inlined, inner], ["x", "x1", "x"]);
}

#[test]
fn each_planted_bug_is_caught_and_shrunk() {
    let mut large = Vec::new();
    for (name, rule) in planted::BUGS.into_iter().chain(planted::HELD_OUT) {
        let mut sizes =
            (0..5).filter_map(|seed| Some(planted::catch(rule, seed)?.size())).peekable();
        assert!(sizes.peek().is_some(), "{name}");
        large.extend(sizes.all(|size| size > 15).then_some(name));
    }
    // With `add` as its only function, it needs 18 nodes.
    assert_eq!(large, ["a repeated binding is shared though a name in it is shadowed"]);
    assert!(planted::catch(|_| None, 0).is_none());
}

#[test]
fn shrinking_keeps_the_contract_of_proptest() {
    let small = nbe::generate::Options::default().with_size(3);
    proptest::strategy::check_strategy_sanity(nbe::stlc::arb_term_with(None, &small), None);
    let pairs = nbe::stlc::arb_term().prop_flat_map(|t| (nbe::stlc::arb_term_like(&t), Just(t)));
    let outcome = TestRunner::deterministic().run(&pairs, |(_, t)| {
        prop_assert!(t.size() <= 20);
        Ok(())
    });
    assert!(outcome.is_err());
}
