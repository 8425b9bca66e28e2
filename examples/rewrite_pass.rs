//! A small optimizer, written with views, and a property test that it keeps normal forms.
//!
//! It needs the `proptest` feature.

use nbe::stlc::{DynTerm, View, arb_term};
use nbe::view::Node;
use proptest::prop_assert;
use proptest::test_runner::{Config, RngSeed, TestRunner};

type Rule = fn(&Node<View>) -> Option<Node<View>>;

/// Reduces projections of pairs, and cases of injections.
fn simplify(term: &Node<View>) -> Option<Node<View>> {
    match term.view() {
        View::Fst(pair) if let View::Pair(first, _) = pair.view() => Some(first),
        View::Snd(pair) if let View::Pair(_, second) = pair.view() => Some(second),
        View::Case(sum, _, left, _, right) => match sum.view() {
            View::Inl(payload) => Some(left.substitute(&payload)),
            View::Inr(payload) => Some(right.substitute(&payload)),
            _ => None,
        },
        _ => None,
    }
}

/// A mistake: it takes the wrong component.
fn careless(term: &Node<View>) -> Option<Node<View>> {
    match term.view() {
        View::Fst(pair) if let View::Pair(_, second) = pair.view() => Some(second),
        _ => None,
    }
}

fn keeps_normal_forms(rule: Rule) -> Result<(), String> {
    let config =
        Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&arb_term(), |term: DynTerm| {
        let optimized = term.with_syntax(&term.syntax().rewrite(rule))?;
        prop_assert!(optimized.equiv(&term), "it became {}", optimized);
        Ok(())
    });
    outcome.map_err(|failure| failure.to_string())
}

fn main() {
    keeps_normal_forms(simplify).unwrap();
    println!("`simplify` keeps normal forms.");
    println!("`careless` does not:\n{}", keeps_normal_forms(careless).unwrap_err());
}
