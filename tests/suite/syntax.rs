//! The term language: what is read, and what it elaborates to.

use crate::support::{check, in_each_calculus, stlc};
use proptest::prelude::*;

macro_rules! assert_reads {
    ($ty:ty: $($text:expr => $core:expr),* $(,)?) => {
        $(assert_eq!($text.parse::<$ty>().unwrap().to_string(), $core, "{}", $text);)*
    };
}

#[test]
fn the_grammar() {
    assert_reads! { nbe::DynTerm:
        "fun f x => f x" => "λf. λx. f x",
        "λp x. fst p x" => "λp. λx. fst p x",
        "λf x. f inl x" => "λf. λx. f (inl x)",
        "inl inr (true, false, ())" => "inl (inr (inl (), (inr (), ())))",
        "λs. case s of | inl x => x | inr y => y" => "λs. case s of { inl x => x | inr y => y }",
        "λmatch thunk ret self. match thunk ret self" => "λmatch. λthunk. λret. λself. match thunk ret self",
        "λbind. case bind of { inl x => x | inr y => y }" => "λbind. case bind of { inl x => x | inr y => y }",
    }
    let ty = |text: &str| stlc(text).ty().to_string();
    assert_eq!(ty("λx: a * b * c + d + e -> f. ()"), "(a * b * c + d + e -> f) -> 1");
    assert_eq!(ty("λx: ((a * b) * c + (d -> e)). ()"), "(a * b) * c + (d -> e) -> 1");
    assert_eq!(
        ty("type P = a * _; type Q = P + P; λx y: Q. ()"),
        "a * o + a * o -> a * o + a * o -> 1"
    );
    assert_eq!(ty("λf g x. f (g x, true)"), "(o * Bool -> o) -> (o -> o) -> o -> o");
}

#[test]
fn patterns_in_stlc_add_no_redex_and_split_nothing_twice() {
    assert_reads! { nbe::DynTerm:
        "λ(a, b). a" => "λx. fst x",
        "λ{ inl ! | inr () => () }" => "λx. case x of { inl y => abort y | inr _ => () }",
        "λf. case f () of { inl a => inl a | s => s }" => "λf. case f () of { inl a => inl a | inr x => inr x }",
        "λa b. case (a, b) of { (_, true) => a | (true, _) => b | _ => a }"
            => "λa. λb. case b of { inl _ => a | inr _ => case a of { inl _ => b | inr _ => a } }",
        "λf. let (a, b) = f () in (b, a)" => "λf. (λx. (snd x, fst x)) (f ())",
        "λz. case z of {}" => "λz. abort z",
        "λ{ (!, true) | (!, false) }" => "λx. abort (fst x)",
    }
}

#[test]
fn patterns_in_the_other_calculi() {
    assert_reads! { nbe::cbpv::DynTerm:
        "λ(a, b). ret a" => "λx. let (a, b) = x in ret a",
        "λm. bind force m of { true => ret () | b => ret () }" => "λm. let b <- force m in case b of { inl _ => ret () | inr _ => ret () }",
        "let v = () in ret v" => "(λv. ret v) ()",
    }
    assert_reads! { nbe::polarized::DynTerm:
        "λf: Thunk n. force f" => "λ(thunk f). f",
        "λp: a * (0 + 1). ret p" => "λ{ (x, inl !) | (x, inr ()) => ret (x, inr ()) }",
        "λz. abort z : 0 -> n" => "λ{ ! }",
        "λ{}" => "λ{ ! }",
        "case () of { () => <> }" => "let () <- ret () in <>",
        "let id = thunk λx. ret x in let _ <- force id () in force id true"
            => "let thunk id <- ret (thunk (λ(). ret ())) in let thunk id1 <- ret (thunk (λ{ inl () => ret (inl ()) | inr () => ret (inr ()) })) in let () <- id () in id1 (inl ())",
    }
}

#[test]
fn a_let_has_one_copy_for_each_type() {
    let copies = |text: &str| stlc(text).to_string().matches("λx").count();
    assert_eq!(copies("let id = λx. x in (id (), id (), id true)"), 2);
    assert_eq!(copies("let id = λx. x in ()"), 1);
    assert_eq!(copies("let id = λx. x in let f = λy. id y in (f (), f true, id ())"), 2);
    assert_eq!(
        stlc("let two = λs z. s (s z) in two two").normalize().to_string(),
        "λz. λz1. z (z (z (z z1)))"
    );
    assert!("λf. let g = f in (g (), g true)".parse::<nbe::DynTerm>().is_err());
}

#[test]
fn text_as_people_save_it() {
    let clean = stlc("f: a * 0 -> b |- λx y. case x of { inl z => f (z, y) | inr w => w }");
    for end in ["\n", "\r\n", "\r", "\u{85}", "\u{2028}"] {
        let text = format!(
            "\u{feff}// note{end}f:\u{a0}a × ⊥ → b ⊢{end}\t\\x′ y₁.\u{3000}case x′ of inl z' ⇒ f (z', y₁) // more{end}| inr w ⇒ w{end}"
        );
        assert_eq!(stlc(&text), clean, "{end:?}");
        let error = format!("\u{feff}λx.{end}{end}  é x").parse::<nbe::DynTerm>().unwrap_err();
        assert_eq!((error.line(), error.column()), (3, 3), "{end:?}");
    }
}

const TOKENS: &str = "λ x y f . , : ; ( ) ( ) { } < > | |- => -> <- = ! _ + * & # #x 0 1 2 case of bind let in if then else \
    inl inr fst snd abort thunk force ret true false type Bool Top Thunk Comp match with fn \\ → \n // \" é";

in_each_calculus! {
    /// Whatever `text` is, it gets an error with a place, or is a term that the core accepts.
    fn survives(text: &str) -> Result<(), TestCaseError> {
        match text.parse::<calculus::DynTerm>() {
            Ok(term) => prop_assert_eq!(term.with_syntax(&term.syntax()), Ok(format!("{term:?}").parse().unwrap())),
            Err(error) => prop_assert!(error.to_string().contains(&format!("line {}", error.line())), "{}", error),
        }
        Ok(())
    }

    fn token() -> impl Strategy<Value = &'static str> {
        prop::sample::select(TOKENS.split(' ').collect::<Vec<_>>())
    }

    #[test]
    fn token_soup_never_panics() {
        check(3_000, prop::collection::vec(token(), 0..12), |tokens| survives(&tokens.join(" ")));
    }

    #[test]
    fn damaged_terms_never_panic() {
        let edits = prop::collection::vec((any::<prop::sample::Index>(), token()), 4);
        check(200, (calculus::arb_term(), edits), |(term, edits)| {
            let text = format!("{term:?}").replace('(', "( ").replace(')', " )").replace('.', " .");
            let tokens: Vec<_> = text.split(' ').collect();
            edits.into_iter().try_for_each(|(place, token)| {
                let (before, after) = tokens.split_at(place.index(tokens.len()));
                survives(&before.join(" "))?;
                survives(&[before, &[token], &after[1..]].concat().join(" "))
            })
        });
    }
}
