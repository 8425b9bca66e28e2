//! Integers: their syntax, their terms, and laws about them.

use crate::support::{assert_contains, check, corpus, on_small_stack, stlc};
use nbe::cover::{CaseTree, Continuation};
use nbe::integer::{Binary, Integer};
use nbe::named::{Form, Named};
use nbe::stlc::{Module, arb_term_like};
use nbe::{DynTerm, Limits, assert_equiv, assert_nf, term};
use proptest::{prop_assert, prop_assert_eq};

fn module(text: &str) -> Module {
    format!("use prelude;\n{text}").parse().unwrap_or_else(|error| panic!("{error}"))
}

fn value(text: &str) -> String {
    module("")
        .parse(text)
        .unwrap_or_else(|error| panic!("{error}"))
        .normalize()
        .pretty()
        .to_string()
}

fn error(text: &str) -> String {
    format!("use prelude;\n{text}").parse::<Module>().expect_err(text).to_string()
}

fn failure(text: &str) -> String {
    module(text).laws()[0].check().expect_err(text).to_string()
}

#[test]
fn operators_have_rusts_precedence() {
    for (text, expected) in [
        ("(λx. x + 1) 2", "3"),
        ("2 + 3 * 4 - 1", "13"),
        ("10 - 3 - 2", "5"),
        ("1 << 2 + 1", "8"),
        ("6 & 3 ^ 1 | 8", "11"),
        ("1 + 1 == 2 && 3 < 2 || 1 <= 1", "true"),
        ("-1i8 as u8 as u16 + 1", "256"),
        ("let f = 5 in f -1", "4"),
        ("let x = 1 in (x <-1, x |-2, x - -x)", "(false, -1, 2)"),
        ("(0xFF, 0b1010, 0o17, 1_000u16, 0xFFu8)", "(255, 10, 15, 1000, 255)"),
        ("(true ^ true, true & !false, false | true, true as u8)", "(false, true, true, 1)"),
        ("let f x y = x - y in f 3 5", "-2"),
        ("(Some (1, true) == Some (1, true), Less != Greater, () == ())", "(true, true, true)"),
        ("λx: u8. x + 0", "λx. x + 0"),
        ("5 / 0", "5 / 0"),
        ("λx. !x", "λx. if x then false else true"),
        ("λx: u8. !x", "λx. !x"),
        ("type Word = u16; 70_000u32 as Word", "4464"),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn patterns_match_as_rusts_do() {
    let model = module(
        "classify (x: i8) (m: Option u8) = case (x, m) of
            | (0, _) | (_, Some 0) => 0
            | (-9..=-1, Some n) if n as i8 < x => 1
            | (i8::MIN..0, None | Some (200..)) => 2
            |(n, _) if n % 2 == 0 => 3
            | (..=5, _) => 4
            | (6.., _) => 5;",
    );
    let rust = |x: i8, m: Option<u8>| match (x, m) {
        (0, _) | (_, Some(0)) => 0,
        (-9..=-1, Some(n)) if (n as i8) < x => 1,
        (i8::MIN..0, None | Some(200..)) => 2,
        (n, _) if n % 2 == 0 => 3,
        (..=5, _) => 4,
        (6.., _) => 5,
    };
    for x in [-128, -10, -9, -1, 0, 1, 5, 6, 7, 127] {
        for m in [None, Some(0), Some(1), Some(199), Some(200), Some(255)] {
            let text =
                format!("classify ({x}) ({})", m.map_or("None".into(), |n| format!("Some {n}")));
            assert_eq!(
                model.parse(&text).unwrap().normalize().to_string(),
                rust(x, m).to_string(),
                "{text}"
            );
        }
    }
    assert_eq!(value("case -1 of 0 => 0 |-1 => 7 | _ => 1"), "7");
    assert_eq!(value("λ(Left x | Right x). x"), "λy. case y of { Left x => x | Right x => x }");
}

#[test]
fn mistakes_are_named() {
    for (text, parts) in [
        ("(256: u8)", &["`256` does not fit in `u8`", "`0..=255`"][..]),
        ("-1 as u8", &["`-1` does not fit in `u8`", "`255`"]),
        ("2147483648", &["does not fit in `i32`", "it fits in `i64`"]),
        ("999999999999999999999999999999999999999999", &["too large for every integer type"]),
        ("0b12", &["base 2"]),
        ("2x", &["invalid suffix `x`"]),
        ("1.5", &["no floating-point"]),
        ("1e9", &["no floating-point"]),
        ("λ(x: u8) (y: u16). x + y", &["expected `u8`, found `u16`", "`y as u8`"]),
        ("λa b c: u8. a < b < c", &["cannot be chained"]),
        ("λx y: u8. case x of _ => x | y", &["a bitwise or goes in parentheses"]),
        ("λx: u8. case x of 0 => x | x | _ => 1", &["`x` is not bound in every alternative"]),
        ("λx: u8. case x of 0..=9 => 0 | 11..=254 => 1", &["`10 | 255` is not covered"]),
        ("λx: u8. case x of 0..=9 => 0 | 5 => 1 | _ => 2", &["unreachable arm"]),
        ("λx: u8. case x of 9..=0 => 0 | _ => 2", &["this range is empty"]),
        ("λx. case x of y if y => 0", &["`_` is not covered", "guard"]),
        ("λx: u8. case x of {-1 => 0 }", &["`{ -1`"]),
        ("true + 1", &["`+` takes integers"]),
        ("() as u8", &["`as` needs a `Bool` or an integer"]),
        ("id == id", &["holds a function"]),
        ("same x y = x == y; same id id", &["the `==` in `same`"]),
        ("let f x = x + x in (f 1u8, f 1u16)", &["expected `u8`, found `u16`"]),
        ("u8::chcked_add", &["`u8::checked_add`"]),
        ("law l (x: u8): x + 1;", &["expected `Bool`, found `u8`"]),
        ("law l a b: a == b && b == a;", &["a comparison goes in parentheses"]),
        ("law l (x: u8): x > 0 ==> x != 0;", &["`(t != u)`"]),
    ] {
        assert_contains(&error(text), parts);
    }
    assert!(!error("λb: Bool. (_ : u8)").contains("no term"));
    for text in ["ret 1", "λx. ret (x + x)", "λx. case x of y if y => ret y"] {
        assert_contains(
            &text.parse::<nbe::cbpv::DynTerm>().unwrap_err().to_string(),
            &["not part of this calculus"],
        );
    }
}

#[test]
fn slips_get_warnings() {
    for (text, part) in [
        ("law l x: x + 0 == x;", "only at `i32`"),
        ("law l (x: u8): x + 1 != x;", "different for all values"),
        ("f (x: u8) y = x + 1 --y\n;", "`--` begins a comment"),
        ("λx. x as u8", "free variables here"),
    ] {
        assert_contains(&module(text).warnings()[0].to_string(), &[part]);
    }
    assert!(
        module("law l (x: u8) n: x << n == x << n; f (x: u8) = x + 1 -- the next\n;")
            .warnings()
            .is_empty()
    );
}

#[test]
fn counterexamples_have_small_numbers() {
    for (law, parts) in [
        ("(x: u32): x * 2 / 2 == x", &["x = 2147483648", "left gives   0"][..]),
        ("(x: i64): x >> 1 == x / 2", &["x = -1", "left gives   -1", "right gives  0"]),
        ("(x: u64): x < 1000", &["x = 1000"]),
        ("(x: u8): x / 0 == 0", &["0 / 0 = 1"]),
        ("(m: Option u8): Option::unwrap_or m 0 < 3", &["m = Some 3"]),
        ("(f: u8 -> u8) x: f (x + 1) == f x + 1", &["f 1 = 0", "f 0 = 0"]),
    ] {
        assert_contains(&failure(&format!("law l {law};")), parts);
    }
}

#[test]
fn ring_laws_need_no_circuit() {
    let laws = module(
        "law distributes (x: u64) y z: x * (y + z) == x * y + x * z;
         law squares (x: i128) y: (x + y) * (x - y) == x * x - y * y;
         law associates (x: u64) y z: x * (y * z) == z * x * y;",
    );
    for law in laws.laws() {
        assert_eq!(law.try_check(&Limits::default().with_steps(100_000)), Ok(Ok(())));
    }
}

#[test]
fn the_corpus_of_integer_laws_has_no_wrong_verdict() {
    let (rows, limits) =
        (corpus::outside("integer-laws.tsv"), Limits::default().with_steps(5_000_000));
    let mut decided = 0;
    for row in &rows {
        if let Ok(verdict) = row[2].parse::<Module>().unwrap().laws()[0].try_check(&limits) {
            assert_eq!(verdict.is_ok(), row[1] == "holds", "{}", row[0]);
            decided += 1;
        }
    }
    assert!(decided * 10 >= rows.len() * 8, "{decided}");
}

#[test]
fn random_terms_print_normalize_and_step_alike() {
    let model = stlc(
        "x: u8, y: i16, f: u8 -> Bool, m: 1 + u8 |- if x < 1 && m == m && y >= -1 then (x + x * x - !x / x << y, -y % y) \
         else (u8::rotate_left (x & x | x ^ x) (i16::count_ones y >> 1u32), x as i16)",
    );
    check(400, arb_term_like(&model), |term| {
        prop_assert_eq!(&stlc(&format!("{term:?}")), &term);
        let normal = term.normalize();
        prop_assert_eq!(&stlc(&format!("{normal:#?}")), &normal.to_term());
        prop_assert!(DynTerm::parse_like(&normal.pretty(), &model).unwrap().ext_eq(&term));
        prop_assert!(term.equiv(&normal.to_term()));
        if normal.size() < 2_000 {
            prop_assert_eq!(&term.normalize_with::<CaseTree>(), &normal);
            prop_assert_eq!(&term.normalize_with::<Continuation>(), &normal);
        }
        Ok(())
    });
}

#[test]
fn the_solver_agrees_with_evaluation_on_every_byte() {
    let model = stlc(
        "x: u8 |- if x < 1 || x == x then x + x * x - !x / 3 << x else -x & x | x ^ x >> x % 3",
    );
    check(150, (arb_term_like(&model), arb_term_like(&model)), |(left, right)| {
        let close = |term: &DynTerm, x: u8| term.substitute("x", &stlc(&format!("{x}u8"))).unwrap();
        // Where a side divides by 0, only the solver can tell.
        let number = |term: &DynTerm, x| close(term, x).normalize().to_string().parse::<u8>().ok();
        let results: Option<Vec<_>> =
            (0..=255).map(|x| Some(number(&left, x)? == number(&right, x)?)).collect();
        if let Some(results) = results {
            prop_assert_eq!(
                left.counterexample(&right).is_none(),
                results.iter().all(|&same| same)
            );
        }
        Ok(())
    });
}

#[test]
fn forms_steps_and_derivations_take_integers() {
    let sum = Form::Binary(
        Binary::Add,
        Named::from(Form::Integer(200u8.into())),
        Form::Integer(100u8.into()).into(),
    );
    let sum = DynTerm::check::<&str>(&[], &sum.into()).unwrap();
    assert!(
        matches!(sum.normalize().to_term().walk().form(), Form::Integer(number) if number == Integer::from(44u8))
    );
    let steps: Vec<_> = stlc("(λx. x + 1) 2")
        .steps(&Limits::default())
        .map(|step| step.unwrap().term().to_string())
        .collect();
    assert_eq!(steps, ["2 + 1", "3"]);
    assert_contains(&sum.derivation().unwrap().to_string(), &["200 + 100 : u8"]);
}

#[test]
fn a_long_sum_needs_no_deep_stack() {
    on_small_stack(|| {
        let sum = stlc(&format!("λx: u32. {}x", "x + ".repeat(100_000)));
        assert!(sum.ext_eq(&stlc("λx: u32. 100001 * x")));
        assert_eq!(stlc(&format!("{:?}", sum.normalize())), sum);
    });
}

#[test]
fn macros_take_integers() {
    assert_nf!(term! { (λx. x + 1) 2 }, term! { 3 });
    assert_equiv!(
        term! { λx: i8. case x of 0 => 1 | -1 => (x | -x) | _ if x < -5 => x << 2 | _ => x >> 1 },
        term! { λx: i8. if x == 0 then 1 else if x == -1 then x | -x else if x < -5 then x << 2 else x >> 1 }
    );
    let one = term! { 1u64 };
    assert_nf!(
        term! { use prelude; u64::checked_sub #one u64::MAX },
        term! { use prelude; (None: Option u64) }
    );
}

nbe::define! {
    use prelude;
    average (x: u32) y = (x & y) + ((x ^ y) >> 1);
    same x y = x == y;
    law average_does_not_overflow (x: u32) y: average x y == ((x as u64 + y as u64) / 2) as u32;
    law lowest_bit (x: u64): x & -x <= x;
    law max_of (x: u8) y: x <= y ==> u8::max x y == y;
    law equality_is_reflexive (m: Option a) (n: i8): same (m, n) (m, n);
    #[should_panic(expected = "x = 255")]
    law successor_is_greater (x: u8): x + 1 > x;
}
