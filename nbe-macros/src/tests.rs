//! No input makes an expansion panic. That rustc accepts what the checker does is tested in
//! `tests/through_macros.rs` of the workspace.

use crate::{define, expand};
use nbe_runtime::for_macros::Calculus;
use proc_macro2::TokenStream;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRng, TestRunner};

/// Every macro's expansion of `text`, if Rust can lex it once its delimiters are closed.
fn expansions(text: &str) -> Vec<String> {
    let mut closers = Vec::new();
    for c in text.chars() {
        match c {
            '(' => closers.push(')'),
            '{' => closers.push('}'),
            ')' | '}' => _ = closers.pop(),
            _ => {}
        }
    }
    let text: String = text.chars().chain(closers.into_iter().rev()).collect();
    let input = |before: &str| format!("nbe; {before} {text}").parse::<TokenStream>().ok();
    let terms = [Calculus::Stlc, Calculus::Cbpv, Calculus::Polarized]
        .map(|calculus| input("").map(|input| expand::term(calculus, input)));
    let definitions = ["", "id = λx. x; it =", "polarized; id = λx. ret x; it ="]
        .map(|before| input(before).map(define::define));
    let all = terms.into_iter().chain(definitions).chain([input("").map(expand::ty)]);
    all.flatten().map(|expansion| expansion.unwrap_or_else(|early| early).to_string()).collect()
}

fn check<S: Strategy>(cases: u32, texts: S, text: impl Fn(S::Value) -> Vec<String>) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(config.rng_algorithm));
    let outcome = runner.run(&texts, |value| {
        for expansion in text(value).iter().flat_map(|text| expansions(text)) {
            // `ty!` passes a lone `_` or splice on as it is, and `define!` may define nothing.
            let is_bare = !expansion.contains(['{', '<']);
            prop_assert!(
                is_bare || expansion.contains("nbe ::") || expansion.contains("compile_error"),
                "{expansion}"
            );
        }
        Ok(())
    });
    outcome.map_err(|failure| failure.to_string()).unwrap();
}

fn token() -> impl Strategy<Value = &'static str> {
    const TOKENS: &str = "λ λx x id . , : ; ( ) () { } [] < > | |- => -> <- = ! _ + * & # #x #T #(x) #() #[doc] 0 1. 2.5 'a' 'a \
        \"x\" \"#(\" r#type $ @ / pub cbpv case of bind let in if then else inl inr fst abort thunk force ret true type Bool Thunk Comp";
    prop::sample::select(TOKENS.split(' ').collect::<Vec<_>>())
}

#[test]
fn token_soup() {
    check(3_000, prop::collection::vec(token(), 0..10), |tokens| vec![tokens.join(" ")]);
}

#[test]
fn truncated_and_changed_terms() {
    let terms = prop_oneof![
        nbe_runtime::stlc::arb_term().prop_map(|term| format!("{term:?}")),
        nbe_runtime::cbpv::arb_term().prop_map(|term| format!("{term:?}")),
        nbe_runtime::polarized::arb_term().prop_map(|term| format!("{term:?}")),
    ];
    check(200, (terms, any::<prop::sample::Index>(), token()), |(term, place, token)| {
        let text = term.replace('(', "( ").replace(')', " )");
        let tokens: Vec<_> = text.split(' ').collect();
        let (before, after) = tokens.split_at(place.index(tokens.len()));
        vec![before.join(" "), [before, &[token], &after[1..]].concat().join(" ")]
    });
}

/// An editor completes `cfg.` only if it can find those tokens in the expansion.
#[test]
fn an_unfinished_splice_stays_in_the_expansion_of_every_prefix() {
    let term = "λx. let y = #(cfg.) x in case y of { inl z => (z, _) | inr w => w }";
    for end in term.char_indices().map(|(at, _)| at).chain([term.len()]) {
        let expansion = &expansions(&term[..end])[0];
        assert!(!term[..end].contains("cfg.") || expansion.contains("cfg ."), "{expansion}");
    }
    assert!(expansions("λx. #(cfg.) x")[0].contains("cfg ."));
}

#[test]
fn a_definition_is_documented_with_its_type_and_source() {
    let input = "nbe; #[doc = \"Mine.\"] pub compose = λf g x. f (g x);".parse().unwrap();
    let expansion = define::define(input).unwrap().to_string();
    for line in
        ["Mine.", "compose : (#A -> #B) -> (#C -> #A) -> #C -> #B", "compose = λf g x. f (g x)"]
    {
        assert!(expansion.contains(line), "{expansion}");
    }
}
