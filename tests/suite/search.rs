//! Finding terms from types.

use crate::support::{check, corpus};
use nbe::search::{Count, Countermodel, Goal};
use nbe::types::{DynType, Shape};
use nbe::{DynTerm, Limits};
use proptest::prelude::*;

/// Whether each world forces `ty`.
fn forced(model: &Countermodel, ty: &DynType) -> Vec<bool> {
    let worlds = 0..model.worlds();
    let both = |a, b| forced(model, a).into_iter().zip(forced(model, b));
    match ty.view() {
        Shape::Atom(name) => {
            worlds.map(|world| model.atoms(world).any(|atom| atom == &**name)).collect()
        }
        Shape::Prod(a, b) => both(a, b).map(|(a, b)| a && b).collect(),
        Shape::Sum(a, b) => both(a, b).map(|(a, b)| a || b).collect(),
        Shape::Fun(a, b) => {
            let mut holds: Vec<_> = both(a, b).map(|(a, b)| !a || b).collect();
            while let Some(world) = worlds
                .clone()
                .find(|&world| holds[world] && model.successors(world).any(|later| !holds[later]))
            {
                holds[world] = false;
            }
            holds
        }
        shape => worlds.map(|_| *shape == Shape::Unit).collect(),
    }
}

/// Whether `ty` has a term, with the evidence checked.
fn decide(ty: &str, limits: &Limits) -> Option<bool> {
    let (found, ty) =
        (ty.parse::<Goal>().unwrap().find(limits).ok()?, ty.parse::<DynType>().unwrap());
    match &found {
        Ok(term) => assert!(*term.ty() == ty && term.with_syntax(&term.syntax()).is_ok()),
        Err(model) => {
            assert!(!forced(model, &ty)[0], "{ty}");
            let persists = |world, later| {
                model.atoms(world).all(|atom| model.atoms(later).any(|same| same == atom))
            };
            assert!(
                (0..model.worlds())
                    .all(|world| model.successors(world).all(|later| persists(world, later)))
            );
        }
    }
    Some(found.is_ok())
}

fn list(goal: &Goal, most: usize, limits: &Limits) -> (Vec<DynTerm>, Count) {
    let mut terms = goal.terms(limits);
    (terms.by_ref().take(most).map_while(Result::ok).collect(), terms.found())
}

fn types() -> impl Strategy<Value = String> {
    let leaves =
        prop::sample::select(vec!["a", "a", "b", "c", "1", "0", "Bool"]).prop_map(str::to_owned);
    leaves.prop_recursive(4, 12, 2, |part| {
        (part.clone(), prop::sample::select(vec!["->", "->", "->", "+", "*"]), part)
            .prop_map(|(a, former, b)| format!("({a} {former} {b})"))
    })
}

#[test]
fn every_verdict_has_its_evidence() {
    check(500, types(), |ty| {
        prop_assert!(decide(&ty, &Limits::default().with_steps(200_000)).is_some());
        Ok(())
    });
}

#[test]
fn the_quick_problems_of_iltp() {
    for row in corpus::outside("iltp-types.tsv")
        .iter()
        .filter(|row| row[2].len() < 1_000 && !row[0].starts_with("SYJ202"))
    {
        assert_eq!(decide(&row[2], &Limits::default()), Some(row[1] == "theorem"), "{}", row[0]);
    }
    assert_eq!(decide("((a -> b) -> a) -> a", &Limits::default()), Some(false));
}

