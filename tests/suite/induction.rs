//! Laws about recursive types: proofs, counterexamples, and what is said when there is neither.

use crate::support::{assert_contains, corpus, panic_message};
use nbe::stlc::Module;
use nbe::{LimitExceeded, Limits};
use std::collections::BTreeSet;

fn verdict(text: &str, steps: u64) -> Option<Result<Result<(), String>, LimitExceeded>> {
    let module: Module = text.parse().ok()?;
    let verdict = module.laws().last()?.try_check(&Limits::default().with_steps(steps));
    Some(verdict.map(|verdict| verdict.map_err(|failure| failure.to_string())))
}

fn failure(text: &str) -> String {
    verdict(&format!("use prelude; {text}"), 1_000_000_000)
        .expect(text)
        .expect(text)
        .expect_err(text)
}

#[test]
fn the_corpus_has_no_wrong_verdict() {
    let rows = corpus::outside("induction.tsv");
    let decided = rows.iter().filter(|row| {
        let verdict = verdict(&row[2], 60_000_000).expect(&row[0]);
        assert!(
            verdict.as_ref().is_ok_and(|verdict| verdict.is_ok() == (row[1] == "holds"))
                || verdict.is_err(),
            "{}",
            row[0]
        );
        verdict.is_ok()
    });
    assert!(decided.count() >= rows.len() * 3 / 4);
}

#[test]
fn a_counterexample_is_the_smallest() {
    assert_contains(&failure("law l (xs: List a): List::reverse xs == xs;"), &["xs = [x1, x2]"]);
    assert_contains(
        &failure("law l (xs: List u32): !List::contains xs 0x5EED_1234;"),
        &["xs = [1592594996]"],
    );
    assert_contains(
        &failure("law l (xs: List 1): List::len xs < 6;"),
        &["xs = [(), (), (), (), (), ()]"],
    );
    assert_contains(
        &failure("#[up_to(6)] law l (xs: List 1): List::len xs < 6;"),
        &["xs = [(), (), (), (), (), ()]"],
    );
}

#[test]
fn what_is_not_proved_is_no_lemma() {
    let law = "law l (xs: List a): List::take xs 3 == xs;";
    for earlier in ["", "#[up_to(3)]"] {
        assert_contains(
            &failure(&format!("{earlier} {} {law}", law.replace(" l ", " k "))),
            &["xs = [x1, x2, x3, x4]"],
        );
    }
    // No counterexample is within reach here, so only the lemma's own failure stands in the way.
    let far = "law NAME (xs: List a): List::take xs 1000 == xs;";
    let both = format!("use prelude; {} {}", far.replace("NAME", "k"), far.replace("NAME", "l"));
    assert_eq!(verdict(&both, 30_000_000), Some(Err(LimitExceeded::Unknown)));
}

#[test]
fn an_unknown_says_how_far_it_looked() {
    let module: Module =
        "use prelude; law l (xs: List a): List::take xs 1000 == xs;".parse().unwrap();
    assert_contains(&panic_message(|| module.laws()[0].check()), &["UNKNOWN", "no counterexample"]);
}

#[test]
fn the_goal_of_an_unknown_can_be_pasted_above_the_law() {
    let definitions = "use prelude; data Nat = Z | S Nat;
        add x y = case x of Z => y | S z => S (add z y);
        mul x y = case x of Z => Z | S z => add y (mul z y);
        product xs = case xs of [] => S Z | [x, ..rest] => mul x (product rest);";
    let law = "law l xs: product (List::reverse xs) == product xs;";
    let module: Module = format!("{definitions} {law}").parse().unwrap();
    let report = panic_message(|| module.laws()[0].check());
    let goal = report.lines().find(|line| line.trim().starts_with("law l_step")).expect(&report);
    assert_eq!(verdict(&format!("{definitions} {goal} {law}"), 1_000_000_000), Some(Ok(Ok(()))));
}

const DEFINITIONS: &str = "use prelude;
    data Tree = Leaf | Node Tree u8 Tree;
    mirror t = case t of Leaf => Leaf | Node l x r => Node (mirror r) x (mirror l);
    labels t = case t of Leaf => [] | Node l x r => List::append (labels l) [x, ..labels r];
    insert (x: u8) ys = case ys of [] => [x] | [y, ..rest] => if x <= y then [x, ..ys] else [y, ..insert x rest];
    sort xs = case xs of [] => [] | [x, ..rest] => insert x (sort rest);
    sorted (xs: List u8) = case xs of [] => true | [x, ..rest] => case rest of { [] => true | [y, .._] => x <= y && sorted rest };
    tail (xs: List u8) = case xs of [] => [] | [_, ..rest] => rest;
    odd (x: u8) = x & 1 == 1;
    big (x: u8) = x > 1;";

