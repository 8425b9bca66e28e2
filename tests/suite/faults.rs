//! Text as people type it, and claims that must not pass.

use crate::support::{assert_contains, panic_message, stlc};
use nbe::{DynTerm, assert_equiv, assert_ext_eq, assert_not_ext_eq, cbpv, term};

#[test]
fn open_types_are_all_different_in_an_assertion() {
    panic_message(|| assert_ext_eq!(term! { λ(k: _ -> 0) x y. x }, term! { λk x y. y }));
    panic_message(|| {
        assert_ext_eq!(
            stlc("λ(k: _ -> 0) x y. if true then x else y"),
            stlc("λ(k: _ -> 0) x y. if true then y else x")
        )
    });
    assert_ext_eq!(term! { λ(k: o -> 0) (x: o) (y: o). x }, term! { λk x y. y });
}

#[test]
fn other_spellings() {
    for text in [
        "\\x -> x",
        "fun x -> x",
        "fn x => x",
        "lambda x. x",
        "\\lambda x. x",
        "\\lambda. lambda",
        "𝜆x. x",
        "λx ↦ x",
        "λx. x;",
        "λx. x -- c",
        "/* c */ λx. (* c *) x {- c -}",
    ] {
        assert_eq!(stlc(text), stlc("λx. x"), "{text}");
    }
    for (text, meaning) in [
        ("fun (x y : a) => x", "λx y: a. x"),
        ("λs. case s of inl x -> x | inr y -> y", "λ{ inl x => x | inr y => y }"),
        ("let x := () in x", "let x = () in x"),
        ("λa b. ⟨a, b⟩", "λa b. (a, b)"),
        ("λé. λe\u{301}. é", "λx y. y"),
        (
            "λa b c. !a || b && c",
            "λa b c. if (if a then false else true) then true else if b then c else false",
        ),
    ] {
        assert_eq!(stlc(text), stlc(meaning), "{text}");
    }
    assert_eq!(term! { fn x => x }, term! { λx. x });
}

#[test]
fn a_refusal_names_the_cause() {
    for (text, advice) in [
        ("λp. p.1", "`fst p`"),
        ("λp. p.2", "`snd p`"),
        ("λx. inl x as T", "(inl x : T)"),
        ("λxy. x", "space"),
        ("λx.xλy.y", "space"),
        ("^x. x", "λ"),
        ("# c", "//"),
    ] {
        assert_contains(&text.parse::<DynTerm>().unwrap_err().to_string(), &[advice]);
    }
    for (text, advice) in [
        ("λm. force m to x. ret x", "<-"),
        ("λm: U (F a). force m", "Thunk"),
        ("λm. force m; ret ()", "<-"),
    ] {
        assert_contains(&text.parse::<cbpv::DynTerm>().unwrap_err().to_string(), &[advice]);
    }
}

#[test]
fn a_slip_is_warned_of_and_keeps_its_meaning() {
    for text in ["λf: bool -> bool. f", "λx: unit. x", "λm. case m of inl x => x | None => ()"] {
        let module: nbe::Module = text.parse().unwrap();
        assert!(!module.warnings().is_empty() && module.terms() == [stlc(text)], "{text}");
    }
}

#[test]
fn cbpv_has_strong_sums() {
    assert_ext_eq!(cbpv! { λb: Bool. λx: a. ret x }, cbpv! { λb x. if b then ret x else ret x });
    assert_not_ext_eq!(cbpv! { λb: Bool. ret b }, cbpv! { λb. ret true });
}

#[test]
fn a_small_thread_is_enough() {
    let text = format!("{}(){}", "(".repeat(100), ")".repeat(100));
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(move || stlc(&text).size());
    assert_eq!(thread.unwrap().join().unwrap(), 1);
}

#[test]
fn padding_is_that_of_a_string() {
    let term = stlc("λx. x");
    assert_eq!(
        format!("{term:.3}|{term:>7}|{term:.3?}|{term:16?}|"),
        "λx.|  λx. x|λx. x : o -> o|λx. x : o -> o  |"
    );
}

type A = nbe::ty!(a);

macro_rules! mine {
    () => {
        A
    };
}

nbe::define! { k = λx: #(mine!()). λy. x; }

#[test]
fn a_type_parameter_captures_nothing() {
    assert_eq!(DynTerm::from(k::<nbe::ty!(b)>()).ty().to_string(), "a -> b -> a");
}

#[test]
fn a_string_splices_as_tokens_do() {
    let (f, r#match) = (|_: &str| term! { true }, term! { false });
    assert_eq!(term!(r##"#(f(")"))"##), term! { true });
    assert_eq!(term!("#r#match"), r#match);
}

#[test]
fn no_definition_is_named_by_a_keyword() {
    for name in ["fst", "abort", "inl", "true", "force", "ret", "thunk"] {
        let error = format!("{name} = ret ();").parse::<cbpv::Module>().unwrap_err();
        assert_contains(&error.to_string(), &["keyword"]);
    }
    assert!("force = (); ret = force;".parse::<nbe::Module>().is_ok());
}

#[test]
fn a_line_that_both_sides_have_is_shown_as_common() {
    let [left, right] = ["x", "y"].map(|result| {
        let binds = "let x <- force first_computation in let y <- force second_computation in";
        let context = "first_computation second_computation: Thunk (Comp a)";
        format!("λ{context}. {binds} ret {result}").parse::<cbpv::DynTerm>().unwrap()
    });
    let message = panic_message(|| assert_equiv!(left, right));
    let (_, difference) = message.split_once("first difference").unwrap();
    let marked: Vec<_> = difference
        .lines()
        .filter(|line| line.starts_with("  -") || line.starts_with("  +"))
        .collect();
    assert!(marked.len() == 2 && marked.iter().all(|line| line.contains("ret ")), "{message}");
}

#[test]
fn a_caret_counts_columns() {
    let [left, right] =
        ["名", "y"].map(|last| stlc(&format!("f: a -> a -> a, 名: a, y: a |- f 名 {last}")));
    assert_contains(&panic_message(|| assert_equiv!(left, right)), &["  + f 名 y\n         ^"]);
}

#[test]
fn an_ill_typed_tree_is_shown_with_its_names() {
    let term = stlc("count: int |- count");
    let error = term.with_syntax(&nbe::stlc::View::Fst(term.syntax()).into()).unwrap_err();
    assert_contains(&error.to_string(), &["`fst count`"]);
}
