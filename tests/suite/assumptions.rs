//! Premises, `given` and `assume`, and the three verdicts.

use crate::support::{assert_contains, check, corpus, panic_message};
use nbe::stlc::Module;
use nbe::{LimitExceeded, Limits};
use proptest::prelude::{Strategy, prop_assert, prop_oneof};

const MONOID: &str = "given (op: m -> m -> m) (e: m) {
    assume associative a b c: op (op a b) c == op a (op b c);
    assume left_unit a: op e a == a;
    assume right_unit a: op a e == a;";

fn module(text: &str) -> Module {
    format!("use prelude;\n{text}").parse().unwrap_or_else(|error| panic!("{error}"))
}

/// The verdict on the last law.
fn verdict(text: &str) -> Result<Result<(), String>, LimitExceeded> {
    let verdict =
        module(text).laws().last().unwrap().try_check(&Limits::default().with_steps(30_000_000));
    verdict.map(|verdict| verdict.map_err(|failure| failure.to_string()))
}

fn failure(text: &str) -> String {
    verdict(text).unwrap().expect_err(text)
}

#[test]
fn the_corpus_of_assumptions_is_decided_rightly() {
    for row in corpus::outside("assumptions.tsv") {
        let verdict = row[2].parse::<Module>().unwrap().laws()[0].try_check(&Limits::default());
        assert_eq!(verdict.map(|verdict| verdict.is_ok()), Ok(row[1] == "holds"), "{}", row[0]);
    }
}

#[test]
fn a_countermodel_is_shown_as_tables() {
    let report = failure(&format!("{MONOID} law commutes x y: op x y == op y x; }}"));
    assert_contains(
        &report,
        &[
            "the type m is {m0, m1, m2}",
            "op | m0 m1 m2\n    m0 | m0 m1 m2",
            "e = m0",
            "left gives   m",
        ],
    );
    let state = "given (get!: 1 -> s) (put!: s -> 1) {
        assume put_get v: (let _ = put v in get ()) == (let _ = put v in v);
        law l u v: (let _ = put u in put v) == (let _ = put v in put u); }";
    assert_contains(
        &failure(state),
        &["get () in state0 gives s", "left calls   put s0, then put s1"],
    );
}

#[test]
fn conditions_that_never_hold_prove_nothing() {
    assert_contains(&failure("law l (x: u8): x < 0 ==> x == 1;"), &["never hold"]);
    assert_eq!(verdict("law l (x: u8): x < 0 ==> false;"), Ok(Ok(())));
    assert_contains(
        &failure(&format!("{MONOID} law l x: op x e != x ==> x == e; }}")),
        &["never hold"],
    );
    assert_contains(
        &failure("given (n: u8) { assume low: n < 3; assume high: n > 5; law l: n == 4; }"),
        &["contradict", "`low`, `high`"],
    );
    assert_contains(
        &failure(
            "given (p: a -> Bool) (c: a) { assume yes x: p x; assume no x: !p x; law l: p c; }",
        ),
        &["contradict"],
    );
}

#[test]
fn an_assumption_may_empty_an_atom() {
    let given = "given (p: a -> Bool) { assume yes x: p x; assume no x: !p x;";
    assert_eq!(verdict(&format!("{given} law l (m: Option a): m == None; }}")), Ok(Ok(())));
    assert_ne!(verdict(&format!("{given} law l (m: Option a): Option::is_some m; }}")), Ok(Ok(())));
    assert_contains(
        &failure(&format!("{given} #[up_to(2)] law l (m: Option a): Option::is_some m; }}")),
        &["the type a is {}"],
    );
}

