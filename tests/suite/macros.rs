//! Splices, inference with Rust's help, and definitions.

use crate::support::stlc;
use nbe::types::{Atomic, Bool, Negative, Positive, Simple};
use nbe::{DynTerm, Term, assert_equiv, assert_nf, cbpv, define, polarized, term, ty};

#[test]
fn an_undetermined_type_is_left_to_rust_and_falls_back_to_o() {
    assert_eq!(format!("{:?}", term! { λx. x }.normalize()), "λx. x : o -> o");
    let on_booleans: Term<ty!(Bool -> Bool)> = term! { λx. x };
    assert_nf!(on_booleans, term! { λb. if b then true else false });
    assert_eq!(DynTerm::from(term! { fst ((), λx. x) }), stlc("fst ((), λx. x)"));
    assert_eq!(term! { λx. x }.cbn().normalize().to_string(), "λx. force x");
}

#[test]
fn types_are_spliced() {
    fn id<T: Simple>() -> Term<ty!(#T -> #T)> {
        term! { λx. x }
    }
    fn apply<P: Positive, N: Negative>() -> cbpv::Term<ty!(Thunk (#P -> #N) -> #P -> #N)> {
        cbpv! { λf (x: #P). force f x }
    }
    fn give<A: Atomic>() -> polarized::Term<ty!(#A -> Comp #A)> {
        polarized! { λx. ret x }
    }
    type Endo = ty!(a -> a);
    assert_equiv!(id::<Endo>(), term! { λf: #Endo. λx. f x });
    assert_equiv!(term! { λb: #(nbe::types::Bool). b }, id::<Bool>());
    assert_eq!(apply::<ty!(a), ty!(n)>().to_string(), "λf. λx. force f x");
    assert_eq!(give::<ty!(a)>().to_string(), "λx. ret x");
}

#[test]
fn terms_values_and_normal_forms_are_spliced_by_reference() {
    let not = term! { λb. if b then false else true };
    let (normal, borrowed, boxed) = (not.normalize(), &&not, Box::new(not.clone()));
    assert_nf!(term! { x: a |- #not (#normal (#borrowed (#boxed true))) }, term! { x: a |- true });

    let value: cbpv::Value<ty!(Bool * 1)> = cbpv! { (true, ()) };
    let computation = cbpv! { ret #value };
    assert_nf!(cbpv! { let (b, _) <- #computation in ret b }, cbpv! { ret true });
    let value = polarized! { thunk ret () };
    assert_nf!(polarized! { force #value }, polarized! { ret () });
}

#[test]
fn a_string_is_read_as_text() {
    let unit = term! { () };
    assert_eq!(
        term!("\\x' x₁. (x', #unit, #(unit.clone())) : a → b → a × 1 × 1 // done"),
        term! { λx y. (x, (), ()) }
    );
    assert_eq!(cbpv!(r"m: Thunk ⊤ ⊢ let x ← ret () in force m").size(), 5);
    let _: Term<ty!("⊥ → a")> = term! { λz. abort z };
}

#[test]
fn fragments_of_other_macros_are_read() {
    macro_rules! constant {
        ($name:ident, $ty:ty, $body:expr, $text:literal) => {
            (term! { λ$name: #$ty. #$body }, term! { λ$name: #($ty). #($body) }, term!($text))
        };
    }
    let (first, second, third) = constant!(x, ty!(a + b), term! { true }, "\\x: a + b. true");
    assert_eq!([&first, &second], [&third, &third]);
}

define! {
    /// First `g`, then `f`.
    pub compose = λf g x. f (g x);
    twice = λf. compose f f;
    four = twice twice;
    type Nat = (o -> o) -> o -> o;
    pub(crate) plus = λm n: Nat. λs. compose (m s) (n s);
    two = "\\s z. s (s z) : Nat";
    spliced = (#(two()) : Nat);
    at_bool = λx: #Bool. x;
}

mod effects {
    nbe::define! {
        cbpv;
        pub chain = λm k. let x <- force m in force k x;
        pub unit = thunk λx. ret x;
        pub run = λm. chain m unit;
    }
}

mod focused {
    nbe::define! {
        polarized;
        pub give = λx. ret x;
        pub on_atoms = λx. give x;
        pub on_booleans = give true;
    }
}

#[test]
fn definitions_are_generic_at_their_principal_types() {
    let _: Term<ty!((a -> b) -> (c -> a) -> c -> b)> = compose::<ty!(a), ty!(b), ty!(c)>();
    assert_equiv!(four(), term! { #(plus()) #(two()) #(spliced()) });
    assert_nf!(term! { #(twice()) #(at_bool()) true }, term! { true });
    assert_nf!(effects::run(), cbpv! { λm. let x <- force m in ret x });
    assert_eq!(effects::unit::<ty!(a)>().to_string(), "thunk (λx. ret x)");
    assert_equiv!(focused::on_atoms(), focused::give::<ty!(a)>());
    assert_nf!(focused::on_booleans(), polarized! { ret true });
}
