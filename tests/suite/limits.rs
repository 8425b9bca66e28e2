//! Every limit refuses in words that name it.

use crate::support::{assert_contains, on_small_stack, panic_message, power_of_ten, stlc};
use nbe::cover::{CaseTree, Continuation};
use nbe::{DynTerm, LimitExceeded, Limits, Term, cbpv, polarized, term, ty};

const TOWER: &str = "let two = λs z. s (s z) in two two two two two two";

#[test]
fn steps() {
    let limits = Limits::default().with_steps(100_000);
    let error = stlc(TOWER).try_normalize(&limits).unwrap_err();
    assert_eq!(error, LimitExceeded::Steps(100_000));
    assert_contains(&error.to_string(), &["step limit of 100000", "with_steps"]);
    assert_eq!(stlc(TOWER).try_equiv(&stlc(TOWER), &limits), Err(error));
    assert!(stlc("λx. x").try_normalize(&limits.with_steps(0)).is_err());
}

#[test]
fn memory() {
    for term in [TOWER.to_owned(), power_of_ten(7)] {
        let error = stlc(&term).try_normalize(&Limits::default().with_memory(4 << 20)).unwrap_err();
        assert_eq!(error, LimitExceeded::Memory(4 << 20));
        assert_contains(&error.to_string(), &["memory limit of 4194304 bytes", "with_memory"]);
    }
}

#[test]
fn normalize_panics_in_the_same_words() {
    let words = LimitExceeded::Memory(Limits::default().memory).to_string();
    assert_eq!(panic_message(|| stlc(&power_of_ten(10)).normalize()), words);
}

#[test]
fn the_papers_algorithm() {
    on_small_stack(|| {
        let deep = stlc(&power_of_ten(5)).normalize().to_term();
        assert_contains(
            &panic_message(|| deep.normalize_with::<CaseTree>()),
            &["depth limit of 20000"],
        );
        // Evaluation is shallow here, but it builds a long chain of continuations.
        let chain = stlc(&format!("λx. {} (λb. if b then false else true) x", power_of_ten(5)));
        assert_contains(
            &panic_message(|| chain.normalize_with::<Continuation>()),
            &["depth limit of 20000"],
        );
        let long = stlc(&format!("{} (λx. x) ()", power_of_ten(9)));
        assert_contains(
            &panic_message(|| long.normalize_with::<CaseTree>()),
            &["step limit of 20000000"],
        );
    });
}

fn refusal(text: &str) -> String {
    text.parse::<DynTerm>().unwrap_err().to_string()
}

#[test]
fn nesting() {
    on_small_stack(|| {
        assert_contains(&refusal(&"(".repeat(200_000)), &["nested too deeply", "120000 levels"])
    });
}

#[test]
fn size_of_types() {
    let text = format!("(λx. {}x{})", "(λy. (y, y)) (".repeat(40), ")".repeat(40));
    assert_contains(&refusal(&text), &["type is too large", "1000000"]);
}

#[test]
fn copies_of_lets() {
    let chain = |step: fn(usize) -> String| {
        (1..40).map(step).fold("let f0 = λx. (x, x) in ".to_owned(), |a, b| a + &b) + "f39"
    };
    assert_contains(
        &refusal(&chain(|n| format!("let f{n} = λx. f{0} (f{0} x) in ", n - 1))),
        &["copies", "1000000"],
    );
    let at_two_types =
        |n| format!("let f{n} = λx. snd ((f{0} (inl x), f{0} (inr x)), x) in ", n - 1);
    assert_contains(&refusal(&chain(at_two_types)), &["copies", "1000000"]);
}

#[test]
fn completed_patterns() {
    let wide = format!("λx: Bool{}. ret ()", " * Bool".repeat(40));
    let error = wide.parse::<polarized::DynTerm>().unwrap_err().to_string();
    assert_contains(&error, &["too large once completed", "2000000"]);
    let message = panic_message(|| wide.parse::<cbpv::DynTerm>().unwrap().focus());
    assert_contains(&message, &["`focus` gave up", "20000000"]);

    let arm = |n: usize| {
        (0..60).map(|at| if at / 2 == n { "true" } else { "_" }).collect::<Vec<_>>().join(", ")
    };
    let arms: String = (0..30).map(|n| format!("({}) => () | ", arm(n))).collect();
    assert_contains(&refusal(&format!("λ{{ {arms} _ => () }}")), &["too large once completed"]);
}

#[test]
fn writing_out_a_shared_term() {
    let term = (0..100).fold(term! { () }, |t: Term<ty!(1)>, _| term! { fst (#t, #t) });
    assert_contains(&panic_message(|| term.to_string()), &["term too large", "limit"]);
    let message = panic_message(|| nbe::assert_not_equiv!(term, term! { () }));
    assert_contains(&message, &["the normal forms are the same", "fst (#t, #t)"]);
}