#[test]
fn what_only_infinite_sets_refute_is_unknown() {
    let law = "given (f g: a -> a) { assume undoes x: g (f x) == x; BOUND law l x: f (g x) == x; }";
    assert_eq!(verdict(&law.replace("BOUND", "")), Err(LimitExceeded::Unknown));
    assert_eq!(verdict(&law.replace("BOUND", "#[up_to(4)]")), Ok(Ok(())));
    // A bounded law is no lemma.
    assert_eq!(
        verdict(&law.replace("BOUND", "#[up_to(4)] law k x: f (g x) == x;")),
        Err(LimitExceeded::Unknown)
    );
    // Nor is one that is not proved.
    assert!(
        verdict(&format!("{MONOID} law wrong (x y: m): x == y; law l x y: op x y == op y x; }}"))
            .unwrap()
            .is_err()
    );
    let wide = module("given (f: u32 -> u32) { assume a x: f (f x) == f x; law l x: f x == x; }");
    assert_contains(&panic_message(|| wide.laws()[0].check()), &["UNKNOWN", "too many values"]);
}

#[test]
fn blocks_scope_their_names_and_assumptions() {
    let laws = module(&format!(
        "twice x = (x, x);
         {MONOID}
            twice x = op x x;
            law hygienic: (λe. twice e) e == e;
            given (z: m) {{ assume absorbs x: op z x == z; law inner (e: m): twice z == op z e; }}
            law outer z x: op z x == z
         }}
         law after: twice () == ((), ());"
    ));
    assert_eq!(
        Vec::from_iter(laws.laws().iter().map(|law| law.check().is_ok())),
        [true, true, false, true]
    );
    for (text, part) in [
        ("given (e: m) { one = e; } one;", "cannot find"),
        ("given e { }", "needs its whole type"),
        ("given (e: m) { assume a x y: x == y; }", "leaves no type open"),
        ("given (e: m) { assume a (x: b): x == x; }", "leaves no type open"),
        ("given (e: m) { assume a x: x != e; }", "`(t != u)`"),
        ("given (e: m) { data T = T; }", "move it above"),
        ("given (e: m) { law l: e == e;", "never closed"),
        ("assume a x: x == x;", "inside `given"),
        ("#[up_to(2)] f x = x;", "only before a law"),
    ] {
        assert_contains(
            &format!("{text} law last: one == one;").parse::<Module>().expect_err(text).to_string(),
            &[part],
        );
    }
}

/// Whatever is proved of every monoid must hold of strings, and whatever holds of strings is true of every monoid.
#[test]
fn monoid_laws_are_those_of_strings() {
    let leaf = prop_oneof!["x", "y", "e"].prop_map(|name| (name.replace('e', ""), name));
    let term = leaf.prop_recursive(3, 5, 2, |part| {
        (part.clone(), part).prop_map(|(a, b)| (a.0 + &b.0, format!("(op {} {})", a.1, b.1)))
    });
    check(60, (term.clone(), term), |(left, right)| {
        for right in [
            right,
            (
                left.0.clone(),
                left.0.chars().fold("e".to_owned(), |rest, x| format!("(op {rest} {x})")),
            ),
        ] {
            let verdict =
                verdict(&format!("{MONOID} law l (x y: m): {} == {}; }}", left.1, right.1));
            prop_assert!(
                verdict
                    .clone()
                    .map_or(left.0 != right.0, |verdict| verdict.is_ok() == (left.0 == right.0)),
                "{:?}",
                verdict
            );
        }
        Ok(())
    });
}

nbe::define! {
    given (op: m -> m -> m) (e: m) {
        assume associative a b c: op (op a b) c == op a (op b c);
        assume left_unit a: op e a == a;
        pure x = (x, e);
        bind (x, w) k = let (y, v) = k x in (y, op w v);
        law binds_associate m k h: bind (bind m k) h == bind m (λx. bind (k x) h);
        #[should_panic(expected = "does not follow")]
        law pure_is_a_right_unit m: bind m pure == m;
        /// Every monoid that small is commutative.
        #[up_to(1)]
        law commutes x y: op x y == op y x;
        given (get!: 1 -> m) (put!: m -> 1) {
            assume get_put: put (get ()) == ();
            append x = put (op x (get ()));
            law appending_nothing: append e == ();
        }
    }
    pure x = x;
    law the_outer_pure_is_another x: pure x == x;
}
