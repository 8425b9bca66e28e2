//! The command's steps of a term as it was written keep its type and its normal form.

use crate::support::{corpus, in_each_calculus};
use nbe::Limits;
use nbe_runtime::for_command::{Calculus, Notation, Session, Source, Strategy};

const STRATEGIES: [Strategy; 4] =
    [Strategy::Normal, Strategy::Applicative, Strategy::Name, Strategy::Value];

/// The first lines of the reduction of `text` under each strategy.
fn lines(calculus: &str, text: &str) -> [Vec<String>; 4] {
    const MOST: usize = 60;
    let session = Session::new(Calculus::named(calculus).unwrap(), false);
    let argument = session.term(&Source::plain(text)).unwrap_or_else(|error| panic!("{error}"));
    assert!(
        argument.can_be_shown() && argument.derivation(Notation::Pretty, true).is_ok(),
        "{text}"
    );
    STRATEGIES.map(|strategy| {
        let lines = session.steps(&argument, Notation::Pretty, strategy, &Limits::default());
        lines.take(MOST).map(|line| line.ok().expect(text).text).collect()
    })
}

in_each_calculus! {
    #[test]
    fn each_step_of_the_corpus_reads_back_with_the_same_normal_form() {
        for row in corpus::normal_forms(CALCULUS) {
            let term: calculus::DynTerm = row[1].parse().unwrap();
            // A derivation has at most 2,000 nodes, and one row of the outside corpus has more.
            if term.size() > 2_000 {
                continue;
            }
            for line in lines(CALCULUS, &row[1]).concat() {
                let step = calculus::DynTerm::parse_like(&line, &term).unwrap_or_else(|error| panic!("{}\n{error}", row[1]));
                assert!(step.equiv(&term), "{}\n{line}", row[1]);
            }
        }
    }
}

#[test]
fn so_does_each_step_with_definitions_patterns_and_numbers() {
    let declarations = "use prelude; data P = P { x: u8, y: Bool }; data W a = W a;";
    for text in [
        "(λx: u8. x + 1 == 0 || x > 0xF0) 255",
        "List::len (List::filter [1u8, 2, 3] (λx. x & 1 == 1)) + 1",
        "λ(f: a -> b) x xs. List::map (List::reverse [x, ..xs]) f",
        "λ(y: a) (f: a -> a). (λx y. f x) y (λf. f y)",
        "λ(m: Option a) f. Option::is_some (Option::map (Option::or None m) (f : a -> a))",
        "case (Some 3i8, [-1i8]) of (Some n, _) if n > 5 => n | (Some (0..=2), _) | (None, []) => 1 | (_, [x, ..]) => -x | _ => 0",
        "λb. (P { y: b, ..P { x: 1, y: true } }).x + (if b then P 2 b else P 3 b).x",
        "case (true, Some ()) of (inl _, inr u) => u | _ => ()",
        "case (inr (), inl ()) of (Some _, true) => fst (W 1u8) | _ => 0",
        "let rec sum (n: u8) = if n == 0 then 0 else n + sum (n - 1) in sum 2",
        "λ(k: u8). let rec go xs = case xs of [] => k | [k, ..rest] => k + go rest in go [k]",
        "λ(p: a * b). (λ(x, y) z. (y, x, z)) p ()",
        "λa b. (Some a == None) ^ !(a || b) && (true as u8 | 2) == u8::swap_bytes 3",
        "List::map [true] Some == [Some (u8::checked_add 255 1 == None)]",
    ] {
        let term: nbe::DynTerm = format!("{declarations} {text}").parse().unwrap();
        for line in lines("stlc", &format!("{declarations} {text}")).concat() {
            let step = nbe::DynTerm::parse_like(&format!("{declarations} {line}"), &term)
                .unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert!(step.ext_eq(&term), "{text}\n{line}");
        }
    }
}

#[test]
fn the_strategies_differ_where_they_should() {
    let [normal, applicative, name, value] = lines("stlc", "y: a |- (λx z. (λw. w) z) ((λx. x) y)");
    assert_eq!(normal[1..], ["λz. (λw. w) z", "λz. z"]);
    assert_eq!(applicative[1..], ["(λx z. z) ((λx. x) y)", "(λx z. z) y", "λz. z"]);
    assert_eq!(name[1..], ["λz. (λw. w) z"]);
    assert_eq!(value[1..], ["(λx z. (λw. w) z) y", "λz. (λw. w) z"]);
}
