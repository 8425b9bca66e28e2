//! A faulty term is one error, however it is used, and its splices stay in use.
#![deny(warnings)]

use nbe::{Term, assert_nf, define, term, ty};

define! {
    good = λx. x;
    bad = λx. good y;
}

fn typed() -> Term<ty!(Comp a -> b)> {
    term! { () }
}

fn main() {
    let not = term! { λb. if b then false else true };
    let faulty = term! { of #not };
    assert_nf!(faulty.normalize(), term! { #faulty });
    let unit = term! { () };
    term! { λx. (oops, #unit) }.normalize();
    term!("\\x. x y");
    assert_nf!(bad(), good::<ty!(a)>());
    typed();
}
