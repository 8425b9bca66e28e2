//! Write a term, normalize it, and assert what it is equal to.

use nbe::{DynTerm, assert_equiv, assert_nf, define, term};

define! {
    two = λs z. s (s z);
    times = λm n s. m (n s);
}

fn main() {
    let not = term! { λb. if b then false else true };
    let twice = term! { λb. #not (#not b) };
    println!("A term, with a splice:\n    {twice}");
    println!("Its normal form, with its type:\n    {:?}\n", twice.normalize());
    assert_nf!(twice, term! { λb. case b of inl _ => true | inr _ => false });

    let four = term! { #(times()) #(two()) #(two()) : (a -> a) -> a -> a };
    println!("Two times two:\n    {}\n", four.normalize());
    assert_equiv!(four, term! { let two = λs z. s (s z) in two two });

    let open = term! { swap: a * b -> b * a |- swap };
    println!("Normal forms are η-long, for open terms too:\n    {:#}\n", open.normalize());

    let error = "λpair. fst piar".parse::<DynTerm>().unwrap_err();
    println!("The macros and the parser report mistakes in the same words:\n{error}");
}
