//! Laws that need strong sums, and a counterexample to one that is false.

use nbe::{assert_ext_eq, assert_not_equiv, define, term, ty};

define! {
    not = λb. if b then false else true;
    and = λa b. if a then b else false;
    or = λa b. if a then true else b;

    // `inl` is `Some` or `Ok`.
    and_then = λm k. case m of inl x => k x | inr e => inr e;
    left_first = λs t. and_then s λx. and_then t λy. inl (x, y);
    right_first = λs t. and_then t λy. and_then s λx. inl (x, y);
}

fn main() {
    let (not, and, or) = (not(), and(), or());
    assert_ext_eq!(term! { λa b. #not (#and a b) }, term! { λa b. #or (#not b) (#not a) });
    assert_ext_eq!(term! { λa b. #not (#or a b) }, term! { λa b. #and (#not b) (#not a) });

    let (thrice, once) = (term! { λf: Bool -> Bool. λx. f (f (f x)) }, term! { λf. f });
    assert_not_equiv!(thrice, once);
    assert_ext_eq!(thrice, once);

    // `Option` commutes, since its one error carries nothing.
    assert_ext_eq!(left_first::<ty!(a), ty!(1), ty!(b)>(), right_first());

    let on_results = left_first::<ty!(a), ty!(e), ty!(b)>();
    let counterexample = on_results.counterexample(&right_first()).expect("the first error wins");
    println!("`Result` does not commute:\n{counterexample}");
}
