use nbe::{cbpv, polarized, term, ty};

fn main() {
    let unit = term! { () };
    term! { if #unit then true else false };
    let open = term! { x: a |- x };
    term! { (#open, ()) };
    term! { #(1 + 2) };
    let parsed: nbe::DynTerm = "()".parse().unwrap();
    term! { (#parsed, ()) };
    type Pair = ty!(a * b);
    term! { λf: #Pair. f () };

    let value = cbpv! { () };
    cbpv! { let x <- #value in ret x };
    cbpv! { force #value };
    let computation = polarized! { ret () };
    polarized! { #computation () };
}
