//! Running terms that have recursive types and functions.

use crate::support::{assert_contains, check, on_small_stack};
use nbe::cover::{CaseTree, Continuation};
use nbe::named::{Named, Subterm};
use nbe::stlc::{DynTerm, Module};
use nbe::{Limits, assert_ext_eq, assert_nf, term};
use proptest::collection::vec;
use proptest::prop_assert_eq;
use std::fmt::Debug;

fn term(text: &str) -> DynTerm {
    let module: Module =
        format!("use prelude; {text}").parse().unwrap_or_else(|error| panic!("{error}"));
    module.terms()[0].clone()
}

fn error(text: &str) -> String {
    format!("use prelude; {text}").parse::<Module>().expect_err(text).to_string()
}

fn rebuilt(term: Subterm) -> Named {
    term.form().map(rebuilt).into()
}

fn shown(value: impl Debug) -> String {
    format!("{value:?}")
}

#[test]
fn the_functions_on_lists_agree_with_rust() {
    let text = "λ(xs ys: List u8) (n: usize). let p x = x % 3 != 0u8 in let f x = x / 2u8 in";
    let module: Module = "use prelude;".parse().unwrap();
    check(25, (vec(0u8..9, 0..6), vec(0u8..9, 0..4), 0usize..7), |(xs, ys, n)| {
        let (p, f, all) = (|x: &u8| !x.is_multiple_of(3), |x: u8| x / 2, || xs.iter().copied());
        let list = |items: &mut dyn Iterator<Item = u8>| shown(Vec::from_iter(items));
        for (call, expected) in [
            ("len xs", shown(xs.len())),
            ("is_empty xs", shown(xs.is_empty())),
            ("first xs", shown(xs.first())),
            ("last xs", shown(xs.last())),
            ("get xs n", shown(xs.get(n))),
            ("append xs ys", shown([&xs[..], &ys].concat())),
            ("reverse xs", list(&mut all().rev())),
            ("map xs f", list(&mut all().map(f))),
            ("filter xs p", list(&mut all().filter(p))),
            (
                "filter_map xs (λx. u8::checked_sub x 4)",
                list(&mut all().filter_map(|x| x.checked_sub(4))),
            ),
            ("flat_map xs (λx. [x, f x])", list(&mut all().flat_map(|x| [x, f(x)]))),
            ("flatten [xs, [], ys]", list(&mut [&xs, &ys].into_iter().flatten().copied())),
            (
                "fold xs 1 (λacc x. acc * 2 + x)",
                shown(all().fold(1u8, |acc, x| acc.wrapping_mul(2).wrapping_add(x))),
            ),
            (
                "fold_right xs 1 (λx acc. acc * 2 + x)",
                shown(all().rfold(1u8, |acc, x| acc.wrapping_mul(2).wrapping_add(x))),
            ),
            ("any xs p", shown(xs.iter().any(p))),
            ("all xs p", shown(xs.iter().all(p))),
            ("find xs p", shown(all().find(p))),
            ("contains xs 4", shown(xs.contains(&4))),
            ("take xs n", list(&mut all().take(n))),
            ("skip xs n", list(&mut all().skip(n))),
            ("take_while xs p", list(&mut all().take_while(p))),
            ("skip_while xs p", list(&mut all().skip_while(p))),
            ("zip xs ys", shown(Vec::from_iter(all().zip(&ys)))),
            (
                "unzip (List::zip xs ys)",
                shown(all().zip(ys.clone()).unzip::<_, _, Vec<_>, Vec<_>>()),
            ),
            ("partition xs p", shown(all().partition::<Vec<_>, _>(p))),
        ] {
            let ours = module.parse(&format!("({text} List::{call}) {xs:?} {ys:?} {n}")).unwrap();
            prop_assert_eq!(
                ours.normalize().to_term(),
                DynTerm::parse_like(&expected, &ours).unwrap(),
                "{}",
                call
            );
        }
        Ok(())
    });
}

const NAT: &str = "data Nat = Z | S Nat; add x y = case x of Z => y | S n => S (add n y);";

/// A module's last item, and its normal form for people.
const NORMAL_FORMS: [(&str, &str); 12] = [
    ("add (S (S Z)) (S Z)", "S (S (S Z))"),
    ("λx y. add (S x) y", "λx y. S (add x y)"),
    ("λx. add x Z", "λx. add x Z"),
    ("λ(x: a) xs ys. List::append [x, ..xs] ys", "λx xs ys. [x, ..List::append xs ys]"),
    ("λ(x: a) xs. List::last [x, x, ..xs]", ""),
    ("λ(f: a -> b) x y. List::map [x, y] f", "λf x y. [f x, f y]"),
    ("λ(f: a -> b) xs. List::map xs f", "λf xs. List::map xs (λx. f x)"),
    (
        "let rec factorial (n: u32) = if n == 0 then 1 else n * factorial (n - 1) in factorial 5",
        "120",
    ),
    (
        "data Rose = Rose u8 (List Rose); total t = case t of Rose n kids => List::fold (List::map kids total) n (λa b. a + b); total (Rose 1 [Rose 2 [], Rose 3 [Rose 4 []]])",
        "10",
    ),
    (
        "merge (xs: List u8) = case xs of [] => λys. ys | [x, ..rest] => let rec with ys = case ys of { [] => xs | [y, ..others] => if x <= y then [x, ..merge rest ys] else [y, ..with others] } in with; merge [1, 4] [2, 3, 5]",
        "[1, 2, 3, 4, 5]",
    ),
    ("[S Z, Z] == [S Z, Z]", "true"),
    ("λb. List::len (if b then [()] else [])", "λb. if b then 1 else 0"),
];

