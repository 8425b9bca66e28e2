//! Writes a program that takes every corpus row, and many random terms, through the macros. rustc
//! must accept it, and it must find that macro and parser agree.

#[path = "suite/support/corpus.rs"]
mod corpus;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

/// The context of `input` with its turnstile, if it has one.
fn context(input: &str) -> &str {
    input.find("|-").map_or("", |at| &input[..at + 2])
}

/// The bodies of the test functions for one calculus.
macro_rules! checks {
    ($calculus:ident, $macro:literal) => {{
        let parse = |text: &str| text.parse::<nbe::$calculus::DynTerm>();
        let agrees = |text: &str| {
            let (name, module) = ($macro, stringify!($calculus));
            format!("let t = {name}! {{ {text} }}; assert_eq!({module}::DynTerm::from(&t), {text:?}.parse().unwrap());")
        };
        let mut checks = Vec::new();
        for row in corpus::normal_forms(stringify!($calculus)) {
            let (name, input, normal) = (&row[0], &row[1], &row[2]);
            checks.push(format!("{} assert_nf!(t, {}! {{ {} {normal} }}, {name:?});", agrees(input), $macro, context(input)));
        }
        // Without its type, and with a word replaced, a term has unknowns in unusual places.
        let mut runner = TestRunner::deterministic();
        let words = ["x1", "x2", "h1", "()", "true", "_", "inl", "inr", "fst", "abort", "force", "!", "λy."];
        for _ in 0..60 {
            let term = nbe::$calculus::arb_term().new_tree(&mut runner).unwrap().current();
            let text = format!("{} {term:#}", context(&format!("{term:?}")));
            let tokens: Vec<_> = text.split(' ').collect();
            let changed = (0..tokens.len()).flat_map(|at| words.map(|word| [&tokens[..at], &[word], &tokens[at + 1..]].concat().join(" ")));
            let accepted = changed.step_by(7).take(100).filter(|text| parse(text).is_ok()).take(2);
            checks.extend([text.clone()].into_iter().chain(accepted).filter(|_| term.size() < 150).map(|text| agrees(&text)));
        }
        checks
    }};
}

#[test]
fn macros_and_parser_agree() {
    let programs = [
        ("stlc", checks!(stlc, "term")),
        ("cbpv", checks!(cbpv, "cbpv")),
        ("polarized", checks!(polarized, "polarized")),
    ];
    let cases = trybuild::TestCases::new();
    for (name, checks) in programs {
        assert!(checks.len() > 350);
        let functions: String = checks
            .iter()
            .enumerate()
            .map(|(n, body)| format!("fn check{n}() {{ {body} }}\n"))
            .collect();
        let calls: String = (0..checks.len()).map(|n| format!("check{n}();")).collect();
        let path = format!("{}/{name}_through_macros.rs", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(&path, format!("use nbe::*;\n{functions}fn main() {{ {calls} }}\n"))
            .unwrap();
        cases.pass(path);
    }
}