#[test]
fn finite_counts_are_proved() {
    let own = [
        ("4", "Bool -> Bool"),
        ("2", "use prelude; (a -> b) -> Option a -> Option b"),
        ("27", "use prelude; Ordering -> Ordering"),
        ("1", "(r -> a) -> (a -> r -> b) -> r -> b"),
        ("2", "x: a, y: a, z: b |- a"),
        ("infinite", "(a -> a) -> a -> a"),
    ];
    let outside = corpus::outside("inhabitants.tsv");
    for (count, ty) in own.into_iter().chain(outside.iter().map(|row| (&*row[1], &*row[2]))) {
        let expected = count.parse().map_or(Count::AtLeast(5), Count::Exactly);
        let (terms, found) = list(
            &ty.parse().unwrap(),
            count.parse().map_or(5, |count: usize| count + 1),
            &Limits::default(),
        );
        assert_eq!(found, expected, "{ty}");
        assert!(terms.is_sorted_by_key(DynTerm::size));
        assert!(
            terms
                .iter()
                .enumerate()
                .all(|(at, term)| terms[..at].iter().all(|other| !other.ext_eq(term)))
        );
    }
}

#[test]
fn an_exact_list_has_every_term() {
    let (limits, exact) = (Limits::default().with_steps(500_000), std::cell::Cell::new(0));
    let small = nbe::generate::Options::default().with_size(8);
    check(300, nbe::stlc::arb_term_with(None, &small), |term| {
        let goal = Goal::like(&term);
        prop_assert!(goal.find(&limits)?.is_ok());
        if let (terms, Count::Exactly(_)) = list(&goal, 20, &limits) {
            prop_assert!(terms.iter().any(|listed| listed.ext_eq(&term)));
            exact.set(exact.get() + 1);
        }
        Ok(())
    });
    assert!(exact.get() > 50);
}

#[test]
fn terms_at_data_types_are_written_in_their_constructors() {
    let items = "use prelude; data Shape a = Dot | Line a a | Ring a; data Box a = Box a;";
    for (count, ty) in [
        (8, "Ordering -> Bool"),
        (9, "Bool -> Ordering"),
        (27, "Option Bool -> Ordering"),
        (1, "Result a e -> Either a e"),
        (7, "a * a -> Shape a"),
        (6, "Shape a -> Option a"),
        (1, "a * 1 -> Box a"),
    ] {
        let goal: Goal = format!("{items} {ty}").parse().unwrap();
        let (mut terms, found) = list(&goal, 30, &Limits::default());
        assert_eq!(found, Count::Exactly(count), "{ty}");
        terms.push(goal.find(&Limits::default()).unwrap().unwrap());
        for term in terms {
            let text = term.pretty();
            assert!(!text.contains("inl") && !text.contains("inr"), "{text}");
            assert_eq!(format!("{items} {text} : {ty}").parse(), Ok(term));
        }
    }
}

#[test]
fn the_term_that_is_found_drops_nothing_it_can_use() {
    for (ty, expected) in [
        ("(s -> a * s) -> (a -> s -> b * s) -> s -> b * s", "λm k s. let (x, t) = m s in k x t"),
        (
            "Option (a * b) -> Option a * Option b",
            "λm. case m of None => (None, None) | Some (x, y) => (Some x, Some y)",
        ),
        (
            "(a -> c) -> (b -> d) -> These a b -> These c d",
            "λf g t. case t of This x => This (f x) | That y => That (g y) \
             | Both x y => Both (f x) (g y)",
        ),
        ("f: a -> a * a, x: a |- a * a", "f x"),
    ] {
        let items = "use prelude; data These a b = This a | That b | Both a b;";
        let goal: Goal = format!("{items} {ty}").parse().unwrap();
        let found = goal.find(&Limits::default()).unwrap().unwrap();
        let expected = DynTerm::parse_like(&format!("{items} {expected}"), &found).unwrap();
        nbe::assert_ext_eq!(found, expected);
    }
}

#[test]
fn a_hole_has_suggestions_or_none_can_exist() {
    let report = |text: &str| text.parse::<DynTerm>().unwrap_err().to_string();
    assert!(
        report("λstep start. _ : (a -> a) -> a -> a")
            .contains("try `step start` or `start` or `step (step start)`")
    );
    assert!(report("λx. _ : a -> b").contains("no term can have this type here"));
    assert!(!report("λx. (_ : b)").contains("no term"));
}