/// Claims that hold, with spaces around each word that may be changed.
const CLAIMS: [&str; 16] = [
    "List::reverse ( List::append xs ys ) == List::append ( List::reverse ys ) ( List::reverse xs )",
    "List::append ( List::append xs ys ) ( tail xs ) == List::append xs ( List::append ys ( tail xs ) )",
    "List::filter ( List::append xs ys ) odd == List::append ( List::filter xs odd ) ( List::filter ys odd )",
    "List::append ( List::take_while xs big ) ( List::skip_while xs big ) == id xs",
    "List::append ( List::take xs 2 ) ( List::skip xs 2 ) == List::reverse ( List::reverse xs )",
    "List::filter ( List::reverse xs ) odd == List::reverse ( List::filter xs odd )",
    "List::filter ( List::filter xs big ) odd == List::filter ( List::filter xs odd ) big",
    "List::any ( List::append xs ys ) big == ( List::any ys big || List::any xs big )",
    "List::all ( List::reverse xs ) odd == List::all ( id xs ) odd",
    "List::len ( List::append xs ys ) == List::len ys + List::len xs",
    "List::len ( insert x ( id xs ) ) == List::len ( List::reverse xs ) + 1",
    "List::contains ( insert x xs ) y == ( x == y || List::contains xs y )",
    "sorted ( sort ( List::append xs ys ) ) == true",
    "( ! sorted ( id xs ) || sorted ( insert x xs ) ) == true",
    "labels ( mirror t ) == List::reverse ( labels t )",
    "labels ( Node t x u ) == List::append ( labels ( mirror ( mirror t ) ) ) [ x , .. labels u ]",
];

/// A word may become any other of its group.
const GROUPS: [&[&str]; 12] = [
    &["xs", "ys", "[]", "[x]", "[x,..xs]", "[1,0]"],
    &["List::reverse", "sort", "tail", "id", "(insert y)"],
    &["List::filter", "List::take_while", "List::skip_while"],
    &["List::append", "(flip List::append)", "List::reverse_onto"],
    &["List::take", "List::skip"],
    &["List::any", "List::all"],
    &["odd", "big", "(λ_.true)"],
    &["x", "y", "0u8"],
    &["1", "2", "3"],
    &["||", "&&"],
    &["t", "u", "Leaf"],
    &["mirror", "id"],
];

/// Each claim with one word changed, and a part of those with two.
fn mutants() -> BTreeSet<String> {
    let changes = |claim: &str| {
        let words = Vec::from_iter(claim.split(' '));
        let others = |at: usize| {
            GROUPS
                .iter()
                .find(|group| group.contains(&words[at]))
                .into_iter()
                .flat_map(|group| group.iter())
        };
        let changed = (0..words.len()).flat_map(|at| others(at).map(move |other| (at, other)));
        Vec::from_iter(
            changed
                .map(|(at, other)| [&words[..at], &[other], &words[at + 1..]].concat().join(" ")),
        )
    };
    let once = Vec::from_iter(CLAIMS.into_iter().flat_map(changes));
    let twice = Vec::from_iter(once.iter().flat_map(|claim| changes(claim)).step_by(13));
    once.into_iter().chain(twice).collect()
}

#[test]
fn no_mutant_that_has_a_counterexample_is_proved() {
    let samples = "lists: List (List u8) = [[], [0], [1], [3], [2, 1], [1, 2], [3, 3], [0, 2, 1], [3, 0, 1], [1, 3, 2, 0], [0, 1, 2, 3, 3]];
        trees = [Leaf, Node Leaf 1 Leaf, Node (Node Leaf 2 Leaf) 0 Leaf, Node Leaf 3 (Node (Node Leaf 0 Leaf) 1 Leaf)];
        numbers: List u8 = [0, 1, 3];";
    let oracle: Module = format!("{DEFINITIONS} {samples}").parse().unwrap();
    let survives = |claim: &str| {
        let ranges = [
            ("xs", "lists"),
            ("ys", "lists"),
            ("x", "numbers"),
            ("y", "numbers"),
            ("t", "trees"),
            ("u", "trees"),
        ];
        let used = ranges.iter().filter(|(name, _)| {
            claim.split(|c: char| !c.is_alphanumeric()).any(|word| word == *name)
        });
        let test = used.fold(claim.to_owned(), |body, (name, range)| {
            format!("List::all {range} (λ{name}. {body})")
        });
        oracle.parse(&test).unwrap().normalize().pretty() == "true"
    };
    let (mut proved, mut refuted) = (0, 0);
    for claim in mutants() {
        let law = format!("{DEFINITIONS} law l (xs ys: List u8) (x y: u8) (t u: Tree): {claim};");
        match verdict(&law, 20_000_000) {
            Some(Ok(Ok(()))) => {
                assert!(survives(&claim), "a false law is proved: {claim}");
                proved += 1;
            }
            Some(Ok(Err(_))) => refuted += 1,
            Some(Err(_)) | None => {}
        }
    }
    assert!(CLAIMS.into_iter().all(survives) && !survives("List::reverse xs == xs"));
    assert!(proved >= 35 && refuted >= 1_000, "{proved} are proved, and {refuted} refuted");
}
