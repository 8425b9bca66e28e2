//! What a failed assertion says.

use crate::support::{assert_contains, panic_message, stlc};
use nbe::{assert_equiv, assert_ext_eq, assert_nf, assert_not_equiv, cbpv, term};

#[test]
fn a_failure_shows_the_type_the_terms_and_the_first_difference() {
    let term = term! { λf x y. (λz. f z z) x : (a -> a -> b) -> a -> a -> b };
    assert_eq!(
        panic_message(|| assert_nf!(term, term! { λg u v. g u v }, "case {}", 7)),
        "`assert_nf!` failed: case 7
the normal form is not the expected term
type: (a -> a -> b) -> a -> a -> b
term:
    λf x y. (λz. f z z) x
normal form:
    λf x y. f x x
expected:
    λf x y. f x y
first difference (- normal form, + expected):
  - λf x y. f x x
                ^
  + λf x y. f x y
                ^"
    );
}

#[test]
fn an_equivalent_expectation_that_is_not_normal_is_called_so() {
    let function = term! { λf: a -> b. f };
    assert_contains(
        &panic_message(|| assert_nf!(function, function)),
        &["equivalent", "not η-long", "λf x. f x"],
    );
}

#[test]
fn assert_equiv_points_to_assert_ext_eq() {
    let and = term! { λa b. if a then b else false };
    let swapped = panic_message(|| assert_equiv!(and, term! { λa b. if b then a else false }));
    assert_contains(
        &swapped,
        &["left normal form:", "right normal form:", "extensionally equal", "`assert_ext_eq!`"],
    );
    assert!(!panic_message(|| assert_equiv!(and, term! { λa b. b })).contains("assert_ext_eq"));
}

#[test]
fn the_other_assertions() {
    let message =
        panic_message(|| assert_not_equiv!(cbpv! { force thunk ret () }, cbpv! { ret () }));
    assert_contains(&message, &["are the same", "type: Comp 1", "normal form:\n    ret ()"]);
    let message = panic_message(|| assert_ext_eq!(term! { λb: Bool. b }, term! { λb. true }));
    assert_contains(&message, &["b = false", "left gives   false", "right gives  true"]);
    let message = panic_message(|| assert_not_equiv!(stlc("true"), stlc("()")));
    assert_contains(&message, &["differ in context or type", "left type: Bool", "right type: 1"]);
}

#[test]
fn terms_are_borrowed_and_the_message_is_lazy() {
    let term = term! { true };
    let normal = term.normalize();
    assert_nf!(&term, normal, "{}", usize::try_from(-1).unwrap());
    assert_equiv!(normal, term,);
    assert_eq!(term.size(), 2);
}

#[test]
fn huge_terms_and_names_are_cut_down() {
    let name = "名".repeat(5_000);
    let [left, right] = ["true", "false"]
        .map(|b| stlc(&format!("{name}: {name} |- ({}{b})", format!("{name}, ").repeat(50))));
    for message in [
        panic_message(|| assert_equiv!(left, right)),
        panic_message(|| assert_nf!(left, right)),
        panic_message(|| assert_ext_eq!(left, right)),
    ] {
        assert!(message.len() < 10_000, "{}", message.len());
    }
    let [left, right] = ["true", "false"]
        .map(|b| stlc(&format!("({b}, let two = λs z. s (s z) in two two two two two)")));
    assert_contains(&panic_message(|| assert_equiv!(left, right)), &["too large to show"]);
}

#[test]
fn the_guide_shows_real_messages() {
    let error = include_str!("../ui/rust/guide.stderr");
    let message = panic_message(|| assert_nf!(term! { λf: a -> b. (λg. g) f }, term! { λf. f }));
    assert_contains(
        include_str!("../../docs/testing.md"),
        &[
            include_str!("../ui/rust/guide.rs"),
            &error.replace("tests/ui/rust/guide.rs", "src/main.rs"),
            &format!("```text\n{message}\n```"),
        ],
    );
}
