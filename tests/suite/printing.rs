//! Names and layout.

use crate::support::stlc;
use nbe::scope::{suc, zero};
use nbe::stlc::{lam, pair, var};
use nbe::{Term, cbpv, polarized, term, ty};

#[test]
fn a_bound_name_changes_only_if_it_must() {
    assert_eq!(stlc("λx. λx. x").to_string(), "λx. λx. x");
    assert_eq!(stlc("x: a |- (λf. λx. f x) (λy: b. x)").normalize().to_string(), "λx1. x");
    assert_eq!(stlc("λx' x₁. (x', x₁)").to_string(), "λx_. λx1. (x_, x1)");
    assert_eq!(stlc("x': a |- x'").to_string(), "x'");
    assert_eq!(stlc("λret. ret").cbn().to_string(), "λret_. force ret_");
    assert_eq!(stlc("λf: a -> a -> b. λx. f x").normalize().to_string(), "λf. λx. λy. f x y");
}

#[test]
fn names_survive_splitting() {
    let swap = "λ(left, right). ret (right, left)";
    assert_eq!(
        swap.parse::<cbpv::DynTerm>().unwrap().normalize().to_string(),
        "λx. let (left, right) = x in ret (right, left)"
    );
    assert_eq!(swap.parse::<polarized::DynTerm>().unwrap().normalize().to_string(), swap);
    assert_eq!(
        term! { λb. if b then λacc. acc else λacc. acc }.normalize().to_string(),
        "λb. λacc. case b of { inl _ => acc | inr _ => acc }"
    );
}

#[test]
fn constructors_get_made_up_names() {
    let built: Term<ty!(a -> b -> c -> a * b)> =
        lam(lam(lam(nbe::stlc::pair(var(suc(suc(zero()))), var(suc(zero()))))));
    assert_eq!(built.to_string(), "λx. λy. λ_. (x, y)");
    let odd: Term<ty!(a -> a * a)> = lam(pair(var(zero()), var(zero())).named("1-case"));
    assert_eq!(odd.to_string(), "λx1_case. (x1_case, x1_case)");
}

#[test]
fn the_order_of_splitting() {
    let text = "λp q. ret (p, q) : a * b -> 1 + 1 -> Comp ((a * b) * (1 + 1))";
    assert_eq!(
        format!("{:#}", text.parse::<cbpv::DynTerm>().unwrap().normalize()),
        "λp. λq.\n  let (x, y) = p in\n  case q of { inl _ => ret ((x, y), inl ()) | inr _ => ret ((x, y), inr ()) }"
    );
    assert_eq!(
        text.parse::<polarized::DynTerm>().unwrap().normalize().to_string(),
        "λ(x, y). λ{ inl () => ret ((x, y), inl ()) | inr () => ret ((x, y), inr ()) }"
    );
}

#[test]
fn long_arms_get_a_line_each() {
    let term = stlc(
        "λscrutinee handle_left handle_right. case scrutinee of { inl left => handle_left left left | inr right => handle_right right right }",
    );
    assert_eq!(
        format!("{term:#}"),
        "λscrutinee. λhandle_left. λhandle_right.\n  case scrutinee of {\n  | inl left => handle_left left left\n  | inr right => handle_right right right\n  }"
    );
}

#[test]
fn a_width_pads_as_it_does_a_string() {
    let term = stlc("λx. x");
    assert_eq!(
        format!("{term:7}|{:>7}|{:^8}|", term.normalize(), term.ty()),
        "λx. x  |  λx. x| o -> o |"
    );
}
