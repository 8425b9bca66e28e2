//! What holds of every random well-typed term.

use crate::support::corpus::context;
use crate::support::model::{hash, separates};
use crate::support::{check, in_each_calculus};
use nbe::cover::{CaseTree, Continuation};
use proptest::prelude::*;

in_each_calculus! {
    /// `term` as `text` writes it, in the same context and at the same type.
    fn reread(term: &calculus::DynTerm, text: &str) -> calculus::DynTerm {
        format!("{} |- {text} : {}", context(&format!("{term:?}")), term.ty()).parse().unwrap()
    }

    /// `term` with one more variable in its context, outside the `keep` innermost.
    fn weakened(term: &calculus::DynTerm, keep: usize) -> calculus::DynTerm {
        let whole = format!("{term:?}");
        let mut entries: Vec<_> = context(&whole).split(", ").filter(|entry| !entry.is_empty()).collect();
        entries.insert(entries.len() - keep, "extra: c");
        let model: calculus::DynTerm = format!("{} |- {term} : {}", entries.join(", "), term.ty()).parse().unwrap();
        model.with_syntax(&term.syntax().weaken(keep as u32)).unwrap()
    }

    #[test]
    fn printing_then_parsing_is_the_identity() {
        check(400, calculus::arb_term(), |term| {
            for term in [term.normalize().to_term(), term] {
                prop_assert_eq!(&format!("{term:?}").parse::<calculus::DynTerm>().unwrap(), &term);
                let wrapped = format!("{term:#}");
                prop_assert_eq!(&reread(&term, &wrapped), &term);
                prop_assert_eq!(hash(reread(&term, &term.to_string())), hash(&term));
                prop_assert!(wrapped.lines().all(|line| line.chars().count() <= 80), "{}", wrapped);
            }
            Ok(())
        });
    }

    #[test]
    fn normalizing_is_idempotent_and_keeps_the_type() {
        check(400, calculus::arb_term(), |term| {
            let normal = term.normalize();
            prop_assert_eq!(&normal.to_term().normalize(), &normal);
            prop_assert!(term.with_syntax(&normal.to_term().syntax()).is_ok());
            Ok(())
        });
    }

    #[test]
    fn normalizing_commutes_with_renaming() {
        check(300, (calculus::arb_term(), any::<prop::sample::Index>()), |(term, place)| {
            let keep = place.index(term.context().len() + 1);
            prop_assert_eq!(weakened(&term, keep).normalize().to_term(), weakened(&term.normalize().to_term(), keep));
            Ok(())
        });
    }

    #[test]
    fn the_three_normalizers_agree() {
        check(400, calculus::arb_term(), |term| {
            let fast = term.normalize();
            prop_assume!(fast.size() < 1_000);
            prop_assert_eq!(&term.normalize_with::<CaseTree>(), &fast);
            prop_assert_eq!(&term.normalize_with::<Continuation>(), &fast);
            Ok(())
        });
    }

    #[test]
    fn a_term_and_its_normal_form_denote_the_same() {
        check(400, calculus::arb_term(), |term| {
            let terms = [term.syntax(), term.normalize().to_term().syntax()];
            prop_assert!(!separates(&term.context(), term.ty(), terms));
            Ok(())
        });
    }

    #[test]
    fn equiv_is_equality_of_normal_forms() {
        let pairs = calculus::arb_term().prop_flat_map(|term| (calculus::arb_term_like(&term), Just(term)));
        let verdicts = std::cell::RefCell::new([0; 2]);
        check(300, pairs, |(left, right)| {
            prop_assert_eq!(left.equiv(&right), left.normalize() == right.normalize());
            verdicts.borrow_mut()[usize::from(left.equiv(&right))] += 1;
            Ok(())
        });
        assert!(verdicts.into_inner().iter().all(|&count| count >= 20));
    }

    #[test]
    fn terms_shrink_to_small_ones() {
        use proptest::test_runner::{TestError, TestRunner};
        let outcome = TestRunner::deterministic().run(&calculus::arb_term(), |term| {
            prop_assert!(term.size() < 12);
            Ok(())
        });
        let Err(TestError::Fail(_, smallest)) = outcome else { panic!("some term is larger") };
        assert!((12..16).contains(&smallest.size()), "{smallest:?}");
    }
}

#[test]
fn the_effect_model_sees_reordered_dropped_and_repeated_binds() {
    let parse = |body: &str| {
        format!("m: Thunk (Comp 1), n: Thunk (Comp 1) |- {body} ret ()")
            .parse::<nbe::cbpv::DynTerm>()
            .unwrap()
    };
    let (m, n) = ("let _ <- force m in", "let _ <- force n in");
    let original = parse(&format!("{m} {n}"));
    for changed in [format!("{n} {m}"), m.to_owned(), format!("{m} {n} {n}")] {
        assert!(separates(
            &original.context(),
            original.ty(),
            [original.syntax(), parse(&changed).syntax()]
        ));
    }
}

/// First-order terms take the machine's streaming path, which random types seldom reach.
#[test]
fn first_order_terms_agree_with_the_paper() {
    let model =
        crate::support::stlc("f: a -> a, g: a -> a, n: a -> a -> a, x: a, y: a |- λz: a. x");
    let terms = || nbe::stlc::arb_term_like(&model);
    let unary = prop::sample::select(vec![
        "f",
        "λz. n z z",
        "λz. n x z",
        "λz. n z y",
        "λz. x",
        "λz. z",
        "λz. g (f z)",
    ]);
    check(400, (terms(), unary.clone(), unary), |(term, p, q)| {
        let text = format!(
            "f: a -> a, g: a -> a, n: a -> a -> a, x: a, y: a |-
             let twice = λh z. h (h z) in let after = λh k z. h (k z) in
             (λh. (λshared. n (twice twice f shared) (n shared (h shared))) (twice (after h ({q})) (({term}) x))) (twice ({p}))"
        );
        let term = crate::support::stlc(&text);
        let fast = term.normalize();
        prop_assume!(fast.size() < 20_000);
        prop_assert_eq!(&fast, &term.normalize_with::<CaseTree>());
        Ok(())
    });
}
