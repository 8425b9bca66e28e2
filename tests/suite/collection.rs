//! Garbage collection loses nothing. Random terms are too small to start one, so these tests put
//! some thousands of steps of idle work before their subterms.

use crate::support::{check, power_of_ten, stlc};
use nbe::view::{Binder, Index, Node, TermSort};
use nbe::{cbpv, stlc};
use proptest::prelude::*;

/// `term` with `delay` applied to about every fourth subterm.
fn slowed<V: TermSort>(term: Node<V>, mut seed: u64, delay: impl Fn(Node<V>) -> V) -> Node<V> {
    term.rewrite(|node| {
        seed = seed.rotate_left(2);
        seed.is_multiple_of(4).then(|| delay(node.weaken(0)).into())
    })
}

fn idle() -> stlc::DynTerm {
    stlc(&format!("{} (λx. x) (inl ()) : 1 + 0", power_of_ten(3)))
}

#[test]
fn in_stlc() {
    use stlc::View::{Abort, Case, Var};
    let (idle, x) = (idle().syntax(), Binder::default);
    let absurd = Node::from(Abort(Var(Index::new(0)).into()));
    check(150, (stlc::arb_term(), any::<u64>()), |(term, seed)| {
        let delay = |then| Case(idle.clone(), x(), then, x(), absurd.clone());
        let slow = term.with_syntax(&slowed(term.syntax(), seed, delay)).unwrap();
        prop_assert_eq!(slow.normalize(), term.normalize());
        prop_assert!(slow.equiv(&term) && slow.ext_eq(&term));
        Ok(())
    });
}

#[test]
fn in_the_other_calculi() {
    let idle = idle().cbn().syntax();
    check(150, (cbpv::arb_term(), any::<u64>()), |(term, seed)| {
        let delay = |then| cbpv::View::Bind(idle.clone(), Binder::default(), then);
        let slow = term.with_syntax(&slowed(term.syntax(), seed, delay)).unwrap();
        prop_assert_eq!(slow.normalize(), term.normalize());
        prop_assert_eq!(slow.focus().normalize(), term.focus().normalize());
        Ok(())
    });
}
