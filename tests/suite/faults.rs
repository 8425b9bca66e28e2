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

#[test]
fn a_term_built_by_name_is_typed_and_shown_as_it_was_built() {
    use nbe::named::{Form, Named};
    let (yes, var) =
        (|| Named::from(Form::Bool(true)), |name: &str| Named::from(Form::Var(name.into())));
    let nothing: [(&str, nbe::types::DynType); 0] = [];
    assert_eq!(DynTerm::check(&nothing, &yes()).unwrap().ty().to_string(), "Bool");
    let choice = Named::from(Form::Lam("b".into(), Form::If(var("b"), yes(), yes()).into()));
    assert_eq!(DynTerm::check(&nothing, &choice).unwrap().ty().to_string(), "Bool -> Bool");
    assert_eq!(format!("{choice:?}"), "λb. if b then true else true");

    let call = Named::from(Form::App(Form::App(var("add"), var("n")).into(), yes()));
    assert_eq!(format!("{call:?}"), "add n true");
    let context = [("add", "int -> int -> int".parse().unwrap()), ("n", "int".parse().unwrap())];
    assert_contains(
        &DynTerm::check(&context, &call).unwrap_err().to_string(),
        &["at `true`, in `add n true`"],
    );
}

mod in_macros {
    nbe::define! {
        pub mod vec { pub first x y = x; }
        #[should_panic(expected = "does not hold")]
        law fails_at_its_own_line: true == false;

        flip : (a -> b -> c) -> b -> a -> c;
        /// The attributes and the `pub` stand before the definition.
        pub flip f x y = f y x;
        absent : Bool;
        #[cfg(any())]
        absent = ();
    }

    #[test]
    fn a_module_leaves_the_standard_macro_of_its_name_alone() {
        assert_eq!(vec![1; 2].len(), 2);
        nbe::assert_equiv!(
            nbe::term! { use vec; #(flip()) first true false },
            nbe::term! { false }
        );
    }

    #[test]
    fn operators_need_no_spacing() {
        assert_eq!(nbe::term! { x: a | - x }, nbe::term! { x: a |- x });
    }

    #[test]
    fn a_failing_law_names_its_own_line() {
        let (program, law) = (std::env::current_exe().unwrap(), "fails_at_its_own_line");
        let output =
            std::process::Command::new(program).args([law, "--nocapture"]).output().unwrap();
        let line =
            include_str!("faults.rs").lines().position(|line| line.contains(law)).unwrap() + 1;
        super::assert_contains(
            &String::from_utf8_lossy(&output.stderr),
            &[&format!("faults.rs:{line}:")],
        );
    }
}

/// Sampling is an oracle that shares nothing with the count.
#[test]
fn a_list_that_claims_to_be_whole_has_every_random_term() {
    use proptest::strategy::{Strategy, ValueTree};
    let (limits, mut runner) = (
        nbe::Limits::default().with_steps(3_000_000),
        proptest::test_runner::TestRunner::deterministic(),
    );
    let parts = ["a", "Bool", "a -> 0", "(a -> 0) + a", "(a -> Bool) + (a -> 0)", "(a -> 0) -> 0"];
    let mut whole = 0;
    for (first, second) in parts.iter().flat_map(|first| parts.map(|second| (first, second))) {
        let goal: nbe::search::Goal =
            format!("(({first}) -> Bool) -> 1 + (({second}) -> Bool)").parse().unwrap();
        let mut list = goal.terms(&limits);
        let terms: Vec<_> = list.by_ref().take(20).map_while(Result::ok).collect();
        if let nbe::search::Count::Exactly(_) = list.found() {
            whole += 1;
            for _ in 0..60 {
                let sample =
                    nbe::stlc::arb_term_like(&terms[0]).new_tree(&mut runner).unwrap().current();
                assert!(terms.iter().any(|term| term.ext_eq(&sample)), "{goal:?} lacks {sample}");
            }
        }
    }
    assert!(whole >= 15, "{whole}");
}
