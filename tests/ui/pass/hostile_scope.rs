#![no_implicit_prelude]
#![allow(dead_code, non_camel_case_types, non_upper_case_globals)]

struct Term;
struct A;
struct T0;
struct Some;
const term: u8 = 0;
fn lam() {}
mod core {}
mod std {}
mod nbe {}

::nbe::define! {
    id = λx. x;
    zero = λvar. id;
}

fn main() {
    type B = ::nbe::ty!(a -> a);
    let build = ::nbe::term! { λx. x };
    let unknown = ::nbe::term! { λlam: #B. #build lam };
    ::nbe::assert_equiv!(unknown, id::<B>(), "in a hostile scope");
    ::nbe::assert_nf!(::nbe::polarized! { (λ(a, b). ret a) ((), ()) }, ::nbe::polarized! { ret () });
}