#[test]
fn both_normalizers_and_the_steps_agree_and_the_text_reads_back() {
    for (text, expected) in NORMAL_FORMS {
        let term = term(&format!("{NAT} {text}"));
        let normal = term.normalize();
        if !expected.is_empty() {
            assert_eq!(
                normal
                    .pretty()
                    .to_string()
                    .replace("usize", "")
                    .replace("u32", "")
                    .replace("u8", ""),
                expected
            );
        }
        assert_eq!(term.normalize_with::<CaseTree>(), normal, "{text}");
        assert_eq!(term.normalize_with::<Continuation>(), normal, "{text}");
        assert_eq!(normal.to_term().normalize(), normal, "{text}");
        for term in [term.clone(), normal.to_term()] {
            assert_eq!(format!("{term:?}").parse(), Ok(term.clone()), "{term:?}");
            assert_eq!(
                term.with_named(&rebuilt(term.walk())).unwrap().normalize(),
                normal,
                "{text}"
            );
        }
        for step in term.steps(&Limits::default()) {
            assert_eq!(step.unwrap().term().normalize(), normal, "{text}");
        }
    }
}

#[test]
fn what_might_not_end_is_an_error() {
    for (text, part) in [
        ("f xs = case xs of [] => 0u8 | [x, ..rest] => f [x, ..rest];", "smaller"),
        ("f (n: u8): u8 = f (n - 1);", "smaller"),
        ("f (n: i8): u8 = if n == 0 then 0 else f (n - 1);", "smaller"),
        ("f (n: u8): u8 = if n == 0 then 0 else f (n - 2);", "smaller"),
        (
            "f xs ys = case (xs, ys) of ([_, ..a], _) => f a [(), ..ys] | (_, [_, ..b]) => f [()] b | _ => ();",
            "one position",
        ),
        ("f xs = case xs of [] => () | [_, ..rest] => f (List::append rest rest);", "smaller"),
        ("f xs = case xs of [] => () | [_, .._] => (λg. g xs) f;", "smaller"),
        ("f xs = case xs of [] => () | [_, ..rest] => let rest = xs in f rest;", "smaller"),
        ("even (xs: List a) = odd xs; odd xs = even xs;", "mutual recursion"),
        ("data T = T (T -> T);", "inside a function type"),
        ("data F a = F (a -> a); data T = L | T (F T);", "inside a function type"),
        ("data T a = L | N (T (a * a));", "its own parameters"),
        ("data T = T T;", "no finite values"),
        ("data A = A B | E; data B = B A;", "mutually recursive"),
    ] {
        assert_contains(&error(text), &[part]);
    }
}

#[test]
fn the_search_for_terms_refuses_a_recursive_type() {
    use nbe::search::Goal;
    assert_contains(
        &"use prelude; a -> List a".parse::<Goal>().unwrap_err().to_string(),
        &["recursive type"],
    );
    let goal = Goal::like(&term("λx: a. [x]"));
    assert_eq!(goal.find(&Limits::default()).err(), Some(nbe::LimitExceeded::Unknown));
    assert_eq!(Vec::from_iter(goal.terms(&Limits::default())), [Err(nbe::LimitExceeded::Unknown)]);
}

#[test]
fn a_list_of_a_million_elements_needs_no_deep_stack() {
    on_small_stack(|| {
        let upto = "down (n: u32) = if n == 0 then [] else [n - 1, ..down (n - 1)];";
        let list = term(&format!("{upto} down 1_000_000"));
        let normal = list.normalize();
        let text = normal.to_string();
        assert!(text.starts_with("[999999") && text.matches(',').count() == 999_999);
        assert!(
            normal
                .to_term()
                .equiv(&term(&format!("{upto} List::reverse (List::reverse (down 1_000_000))")))
        );
        assert_eq!(normal.to_term().normalize(), normal);
    });
}

nbe::define! {
    mod trees {
        use prelude;
        pub data Tree a = Leaf | Node (Tree a) a (Tree a);
        pub mirror t = case t of Leaf => Leaf | Node l x r => Node (mirror r) x (mirror l);
        pub labels t = case t of Leaf => [] | Node l x r => List::append (labels l) [x, ..labels r];
        law twice t: mirror (mirror t) == t;
    }
    use trees;
    use prelude;
    law mirrored_labels t: labels (mirror t) == List::reverse (labels t);
    law calls_in_order (f!: a -> b) x y: List::map [x, y] f == (let a = f x in let b = f y in [a, b]);
    law fusing_reorders_calls (f g!: u8 -> u8) xs: List::map (List::map xs g) g != List::map xs (λx. g (g x));
    #[up_to(4)]
    law short (xs: List a): List::len xs < 5;
}

#[test]
fn the_macros_have_recursive_types() {
    let one = term! { use trees; λx: a. Node Leaf x Leaf };
    assert_nf!(
        term! { use trees; λx: a. labels (mirror (#one x)) },
        term! { use prelude; λx: a. [x] }
    );
    assert_ext_eq!(
        term! { use trees; λt: Tree a. mirror (mirror t) },
        term! { use trees; λt: Tree a. t }
    );
}
